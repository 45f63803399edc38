"""Checks of what the phases of Algorithm 13 achieve."""

from functools import cache
from math import inf

from ...core.checker import Checker
from ...log.records import Round
from ..hops import Hops
from ..phases import Phase, Phases, Plan


class EstimateChecker(Checker):
    """A check of each phase that ends."""

    reads = ("estimate",)

    def start(self) -> None:
        self.plan = self.view(Plan)
        self.phases = self.view(Phases)
        self.hops = self.view(Hops)
        self.fewest_hops = cache(self.hops.fewest_hops)

    def on_round(self, record: Round) -> None:
        if last := self.phases.ended(record):
            self.on_phase(last)

    def on_phase(self, phase: Phase) -> None:
        """A phase has ended."""

    def blame_estimate(self, phase: Phase, node: int, reason: str) -> None:
        """Report the estimate that a node noted as wrong."""
        text = f"{self.run.name(node)} ends phase {phase.number} with the estimate"
        self.blame(f"{text} {self.run.length(phase.estimates[node])}, but {reason}", node)


class Recursion(EstimateChecker):
    """No `result` or `recurse` gives a node less than its distance.

    The proof of Lemma 5.2 rests on this, since a node keeps the least. A case is a node in a phase.
    """

    name = "recursion"
    statement = "Lemma 5.2: no value that Algorithm 13 delivers is below its receiver's distance"
    covers = ("Algorithm 13", "Lemma 5.2")

    def on_phase(self, phase: Phase) -> None:
        exact = self.hops.distances(phase.source).tolist()
        self.count(self.run.n)
        for node, label in phase.labels.items():
            if label[0] < exact[node]:
                text = f"{self.run.name(node)} has received the value {self.run.length(label[0])}"
                self.fail(f"{text}, but its distance is {self.run.length(exact[node])}", node)


class PhaseInvariant(EstimateChecker):
    """After phase i no estimate is below the distance, and those within t(i) hops are exact.

    This is Lemma 5.2 as erratum E3 corrects it: the estimate must be exact at each node that has a
    shortest path of at most t(i) hops. In `multi-source`, the j-th phase of a source reaches j·r
    hops. If no message delivered an estimate, the check cannot tell. A case is a node in a phase.
    """

    name = "phase-invariant"
    statement = "Lemma 5.2 (E3): after phase i, estimates are exact within t(i) hops, never too low"
    covers = ("Lemma 5.2",)

    def on_phase(self, phase: Phase) -> None:
        reach = self.plan.reach(phase.position)
        exact, fewest = self.hops.distances(phase.source).tolist(), self.fewest_hops(phase.source)
        self.count(self.run.n)
        for node, estimate in sorted(phase.estimates.items()):
            distance, hops = exact[node], fewest[node]
            if estimate < distance or (estimate > distance and hops <= reach):
                reason = f"its distance is {self.run.length(distance)}"
                if estimate > distance:
                    reason += f" over {hops} hops, and this phase must be exact up to {reach} hops"
                self.blame_estimate(phase, node, reason)
            elif estimate < phase.labels.get(node, (inf,))[0]:
                self.cannot_tell(f"no message gave {self.run.name(node)} its estimate", node)


class PrintedInvariant(EstimateChecker):
    """As printed, the estimate after phase i equals d_t(i)(s, v).

    Errata E1 and E3 refute this: an estimate can be too high, and too low. Only runs as printed get
    this check. A case is a node in a phase.
    """

    name = "printed-invariant"
    statement = "Lemma 5.2, as printed: after phase i every estimate equals d_t(i)"
    covers = ("Lemma 5.2",)
    refuted = True

    def on_phase(self, phase: Phase) -> None:
        reach = self.plan.reach(phase.position)
        limited = self.hops.limited([phase.source], reach)[0].tolist()
        self.count(self.run.n)
        for node, estimate in sorted(phase.estimates.items()):
            if estimate != limited[node]:
                self.blame_estimate(phase, node, f"d_{reach} is {self.run.length(limited[node])}")
