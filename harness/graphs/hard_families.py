"""The two graph families of the lower bounds (Theorems 4.13 and 2.5).

Both are unweighted trees on the nodes 1..n. Node 1 is the paper's b, and the fixed part of the
path runs 1, 2, 3, ... in order. docs/findings/proofs.md gives the layout and what b must learn.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterable
from itertools import pairwise

import networkx as nx

from hybridsp.reference.errors import InputError


def hard_path(n: int, seed: int) -> nx.Graph[int]:
    """Theorem 4.13: the path 1, 2, ..., L+1 with L = ⌊√n⌋, then the other ids in random order."""
    if n < 5:
        raise InputError(f"a hard path needs at least 5 nodes, not {n}")
    fixed = math.isqrt(n) + 1
    hidden = list(range(fixed + 1, n + 1))
    random.Random(seed).shuffle(hidden)
    return _graph(n, pairwise([*range(1, fixed + 1), *hidden]))


def hard_broom(n: int, seed: int) -> nx.Graph[int]:
    """Theorem 2.5: a path with 2y leaves, a random half at hop L and the rest at its far end.

    L = max(2, ⌊√n / log₂ n⌋), and y is the largest number that leaves the path ⌊n/2⌋ + L edges.
    """
    if n < 9:
        raise InputError(f"a hard broom needs at least 9 nodes, not {n}")
    near_hop = max(2, math.floor(math.sqrt(n) / math.log2(n)))
    y = (n - n // 2 - near_hop - 1) // 2
    end = n - 2 * y
    leaves = range(end + 1, n + 1)
    near = set(random.Random(seed).sample(leaves, y))
    leaf_edges = [(near_hop + 1 if leaf in near else end, leaf) for leaf in leaves]
    return _graph(n, [*pairwise(range(1, end + 1)), *leaf_edges])


def _graph(n: int, edges: Iterable[tuple[int, int]]) -> nx.Graph[int]:
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(range(1, n + 1))
    graph.add_edges_from(edges)
    return graph
