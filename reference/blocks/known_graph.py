"""The part of the graph that a node has learned: a set of ``edge`` tokens, read as a graph.

For speed, all nodes share one index and one cache. That tells a node nothing that it has not
learned, since every result is a function of the edges in the node's own token set.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from itertools import chain
from typing import Any, NamedTuple, TypeVar, cast

from ..node import Node
from ..tokens import TokenSet, TokenTable, bit_flags, bitset

Result = TypeVar("Result")
Ball = dict[int, list[tuple[int, int]]]
"""Each node of a ball with its (neighbour, weight) pairs, those that leave the ball included."""


def own_edges(node: Node) -> TokenSet:
    """The node's edges as tokens."""
    me = node.id
    return node.tokens(("edge", min(me, v), max(me, v), w) for v, w in node.edges.items())


class _Cached(NamedTuple):
    """A result of ``from_ball``. It is right for all nodes that know the same edges of the ball."""

    radius: int
    touching: int
    """The bitset of the edges that touch the ball. ``known`` has those of them that were known."""
    known: int
    result: Any


class _Index:
    """The run's ``edge`` tokens, as the (neighbour, weight) pairs ``at`` each node."""

    def __init__(self) -> None:
        self.size = 0
        self.at: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self.numbers: defaultdict[int, list[int]] = defaultdict(list)
        """The token of each pair in ``at``."""
        self.results: dict[Hashable, _Cached] = {}
        """The latest result for each function and centre."""

    @staticmethod
    def of(table: TokenTable) -> "_Index":
        index: _Index = table.memo.get(_Index) or table.memo.setdefault(_Index, _Index())
        while index.size < len(table.tokens):
            kind, *words = table.tokens[index.size]
            if kind == "edge":
                index._add(index.size, *words)
            index.size += 1
        return index

    def _add(self, number: int, u: int, v: int, weight: int) -> None:
        self.results.clear()
        for end, other in ((u, v), (v, u)):
            self.at[end].append((other, weight))
            self.numbers[end].append(number)

    def touching(self, nodes: Iterable[int]) -> int:
        return bitset([*chain.from_iterable(map(self.numbers.__getitem__, nodes))])


def _ball(index: _Index, bits: int, centre: int, radius: int) -> tuple[Ball, int]:
    """The ball over the edges in ``bits``, and the bitset of all edges that touch it."""
    # Search all edges first, which is quicker. That ball is right if the node knows all it met.
    found = _search(index.at.__getitem__, centre, radius)
    touching = index.touching(found)
    if bits & touching == touching:
        return found, touching
    held = bit_flags(bits, index.size).tobytes()

    def known_arcs(u: int) -> list[tuple[int, int]]:
        return [arc for arc, i in zip(index.at[u], index.numbers[u], strict=True) if held[i]]

    found = _search(known_arcs, centre, radius)
    return found, index.touching(found)


def _search(arcs_of: Callable[[int], list[tuple[int, int]]], centre: int, radius: int) -> Ball:
    found = {centre: arcs_of(centre)}
    rim = [centre]
    for _ in range(radius):
        layer, rim = rim, []
        for u in layer:
            for v, _weight in found[u]:
                if v not in found:
                    found[v] = arcs_of(v)
                    rim.append(v)
        if not rim:
            break
    return found


def from_ball(
    known: TokenSet, centre: int, radius: int, function: Callable[[Ball, int], Result]
) -> Result:
    """``function(ball, centre)``, for the known ball of ``radius`` hops around ``centre``."""
    index = _Index.of(known.table)
    cached = index.results.get((function, centre))
    if not cached or cached.radius != radius or known.bits & cached.touching != cached.known:
        ball, touching = _ball(index, known.bits, centre, radius)
        cached = _Cached(radius, touching, known.bits & touching, function(ball, centre))
        index.results[function, centre] = cached
    return cast(Result, cached.result)


def hop_limited(known: TokenSet, source: int, hops: int) -> dict[int, int]:
    """d_hops(source, v) for each v where it is finite."""
    arcs, _ = _ball(_Index.of(known.table), known.bits, source, hops)
    distance = {source: 0}
    changed = dict(distance)
    for _ in range(hops):
        offers, changed = changed, {}
        for u, base in offers.items():
            for v, weight in arcs[u]:
                if base + weight < distance.get(v, math.inf):
                    distance[v] = changed[v] = base + weight
        if not changed:
            break
    return distance
