"""What the charts show: loads and steps over the rounds, in bounded memory."""

import re
from dataclasses import dataclass, field

from hybridsp.checkers.core.loads import Loads, Peak
from hybridsp.checkers.core.run import Run
from hybridsp.checkers.log.records import Round

MAX_BINS = 500
MAX_LANES = 14
OTHER_STEPS = "other steps"


@dataclass(frozen=True)
class Bins:
    """The rounds 1..rounds, in groups of equal size."""

    rounds: int

    @property
    def size(self) -> int:
        return (self.rounds + MAX_BINS - 1) // MAX_BINS

    def __len__(self) -> int:
        return self.of(self.rounds) + 1

    def of(self, number: int) -> int:
        """The bin of a round."""
        return (min(number, self.rounds) - 1) // self.size


class LoadSeries:
    """The highest loads in each bin, as the audit measures them."""

    def __init__(self, run: Run, bins: Bins) -> None:
        self.local = [0] * len(bins)
        self.global_ = [0] * len(bins)
        self.local_drops = [False] * len(bins)
        self.global_drops = [False] * len(bins)
        self._bins = bins
        self._current = 0
        self._loads = Loads(run)
        self._loads.start()

    def add(self, record: Round) -> None:
        loads = self._loads
        index = self._bins.of(record.round)
        if index != self._current:
            self._current = index
            loads.edge = loads.sent = loads.received = Peak()
        loads.on_round(record)
        self.local[index] = loads.edge.load
        self.global_[index] = max(loads.sent.load, loads.received.load)
        if lost := record.dropped:
            self.local_drops[index] |= bool(lost.local or lost.batches)
            self.global_drops[index] |= bool(lost.global_ or lost.global_tokens)


@dataclass
class Span:
    """Consecutive rounds under one label, or several such stretches that share a bin."""

    name: str
    first: int
    last: int


@dataclass
class Lane:
    """All steps whose names differ only in a final number, such as the phases."""

    rounds: int = 0
    spans: list[Span] = field(default_factory=list)


class Timeline:
    """The `step` notes. A step lasts until the next one begins."""

    def __init__(self, bins: Bins) -> None:
        self.lanes: dict[str, Lane] = {}
        self.merged = False
        """Whether some steps were too short to draw apart."""
        self._bins = bins
        self._open: tuple[str, int] | None = None

    def begin(self, name: str, number: int) -> None:
        self.end(number - 1)
        self._open = name, number

    def end(self, last: int) -> None:
        """Close the current step."""
        if self._open is None or last < self._open[1]:
            return
        name, first = self._open
        family = re.sub(r"\s+\d+$", "", name)
        if family not in self.lanes and len(self.lanes) >= MAX_LANES:
            family = OTHER_STEPS
        lane = self.lanes.setdefault(family, Lane())
        lane.rounds += last - first + 1
        if lane.spans and self._bins.of(lane.spans[-1].last) == self._bins.of(last):
            lane.spans[-1] = Span(family, lane.spans[-1].first, last)
            self.merged = True
        else:
            lane.spans.append(Span(name, first, last))
