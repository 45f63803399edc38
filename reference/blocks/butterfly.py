"""Routing in the emulated butterfly, and the many-group aggregation that is built on it.

docs/reference/protocols/butterfly.md gives the rules and the departures from the originals.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ..errors import ModelError
from ..model import log_n
from ..node import Node, Program
from ..traffic import Words
from .convergecast import Operation, SharedHash, combiner, convergecast, fan_out, share_randomness

Packet = Words
"""(target, key, value...). The packets with one target and key are a group, and merge."""
_HAND_OVER = -1
"""The turn before that of bit 0, in which nodes without a column send to their partners."""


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
        """The first coefficient, by which the log says which of a run's hashes a call uses."""
        return self.shared.coefficients[0]


@lru_cache(maxsize=2)
def _butterfly(shared: SharedHash, n: int) -> Butterfly:
    levels = n.bit_length() - 1
    ranks, roots = zip(*(divmod(shared(v), 1 << levels) for v in range(n + 1)), strict=True)
    return Butterfly(shared, levels, roots, ranks)


def build_butterfly(node: Node) -> Program[Butterfly]:
    """Agree on the hash that routing needs. All nodes start in the same round."""
    return _butterfly((yield from share_randomness(node)), node.n)


class _Queues:
    """The packets at one node. ``waiting`` holds them by turn, and then by group (target, key).

    A packet's turn is the lowest bit in which the node's column differs from its root's. At the
    root it is d, the turn in which results are delivered.
    """

    __slots__ = ("_fly", "_node", "_operation", "_results", "waiting")

    def __init__(self, node: Node, fly: Butterfly, operation: Operation) -> None:
        self._node = node
        self._operation = operation
        self._fly = fly
        self.waiting: dict[int, dict[Words, Packet]] = {}
        self._results: dict[Words, Packet] = {}  # at a root: all of a group that has arrived

    def put(self, packet: Packet, has_results: bool) -> None:
        """Merge a packet into the queue. A root queues its group's result, if that has changed."""
        column = self._node.id - 1
        levels = self._fly.levels
        group = packet[:2]
        if column >> levels:  # the node has no column
            turn = _HAND_OVER
        elif wrong_bits := column ^ self._fly.roots[packet[0]]:
            turn = (wrong_bits & -wrong_bits).bit_length() - 1  # the lowest of them
        else:
            known = self._results.get(group)
            if has_results and (result := self._merged(known, packet)) != known:
                self._results[group] = self.waiting.setdefault(levels, {})[group] = result
            return
        queue = self.waiting.setdefault(turn, {})
        queue[group] = self._merged(queue.get(group), packet)

    def _merged(self, old: Packet | None, new: Packet) -> Packet:
        if old is None:
            return new
        combine = combiner(self._operation)
        if self._operation in ("min", "max"):
            return tuple(combine((old, new)))
        subject = f"the {self._operation} for the key {new[1]} of node {new[0]}"
        if len(old) != len(new):
            raise ModelError(f"{subject} has values of {len(old) - 2} and {len(new) - 2} words")
        pairs = zip(map(int, old[2:]), map(int, new[2:]), strict=True)  # numpy's would wrap around
        value = [*map(combine, pairs)]
        if max(value, default=0) >> (bits := self._node.model.word_bits):
            raise ModelError(f"{subject} overflows a word of {bits} bits (--set word_bits)")
        return (*new[:2], *value)

    def take(self, turn: int) -> Iterable[Packet]:
        """Remove as many of a turn's packets as fit into a round, lowest rank first."""
        queue = self.waiting.pop(turn)
        if len(queue) > 1:
            beside_barrier = self._node.model.global_capacity - fan_out(self._node)
            width = max(1, min(3 * log_n(self._node.n), beside_barrier))
            if len(queue) > width:
                order = sorted(queue, key=lambda group: (self._fly.ranks[group[0]], group))
                self.waiting[turn] = {group: queue.pop(group) for group in order[width:]}
        return queue.values()


def route(
    node: Node,
    fly: Butterfly,
    packets: Iterable[Packet],
    kind: str = "route",
    on_arrival: Callable[[int, Packet], None] | None = None,
    operation: Operation = "min",
) -> Program[None]:
    """Bring packets to their targets' root columns, in passes of one round for each bit.

    All nodes start in the same round and go on in the same round. ``on_arrival`` sees the sender
    of each packet that comes in, and the packet. Without it, roots send each target its results.
    """
    levels = fly.levels
    first_turn = _HAND_OVER if node.n > 1 << levels else 0
    queues = _Queues(node, fly, operation)
    waiting = queues.waiting
    for packet in packets:
        queues.put(packet, not on_arrival)
    while True:  # one pass
        round_of_bit_0 = node.round - first_turn
        while (turn := node.round - round_of_bit_0) < levels:
            if turn in waiting:
                bit = levels if turn == _HAND_OVER else turn
                partner_index = (node.id - 1) ^ (1 << bit)
                for packet in queues.take(turn):
                    node.send_global(partner_index + 1, kind, *packet)
            next_turn = levels  # the next that has packets; this loop is quicker than min()
            for later in waiting:
                if turn < later < next_turn:
                    next_turn = later
            yield node.wait(round_of_bit_0 + next_turn)
            for sender, packet in node.receive(kind):
                queues.put(packet, not on_arrival)
                if on_arrival:
                    on_arrival(sender, packet)
        if levels in waiting:
            for packet in queues.take(levels):
                node.send_global(packet[0], "result", *packet[1:])
        # A barrier, which also tells all nodes whether any has a packet left for another pass.
        if not (yield from convergecast(node, (1,) if waiting else (), max)):
            return


def aggregate(
    node: Node, butterfly: Butterfly, packets: Sequence[Packet], operation: Operation = "min"
) -> Program[dict[int, Words]]:
    """Many-group aggregation: each target learns, by key, the aggregate of the values sent to it.

    ``min`` and ``max`` compare whole values, and ``sum`` and ``xor`` go word by word. All nodes
    start in the same round, with the same operation, and go on in the same round.
    """
    combiner(operation)  # refuses an unknown one
    stated = () if operation == "min" else (operation,)
    with node.call("butterfly", "aggregate", butterfly.label, *stated, everyone=bool(stated)):
        for packet in packets:
            if len(packet) < 2 or not 1 <= packet[0] <= node.n:
                raise ModelError(f"a packet is a node, a key and a value, not {packet!r}")
            node.note("packet", *packet)
        yield from route(node, butterfly, packets, operation=operation)
        results = node.receive("result")
    return {words[0]: words[1:] for _, words in results} if results else {}
