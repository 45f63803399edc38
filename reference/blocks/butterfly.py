"""Routing in the emulated butterfly, and the many-group aggregation that it serves.

docs/reference/protocols/butterfly.md gives the rules and the departures from the originals.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

from ..errors import ModelError
from ..model import log_n
from ..node import Node, Program
from ..traffic import Words
from .convergecast import SharedHash, convergecast, share_randomness

Item = TypeVar("Item")
Packet = Words
"""(target, key, value...). Of the packets with one target and key, the smallest survives."""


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

    @property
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
    column, levels = node.id - 1, fly.levels
    first = -1 if node.n > 1 << levels else 0  # the turn −1 is for the nodes without a column
    waiting: dict[int, dict[Words, Packet]] = {}  # by the bit to flip next; `levels` at the root
    delivered: dict[Words, Packet] = {}

    def accept(packet: Packet) -> None:
        group, wrong = packet[:2], column ^ fly.roots[packet[0]]
        turn = -1 if column >> levels else (wrong & -wrong).bit_length() - 1 if wrong else levels
        if wrong or not (on_arrival or (group in delivered and delivered[group] <= packet)):
            queue = waiting.setdefault(turn, {})
            queue[group] = min(packet, queue[group]) if group in queue else packet

    def take(turn: int) -> list[Packet]:
        queue = waiting.pop(turn)
        if len(queue) == 1:
            return [*queue.values()]
        unit = log_n(node.n)
        width = max(1, min(3 * unit, node.model.global_capacity - unit))
        order = sorted(queue, key=lambda group: (fly.ranks[group[0]], group))
        if len(order) > width:
            waiting[turn] = {group: queue[group] for group in order[width:]}
        return [queue[group] for group in order[:width]]

    for packet in packets:
        accept(packet)
    while True:
        zero = node.round - first
        while (turn := node.round - zero) < levels:
            for packet in take(turn) if turn in waiting else ():
                node.send_global((column ^ 1 << turn % (levels + 1)) + 1, kind, *packet)
            later = waiting and [t for t in waiting if t > turn]
            yield node.wait(zero + (min(later) if later else levels))
            for sender, packet in node.receive(kind):
                accept(packet)
                if on_arrival:
                    on_arrival(sender, packet)
        for packet in take(levels) if levels in waiting else ():
            delivered[packet[:2]] = packet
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
