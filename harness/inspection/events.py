"""A log as a list of what each node received, noted, sent and output."""

import math
import re
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from hybridsp.checkers.arguments import as_list
from hybridsp.checkers.log.reader import Log, Source, read_log
from hybridsp.checkers.log.records import Output, Round, Traffic
from hybridsp.reference.errors import InputError
from hybridsp.reference.scheduler import neighbours_of
from hybridsp.reference.tokens import bit_positions

from ..isolation.excerpt import MESSAGE_LISTS, receivers
from ..isolation.stored import network_of

Action = Literal["received", "missed", "noted", "sent", "dropped", "output"]
_ORDER = get_args(Action)


@dataclass(frozen=True)
class Event:
    """One thing that happened at a node. ``node`` and ``peer`` are names, but words hold ids."""

    round: int
    """A message sent in round r is received in r + 1. One dropped in r is missed in r + 1."""
    node: str
    action: Action
    kind: str | None = None
    """The message's kind or the note's name."""
    content: Any = None
    """The words, the list of tokens, the note's values or the output."""
    peer: str | None = None
    """The other end of a message; none for a broadcast."""
    channel: Literal["local", "global"] | None = None
    step: str | None = None
    """The latest label of ``node.step``."""
    reason: str | None = None
    """In a chain from ``why``, the reason for including this message."""


class EventMaker:
    """Turns a log's entries into events."""

    def __init__(self, log: Log) -> None:
        self.network = network_of(log.header)
        self.neighbours = neighbours_of(self.network)
        self._tokens = log.tokens

    def message(self, number: int, v: int, action: Action, key: str, entry: Any) -> Event:
        sender, target, kind, body = entry
        peer = sender if action in ("received", "missed") else target
        if key in ("batches", "global_tokens"):
            body = self._tokens_numbered(bit_positions(body) if key == "batches" else [body])
        names = self.network.names
        peer_name = names[peer - 1] if peer else None
        channel: Literal["local", "global"] = "global" if key.startswith("global") else "local"
        return Event(number, names[v - 1], action, kind, list(body), peer_name, channel)

    def output(self, record: Output) -> Event:
        tokens = record.tokens
        content = record.value if tokens is None else self._tokens_numbered(bit_positions(tokens))
        return Event(record.round, self.network.names[record.node - 1], "output", None, content)

    def _tokens_numbered(self, numbers: Iterable[int]) -> list[tuple[Any, ...]]:
        return sorted((kind, *words) for kind, words in map(self._tokens.__getitem__, numbers))


def step_of(record: Round) -> str | None:
    """The label of the step that begins in this round, if one does."""
    return next((str(values[0]) for _, _, values in record.notes_of("step")[::-1] if values), None)


def inspect_log(
    log: Source,
    *,
    nodes: Iterable[Hashable] = (),
    rounds: int | range | None = None,
    kinds: Iterable[str] = (),
    step: str | None = None,
) -> list[Event]:
    """The events that pass every filter, in the order of time.

    Args:
        log: A path or a binary stream.
        nodes: Their names in the graph. If none is given, a message is listed only as sent.
        rounds: One round, or a range of them.
        kinds: Kinds of message and names of notes.
        step: A label of ``node.step``, or its first words.
    """
    return list(events(log, nodes, rounds, kinds, step))


def events(
    log: Source,
    nodes: Iterable[Hashable],
    rounds: int | range | None,
    kinds: Iterable[str],
    step: str | None,
) -> Iterator[Event]:
    """``inspect_log`` as a stream. Damage to the log may be reported only after the last event."""
    kinds = set(as_list(kinds))
    with read_log(log) as opened:
        search = _EventFilter(EventMaker(opened), as_list(nodes), rounds, kinds)
        for event in search.scan(opened):
            if step is None or _starts_with(event.step, step):
                yield event
    if unknown := sorted(kinds - search.kinds_seen):
        raise _not_in_log("message or note of the kind", unknown[0], sorted(search.kinds_seen))
    if step is not None and not any(_starts_with(label, step) for label in search.steps_seen):
        raise _not_in_log("step", step, search.steps_seen)


def _starts_with(label: str | None, step: str) -> bool:
    return bool(re.match(rf"{re.escape(step)}(?!\w)", label or ""))


def _not_in_log(noun: str, name: str, known: Collection[str]) -> InputError:
    return InputError(f"the log has no {noun} {name!r}; it has {', '.join(known) or 'none'}")


class _EventFilter:
    """One pass over a log. It holds events back until their round is complete, to sort them."""

    def __init__(
        self,
        maker: EventMaker,
        nodes: Iterable[Hashable],
        rounds: int | range | None,
        kinds: Collection[str],
    ) -> None:
        self._maker = maker
        self._kinds = kinds
        self._chosen = set(map(maker.network.id_of, nodes))
        self._nodes: Collection[int] = self._chosen or range(1, maker.network.n + 1)
        self._rounds = range(rounds, rounds + 1) if isinstance(rounds, int) else rounds
        self._waiting: list[Event] = []
        self._step: str | None = None
        self.kinds_seen: set[str] = set()
        self.steps_seen: dict[str, None] = {}

    def scan(self, log: Log) -> Iterator[Event]:
        for record in log:
            if isinstance(record, Round):
                yield from self._release_before(record.round)
                self._add(record)
            elif isinstance(record, Output) and self._wants_output(record):
                self._waiting.append(self._maker.output(record))
        yield from self._release_before(math.inf)

    def _wants_output(self, output: Output) -> bool:
        return output.node in self._nodes and self._wants_round(output.round) and not self._kinds

    def _wants_round(self, number: int) -> bool:
        return self._rounds is None or number in self._rounds

    def _release_before(self, number: float) -> Iterator[Event]:
        complete = [each for each in self._waiting if each.round < number]
        self._waiting = [each for each in self._waiting if each.round >= number]
        complete.sort(key=lambda each: (each.round, _ORDER.index(each.action)))
        return iter(
            [replace(each, step=self._step) for each in complete] if self._step else complete
        )

    def _add(self, record: Round) -> None:
        if label := step_of(record):
            self._step = label
            self.steps_seen[label] = None
        self.kinds_seen.update(kind for _, kind in record.groups)
        self._add_messages(record.round, record, "sent", "received")
        if dropped := record.dropped:
            self.kinds_seen.update(
                entry[2] for key in MESSAGE_LISTS for entry in getattr(dropped, key)
            )
            self._add_messages(record.round, dropped, "dropped", "missed")
        if not self._wants_round(record.round):
            return
        names = self._maker.network.names
        for v, name, values in record.notes:
            if v in self._nodes and (not self._kinds or name in self._kinds):
                self._waiting.append(Event(record.round, names[v - 1], "noted", name, list(values)))

    def _add_messages(
        self, now: int, traffic: Traffic, at_sender: Action, at_target: Action
    ) -> None:
        senders = self._nodes if self._wants_round(now) else ()
        targets = self._chosen if self._wants_round(now + 1) else set()
        if not senders and not targets:
            return
        event_of = self._maker.message
        for key in MESSAGE_LISTS:
            for entry in getattr(traffic, key):
                sender, _, kind, _ = entry
                if self._kinds and kind not in self._kinds:
                    continue
                if sender in senders:
                    self._waiting.append(event_of(now, sender, at_sender, key, entry))
                for v in targets.intersection(receivers(entry, self._maker.neighbours)):
                    self._waiting.append(event_of(now + 1, v, at_target, key, entry))
