"""A log as a list of what each node received, noted, sent and output."""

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

from ..isolation.excerpt import MESSAGE_LISTS
from ..isolation.stored import network_of

Action = Literal["received", "missed", "noted", "sent", "dropped", "output"]
_ORDER = get_args(Action)


@dataclass(frozen=True)
class Event:
    """One thing that happened at a node. Nodes go by their names; words hold the model's ids."""

    round: int
    """Mail is received, or missed, in the round after that in which it was sent, or dropped."""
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
    """Why ``why`` chose it."""


class Narrator:
    """Turns a log's entries into events."""

    def __init__(self, log: Log) -> None:
        self.network = network_of(log.header)
        self.neighbours = neighbours_of(self.network)
        self._tokens = log.tokens

    def message(self, number: int, v: int, action: Action, key: str, entry: Any) -> Event:
        sender, target, kind, body = entry
        peer = sender if action in ("received", "missed") else target
        if key in ("batches", "global_tokens"):
            body = self._spelled(bit_positions(body) if key == "batches" else [body])
        names = self.network.names
        channel: Literal["local", "global"] = "global" if key.startswith("global") else "local"
        return Event(
            number,
            names[v - 1],
            action,
            kind,
            list(body),
            names[peer - 1] if peer else None,
            channel,
        )

    def output(self, record: Output) -> Event:
        tokens = record.tokens
        content = record.value if tokens is None else self._spelled(bit_positions(tokens))
        return Event(record.round, self.network.names[record.node - 1], "output", None, content)

    def _spelled(self, numbers: Iterable[int]) -> list[tuple[Any, ...]]:
        return sorted((kind, *words) for kind, words in map(self._tokens.__getitem__, numbers))


def step_of(record: Round) -> str | None:
    """The label that this round sets."""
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
        nodes: By the graph's own names. Without any, each message is listed only as sent.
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
    """``inspect_log`` as a stream. A damaged log is known only once it has ended."""
    nodes, kinds = as_list(nodes), set(as_list(kinds))
    with read_log(log) as opened:
        search = _Search(Narrator(opened), nodes, rounds, kinds)
        for event in search.through(opened):
            if step is None or _is_called(event.step, step):
                yield event
    if unknown := sorted(kinds - search.kinds_seen):
        raise _absent("message or note of the kind", unknown[0], sorted(search.kinds_seen))
    if step is not None and not any(_is_called(label, step) for label in search.steps_seen):
        raise _absent("step", step, search.steps_seen)


def _is_called(label: str | None, step: str) -> bool:
    return bool(re.match(rf"{re.escape(step)}(?!\w)", label or ""))


def _absent(noun: str, name: str, known: Collection[str]) -> InputError:
    return InputError(f"the log has no {noun} {name!r}; it has {', '.join(known) or 'none'}")


class _Search:
    """One pass. An event waits until its round's step is known, and its round is complete."""

    def __init__(
        self,
        narrator: Narrator,
        nodes: Iterable[Hashable],
        rounds: int | range | None,
        kinds: Collection[str],
    ) -> None:
        self._narrator, self._kinds = narrator, kinds
        self._chosen = set(map(narrator.network.id_of, nodes))
        self._nodes: Collection[int] = self._chosen or range(1, narrator.network.n + 1)
        self._rounds = range(rounds, rounds + 1) if isinstance(rounds, int) else rounds
        self._waiting: list[Event] = []
        self._step: str | None = None
        self.kinds_seen: set[str] = set()
        self.steps_seen: dict[str, None] = {}

    def through(self, log: Log) -> Iterator[Event]:
        for record in log:
            if isinstance(record, Round):
                yield from self._before(record.round)
                self._add(record)
            elif isinstance(record, Output) and self._wants(record):
                self._waiting.append(self._narrator.output(record))
        yield from self._before(None)

    def _wants(self, output: Output) -> bool:
        return output.node in self._nodes and self._is_due(output.round) and not self._kinds

    def _is_due(self, number: int) -> bool:
        return self._rounds is None or number in self._rounds

    def _before(self, number: int | None) -> Iterator[Event]:
        ripe = [each for each in self._waiting if number is None or each.round < number]
        self._waiting = [each for each in self._waiting if number and each.round >= number]
        ripe.sort(key=lambda each: (each.round, _ORDER.index(each.action)))
        return iter([replace(each, step=self._step) for each in ripe] if self._step else ripe)

    def _add(self, record: Round) -> None:
        if label := step_of(record):
            self._step, self.steps_seen[label] = label, None
        self.kinds_seen.update(kind for _, kind in record.groups)
        self._add_messages(record.round, record, "sent", "received")
        if lost := record.dropped:
            self.kinds_seen.update(
                entry[2] for key in MESSAGE_LISTS for entry in getattr(lost, key)
            )
            self._add_messages(record.round, lost, "dropped", "missed")
        names = self._narrator.network.names
        for v, name, values in record.notes if self._is_due(record.round) else ():
            if v in self._nodes and (not self._kinds or name in self._kinds):
                self._waiting.append(Event(record.round, names[v - 1], "noted", name, list(values)))

    def _add_messages(self, now: int, traffic: Traffic, leaves: Action, arrives: Action) -> None:
        senders = self._nodes if self._is_due(now) else ()
        targets = self._chosen if self._is_due(now + 1) else set()
        tell, neighbours = self._narrator.message, self._narrator.neighbours
        for key in MESSAGE_LISTS if senders or targets else ():
            for entry in getattr(traffic, key):
                sender, target, kind, _ = entry
                if self._kinds and kind not in self._kinds:
                    continue
                if sender in senders:
                    self._waiting.append(tell(now, sender, leaves, key, entry))
                for v in targets.intersection((target,) if target else neighbours[sender]):
                    self._waiting.append(tell(now + 1, v, arrives, key, entry))
