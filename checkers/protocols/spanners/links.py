"""The links of "The premise" in docs/reference/protocols/spanners.md, from G_1 and the marks."""

from collections.abc import Mapping

from ...blocks.tables import Table, both_ways, shortest_paths
from ...core.checker import Checker
from .plan import Marks, Plan


class Links:
    """The tree of G_1 from the source, its links, and what the cheapest chains cost."""

    def __init__(self, plan: Plan, base: Table, marks: Marks) -> None:
        self._plan = plan
        self._levels = base, marks
        run = plan.run
        cost, self._parents = shortest_paths(both_ways(base), run.source, run.n)
        self.distance = {node: cost[node] // (run.n + 1) for node in self._parents}
        self.above: dict[int, dict[int, list[int]]] = {}
        """By level ℓ ≥ 2 and node of M_ℓ: the ancestors with an ℓ-link to it, nearest first."""
        # A link implies those between the nodes of M_ℓ that it passes, so the greedy chain that
        # always takes the longest link of the level below gets as far as any.
        furthest = {node: parent or node for node, parent in self._parents.items()}
        for level, marked in marks.items():
            steps = min(plan.h if level == 2 else plan.h // 2, run.n)
            chosen = furthest.keys() & marked
            links = {v: self._ancestors(v, furthest, steps, chosen) for v in sorted(chosen)}
            furthest = {node: (ends or [node])[-1] for node, ends in links.items()}
            self.above[level] = links
        self.costs = costs = {0: -1}  # the source's parent is 0, so the source costs 0
        """For each node of the tree, the least cost of a chain of links from the source."""
        for node, parent in self._parents.items():
            starts = (u for links in self.above.values() for u in links.get(node, ()))
            costs[node] = min([costs[parent] + 1, *(costs[u] + 2 for u in starts)])
        del costs[0]

    def suffice(self, check: Checker) -> bool:
        """Whether the premise holds. If not, the check is unlucky only if the coins led to that."""
        plan, run = self._plan, self._plan.run
        node = max(self.costs, key=self.costs.__getitem__)
        hops = run.integer("hops")
        if self.costs[node] > hops:
            follows_coins = self._levels == (plan.base, plan.skeletons)
            report = check.unlucky if follows_coins else check.cannot_tell
            chain = f"the cheapest chain of links from the source to {run.name(node)}"
            report(f"{chain} costs {self.costs[node]}, but the search has {hops} hops")
        return self.costs[node] <= hops

    def _ancestors(
        self, node: int, furthest: Mapping[int, int], steps: int, marked: set[int]
    ) -> list[int]:
        """The marked ancestors within so many links of the level below, nearest first."""
        top = node
        for _ in range(steps):
            top = furthest[top]
        ancestors = []
        while node != top:
            node = self._parents[node]
            if node in marked:
                ancestors.append(node)
        return ancestors
