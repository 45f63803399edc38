"""The bounds on clique rounds, rounds and local load (docs/reference/protocols/bcc-sssp.md)."""

from ...blocks.calls import with_slack
from ...blocks.dissemination.plan import MISS_SHARE
from ...blocks.skeleton.checks import SkeletonRounds
from ...core.run import ceil_log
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


class Rounds(SkeletonRounds):
    """The run takes at most 2B + 16 rounds: B is h, plus T(j, 1) for a clique round of j tokens.

    `clique-rounds` bounds how many of those there are. Bellman-Ford may take |M| of them, so a run
    that it finished is no evidence for the theorem's bound. The margin is in rounds.
    """

    statement = "Theorem 2.7: the run takes h rounds, and Õ(√|M|) for each clique round"
    covers = ("Theorem 2.7", "Lemma 5.9")
    exponent = 1 / 3

    def start(self) -> None:
        super().start()
        run = self.run
        self._clique = self.view(Clique)
        given = run.header.inputs.marked
        members = 1 + (run.n / float(run.number("x")) if given is None else len(given))
        spanner = _spanner_rounds(run.n) if self._clique.descends else 0
        clique_rounds = 2 + spanner + self._clique.cap + members  # on average, at most
        run.risks.append(clique_rounds * MISS_SHARE * run.failure)

    def on_end(self, end: End) -> None:
        super().on_end(end)
        if self._clique.finished_by == "bellman-ford":
            reason = "Bellman-Ford finished the run, and may need a clique round for each member"
            self.run.accept(f"not checked: the rounds of Theorem 2.7, since {reason}")
            if self.run.header.version >= 3:  # the bundles of older logs record that this held
                self.cannot_tell(reason)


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
