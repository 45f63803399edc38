"""Checks of the local-only baseline."""

from ...core.checker import Checker
from ...core.relaxation import fallen
from ...core.truth import Truth
from ...log.records import End, Message, Round
from ...problems.answers import SingleSource


class Relaxation(Checker):
    """In round i + 1, exactly the nodes with d_i < d_(i−1) send, and each sends d_i once.

    So every node knows its i-limited distance after i rounds, and an edge carries at most two
    messages in a round. The audit computes d_i from the graph. A case is a send to all neighbours.
    """

    name = "relaxation"
    statement = "Lemma B.3: after i rounds every node knows d_i, at two messages per edge"
    covers = ("Lemma B.3",)
    reads = ("dist",)

    def start(self) -> None:
        self._layers = fallen(self.run.neighbours, {self.run.source: 0} if self.run.n > 1 else {})
        self._fallen = next(self._layers, {})
        self._due = 1

    def on_round(self, record: Round) -> None:
        if self.run.n == 1:
            return
        if record.round != self._due:
            self._check_silence()
        source, sent = self.run.source, record.local_of("dist")
        unsent = dict(self._fallen)
        for message in sent:
            if message[1] or message[3] != (source, unsent.pop(message[0], None)):
                self._refuse(message)
        self.cases += len(sent)
        self._fallen = unsent
        self._check_silence()
        self._fallen = next(self._layers, {})
        self._due += 1

    def on_end(self, end: End) -> None:
        if end.status == "finished":
            self._check_silence()

    def _refuse(self, message: Message) -> None:
        run, (sender, target, _, words) = self.run, message
        owed = "nothing"
        if sender in self._fallen:
            owed = f"one message, d_{self._due - 1} = {run.length(self._fallen[sender])}, to all"
        receiver = run.name(target) if target else "its neighbours"
        self.fail(f"{run.name(sender)} sends {receiver} {list(words)}, but owes {owed}", sender)

    def _check_silence(self) -> None:
        for node, distance in self._fallen.items():
            text = f"d_{self._due - 1} = {self.run.length(distance)} is new"
            self.fail(f"{self.run.name(node)} is silent, although {text}", node, round=self._due)


class Settling(Checker):
    """The last message is sent by round D + 1, and the run takes at most n rounds.

    D ≤ SPD is the most hops that a shortest path from the source needs. The figure `settled` is
    the last round with a message. The case is the run, and the margin is in rounds.
    """

    name = "settling"
    statement = "Lemma B.3: Bellman-Ford falls silent after round SPD + 1"
    covers = ("Lemma B.3",)
    reads = ("dist",)

    def start(self) -> None:
        self._truth = self.view(Truth)
        self._settled = 0

    def on_round(self, record: Round) -> None:
        self._settled = record.round

    def on_end(self, end: End) -> None:
        run = self.run
        run.figures.update(settled=self._settled, round_bound=run.n)
        depth = max(self._truth.fewest_hops(run.source))
        if not self.within(self._settled, depth + 1):
            text = f"a message is sent, although no shortest path needs more than {depth} hops"
            self.fail(text, round=self._settled)
        if run.rounds > run.n:
            self.fail(f"the run takes {run.rounds} rounds, but n is {run.n}")


class BaselineDistances(SingleSource):
    """Every node outputs its true distance to the source.

    A case is a node.
    """

    statement = "Lemma B.3: every node outputs its exact distance to the source"
    covers = ("Lemma B.3",)
