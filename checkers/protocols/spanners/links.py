"""The links of "The premise" in docs/protocols/spanners.md, from the graph and the coins alone."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from ...core.checker import View
from ...core.graphs import both_ways, shortest_paths
from .plan import Plan


class Place(NamedTuple):
    """A node's place in the shortest-path tree of G_1."""

    distance: int
    parent: int


class Links(View):
    """The tree of G_1 from the source, its links, and what the cheapest chains cost."""

    def start(self) -> None:
        self._plan = self.view(Plan)

    @cached_property
    def tree(self) -> Mapping[int, Place]:
        """Every node's place, parents first. The source's parent is 0."""
        run = self.run
        cost, parents = shortest_paths(both_ways(self._plan.base), run.source, run.n)
        return {v: Place(cost[v] // (run.n + 1), parent) for v, parent in parents.items()}

    @cached_property
    def above(self) -> Mapping[int, Mapping[int, Sequence[int]]]:
        """By level ℓ ≥ 2 and node of M_ℓ: the ancestors with an ℓ-link to it, nearest first.

        A link implies those between the nodes of M_ℓ that it passes, so the greedy chain that
        always takes the longest link of the level below gets as far as any.
        """
        furthest = {node: place.parent or node for node, place in self.tree.items()}
        links = {}
        for level, marked in self._plan.skeletons.items():
            steps = min(self._plan.h if level == 2 else self._plan.h // 2, self.run.n)
            chosen = set(marked)
            links[level] = {node: self._ancestors(node, furthest, steps, chosen) for node in marked}
            furthest = {node: (ends or [node])[-1] for node, ends in links[level].items()}
        return links

    @cached_property
    def costs(self) -> Mapping[int, int]:
        """For each node, the least cost of a chain of links from the source."""
        costs = {0: -1}
        for node, place in self.tree.items():
            starts = (u for links in self.above.values() for u in links.get(node, ()))
            costs[node] = min([costs[place.parent] + 1, *(costs[u] + 2 for u in starts)])
        del costs[0]
        return costs

    def failure(self) -> str | None:
        """Why the premise fails, or None if it holds."""
        node, hops = max(self.costs, key=self.costs.__getitem__), self.run.integer("hops")
        if self.costs[node] <= hops:
            return None
        return (
            f"the cheapest chain of links from the source to {self.run.name(node)} "
            f"costs {self.costs[node]}, but the search has {hops} hops"
        )

    def _ancestors(
        self, node: int, furthest: Mapping[int, int], steps: int, marked: set[int]
    ) -> list[int]:
        top, ancestors = node, []
        for _ in range(steps):
            top = furthest[top]
        while node != top:
            node = self.tree[node].parent
            if node in marked:
                ancestors.append(node)
        return ancestors
