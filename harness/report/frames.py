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

    def __init__(self, n: int) -> None:
        self._values: list[int | None] = [None] * n
        self._kept = Thinned[Frame](_most_frames(n))
        self._phase: int | None = None
        self._round = 0

    def add(self, record: Round) -> None:
        for node, _, values in record.notes_of("estimate"):
            match values:
                case (int(phase), int() | None as distance):
                    if phase != self._phase and self._phase is not None and self._kept.wants_next():
                        self._kept.append(self._frame())
                    self._phase = phase
                    self._round = record.round
                    self._values[node - 1] = distance

    def _frame(self) -> Frame:
        return Frame(f"after phase {self._phase}", 1, self._round, self._values.copy())

    def series(self) -> FrameSeries:
        """The last phase is always kept. Each frame starts where the one before it ends."""
        kept = [] if self._phase is None else [*self._kept, self._frame()]
        later = [b._replace(first=min(a.last + 1, b.last)) for a, b in pairwise(kept)]
        return FrameSeries(kept[:1] + later, self._kept.stride)


class _StepStart(NamedTuple):
    """The counts of messages, by node and by kind, before a step."""

    name: str
    round: int
    by_node: Sequence[int]
    by_kind: Counter[int]


class Activity:
    """The messages that each node sent, and the global ones that it was sent."""

    def __init__(self, run: Run, rounds: int, totals: Counter[int]) -> None:
        """The caller keeps ``totals``, the messages so far by kind, up to date."""
        self._run = run
        self._rounds = rounds
        self._totals = totals
        self._counts: Counter[int] = Counter()
        self._steps = Thinned[_StepStart](_most_frames(run.n))

    def begin(self, name: str, number: int) -> None:
        """A step begins. Call this before adding its first round."""
        if self._steps.wants_next():
            self._steps.append(self._start(name, number))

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

    def _start(self, name: str, number: int) -> _StepStart:
        by_node = [self._counts[v] for v in self._run.nodes]
        return _StepStart(name, number, by_node, self._totals.copy())

    def series(self) -> FrameSeries:
        """The steps, and then the whole run."""
        end = self._start("whole run", self._rounds + 1)
        more = " and following" if self._steps.stride > 1 else ""
        frames = []
        for step, after in pairwise([*self._steps, end]):
            if after.round > step.round:
                values = [b - a for a, b in zip(step.by_node, after.by_node, strict=True)]
                totals = after.by_kind - step.by_kind
                frames.append(Frame(step.name + more, step.round, after.round - 1, values, totals))
        frames.append(Frame(end.name, 1, self._rounds, end.by_node, end.by_kind))
        return FrameSeries(frames, self._steps.stride)
