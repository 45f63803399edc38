"""What a log records about some nodes: the mail that each received, and what each did."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hybridsp.checkers.log.reader import Source, read_log
from hybridsp.checkers.log.records import End, Output, Round
from hybridsp.reference.tokens import Token

MESSAGE_LISTS = ("local", "batches", "global_", "global_tokens")

Entries = list[tuple[str, Any]]
"""Pairs of the name of a list in the log, and a message or note from that list."""


def receivers(message: Any, neighbours: Sequence[Collection[int]]) -> Collection[int]:
    """The target of a logged message, or the sender's neighbours if it is a broadcast."""
    return (message[1],) if message[1] else neighbours[message[0]]


@dataclass
class NodeHistory:
    """What a log records about one node, by round."""

    mail: defaultdict[int, Entries] = field(default_factory=lambda: defaultdict(list))
    """What was delivered to it, under the round in which that was sent."""
    actions: defaultdict[int, Entries] = field(default_factory=lambda: defaultdict(list))
    """What it sent, delivered or not, and what it noted."""
    output: Output | None = None


class LogExcerpt:
    """The histories of some nodes, and the log's table of tokens."""

    def __init__(
        self, log: Source, nodes: Collection[int], neighbours: Sequence[Mapping[int, int]]
    ) -> None:
        self.nodes = {v: NodeHistory() for v in nodes}
        self.end = self.last_round = 0
        """The last round of the run, and the last that is complete in the log."""
        self._chosen_neighbours = [[v for v in around if v in self.nodes] for around in neighbours]
        with read_log(log) as opened:
            self.version = opened.header.version
            for record in opened:
                if isinstance(record, Round):
                    self._add(record)
                elif isinstance(record, Output) and record.node in self.nodes:
                    self.nodes[record.node].output = record
                elif isinstance(record, End):
                    self.end = record.round
                    self.last_round = self.end - (record.status in ("crashed", "aborted"))
            self.tokens: list[Token] = [(kind, *words) for kind, words in opened.tokens]
        self.numbers = {token: number for number, token in enumerate(self.tokens)}

    def _add(self, record: Round) -> None:
        nodes = self.nodes
        sent = record.sent()
        for key in MESSAGE_LISTS:
            for entry in getattr(record, key):
                item = key, entry
                for v in receivers(entry, self._chosen_neighbours):
                    if v in nodes:
                        nodes[v].mail[record.round].append(item)
        for key in (*MESSAGE_LISTS, "notes"):
            for entry in getattr(record if key == "notes" else sent, key):
                if entry[0] in nodes:
                    nodes[entry[0]].actions[record.round].append((key, entry))
