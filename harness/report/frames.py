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
"""The limit on the number of nodes times the number of frames."""

T = TypeVar("T")


class Frame(NamedTuple):
    """One position of the slider."""

    label: str
    first: int
    last: int
    values: Sequence[int | None]
    totals: Mapping[int, int] | None = None
    """Of a step: its messages, by the number of their kind."""


class FrameSeries(NamedTuple):
    """All positions of the slider."""

    frames: Sequence[Frame]
    stride: int
    """How many phases or steps one position stands for."""


class _Snapshot(NamedTuple):
    name: str
    round: int
    values: Sequence[int]


class Thinned(list[T]):
    """Keeps every ``stride``-th item of a stream, and doubles the stride when it is full."""

    def __init__(self, most: int) -> None:
        self.stride = 1
        self._seen = 0
        self._most = most // 2 * 2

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
        self._kept = Thinned[_Snapshot](_most_frames(n))
        self._phase: int | None = None
        self._round = 0

    def add(self, record: Round) -> None:
        for node, _, values in record.notes_of("estimate"):
            match values:
                case (int(phase), int() | None as distance):
                    if phase != self._phase and self._phase is not None and self._kept.wants_next():
                        self._kept.append(self._snapshot())
                    self._phase = phase
                    self._round = record.round
                    self._values[node - 1] = self._UNREACHED if distance is None else distance

    def _snapshot(self) -> _Snapshot:
        return _Snapshot(f"after phase {self._phase}", self._round, self._values.copy())

    def series(self) -> FrameSeries:
        """The last phase is always kept."""
        snapshots = (
            [] if self._phase is None else [_Snapshot("", 0, ()), *self._kept, self._snapshot()]
        )
        frames = [
            Frame(
                snapshot.name,
                min(before.round + 1, snapshot.round),
                snapshot.round,
                [None if value == self._UNREACHED else value for value in snapshot.values],
            )
            for before, snapshot in pairwise(snapshots)
        ]
        return FrameSeries(frames, self._kept.stride)


class Activity:
    """The messages that each node sent, and the global ones that it was sent."""

    def __init__(self, run: Run, rounds: int, totals: Counter[int]) -> None:
        """The caller keeps ``totals``, the messages so far by kind, up to date."""
        self._run = run
        self._rounds = rounds
        self._totals = totals
        self._counts: Counter[int] = Counter()
        self._steps = Thinned[tuple[_Snapshot, Counter[int]]](_most_frames(run.n))

    def begin(self, name: str, number: int) -> None:
        """A step begins. Call this before adding its first round."""
        if self._steps.wants_next():
            self._steps.append(self._snapshot(name, number))

    def add(self, record: Round) -> None:
        sent = record.sent()
        counts = self._counts
        neighbours = self._run.neighbours
        for messages in (sent.global_, sent.global_tokens):
            counts.update(map(SENDER, messages))
            counts.update(map(TARGET, messages))
        for u, v, _, _ in sent.local:
            counts[u] += 1 if v else len(neighbours[u])
        for u, v, _, bits in sent.batches:
            counts[u] += bits.bit_count() * (1 if v else len(neighbours[u]))

    def _snapshot(self, name: str, number: int) -> tuple[_Snapshot, Counter[int]]:
        return _Snapshot(
            name, number, [self._counts[v] for v in self._run.nodes]
        ), self._totals.copy()

    def series(self) -> FrameSeries:
        """The steps, and then the whole run."""
        end, totals = self._snapshot("whole run", self._rounds + 1)
        more = " and following" if self._steps.stride > 1 else ""
        frames = [
            Frame(
                snapshot.name + more,
                snapshot.round,
                after.round - 1,
                [b - a for a, b in zip(snapshot.values, after.values, strict=True)],
                then - before,
            )
            for (snapshot, before), (after, then) in pairwise([*self._steps, (end, totals)])
            if after.round > snapshot.round
        ]
        frames.append(Frame(end.name, 1, self._rounds, end.values, totals))
        return FrameSeries(frames, self._steps.stride)
