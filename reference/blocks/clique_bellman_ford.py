"""Bellman-Ford in the broadcast clique: the descent's baseline and its fallback."""

import math
from collections.abc import Mapping

from ..node import Program
from .clique import Clique, by_sender


def clique_bellman_ford(
    clique: Clique, edges: Mapping[int, int], estimate: int | None
) -> Program[int | None]:
    """This member's exact distance to the source, in at most |M| + 1 rounds of the clique.

    A member broadcasts its first estimate and each better one. A silent round ends the search.

    Args:
        clique: This node's handle.
        edges: The weight of this member's edge to each other member; empty for other nodes.
        estimate: The length of a walk from the source, if one is known; 0 at the source itself.
    """
    clique.node.step("clique Bellman-Ford")
    source, news = clique.source, estimate
    while heard := (yield from clique.round(None if news is None else ("path", source, news))):
        said = by_sender(heard)
        news = min((said[u][1] + weight for u, weight in edges.items() if u in said), default=None)
        if news is not None and news < (math.inf if estimate is None else estimate):
            estimate = news
        else:
            news = None
    return estimate
