"""A value for each node, after each phase or during each step."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

from hybridsp.checkers.core.loads import SENDER, TARGET
from hybridsp.checkers.core.run import Run
from hybridsp.checkers.log.records import Round

MAX_FRAMES = 96
_VALUES = 300_000
"""Nodes times frames."""

T = TypeVar("T")


class Frame(NamedTuple):
    """One position of the slider."""

    label: str
    first: int
    last: int
    values: Sequence[int | None]
    totals: Mapping[int, int] | None = None
    """Of a step: its messages, by the number of their kind."""


class Film(NamedTuple):
    """All positions."""

    frames: Sequence[Frame]
    stride: int
    """How many phases or steps one position stands for."""


class _Mark(NamedTuple):
    name: str
    round: int
    values: Sequence[int]


class Thinned(list[T]):
    """Every stride-th of a stream, the stride doubling whenever there are too many."""

    def __init__(self, most: int) -> None:
        self.stride, self._seen, self._most = 1, 0, most // 2 * 2

    def wants_next(self) -> bool:
        """Count one more, and tell whether to append it."""
        self._seen += 1
        if (self._seen - 1) % self.stride == 0 and len(self) == self._most:
            del self[1::2]
            self.stride *= 2
        return (self._seen - 1) % self.stride == 0


def _most_frames(n: int) -> int:
    return min(MAX_FRAMES, _VALUES // n)


class Estimates:
    """The notes `estimate` (phase, distance or null)."""

    _UNREACHED = -1

    def __init__(self, n: int) -> None:
        self._values = [self._UNREACHED] * n
        self._kept = Thinned[_Mark](_most_frames(n))
        self._phase: int | None = None
        self._round = 0

    def add(self, record: Round) -> None:
        for node, _, values in record.notes_of("estimate"):
            match values:
                case (int(phase), int() | None as distance):
                    if phase != self._phase and self._phase is not None and self._kept.wants_next():
                        self._kept.append(self._mark())
                    self._phase, self._round = phase, record.round
                    self._values[node - 1] = self._UNREACHED if distance is None else distance

    def _mark(self) -> _Mark:
        return _Mark(f"after phase {self._phase}", self._round, self._values.copy())

    def film(self) -> Film:
        """The last phase is always kept."""
        marks = [] if self._phase is None else [_Mark("", 0, ()), *self._kept, self._mark()]
        frames = [
            Frame(
                mark.name,
                min(before.round + 1, mark.round),
                mark.round,
                [None if value == self._UNREACHED else value for value in mark.values],
            )
            for before, mark in pairwise(marks)
        ]
        return Film(frames, self._kept.stride)


class Activity:
    """The messages that each node sent, and the global ones that it was sent."""

    def __init__(self, run: Run, rounds: int, totals: Counter[int]) -> None:
        """The caller keeps ``totals``, the messages so far by kind, up to date."""
        self._run, self._rounds, self._totals = run, rounds, totals
        self._counts: Counter[int] = Counter()
        self._steps = Thinned[tuple[_Mark, Counter[int]]](_most_frames(run.n))

    def begin(self, name: str, number: int) -> None:
        """A step begins. Call this before adding its first round."""
        if self._steps.wants_next():
            self._steps.append(self._mark(name, number))

    def add(self, record: Round) -> None:
        sent, counts, neighbours = record.sent(), self._counts, self._run.neighbours
        for messages in (sent.global_, sent.global_tokens):
            counts.update(map(SENDER, messages))
            counts.update(map(TARGET, messages))
        for u, v, _, _ in sent.local:
            counts[u] += 1 if v else len(neighbours[u])
        for u, v, _, bits in sent.batches:
            counts[u] += bits.bit_count() * (1 if v else len(neighbours[u]))

    def _mark(self, name: str, number: int) -> tuple[_Mark, Counter[int]]:
        return _Mark(name, number, [self._counts[v] for v in self._run.nodes]), self._totals.copy()

    def film(self) -> Film:
        """The steps, and then the whole run."""
        end, totals = self._mark("whole run", self._rounds + 1)
        more = " and on" if self._steps.stride > 1 else ""
        frames = [
            Frame(
                mark.name + more,
                mark.round,
                after.round - 1,
                [b - a for a, b in zip(mark.values, after.values, strict=True)],
                then - before,
            )
            for (mark, before), (after, then) in pairwise([*self._steps, (end, totals)])
            if after.round > mark.round
        ]
        frames.append(Frame(end.name, 1, self._rounds, end.values, totals))
        return Film(frames, self._steps.stride)
