"""Bellman-Ford in the broadcast clique. It runs in place of the descent, or after its cap."""

from collections.abc import Mapping

from ..node import Program
from .clique import Clique, by_sender


def clique_bellman_ford(
    clique: Clique, edges: Mapping[int, int], estimate: int | None
) -> Program[int | None]:
    """This member's exact distance to the source, in at most |M| + 1 rounds of the clique.

    A member broadcasts its first estimate and each better one. A silent round ends the search.
    ``edges`` are its edges to other members, and ``estimate`` is the length of a known walk from
    the source, if there is one.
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
