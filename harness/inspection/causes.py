"""The chain of messages behind a node's output, traced backwards through the log."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import takewhile
from typing import Any, NamedTuple

from hybridsp.checkers.log.reader import Log, Source, read_log
from hybridsp.checkers.log.records import End, Output, Round

from ..isolation.excerpt import MESSAGE_LISTS
from ..protocols.records import record_of
from .events import Event, Narrator, step_of


class _Letter(NamedTuple):
    round: int
    """In which it was sent."""
    key: str
    entry: Any


class _Sum(NamedTuple):
    """A message that gives a distance, and the node that had the offer in it by some round."""

    letter: _Letter
    offer: int
    origin: int
    round: int


def why(log: Source, node: Hashable) -> list[Event]:
    """The messages that led to a node's output, each as received, and then that output.

    A distance is traced through the local messages that add up to it, and in ``exact-sssp`` from
    one tree's root to the next. Where there is no such message, the chain goes on through the last
    mail that the node had when it acted. A log shows what can have caused a step, and not what the
    program read.
    """
    with read_log(log) as opened:
        history = _History(opened)
    return history.chain(history.narrator.network.id_of(node))[::-1]


class _History:
    def __init__(self, log: Log) -> None:
        self.narrator = Narrator(log)
        self._is_sssp, self._sources = log.header.problem == "sssp", log.header.inputs.sources
        self._mail: defaultdict[int, list[_Letter]] = defaultdict(list)
        self._outputs: dict[int, Output] = {}
        self._steps: list[tuple[int, str | None]] = [(0, None)]
        self._has_dist = False
        self._has_trees = record_of(log.header.protocol).grows_trees
        self._estimates: defaultdict[int, list[tuple[int, Any]]] = defaultdict(list)
        for record in log:
            if isinstance(record, Round):
                self._add(record)
            elif isinstance(record, Output):
                self._outputs[record.node] = record
            elif isinstance(record, End):
                self._end = record.round

    def _add(self, record: Round) -> None:
        if label := step_of(record):
            self._steps.append((record.round, label))
        self._has_dist |= bool(record.local_of("dist"))
        for v, _, values in record.notes_of("estimate") if self._has_trees else ():
            self._estimates[v].append((record.round, values[-1] if values else None))
        for key in MESSAGE_LISTS:
            for entry in getattr(record, key):
                letter = _Letter(record.round, key, entry)
                for v in (entry[1],) if entry[1] else self.narrator.neighbours[entry[0]]:
                    self._mail[v].append(letter)

    def chain(self, v: int) -> list[Event]:
        """From the output, or the end of the log, backwards."""
        output, passed_on = self._outputs.get(v), None
        chain = [self._labelled(self.narrator.output(output), None)] if output else []
        now = output.round if output else self._end + 1
        distance = output.value if output and self._is_sssp else None
        giving = self._through_a_tree if self._has_trees else self._over_an_edge
        while not (distance == 0 and v in self._sources):
            offer: int | None
            if type(distance) is int and (found := giving(v, now, distance)):
                letter, offer, origin, now = found
                reason = f"{offer} + {distance - offer} = {distance}"
                if self._has_trees:
                    reason += f", in the tree of {self.narrator.network.names[origin - 1]}"
            elif last := self._latest(v, now, passed_on):
                letter, offer, origin, now = last, None, last.entry[0], last.round
                reason = "last mail" if distance is None else f"last mail; none gives {distance}"
            else:
                break
            event = self.narrator.message(letter.round + 1, v, "received", letter.key, letter.entry)
            chain.append(self._labelled(event, reason))
            v, distance, passed_on = origin, offer, letter.entry
        return chain

    def _through_a_tree(self, v: int, now: int, distance: int) -> _Sum | None:
        """The first message of Algorithm 13 with the distance, and the estimate of its root."""
        for letter in takewhile(lambda each: each.round < now, self._mail[v]):
            _, _, kind, words = letter.entry
            if kind not in ("result", "recurse") or letter.key not in ("local", "global_"):
                continue
            value = words[1:] if kind == "result" else words
            if value[:1] == (distance,):
                root = value[-1]
                start = (0, 0 if root in self._sources else None)
                earlier = [noted for noted in self._estimates[root] if noted[0] <= letter.round]
                since, offer = earlier[-1] if earlier else start
                if type(offer) is int and root in range(1, self.narrator.network.n + 1):
                    return _Sum(letter, offer, root, since)
        return None

    def _over_an_edge(self, v: int, now: int, distance: int) -> _Sum | None:
        """The first message that, with its edge, comes to the distance."""
        edges = self.narrator.neighbours[v]
        for letter in takewhile(lambda each: each.round < now, self._mail[v]):
            sender, _, kind, words = letter.entry
            if letter.key != "local" or sender not in edges:
                continue
            offer = distance - edges[sender]
            if self._has_dist:
                if kind == "dist" and words[1:] == (offer,) and words[0] in self._sources:
                    return _Sum(letter, offer, sender, letter.round)
            elif offer in words and (offer or sender in self._sources):
                return _Sum(letter, offer, sender, letter.round)
        return None

    def _latest(self, v: int, now: int, passed_on: Any) -> _Letter | None:
        """Of the last mail before a round, what is most like the message that was then sent."""

        def likeness(letter: _Letter) -> tuple[bool, ...]:
            _, _, kind, body = letter.entry
            return (body == passed_on[3], kind == passed_on[2]) if passed_on else ()

        return max(self._last_round(v, now), key=likeness, default=None)

    def _last_round(self, v: int, now: int) -> Iterator[_Letter]:
        mail = self._mail[v]
        if end := bisect_left(mail, now, key=lambda each: each.round):
            yield from mail[bisect_left(mail, mail[end - 1].round, key=lambda e: e.round) : end]

    def _labelled(self, event: Event, reason: str | None) -> Event:
        position = bisect_left(self._steps, event.round + 1, key=lambda each: each[0])
        return replace(event, step=self._steps[position - 1][1], reason=reason)
