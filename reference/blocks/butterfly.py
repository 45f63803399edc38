"""Routing in the emulated butterfly, and the many-group aggregation that it serves.

docs/protocols/butterfly.md gives the rules and the departures from the published primitives.
"""

import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

from ..model import log_n
from ..node import Node, Program
from ..traffic import Words
from .convergecast import SharedHash, barrier, share_randomness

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


class _Queue:
    """The packets that wait at one place, merged by group and ordered by rank."""

    __slots__ = ("order", "packets")

    def __init__(self) -> None:
        self.packets: dict[Words, Packet] = {}
        self.order: list[tuple[int, Words]] = []

    def put(self, rank: int, packet: Packet) -> None:
        group = packet[:2]
        rival = self.packets.get(group)
        if rival is None:
            heapq.heappush(self.order, (rank, group))
        if rival is None or packet < rival:
            self.packets[group] = packet

    def take(self) -> Packet:
        return self.packets.pop(heapq.heappop(self.order)[1])

    def drain(self) -> Iterator[Packet]:
        while self.order:
            yield self.take()


def route(
    node: Node,
    fly: Butterfly,
    packets: Iterable[Packet],
    kind: str = "route",
    on_arrival: Callable[[int, Packet], None] | None = None,
) -> Program[Iterator[Packet]]:
    """Bring packets to their targets' root columns; returns those that ended here, merged.

    All nodes start in the same round, but return in different ones. ``on_arrival`` sees the
    sender of each packet that comes in, and the packet.
    """
    column, levels, end = node.id - 1, fly.levels, f"{kind}-end"
    if column >> levels:
        partner = node.id - (1 << levels)
        yield from paced(node, packets, lambda p: node.send_global(partner, kind, *p))
        node.send_global(partner, end)
        return iter(())

    queues: dict[int, _Queue] = {}  # by the bit to flip next; −1 holds what has arrived

    def accept(packet: Packet) -> None:
        wrong = column ^ fly.roots[packet[0]]
        bit = (wrong & -wrong).bit_length() - 1
        if bit not in queues:
            queues[bit] = _Queue()
        queues[bit].put(fly.ranks[packet[0]], packet)

    for packet in packets:
        accept(packet)
    # Bit i is set while packets may still come over link i; bit d stands for the partner.
    incoming = (1 << levels) - 1 | (node.id + (1 << levels) <= node.n) << levels
    outgoing = (1 << levels) - 1
    start = node.round
    while incoming or outgoing:
        # The lowest link that may still feed another: all above it must stay open.
        feeding = 1 if incoming >> levels else (incoming & -incoming) << 1
        opened = node.round - start + 1
        busy = False
        for bit, queue in queues.items():
            if 0 <= bit < opened and queue.order:
                node.send_global((column ^ 1 << bit) + 1, kind, *queue.take())
            if bit >= 0 and queue.order:
                busy = True
        closing = outgoing & (feeding - 1)
        while closing:
            link = closing & -closing
            closing ^= link
            waiting = queues.get(link.bit_length() - 1)
            if not (waiting and waiting.order):
                node.send_global((column ^ link) + 1, end)
                outgoing ^= link
        if not (incoming or outgoing):
            break
        yield None if busy else node.wait()
        for sender, packet in node.receive(kind):
            accept(packet)
            if on_arrival:
                on_arrival(sender, packet)
        for sender, _ in node.receive(end):
            incoming ^= column ^ (sender - 1)
    return queues[-1].drain() if -1 in queues else iter(())


def aggregate(
    node: Node, butterfly: Butterfly, packets: Sequence[Packet]
) -> Program[dict[int, Words]]:
    """Many-group aggregation: each target learns, by key, the smallest value sent to it.

    All nodes start in the same round and go on in the same round.
    """
    for packet in packets:
        node.note("packet", *packet)
    arrived = yield from route(node, butterfly, packets)
    yield from paced(node, arrived, lambda p: node.send_global(p[0], "result", *p[1:]))
    yield from barrier(node)
    return {words[0]: words[1:] for _, words in node.receive("result")}
