"""The loads and the steps over the rounds, in bounded memory, and their places in charts.html."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from string import ascii_lowercase, ascii_uppercase, digits
from typing import NamedTuple

from hybridsp.checkers.core.loads import Loads, Peak
from hybridsp.checkers.core.run import Run
from hybridsp.checkers.core.steps import Steps
from hybridsp.checkers.log.records import Round

from .wording import clip

MAX_BINS = 500
_LEAST_LEFT, _MOST_LEFT = 122, 250
_LETTERS = (("fijlrt '-.,:", 6), ("mwMW", 15), (ascii_lowercase + digits, 9), (ascii_uppercase, 12))
_LOG_SCALE_ABOVE = 10  # times the peak: a capacity that would flatten a linear chart


class LoadSeries:
    """The highest loads in each bin, as the audit measures them."""

    def __init__(self, run: Run, charts: "Charts") -> None:
        self.local = [0] * charts.bins
        self.global_ = [0] * charts.bins
        self.local_drops = [False] * charts.bins
        self.global_drops = [False] * charts.bins
        self._bin_of = charts.bin_of
        self._current = 0
        self._loads = Loads(run)
        self._loads.start()

    def add(self, record: Round) -> None:
        loads = self._loads
        index = self._bin_of(record.round)
        if index != self._current:
            self._current = index
            loads.edge = loads.sent = loads.received = Peak()
        loads.on_round(record)
        self.local[index] = loads.edge.load
        self.global_[index] = max(loads.sent.load, loads.received.load)
        if lost := record.dropped:
            self.local_drops[index] |= bool(lost.local or lost.batches)
            self.global_drops[index] |= bool(lost.global_ or lost.global_tokens)


class Timeline(Steps):
    """The audit's steps, and when they ran."""

    def __init__(self, run: Run, charts: "Charts") -> None:
        super().__init__(run)
        self.lanes: dict[str, list[tuple[str, int, int]]] = {}
        """For each step its spans, at most one a bin: the label, the first and the last round."""
        self._bin_of = charts.bin_of
        self.start()

    def add(self, name: str, first: int, last: int) -> None:
        super().add(name, first, last)
        spans = self.lanes.setdefault(name, [])
        label = self.label
        if spans:
            earlier, begin, end = spans[-1]
            if (earlier, end + 1) == (label, first) or self._bin_of(end) == self._bin_of(last):
                spans[-1] = label if label == earlier else name, begin, last
                return
        spans.append((label, first, last))


class LoadChart(NamedTuple):
    y: Callable[[int], float]
    is_log: bool
    grid: Sequence[int]
    bars: dict[str, str]
    """An SVG path for each class in style.css."""


class Charts:
    """The axis of rounds that all charts share. The lanes' names stand to the left of it."""

    width = 600
    right = 535
    top = 16
    gap = 8
    load_height = 96

    def __init__(self, rounds: int, steps: Iterable[str]) -> None:
        self.rounds = rounds
        self.bin_size = (rounds + MAX_BINS - 1) // MAX_BINS
        self.bins = self.bin_of(rounds) + 1
        self.labels = {name: _fitted(name) for name in steps}
        self.left = max([_LEAST_LEFT, *(_width(text) + self.gap for text in self.labels.values())])
        self.ticks = _ticks(rounds, 7)[1:]

    def bin_of(self, number: int) -> int:
        """The rounds are drawn in bins of equal size. This is the bin of a round."""
        return (min(number, self.rounds) - 1) // self.bin_size

    def x(self, rounds: float) -> float:
        """The place at which this many rounds have passed."""
        return self.left + (self.right - self.left) * min(1.0, rounds / self.rounds)

    def band(self, first: int, last: int) -> tuple[float, float]:
        """The left edge and the width of some rounds, never too thin to see."""
        left = self.x(first - 1)
        return left, max(1.0, self.x(last) - left)

    def load(
        self, loads: Sequence[int], dropped: Sequence[bool], capacity: int | None
    ) -> LoadChart:
        """A bar for each bin, red where it is above the capacity, and a tick under each drop."""
        peak = max(loads)
        highest = max(1, peak, capacity or 0)
        is_log = 0 < _LOG_SCALE_ABOVE * peak < highest
        scale = math.log1p if is_log else float
        floor = self.top + self.load_height

        def y(load: int) -> float:
            return floor - self.load_height * scale(load) / scale(highest)

        bars = {"load": "", "load over": "", "dropped": ""}
        for index, load in enumerate(loads):
            if load:
                is_over = capacity is not None and load > capacity
                bars["load over" if is_over else "load"] += self._bar(index, floor, y(load))
            if dropped[index]:
                bars["dropped"] += self._bar(index, floor + 2, floor + 6)
        places = len(str(highest))
        powers = [10**i for i in range(0, places, 1 + places // 5)]
        return LoadChart(y, is_log, powers if is_log else _ticks(highest, 4), bars)

    def _bar(self, index: int, base: int, end: float) -> str:
        left = self.x(index * self.bin_size)
        right = self.x((index + 1) * self.bin_size)
        return f"M{left:.2f} {base}V{end:.1f}H{right:.2f}V{base}z"

    @staticmethod
    def tick_label(number: int) -> str:
        return f"{number:,}" if number < 10**7 else f"{number:.2g}"


def _width(text: str) -> int:
    """An upper bound on a label's width in the common sans-serif fonts."""
    return sum(next((room for letters, room in _LETTERS if c in letters), 15) for c in text)


def _fitted(name: str) -> str:
    """A step's name, cut only if it would take too much from the charts."""
    shorter = (clip(name, length) for length in range(len(name), -1, -1))
    return next(text for text in shorter if _width(text) + Charts.gap <= _MOST_LEFT)


def _ticks(top: int, most: int) -> range:
    """Round numbers from 0, with at most this many steps up to the top."""
    steps: Iterator[int] = (digit * 10**power for power in range(20) for digit in (1, 2, 5))
    return range(0, top + 1, next(step for step in steps if step * most >= top))
