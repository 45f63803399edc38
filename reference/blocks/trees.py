"""The shortest-path trees T(u, i) and how they are split (Section 5.1)."""

from array import array
from collections.abc import Mapping
from heapq import heappop, heappush
from typing import NamedTuple

from .known_graph import Ball

_UNREACHED = 2**128


class Part(NamedTuple):
    """The subtree below ``top`` without the subtrees below ``cut``: the paper's S, v and L."""

    top: int
    cut: tuple[int, ...] = ()
    """Nodes below ``top``, or ``top`` itself if the part is empty; none lies below another."""


class Tree:
    """A rooted tree in preorder, so that a subtree is a range of positions."""

    def __init__(
        self, root: int, parents: Mapping[int, int], distances: Mapping[int, int] | None = None
    ) -> None:
        children: dict[int, list[int]] = {}
        for v, parent in parents.items():
            if parent in children:
                children[parent].append(v)
            else:
                children[parent] = [v]
        order, stack = [], [root]
        while stack:
            order.append(v := stack.pop())
            if v in children:
                stack += children[v]
        self.root, self._order = root, order
        self._position = position = dict(zip(order, range(len(order)), strict=True))
        above = [0, *map(position.__getitem__, map(parents.__getitem__, order[1:]))]
        sizes, depths = [1] * len(above), [0] * len(above)
        for p in range(len(above) - 1, 0, -1):
            sizes[above[p]] += sizes[p]
        for p in range(1, len(above)):
            depths[p] = depths[above[p]] + 1
        self._sizes, self._depths = array("i", sizes), array("i", depths)
        self._distances = array("q", [*map(distances.__getitem__, order)] if distances else depths)
        self._splits: dict[Part, int] = {}

    def path(self, ancestor: int, v: int) -> tuple[int, int]:
        """The length and the hops of the way down from ``ancestor`` to ``v``."""
        a, b = self._position[ancestor], self._position[v]
        return self._distances[b] - self._distances[a], self._depths[b] - self._depths[a]

    def is_below(self, v: int, top: int) -> bool:
        """Whether ``v`` lies in the subtree of ``top``, which includes ``top``."""
        start = self._position[top]
        return start <= self._position[v] < start + self._sizes[start]

    def children(self, v: int, part: Part | None = None) -> list[int]:
        """The children of ``v``, within ``part`` if one is given."""
        order, sizes, cut = self._order, self._sizes, part.cut if part else ()
        found, p = [], self._position[v]
        p, end = p + 1, p + sizes[p]
        while p < end:
            if order[p] not in cut:
                found.append(order[p])
            p += sizes[p]
        return found

    def size(self, part: Part, v: int | None = None) -> int:
        """s(v): the nodes of ``part`` below ``v``; by default all of them."""
        start = self._position[part.top if v is None else v]
        size = self._sizes[start]
        end = start + size
        for gone in part.cut:
            if start <= (p := self._position[gone]) < end:
                size -= self._sizes[p]
        return size

    def splitting_node(self, part: Part) -> int:
        """The descent of Lemma 5.1: removing the result leaves trees of at most half the part."""
        if part not in self._splits:
            total, u = self.size(part), part.top
            while sizes := [(-self.size(part, w), w) for w in self.children(u, part)]:
                negated_size, w = min(sizes)
                if 2 * (total + negated_size) >= total:  # p(w) ≥ |S|/2
                    break
                u = w
            self._splits[part] = u
        return self._splits[part]

    def above(self, part: Part, x: int) -> Part:
        """What its holder keeps when ``part`` is split at ``x``."""
        return Part(part.top, (*[v for v in part.cut if not self.is_below(v, x)], x))

    def below(self, part: Part, child: int) -> Part:
        """What a child of the splitting node takes on (the repair of E2)."""
        return Part(child, tuple([v for v in part.cut if self.is_below(v, child)]))

    def part_of(self, v: int, step: int) -> Part:
        """The part that contains ``v`` in a step of the repaired recursion, counting from 1.

        It depends on the tree alone, so messages need not carry L. ``v`` must not have been a
        splitting node before that step.
        """
        part = Part(self.root)
        for _ in range(step - 1):
            x = self.splitting_node(part)
            if self.is_below(v, x):
                part = self.below(part, next(c for c in self.children(x) if self.is_below(v, c)))
            else:
                part = self.above(part, x)
        return part


def fewest_hops_tree(ball: Ball, root: int) -> Tree:
    """T(u, i) as repaired: paths are ranked by (distance, hops), then parents by id."""
    return _shortest_path_tree(ball, root, 1)


def printed_tree(ball: Ball, root: int) -> Tree:
    """T(u, i) as printed: paths are ranked by distance, then parents by id."""
    return _shortest_path_tree(ball, root, 0)


def _shortest_path_tree(ball: Ball, root: int, hop: int) -> Tree:
    """Dijkstra, where the cost of a path is its length times ``unit``, plus its hops."""
    unit, heap = len(ball), [(0, root)]
    costs = dict.fromkeys(ball, _UNREACHED) | {root: 0}  # of the nodes that are still open
    via = {root: root}
    parents: dict[int, int] = {}
    distances: dict[int, int] = {}
    while heap:
        cost, u = heappop(heap)
        if u in costs:
            del costs[u]
            distances[u], parents[u] = cost // unit, via[u]
            for v, weight in ball[u]:
                if v in costs:
                    if (offer := cost + weight * unit + hop) < costs[v]:
                        costs[v], via[v] = offer, u
                        heappush(heap, (offer, v))
                    elif offer == costs[v] and u < via[v]:
                        via[v] = u
    del parents[root]
    return Tree(root, parents, distances)
