"""The phases of Algorithm 13: what the header prescribes, and what the log shows of each."""

from math import inf, isqrt
from typing import NamedTuple

from ..core.checker import View
from ..core.outputs import is_distance
from ..core.run import Setup
from ..costs.blocks import window
from ..costs.butterfly import learning
from ..log.records import Round, Words
from .tables import to_each


def _ceil_sqrt(numerator: int, denominator: int = 1) -> int:
    return isqrt(-(-numerator // denominator) - 1) + 1


def radius_and_phases(n: int, k: int, h: int) -> tuple[int, int]:
    """In `multi-source`, the radius of the trees and the number of phases of each source."""
    return min(n, _ceil_sqrt(k * h)), _ceil_sqrt(h, k)


def fits_steps(given: Setup, as_printed: bool) -> bool:
    """Whether a phase takes only the steps that its largest tree needs."""
    return given.parameters.get("steps") == "auto" and not as_printed


class Plan(View):
    """The sources, and the radius and the flood of each phase. Phases count from 1."""

    def start(self) -> None:
        run = self.run
        self.steps = (run.n - 1).bit_length() + 1
        """The paper's ⌈log n⌉ + 1."""
        self.fits_steps = fits_steps(run, run.header.as_printed)
        self.edge_count = len(run.header.graph.edges)
        self.window = window(run, 1, self.edge_count)
        """Over how many rounds the tokens of a flood start; more than one if it is scheduled."""
        self.multi = run.problem == "multi-source"
        self.sources = sorted(run.header.inputs.sources) if self.multi else [run.source]
        if self.multi:
            self.h = run.integer("h")
            k = len(self.sources)
            if not k or ("k" in run.header.parameters and run.integer("k") != k):
                self.fail(f"the header names {k} sources, which does not agree with its k")
            self._radius, self.per_source = radius_and_phases(run.n, k, self.h)

    def steps_for(self, largest: int) -> int:
        """The steps of a phase whose largest tree has so many nodes."""
        return max(1, largest.bit_length() - 1) if self.fits_steps else self.steps

    def radius(self, phase: int) -> int:
        """The i of the phase's trees T(u, i)."""
        return self._radius if self.multi else phase

    def reach(self, position: int) -> int:
        """Up to how many hops the estimates must be exact after this many phases of one source."""
        return self._radius * position if self.multi else position * (position + 1) // 2

    def learning_rounds(self, phase: int) -> int:
        """How many rounds the flood before the phase takes."""
        radii = (2 * self.radius(each) if each else 0 for each in (phase - 1, phase))
        before, after = (learning(self.run, self.edge_count, r, self.multi).bound for r in radii)
        return after - before


class Phase(NamedTuple):
    """A phase that has ended. `position` is its number among those of its source."""

    number: int
    source: int
    position: int
    round: int
    estimates: dict[int, float]
    """What the nodes noted."""
    before: dict[int, Words]
    labels: dict[int, Words]
    """The best delivered by its end (`before`: by its start). A node without any is missing."""


class Phases(View):
    """Follows the labels by the `result` and `recurse` messages, whatever trees they ran in.

    A phase ends once every node has noted an estimate. A source's turn begins with a phase in whose
    first step only that source notes a part. `labels` are those delivered for the current `source`
    before this round.
    """

    reads = ("part", "estimate", "result", "recurse")

    def start(self) -> None:
        self._plan = self.view(Plan)
        self._waiting = self._plan.sources.copy()
        self._width = 1 if self.run.header.as_printed else 2
        self.last = Phase(0, 0, 0, 0, {}, {}, {})
        self.opened = 0
        """The first round of the latest phase's steps."""
        self._step: tuple[int, ...] = ()
        self._first_step: tuple[object, ...] = ()
        self._noted: dict[int, float] = {}
        self._before: dict[int, Words] = {}
        self._turn_to(self._waiting[0])

    def ended(self, record: Round) -> Phase | None:
        """The phase that ends in this round, if any. The caller must have `estimate` in `reads`."""
        return self.last if self.last.round == record.round else None

    def on_round(self, record: Round) -> None:
        for node, _, values in record.notes_of("estimate"):
            if len(values) != 2 or not is_distance(values[1]) or node in self._noted:
                self.fail(f"{self.run.name(node)} notes a second or malformed `estimate`", node)
            self._noted[node] = inf if values[1] is None else values[1]
        if len(self._noted) == self.run.n:
            if self._plan.multi and not self.opened:
                self.fail("no `part` note shows which source's turn it is")
            self._position += 1
            place = self.last.number + 1, self.source, self._position, record.round
            self.last = Phase(*place, self._noted, self._before, dict(self.labels))
            self._noted = {}
            self._before = self.last.labels
        if parts := record.notes_of("part"):
            node, _, (phase, step, *_) = parts[0]
            self._first_step = self._first_step or (step,)  # steps may count from any number
            if (step,) == self._first_step and (phase, step) != self._step:
                self.opened = record.round
                if len(parts) == 1 and node in self._waiting:
                    self._waiting.remove(node)
                    self._turn_to(node)
            self._step = phase, step

    def after_round(self, record: Round) -> None:
        width = self._width
        arrivals = [(v, words[1 : 1 + width]) for _, v, _, words in record.global_of("result")]
        recursions = to_each(self.run.neighbours, record.local_of("recurse"))
        arrivals += [(v, words[:width]) for _, v, _, words in recursions]
        for node, label in arrivals:
            if node not in self.labels or label < self.labels[node]:
                self.labels[node] = label

    def _turn_to(self, source: int) -> None:
        self.source = source
        self._position = 0
        self.labels: dict[int, Words] = {source: (0,) * self._width}
        self._before = dict(self.labels)
