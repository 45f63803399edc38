"""Checks of rounds and load, against "Bounds" in docs/reference/protocols/spanners.md."""

from collections import Counter
from fractions import Fraction
from itertools import count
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
from .defaults import too_few_hops_bound
from .plan import Plan
from .script import Part, Script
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


class ClusterRounds(rounds.Rounds):
    """Baswana-Sen takes at most 24 rounds more than the reference's k.

    A case is the run or its step. The margin is in rounds.
    """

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


def _all_hops(given: Given, recursive: bool) -> Fact:
    """The same for all levels. Only level 2 has a bound; for the others it is a premise."""
    if given.n < 2 or (not recursive and given.marked in (0, 1)):
        return Fact(1, 1)  # no level is built
    shape = given.shape
    weight = (shape.min_weight + shape.max_weight) / 2
    across = max(1, shape.source_hops.typical) * weight
    typical = _level_hops(given, given.n, weight, shape.max_weight, across)
    bound = _level_hops(given, given.n, shape.min_weight, shape.max_weight, inf)
    if not recursive:
        return Fact(typical, bound)
    alpha = float(given.number("alpha", least="2"))
    higher = 1  # the level that is not built
    heaviest: float = shape.max_weight
    for level in count(2):
        marks = given.n * min(1, log(given.n) / alpha ** (level - 1))
        if given.n * log(given.n) / alpha**level < 2:
            break
        heaviest = min(across, given.integer("h") * given.integer("k") * heaviest)
        higher += _level_hops(given, ceil(marks), heaviest, heaviest, across)
    return Fact(typical + higher, bound + SLACK * higher)


class SkeletonRounds(rounds.Rounds):
    """The run and each step keep to the formula, and a pause to one pass, with 24 rounds to spare.

    If a run takes longer and a premise has failed, the check cannot tell. Idle rounds make no
    premise fail. A case is the run or a step. The margin is in rounds.
    """

    statement = "Lemma 5.15: a level takes O((δ + log n)·b·hk²·log_η W) rounds, for b centres"
    covers = ("Lemma 5.15", "Theorem 5.18", "Theorem 2.8")
    _latest = 0

    @staticmethod
    def cost(given: Given) -> Cost:
        level = _hop(given).repeated(*_all_hops(given, recursive=False))
        return shared_hash(given).under("set-up") + level.under("level")

    def start(self) -> None:
        self._plan = self.view(Plan)
        self._script = self.view(Script)
        self._broadcasts = self.view(Broadcasts)
        super().start()
        self._pass = pass_rounds(self.given) + barrier(self.given).bound
        self._allowed = _hop(self.given).bound - self._pass - 2 * barrier(self.given).bound
        self._queued: Counter[str] = Counter()
        """By label, the rounds of multicasts and of further passes, less those `_allowed`."""

    def on_round(self, record: Round) -> None:
        self._hold_pause(record.round)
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
        if self._plan.recursive and needed > _all_hops(self.given, recursive=True).most:
            return "the coins call for more hops than the premise of the formula allows"
        return super().excuse()

    def on_end(self, end: End) -> None:
        super().on_end(end)
        if end.status == "finished":
            self._hold_pause(self.run.rounds + 1)

    def _hold_pause(self, round: int) -> None:
        """The bound is too wide to show one pause. In the reference, none outlasts a pass."""
        pause = round - 1 - max(self._latest, self._plan.local_rounds)
        self._latest = round
        if pause > self._pass + rounds.SPARE_ROUNDS and not self._loads.drops:
            self.blame(f"the nodes have paused for {pause} rounds, but a pass takes {self._pass}")


class RecursiveRounds(SkeletonRounds):
    """The same for all levels and the final search. A case is the run or a step."""

    @staticmethod
    def cost(given: Given) -> Cost:
        hop = _hop(given)
        levels = step("", given.integer("k")) + shared_hash(given)
        levels += hop.repeated(*_all_hops(given, recursive=True))
        most = min(given.n, given.integer("hops"))
        # The top level's edges cross the graph in a few hops, and a path climbs through the others.
        search = hop.repeated(1 + min(most, given.log_n), 2 + most)
        premise = f"the levels above the second need at most {SLACK} times their typical hops"
        risks = Cost(premises=(premise,)) + wrong_answer(too_few_hops_bound(given))
        return levels.under("level") + search.under("search") + risks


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
