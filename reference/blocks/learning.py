"""Learning the graph around a node, within λ if that is finite (Lemma B.2)."""

from ..node import Node, Program
from .convergecast import SharedHash, aggregate_and_broadcast
from .flooding import delayed_flood, needs_delays
from .known_graph import own_edges


def count_edges(node: Node) -> Program[int]:
    """|E|, which a flood needs to keep within λ. If λ is unlimited, 0 in no time."""
    if node.model.local_capacity is None:
        return 0
    (total,) = yield from aggregate_and_broadcast(
        node, ("sum", sum(v > node.id for v in node.edges))
    )
    return total


class Neighbourhood:
    """The edges that a node knows, growing on demand."""

    def __init__(self, node: Node, edge_count: int, shared: SharedHash) -> None:
        self._node, self._edge_count, self._shared = node, edge_count, shared
        self._radius = 0
        self.known = self._own = self._fresh = own_edges(node)

    def learn(self, radius: int) -> Program[None]:
        """Know every edge that touches a node within ``radius`` hops."""
        node = self._node
        if not needs_delays(node, self._edge_count):
            end = node.round + radius - self._radius
            self._radius = radius
            while node.round < end:
                node.broadcast_batch("learn", self._fresh)
                yield node.wait(until=end)
                self._fresh = node.receive_batches("learn") - self.known
                self.known |= self._fresh
        elif radius > self._radius:
            # A schedule is for one radius. Doubling it bounds the number of fresh starts.
            self._radius = max(radius, 2 * self._radius)
            self.known |= yield from delayed_flood(
                node, "learn", self._own, self._radius, self._edge_count, self._shared
            )
