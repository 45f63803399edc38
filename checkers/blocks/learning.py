"""Checks of how the nodes learn the graph around them, and of what that costs each edge."""

import sys

from ..core.checker import Checker, View
from ..core.loads import Loads
from ..log import limits
from ..log.bitsets import bitset, lowest
from ..log.records import End, Round
from ..model.holdings import Holdings
from .flooding import Flood, check_flood_load, spread
from .phases import Phases, Plan
from .randomness import Randomness


class Learning(View):
    """The reference's floods of `edge` tokens. A transcript check says in which rounds they run.

    A scheduled flood starts afresh. Any other goes on where the last one paused.
    """

    def start(self) -> None:
        self._plan = self.view(Plan)
        self._holdings = self.view(Holdings)
        self._randomness = self.view(Randomness)
        self._flood: Flood | None = None
        self._rounds = range(0)
        self._paused = 0  # the rounds between floods, which the flood's own clock leaves out

    def expect(self, rounds: range) -> None:
        """The next flood takes these rounds."""
        if self._plan.window > 1:
            self._flood = None
        elif self._flood:
            self._paused += rounds.start - self._rounds.stop
        self._rounds = rounds

    def follow(self, record: Round) -> None:
        """Take a round's `learn` batches."""
        if batches := record.batches_of("learn"):
            if record.round not in self._rounds:
                sender = batches[0][0]
                self.depart(f"{self.run.name(sender)} sends `learn` outside a flood", sender)
            self._flood = self._flood or self._begin()
            self._flood.follow(record.round - self._paused, batches)
            self._report(self._flood)

    def close(self) -> None:
        """The flood's rounds are over."""
        if self._flood:
            self._flood.pass_to(self._rounds.stop - self._paused)
            self._report(self._flood)
        elif self._rounds:
            self.depart("no node floods its edges", round=self._rounds.start)

    def _begin(self) -> Flood:
        run, numbers = self.run, self._holdings.edge_tokens
        ends = ([(min(u, v), max(u, v)) for v in run.neighbours[u]] for u in range(run.n + 1))
        own = [bitset([numbers[edge] for edge in edges if edge in numbers]) for edges in ends]
        rounds = range(self._rounds.start, sys.maxsize)  # `follow` checks where it ends
        return Flood(run, own, rounds, self._plan.window, self._randomness.hash_at)

    def _report(self, flood: Flood) -> None:
        if found := flood.fault:
            self.depart(str(found), *found.nodes, round=(found.round or 0) + self._paused)


class Surroundings(View):
    """For each node that lacks some of G(v, 2i) when a phase's steps begin, `gaps` has one edge."""

    reads = ("part",)

    def start(self) -> None:
        self.gaps: dict[int, tuple[int, int]] = {}
        self._plan = self.view(Plan)
        self._phases = self.view(Phases)
        self._holdings = self.view(Holdings)
        self._numbered = (-1, -1)
        if self.run.n * self._plan.edge_count > limits.NODES_TIMES_TOKENS:
            self.fail("the graph has more edges than a log can define tokens for")

    def on_round(self, record: Round) -> None:
        if self._phases.opened == record.round:
            self.radius = 2 * self._plan.radius(self._phases.last.number + 1)
            self.gaps = {v: edge for v in self.run.nodes if (edge := self.gap(v))}

    def _number_edges(self) -> None:
        """Edges go by their token numbers; one that is no token yet gets a number beyond those."""
        run, numbers = self.run, self._holdings.edge_tokens
        self._numbered = len(run.tokens), len(numbers)
        self._edges = {
            numbers.get((u, v), spare): (u, v)
            for spare, (u, v, _) in enumerate(run.header.graph.edges, len(run.tokens))
        }
        ends: list[list[list[int]]] = [[[] for _ in range(run.n + 1)] for _ in range(2)]
        for number, (u, v) in self._edges.items():
            ends[0][u].append(number)
            ends[1][v].append(number)
        # For each node, the edges whose lower end is within the radius, and those whose upper end
        # is. The edges of G(v, radius) are in both sets.
        self._lower, self._upper = (list(map(bitset, side)) for side in ends)
        self._own = [lower | upper for lower, upper in zip(self._lower, self._upper, strict=True)]
        self._grown = 0

    def gap(self, node: int) -> tuple[int, int] | None:
        """An edge within `radius` hops that the node does not hold now, if there is one."""
        if self._numbered != (len(self.run.tokens), len(self._holdings.edge_tokens)):
            self._number_edges()
        if (hops := self.radius - self._grown) > 0:
            self._lower = spread(self.run, self._lower, hops)
            self._upper = spread(self.run, self._upper, hops)
            self._grown = self.radius
        known = self._holdings.held[node] | self._own[node]
        missing = self._lower[node] & self._upper[node] & ~known
        return self._edges[lowest(missing)] if missing else None


class Neighbourhood(Checker):
    """When the steps of a phase with trees of radius i begin, each node holds all of G(v, 2i).

    Only edges that were its own or were delivered to it count. If one comes late but within the
    phase, the check cannot tell. A case is a node in a phase.
    """

    name = "neighbourhood"
    statement = "Theorem 2.6, invariant (i): in phase i every node knows G(v, 2i)"
    covers = ("Theorem 2.6",)
    reads = ("part", "estimate")

    def start(self) -> None:
        self._phases = self.view(Phases)
        self._surroundings = self.view(Surroundings)

    def on_round(self, record: Round) -> None:
        around, name = self._surroundings, self.run.name
        if self._phases.opened == record.round:
            self.count(self.run.n)
            if around.gaps:
                node = min(around.gaps)
                self.cannot_tell(f"{name(node)} is still learning the graph", node)
        if last := self._phases.ended(record):
            for node in around.gaps:
                if edge := around.gap(node):
                    text = f"{name(node)} ends phase {last.number} without the edge between "
                    text += f"{name(edge[0])} and {name(edge[1])}"
                    self.fail(f"{text}, both within {around.radius} hops of it", node, *edge)


class LocalLoad(Checker):
    """With a finite λ ≥ 128, the different tokens of a flood fit λ on every edge (Lemma B.2).

    `phase-rounds` shows that this costs no time. Whatever λ is, an edge carries in a round at most
    twice what the proof counts without delays: 2|E| tokens and n·(⌈log n⌉ + 1) recursion messages.
    A case is a batch or a `recurse`. The margin is in messages.
    """

    name = "local-load"
    statement = "Lemma 5.6: the floods fit a finite λ, and an edge's load is O(|E|) + Õ(n) at most"
    covers = ("Lemma 5.6", "Lemma B.2")
    reads = ("learn", "recurse")

    def start(self) -> None:
        self._plan = self.view(Plan)
        self._loads = self.view(Loads)
        self._floods = Flood(self.run, None, range(0), self._plan.window)

    def on_round(self, record: Round) -> None:
        self.cases += len(record.batches_of("learn")) + len(record.local_of("recurse"))
        if record.dropped:
            self._floods.watch(record, "learn")

    def on_end(self, end: End) -> None:
        run = self.run
        load, round, ends = self._loads.edge
        bound = 2 * (2 * self._plan.edge_count + run.n * self._plan.steps)
        text = f"the edge between {' and '.join(map(run.name, ends))} is given {load} messages"
        if not self.within(load, bound, cases=0):
            self.fail(f"{text}, but the bound is {bound}", *ends, round=round)
        capacity = run.header.model.lambda_
        if capacity is not None and load > capacity:
            self.count(0, capacity - load)
            check_flood_load(self, self._floods)
            self.cannot_tell(f"{text} in round {round}, which is more than λ", *ends)
