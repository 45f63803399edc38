"""The hop diameter and the shortest-path diameter (SPD) of a connected graph on 1..n."""

import math
from collections.abc import Collection, Mapping

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

Pair = tuple[int, int]

MAX_STEPS = 150_000_000
"""The work allowed for either diameter. One search counts as nodes + edges steps."""
_PYTHON_SLOWDOWN = 15
_SOURCES_AT_ONCE = 128


def _matrix(n: int, weights: Mapping[Pair, int]) -> "csr_array[np.float64, tuple[int, int]]":
    ends = np.array(list(weights), dtype=np.int32).reshape(-1, 2) - 1
    values = np.array(list(weights.values()), dtype=np.float64)
    upper = csr_array((values, (ends[:, 0], ends[:, 1])), shape=(n, n))
    return csr_array(upper + upper.T)


def hop_diameter(n: int, pairs: Collection[Pair]) -> int | None:
    """The largest hop distance, or None if `MAX_STEPS` do not settle it.

    A search from v bounds every eccentricity by ecc(u) ≤ d(u, v) + ecc(v), which on real networks
    rules out most nodes at once (Takes and Kosters, 2011).
    """
    matrix = _matrix(n, dict.fromkeys(pairs, 1))
    lower, upper = np.zeros(n), np.full(n, np.inf)  # bounds on each node's eccentricity
    diameter = 0
    for search in range(MAX_STEPS // (n + len(pairs))):
        central = np.where(lower < upper, lower, np.inf).argmin()
        start = central if search % 2 else upper.argmax()  # by turns, one likely to be peripheral
        hops = dijkstra(matrix, indices=[int(start)])[0]
        eccentricity = int(hops.max())
        diameter = max(diameter, eccentricity)
        lower = np.maximum(lower, np.maximum(hops, eccentricity - hops))
        upper = np.minimum(upper, hops + eccentricity)
        if upper.max() <= diameter:
            return diameter
    return None


def shortest_path_diameter(n: int, weights: Mapping[Pair, int]) -> int | None:
    """The most hops that any pair needs on a shortest path, or None past `MAX_STEPS`.

    Under the weights n·w + 1, a distance is n times the true one plus the fewest hops.
    """
    steps = n * (n + len(weights))
    if steps > MAX_STEPS:
        return None
    combined = {pair: n * weight + 1 for pair, weight in weights.items()}
    matrix = _matrix(n, combined)
    if dijkstra(matrix, indices=[0]).max() < 2**51:  # so every distance is exact in a double
        blocks = np.array_split(np.arange(n), math.ceil(n / _SOURCES_AT_ONCE))
        return max(int((dijkstra(matrix, indices=b).astype(np.int64) % n).max()) for b in blocks)
    if steps * _PYTHON_SLOWDOWN > MAX_STEPS:
        return None
    graph: nx.Graph[int] = nx.Graph()
    graph.add_weighted_edges_from((u, v, weight) for (u, v), weight in combined.items())
    rows = nx.all_pairs_dijkstra_path_length(graph)
    return max(int(distance) % n for _, row in rows for distance in row.values())
