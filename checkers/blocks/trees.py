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
        """`last` is the root's tree for another radius, which may save work."""
        cost, parent, rim, hops = {root: 0}, {root: 0}, array("i", [root]), radius
        if last and last._radius <= radius:
            nodes, rim, hops = last.node.tolist(), last._rim, radius - last._radius
            cost = dict(zip(nodes, last._cost, strict=True))
            parent = dict(zip(nodes, last._parent, strict=True))
        self._rim: array[int] = array("i", widen(neighbours, cost, parent, rim, hops, by_hops))
        self._unit = len(neighbours)
        self._radius: int = radius
        rising = sorted(cost, key=cost.__getitem__)
        size = dict.fromkeys((0, *rising), 1)
        for v in reversed(rising):
            size[parent[v]] += size[v]
        order, free = [0] * len(rising), {0: 0}  # the next position for a child of each node
        for v in rising:
            order[position := free[above := parent[v]]] = v
            free[above], free[v] = position + size[v], position + 1
        self.node: array[int] = array("i", order)
        self.size = array("i", [*map(size.__getitem__, order)])
        self._cost: array[int] = array("q", [*map(cost.__getitem__, order)])
        self._parent: array[int] = array("i", [*map(parent.__getitem__, order)])

    def children(self, position: int) -> Iterator[int]:
        """The positions of a position's children."""
        child, end = position + 1, position + self.size[position]
        while child < end:
            yield child
            child += self.size[child]

    def leg(self, top: int, below: int) -> tuple[int, int]:
        """The length of the tree path between two positions, and its hops if they count."""
        return divmod(self._cost[below] - self._cost[top], self._unit)

    def is_unique(self, neighbours: Table) -> bool:
        """Whether its nodes have no other shortest-path tree."""
        far = {v: cost // self._unit for v, cost in zip(self.node, self._cost, strict=True)}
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
        """Its size, its largest tree without a position, and whether Lemma 5.1 chooses that one."""
        size, below = self.size(), list(map(self.size, self.tree.children(position)))
        above, largest = size - sum(below) - 1, max(below, default=0)
        return size, max(above, largest), 2 * above < size >= max(2, 2 * largest)

    def without(self, position: int) -> "Part":
        """What the holder keeps when the subtree at a position is cut off."""
        end = position + self.tree.size[position]
        others = [cut for cut in self.cuts if not position <= cut < end]
        return Part(self.tree, self.top, (*others, position))

    def below(self, position: int) -> "Part":
        """The piece of the part in the subtree at a position."""
        end = position + self.tree.size[position]
        return Part(self.tree, position, tuple([cut for cut in self.cuts if position <= cut < end]))
