"""The bounds on clique rounds, rounds and local load (docs/reference/protocols/bcc-sssp.md)."""

from math import log2
from statistics import fmean

from ...blocks.calls import with_slack
from ...blocks.skeleton.checks import SkeletonRounds
from ...core.run import ceil_log
from ...costs.blocks import barrier, local_search
from ...costs.cost import Cost, Given
from ...costs.dissemination import clique_round
from ...costs.shape import Fact
from ...costs.skeleton import Sample
from ...log.records import End
from .clique import Clique, CliqueChecker


def _spanner_rounds(members: int) -> int:
    """A bound on the mean of its clique rounds, which also holds but for a chance of 10⁻⁶."""
    k = ceil_log(members)
    return 1 + k * (1 + ceil_log(10**6 * k * members))


class CliqueRounds(CliqueChecker):
    """A stage takes at most 2B + 16 clique rounds, for its B in the protocol's table of bounds.

    This is the variant's bound, not the paper's Õ(ε⁻⁹). A case is a stage that ran, and the margin
    is in clique rounds.
    """

    name = "clique-rounds"
    statement = "Lemma 5.9, with our variant's bound: each stage keeps to its clique rounds"
    covers = ("Lemma 5.9",)

    def examine(self) -> None:
        stages = self.clique.stages
        size = len(self.clique.members)
        for stage, rounds, usual in (
            ("the spanner", stages.spanner, _spanner_rounds(size)),
            ("the descent", stages.descent, self.clique.cap),
            ("Bellman-Ford", stages.bellman_ford, size + 1),
        ):
            bound = with_slack(usual)
            if rounds and not self.within(len(rounds), bound):
                text = f"{stage} takes {len(rounds)} clique rounds, but its bound is {bound}"
                self.blame(text, round=rounds[bound].r0)


def _descent_cost(sample: Sample) -> Cost:
    """The spanner's k phases, each of which ends with a silent round, and then the descent."""
    given = sample.given
    k = ceil_log(sample.marks.most)
    # A member adds an edge for each nearby cluster up to one that survives, and half of them do.
    # So the senders halve in each round of a phase, and the rounds go with their square root.
    members = max(2, sample.marks.typical)
    nearby = (min(sample.degree.typical / 2**phase, log2(members) - phase) for phase in range(k))
    roots = [(members / 2**turn) ** 0.5 for most in nearby for turn in range(1, 1 + round(most))]
    adding = clique_round(given, Fact(fmean(roots or [0]) ** 2, sample.marks.most))
    one = clique_round(given, sample.marks)
    spanner = one + adding.repeated(len(roots), _spanner_rounds(sample.marks.most) - k - 1)
    spanner = (spanner + k * barrier(given)).under("clique spanner") + Cost(failure=1e-6)
    # Typically the two first probes certify the answer (docs/findings/descent.md).
    cap = given.integer("cap", least=0)
    descent = one.under("descent probe").repeated(min(2, cap), cap)
    descent += barrier(given).under("descent step").repeated(0, cap)
    return spanner + descent + Cost(premises=("the descent certifies within its cap",))


def _bellman_ford_cost(sample: Sample) -> Cost:
    """At most |M| rounds and a silent one. Typically a round advances the search by h hops."""
    most = sample.marks.most
    typical = 1 + sample.given.shape.source_hops.typical / max(1, sample.h)
    rounds = clique_round(sample.given, sample.marks).repeated(min(typical, most), most)
    return (rounds + barrier(sample.given)).under("clique Bellman-Ford")


class Rounds(SkeletonRounds):
    """The run, and each labelled step, takes at most 24 rounds more than its cost formula's bound.

    The premise is that the descent certifies within its cap. Otherwise the run gets Bellman-Ford's
    rounds too, and is no evidence. A case is the run or a step, and the margin is in rounds.
    """

    statement = "Theorem 2.7: the run takes h rounds, and Õ(√|M|) for each clique round"
    covers = ("Theorem 2.7", "Lemma 5.9")
    exponent = 1 / 3

    @staticmethod
    def cost(given: Given) -> Cost:
        """Algorithms 14 and 15, as the stages of the clique and their numbers of rounds."""
        sample = Sample(given, with_source=True)
        one = clique_round(given, sample.marks)
        cost = local_search(given, sample.h) + one.under("roll call")
        if given.parameters.get("method") == "bellman-ford":
            cost += _bellman_ford_cost(sample)
        else:
            # Should Bellman-Ford take over, its clique rounds can spoil an answer too.
            cost += _descent_cost(sample) + Cost(wrong=min(1, sample.marks.most * one.wrong))
        return cost + one.under("transmit estimates") + sample.risk

    def start(self) -> None:
        super().start()
        self._clique = self.view(Clique)

    def on_end(self, end: End) -> None:
        run = self.run
        if self._clique.finished_by != "bellman-ford":
            return super().on_end(end)
        if self._clique.descends:  # the premise failed, so the bound does not apply
            self.expected += _bellman_ford_cost(Sample(self.given, with_source=True))
            run.figures["round_bound"] = self.expected.bound
        super().on_end(end)
        reason = "Bellman-Ford finished the run, and may need a clique round for each member"
        run.accept(f"not checked: the rounds of Theorem 2.7, since {reason}")
        if run.header.version >= 3:  # the bundles of older logs record that this held
            self.cannot_tell(reason)
        return None


class LocalLoad(CliqueChecker):
    """With a finite λ, no edge is given more than 2|M| different messages in a round.

    The one case is the run's peak. With unlimited λ the search floods the graph, and shows nothing.
    """

    name = "local-load"
    statement = "Lemma 5.10: local capacity 2|M| is enough for (1 + ε)-approximate SSSP"
    covers = ("Lemma 5.10",)

    def on_end(self, end: End) -> None:
        clique = self.clique
        bound = 2 * len(clique.members)
        floods = [each.flood for each in clique.disseminations.all if each.flood]
        peaks = [call.peak for call in (clique.searches.first, *floods)]
        load, round, ends = max(peaks, key=lambda peak: peak.load)
        if load and not self.within(load, bound):
            text = f"{load} messages use one edge at {self.run.names(ends)}, but 2|M| is {bound}"
            self.fail(text, *ends, round=round)
