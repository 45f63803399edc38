"""From which nodes a chain of messages has reached each node."""

from collections.abc import Iterable, Iterator

from ..core.checker import View
from ..core.run import Run
from ..log.records import Round


def deliveries(run: Run, record: Round) -> Iterator[tuple[int, Iterable[int]]]:
    """The sender and the receivers of everything that a round delivered."""
    batches = [batch for batch in record.batches if batch[3]]  # an empty one is no message
    for entries in (record.local, batches, record.global_, record.global_tokens):
        for entry in entries:
            sender, target = entry[0], entry[1]
            yield sender, (target,) if target else run.neighbours[sender]


class Causality(View):
    """`past[v]` is the bitset of the nodes that can have influenced v before this round."""

    def start(self) -> None:
        self.past = [1 << node for node in range(self.run.n + 1)]
        self.everyone = (1 << (self.run.n + 1)) - 2  # the bits 1..n
        self._open = set(self.run.nodes)  # those whose past can still grow

    def after_round(self, record: Round) -> None:
        if not self._open:
            return
        grown: dict[int, int] = {}  # kept apart, since a chain advances by one message a round
        for sender, receivers in deliveries(self.run, record):
            for receiver in self._open.intersection(receivers):
                grown[receiver] = grown.get(receiver, self.past[receiver]) | self.past[sender]
        for node, past in grown.items():
            self.past[node] = past
            if past == self.everyone:
                self._open.remove(node)
