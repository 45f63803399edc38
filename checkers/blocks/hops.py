"""The true hop counts of the header's graph, which the paper's statements speak of."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ..core.graphs import Floats, blocks, network
from ..core.truth import FEW_NODES, Truth
from .relaxation import hop_limited


class Hops(Truth):
    """Hop counts and hop-limited distances."""

    def hops(self, sources: Sequence[int], limit: float = np.inf) -> Floats:
        """hop(s, ·), one row for each source, with ∞ beyond the limit."""
        return dijkstra(self.graph, indices=sources, unweighted=True, limit=limit)

    def fewest_hops(self, source: int) -> list[int]:
        """For each node, the fewest hops that a shortest path from the source has."""
        row = self.distances(source)
        distance = row.tolist()
        hops = [0] * (self.run.n + 1)
        for v in np.argsort(row)[1:-1].tolist():  # nearest first, without the source and index 0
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
        if n <= FEW_NODES or n * n * self.run.max_weight >= 2**52:
            return max(max(self.fewest_hops(source)) for source in self.run.nodes)
        # With the weights n·w + 1, a distance is n·d plus the fewest hops.
        graph = network(n, self.edges * (1, 1, n) + (0, 0, 1))
        rows = (dijkstra(graph, indices=block) for block in blocks(self.run.nodes, n))
        return int(max((row[:, 1:] % n).max() for row in rows))
