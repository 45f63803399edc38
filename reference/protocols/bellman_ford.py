"""The baseline that uses local edges only."""

import math

from ..declaration import protocol
from ..node import Node, Program


@protocol("bellman-ford", problem="sssp", model="congest", paper_lambda=lambda setting: 2)
def bellman_ford(node: Node) -> Program[float]:
    """Exact SSSP over local edges: settled after SPD rounds, and known to be so after n − 1."""
    best: float = math.inf
    if node.input.source:
        best = 0
        node.broadcast("dist", node.id, 0)
    while node.round < node.n:
        yield node.wait(until=node.n)
        known = best
        for neighbour, (source, distance) in node.receive("dist"):
            if (offer := distance + node.edges[neighbour]) < best:
                best, origin = offer, source
        if best < known:
            node.broadcast("dist", origin, int(best))
    return best
