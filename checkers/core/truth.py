"""The true distances of the header's graph, in the arrays of `graphs`."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import dijkstra

from .checker import View
from .graphs import BLOCK_ENTRIES, Floats, Matrix, network

FEW_NODES = 8  # up to here, a call into scipy costs more than the search itself


class Truth(View):
    """Runs scipy's Dijkstra on the header's graph. The arrays are shared: do not write to them."""

    def start(self) -> None:
        self._rows: dict[int, Floats] = {}

    @cached_property
    def edges(self) -> NDArray[np.int64]:
        """The rows (u, v, weight) of the header."""
        return np.fromiter(chain(*self.run.header.graph.edges), np.int64).reshape(-1, 3)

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
            wanted = self.run.nodes if self.run.n <= FEW_NODES else [source]
            self._rows.update(zip(wanted, self.rows(wanted), strict=True))
        return self._rows[source]
