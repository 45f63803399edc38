"""What a log says of single nodes: the mail that each got, and what each did."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hybridsp.checkers.log.reader import Source, read_log
from hybridsp.checkers.log.records import End, Output, Round
from hybridsp.reference.tokens import Token

LISTS = ("local", "batches", "global_", "global_tokens")

Entries = list[tuple[str, Any]]
"""Messages or notes as the log has them, each after the name of its list."""


@dataclass
class Part:
    """One node's share of a log, by round."""

    mail: defaultdict[int, Entries] = field(default_factory=lambda: defaultdict(list))
    """What was delivered to it, under the round in which that was sent."""
    deeds: defaultdict[int, Entries] = field(default_factory=lambda: defaultdict(list))
    """What it sent, delivered or not, and what it noted."""
    output: Output | None = None


class Script:
    """The parts of some nodes, and the tokens that they speak of."""

    def __init__(
        self, log: Source, nodes: Collection[int], neighbours: Sequence[Mapping[int, int]]
    ) -> None:
        self.parts = {v: Part() for v in nodes}
        self.end = self.last_round = 0
        """The last round of the run, and the last that the log has whole."""
        self._hearers = [[v for v in around if v in self.parts] for around in neighbours]
        with read_log(log) as opened:
            self.version = opened.header.version
            for record in opened:
                if isinstance(record, Round):
                    self._add(record)
                elif isinstance(record, Output) and record.node in self.parts:
                    self.parts[record.node].output = record
                elif isinstance(record, End):
                    self.end = record.round
                    self.last_round = record.round - (record.status == "crashed")
            self.tokens: list[Token] = [(kind, *words) for kind, words in opened.tokens]
        self.numbers = {token: number for number, token in enumerate(self.tokens)}

    def _add(self, record: Round) -> None:
        parts, now, sent = self.parts, record.round, record.sent()
        for key in LISTS:
            for entry in getattr(record, key):
                item, target = (key, entry), entry[1]
                for v in (target,) if target else self._hearers[entry[0]]:
                    if v in parts:
                        parts[v].mail[now].append(item)
        for key in (*LISTS, "notes"):
            for entry in record.notes if key == "notes" else getattr(sent, key):
                if entry[0] in parts:
                    parts[entry[0]].deeds[now].append((key, entry))
