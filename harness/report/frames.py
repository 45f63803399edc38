"""What the slider shows: a value for each drawn node, after each phase or during each step."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from hybridsp.checkers.core.loads import SENDER, TARGET
from hybridsp.checkers.core.run import Run
from hybridsp.checkers.log.records import Round

MAX_FRAMES = 96


class Frame(NamedTuple):
    """One position of the slider."""

    label: str
    first: int
    last: int
    values: Sequence[int | None]


@dataclass(frozen=True)
class Film:
    """All positions. Phases show estimates; steps and rounds show messages."""

    unit: Literal["phase", "step", "round"]
    frames: Sequence[Frame]
    stride: int = 1
    """How many phases, steps or logged rounds one position stands for."""


class _Mark(NamedTuple):
    name: str
    round: int
    values: Sequence[int]


class _Thinned(list[_Mark]):
    """Every stride-th of a stream of marks, the stride doubling whenever there are too many."""

    stride = 1
    seen = 0

    def wants_next(self) -> bool:
        """Count one more mark, and tell whether to append it."""
        self.seen += 1
        if (self.seen - 1) % self.stride == 0 and len(self) == MAX_FRAMES:
            del self[1::2]
            self.stride *= 2
        return (self.seen - 1) % self.stride == 0


class Estimates:
    """The notes `estimate` (phase, distance or null)."""

    _UNREACHED = -1

    def __init__(self, nodes: Sequence[int]) -> None:
        self._values = dict.fromkeys(nodes, self._UNREACHED)
        self._kept = _Thinned()
        self._phase: int | None = None
        self._round = 0

    def add(self, record: Round) -> None:
        for node, _, values in record.notes_of("estimate"):
            match values:
                case (int(phase), int() | None as distance):
                    if phase != self._phase and self._phase is not None and self._kept.wants_next():
                        self._kept.append(self._mark())
                    self._phase, self._round = phase, record.round
                    if node in self._values:
                        self._values[node] = self._UNREACHED if distance is None else distance

    def _mark(self) -> _Mark:
        return _Mark(f"after phase {self._phase}", self._round, list(self._values.values()))

    def film(self) -> Film | None:
        """None without such notes. The last phase is always kept."""
        if self._phase is None:
            return None
        frames = [
            Frame(
                mark.name,
                min(before.round + 1, mark.round),
                mark.round,
                [None if value == self._UNREACHED else value for value in mark.values],
            )
            for before, mark in pairwise([_Mark("", 0, ()), *self._kept, self._mark()])
        ]
        return Film("phase", frames, self._kept.stride)


class Activity:
    """The messages that each node sent, and the global ones that it was sent."""

    def __init__(self, run: Run, nodes: Sequence[int], rounds: int) -> None:
        self._neighbours, self._nodes, self._rounds = run.neighbours, nodes, rounds
        self._counts: Counter[int] = Counter()
        self._steps = _Thinned()
        self._slices = _Thinned()

    def begin(self, name: str, number: int) -> None:
        """A step begins. Call this before adding its first round."""
        if self._steps.wants_next():
            self._steps.append(self._mark(name, number))

    def add(self, record: Round) -> None:
        if not self._steps and record.round <= self._rounds and self._slices.wants_next():
            self._slices.append(self._mark(f"from round {record.round:,}", record.round))
        sent, counts, neighbours = record.sent(), self._counts, self._neighbours
        for messages in (sent.global_, sent.global_tokens):
            counts.update(map(SENDER, messages))
            counts.update(map(TARGET, messages))
        for u, v, _, _ in sent.local:
            counts[u] += 1 if v else len(neighbours[u])
        for u, v, _, bits in sent.batches:
            counts[u] += bits.bit_count() * (1 if v else len(neighbours[u]))

    def _mark(self, name: str, number: int) -> _Mark:
        return _Mark(name, number, [self._counts[v] for v in self._nodes])

    def film(self) -> Film:
        """The steps, or without any the rounds, and then the whole run."""
        marks = self._steps or self._slices
        end = self._mark("whole run", self._rounds + 1)
        more = " and on" if self._steps.stride > 1 else ""
        frames = [
            Frame(
                mark.name + more,
                mark.round,
                after.round - 1,
                [b - a for a, b in zip(mark.values, after.values, strict=True)],
            )
            for mark, after in pairwise([*marks, end])
            if after.round > mark.round
        ]
        frames.append(Frame(end.name, 1, self._rounds, end.values))
        return Film("step" if self._steps else "round", frames, marks.stride)
