"""The part of the graph that a node has learned: a set of ``edge`` tokens, read as a graph."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from itertools import chain, islice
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


class _Extent(NamedTuple):
    """How far a search has come."""

    radius: int
    nodes: list[int]
    rim: list[int]
    """The nodes at ``radius`` hops."""
    touching: int
    """The bitset of the edges that touch the nodes."""


class _Index:
    """The run's ``edge`` tokens by end. It only decodes bitsets: every read goes through one."""

    def __init__(self) -> None:
        self.size = 0
        self.at: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self.numbers: defaultdict[int, list[int]] = defaultdict(list)
        """The token of each pair in ``at``."""
        self.results: dict[Hashable, tuple[_Extent, int, Any]] = {}
        """By function and centre: the latest ball, the edges of it that were known, the result."""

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


def _ball(
    index: _Index, bits: int, centre: int, radius: int, inner: _Extent | None = None
) -> tuple[Ball, _Extent]:
    """Go on from a smaller ball. A node that knows all edges that it meets is spared the filter."""
    inner = inner or _Extent(0, [centre], [centre], index.touching([centre]))
    found, extent = _search(index, index.at.__getitem__, inner, radius)
    if bits & extent.touching == extent.touching:
        return found, extent
    held = bit_flags(bits, index.size).tobytes()

    def known_arcs(u: int) -> list[tuple[int, int]]:
        return [arc for arc, i in zip(index.at[u], index.numbers[u], strict=True) if held[i]]

    return _search(index, known_arcs, inner, radius)


def _search(
    index: _Index, arcs_of: Callable[[int], list[tuple[int, int]]], inner: _Extent, radius: int
) -> tuple[Ball, _Extent]:
    found, rim = dict(zip(inner.nodes, map(arcs_of, inner.nodes), strict=True)), inner.rim
    for _ in range(radius - inner.radius):
        layer, rim = rim, []
        for u in layer:
            for v, _weight in found[u]:
                if v not in found:
                    found[v] = arcs_of(v)
                    rim.append(v)
        if not rim:
            break
    touching = inner.touching | index.touching(islice(found, len(inner.nodes), None))
    return found, _Extent(radius, [*found], rim, touching)


def from_ball(
    known: TokenSet, centre: int, radius: int, function: Callable[[Ball, int, Any], Result]
) -> Result:
    """``function(ball(known, centre, radius), centre, None)``, memoised on the ball's edges.

    Nodes that know different parts of the graph but agree on those edges share one result. Only
    the latest is kept. If that is of a smaller ball, the function gets it in place of ``None``.
    """
    index = _Index.of(known.table)
    result: Any
    extent, held, result = index.results.get((function, centre), (None, 0, None))
    if extent and (extent.radius > radius or known.bits & extent.touching != held):
        extent = result = None
    if not extent or extent.radius < radius:
        found, extent = _ball(index, known.bits, centre, radius, extent)
        result = function(found, centre, result)
        index.results[function, centre] = extent, known.bits & extent.touching, result
    return cast(Result, result)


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
