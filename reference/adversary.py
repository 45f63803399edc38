"""Capacity: past λ or γ, an adversary picks what is delivered and the rest is dropped."""

import random
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from .errors import InputError, guarded
from .model import Model
from .tokens import TokenTable, bit_positions
from .traffic import EVERY_NEIGHBOUR, Traffic


class Envelope(NamedTuple):
    """One message as an adversary sees it."""

    sender: int
    target: int
    kind: str
    body: Any
    """Its words, or its token."""


Adversary = Callable[[Sequence[Envelope], int, random.Random], Iterable[int]]
"""Given the messages that compete and the capacity, the positions of those to deliver."""

ADVERSARIES: dict[str, Adversary] = {
    "random": lambda rivals, capacity, rng: rng.sample(range(len(rivals)), capacity),
    "first": lambda rivals, capacity, rng: range(capacity),
    "last": lambda rivals, capacity, rng: range(len(rivals) - capacity, len(rivals)),
}

_Record = tuple[int, int, str, Any]
"""Sender, target, kind, and either a tuple of words or the number of a token."""
_NOTHING = Traffic()
_sender, _target = itemgetter(0), itemgetter(1)


@dataclass
class Gate:
    """Drops the messages that exceed a capacity.

    γ is applied at each sender, and then to what is left at each target. λ is applied to each edge,
    in both directions together. A sound protocol never loses a message, so each limit first tests
    quickly that nothing is over it.
    """

    model: Model
    neighbours: Sequence[Mapping[int, int]]
    table: TokenTable
    adversary: Adversary
    rng: random.Random

    def admit(self, traffic: Traffic) -> Traffic | None:
        """Remove the excess from ``traffic`` and return it, if there is any."""
        dropped = Traffic()
        if len(traffic.global_) + len(traffic.global_tokens) > self.model.global_capacity:
            self._limit_nodes(traffic, dropped, _sender)
            self._limit_nodes(traffic, dropped, _target)
        if self.model.local_capacity is not None and (traffic.local or traffic.batches):
            self._limit_edges(traffic, dropped, self.model.local_capacity)
        return None if dropped == _NOTHING else dropped

    def _limit_nodes(
        self, traffic: Traffic, dropped: Traffic, end: Callable[[_Record], int]
    ) -> None:
        gamma = self.model.global_capacity
        records: list[_Record] = [*traffic.global_, *traffic.global_tokens]
        loads = np.bincount(np.fromiter(map(end, records), np.intp, len(records)), minlength=1)
        if loads[loads.argmax()] <= gamma:
            return
        traffic.global_.clear()
        traffic.global_tokens.clear()
        for side, part in zip((traffic, dropped), self._split(records, end, gamma), strict=True):
            side.global_.extend(record for record in part if type(record[3]) is tuple)
            side.global_tokens.extend(record for record in part if type(record[3]) is not tuple)

    def _limit_edges(self, traffic: Traffic, dropped: Traffic, capacity: int) -> None:
        crowded = self._crowded_nodes(traffic, capacity)
        if not crowded:
            return
        # The adversary picks single messages, so unpack those nodes' broadcasts and batches.
        records: list[_Record] = [
            (u, v, kind, body)
            for u, target, kind, payload in (*traffic.local, *traffic.batches)
            if u in crowded
            for body in (bit_positions(payload) if isinstance(payload, int) else (payload,))
            for v in (self.neighbours[u] if target == EVERY_NEIGHBOUR else (target,))
        ]
        traffic.local[:] = [record for record in traffic.local if record[0] not in crowded]
        traffic.batches[:] = [record for record in traffic.batches if record[0] not in crowded]
        delivered, lost = self._split(records, lambda record: frozenset(record[:2]), capacity)
        self._repack(delivered, traffic)
        self._repack(lost, dropped)

    def _crowded_nodes(self, traffic: Traffic, capacity: int) -> set[int]:
        """The ends of every edge that is past its capacity."""
        sent = Counter(map(_sender, traffic.local))
        for sender, _, _, bits in traffic.batches:
            sent[sender] += bits.bit_count()
        if 2 * max(sent.values()) <= capacity:
            return set()
        load = Counter(record[:2] for record in traffic.local)
        for sender, target, _, bits in traffic.batches:
            load[sender, target] += bits.bit_count()
        return {
            end
            for u in sent
            for v in self.neighbours[u]
            if load[u, v] + load[v, u] + load[u, EVERY_NEIGHBOUR] + load[v, EVERY_NEIGHBOUR]
            > capacity
            for end in (u, v)
        }

    def _repack(self, records: list[_Record], traffic: Traffic) -> None:
        """Add single local messages to ``traffic``, joining tokens into batches again."""
        batches: defaultdict[tuple[int, int, str], list[set[int]]] = defaultdict(list)
        for record in records:
            if type(record[3]) is tuple:
                traffic.local.append(record)
                continue
            sets = batches[record[:3]]
            if not sets or record[3] in sets[-1]:  # a token sent twice counts twice
                sets.append(set())
            sets[-1].add(record[3])
        for key, sets in batches.items():
            traffic.batches.extend((*key, self.table.set_of(numbers).bits) for numbers in sets)

    def _split(
        self, records: list[_Record], resource: Callable[[_Record], Hashable], capacity: int
    ) -> tuple[list[_Record], list[_Record]]:
        """The delivered and the dropped, where each resource serves ``capacity`` messages."""
        groups: defaultdict[Hashable, list[_Record]] = defaultdict(list)
        for record in records:
            groups[resource(record)].append(record)
        delivered: list[_Record] = []
        dropped: list[_Record] = []
        for rivals in groups.values():
            kept = self._choose(rivals, capacity) if len(rivals) > capacity else range(len(rivals))
            for position, record in enumerate(rivals):
                (delivered if position in kept else dropped).append(record)
        return delivered, dropped

    def _choose(self, rivals: list[_Record], capacity: int) -> set[int]:
        envelopes = [
            Envelope(u, v, kind, body if type(body) is tuple else self.table.tokens[body])
            for u, v, kind, body in rivals
        ]
        offer = envelopes, capacity, self.rng
        kept: set[int] = guarded("in the adversary", lambda: set(self.adversary(*offer)))
        if len(kept) > capacity or not kept <= set(range(len(rivals))):
            raise InputError(
                f"the adversary must return at most {capacity} positions below {len(rivals)}"
            )
        return kept
