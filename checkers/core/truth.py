"""The true distances of the header's graph, in the arrays of `graphs`."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import dijkstra

from .checker import View
from .graphs import BLOCK_ENTRIES, Floats, Matrix, blocks, network
from .relaxation import hop_limited

_FEW_NODES = 8  # up to here, a call into scipy costs more than the search itself


class Truth(View):
    """Distances, hop counts and hop-limited distances. Do not write to the arrays."""

    def start(self) -> None:
        self._rows: dict[int, Floats] = {}

    @cached_property
    def edges(self) -> NDArray[np.int64]:
        """The rows (u, v, weight) of the header."""
        return np.array(self.run.header.graph.edges, dtype=np.int64).reshape(-1, 3)

    @cached_property
    def graph(self) -> Matrix:
        """The adjacency matrix."""
        return network(self.run.n, self.edges)

    def rows(self, sources: Sequence[int]) -> Floats:
        """d(s, ·), one row for each source."""
        return dijkstra(self.graph, indices=sources)

    def distances(self, source: int) -> Floats:
        """d(source, ·). Rows are remembered while they take little room."""
        if source not in self._rows:
            if len(self._rows) * self.run.n > 8 * BLOCK_ENTRIES:
                self._rows.clear()
            wanted = self.run.nodes if self.run.n <= _FEW_NODES else [source]
            self._rows.update(zip(wanted, self.rows(wanted), strict=True))
        return self._rows[source]

    def hops(self, sources: Sequence[int], limit: float = np.inf) -> Floats:
        """hop(s, ·), one row for each source, with ∞ beyond the limit."""
        return dijkstra(self.graph, indices=sources, unweighted=True, limit=limit)

    def fewest_hops(self, source: int) -> list[int]:
        """For each node, the fewest hops that a shortest path from the source has."""
        row = self.distances(source)
        distance, hops = row.tolist(), [0] * (self.run.n + 1)
        for v in np.argsort(row)[1:-1].tolist():
            edges = self.run.neighbours[v].items()
            hops[v] = 1 + min(hops[u] for u, w in edges if distance[u] + w == distance[v])
        return hops

    def limited(self, sources: Sequence[int], hops: int) -> Floats:
        """d_hops(s, ·), one row for each source."""
        return hop_limited(self.graph, sources, hops)

    @cached_property
    def spd(self) -> int:
        """The shortest-path diameter."""
        n = self.run.n
        if n <= _FEW_NODES or n * n * self.run.max_weight >= 2**52:
            return max(max(self.fewest_hops(source)) for source in self.run.nodes)
        # With the weights n·w + 1, a distance is n·d plus the fewest hops.
        graph = network(n, self.edges * (1, 1, n) + (0, 0, 1))
        rows = (dijkstra(graph, indices=block) for block in blocks(self.run.nodes, n))
        return int(max((row[:, 1:] % n).max() for row in rows))
