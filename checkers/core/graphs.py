"""Graphs on the nodes 1..n, as tables and as scipy's matrices.

Both are indexed by node id. Index 0 is an isolated extra node, at distance ∞ from all others.
Distances are float64, and exact within the reader's limits.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import groupby
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Matrix: TypeAlias = "csr_array[np.float64]"
Edge = tuple[int, int, int]
"""The responsible end, the far end, the weight."""
Table = Sequence[Mapping[int, int]]
"""By node id, the far ends of the node's edges, with their weights."""

BLOCK_ENTRIES = 2**21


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


def rings(graph: Table, centre: int, radius: int) -> Iterator[set[int]]:
    """The nodes at 0, 1, ..., radius hops, while there are any."""
    ring, seen = {centre}, {centre}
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
    cost = dict.fromkeys(set().union(*rings(graph, root, radius)), 2**63 - 1)
    cost[root] = 0
    unit, via, parent, heap = len(graph), {root: 0}, {}, [(0, root)]
    while heap:
        reached, u = heappop(heap)
        if u in parent:
            continue
        parent[u] = via[u]
        for v, weight in graph[u].items():
            if v in cost and v not in parent:
                offer = reached + weight * unit + by_hops
                if offer < cost[v]:
                    cost[v], via[v] = offer, u
                    heappush(heap, (offer, v))
                elif offer == cost[v] and u < via[v]:
                    via[v] = u
    return cost, parent


def network(n: int, edges: Sequence[Sequence[float]] | NDArray[Any]) -> Matrix:
    """The rows (u, v, length) as arcs in both directions. Parallel arcs stay apart."""
    rows = np.asarray(edges, np.float64).reshape(-1, 3)
    tails = np.concatenate((rows[:, 0], rows[:, 1])).astype(np.int32)
    heads = np.concatenate((rows[:, 1], rows[:, 0])).astype(np.int32)
    lengths = np.concatenate((rows[:, 2], rows[:, 2]))
    order = np.argsort(tails, kind="stable")
    starts = np.searchsorted(tails[order], np.arange(n + 2)).astype(np.int32)
    return csr_array((lengths[order], heads[order], starts), shape=(n + 1, n + 1))


def distances_in(n: int, edges: Sequence[Sequence[float]] | NDArray[Any], start: int) -> Floats:
    """The distances from one node in the graph of the rows (u, v, length)."""
    row: Floats = dijkstra(network(n, edges), indices=[start])[0]
    return row


def detours(graph: Matrix, edges: Sequence[Edge], stretch: float) -> Floats:
    """The distance between the ends of each of some sorted edges; ∞ may stand for one too long."""
    by_tail = {u: list(own) for u, own in groupby(edges, key=lambda edge: edge[0])}
    found = []
    for block in blocks(list(by_tail), graph.shape[0]):
        limit = stretch * max(w for u in block for _, _, w in by_tail[u])
        rows = dijkstra(graph, indices=block, limit=limit)
        found += [row[v] for row, u in zip(rows, block, strict=True) for _, v, _ in by_tail[u]]
    return np.array(found)


def blocks(nodes: Sequence[int], width: int) -> Iterator[Sequence[int]]:
    """Cut nodes into runs so short that a matrix with `width` entries for each stays small."""
    step = max(1, BLOCK_ENTRIES // max(1, width))
    return (nodes[start : start + step] for start in range(0, len(nodes), step))
