"""What the reference notes in each butterfly primitive, and where the log has each of these steps.

The steps follow from the graph and the coins. They are made as the log asks for them, so only one
search is in memory at a time.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain
from math import floor, inf
from typing import Any, NamedTuple

from ...blocks.convergecast import Broadcasts
from ...blocks.relaxation import fallen
from ...blocks.tables import Edge, Table, both_ways, edges_of, lightest
from ...core.checker import View
from ...log.records import End, Note, Round
from .plan import Plan, heaviest

Distances = dict[tuple[int, int], int]
"""By node and centre."""
Phase = tuple[int, int, int]
"""Level, stage, phase."""
PHASE_NOTES = ("contribute", "phase", "sampled", "added", "deactivated", "search", "hop")
HOP_NOTES = ("member", "multicast", "packet")
_NOTES = (*PHASE_NOTES, *HOP_NOTES)


class Step(NamedTuple):
    """One primitive up to the end of its barrier, and the notes with which it starts."""

    part: str
    notes: list[Note]


OUTPUTS = "the outputs"
"""The part of the last step, which has no message."""


def search(graph: Table, centres: Iterable[int], hops: int, limit: float) -> list[Distances]:
    """For t = 0, ..., `hops`: the d_t ≤ `limit` that are below d_(t−1). An empty layer ends it."""
    around = both_ways(graph)
    layers: list[Distances] = []
    for centre in centres:
        for hop, layer in enumerate(chain(fallen(around, {centre: 0}, limit), [{}])):
            if hop > hops:
                break
            if hop == len(layers):
                layers.append({})
            layers[hop].update({(node, centre): distance for node, distance in layer.items()})
    return layers


def _merged(layers: Iterable[Distances]) -> Distances:
    return {pair: distance for layer in layers for pair, distance in layer.items()}


class Script(View):
    """The steps of `skeleton-spanner` or `recursive-sssp` after the shared randomness."""

    def start(self) -> None:
        self._plan = self.view(Plan)
        self._pending: list[Note] = []
        self.added: defaultdict[int, list[Edge]] = defaultdict(list)
        """The edges of each level, as far as the steps have come."""
        self.centre_counts: defaultdict[Phase, Counter[int]] = defaultdict(Counter)
        """How many centres reach each node in a phase."""
        self.noted: Counter[str] = Counter()
        """How often the nodes have had a note of each name to write."""

    def steps(self) -> Iterator[Step]:
        """All steps, of which the last is that of the outputs."""
        plan, run = self._plan, self.run
        graphs = [plan.base]
        for level, marked in plan.marks.items():
            below = graphs[-1]
            chosen = set(marked)
            self._note(marked, "marked", level)
            for v in run.nodes:
                self._note([v], "contribute", "sum", int(v in chosen), "max", heaviest(below[v]))
            yield self._step(f"the count of level {level}")
            if level in plan.skeletons:
                yield self._set_up(below, f"level {level}")
                for stage, length in enumerate(plan.stage_lengths(below), 1):
                    yield from self._stage(level, stage, length, below)
                graphs.append(lightest(run.n, self.added[level]))
        if plan.recursive:
            yield from self._final_search(lightest(run.n, edges_of(*graphs)))
        yield self._step(OUTPUTS)

    def _note(self, nodes: Iterable[int], name: str, *values: Any) -> None:
        self.noted[name] += 1
        self._pending += [(node, name, values) for node in nodes]

    def _step(self, part: str) -> Step:
        notes, self._pending = self._pending, []
        return Step(part, notes)

    def _set_up(self, graph: Table, name: str) -> Step:
        self._pending += [(u, "member", (v,)) for u, v, _ in edges_of(graph)]
        return self._step(f"the tree set-up of {name}")

    def _stage(self, level: int, stage: int, length: Fraction, below: Table) -> Iterator[Step]:
        plan, run = self._plan, self.run
        active = set(run.nodes)
        for j in range(plan.k):
            candidates = active.intersection(plan.marks[level])
            centres = set(plan.centres(candidates, level, stage, j))
            self._note([1], "phase", level, stage, j)
            self._note(centres, "sampled", level, stage, j)
            for v in run.nodes:
                own_id = v if v in centres else 0
                self._note([v], "contribute", "max", int(v in candidates), "max", own_id)
            yield self._step(f"the start of {describe((level, stage, j))}")
            if not candidates:
                return
            if centres:
                yield from self._phase((level, stage, j), below, centres, length, active)

    def _phase(
        self, phase: Phase, below: Table, centres: set[int], length: Fraction, active: set[int]
    ) -> Iterator[Step]:
        """Items 3 to 5 of a phase. It removes the deactivated nodes from `active`."""
        plan = self._plan
        level, _, j = phase
        graph = lightest(self.run.n, (e for e in edges_of(below) if active.issuperset(e[:2])))
        radius = plan.k - j
        hops = plan.h * radius
        limit = floor(radius * length)
        layers = search(graph, centres, hops, limit)
        reached = _merged(layers)
        self.centre_counts[phase] = Counter(node for node, _ in reached)
        yield from self._hops(graph, layers[:hops], limit, phase)

        marked = set(plan.marks[level])
        for (node, centre), distance in reached.items():
            if node in marked and node != centre:
                self.added[level].append((node, centre, distance))
                self._note([node], "added", *phase, centre, distance)
        balls = {max(centres)} if self.run.header.as_printed else centres
        inner = _merged(layers[: hops - plan.h + 1])
        near = floor((radius - 1) * length)
        leaving = {v for (v, centre), d in inner.items() if centre in balls and d <= near}
        active -= leaving
        self._note(leaving, "deactivated", *phase)
        if radius > 1:
            self._note(leaving, "multicast")
            yield self._step(f"the last multicast of {describe(phase)}")

    def _hops(
        self, graph: Table, layers: list[Distances], limit: float, phase: Phase | None
    ) -> Iterator[Step]:
        """Each hop has three steps: the test for an early end, a multicast and an aggregation."""
        for hop, fresh in enumerate(layers, 1):
            part = f"hop {hop} of {describe(phase)}"
            senders = {node for node, _ in fresh}
            self._note(senders, "contribute", "max", 1)
            self._note(set(self.run.nodes) - senders, "contribute", "max", 0)
            yield self._step(part)
            if not fresh:
                return
            self._note([1], "hop", hop)
            self._pending += [(v, "multicast", (centre, d)) for (v, centre), d in fresh.items()]
            yield self._step(part)
            self._pending += [
                (node, "packet", (end, centre, distance + weight))
                for (node, centre), distance in fresh.items()
                for end, weight in graph[node].items()
                if distance + weight <= limit
            ]
            yield self._step(part)

    def _final_search(self, union: Table) -> Iterator[Step]:
        hops = self.run.integer("hops")
        self._note([1], "search")
        yield self._set_up(union, describe(None))
        layers = search(union, [self.run.source], hops, inf)
        yield from self._hops(union, layers[:hops], inf, None)


def describe(phase: Phase | None) -> str:
    """For witnesses: a phase, or for None the search that follows the last one."""
    return "level {}, stage {}, phase {}".format(*phase) if phase else "the final search"


class Span(NamedTuple):
    """A step of the script, and what the log noted in its place."""

    step: Step
    noted: dict[str, list[Note]]
    first: int
    """The round in which it should start."""
    late: list[int]
    """The later rounds with notes."""


class Timeline(View):
    """Moves on to the script's next step at every barrier, whatever the notes say."""

    reads = (*_NOTES, "down")
    current: Span
    """The step that is under way."""

    def start(self) -> None:
        self._plan = self.view(Plan)
        self._broadcasts = self.view(Broadcasts)
        self._steps = self.view(Script).steps()
        self._closed: tuple[int, Span] | None = None
        self._open(0)

    def closed_in(self, record: Round) -> Span | None:
        """The step that this round completes, if any. The caller needs the same `reads`."""
        return self._closed[1] if self._closed and self._closed[0] == record.round else None

    def on_round(self, record: Round) -> None:
        clustering = 1 < record.round <= self._plan.local_rounds + 1
        for name in _NOTES:
            notes = record.notes_of(name)
            if notes and not (clustering and name == "added"):  # those belong to `clusters`
                self.current.noted[name] += notes
                if self.run.n > 1 and 0 < self.current.first < record.round:
                    self.current.late.append(record.round)
        if clustering:
            return
        if not self.current.first:
            self.current = self.current._replace(first=record.round)
        if self.run.n == 1 or self._broadcasts.finished_in(record):
            if self.current.step.part == OUTPUTS:
                self.fail("the run passes a barrier after its last step")
            self._closed = record.round, self.current
            self._open(record.round + 1)

    def on_end(self, end: End) -> None:
        part = self.current.step.part
        if end.status == "finished" and part != OUTPUTS:
            self.fail(f"the run halts before {part}", round=end.round)

    def _open(self, first: int) -> None:
        step = next(self._steps)
        # A lone node's barriers have no message, so a step without notes leaves no trace.
        while self.run.n == 1 and not step.notes and step.part != OUTPUTS:
            step = next(self._steps)
        self.current = Span(step, defaultdict(list), first, [])
