"""Graphs on the nodes 1..n, as scipy's matrices.

They are indexed by node id. Index 0 is an isolated extra node, at distance ∞ from all others.
Distances are float64, and exact within the reader's limits.
"""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Matrix: TypeAlias = "csr_array[np.float64]"

BLOCK_ENTRIES = 2**21


def network(n: int, edges: Sequence[Sequence[float]] | NDArray[Any]) -> Matrix:
    """The rows (u, v, length) as arcs in both directions. Parallel arcs stay apart."""
    rows = np.asarray(edges, np.float64).reshape(-1, 3)
    tails = np.concatenate((rows[:, 0], rows[:, 1])).astype(np.int32)
    heads = np.concatenate((rows[:, 1], rows[:, 0])).astype(np.int32)
    lengths = np.concatenate((rows[:, 2], rows[:, 2]))
    order = np.argsort(tails.astype(np.min_scalar_type(n)), kind="stable")  # 16 bits: a radix sort
    starts = np.searchsorted(tails[order], np.arange(n + 2)).astype(np.int32)
    return csr_array((lengths[order], heads[order], starts), shape=(n + 1, n + 1))


def distances_in(n: int, edges: Sequence[Sequence[float]] | NDArray[Any], start: int) -> Floats:
    """The distances from one node in the graph of the rows (u, v, length)."""
    row: Floats = dijkstra(network(n, edges), indices=[start])[0]
    return row


def blocks(nodes: Sequence[int], width: int) -> Iterator[Sequence[int]]:
    """Cut the nodes into slices, so that a matrix with `width` entries for each stays small."""
    step = max(1, BLOCK_ENTRIES // max(1, width))
    return (nodes[start : start + step] for start in range(0, len(nodes), step))
