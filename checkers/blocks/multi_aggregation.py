"""The multi-aggregation that a user's protocol calls (docs/reference/protocols/butterfly.md)."""

from collections import defaultdict
from math import inf

from ..core.checker import Checker
from ..log.records import End, Round


class MultiAggregation(Checker):
    """Each node learns, by key, the least of its neighbours' values plus the edge's weight.

    The edges and values are those that the nodes noted. A case is a node and a key.
    """

    name = "multi-aggregation"
    statement = "Lemma 5.15: a multi-aggregation gives each node its neighbours' least offer"
    covers = ("Lemma 5.15",)
    reads = ("@multi_aggregation", "learned")

    def start(self) -> None:
        self._expected: dict[tuple[int, int], int] = {}

    def on_round(self, record: Round) -> None:
        for node, _, (key, value) in record.notes_of("learned"):
            self.count()
            least = self._expected.pop((node, key), None)
            if value != least:
                text = f"{self.run.name(node)} learns {value} for the key {key}, but"
                reason = "no offer has it" if least is None else f"the least offer is {least}"
                self.blame(f"{text} {reason}", node)
        if calls := record.notes_of("@multi_aggregation"):
            _, _, (_, limit) = calls[0]
            self._close()
            self._open(record, inf if limit is None else limit)

    def on_end(self, end: End) -> None:
        if end.status == "finished":
            self._close()

    def _open(self, record: Round, limit: float) -> None:
        values = defaultdict(list)
        for node, _, pair in record.notes_of("multicast"):
            values[node].append(pair)
        for u, _, (v, weight) in record.notes_of("responsible"):
            for node, other in ((u, v), (v, u)):
                for key, value in values[other]:
                    if value + weight <= self._expected.get((node, key), limit):
                        self._expected[node, key] = value + weight

    def _close(self) -> None:
        for (node, key), least in self._expected.items():
            text = f"does not learn the offer {least} for the key {key}"
            self.blame(f"{self.run.name(node)} {text}", node)
        self._expected = {}


CHECKERS = (MultiAggregation,)
