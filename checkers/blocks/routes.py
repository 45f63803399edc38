"""The messages that the butterfly must send, given its hash and packets. No log is read here."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, partial, reduce
from heapq import heappop, heappush
from itertools import count
from operator import xor
from typing import Any

from ..core.run import Run
from ..log.records import Message, Words
from .randomness import Hash

Script = Iterator[list[Message]]
"""The expected messages, one list for each round."""
Placement = tuple[list[int], list[int], list[int]]
OPERATIONS: dict[str, Any] = {"sum": sum, "min": min, "max": max, "xor": partial(reduce, xor)}


def merged(operation: str, old: Words | None, new: Words) -> Words:
    """Two packets of a group as one. `sum` and `xor` go through their values word by word."""
    if old is None:
        return new
    if operation in ("min", "max"):
        return tuple(OPERATIONS[operation]((old, new)))
    return (*new[:2], *map(OPERATIONS[operation], zip(old[2:], new[2:], strict=True)))


class Routes:
    """Packets on their way to their roots. Nodes go by their index here, which is the id less 1.

    `ready` gives the round, from 0, in which each node enters the barrier, once that is known.
    """

    def __init__(self, run: Run, kind: str, roots: Sequence[int], ranks: Sequence[int]) -> None:
        self.kind = kind
        self.roots, self.ranks = roots, ranks
        self.n = run.n
        self.pace = run.log_n
        self.levels = run.n.bit_length() - 1
        self.width = max(1, min(3 * run.log_n, run.header.model.gamma - run.barrier_tree.fan_out))
        self.queues: defaultdict[int, dict[int, dict[Words, Words]]] = defaultdict(dict)
        """By the bit to flip next, or −1 at the root, and then by index and group."""
        self.ready: dict[int, int] = {}
        self.operation = "min"
        self._results: dict[Words, Words] = {}

    def put(self, index: int, packet: Words) -> None:
        """Queue a packet at a node. At its root, only a `route` that changes a result waits."""
        wrong_bits = index ^ self.roots[packet[0]]
        lowest_wrong = (wrong_bits & -wrong_bits).bit_length() - 1  # −1 if there is none
        bit = self.levels if index >> self.levels else lowest_wrong
        group = packet[:2]
        if bit >= 0:
            queue = self.queues[bit].setdefault(index, {})
            queue[group] = merged(self.operation, queue.get(group), packet)
        elif self.kind == "route":
            known = self._results.get(group)
            if (result := merged(self.operation, known, packet)) != known:
                self._results[group] = self.queues[bit].setdefault(index, {})[group] = result

    def take(self, bit: int, index: int, most: int) -> list[Message]:
        """The lowest-ranked packets that a node has for a link, or as results."""
        queue = self.queues[bit].get(index, {})
        first = sorted(queue, key=lambda group: (self.ranks[group[0]], group))[:most]
        packets = [queue.pop(group) for group in first]
        if not queue:
            self.queues[bit].pop(index, None)
        if bit >= 0:
            return [(index + 1, (index ^ (1 << bit)) + 1, self.kind, packet) for packet in packets]
        return [(index + 1, packet[0], "result", packet[1:]) for packet in packets]

    def one_pass(self) -> Script:
        """One round for each bit, and one for the results."""
        hand_over = [self.levels] if self.n > 1 << self.levels else []
        for bit in (*hand_over, *range(self.levels), -1):
            senders = list(self.queues[bit])
            sent = [message for index in senders for message in self.take(bit, index, self.width)]
            if bit >= 0:
                for _, target, _, packet in sent:
                    self.put(target - 1, packet)
            yield sent

    def with_markers(self, handed: Mapping[int, list[Words]]) -> Script:
        """Log format 1: a link carries a packet a round, and a marker once none can follow."""
        columns = 1 << self.levels
        end = f"{self.kind}-end"
        # By column, the bits of the links that have not ended. Bit d is the link from the partner.
        incoming = [(2 * columns if c + columns < self.n else columns) - 1 for c in range(columns)]
        outgoing = [columns - 1] * columns
        for round in count():
            sent: list[Message] = []
            for index in (index for index in range(self.n) if index not in self.ready):
                if index >= columns:
                    left = handed.get(index, [])[round * self.pace :]
                    partner = index - columns + 1
                    sent += [(index + 1, partner, self.kind, each) for each in left[: self.pace]]
                    if len(left) <= self.pace:
                        sent.append((index + 1, partner, end, ()))
                        self.ready[index] = round
                    continue
                # A packet that comes in over one bit leaves by a higher one. So the links up to the
                # lowest open incoming one may end, but none while the partner is still sending.
                lowest_open = incoming[index] & -incoming[index]
                may_end = 0 if incoming[index] >= columns else 2 * lowest_open - 1
                for bit in range(self.levels):
                    if bit <= round and index in self.queues[bit]:
                        sent += self.take(bit, index, 1)
                    if outgoing[index] & may_end & (1 << bit) and index not in self.queues[bit]:
                        sent.append((index + 1, (index ^ (1 << bit)) + 1, end, ()))
                        outgoing[index] ^= 1 << bit
                if not incoming[index] | outgoing[index]:
                    sent += self.take(-1, index, self.pace)
                    if index not in self.queues[-1]:
                        self.ready[index] = round
            for sender, target, kind, packet in sent:
                if kind == end:
                    incoming[target - 1] ^= (sender - 1) ^ (target - 1)
                elif kind == self.kind:
                    self.put(target - 1, packet)
            yield sent
            if len(self.ready) == self.n:
                return


@lru_cache(maxsize=2)
def placement(shared: Hash, n: int) -> Placement:
    """By node id: its rank, its root as a target, and the root of its multicast group."""
    columns = 1 << (n.bit_length() - 1)
    hashes = [shared(node) for node in range(n + 1)]
    groups = [0] * (n + 1)
    for place, node in enumerate(sorted(range(1, n + 1), key=hashes.__getitem__)):
        groups[node] = place % columns
    return [each // columns for each in hashes], [each % columns for each in hashes], groups


def casts(
    routes: Routes,
    children: Mapping[tuple[int, int], set[int]],
    messages: Sequence[Words],
    ready: dict[int, int],
) -> Script:
    """One multicast of (source, words...), down the trees that the joins of `routes` have left."""
    n, top = routes.n, routes.levels
    # By node and child, the queue of each open link. The child 0 is the root of the node's group.
    links: list[dict[int, list[tuple[int, Words]]]] = [{0: []} for _ in range(n + 1)]
    # By node, the bit of each open incoming link. A source's has the key −source and the top bit.
    feeders: list[dict[int, int]] = [{} for _ in links]
    for (node, _), below in children.items():
        for child in below:
            links[node][child] = []
            bit = ((node - 1) ^ (child - 1)).bit_length() - 1
            feeders[child][node] = -1 if bit == top else bit
    bits = [dict(each) for each in feeders]
    for source in range(1, n + 1):
        feeders[routes.roots[source] + 1][-source] = top
    for packet in messages:
        heappush(links[packet[0]][0], (0, packet))
    active = set(range(1, n + 1))
    for round in count():
        sent: list[Message] = []
        acting, active = active, set()
        for node in acting:
            feeding = max(feeders[node].values(), default=-1)
            for child, queue in list(links[node].items()):
                target, kind = (child, "cast") if child else (routes.roots[node] + 1, "cast-in")
                if queue:
                    sent.append((node, target, kind, heappop(queue)[1]))
                if queue:
                    active.add(node)
                elif not child or bits[child][node] >= feeding:
                    sent.append((node, target, f"{kind}-end", ()))
                    del links[node][child]
            if not (links[node] or feeders[node]):
                ready[node - 1] = round
        for sender, target, kind, packet in sent:
            active.add(target)
            if packet:
                for child in children.get((target, packet[0]), ()):
                    heappush(links[target][child], (routes.ranks[packet[0]], packet))
            else:
                del feeders[target][sender if kind == "cast-end" else -sender]
        yield sent
        if not active:
            return
