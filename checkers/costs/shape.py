"""What the cost formulas know of a graph. A family can answer without being built."""

from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import dijkstra

from ..core.graphs import blocks, network


class Fact(NamedTuple):
    """A number as it typically is, and a bound on it."""

    typical: float
    most: int


class Shape(Protocol):
    """A connected graph, as far as rounds depend on it."""

    n: int
    edges: int
    max_degree: int
    min_weight: int
    max_weight: int

    def ball(self, hops: int) -> Fact:
        """How many other nodes lie within so many hops of a node: the mean and the most."""

    @property
    def source_hops(self) -> Fact:
        """How many hops the shortest paths from the source need, which is at most SPD."""

    @property
    def eccentricity(self) -> int:
        """The same without the weights."""


class GraphShape:
    """The shape of a graph that is at hand."""

    def __init__(self, n: int, edges: Sequence[Sequence[int]], source: int) -> None:
        self._edges = np.array(edges, np.int64).reshape(-1, 3)
        self._source = source
        self.ball = cache(self._ball)
        weights = self._edges[:, 2] if edges else np.ones(1)
        self.n = n
        self.edges = len(edges)
        self.max_degree = int(np.bincount(self._edges[:, :2].ravel(), minlength=1).max())
        self.min_weight = int(weights.min())
        self.max_weight = int(weights.max())

    def _ball(self, hops: int) -> Fact:
        if hops >= self.n - 1:
            return Fact(self.n - 1, self.n - 1)
        graph = network(self.n, self._edges)
        sizes: list[int] = []
        for block in blocks(range(1, self.n + 1), self.n):
            found = dijkstra(graph, indices=block, unweighted=True, limit=hops)
            sizes += (np.isfinite(found).sum(axis=1) - 1).tolist()
        return Fact(sum(sizes) / self.n, max(sizes))

    @cached_property
    def source_hops(self) -> Fact:
        # Count hops along the edges that lie on a shortest path. Any other is too long to take.
        graph = network(self.n, self._edges)
        distance = dijkstra(graph, indices=[self._source])[0]
        at_tails = distance.repeat(np.diff(graph.indptr))
        graph.data[:] = np.where(at_tails + graph.data == distance[graph.indices], 1, self.n)
        hops = int(dijkstra(graph, indices=[self._source])[0, 1:].max())
        return Fact(hops, hops)

    @cached_property
    def eccentricity(self) -> int:
        graph = network(self.n, self._edges)
        return int(dijkstra(graph, indices=[self._source], unweighted=True)[0, 1:].max())


class SampledShape(GraphShape):
    """The same for many radii, and for large graphs: there it searches from a sample of nodes."""

    search_steps = 8_000_000
    """How many nodes and edges the searches may visit. There are at least 8 searches."""

    @cached_property
    def _searches(self) -> list[tuple[NDArray[np.int64], int]]:
        """For each sampled node: its balls' sizes, and how far it is the nearest sampled node."""
        graph = network(self.n, self._edges)
        count = min(self.n, max(8, self.search_steps // (self.n + self.edges)))
        sample = 1 + np.random.default_rng(0).choice(self.n, count, replace=False)
        hops = dijkstra(graph, indices=sample, unweighted=True)[:, 1:].astype(np.int32)
        reach = np.zeros(count, int)
        np.maximum.at(reach, hops.argmin(axis=0), hops.min(axis=0))
        return [
            (np.bincount(row).cumsum() - 1, int(far)) for row, far in zip(hops, reach, strict=True)
        ]

    def _ball(self, hops: int) -> Fact:
        """A node's ball lies in a wider one around the nearest sampled node."""
        mean = np.mean([sizes[: hops + 1][-1] for sizes, _ in self._searches])
        most = max(sizes[: hops + reach + 1][-1] for sizes, reach in self._searches)
        if self.max_degree <= 2:
            most = min(most, 2 * hops)
        return Fact(float(mean), int(most))
