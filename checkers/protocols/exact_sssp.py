"""What Algorithm 13 adds to its phases: when they stop, how many there are, and the answer."""

from collections.abc import Iterator
from itertools import count
from math import inf, isqrt

from ..blocks.phases import Phase
from ..blocks.recursion.estimates import EstimateChecker
from ..costs.blocks import barrier
from ..costs.butterfly import learning
from ..costs.cost import Cost, Given
from ..log.records import End, Words
from ..problems.answers import SingleSource
from . import phased


class ExactSsspSchedule(phased.PhaseSchedule):
    """Each phase is a flood, its steps and a `max`, and the first such `max` of 0 ends the run.

    A node goes on only in the round after the last `down` of a barrier or broadcast. With a finite
    λ the flood's delays are those of the shared hash. A case is an output or a kind in a round.
    """

    def script(self) -> phased.Script:
        for phase in count(1):
            self.learn(phase)
            yield from self.steps(phase)
            if not any((yield from self.broadcast())):
                return


class ChangeFlags(phased.Counts):
    """Each node reports correctly its tree's size, whether its label changed, and its share of |E|.

    A case is a contribution.
    """

    def expected(self) -> Iterator[phased.Count]:
        while True:
            if self.plan.fits_steps:
                yield self.tree_sizes(self.phases.labels)
            last = self.phases.last
            flags = [int(last.before.get(v) != last.labels.get(v)) for v in self.run.nodes]
            yield f"whether phase {last.number} changed a label", "max", flags


class Termination(EstimateChecker):
    """If a phase changes no label, all distances were exact; if they were, it changes none.

    This is Lemma 5.3 as erratum E5 corrects it. The labels are those that were delivered. A case is
    a phase.
    """

    name = "termination"
    statement = "Lemma 5.3 (E5): a phase changes nothing if and only if it began with exact labels"
    covers = ("Lemma 5.3",)

    def on_phase(self, phase: Phase) -> None:
        self.cases += 1
        before = self._first_inexact(phase.source, phase.before)
        after = self._first_inexact(phase.source, phase.labels)
        if before and phase.before == phase.labels:
            text = f"phase {phase.number} changes no label"
            self.fail(f"{text}, but {self.run.name(before)} is not exact", before)
        if after and not before:
            text = f"phase {phase.number} changes the label of {self.run.name(after)}"
            self.fail(f"{text}, although all were exact", after)

    def _first_inexact(self, source: int, labels: dict[int, Words]) -> int | None:
        exact = self.hops.distances(source).tolist()
        return next((v for v in self.run.nodes if labels.get(v, (inf,))[0] != exact[v]), None)


class PhaseCount(EstimateChecker):
    """There are at most 2√SPD + 1 phases, with SPD computed from the graph.

    A case is a phase. The margin is in phases. The figure `exercised` is the share of nodes whose
    shortest paths all have more hops than the radius 2i to which the last phase knows the graph.
    """

    name = "phase-count"
    statement = "Lemma 5.4: there are at most 2√SPD + 1 phases"
    covers = ("Lemma 5.4", "Theorem 2.6")

    def on_end(self, end: End) -> None:
        run = self.run
        phases = self.phases.last.number
        far = sum(hops > 2 * phases for hops in self.fewest_hops(run.source))
        run.figures["exercised"] = far / run.n
        if not phases:
            return
        spd = self.hops.spd
        bound = isqrt(4 * spd) + 1
        run.figures.update(phases=phases, spd=spd)
        if not self.within(phases, bound, phases):
            self.fail(f"the run has {phases} phases, but SPD = {spd} allows {bound}")


def _phases_cost(given: Given, hops: int) -> Cost:
    """After i phases the labels are exact within i(i + 1)/2 hops, and one more finds no change."""
    phases = (isqrt(8 * hops) + 1) // 2 + 1
    floods = learning(given, given.shape.edges, 2 * phases)
    return floods + phased.phases_cost(given, range(1, phases + 1)) + phases * barrier(given)


class PhaseRounds(phased.PhaseRounds):
    """The run, each step and each phase keep to the formula. A case is one of these."""

    statement = "Lemma 5.4: besides its flood, a phase takes O(log² n) rounds"
    covers = ("Lemma 5.4", "Theorem 2.6")

    @staticmethod
    def cost(given: Given) -> Cost:
        # A tree spans its whole ball, so typically a phase crosses it, however its paths wind.
        phases = _phases_cost(given, given.shape.eccentricity).repeated(1, 0)
        phases += _phases_cost(given, given.shape.source_hops.most).repeated(0, 1)
        if given.as_printed:
            phases += Cost(premises=("the printed phases reach as far as the repaired ones",))
        return phased.set_up_cost(given) + phases.under("phase")


class ExactDistances(SingleSource):
    """Every node outputs its true distance to the source.

    A case is a node.
    """

    statement = "Theorem 2.6: every node outputs its exact distance to the source"
    covers = ("Theorem 2.6",)
