"""The messages of each round, of which the page keeps as many as it has room for."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from hybridsp.checkers.core.run import Run
from hybridsp.checkers.log.records import Round
from hybridsp.reference.tokens import bit_positions

from ..inspection import events
from ..isolation.excerpt import receivers
from .wording import clip

BYTES = 3_000_000
MAX_ROUNDS = 10_000
_PINNED_BYTES = 500_000
_PINNED_ROUND_BYTES = 250_000
_ROUND_BYTES = 256_000
_LEAST_ROUND_BYTES = 8_000
_ROW_BYTES = 10
_KIND_BYTES = 24
_MAX_KINDS = 128
_MAX_WORDS = 8
_MAX_STEP_STARTS = 200
_UNSAFE = re.compile(r"[^\w-]")

T = TypeVar("T")
Group = tuple[str, str, bool]
"""The key of a list in the log, a kind, and whether these messages were dropped."""
Groups = Mapping[Group, Sequence[Any]]
"""Entries of the log: sender, target, kind, body."""


def even_sample(items: Sequence[T], most: int) -> Sequence[T]:
    """At most ``max(1, most)`` evenly spaced items."""
    most = max(1, most)
    return items if len(items) <= most else [items[i * len(items) // most] for i in range(most)]


def groups_of(record: Round) -> Groups:
    groups = defaultdict(list)
    for (key, kind), entries in record.groups.items():
        if key != "notes":
            groups[key, kind, False] = entries
    for key, entry in events.entries(record.dropped):
        groups[key.removesuffix("_"), entry[2], True].append(entry)
    return groups


@dataclass
class Delivery:
    """The messages of one round: for each kind, by its number, a count and some table rows."""

    round: int
    totals: Mapping[int, int] = field(default_factory=dict)
    rows: dict[int, str] = field(default_factory=dict)
    """Rows of the form "sender target content", joined by semicolons. Tokens follow a colon."""
    is_whole: bool = True

    def size(self) -> int:
        return _KIND_BYTES + sum(len(rows.encode()) + _KIND_BYTES for rows in self.rows.values())

    def fit(self, room: int) -> "Delivery":
        """Shrink to ``room`` bytes by counting a batch's tokens, then by sampling common kinds."""
        if room <= _LEAST_ROUND_BYTES or self.size() > room:
            self.rows = {kind: re.sub(r":[^;]*", "", rows) for kind, rows in self.rows.items()}
        for done, kind in enumerate(sorted(self.rows, key=lambda k: len(self.rows[k]))):
            share = room // (len(self.rows) - done)
            size = len(self.rows[kind].encode())
            if size > share:
                rows = self.rows[kind].split(";")
                kept = even_sample(rows, len(rows) * share // size)
                self.rows[kind] = ";".join(kept)
                self.is_whole &= len(kept) == len(rows)
            room -= min(size, share)
        return self

    def to_json(self) -> list[Any]:
        kinds = [[kind, self.totals[kind], rows] for kind, rows in self.rows.items()]
        return [self.round, int(self.is_whole), kinds]


class RowMaker:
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
        """Count as the audit does: each copy of a broadcast and each token is one message."""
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
        is_whole = True
        most = max(1, room // _ROW_BYTES)
        totals = self.totals(groups)
        lists_tokens = totals.total() <= most and room > _LEAST_ROUND_BYTES
        for group, entries in groups.items():
            some = even_sample(entries, most)
            copies = [(entry, v) for entry in some for v in receivers(entry, self._run.neighbours)]
            is_whole &= len(entries) <= most and len(copies) <= most
            rows[self.number(group)] += [
                f"{entry[0]} {v} {self._content(group[0], entry[3], lists_tokens)}".rstrip()
                for entry, v in even_sample(copies, most)
            ]
        joined = {kind: ";".join(own) for kind, own in rows.items() if own}
        return Delivery(number, totals, joined, is_whole).fit(room)

    def _content(self, key: str, body: Any, lists_tokens: bool) -> str:
        if key not in ("batches", "global_tokens"):
            return _words(body)
        count = body.bit_count() if key == "batches" else 1
        if count > 1 and not lists_tokens:
            return f"{count} tokens"
        numbers = bit_positions(body) if key == "batches" else [body]
        tokens = sorted(self._run.tokens[number] for number in numbers)
        text = " ".join(f"{_UNSAFE.sub('?', kind)}({_words(words)})" for kind, words in tokens)
        return text if count == 1 else f"{count} tokens: {text}"


def _words(words: Sequence[int]) -> str:
    return ",".join(map(str, words[:_MAX_WORDS])) + (",…" if len(words) > _MAX_WORDS else "")


class Mail:
    """Keeps all messages if they fit. Otherwise it samples within rounds, and then skips rounds.

    Pinned rounds, those of witnesses and of ``--round``, have their own budget of bytes. They, the
    rounds next to them and the first round of each step are never skipped.
    """

    def __init__(self, row_maker: RowMaker, pinned: Collection[int]) -> None:
        self.totals: Counter[int] = Counter()
        self.busy = 0
        """How many rounds have a message."""
        self.stride = 1
        self._row_maker = row_maker
        self._room = _ROUND_BYTES
        self._size = 0
        self._pinned = {number: Delivery(number) for number in pinned}
        self._near = {number + step for number in pinned for step in (-1, 1)}
        self._kept: list[tuple[int, Delivery]] = []
        """Each with its place among the busy rounds, or 0 if it is never skipped."""
        self._step_starts: set[int] = set()

    def begin_step(self) -> None:
        if len(self._step_starts) < _MAX_STEP_STARTS:
            self._step_starts.add(self.busy)

    def add(self, number: int, groups: Groups) -> None:
        if not groups:
            return
        place = 0 if self.busy in self._step_starts or number in self._near else self.busy
        self.busy += 1
        if number in self._pinned:
            room = min(_PINNED_ROUND_BYTES, _PINNED_BYTES // len(self._pinned))
            delivery = self._pinned[number] = self._row_maker.delivery(number, groups, room)
        elif place % self.stride == 0:
            delivery = self._row_maker.delivery(number, groups, self._room)
            self._kept.append((place, delivery))
            self._size += delivery.size()
            self._shrink(BYTES)
        else:
            self.totals.update(self._row_maker.totals(groups))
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

    def deliveries(self, room: int) -> list[Delivery]:
        """The kept rounds in order, shrunk to about ``room`` bytes in all."""
        self._shrink(room - sum(delivery.size() for delivery in self._pinned.values()))
        kept = [*self._pinned.values(), *(delivery for _, delivery in self._kept)]
        return sorted(kept, key=lambda delivery: delivery.round)
