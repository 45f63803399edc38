"""The spanner that the clique builds on the skeleton: Baswana and Sen's rule, and its stretch."""

from functools import cached_property
from itertools import groupby, zip_longest

import numpy as np

from ...blocks.clustering import cluster_phases, lifetimes
from ...blocks.draws import Draws
from ...core.checker import View
from ...core.graphs import detours, edges_of, network
from .clique import Broadcasts, Clique, CliqueChecker


class Prescription(View):
    """The spanner's clique rounds as the graph and the draws prescribe them."""

    def start(self) -> None:
        self._clique, self._draws = self.view(Clique), self.view(Draws)

    @cached_property
    def rounds(self) -> list[Broadcasts]:
        """The coins, and then each phase with its silent round; none in the baseline."""
        clique = self._clique
        if not clique.descends:
            return []
        lives = lifetimes(self._draws, clique.members, clique.k)
        rounds: list[Broadcasts] = [{v: ("coins", (v, life)) for v, life in lives.items()}]
        phases = cluster_phases(clique.edges, lives)
        for _ in range(clique.k):
            _, added = next(phases, ((), ()))
            queues = [list(own) for _, own in groupby(added, key=lambda edge: edge[0])]
            for turn in (*zip_longest(*queues), ()):
                rounds.append({edge[0]: ("path", edge) for edge in turn if edge})
        return rounds


class SpannerRule(CliqueChecker):
    """The members broadcast the lifetimes that they drew, and then exactly the rule's edges.

    A case is a broadcast.
    """

    name = "clique-spanner-rule"
    statement = "Lemma 5.9: the clique builds the spanner of S that the draws prescribe"
    covers = ("Lemma 5.9",)

    def start(self) -> None:
        super().start()
        self._prescription = self.view(Prescription)

    def examine(self) -> None:
        self.expect("the spanner", self.clique.stages.spanner, self._prescription.rounds)


class SpannerStretch(CliqueChecker):
    """The edges that were broadcast are edges of S, and stretch none of S by more than 2k − 1.

    A case is an edge of S. The margin is 2k − 1 minus the worst ratio.
    """

    name = "clique-spanner"
    statement = "Lemma 5.9: the clique's spanner is a subgraph of S with stretch 2k − 1"
    covers = ("Lemma 5.9", "Fact 5.8")

    def examine(self) -> None:
        run, clique = self.run, self.clique
        if not clique.descends:
            return
        spanner, bound = sorted(clique.walks(clique.stages.spanner)), 2 * clique.k - 1
        for v, u, weight in spanner:
            if clique.edges[v].get(u) != weight:
                text = f"the spanner joins {run.names((v, u))} at {run.length(weight)}"
                self.fail(f"{text}, which is no edge of the skeleton", v, u)
        edges = [(v, u, weight) for v, u, weight in edges_of(clique.edges) if u > v]
        lengths = detours(network(run.n, spanner), edges, np.inf).tolist()
        for (v, u, weight), found in zip(edges, lengths, strict=True):
            self.count_if_needed(1, bound - found / weight)
            if found > bound * weight:
                self.fail(
                    f"the spanner puts {run.name(v)} and {run.name(u)} at {run.length(found)}, "
                    f"more than {bound} times their skeleton edge of {run.length(weight)}",
                    v,
                    u,
                )
