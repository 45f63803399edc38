"""The views that colour each node by a value, after each phase or during each step."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

from hybridsp.checkers.core.loads import SENDER, TARGET
from hybridsp.checkers.core.run import Run
from hybridsp.checkers.log.records import Round

from .wording import Json, clip, round_range, size_of

MAX_FRAMES = 96
SHADES = 10
_VIEW_BYTES = 400_000
_VALUES = 300_000
"""The limit on the number of nodes times the number of frames."""

T = TypeVar("T")


class Frame(NamedTuple):
    """One position of the slider."""

    label: str
    first: int
    last: int
    values: Sequence[Any]
    totals: Counter[int] | None = None
    """Of a step: its messages, by the number of their kind."""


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

    def remark(self, items: str) -> str:
        return f" The slider moves {self.stride:,} {items} at a time." if self.stride > 1 else ""


def _most_frames(n: int) -> int:
    return min(MAX_FRAMES, _VALUES // n)


class Estimates:
    """The notes `estimate` (phase, distance or null)."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._values: list[int | None] = [None] * run.n
        self._kept = Thinned[Frame](_most_frames(run.n))
        self._phase: int | None = None
        self._last = 0
        self.starts: deque[tuple[str, int]] = deque(maxlen=MAX_FRAMES)
        """The label and the first round of the latest steps, which the caller appends."""

    def add(self, record: Round) -> None:
        for node, _, values in record.notes_of("estimate"):
            match values:
                case (int(phase), int() | None as distance):
                    if self._phase not in (phase, None) and self._kept.wants_next():
                        self._kept.append(self._frame())
                    self._phase = phase
                    self._last = min(record.round, self._run.rounds)
                    self._values[node - 1] = distance

    def _frame(self) -> Frame:
        """Phase i has the rounds of the step "phase i", or else those since the frame before."""
        last = self._last
        first = min(self._kept[-1].last + 1, last) if self._kept else 1
        for (label, start), (_, after) in pairwise([*self.starts, ("", self._run.rounds + 1)]):
            if label == f"phase {self._phase}":
                first, last = start, after - 1
        return Frame(f"after phase {self._phase}", first, last, self._values.copy())

    def view(self) -> Json:
        """The last phase is always kept."""
        kept = [] if self._phase is None else [*self._kept, self._frame()]
        remark = "Taken from the nodes' notes." + self._kept.remark("phases")
        return _view("Estimates", kept, self._run.length, remark)


class Activity:
    """The messages that each node sent, and the global ones that it was sent."""

    def __init__(self, run: Run, totals: Counter[int]) -> None:
        """The caller keeps ``totals``, the messages so far by kind, up to date."""
        self._run = run
        self._totals = totals
        self._counts: Counter[int] = Counter()
        self._steps = Thinned[Frame](_most_frames(run.n))
        """For each step, its first round and the counts of all messages before it."""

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

    def _start(self, name: str, number: int) -> Frame:
        by_node = [self._counts[v] for v in self._run.nodes]
        return Frame(name, number, number, by_node, self._totals.copy())

    def view(self) -> Json:
        """The steps, and then the whole run."""
        whole = self._start("whole run", self._run.rounds + 1)
        more = " and following" if self._steps.stride > 1 else ""
        frames = []
        for step, after in pairwise([*self._steps, whole]):
            if after.first > step.first:
                values = [b - a for a, b in zip(step.values, after.values, strict=True)]
                totals = Counter(after.totals) - Counter(step.totals)
                frames.append(Frame(step.label + more, step.first, after.first - 1, values, totals))
        frames.append(whole._replace(first=1, last=self._run.rounds))
        remark = "A node's colour shows how many messages it sent, plus the global ones sent to it."
        return _view("Steps", frames, "{:,}".format, remark + self._steps.remark("steps"))


def _view(title: str, frames: Sequence[Frame], text: Callable[[Any], str], remark: str) -> Json:
    scenes = list(_scenes(frames, text))
    omission = ""
    for some, which in ((scenes[:-1], " before the last position"), (scenes, "")):
        if size_of(scenes) > _VIEW_BYTES:
            for scene in some:
                scene.pop("values", None)
            omission = f" The nodes' exact values{which} are left out."
    return {"title": title, "remark": remark + omission, "scenes": scenes}


def _scenes(frames: Sequence[Frame], text: Callable[[Any], str]) -> Iterator[Json]:
    """All frames of estimates share one colour scale, but each frame of messages has its own."""
    farthest = max(map(_largest, frames), default=0)
    for frame in frames:
        is_distance = frame.totals is None
        top = farthest if is_distance else _largest(frame)
        shown = [value if is_distance else value or None for value in frame.values]
        low = 0 if is_distance else min(filter(None, shown), default=0)
        coloured = sum(value is not None for value in shown)
        state = "have an estimate" if is_distance else "are active"
        words = {value: clip(text(value), 20) for value in {*frame.values}}
        yield {
            "label": frame.label,
            "detail": f"{round_range(frame.first, frame.last)} · "
            f"{coloured:,} of {len(shown):,} nodes {state}",
            "rounds": (frame.first, frame.last),
            "totals": frame.totals,
            "scale": (clip(text(low), 20), clip(text(top), 20)),
            "shades": "".join(_shade(value, low, top) for value in shown),
            "values": [words[value] for value in frame.values],
        }


def _largest(frame: Frame) -> int:
    return max(value or 0 for value in frame.values)


def _shade(value: int | None, low: int, top: int) -> str:
    if value is None:
        return "x"
    return str(min(SHADES - 1, SHADES * (value - low) // (top - low)) if top > low else SHADES // 2)
