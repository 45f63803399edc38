"""Equations 1, 2 and 4: what a node computes from its local search and the tokens it received."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cache

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ..tokens import TokenSet, memoised
from .paths import Ints, Row
from .skeleton import Vicinity


@memoised
def _columns(tokens: TokenSet) -> tuple[Ints, Ints, Ints]:
    """The two ends of the ``path`` tokens, counted from 0, and their lengths."""
    words = np.array([token[1:] for token in tokens], np.int64).reshape(-1, 3)
    return words[:, 0] - 1, words[:, 1] - 1, words[:, 2]


@memoised
def _skeleton_distances(skeleton: TokenSet, n: int) -> tuple[Ints, Callable[[int], Row]]:
    """The ends of the skeleton's edges, and D^S (Lemma 4.3) from a marked node to each of them."""
    first, second, length = _columns(skeleton)
    one_way = csr_array((length.astype(np.float64), (first, second)), shape=(n, n))
    graph = csr_array(one_way.maximum(one_way.T))
    ends = np.union1d(first, second)
    return ends, cache(lambda marked: dijkstra(graph, indices=marked - 1)[ends])


def _through_skeleton(entries: Mapping[int, int], skeleton: TokenSet, n: int) -> Row:
    """min over u′ of entries[u′] + D^S[u′, ·]."""
    ends, from_marked = _skeleton_distances(skeleton, n)
    row = np.full(n, np.inf)
    if entries:
        distances = np.fromiter(entries.values(), np.float64)
        row[ends] = (np.array([*map(from_marked, entries)]) + distances[:, None]).min(axis=0)
    return _with_local(row, entries)


def _with_local(row: Row, near: Mapping[int, int]) -> Row:
    """Lower the row, in place, to the distances of the local search."""
    ends = np.fromiter(near, np.int64) - 1
    row[ends] = np.minimum(row[ends], np.fromiter(near.values(), np.float64))
    return row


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
    reach = _through_skeleton(entries, skeleton, n)
    if not as_printed:
        return _with_local(_last_leg(reach, distances), vicinity.near)
    # As printed, any two marked nodes count as 0 apart. That is erratum E8.
    marked = _marked_nodes(skeleton, distances, vicinity.to_marked)
    if vicinity.marked:
        reach[marked] = 0
    row = _last_leg(reach, distances)
    row[marked] = reach.min()
    return _with_local(row, vicinity.near)


def _marked_nodes(skeleton: TokenSet, distances: TokenSet, seen: Iterable[int]) -> Ints:
    ends = (*_columns(skeleton)[:2], _columns(distances)[1], np.fromiter(seen, np.int64) - 1)
    return np.unique(np.concatenate(ends))


def equation_2(vicinity: Vicinity, skeleton: TokenSet, closest: TokenSet, n: int) -> Row:
    """min(d_m(u, v), d_h(u, u′) + D^S[u′, v′] + d_vv′) for this node u and every v.

    A marked node is its own closest marked node.
    """
    reach = _through_skeleton(vicinity.to_marked, skeleton, n)
    return _with_local(_last_leg(reach, closest), vicinity.near)


def equation_4(to_marked: Mapping[int, int], from_source: Mapping[int, int]) -> float:
    """min over marked u of d̃(s, u) + d_h(u, v). The source is marked, so u = s gives d_h(s, v)."""
    return min(
        (from_source[u] + d for u, d in to_marked.items() if u in from_source), default=math.inf
    )
