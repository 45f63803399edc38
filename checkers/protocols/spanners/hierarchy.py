"""Checks of the levels and of the search in their union (Lemmas 5.16, 5.17, Theorem 5.18)."""

from collections import defaultdict
from fractions import Fraction
from math import inf
from typing import ClassVar

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ...core.checker import Checker
from ...core.graphs import both_ways, edges_of, lightest, network
from ...core.outputs import distance_pairs
from ...core.relaxation import fallen, hop_limited
from ...log.records import End, Note, Output, Round
from ...problems.answers import SingleSource
from .built import SpannerChecker
from .links import Links
from .plan import Plan
from .steps import Scripted
from .stretch import RatioChecker


class Marking(Scripted):
    """Exactly the nodes that the input or the coins choose say that they are marked.

    A case is a marked node.
    """

    name = "marking"
    statement = "Lemma 5.14: the marked nodes are those that the input or the coins choose"
    covers: ClassVar[tuple[str, ...]] = ("Lemma 5.14",)
    reads = ("marked",)

    def start(self) -> None:
        self._plan = self.view(Plan)
        self._noted: list[Note] = []

    def on_round(self, record: Round) -> None:
        self._noted += record.notes_of("marked")

    def on_end(self, end: End) -> None:
        marks = self._plan.marks
        self.run.figures["marked"] = len(marks[2])
        if end.status == "finished":
            owed = [(v, "marked", (level,)) for level, marked in marks.items() for v in marked]
            self.compare(self._noted, owed, "as its level", 0)


class Premise(Marking):
    """The levels are those of the coins, and a chain of links reaches every node within `hops`.

    The chains are computed from the graph and the coins alone, and one that costs too much is
    unlucky. Marks that differ from the coins are a violation. A case is a node or a mark. The
    margin is in hops.
    """

    name = "premise"
    statement = "Lemma 5.17: the coins' levels link the source to every node within the hop limit"
    covers = ("Lemma 5.16", "Lemma 5.17")

    def start(self) -> None:
        super().start()
        self._links = self.view(Links)

    def on_end(self, end: End) -> None:
        run, hops = self.run, self.run.integer("hops")
        base = network(run.n, edges_of(self._plan.base))
        first = dijkstra(base, indices=[run.source], unweighted=True)[0, 1:]
        run.figures["levels"] = 1 + len(self._plan.skeletons)
        run.figures["exercised"] = float(np.mean(first > hops))
        self.within(max(self._links.costs.values()), hops, run.n)
        if self.excused(self._links.failure()):
            run.accept(f"nothing shows that the header's hops = {hops} is enough for most seeds")
        super().on_end(end)


class Nesting(Checker):
    """A node that is marked in a level was marked in the one before, which had two nodes or more.

    A case is a mark above level 2.
    """

    name = "nested-levels"
    statement = "Lemma 5.16: the levels are nested, M_ℓ ⊆ M_(ℓ−1)"
    covers = ("Lemma 5.16",)
    reads = ("marked",)

    def start(self) -> None:
        self._marked: defaultdict[int, set[int]] = defaultdict(set)

    def on_round(self, record: Round) -> None:
        for node, _, (level,) in record.notes_of("marked"):
            self._marked[level].add(node)
            if level != 2:
                self.count()
                below, who = self._marked[level - 1], self.run.name(node)
                if node not in below:
                    self.fail(f"{who} is marked in level {level}, but not in the one before", node)
                if len(below) < 2:
                    self.fail(f"{who} is marked in level {level}, above one of a single node", node)


class LinkChecker(RatioChecker):
    """Holds the levels that the run has built to the links that the coins promise."""

    def start(self) -> None:
        super().start()
        self.links = self.view(Links)


class ShortPaths(LinkChecker):
    """The ends of an ℓ-link are close in G_(ℓ−1) and in G_ℓ, measured by their distance in G_1.

    G_(ℓ−1) joins them by h edges within (2ηk)^(ℓ−2) times that distance, and G_ℓ by two edges
    within (2ηk)^(ℓ−1) times it. Both are owed whatever the coins say. Each is a case, per link.
    """

    name = "short-paths"
    statement = "Lemma 5.16: an ℓ-link has h edges in G_(ℓ−1) and two in G_ℓ, within (2ηk)^(ℓ−1)"
    covers = ("Lemma 5.16",)

    def examine(self) -> None:
        run, tree = self.run, self.links.tree
        for level, above in self.links.above.items():
            position = {node: index for index, node in enumerate(above)}
            links = [(u, v) for v, ancestors in above.items() for u in ancestors]
            places = [position[u] for u, _ in links], [position[v] for _, v in links]
            true = np.array([tree[v].distance - tree[u].distance for u, v in links], dtype=float)
            for graph, hops, lengths in (
                (level - 1, self.plan.h, self.built.limited(level)),
                (level, 2, self.built.paired(level)),
            ):
                found, bound = lengths[places], self.plan.factor ** (graph - 1)
                if (index := self.excess(found, true, bound)) is not None:
                    self.fail(
                        f"{self.pair(*links[index])} are {level}-linked at distance "
                        f"{run.length(true[index])}, but {hops} edges of level {graph} give "
                        f"{run.length(found[index])}, over {float(bound):g} times that",
                        *links[index],
                    )


class UnionPaths(LinkChecker):
    """The union joins the source to each node within (2ηk)^(T−1) times their distance in G_1.

    The path may have only as many edges as the node's cheapest chain of links costs. That is owed
    whatever the coins say. A case is a node. The margin is the bound minus the worst ratio.
    """

    name = "union-paths"
    statement = "Lemma 5.17: the union has paths of few hops within (2ηk)^(T−1) times those of G_1"
    covers = ("Lemma 5.17",)

    def examine(self) -> None:
        run, costs = self.run, self.links.costs
        union = lightest(run.n, edges_of(*self.built.graphs.values()))
        found = np.full(run.n + 1, inf)
        for hops, layer in enumerate(fallen(both_ways(union), {run.source: 0})):
            for node, distance in layer.items():
                if hops <= costs[node]:
                    found[node] = distance
        nodes = [node for node in run.nodes if node != run.source]
        true = np.array([self.links.tree[node].distance for node in nodes], dtype=float)
        bound = self.plan.factor ** len(self.plan.skeletons)
        if (index := self.excess(found[nodes], true, bound)) is not None:
            node = nodes[index]
            self.fail(
                f"{costs[node]} edges of the union take the source to {run.name(node)} at "
                f"{run.length(found[node])}, over {float(bound):g} times the "
                f"{run.length(true[index])} of the first level",
                node,
            )


class FinalSearch(SpannerChecker):
    """Each node outputs exactly d_hops in the union of the levels, even if the premise fails.

    A case is a node.
    """

    name = "final-search"
    statement = "Theorem 5.18: every node outputs its hop-limited distance in the union"
    covers = ("Theorem 5.18", "Theorem 2.8")

    def start(self) -> None:
        super().start()
        self._found: dict[int, float] = {}

    def on_output(self, output: Output) -> None:
        self._found[output.node] = distance_pairs(self.run, output)[0][1]

    def examine(self) -> None:
        run, hops = self.run, self.run.integer("hops")
        true = hop_limited(self.built.matrix(*self.built.graphs), [run.source], hops)[0]
        for node, found in self._found.items():
            self.count()
            if found != true[node]:
                self.fail(
                    f"{run.name(node)} outputs {run.length(found)}, "
                    f"but {hops} hops in the union give {run.length(true[node])}",
                    node,
                )


class RecursiveDistances(SingleSource):
    """No output is below the distance d, and under the premise none is above (2k − 1)(2ηk)^(T−1)·d.

    That is within the paper's (2k − 1)(2ηk)^T. T comes from the coins. A case is a node. The margin
    is the bound minus the worst ratio.
    """

    statement = "Theorem 5.18: every node outputs its distance within (2k − 1)(2ηk)^(T−1)"
    covers = ("Theorem 5.18", "Theorem 2.8")

    def start(self) -> None:
        super().start()
        self._plan, self._links = self.view(Plan), self.view(Links)

    def stretch(self) -> Fraction:
        return (2 * self._plan.k - 1) * self._plan.factor ** len(self._plan.skeletons)

    def excuse(self) -> str | None:
        return self._links.failure()
