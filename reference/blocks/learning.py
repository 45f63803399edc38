"""Learning the graph around a node, within λ if that is finite (Lemma B.2)."""

from ..node import Node, Program
from .convergecast import SharedHash, aggregate_and_broadcast
from .flooding import delayed_flood, needs_delays
from .known_graph import own_edges


def count_edges(node: Node) -> Program[int]:
    """|E|, which a flood needs in order to keep within λ. An unlimited λ gives 0 at once."""
    if node.model.local_capacity is None:
        return 0
    to_higher_ids = sum(v > node.id for v in node.edges)
    (total,) = yield from aggregate_and_broadcast(node, ("sum", to_higher_ids))
    return total


class Neighbourhood:
    """The edges that a node has learned so far, as the tokens in ``known``."""

    def __init__(self, node: Node, edge_count: int, shared: SharedHash) -> None:
        self._node = node
        self._edge_count = edge_count
        self._shared = shared
        self._radius = 0
        self.known = self._own = self._fresh = own_edges(node)

    def learn(self, radius: int) -> Program[None]:
        """Learn every edge that touches a node within ``radius`` hops."""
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
            # A flood with delays cannot be resumed. Doubling the radius keeps the restarts few.
            self._radius = max(radius, 2 * self._radius)
            self.known |= yield from delayed_flood(
                node, "learn", self._own, self._radius, self._edge_count, self._shared
            )
