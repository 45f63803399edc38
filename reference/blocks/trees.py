"""The shortest-path trees T(u, i) and how they are split (Section 5.1)."""

from array import array
from collections import defaultdict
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
        children: defaultdict[int, list[int]] = defaultdict(list)
        for v, parent in parents.items():
            children[parent].append(v)
        order = []
        stack = [root]
        while stack:
            v = stack.pop()
            order.append(v)
            if v in children:
                stack += children[v]
        self.root = root
        self._order = order
        self._position = dict(zip(order, range(len(order)), strict=True))
        parent_position = [0, *[self._position[parents[v]] for v in order[1:]]]
        sizes = [1] * len(order)
        for p in range(len(order) - 1, 0, -1):
            sizes[parent_position[p]] += sizes[p]
        self._sizes = array("i", sizes)
        self._costs = array("q", [*map(costs.__getitem__, order)] if costs else [])
        self._splits: dict[Part, int] = {}
        self._pieces: dict[Part, list[Part]] = {}
        """The pieces of each split part. The upper one is last, as all lie below its top."""

    def path(self, ancestor: int, v: int) -> tuple[int, int]:
        """The length and the hops of the way down from ``ancestor`` to ``v``."""
        cost = self._costs[self._position[v]] - self._costs[self._position[ancestor]]
        return divmod(cost, _UNIT)

    def is_below(self, v: int, top: int) -> bool:
        """Whether ``v`` lies in the subtree of ``top``, which includes ``top``."""
        start = self._position[top]
        return start <= self._position[v] < start + self._sizes[start]

    def children(self, v: int, part: Part | None = None) -> list[int]:
        """The children of ``v``, within ``part`` if one is given."""
        cut = part.cut if part else ()
        start = self._position[v]
        found = []
        p = start + 1  # the first child follows v, and each further child the subtree of the last
        while p < start + self._sizes[start]:
            if self._order[p] not in cut:
                found.append(self._order[p])
            p += self._sizes[p]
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
            total = self.size(part)
            u = part.top
            while sizes := [(-self.size(part, w), w) for w in self.children(u, part)]:
                negated_size, w = min(sizes)  # the largest child, and of those the smallest id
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
            if part not in self._pieces:
                x = self.splitting_node(part)
                lower = [self.below(part, child) for child in self.children(x, part)]
                self._pieces[part] = [*lower, self.above(part, x)]
            for piece in self._pieces[part]:
                if self.is_below(v, piece.top):
                    part = piece
                    break
        return part


def fewest_hops_tree(ball: Ball, root: int) -> Tree:
    """T(u, i) as repaired: paths are ranked by (distance, hops), then parents by id."""
    return _shortest_path_tree(ball, root, 1)


def printed_tree(ball: Ball, root: int) -> Tree:
    """T(u, i) as printed: paths are ranked by distance, then parents by id."""
    return _shortest_path_tree(ball, root, 0)


def _shortest_path_tree(ball: Ball, root: int, hop: int) -> Tree:
    """Dijkstra within the ball. A hop adds ``hop`` to the cost: 1 if hops count, or else 0."""
    parents: dict[int, int] = {}
    costs = dict.fromkeys(ball, _UNREACHED) | {root: 0}
    heap = [(0, root)]
    while heap:
        cost, u = heappop(heap)
        if cost > costs[u]:  # a better path to u was found meanwhile
            continue
        for v, weight in ball[u]:
            if v in costs:
                offer = cost + weight * _UNIT + hop
                if offer < costs[v]:
                    costs[v], parents[v] = offer, u
                    heappush(heap, (offer, v))
                elif offer == costs[v] and u < parents[v]:
                    parents[v] = u
    return Tree(root, parents, costs)
