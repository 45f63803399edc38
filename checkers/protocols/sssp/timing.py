"""Checks of the running time of Algorithm 13, against explicit bounds."""

from math import isqrt
from typing import ClassVar

from ...core.checker import Checker
from ...core.truth import Truth
from ...log.records import End, Round
from .plan import Plan
from .timeline import Timeline

ROUNDS_CONSTANT = 6
"""The c of c·(L + 1)² rounds per phase; "Checks" in docs/protocols/exact-sssp.md explains it."""


def phase_rounds(plan: Plan, phase: int) -> int:
    """The most rounds from the end of one phase to the end of the next, which is `phase`."""
    return ROUNDS_CONSTANT * (plan.run.log_n + 1) ** 2 + plan.learning_rounds(phase)


def closing_rounds(plan: Plan) -> int:
    """The most rounds after the last phase: one aggregate-and-broadcast."""
    return 2 * plan.run.log_n


class PhaseCount(Checker):
    """There are at most 2√SPD + 1 phases, with SPD computed from the graph.

    A case is a phase. The margin is in phases.
    """

    name = "phase-count"
    statement = "Lemma 5.4: there are at most 2√SPD + 1 phases"
    covers = ("Lemma 5.4", "Theorem 2.6")

    def start(self) -> None:
        self.plan, self.timeline = self.view(Plan), self.view(Timeline)
        self._truth = self.view(Truth)

    def on_end(self, end: End) -> None:
        if not self.timeline.phases:
            return
        phases, spd, figures = self.timeline.phases, self._truth.spd, self.run.figures
        bound = isqrt(4 * spd) + 1
        rounds = sum(phase_rounds(self.plan, phase) for phase in range(1, bound + 1))
        figures.update(phases=phases, spd=spd, round_bound=rounds + closing_rounds(self.plan))
        if not self.within(phases, bound, phases):
            self.fail(f"the run has {phases} phases, but SPD = {spd} allows {bound}")


class SourcePhaseCount(Checker):
    """Each of the k sources gets ⌈√(h/k)⌉ phases, no more and no fewer.

    A case is a phase.
    """

    name = "phase-count"
    statement = "Theorem 5.5: each of the k sources takes ⌈√(h/k)⌉ phases"
    covers = ("Theorem 5.5",)

    def start(self) -> None:
        self.plan, self.timeline = self.view(Plan), self.view(Timeline)

    def on_end(self, end: End) -> None:
        plan, phases = self.plan, self.timeline.phases
        owed = len(plan.sources) * plan.per_source
        rounds = phase_rounds(plan, 1) + (owed - 1) * phase_rounds(plan, 2)
        self.run.figures.update(phases=phases, round_bound=rounds + closing_rounds(plan))
        self.count(phases)
        if phases > owed or (phases < owed and end.status == "finished"):
            self.fail(f"the run has {phases} phases, but h = {plan.h} and its k call for {owed}")


class PhaseRounds(Checker):
    """A phase takes at most 6·(⌈log n⌉ + 1)² rounds, plus those of the flood that it needs.

    It is timed from the previous `estimate` notes to its own, so the set-up and the test for
    termination count. A case is a phase. The margin is in rounds.
    """

    name = "phase-rounds"
    statement = f"Lemma 5.4: a phase takes at most {ROUNDS_CONSTANT}·(⌈log n⌉ + 1)² rounds"
    covers: ClassVar[tuple[str, ...]] = ("Lemma 5.4", "Theorem 2.6")
    reads = ("estimate",)

    def start(self) -> None:
        self._plan, self._timeline = self.view(Plan), self.view(Timeline)
        self._since = 1

    def on_round(self, record: Round) -> None:
        if last := self._timeline.ended(record):
            taken, bound = record.round - self._since, phase_rounds(self._plan, last.phase)
            if not self.within(taken, bound):
                self.fail(f"phase {last.phase} has taken {taken} rounds, but may take {bound}")
            self._since = record.round

    def on_end(self, end: End) -> None:
        taken, bound = self.run.rounds + 1 - self._since, closing_rounds(self._plan)
        if end.status == "finished" and taken > bound:
            self.fail(f"the run goes on for {taken} rounds after its last phase, not {bound}")


class SourcePhaseRounds(PhaseRounds):
    """A phase takes at most 6·(⌈log n⌉ + 1)² rounds, and the first also the flood to radius 2r.

    With the number of phases this gives Õ(√(kh)). A case is a phase. The margin is in rounds.
    """

    statement = f"Theorem 5.5: a phase takes at most {ROUNDS_CONSTANT}·(⌈log n⌉ + 1)² rounds"
    covers = ("Theorem 5.5",)
