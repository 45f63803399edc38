"""Bellman-Ford in the broadcast clique. It runs in place of the descent, or after its cap."""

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
    message = None if estimate is None else ("path", clique.source, estimate)
    while heard := (yield from clique.round(message)):
        sent = by_sender(heard)
        offer = min((sent[u][1] + weight for u, weight in edges.items() if u in sent), default=None)
        message = None
        if offer is not None and (estimate is None or offer < estimate):
            estimate = offer
            message = "path", clique.source, estimate
    return estimate
