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
        self._owed: dict[tuple[int, int], int] = {}

    def on_round(self, record: Round) -> None:
        for node, _, (key, value) in record.notes_of("learned"):
            self.count()
            if value != (owed := self._owed.pop((node, key), None)):
                least = "no offer has it" if owed is None else f"the least offer is {owed}"
                self.blame(
                    f"{self.run.name(node)} learns {value} for the key {key}, but {least}", node
                )
        for _, _, (_, limit) in record.notes_of("@multi_aggregation")[:1]:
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
                    if value + weight <= self._owed.get((node, key), limit):
                        self._owed[node, key] = value + weight

    def _close(self) -> None:
        for (node, key), owed in list(self._owed.items())[:1]:
            self.blame(
                f"{self.run.name(node)} does not learn the offer {owed} for the key {key}", node
            )
        self._owed = {}


CHECKERS = (MultiAggregation,)
