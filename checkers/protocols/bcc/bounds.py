"""The explicit bounds on clique rounds, rounds and local load (docs/protocols/bcc-sssp.md)."""

from ...blocks.skeleton.checks import EdgeLoad, SkeletonRounds
from ...blocks.skeleton.search import Searches
from ...core.loads import Loads
from ...log.records import End, Round
from .clique import CliqueChecker
from .spanner import Prescription


class CliqueRounds(CliqueChecker):
    """The spanner keeps to its tail bound, the descent to `cap`, and Bellman-Ford to |M| + 1.

    This is the variant's bound, not the paper's Õ(ε⁻⁹). A case is a stage that ran, and the margin
    is in clique rounds.
    """

    name = "clique-rounds"
    statement = "Lemma 5.9, with our variant's bound: each stage keeps to its clique rounds"
    covers = ("Lemma 5.9",)

    def start(self) -> None:
        super().start()
        self._prescription = self.view(Prescription)

    def examine(self) -> None:
        clique, stages = self.clique, self.clique.stages
        k, size = clique.k, len(clique.members)
        tail = 1 + k * (1 + (10**6 * k * size - 1).bit_length())
        if (drawn := len(self._prescription.rounds)) > tail:
            self.unlucky(f"the draws give the spanner {drawn} clique rounds, over {tail}")
        cap = self.run.integer("cap", least=0) if clique.descends else 0
        for stage, rounds, bound in (
            ("the spanner", stages.spanner, max(tail, drawn)),
            ("the descent", stages.descent, cap),
            ("Bellman-Ford", stages.bellman_ford, size + 1),
        ):
            if rounds and not self.within(len(rounds), bound):
                text = f"{stage} takes {len(rounds)} clique rounds, but its bound is {bound}"
                self.fail(text, round=rounds[bound].r0)


class Rounds(SkeletonRounds):
    """The run takes at most h rounds, plus T(j, 1) for each clique round with j broadcasts.

    `clique-rounds` bounds how many of those there are. The margin is in rounds.
    """

    statement = "Theorem 2.7: the run takes h rounds, and Õ(√|M|) for each clique round"
    covers = ("Theorem 2.7", "Lemma 5.9")

    def polynomial(self) -> float:
        return float(self.run.n ** (1 / 3))


class FloodLoads(Loads):
    """`edge` is the peak of the floods alone, which the local search would hide."""

    reads = ("flood",)

    def on_round(self, record: Round) -> None:
        self._weigh_edges(record.sent())

    def on_end(self, end: End) -> None:
        """The run's figures are not this view's to publish."""


class LocalLoad(EdgeLoad):
    """No edge is given more than 2|M| messages in a round.

    With unlimited λ the local search floods the graph instead, and is held to 2(|E| + |M|). The
    lemma is then not on trial; with a finite λ, the one case is the run's peak.
    """

    statement = "Lemma 5.10: local capacity 2|M| is enough for (1 + ε)-approximate SSSP"
    covers = ("Lemma 5.10",)

    def start(self) -> None:
        super().start()
        self._searches = self.view(Searches)
        self._unlimited = self.run.header.model.lambda_ is None
        self._floods = self.view(FloodLoads) if self._unlimited else self.loads

    def on_end(self, end: End) -> None:
        bound, peak = 2 * len(self._searches.first.skeleton.marked), self.loads.edge
        self.hold(self._floods.edge, bound, "2|M|")
        if self._unlimited:
            self.hold(peak, bound + 2 * len(self.run.header.graph.edges), "2(|E| + |M|)")
        elif peak.load:
            self.count(1, bound - peak.load)
