"""The messages of each round, of which the page keeps as many as it has room for."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from hybridsp.checkers.core.run import Run
from hybridsp.checkers.log.records import Round

from .markup import clip

BYTES = 3_000_000
MAX_ROUNDS = 10_000
_PINNED_BYTES, _PINNED_ROUND_BYTES = 500_000, 250_000
_ROUND_BYTES, _LEAST_ROUND_BYTES = 2**16, 2**13
_ROW_BYTES, _KIND_BYTES = 10, 24
_MAX_KINDS, _MAX_WORDS, _MAX_FAVOURED = 128, 8, 200
_LISTS = {
    "local": "local",
    "batches": "batches",
    "global": "global_",
    "global_tokens": "global_tokens",
}

T = TypeVar("T")
Group = tuple[str, str, bool]
"""The key of a list in the log, a kind, and whether these messages were dropped."""
Groups = Mapping[Group, Sequence[Any]]
"""Entries of the log: sender, target, kind, body."""


def spread(items: Sequence[T], most: int) -> Sequence[T]:
    """At most so many, but one at least, at even distances."""
    most = max(1, most)
    return items if len(items) <= most else [items[i * len(items) // most] for i in range(most)]


def groups_of(record: Round) -> Groups:
    groups = defaultdict(list)
    for (key, kind), entries in record.groups.items():
        if key != "notes":
            groups[key, kind, False] = entries
    for key, attribute in _LISTS.items() if record.dropped else ():
        for entry in getattr(record.dropped, attribute):
            groups[key, entry[2], True].append(entry)
    return groups


@dataclass
class Delivery:
    """Messages of one round. By the number of each kind: how many there are, and some rows."""

    round: int
    totals: Mapping[int, int] = field(default_factory=dict)
    rows: dict[int, str] = field(default_factory=dict)
    """Each is "sender target content", and semicolons part them."""
    is_whole: bool = True

    def size(self) -> int:
        return _KIND_BYTES + sum(len(rows.encode()) + _KIND_BYTES for rows in self.rows.values())

    def fit(self, room: int) -> "Delivery":
        """Thin the commonest kinds, so that a rare one is never lost."""
        for left, kind in enumerate(sorted(self.rows, key=lambda k: len(self.rows[k]))):
            share, size = room // (len(self.rows) - left), len(self.rows[kind].encode())
            if size > share:
                rows = self.rows[kind].split(";")
                kept = spread(rows, len(rows) * share // size)
                self.rows[kind] = ";".join(kept)
                self.is_whole &= len(kept) == len(rows)
            room -= min(size, share)
        return self

    def to_json(self) -> list[Any]:
        kinds = [[kind, self.totals[kind], rows] for kind, rows in self.rows.items()]
        return [self.round, int(self.is_whole), kinds]


class Sorter:
    """Numbers the kinds of message, and turns entries of the log into rows."""

    def __init__(self, run: Run) -> None:
        self.kinds: dict[tuple[str, str, bool], int] = {}
        """By channel, name, and whether dropped."""
        self._run = run

    def number(self, group: Group) -> int:
        key, name, is_dropped = group
        channel = "global" if key.startswith("global") else "local"
        kind = channel, clip(name), is_dropped
        if kind not in self.kinds and len(self.kinds) >= _MAX_KINDS:
            kind = channel, "other kinds", is_dropped
        return self.kinds.setdefault(kind, len(self.kinds))

    def totals(self, groups: Groups) -> Counter[int]:
        """As the audit counts: each copy and each token is one."""
        totals: Counter[int] = Counter()
        table = self._run.neighbours
        for group, entries in groups.items():
            count = len(entries)
            if group[0] == "local":
                count = sum([1 if v else len(table[u]) for u, v, _, _ in entries])
            elif group[0] == "batches":
                count = sum([b.bit_count() * (1 if v else len(table[u])) for u, v, _, b in entries])
            totals[self.number(group)] += count
        return totals

    def delivery(self, number: int, groups: Groups, room: int) -> Delivery:
        rows: dict[int, list[str]] = defaultdict(list)
        is_whole, most = True, max(1, room // _ROW_BYTES)
        for group, entries in groups.items():
            some = spread(entries, most)
            copies = [(entry, v) for entry in some for v in self.targets(entry)]
            is_whole &= len(entries) <= most >= len(copies)
            rows[self.number(group)] += [
                f"{entry[0]} {v} {self._content(group[0], entry[3])}".rstrip()
                for entry, v in spread(copies, most)
            ]
        joined = {kind: ";".join(own) for kind, own in rows.items() if own}
        return Delivery(number, self.totals(groups), joined, is_whole).fit(room)

    def targets(self, entry: Any) -> Collection[int]:
        return (entry[1],) if entry[1] else self._run.neighbours[entry[0]]

    def _content(self, key: str, body: Any) -> str:
        if key == "batches" and body.bit_count() != 1:
            return f"{body.bit_count()} tokens"
        if key in ("batches", "global_tokens"):
            kind, words = self._run.tokens[body.bit_length() - 1 if key == "batches" else body]
            name = re.sub(r"[^\w-]", "?", kind)
            return f"{name}({self._content('local', words)})"
        return ",".join(map(str, body[:_MAX_WORDS])) + ",…" * (len(body) > _MAX_WORDS)


class Mail:
    """Keeps every round whole if it can. Then it samples the busy ones, and then skips rounds.

    Pinned rounds have their own room. Their neighbours, and the first round of a step, are never
    skipped.
    """

    def __init__(self, sorter: Sorter, pinned: Collection[int]) -> None:
        self.totals: Counter[int] = Counter()
        self.busy = 0
        """How many rounds have a message."""
        self.stride = 1
        self._sorter, self._room, self._size = sorter, _ROUND_BYTES, 0
        self._pinned = {number: Delivery(number) for number in pinned}
        self._near = {number + step for number in pinned for step in (-1, 1)}
        self._kept: list[tuple[int, Delivery]] = []
        """Each with its place among the busy rounds, or 0 if it is never skipped."""
        self._steps, self._step_begins = 0, False

    def begin_step(self) -> None:
        self._steps += 1
        self._step_begins = self._steps <= _MAX_FAVOURED

    def add(self, number: int, groups: Groups) -> None:
        if not groups:
            return
        place = 0 if self._step_begins or number in self._near else self.busy
        self.busy, self._step_begins = self.busy + 1, False
        if number in self._pinned:
            room = min(_PINNED_ROUND_BYTES, _PINNED_BYTES // len(self._pinned))
            delivery = self._pinned[number] = self._sorter.delivery(number, groups, room)
        elif place % self.stride == 0:
            delivery = self._sorter.delivery(number, groups, self._room)
            self._kept.append((place, delivery))
            self._size += delivery.size()
            self._shrink(BYTES)
        else:
            self.totals.update(self._sorter.totals(groups))
            return
        self.totals.update(delivery.totals)

    def _shrink(self, room: int) -> None:
        while self._room and (self._size > room or len(self._kept) > MAX_ROUNDS):
            is_sparse = self._room <= _LEAST_ROUND_BYTES or self._size <= room
            if is_sparse and self.stride <= self.busy:
                self.stride *= 2
                self._kept = [each for each in self._kept if each[0] % self.stride == 0]
            else:
                self._room //= 2
            self._size = sum(delivery.fit(self._room).size() for _, delivery in self._kept)

    def deliveries(self, room: int) -> Iterator[Delivery]:
        """In the order of their rounds, and in about so many bytes."""
        self._shrink(room - sum(delivery.size() for delivery in self._pinned.values()))
        kept = [*self._pinned.values(), *(delivery for _, delivery in self._kept)]
        return iter(sorted(kept, key=lambda delivery: delivery.round))
