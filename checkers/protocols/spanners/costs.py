"""Checks of rounds and load, against "Bounds" in docs/reference/protocols/spanners.md."""

from collections import Counter
from fractions import Fraction
from math import ceil, inf, isqrt, log

from ...blocks import multicast, rounds
from ...blocks.convergecast import AGAIN, Broadcasts
from ...core.checker import Checker
from ...core.loads import Loads
from ...costs.blocks import barrier, shared_hash
from ...costs.butterfly import multi_aggregation, pass_rounds
from ...costs.cost import Cost, Given, step, wrong_answer
from ...costs.shape import Fact
from ...log.records import End, Round
from .plan import Plan, too_few_hops_bound
from .script import Script, Timeline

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


class ClusterRounds(rounds.Rounds):
    """The run takes at most 24 rounds more than the reference's k. A case is it or its step."""

    statement = "Theorem 5.18: the first level takes O(k²) rounds"
    covers = ("Theorem 5.18", "Theorem 2.8")

    @staticmethod
    def cost(given: Given) -> Cost:
        return step("clustering", given.integer("k"))


def _hop(given: Given) -> Cost:
    """One hop of a search. A phase without its hops, or a level's set-up, takes no longer."""
    edges = min(given.shape.max_degree, isqrt(2 * given.shape.edges))  # δ is at most this in G
    hop = barrier(given) + multi_aggregation(given, Fact(edges / 2, edges))
    premise = "on average a hop queues no longer than with G's edges and one centre"
    return Cost(hop.steps, hop.failure, (premise,))


def _level_hops(given: Given, nodes: int, stride: float, heaviest: float, across: float) -> int:
    """A level's set-up, phases and hops, in a graph of so many nodes with that `heaviest` edge.

    A hop advances by the `stride` or more, and no distance is longer than `across`.
    """
    h = given.integer("h")
    eta = given.number("eta", least="1.01")
    hops = 1
    length = Fraction(1)
    while hops == 1 or length < h * heaviest:
        length *= eta
        for x in range(given.integer("k"), 0, -1):
            radius = min(x * length.numerator // length.denominator, across)
            hops += 1 + min(h * x, nodes, int(radius // stride) + 1)
            if x > 1 and radius == across:  # then the inner balls soon leave no node active
                break
    return hops


def _all_hops(given: Given) -> Fact:
    """The same for level 2, and for any higher levels. For those, the bound is a premise."""
    alpha = float(given.number("alpha", least="2")) if "alpha" in given.parameters else inf
    if given.marked in (0, 1) and alpha == inf:
        return Fact(1, 1)  # the level is not built
    shape = given.shape
    weight = (shape.min_weight + shape.max_weight) / 2
    across = max(1, shape.source_hops.typical) * weight
    typical = _level_hops(given, given.n, weight, shape.max_weight, across)
    bound = _level_hops(given, given.n, shape.min_weight, shape.max_weight, inf)
    higher = int(alpha < inf)  # a last level is counted, and not built
    heaviest: float = shape.max_weight
    marks = given.n * log(given.n) / alpha  # about |M_2|
    while marks / alpha >= 2:
        heaviest = min(across, given.integer("h") * given.integer("k") * heaviest)
        higher += _level_hops(given, ceil(marks), heaviest, heaviest, across)
        marks /= alpha
    return Fact(typical + higher, bound + SLACK * higher)


class SkeletonRounds(rounds.Rounds):
    """The run and each step keep to the formula, and a pause to one pass, with 24 rounds to spare.

    If a run takes longer and a premise has failed, the check cannot tell. Idle rounds make no
    premise fail. A case is the run or a step. The margin is in rounds.
    """

    statement = "Lemma 5.15: a level takes O((δ + log n)·b·hk²·log_η W) rounds, for b centres"
    covers = ("Lemma 5.15", "Theorem 5.18", "Theorem 2.8")

    @staticmethod
    def cost(given: Given) -> Cost:
        level = _hop(given).repeated(*_all_hops(given))
        return shared_hash(given).under("set-up") + level.under("level")

    def start(self) -> None:
        self._plan = self.view(Plan)
        self._script = self.view(Script)
        self._broadcasts = self.view(Broadcasts)
        self._pass = pass_rounds(self.run) + barrier(self.run).bound
        super().start()
        self._allowed = _hop(self.given).bound - self._pass - 2 * barrier(self.given).bound
        self._queued: Counter[str] = Counter()
        """By label, the rounds of multicasts and of further passes, less those `_allowed`."""

    def on_round(self, record: Round) -> None:
        super().on_round(record)
        last = self._broadcasts.last
        queued = int(any(map(record.global_of, multicast.KINDS)))
        if (last.round, last.result, last.operations) == (record.round, AGAIN, ()):
            queued += self._pass
        if record.notes_of("@multicast"):
            queued -= self._allowed
        self._queued[self._steps.label] += queued

    def excuse(self) -> str | None:
        if max(self._queued.values(), default=0) > 0:
            return "packets queue for longer than the premise of the formula allows"
        needed = sum(self._script.noted[name] for name in ("marked", "phase", "hop"))
        if self._plan.recursive and needed > _all_hops(self.given).most:
            return "the coins call for more hops than the premise of the formula allows"
        return super().excuse()

    def longest_pause(self) -> float:
        """In the reference, no pause after the first level outlasts a pass."""
        return self._pass + max(0, self._plan.local_rounds - self._latest)


class RecursiveRounds(SkeletonRounds):
    """The same for all levels and the final search. A case is the run or a step."""

    @staticmethod
    def cost(given: Given) -> Cost:
        hop = _hop(given)
        levels = step("", given.integer("k")) + shared_hash(given)
        levels += hop.repeated(*_all_hops(given))
        most = min(given.n, given.integer("hops"))
        # The top level's edges cross the graph in a few hops, and a path climbs through the others.
        search = hop.repeated(1 + min(most, given.log_n), 2 + most)
        premise = f"the levels above the second need at most {SLACK} times their typical hops"
        risks = Cost(premises=(premise,)) + wrong_answer(too_few_hops_bound(given))
        return levels.under("level") + search.under("search") + risks


class PartRounds(Checker):
    """Each broadcast, tree set-up, multicast and aggregation follows the one before at once.

    A broadcast takes the rounds of a barrier; `routes` and `multicast-transcript` time the others.
    A case is one of these steps.
    """

    name = "schedule"
    statement = "Transcript: no step starts late, and no broadcast is slow"
    kind = "transcript"
    reads = Timeline.reads

    def start(self) -> None:
        self._timeline = self.view(Timeline)
        # A lone node's steps without notes leave no trace, and would count for the next broadcast.
        self._barrier = barrier(self.run).bound if self.run.n > 1 else inf
        self._due = self.view(Plan).local_rounds + shared_hash(self.run).bound + 1

    def on_round(self, record: Round) -> None:
        if span := self._timeline.closed_in(record):
            self.count()
            if span.late or span.first > self._due:
                text = f"{span.step.part} starts late: it should start in round {self._due}"
                self.fail(text, round=min(span.late, default=span.first))
            self._due = record.round + 1
            # A lone node's barriers leave no trace, so its steps cannot be timed.
            if (
                self.run.n > 1
                and span.noted["contribute"]
                and self._due - span.first > self._barrier
            ):
                self.fail(f"the broadcast at {span.step.part} takes over {self._barrier} rounds")

    def on_end(self, end: End) -> None:
        if end.status == "finished" and self.run.n > 1 and self.run.rounds >= self._due:
            self.fail("the run goes on after its last barrier", round=self.run.rounds)
