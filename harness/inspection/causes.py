"""The chain of messages behind a node's output, traced backwards through the log."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from itertools import takewhile
from typing import Any, NamedTuple

from hybridsp.checkers.log.lines import LogError
from hybridsp.checkers.log.reader import Log, Source, read_log
from hybridsp.checkers.log.records import End, Output, Round

from ..isolation.excerpt import receivers
from ..protocols.records import record_of
from .events import Event, EventMaker, entries, step_of

LAST_MAIL = "last mail"


class _Message(NamedTuple):
    round: int
    """The round in which it was sent."""
    key: str
    """The name of its list in the log."""
    entry: Any


_Source = tuple[_Message, int, int, int]
"""A message that gave a node its distance, as an offer plus the length of an edge or a path. Then
that offer, the node whose distance it was, and the round since when. The chain continues there."""


def why(log: Source, node: Hashable) -> list[Event]:
    """The messages that led to a node's output, each as received, and then that output.

    A distance is traced through the local messages that add up to it, and in ``exact-sssp`` from
    one tree's root to the next. Where there is no such message, the chain continues with the last
    mail that the node had received. The chain shows possible causes: a log does not record which
    messages a program read.
    """
    with read_log(log) as opened:
        history = _History(opened)
    return history.chain(history.maker.network.id_of(node))[::-1]


class _History:
    def __init__(self, log: Log) -> None:
        self.maker = EventMaker(log)
        self._is_sssp = log.header.problem == "sssp"
        self._sources = log.header.inputs.sources
        self._mail: defaultdict[int, list[_Message]] = defaultdict(list)
        self._outputs: dict[int, Output] = {}
        self._steps: list[tuple[int, str | None]] = [(0, None)]
        self._has_dist_messages = False
        self._has_trees = record_of(log.header.protocol).grows_trees
        self._estimates: defaultdict[int, list[tuple[int, Any]]] = defaultdict(list)
        self._end = 0
        for record in log:
            if isinstance(record, Round):
                self._add(record)
            elif isinstance(record, Output):
                self._outputs[record.node] = record
            elif isinstance(record, End):
                self._end = record.round

    def _add(self, record: Round) -> None:
        if record.round <= self._end:  # a chain could then run in a circle
            raise LogError(f"the log is out of order: round {record.round} follows {self._end}")
        self._end = record.round
        if label := step_of(record):
            self._steps.append((record.round, label))
        self._has_dist_messages |= bool(record.local_of("dist"))
        for v, _, values in record.notes_of("estimate"):
            self._estimates[v].append((record.round, values[-1] if values else None))
        for key, entry in entries(record):
            message = _Message(record.round, key, entry)
            for v in receivers(entry, self.maker.neighbours):
                self._mail[v].append(message)

    def chain(self, v: int) -> list[Event]:
        """The events behind v's output, latest first. Without an output, start at the log's end."""
        output = self._outputs.get(v)
        sent_next = None
        chain = [self._annotated(self.maker.output(output), None)] if output else []
        now = output.round if output else self._end + 1
        distance = output.value if output and self._is_sssp else None
        find_source = self._source_in_tree if self._has_trees else self._source_over_edge
        while not (distance == 0 and v in self._sources):
            if type(distance) is int and (source := find_source(v, now, distance)):
                message, offer, origin, now = source
                reason = f"{offer} + {distance - offer} = {distance}"
                if self._has_trees:
                    reason += f", in the tree of {self.maker.network.names[origin - 1]}"
                distance = offer
            elif last := self._last_message(v, now, sent_next):
                message = last
                origin = last.entry[0]
                now = last.round
                reason = LAST_MAIL
                if distance is not None:
                    reason += f"; no message adds up to {distance}"
                distance = None
            else:
                break
            event = self.maker.message(message.round + 1, v, "received", message.key, message.entry)
            chain.append(self._annotated(event, reason))
            v = origin
            sent_next = message.entry
        return chain

    def _source_in_tree(self, v: int, now: int, distance: int) -> _Source | None:
        """Find Algorithm 13's first message with this distance, and its root's estimate."""
        for message in takewhile(lambda each: each.round < now, self._mail[v]):
            _, _, kind, words = message.entry
            if kind not in ("result", "recurse") or message.key not in ("local", "global_"):
                continue
            value = words[1:] if kind == "result" else words
            if value[:1] == (distance,):
                root = value[-1]
                start = (0, 0 if root in self._sources else None)
                earlier = [noted for noted in self._estimates[root] if noted[0] <= message.round]
                since, offer = earlier[-1] if earlier else start
                if type(offer) is int and root in range(1, self.maker.network.n + 1):
                    return message, offer, root, since
        return None

    def _source_over_edge(self, v: int, now: int, distance: int) -> _Source | None:
        """Find the first local message whose value plus its edge's weight is this distance."""
        edges = self.maker.neighbours[v]
        for message in takewhile(lambda each: each.round < now, self._mail[v]):
            sender, _, kind, words = message.entry
            if message.key != "local" or sender not in edges:
                continue
            offer = distance - edges[sender]
            if self._has_dist_messages:
                if kind == "dist" and words[1:] == (offer,) and words[0] in self._sources:
                    return message, offer, sender, message.round
            elif offer in words and (offer or sender in self._sources):
                return message, offer, sender, message.round
        return None

    def _last_message(self, v: int, now: int, sent_next: Any) -> _Message | None:
        """Of the mail that v last received, the message most similar to the one it sent next."""
        mail = self._mail[v]
        end = bisect_left(mail, now, key=lambda each: each.round)
        if not end:
            return None
        start = bisect_left(mail, mail[end - 1].round, key=lambda each: each.round)

        def similarity(message: _Message) -> tuple[bool, ...]:
            _, _, kind, body = message.entry
            return (body == sent_next[3], kind == sent_next[2]) if sent_next else ()

        return max(mail[start:end], key=similarity)

    def _annotated(self, event: Event, reason: str | None) -> Event:
        position = bisect_left(self._steps, event.round + 1, key=lambda each: each[0])
        return replace(event, step=self._steps[position - 1][1], reason=reason)
