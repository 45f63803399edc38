"""What a node computes from its local search and its ``path`` tokens: Equations 1, 2 and 4.

Nothing here sends a message.
"""

import math
from collections.abc import Callable, Mapping
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..node import Node
from ..tokens import TokenSet, bit_flags, memoised
from .skeleton import Vicinity

Row = NDArray[np.float64]
"""A distance to each node, node 1 first; ∞ where none is known."""
Ints = NDArray[np.int64]


def follow_paths(
    node: Node, start: Mapping[int, int], paths: TokenSet, *, once: bool = False
) -> Row:
    """The least ``start[u]`` plus a chain of ``path`` tokens from u, to each node; node 1 first.

    A chain has any number of tokens, or with ``once`` at most one. Without one, the entry is ∞.
    """
    if not once:
        return along_chains(start, paths, node.n)
    first, second, length = path_columns(paths)
    entries = with_distances(np.full(node.n, np.inf), start)
    row = entries.copy()
    np.minimum.at(row, first, entries[second] + length)
    np.minimum.at(row, second, entries[first] + length)
    return row


def along_chains(start: Mapping[int, int], paths: TokenSet, n: int) -> Row:
    """``follow_paths`` with any number of tokens. On the skeleton's edges, a chain gives D^S."""
    row = np.full(n, np.inf)
    distances_from = _distances(paths, n)
    for u, length_so_far in start.items():
        np.minimum(row, length_so_far + distances_from(u), out=row)
    return row


def with_distances(row: Row, known: Mapping[int, int]) -> Row:
    """Lower the row, in place, to the distances that are known."""
    ends = np.fromiter(known, np.int64) - 1
    row[ends] = np.minimum(row[ends], np.fromiter(known.values(), np.float64))
    return row


def path_columns(paths: TokenSet) -> tuple[Ints, Ints, Ints]:
    """The ends, counted from 0, and the lengths.

    For speed, all tokens of the run are decoded once, and the set's bits pick its own from them.
    """
    table = paths.table
    known: Ints = table.memo.get(path_columns, np.empty((3, 0), np.int64))
    if fresh := table.tokens[known.shape[1] :]:
        words = [t[1:] if t[0] == "path" and len(t) == 4 else (0, 0, 0) for t in fresh]
        known = table.memo[path_columns] = np.hstack((known, np.array(words, np.int64).T))
    held = known.take(bit_flags(paths.bits, len(table.tokens)).nonzero()[0], axis=1)
    first, second, length = held if held[0].all() else held[:, held[0] > 0]  # drop other kinds
    return first - 1, second - 1, length


@memoised
def _distances(paths: TokenSet, n: int) -> Callable[[int], Row]:
    from scipy.sparse import csr_array  # slow to import, and every protocol loads this module
    from scipy.sparse.csgraph import dijkstra

    first, second, length = path_columns(paths)
    tails = np.append(first, second)
    heads = np.append(second, first).astype(np.int32)
    order = np.argsort(tails)  # by hand, since scipy would add up parallel arcs
    starts = np.searchsorted(tails[order], np.arange(n + 1)).astype(np.int32)
    lengths = np.tile(length, 2).astype(np.float64)
    graph = csr_array((lengths[order], heads[order], starts), shape=(n, n))
    return cache(lambda u: dijkstra(graph, indices=u - 1))


_columns = memoised(path_columns)  # all nodes hold the same tokens, unless some were unlucky


def _last_leg(reach: Row, legs: TokenSet) -> Row:
    """Extend distances to marked nodes by the tokens (unmarked node, marked node, d_h)."""
    unmarked, marked, length = _columns(legs)
    row = reach.copy()
    np.minimum.at(row, unmarked, reach[marked] + length)
    return row


def equation_1(
    vicinity: Vicinity, skeleton: TokenSet, distances: TokenSet, n: int, as_printed: bool = False
) -> Row:
    """min(d_h(u, v), D′[u, u′] + D^S[u′, v′] + D′[v, v′]) for this node u and every v.

    Between marked nodes D′ is 0 only for u = u′.
    """
    entries = {vicinity.me: 0} if vicinity.marked else vicinity.to_marked
    reach = along_chains(entries, skeleton, n)
    if not as_printed:
        return with_distances(_last_leg(reach, distances), vicinity.near)
    # As printed, any two marked nodes count as 0 apart. That is erratum E8.
    nearby = np.fromiter(vicinity.to_marked, np.int64) - 1
    marked = np.concatenate((*_columns(skeleton)[:2], _columns(distances)[1], nearby))
    if vicinity.marked:
        reach[marked] = 0
    row = _last_leg(reach, distances)
    row[marked] = reach.min()
    return with_distances(row, vicinity.near)


def equation_2(vicinity: Vicinity, skeleton: TokenSet, closest: TokenSet, n: int) -> Row:
    """min(d_m(u, v), d_h(u, u′) + D^S[u′, v′] + d_vv′) for this node u and every v.

    A marked node is its own closest marked node.
    """
    reach = along_chains(vicinity.to_marked, skeleton, n)
    return with_distances(_last_leg(reach, closest), vicinity.near)


def equation_4(to_marked: Mapping[int, int], from_source: Mapping[int, int]) -> float:
    """min over marked u of d̃(s, u) + d_h(u, v). The source is marked, so u = s gives d_h(s, v)."""
    return min(
        (from_source[u] + d for u, d in to_marked.items() if u in from_source), default=math.inf
    )
