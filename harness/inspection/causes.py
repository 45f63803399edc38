"""The chain of messages behind a node's output, traced backwards through the log."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import takewhile
from typing import Any, NamedTuple

from hybridsp.checkers.log.reader import Log, Source, read_log
from hybridsp.checkers.log.records import End, Output, Round

from ..isolation.script import LISTS
from .events import Event, Narrator, step_of


class _Letter(NamedTuple):
    round: int
    """In which it was sent."""
    key: str
    entry: Any


def why(log: Source, node: Hashable) -> list[Event]:
    """The messages that led to a node's output, each as received, and then that output.

    A distance is traced through the local messages that add up to it. Where there is none, the
    chain goes on through the last mail that the node had when it acted. A log shows what can have
    caused a step, and not what the program read.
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
        for key in LISTS:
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
        while not (distance == 0 and v in self._sources):
            offer: int | None
            if type(distance) is int and (found := self._giving(v, now, distance)):
                letter, offer = found
                reason = f"{offer} + {distance - offer} = {distance}"
            elif last := self._latest(v, now, passed_on):
                letter, offer = last, None
                reason = "last mail" if distance is None else f"last mail; none gives {distance}"
            else:
                break
            event = self.narrator.message(letter.round + 1, v, "received", letter.key, letter.entry)
            chain.append(self._labelled(event, reason))
            v, now, distance, passed_on = letter.entry[0], letter.round, offer, letter.entry
        return chain

    def _giving(self, v: int, now: int, distance: int) -> tuple[_Letter, int] | None:
        """The first message that, with its edge, comes to the distance, and what it offers."""
        edges = self.narrator.neighbours[v]
        for letter in takewhile(lambda each: each.round < now, self._mail[v]):
            sender, _, kind, words = letter.entry
            if letter.key != "local" or sender not in edges:
                continue
            offer = distance - edges[sender]
            if self._has_dist:
                if kind == "dist" and words[1:] == (offer,) and words[0] in self._sources:
                    return letter, offer
            elif offer in words and (offer or sender in self._sources):
                return letter, offer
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
