"""Equations 1, 2 and 4: what a node computes from its local search and the tokens it received."""

import math
from collections.abc import Mapping

import numpy as np

from ..tokens import TokenSet, memoised
from .paths import Row, along_chains, path_columns, with_distances
from .skeleton import Vicinity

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
