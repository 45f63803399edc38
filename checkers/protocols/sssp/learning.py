"""Checks of how the nodes learn the graph around them, and of what that costs each edge."""

from collections import defaultdict

from ...core.checker import Checker, View
from ...log import limits
from ...log.bitsets import bitset, lowest
from ...log.records import Round
from ...model.holdings import Holdings
from .plan import Plan
from .timeline import STEP_OPENERS, Timeline


class Surroundings(View):
    """`gaps` has, for each node that lacks one as the phase's steps begin, an edge of G(v, 2i)."""

    reads = STEP_OPENERS

    def start(self) -> None:
        self.gaps: dict[int, tuple[int, int]] = {}
        self._plan, self._timeline = self.view(Plan), self.view(Timeline)
        self._holdings = self.view(Holdings)
        self._numbered = (-1, -1)
        if self.run.n * self._plan.edge_count > limits.NODES_TIMES_TOKENS:
            self.fail("the graph has more edges than a log can define tokens for")

    def on_round(self, record: Round) -> None:
        step = self._timeline.began(record)
        if step is None or step.number > 1:
            return
        if self._numbered != (len(self.run.tokens), len(self._holdings.edge_tokens)):
            self._number_edges()
        self._grow(2 * self._plan.radius(step.phase))
        self.gaps = {}
        for v in self.run.nodes:
            known = self._holdings.held[v] | self._own[v]
            if missing := self._lower[v] & self._upper[v] & ~known:
                self.gaps[v] = self._edges[lowest(missing)]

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
        # For each node, the edges whose lower end, and whose upper end, is within the radius.
        self._lower, self._upper = (list(map(bitset, side)) for side in ends)
        self._own = [lower | upper for lower, upper in zip(self._lower, self._upper, strict=True)]
        self._radius, self._saturated = 0, False

    def _grow(self, radius: int) -> None:
        while self._radius < radius and not self._saturated:
            lower, upper = self._lower.copy(), self._upper.copy()
            for u, v in self._edges.values():
                lower[u] |= self._lower[v]
                lower[v] |= self._lower[u]
                upper[u] |= self._upper[v]
                upper[v] |= self._upper[u]
            self._saturated = lower == self._lower and upper == self._upper
            self._lower, self._upper, self._radius = lower, upper, self._radius + 1


class Neighbourhood(Checker):
    """When the steps of a phase with trees of radius i begin, each node holds all of G(v, 2i).

    Only edges that were its own or were delivered to it count. A case is a node in a phase.
    """

    name = "neighbourhood"
    statement = "Theorem 2.6, invariant (i): in phase i every node knows G(v, 2i)"
    covers = ("Theorem 2.6",)
    reads = STEP_OPENERS

    def start(self) -> None:
        self._plan, self._timeline = self.view(Plan), self.view(Timeline)
        self._surroundings = self.view(Surroundings)

    def on_round(self, record: Round) -> None:
        step, name = self._timeline.began(record), self.run.name
        if step and step.number == 1:
            self.count(self.run.n)
            for node, (u, v) in self._surroundings.gaps.items():
                self.fail(
                    f"{name(node)} starts phase {step.phase} without the edge between {name(u)} "
                    f"and {name(v)}, both within {2 * self._plan.radius(step.phase)} hops of it",
                    node,
                    u,
                    v,
                )


class LocalLoad(Checker):
    """The two uses of local edges cost what the proof of Lemma 5.6 counts.

    A flood sends each edge token at most once in each direction of an edge, so 2|E| in all, and a
    round has at most one `recurse` in each direction. With a finite λ, `capacity` and
    `phase-rounds` then show that λ was kept in the promised time. A case is a batch or a `recurse`.
    """

    name = "local-load"
    statement = "Lemma 5.6: an edge carries at most 2|E| tokens per flood and 2 recursion messages"
    covers = ("Lemma 5.6", "Lemma B.2")
    reads = ("learn", "recurse", "estimate")

    def start(self) -> None:
        self._plan = self.view(Plan)
        self._sent: defaultdict[int, dict[int, int]] = defaultdict(dict)

    def on_round(self, record: Round) -> None:
        run = self.run
        if self._plan.scheduled and record.notes_of("estimate"):
            self._sent.clear()  # the next flood starts afresh
        for sender, target, _, bits in record.batches_of("learn"):
            self.cases += 1
            sent = self._sent[sender]
            for earlier in (0, target) if target else sent:
                if again := bits & sent.get(earlier, 0):
                    token = run.token(lowest(again))
                    self.fail(f"{run.name(sender)} sends {token} twice over one edge", sender)
            sent[target] = sent.get(target, 0) | bits
        used: set[tuple[int, int]] = set()
        for sender, target, _, _ in record.local_of("recurse"):
            for child in (target,) if target else run.neighbours[sender]:
                if (sender, child) in used:
                    text = f"{run.name(sender)} sends {run.name(child)} two `recurse` at once"
                    self.fail(text, sender, child)
                used.add((sender, child))
        self.cases += len(used)
