"""Hop-limited distances by Bellman-Ford, in time proportional to the labels that change.

`fallen` is for one search with few labels a hop, and `relax` for many searches at once.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from math import inf

import numpy as np

from ..core.graphs import Floats, Ints, Matrix, blocks
from .tables import Table


def fallen(graph: Table, start: dict[int, int], limit: float = inf) -> Iterator[Mapping[int, int]]:
    """For t = 0, 1, ..., the nodes with d_t < d_(t−1) and d_t ≤ `limit`, until there are none."""
    best = [int(min(limit, 2**63)) + 1] * len(graph)
    layer = start
    for u, distance in start.items():
        best[u] = distance
    while layer:
        yield layer
        senders, layer = layer, {}
        for u, distance in senders.items():
            for v, weight in graph[u].items():
                if distance + weight < best[v]:
                    best[v] = layer[v] = distance + weight


def hop_limited(graph: Matrix, origins: Sequence[int], hops: int) -> Floats:
    """d_hops(s, ·), one row for each origin."""
    best = np.full((len(origins), graph.shape[0]), np.inf)
    for _ in islice(relax(graph, origins, best), min(hops, graph.shape[0]) + 1):
        pass
    return best


def relax(graph: Matrix, origins: Sequence[int], best: Floats) -> Iterator[tuple[Ints, Ints]]:
    """For t = 0, 1, ..., lower `best[i, v]` from ∞ to d_t(origins[i], v), and yield what fell."""
    width = graph.shape[0]
    degrees = np.diff(graph.indptr)
    flat = best.reshape(-1)
    fresh = np.arange(len(origins)) * width + np.array(origins, np.intp)
    flat[fresh] = 0
    while len(fresh):
        rows, nodes = np.divmod(fresh, width)
        lengths = flat[fresh]
        yield rows, nodes
        lowered = []
        for block in blocks(range(len(rows)), int(degrees.max())):
            # For each arc out of a fresh label: the far end's index in `flat`, and the offer.
            part = slice(block[0], block[-1] + 1)
            counts = degrees[nodes[part]]
            firsts = graph.indptr[nodes[part]] - (counts.cumsum() - counts)
            arcs = firsts.repeat(counts) + np.arange(counts.sum())
            cells = (rows[part] * width).repeat(counts) + graph.indices[arcs]
            offers = lengths[part].repeat(counts) + graph.data[arcs]
            better = offers < flat[cells]
            np.minimum.at(flat, cells[better], offers[better])
            lowered.append(cells[better])
        cells = np.sort(np.concatenate(lowered))
        fresh = cells[np.diff(cells, prepend=-1) > 0]
