"""The shortest-path trees T(u, i) and how they are split (Section 5.1)."""

from array import array
from collections.abc import Mapping
from heapq import heappop, heappush
from typing import NamedTuple

from .known_graph import Ball

_UNREACHED = 2**128
_UNIT = 2**16
"""The cost of a path is its length times this, plus its hops if they count."""


class Part(NamedTuple):
    """The subtree below ``top`` without the subtrees below ``cut``: the paper's S, v and L."""

    top: int
    cut: tuple[int, ...] = ()
    """Nodes below ``top``, or ``top`` itself if the part is empty; none lies below another."""


class Tree:
    """A rooted tree in preorder, so that a subtree is a range of positions."""

    def __init__(
        self, root: int, parents: Mapping[int, int], costs: Mapping[int, int] | None = None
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
        self._position = dict(zip(order, range(len(order)), strict=True))
        self._parents = [*map(parents.__getitem__, order[1:])]
        above, sizes = [0, *map(self._position.__getitem__, self._parents)], [1] * len(order)
        for p in range(len(order) - 1, 0, -1):
            sizes[above[p]] += sizes[p]
        self._sizes = array("i", sizes)
        self._costs = array("q", [*map(costs.__getitem__, order)] if costs else [])
        self._splits: dict[Part, int] = {}
        self._pieces: dict[Part, list[Part]] = {}
        """What a part falls into. The piece above comes last, since its top is above all."""

    def path(self, ancestor: int, v: int) -> tuple[int, int]:
        """The length and the hops of the way down from ``ancestor`` to ``v``."""
        costs, position = self._costs, self._position
        return divmod(costs[position[v]] - costs[position[ancestor]], _UNIT)

    def labels(self) -> tuple[dict[int, int], dict[int, int]]:
        """The parents and the costs that it was made of."""
        parents = dict(zip(self._order[1:], self._parents, strict=True))
        return parents, dict(zip(self._order, self._costs, strict=True))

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
        part, pieces = Part(self.root), self._pieces
        for _ in range(step - 1):
            if part not in pieces:
                x = self.splitting_node(part)
                lower = [self.below(part, child) for child in self.children(x, part)]
                pieces[part] = [*lower, self.above(part, x)]
            for piece in pieces[part]:
                if self.is_below(v, piece.top):
                    part = piece
                    break
        return part


def fewest_hops_tree(ball: Ball, root: int, smaller: Tree | None = None) -> Tree:
    """T(u, i) as repaired: paths are ranked by (distance, hops), then parents by id."""
    return _shortest_path_tree(ball, root, 1, smaller)


def printed_tree(ball: Ball, root: int, smaller: Tree | None = None) -> Tree:
    """T(u, i) as printed: paths are ranked by distance, then parents by id."""
    return _shortest_path_tree(ball, root, 0, smaller)


def _shortest_path_tree(ball: Ball, root: int, hop: int, smaller: Tree | None = None) -> Tree:
    """Dijkstra. Given the tree of a smaller ball, it starts at the nodes next to the new ones."""
    parents, costs = smaller.labels() if smaller else ({}, {root: 0})
    new = [v for v in ball if v not in costs]
    heap = sorted({(costs[u], u) for v in new for u, _ in ball[v] if u in costs})
    costs.update(dict.fromkeys(new, _UNREACHED))
    while heap:
        cost, u = heappop(heap)
        if cost == costs[u]:
            for v, weight in ball[u]:
                if v in costs and (offer := cost + weight * _UNIT + hop) <= costs[v]:
                    if offer < costs[v]:
                        costs[v], parents[v] = offer, u
                        heappush(heap, (offer, v))
                    elif u < parents[v]:
                        parents[v] = u
    return Tree(root, parents, costs)
