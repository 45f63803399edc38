"""The part of the graph that a node has learned: a set of ``edge`` tokens, read as a graph."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from ..node import Node
from ..tokens import TokenSet, TokenTable, bit_flags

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
        self.at: defaultdict[int, list[tuple[tuple[int, int], int]]] = defaultdict(list)
        self.touching: defaultdict[int, int] = defaultdict(int)
        self.radius = 0
        self.results: dict[Hashable, tuple[int, int, Any]] = {}

    @staticmethod
    def of(table: TokenTable) -> "_Index":
        index: _Index = table.memo.get(_Index) or table.memo.setdefault(_Index, _Index())
        for number in range(index.size, len(table.tokens)):
            kind, *words = table.tokens[number]
            if kind == "edge":
                index._add(number, *words)
        index.size = len(table.tokens)
        return index

    def _add(self, number: int, u: int, v: int, weight: int) -> None:
        self.results.clear()
        for end, other in ((u, v), (v, u)):
            self.at[end].append(((other, weight), number))
            self.touching[end] |= 1 << number


def ball(known: TokenSet, centre: int, radius: int) -> Ball:
    """The nodes within ``radius`` hops of ``centre``, as far as the known edges show."""
    index = _Index.of(known.table)
    at, held = index.at, bit_flags(known.bits, index.size).tobytes()
    found: Ball = {}
    frontier = [centre]
    for _ in range(radius + 1):
        layer, frontier = frontier, []
        for u in layer:
            if u not in found:
                found[u] = arcs = [arc for arc, number in at[u] if held[number]]
                frontier += [v for v, _ in arcs]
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
        found = ball(known, centre, radius)
        touching = 0
        for u in found:
            touching |= index.touching[u]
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
