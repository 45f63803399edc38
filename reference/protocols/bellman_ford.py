"""Distributed Bellman-Ford, the baseline that uses local edges only (Lemma B.3)."""

import math

from ..declaration import protocol
from ..node import Node, Program


@protocol("bellman-ford", problem="sssp", model="congest", paper_lambda=lambda setting: 2)
def bellman_ford(node: Node) -> Program[float]:
    """Exact SSSP over local edges. It settles in SPD rounds, but nodes know only that SPD < n."""
    best: float = math.inf
    if node.input.source:
        best = 0
        node.broadcast("dist", node.id, 0)
    while node.round < node.n:
        yield node.wait(until=node.n)
        before = best
        for neighbour, (source, distance) in node.receive("dist"):
            offer = distance + node.edges[neighbour]
            if offer < best:
                best, origin = offer, source
        if best < before:
            node.broadcast("dist", origin, int(best))
    return best
