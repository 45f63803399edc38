"""The timeline and the two load charts, which share one axis of rounds."""

import math
from collections.abc import Iterable, Iterator, Sequence
from string import ascii_lowercase, ascii_uppercase, digits
from xml.etree.ElementTree import Element

from hybridsp.checkers import Check

from .markup import clip, round_range, svg, tag
from .series import Bins, Timeline

WIDTH = 600
_RIGHT = 550
_LEAST_LEFT, _MOST_LEFT = 122, 250
_GAP = 8
_TOP = 16
_AXIS = 22
_LANE = 19
_LOAD_HEIGHT = 96
_LETTERS = (("fijlrt '-.,:", 6), ("mwMW", 15), (ascii_lowercase + digits, 9), (ascii_uppercase, 12))
_TITLED_UP_TO = 100  # spans in a lane; more are too thin to point at, and would swell the page
_LOG_SCALE_ABOVE = 10  # times the peak: a capacity that would flatten a linear chart


class Charts:
    """Draws on the rounds of one run, and marks those of its witnesses."""

    def __init__(self, bins: Bins, checks: Sequence[Check], lanes: Iterable[str]) -> None:
        self._bins = bins
        self._left = max([_LEAST_LEFT, *(_width(_fitted(name)) + _GAP for name in lanes)])
        self._findings = [check for check in checks if check.round]

    def x(self, rounds: float) -> float:
        """The place at which this many rounds have passed."""
        return self._left + (_RIGHT - self._left) * min(1.0, rounds / self._bins.rounds)

    def to_json(self) -> dict[str, int]:
        """The position of the axis of rounds, for the script."""
        return {"left": self._left, "right": _RIGHT, "width": WIDTH, "rounds": self._bins.rounds}

    def _band(self, first: int, last: int) -> tuple[float, float]:
        """The left edge and the width of some rounds, never too thin to see."""
        left = self.x(first - 1)
        return round(left, 1), round(max(1.0, self.x(last) - left), 1)

    def timeline(self, timeline: Timeline) -> Element:
        """One lane for each kind of step, with its share of the rounds."""
        parts = []
        for row, (name, lane) in enumerate(timeline.lanes.items()):
            y = _TOP + row * _LANE
            share = f"{lane.rounds / self._bins.rounds:.0%}"
            label = _fitted(name), tag("title", name)
            parts.append(tag("text", *label, x=self._left - _GAP, y=y + 11, class_="end name"))
            parts.append(tag("text", share, x=WIDTH - 2, y=y + 11, class_="end"))
            for index, span in enumerate(lane.spans):
                x, width = self._band(span.first, span.last)
                text = f"{span.name}: {round_range(span.first, span.last)}"
                title = tag("title", text) if len(lane.spans) <= _TITLED_UP_TO else None
                shade = f"step s{index % 2}"
                parts.append(tag("rect", title, x=x, y=y, width=width, height=14, class_=shade))
        return self._chart("The protocol's steps", len(timeline.lanes) * _LANE, parts)

    def load(
        self, loads: Sequence[int], capacity: int | None, symbol: str, dropped: Sequence[bool]
    ) -> Element:
        """A bar for each bin, red where it is above the capacity, and a tick under each drop."""
        peak = max(loads)
        top = max(1, peak, capacity or 0)
        is_log = 0 < _LOG_SCALE_ABOVE * peak < top
        scale = math.log1p if is_log else float
        floor = _TOP + _LOAD_HEIGHT

        def y(load: int) -> float:
            return floor - _LOAD_HEIGHT * scale(load) / scale(top)

        parts: list[Element | None] = []
        powers = [10**i for i in range(0, len(str(top)), 1 + len(str(top)) // 5)]
        grid = powers if is_log else _ticks(top, 4)
        for tick in grid:
            parts.append(self._rule(y(tick), "grid"))
            parts.append(
                tag("text", _short(tick), x=self._left - _GAP, y=y(tick) + 4, class_="end")
            )
        over = [capacity is not None and load > capacity for load in loads]
        for kind, wanted in (("load", False), ("load over", True)):
            bars = [(i, y(load)) for i, load in enumerate(loads) if load and over[i] == wanted]
            parts.append(self._bars(bars, floor, kind))
        ticks = [(i, floor + 6.0) for i, lost in enumerate(dropped) if lost]
        parts.append(self._bars(ticks, floor + 2, "dropped"))
        if capacity is not None:
            parts.append(self._rule(y(capacity), "capacity"))
            label = f"{symbol} = {capacity:,}"
            parts.append(tag("text", label, x=_RIGHT - 10, y=y(capacity) - 5, class_="end limit"))
        parts.append(tag("text", "messages", x=0, y=_TOP + 54, class_="name"))
        parts.append(tag("text", "log scale" if is_log else "per round", x=0, y=_TOP + 68))
        return self._chart(f"Load against {symbol}: at most {peak:,}", _LOAD_HEIGHT, parts)

    def _rule(self, y: float, kind: str) -> Element:
        return tag("path", d=f"M{self._left} {y:.1f}H{_RIGHT}", class_=kind)

    def _bars(self, bars: Sequence[tuple[int, float]], floor: float, kind: str) -> Element | None:
        size = self._bins.size
        outline = "".join(
            f"M{self.x(i * size):.2f} {floor}V{top:.1f}H{self.x((i + 1) * size):.2f}V{floor}z"
            for i, top in bars
        )
        return tag("path", d=outline, class_=kind) if bars else None

    def _chart(self, description: str, height: int, parts: Sequence[Element | None]) -> Element:
        band = tag("rect", x=self._left, y=_TOP - 4, width=0, height=height + 4, class_="band")
        return svg(WIDTH, _TOP + height + _AXIS, description, band, *parts, *self._axis(height))

    def _axis(self, height: int) -> Iterator[Element]:
        floor = _TOP + height
        yield tag("path", d=f"M{self._left} {floor}H{_RIGHT}", class_="axis")
        yield tag("text", "round", x=self._left - _GAP, y=floor + 17, class_="end")
        for tick in _ticks(self._bins.rounds, 7)[1:]:
            yield tag("path", d=f"M{self.x(tick - 0.5):.1f} {floor}v4", class_="axis")
            yield tag("text", _short(tick), x=self.x(tick - 0.5), y=floor + 17, class_="middle")
        for check in self._findings:
            flag = f"M{self.x((check.round or 1) - 0.5):.1f} {_TOP - 3}l-5 -9h10z"
            title = tag("title", f"{check.name} is {check.status} in round {check.round:,}")
            yield tag("path", title, d=flag, class_=f"flag {check.status}")


def _width(text: str) -> int:
    """An upper bound on a label's width in the common sans-serif fonts."""
    return sum(next((room for letters, room in _LETTERS if c in letters), 15) for c in text)


def _fitted(name: str) -> str:
    """A step's name, cut only if it would take too much from the charts."""
    shorter = (clip(name, length) for length in range(len(name), -1, -1))
    return next(text for text in shorter if _width(text) + _GAP <= _MOST_LEFT)


def _ticks(top: int, most: int) -> range:
    """Round numbers from 0, with at most this many steps up to the top."""
    steps: Iterator[int] = (digit * 10**power for power in range(20) for digit in (1, 2, 5))
    return range(0, top + 1, next(step for step in steps if step * most >= top))


def _short(number: int) -> str:
    return f"{number:,}" if number < 10**7 else f"{number:.2g}"
