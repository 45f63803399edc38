"""A log as a list of what each node received, noted, sent and output."""

import math
import re
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from hybridsp.checkers.arguments import as_list
from hybridsp.checkers.log.reader import Log, Source, read_log
from hybridsp.checkers.log.records import End, Output, Round, Traffic
from hybridsp.reference.errors import InputError
from hybridsp.reference.scheduler import neighbours_of
from hybridsp.reference.tokens import bit_positions

from ..isolation.excerpt import MESSAGE_LISTS, receivers
from ..isolation.stored import network_of

Action = Literal["received", "missed", "noted", "sent", "dropped", "output"]
_ORDER = get_args(Action)
_FATES: list[tuple[Action, Action]] = [("sent", "received"), ("dropped", "missed")]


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

    def of_round(
        self, record: Round, chosen: set[int], rounds: range, kinds: set[str]
    ) -> Iterator[Event]:
        """The events of a round's record that pass the filters. An empty set passes all."""
        now = record.round
        senders = (chosen or range(1, self.network.n + 1)) if now in rounds else ()
        targets = chosen if now + 1 in rounds else set()
        if not senders and not targets:
            return
        for traffic, (at_sender, at_target) in zip((record, record.dropped), _FATES, strict=True):
            for key, entry in entries(traffic):
                if not kinds or entry[2] in kinds:
                    if entry[0] in senders:
                        yield self.message(now, entry[0], at_sender, key, entry)
                    for v in targets.intersection(receivers(entry, self.neighbours)):
                        yield self.message(now + 1, v, at_target, key, entry)
        for v, name, values in record.notes:
            if v in senders and (not kinds or name in kinds):
                yield Event(now, self.network.names[v - 1], "noted", name, list(values))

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


def entries(traffic: Traffic | None) -> Iterator[tuple[str, Any]]:
    """Each message, after the name of its list."""
    return ((key, entry) for key in MESSAGE_LISTS for entry in getattr(traffic, key, ()))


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
    if not isinstance(rounds, Collection):
        rounds = range(2**64) if rounds is None else range(rounds, rounds + 1)
    kinds_seen: set[str] = set()
    labels: list[str] = []
    waiting: list[Event] = []  # until their round is complete, to be sorted
    with read_log(log) as opened:
        maker = EventMaker(opened)
        chosen = set(map(maker.network.id_of, as_list(nodes)))
        for record in opened:
            if isinstance(record, Round | End):
                now = record.round if isinstance(record, Round) else math.inf
                if step is None or any(_starts_with(label, step) for label in labels[-1:]):
                    complete = (each for each in waiting if each.round < now)
                    for each in sorted(complete, key=lambda e: (e.round, _ORDER.index(e.action))):
                        yield replace(each, step=labels[-1]) if labels else each
                waiting = [each for each in waiting if each.round >= now]
            if isinstance(record, Round):
                labels += filter(None, [step_of(record)])
                kinds_seen.update(kind for _, kind in record.groups)
                kinds_seen.update(entry[2] for _, entry in entries(record.dropped))
                waiting += maker.of_round(record, chosen, rounds, kinds)
            elif isinstance(record, Output):
                is_chosen = record.node in chosen or not chosen
                if is_chosen and record.round in rounds and not kinds:
                    waiting.append(maker.output(record))
    if unknown := sorted(kinds - kinds_seen):
        raise _not_in_log("message or note of the kind", unknown[0], sorted(kinds_seen))
    if step is not None and not any(_starts_with(label, step) for label in labels):
        raise _not_in_log("step", step, dict.fromkeys(labels))


def _starts_with(label: str, step: str) -> bool:
    return bool(re.match(rf"{re.escape(step)}(?!\w)", label))


def _not_in_log(noun: str, name: str, known: Collection[str]) -> InputError:
    return InputError(f"the log has no {noun} {name!r}; it has {', '.join(known) or 'none'}")
