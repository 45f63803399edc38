"""Hop-limited distances by Bellman-Ford, in time proportional to the labels that change.

`fallen` is for one search with few labels a hop, and `Relaxation` for many searches at once.
"""

from collections.abc import Iterator, Mapping, Sequence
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
    relaxation = Relaxation(graph, origins)
    for _ in range(hops):
        if not relaxation.step():
            break
    return relaxation.best


class Relaxation:
    """`best[i, v]` is d_t(origins[i], v) after t calls of `step`."""

    def __init__(self, graph: Matrix, origins: Sequence[int]) -> None:
        self._graph = graph
        self._width = graph.shape[0]
        self.best: Floats = np.full((len(origins), self._width), np.inf)
        self._flat = self.best.reshape(-1)
        self._fresh: Ints = np.arange(len(origins)) * self._width + np.array(origins, np.intp)
        self._flat[self._fresh] = 0
        self._degrees = np.diff(self._graph.indptr)

    def fresh(self) -> tuple[Ints, Ints, Floats]:
        """The row, the node and the distance of each label that has just fallen, in that order."""
        rows, nodes = np.divmod(self._fresh, self._width)
        return rows, nodes, self._flat[self._fresh]

    def step(self) -> bool:
        """Go one hop further, and tell whether there was anything left to do."""
        if not len(self._fresh):
            return False
        lowered = []
        for cells, offers in self._offers():
            better = offers < self._flat[cells]
            np.minimum.at(self._flat, cells[better], offers[better])
            lowered.append(cells[better])
        cells = np.sort(np.concatenate(lowered))
        self._fresh = cells[np.diff(cells, prepend=-1) > 0]
        return True

    def _offers(self) -> Iterator[tuple[Ints, Floats]]:
        """For each edge out of a fresh label: the far end's index in `_flat`, and the offer."""
        graph = self._graph
        rows, nodes, lengths = self.fresh()
        for block in blocks(range(len(rows)), int(self._degrees.max())):
            part = slice(block[0], block[-1] + 1)
            degrees = self._degrees[nodes[part]]
            firsts = graph.indptr[nodes[part]] - (degrees.cumsum() - degrees)
            arcs = firsts.repeat(degrees) + np.arange(degrees.sum())
            cells = (rows[part] * self._width).repeat(degrees) + graph.indices[arcs]
            yield cells, lengths[part].repeat(degrees) + graph.data[arcs]
