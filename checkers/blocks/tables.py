"""Graphs on the nodes 1..n as tables of each node's edges, indexed by node id."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import groupby

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ..core.graphs import Floats, Matrix, blocks
from ..log.records import Message

Edge = tuple[int, int, int]
"""The responsible end, the far end, the weight."""
Table = Sequence[Mapping[int, int]]
"""By node id, the far ends of the node's edges, with their weights."""


def lightest(n: int, edges: Iterable[Edge]) -> Table:
    """Each node's lightest edge to each far end."""
    table: list[dict[int, int]] = [{} for _ in range(n + 1)]
    for node, end, weight in edges:
        own = table[node]
        if end not in own or weight < own[end]:
            own[end] = weight
    return table


def edges_of(*tables: Table) -> list[Edge]:
    """All edges of some tables."""
    return [(u, v, w) for table in tables for u, own in enumerate(table) for v, w in own.items()]


def both_ways(table: Table) -> Table:
    """The table with each edge at both its ends."""
    edges = edges_of(table)
    return lightest(len(table) - 1, edges + [(v, u, weight) for u, v, weight in edges])


def to_each(graph: Table, messages: Iterable[Message]) -> list[Message]:
    """Local messages, with one to all neighbours (the target 0) repeated for each of them."""
    single = []
    for sender, target, kind, words in messages:
        receivers = (target,) if target else graph[sender]
        single += [(sender, receiver, kind, words) for receiver in receivers]
    return single


def rings(graph: Table, centres: Iterable[int], radius: int) -> Iterator[set[int]]:
    """The nodes at 0, 1, ..., radius hops from the closest centre, while there are any."""
    ring = set(centres)
    seen = set(ring)
    yield ring
    for _ in range(radius):
        ring = set().union(*[graph[u] for u in ring]) - seen
        if not ring:
            return
        yield ring
        seen |= ring


def shortest_paths(
    graph: Table, root: int, radius: int, by_hops: bool = True
) -> tuple[dict[int, int], dict[int, int]]:
    """Dijkstra within `radius` hops of the root: costs, and parents in order of rising cost.

    A cost is the distance times len(graph), plus the hops if they count. The parent with the
    smallest id wins a tie, and the root's is 0.
    """
    cost, parent = {root: 0}, {root: 0}
    widen(graph, cost, parent, [root], radius, by_hops)
    return cost, {v: parent[v] for v in sorted(sorted(cost), key=cost.__getitem__)}


def widen(
    graph: Table,
    cost: dict[int, int],
    parent: dict[int, int],
    rim: Collection[int],
    hops: int,
    by_hops: bool,
) -> Collection[int]:
    """Extend a ball's `cost` and `parent` to the ball `hops` wider, and return its outermost nodes.

    Every new path leaves the old ball at its outermost nodes, the `rim`, so Dijkstra starts there.
    """
    unit = len(graph)
    heap = sorted((cost[u], u) for u in rim)
    for _ in range(hops):
        rim = set().union(*[graph[u] for u in rim]).difference(cost)
        if not rim:
            break
        cost.update(dict.fromkeys(rim, 2**63 - 1))
    while heap:
        reached, u = heappop(heap)
        if reached > cost[u]:  # a better path to u was found meanwhile
            continue
        for v, weight in graph[u].items():
            if v in cost:
                offer = reached + weight * unit + by_hops
                if offer < cost[v]:
                    cost[v], parent[v] = offer, u
                    heappush(heap, (offer, v))
                elif offer == cost[v] and u < parent[v]:
                    parent[v] = u
    return rim


def detours(graph: Matrix, edges: Sequence[Edge], stretch: float) -> Floats:
    """The distance between the ends of each sorted edge. One beyond the stretch may come as ∞."""
    by_tail = {u: list(own) for u, own in groupby(edges, key=lambda edge: edge[0])}
    found = []
    for block in blocks(list(by_tail), graph.shape[0]):
        limit = stretch * max(w for u in block for _, _, w in by_tail[u])
        rows = dijkstra(graph, indices=block, limit=limit)
        found += [row[v] for row, u in zip(rows, block, strict=True) for _, v, _ in by_tail[u]]
    return np.array(found)
