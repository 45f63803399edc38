"""The trees T(u, i) and their parts, rebuilt from the header's graph (Section 5.1)."""

from array import array
from collections.abc import Iterator
from typing import NamedTuple

from .tables import Table, widen


class Tree:
    """T(root, radius), with its nodes laid out in preorder.

    So the subtree at position p is the positions p to p + size[p] − 1. With `by_hops`, paths are
    compared by (distance, hops), otherwise by distance; the parent with the smallest id wins a tie.
    """

    __slots__ = ("_cost", "_parent", "_radius", "_rim", "_unit", "node", "size")

    def __init__(
        self, neighbours: Table, root: int, radius: int, by_hops: bool, last: "Tree | None" = None
    ) -> None:
        """If `last` is the root's tree for a smaller radius, the search goes on from it."""
        cost, parent = {root: 0}, {root: 0}
        rim = array("i", [root])
        hops = radius
        if last and last._radius <= radius:
            nodes = last.node.tolist()
            cost = dict(zip(nodes, last._cost, strict=True))
            parent = dict(zip(nodes, last._parent, strict=True))
            rim = last._rim
            hops -= last._radius
        self._rim: array[int] = array("i", widen(neighbours, cost, parent, rim, hops, by_hops))
        self._unit = len(neighbours)
        self._radius: int = radius
        rising = sorted(cost, key=cost.__getitem__)  # so parents come before their children
        size = dict.fromkeys((0, *rising), 1)
        for v in reversed(rising):
            size[parent[v]] += size[v]
        order = [0] * len(rising)
        free = {0: 0}  # the next position for a child of each node
        for v in rising:
            position = free[parent[v]]
            order[position] = v
            free[parent[v]] = position + size[v]
            free[v] = position + 1
        self.node: array[int] = array("i", order)
        self.size = array("i", [*map(size.__getitem__, order)])
        self._cost: array[int] = array("q", [*map(cost.__getitem__, order)])
        self._parent: array[int] = array("i", [*map(parent.__getitem__, order)])

    def children(self, position: int) -> Iterator[int]:
        """The positions of a position's children."""
        child = position + 1
        while child < position + self.size[position]:
            yield child
            child += self.size[child]

    def leg(self, top: int, below: int) -> tuple[int, int]:
        """The length of the tree path between two positions, and its hops if they count."""
        return divmod(self._cost[below] - self._cost[top], self._unit)

    def is_unique(self, neighbours: Table) -> bool:
        """Whether its nodes have no other shortest-path tree."""
        far = {v: cost // self._unit for v, cost in zip(self.node, self._cost, strict=True)}
        # The tree is unique if only its own len(far) − 1 edges lie on shortest paths.
        tight = sum(far.get(v) == far[u] + w for u in far for v, w in neighbours[u].items())
        return tight < len(far)


class Part(NamedTuple):
    """The subtree at the position `top`, without the disjoint subtrees at the positions `cuts`."""

    tree: Tree
    top: int = 0
    cuts: tuple[int, ...] = ()

    def size(self, position: int | None = None) -> int:
        """How many nodes of the part are in the subtree at a position; by default, in all of it."""
        position = self.top if position is None else position
        sizes = self.tree.size
        size = sizes[position]
        end = position + size
        for cut in self.cuts:
            if position <= cut < end:
                size -= sizes[cut]
        return size

    def find(self, node: int) -> int | None:
        """The position of a node, if it is in the part."""
        tree = self.tree
        try:
            position = tree.node.index(node, self.top, self.top + tree.size[self.top])
        except (ValueError, TypeError):
            return None
        for cut in self.cuts:
            if cut <= position < cut + tree.size[cut]:
                return None
        return position

    def children(self, position: int) -> list[int]:
        """The children of a position that are in the part."""
        return [child for child in self.tree.children(position) if child not in self.cuts]

    def split(self, position: int) -> tuple[int, int, bool]:
        """Its size, its largest piece if split at a position, and whether Lemma 5.1 stops there."""
        size = self.size()
        below = list(map(self.size, self.tree.children(position)))
        above = size - sum(below) - 1
        largest = max(below, default=0)
        is_chosen = size >= 2 and 2 * above < size and 2 * largest <= size
        return size, max(above, largest), is_chosen

    def without(self, position: int) -> "Part":
        """What the holder keeps when the subtree at a position is cut off."""
        end = position + self.tree.size[position]
        others = [cut for cut in self.cuts if not position <= cut < end]
        return Part(self.tree, self.top, (*others, position))

    def below(self, position: int) -> "Part":
        """The piece of the part in the subtree at a position."""
        end = position + self.tree.size[position]
        return Part(self.tree, position, tuple([cut for cut in self.cuts if position <= cut < end]))
