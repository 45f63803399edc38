"""Checks of the levels and of the search in their union (Lemmas 5.16, 5.17, Theorem 5.18)."""

from fractions import Fraction
from functools import cached_property
from math import inf

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ...blocks.relaxation import fallen
from ...blocks.tables import both_ways, edges_of, lightest
from ...problems.answers import SingleSource
from .built import Built, SpannerChecker
from .plan import Plan
from .stretch import RatioChecker


class Premise(SpannerChecker):
    """A chain of links reaches every node within `hops`, and then so many edges of the union do.

    A chain that costs too much is unlucky, if the levels are those of the coins. A case is a node.
    The margin is in hops.
    """

    name = "premise"
    statement = "Lemma 5.17: the levels link the source to every node within the hop limit"
    covers = ("Lemma 5.16", "Lemma 5.17")
    needs_all_notes = True

    def examine(self) -> None:
        run, built = self.run, self.built
        hops = run.integer("hops")
        first = dijkstra(built.matrix(1), indices=[run.source], unweighted=True)[0]
        union = dijkstra(built.matrix(*built.graphs), indices=[run.source], unweighted=True)[0]
        run.figures.update(levels=len(built.graphs), exercised=float(np.mean(first[1:] > hops)))
        self.within(max(built.links.costs.values()), hops, run.n)
        default = self.plan.defaults["hops"]
        if not built.links.suffice(self) and hops < default:
            claim = f"hops = {hops:,} is enough for most seeds"
            run.accept(f"not checked: that {claim}, since the proof needs hops ≥ {default:,}")
        for node, cost in built.links.costs.items():
            if cost <= hops < union[node]:
                text = f"links of cost {cost} lead from the source to {run.name(node)}"
                self.fail(f"{text}, but no {hops} edges of the union do", node)


class ShortPaths(RatioChecker):
    """The ends of an ℓ-link are close in G_(ℓ−1) and in G_ℓ, measured by their distance in G_1.

    G_(ℓ−1) joins them by h edges within (2ηk)^(ℓ−2) times that distance, and G_ℓ by two edges
    within (2ηk)^(ℓ−1) times it. Both must hold for any coins. Each is a case, per link.
    """

    name = "short-paths"
    statement = "Lemma 5.16: an ℓ-link has h edges in G_(ℓ−1) and two in G_ℓ, within (2ηk)^(ℓ−1)"
    covers = ("Lemma 5.16",)

    def examine(self) -> None:
        run, distance = self.run, self.built.links.distance
        for level, above in self.built.links.above.items():
            position = {node: index for index, node in enumerate(self.built.marks[level])}
            links = [(u, v) for v, ancestors in above.items() for u in ancestors]
            places = [position[u] for u, _ in links], [position[v] for _, v in links]
            true = np.array([distance[v] - distance[u] for u, v in links], dtype=float)
            for graph, hops, lengths in (
                (level - 1, self.plan.h, self.built.d_h[level]),
                (level, 2, self.built.d_2[level]),
            ):
                found = lengths[places]
                bound = self.plan.factor ** (graph - 1)
                if (index := self.excess(found, true, bound)) is not None:
                    u, v = links[index]
                    text = f"are {level}-linked at distance {run.length(true[index])}"
                    best = f"{hops} edges of level {graph} give {run.length(found[index])}"
                    excess = f"over {float(bound):g} times that"
                    self.blame(f"{self.pair(u, v)} {text}, but {best}, {excess}", u, v)


class UnionPaths(RatioChecker):
    """The union joins the source to each node within (2ηk)^(T−1) times their distance in G_1.

    The path may have only as many edges as the node's cheapest chain of links costs. That must hold
    for any coins. A case is a node. The margin is the bound minus the worst ratio.
    """

    name = "union-paths"
    statement = "Lemma 5.17: the union has paths of few hops within (2ηk)^(T−1) times those of G_1"
    covers = ("Lemma 5.17",)

    def examine(self) -> None:
        run, costs = self.run, self.built.links.costs
        union = lightest(run.n, edges_of(*self.built.graphs.values()))
        found = np.full(run.n + 1, inf)
        for hops, layer in enumerate(fallen(both_ways(union), {run.source: 0})):
            for node, distance in layer.items():
                if hops <= costs.get(node, 0):
                    found[node] = distance
        nodes = sorted(costs.keys() - {run.source})
        true = np.array([self.built.links.distance[node] for node in nodes], dtype=float)
        bound = self.plan.factor ** len(self.built.marks)
        if (index := self.excess(found[nodes], true, bound)) is not None:
            node = nodes[index]
            text = f"{costs[node]} edges of the union join the source to {run.name(node)}"
            most = f"{float(bound):g} times their distance {run.length(true[index])} in level 1"
            self.fail(f"{text} at length {run.length(found[node])}, over {most}", node)


class RecursiveDistances(SingleSource):
    """No output is below the distance d, and under the premise none is above (2k − 1)(2ηk)^(T−1)·d.

    That is within the paper's (2k − 1)(2ηk)^T. A case is a node. The margin is the bound minus the
    worst ratio.
    """

    statement = "Theorem 5.18: every node outputs its distance within (2k − 1)(2ηk)^(T−1)"
    covers = ("Theorem 5.18", "Theorem 2.8")

    def start(self) -> None:
        super().start()
        self._plan = self.view(Plan)
        self._built = self.view(Built)

    def stretch(self) -> Fraction:
        levels = max(len(self._plan.skeletons), len(self._built.stages))
        return (2 * self._plan.k - 1) * self._plan.factor**levels

    @cached_property
    def premise_held(self) -> bool:
        return self._built.links_so_far().suffice(self)
