"""Checks of rounds and load, against "Bounds" in docs/protocols/spanners.md."""

from ...core.checker import Checker
from ...core.loads import Loads
from ...log.records import End, Round
from .plan import Plan
from .script import Part
from .timeline import Timeline


class Load(Checker):
    """An edge carries at most 2 messages a round, and a node sends or gets at most 4L + 2 globally.

    These bounds stand whatever λ and γ the header allows. A case is a message. The margin is in
    messages.
    """

    name = "load"
    statement = "Lemma 5.15: 2 messages per edge and 4·⌈log n⌉ + 2 per node suffice in each round"
    covers = ("Lemma 5.15", "Theorem 5.18", "Theorem 2.8")

    def start(self) -> None:
        self._loads = self.view(Loads)

    def on_end(self, end: End) -> None:
        loads, most = self._loads, 4 * self.run.log_n + 2
        self.count(sum(loads.messages.values()))
        for (load, when, nodes), bound, what in (
            (loads.edge, 2, "on one edge"),
            (loads.sent, most, "sent globally"),
            (loads.received, most, "received globally"),
        ):
            if load and not self.within(load, bound, cases=0):
                text = f"{load} messages are {what} at {self.run.names(nodes)}"
                self.fail(f"{text}, but the bound is {bound}", *nodes, round=when)


class GlobalOnly(Checker):
    """No local message is sent after the k rounds of the first level, or at all without that level.

    A case is a later round.
    """

    name = "global-only"
    statement = "Lemma 5.15: the skeleton spanners and the search use global edges only"
    covers = ("Lemma 5.15", "Theorem 5.18", "Theorem 2.8")

    def start(self) -> None:
        self._last = self.view(Plan).local_rounds

    def on_round(self, record: Round) -> None:
        if record.round > self._last:
            self.cases += 1
            sent = record.sent()
            if sent.local or sent.batches:
                node = (sent.local or sent.batches)[0][0]
                self.fail(f"{self.run.name(node)} sends a local message outside level 1", node)


class ClusterRounds(Checker):
    """Baswana-Sen takes at most k rounds.

    The case is the run. The margin is in rounds.
    """

    name = "rounds"
    statement = "Theorem 5.18: the first level takes k rounds"
    covers = ("Theorem 5.18", "Theorem 2.8")

    def on_end(self, end: End) -> None:
        bound = self.run.figures["round_bound"] = self.run.integer("k")
        if not self.within(self.run.rounds, bound):
            self.fail(f"the run takes {self.run.rounds} rounds, but k is {bound}")


class Rounds(Checker):
    """Each broadcast, tree set-up, hop and multicast keeps to its bound, and so does the whole run.

    A hop may take Q(δ, b) = 4(δ + L)·b + 8L rounds, with δ and b recomputed from the graph and the
    coins. A case is such a part. The margin is in rounds.
    """

    name = "rounds"
    statement = "Lemma 5.15: a hop takes at most 4(δ + log n)·b + 8·log n rounds, for b centres"
    covers = ("Lemma 5.15", "Theorem 5.18", "Theorem 2.8")
    reads = Timeline.reads

    def start(self) -> None:
        self._plan, self._timeline = self.view(Plan), self.view(Timeline)
        self._opening = self._plan.local_rounds + 2 * self.run.log_n + 1
        self._part = Part("what precedes level 2", self._opening)
        self._first = 1

    def on_round(self, record: Round) -> None:
        span = self._timeline.closed_in(record)
        if span and span.step.part is not self._part:
            self._hold(span.first - 1)
            self._part, self._first = span.step.part, span.first

    def on_end(self, end: End) -> None:
        if end.status != "finished":
            return
        bound = self.run.figures["round_bound"] = self._total()
        self._hold(self.run.rounds)
        if not self.within(self.run.rounds, bound):
            self.fail(f"the run takes {self.run.rounds} rounds, but may take {bound}")

    def _hold(self, last: int) -> None:
        """The part at hand has lasted until this round."""
        taken, part = last + 1 - self._first, self._part
        if not self.within(taken, part.rounds):
            self.fail(f"{part.name} takes {taken} rounds, but may take {part.rounds}", round=last)

    def _total(self) -> int:
        plan, script = self._plan, self._timeline.script
        total = self._opening + 2 * self.run.log_n * len(plan.marks)
        parts = plan.h * plan.k * (plan.k + 1) // 2 + 2 * plan.k
        for level in script.levels.values():
            crowd = max((max(each.values()) for each in level.crowds.values()), default=1)
            total += script.routing_rounds(level.degree)
            total += level.stages * parts * script.routing_rounds(level.degree, crowd)
        if plan.recursive:
            total += (self.run.integer("hops") + 2) * script.routing_rounds(script.union_degree)
        return total
