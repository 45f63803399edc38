"""Routing in the emulated butterfly, and the many-group aggregation that it serves.

docs/reference/protocols/butterfly.md gives the rules and the departures from the originals.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeVar

from ..errors import ModelError
from ..model import log_n
from ..node import Node, Program
from ..traffic import Words
from .convergecast import SharedHash, convergecast, share_randomness

Item = TypeVar("Item")
Packet = Words
"""(target, key, value...). Of the packets with one target and key, the smallest survives."""
_WORST = (2**63,)


@dataclass(frozen=True)
class Butterfly:
    """What all nodes know about the butterfly once they share a hash function."""

    shared: SharedHash
    levels: int
    """d = ⌊log₂ n⌋. The nodes up to 2^d each emulate the column that is their id less one."""
    roots: Sequence[int]
    """The root column of each target."""
    ranks: Sequence[int]
    """The priority of each target's packets; the lowest goes first."""

    @cached_property
    def label(self) -> int:
        """Tells the audit which of a run's hashes this is."""
        return self.shared.coefficients[0]


@lru_cache(maxsize=2)
def _butterfly(shared: SharedHash, n: int) -> Butterfly:
    levels = n.bit_length() - 1
    ranks, roots = zip(*(divmod(shared(v), 1 << levels) for v in range(n + 1)), strict=True)
    return Butterfly(shared, levels, roots, ranks)


def build_butterfly(node: Node) -> Program[Butterfly]:
    """Agree on the hash that routing needs. All nodes start in the same round."""
    return _butterfly((yield from share_randomness(node)), node.n)


def paced(node: Node, items: Iterable[Item], send: Callable[[Item], None]) -> Program[None]:
    """Call ``send`` on L items a round, and return in the round of the last."""
    pace = log_n(node.n)
    for index, item in enumerate(items):
        if index and index % pace == 0:
            yield None
        send(item)


class _Queues:
    """The packets at one node. ``waiting`` has them by the bit to flip next: d at the root."""

    __slots__ = ("_delivered", "_fly", "_node", "waiting")

    def __init__(self, node: Node, fly: Butterfly) -> None:
        self._node, self._fly = node, fly
        self.waiting: dict[int, dict[Words, Packet]] = {}
        self._delivered: dict[Words, Packet] = {}

    def put(self, packet: Packet, has_results: bool) -> None:
        column, levels = self._node.id - 1, self._fly.levels
        group, wrong = packet[:2], column ^ self._fly.roots[packet[0]]
        turn = -1 if column >> levels else (wrong & -wrong).bit_length() - 1 if wrong else levels
        if not wrong and (not has_results or self._delivered.get(group, _WORST) <= packet):
            return
        if turn not in self.waiting:
            self.waiting[turn] = {group: packet}
        elif group not in (queue := self.waiting[turn]) or packet < queue[group]:
            queue[group] = packet

    def take(self, turn: int) -> Iterable[Packet]:
        """As many as fit into a round, lowest rank first."""
        queue = self.waiting.pop(turn)
        if len(queue) > 1:
            unit, ranks = log_n(self._node.n), self._fly.ranks
            width = max(1, min(3 * unit, self._node.model.global_capacity - unit))
            order = sorted([(ranks[group[0]], group) for group in queue])
            if len(order) > width:
                self.waiting[turn] = {group: queue[group] for _, group in order[width:]}
            queue = {group: queue[group] for _, group in order[:width]}
        if turn == self._fly.levels:
            self._delivered.update(queue)
        return queue.values()


def route(
    node: Node,
    fly: Butterfly,
    packets: Iterable[Packet],
    kind: str = "route",
    on_arrival: Callable[[int, Packet], None] | None = None,
) -> Program[None]:
    """Bring packets to their targets' root columns, in passes of one round for each bit.

    All nodes start in the same round and go on in the same round. ``on_arrival`` sees the sender
    of each packet that comes in, and the packet. Without it, roots send each target its results.
    """
    levels, queues = fly.levels, _Queues(node, fly)
    first = -1 if node.n > 1 << levels else 0  # the turn −1 is for the nodes without a column
    waiting = queues.waiting
    for packet in packets:
        queues.put(packet, not on_arrival)
    while True:
        zero = node.round - first
        while (turn := node.round - zero) < levels:
            if turn in waiting:
                target = (node.id - 1 ^ 1 << turn % (levels + 1)) + 1
                for packet in queues.take(turn):
                    node.send_global(target, kind, *packet)
            coming = levels
            for later in waiting:
                if turn < later < coming:
                    coming = later
            yield node.wait(zero + coming)
            for sender, packet in node.receive(kind):
                queues.put(packet, not on_arrival)
                if on_arrival:
                    on_arrival(sender, packet)
        for packet in queues.take(levels) if levels in waiting else ():
            node.send_global(packet[0], "result", *packet[1:])
        if not (yield from convergecast(node, (1,) if waiting else (), max)):
            return


def aggregate(
    node: Node, butterfly: Butterfly, packets: Sequence[Packet]
) -> Program[dict[int, Words]]:
    """Many-group aggregation: each target learns, by key, the smallest value sent to it.

    All nodes start in the same round and go on in the same round.
    """
    with node.call("butterfly", "aggregate", butterfly.label):
        for packet in packets:
            if len(packet) < 2 or not 1 <= packet[0] <= node.n:
                raise ModelError(f"a packet is a node, a key and a value, not {packet!r}")
            node.note("packet", *packet)
        yield from route(node, butterfly, packets)
        results = node.receive("result")
    return {words[0]: words[1:] for _, words in results} if results else {}
