"""Bellman-Ford from many centres in an oriented graph, over global edges only (Lemma 5.15)."""

import math
from collections.abc import Mapping

from ..node import Node, Program
from .convergecast import aggregate_and_broadcast
from .multicast import Trees, least_offers


def search(
    node: Node,
    trees: Trees,
    edges: Mapping[int, int],
    is_centre: bool,
    hops: int,
    radius: float = math.inf,
) -> Program[list[dict[int, int]]]:
    """For t = 0, 1, ..., ``hops``: d_t to each centre for which that is within the radius.

    The list ends early if a hop has lowered no distance, since no later one would.
    """
    fresh = {node.id: 0} if is_centre else {}  # the distances that the last hop lowered
    known = [fresh]
    for hop in range(1, hops + 1):
        (news,) = yield from aggregate_and_broadcast(node, ("max", bool(fresh)))
        if not news:
            break
        if node.id == 1:
            node.note("hop", hop)
        offers = yield from least_offers(node, trees, edges, fresh, radius)
        fresh = {r: d for r, d in offers.items() if d < known[-1].get(r, math.inf)}
        known.append(known[-1] | fresh)
    return known
