"""Checks of rounds and load, against "Bounds" in docs/reference/protocols/spanners.md."""

from ...blocks.tables import edges_of, lightest
from ...core.checker import Checker
from ...core.loads import Loads
from ...log.records import End, Round
from .built import SpannerChecker
from .plan import Plan
from .script import Part, routing_rounds
from .sizes import CentreCounts
from .timeline import Timeline

SLACK = 4
"""The constant of a lemma's O(·), in units of what the reference needs."""


class Load(Checker):
    """In a round, an edge carries at most 8 messages, and a node sends or gets 16L + 8 globally.

    These bounds apply whatever λ and γ the header allows, except that a barrier's children beyond
    L + 1, which a larger γ gives it, come on top. A case is a message. The margin is in messages.
    """

    name = "load"
    statement = "Lemma 5.15: O(1) messages per edge and O(log n) per node suffice in each round"
    covers = ("Lemma 5.15", "Theorem 5.18", "Theorem 2.8")

    def start(self) -> None:
        self._loads = self.view(Loads)

    def on_end(self, end: End) -> None:
        loads = self._loads
        more_children = max(0, self.run.barrier_tree.fan_out - self.run.log_n - 1)
        most = SLACK * (4 * self.run.log_n + 2) + more_children
        self.count(sum(loads.messages.values()))
        for (load, when, nodes), bound, what in (
            (loads.edge, SLACK * 2, "on one edge"),
            (loads.sent, most, "sent globally"),
            (loads.received, most, "received globally"),
        ):
            if load and not self.within(load, bound, cases=0):
                text = f"{load} messages are {what} at {self.run.names(nodes)}"
                self.blame(f"{text}, but the bound is {bound}", *nodes, round=when)


class GlobalOnly(Checker):
    """No local message is sent after the k rounds of the first level, or at all without that level.

    A case is a later round.
    """

    name = "global-only"
    statement = "Transcript: the skeleton spanners and the search use global edges only"
    kind = "transcript"

    def start(self) -> None:
        self._last = self.view(Plan).local_rounds

    def on_round(self, record: Round) -> None:
        if record.round > self._last:
            self.cases += 1
            sent = record.sent()
            if sent.local or sent.batches:
                node = (sent.local or sent.batches)[0][0]
                text = f"sends a local message, but level 1 has {self._last} rounds"
                self.fail(f"{self.run.name(node)} {text}", node)


class ClusterRounds(Checker):
    """Baswana-Sen takes at most 4k(k + 1) rounds. The reference takes k, which `clusters` demands.

    The case is the run. The margin is in rounds.
    """

    name = "rounds"
    statement = "Theorem 5.18: the first level takes O(k²) rounds"
    covers = ("Theorem 5.18", "Theorem 2.8")

    def on_end(self, end: End) -> None:
        k = self.run.figures["round_bound"] = self.run.integer("k")
        bound = SLACK * k * (k + 1)
        if not self.within(self.run.rounds, bound):
            self.fail(f"the run takes {self.run.rounds} rounds, but may take {bound}")


class Rounds(SpannerChecker):
    """The run takes at most 4 times `round_bound`, the sum of the bounds on its parts.

    δ and b are those of the run's own levels. The case is the run. The margin is in rounds.
    """

    name = "rounds"
    statement = "Lemma 5.15: a level takes O((δ + log n)·b·hk²·log_η W) rounds, for b centres"
    covers = ("Lemma 5.15", "Theorem 5.18", "Theorem 2.8")
    needs_all_notes = True

    def start(self) -> None:
        super().start()
        self._centre_counts = self.view(CentreCounts)

    def examine(self) -> None:
        run = self.run
        plan = self.plan
        built = self.built
        # The nodes count M_ℓ for each level. The recursion also counts a last, too small one.
        counts = len(built.marks) + 1 if plan.recursive else 1
        shared_randomness = 2 * run.log_n + 1
        total = plan.local_rounds + shared_randomness + counts * 2 * run.log_n
        parts_per_stage = plan.h * plan.k * (plan.k + 1) // 2 + 2 * plan.k
        for level in built.marks:
            below = built.graphs[level - 1]
            phases = self._centre_counts.of(level)
            b = max((count for _, by_node in phases for count in by_node.values()), default=1)
            total += routing_rounds(run, below)
            total += len(built.lengths[level]) * parts_per_stage * routing_rounds(run, below, b)
        if plan.recursive:
            union = lightest(run.n, edges_of(*built.graphs.values()))
            total += (run.integer("hops") + 2) * routing_rounds(run, union)
        run.figures["round_bound"] = total
        if built.stages.keys() - built.marks.keys():
            self.cannot_tell("a level has phases, but fewer than two nodes note its mark")
        elif not self.within(run.rounds, SLACK * total):
            self.fail(f"the run takes {run.rounds} rounds, but may take {SLACK * total}")


class PartRounds(Checker):
    """Each broadcast, tree set-up, hop and multicast follows at once, and keeps to its bound.

    A hop may take Q(δ, b) = 4(δ + L)·b + 8L rounds, with δ and b recomputed from the graph and the
    coins. A case is such a part. The margin is in rounds.
    """

    name = "schedule"
    statement = "Transcript: no step starts late, and a hop takes at most Q(δ, b) rounds"
    kind = "transcript"
    reads = Timeline.reads

    def start(self) -> None:
        self._timeline = self.view(Timeline)
        opening = self.view(Plan).local_rounds + 2 * self.run.log_n + 1
        self._part = Part("the opening before level 2", opening)
        self._first = 1

    def on_round(self, record: Round) -> None:
        span = self._timeline.closed_in(record)
        if span and span.step.part is not self._part:
            self._end_part(span.first - 1)
            self._part, self._first = span.step.part, span.first
        if span and span.late:
            text = f"{span.step.part.name} starts late: it should start in round {span.first}"
            self.fail(text, round=span.late[0])

    def on_end(self, end: End) -> None:
        if end.status == "finished":
            self._end_part(self.run.rounds)
            if self.run.n > 1 and self.run.rounds >= self._timeline.current.first:
                self.fail("the run goes on after its last barrier", round=self.run.rounds)

    def _end_part(self, last: int) -> None:
        """Compare the current part, which ended in the round `last`, with its bound."""
        part = self._part
        taken = last + 1 - self._first
        if not self.within(taken, part.rounds):
            self.blame(f"{part.name} takes {taken} rounds, but may take {part.rounds}", round=last)
