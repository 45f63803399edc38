"""The part of the graph that a node has learned: a set of ``edge`` tokens, read as a graph."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from itertools import chain
from typing import Any, TypeVar

from ..node import Node
from ..tokens import TokenSet, TokenTable, bit_flags, bitset

Result = TypeVar("Result")
Ball = dict[int, list[tuple[int, int]]]
"""Each node of a ball with its (neighbour, weight) pairs, those that leave the ball included."""


def own_edges(node: Node) -> TokenSet:
    """The node's edges as tokens."""
    me = node.id
    return node.tokens(("edge", min(me, v), max(me, v), w) for v, w in node.edges.items())


class _Index:
    """The run's ``edge`` tokens by end. It only decodes bitsets: every read goes through one."""

    def __init__(self) -> None:
        self.size = 0
        self.at: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self.numbers: defaultdict[int, list[int]] = defaultdict(list)
        """The token of each pair in ``at``."""
        self.radius = 0
        self.results: dict[Hashable, tuple[int, int, Any]] = {}

    @staticmethod
    def of(table: TokenTable) -> "_Index":
        index: _Index = table.memo.get(_Index) or table.memo.setdefault(_Index, _Index())
        if index.size == len(table.tokens):
            return index
        for number in range(index.size, len(table.tokens)):
            kind, *words = table.tokens[number]
            if kind == "edge":
                index._add(number, *words)
        index.size = len(table.tokens)
        return index

    def _add(self, number: int, u: int, v: int, weight: int) -> None:
        self.results.clear()
        for end, other in ((u, v), (v, u)):
            self.at[end].append((other, weight))
            self.numbers[end].append(number)

    def touching(self, nodes: Iterable[int]) -> int:
        return bitset([*chain.from_iterable(map(self.numbers.__getitem__, nodes))])


def ball(known: TokenSet, centre: int, radius: int) -> Ball:
    """The nodes within ``radius`` hops of ``centre``, as far as the known edges show."""
    return _ball(_Index.of(known.table), known.bits, centre, radius)[0]


def _ball(index: _Index, bits: int, centre: int, radius: int) -> tuple[Ball, int]:
    """The ball, and the edges that touch it. A node that knows them all is spared the filter."""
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
    frontier = [centre]
    for _ in range(radius):
        layer, frontier = frontier, []
        for u in layer:
            for v, _weight in found[u]:
                if v not in found:
                    found[v] = arcs_of(v)
                    frontier.append(v)
        if not frontier:
            break
    return found


def from_ball(
    known: TokenSet, centre: int, radius: int, function: Callable[[Ball, int], Result]
) -> Result:
    """``function(ball(known, centre, radius), centre)``, memoised on the edges that touch the ball.

    Nodes that know different parts of the graph but agree on those edges share one result. Only
    the results for the latest radius are kept.
    """
    index = _Index.of(known.table)
    if index.radius != radius:
        index.radius, index.results = radius, {}
    entry = index.results.get((function, centre))
    if entry is None or known.bits & entry[0] != entry[1]:
        found, touching = _ball(index, known.bits, centre, radius)
        entry = touching, known.bits & touching, function(found, centre)
        index.results[function, centre] = entry
    result: Result = entry[2]
    return result


def hop_limited(known: TokenSet, source: int, hops: int) -> dict[int, int]:
    """d_hops(source, v) for each v where it is finite."""
    arcs = ball(known, source, hops)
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
