"""The spanner that the clique builds on the skeleton: Baswana and Sen's rule, and its stretch."""

from collections.abc import Iterator
from itertools import groupby, zip_longest

import numpy as np

from ...blocks.clustering import cluster_phases, lifetimes
from ...blocks.draws import Draws
from ...blocks.tables import detours, edges_of
from ...core.graphs import network
from .clique import Broadcasts, CliqueChecker


class SpannerRule(CliqueChecker):
    """The members broadcast the lifetimes that they drew, and then exactly the rule's edges.

    A case is a broadcast.
    """

    name = "clique-spanner-rule"
    statement = "Transcript: the clique builds the spanner of S that the draws prescribe"
    kind = "transcript"

    def examine(self) -> None:
        expected = list(self._rounds()) if self.clique.descends else []
        self.expect("the spanner", self.clique.stages.spanner, expected)

    def _rounds(self) -> Iterator[Broadcasts]:
        """The coins, and then each phase with its silent round."""
        clique = self.clique
        lives = lifetimes(Draws(self.run), clique.members, clique.k)
        yield {v: ("coins", (v, life)) for v, life in lives.items()}
        phases = cluster_phases(clique.edges, lives)
        for _ in range(clique.k):
            _, added = next(phases, ((), ()))
            queues = [list(own) for _, own in groupby(added, key=lambda edge: edge[0])]
            for turn in (*zip_longest(*queues), ()):
                yield {edge[0]: ("path", edge) for edge in turn if edge}


class SpannerStretch(CliqueChecker):
    """The edges that were broadcast shorten no distance, and stretch no edge of S over 2k − 1.

    A case is an edge of S. The margin is 2k − 1 minus the worst ratio.
    """

    name = "clique-spanner"
    statement = "Lemma 5.9: the clique's spanner of S has stretch 2k − 1"
    covers = ("Lemma 5.9", "Fact 5.8")

    def examine(self) -> None:
        run, clique = self.run, self.clique
        if not clique.descends:
            return
        spanner = sorted(clique.walks(clique.stages.spanner))
        bound = 2 * clique.k - 1
        for v, u, weight in spanner:
            if weight != clique.edges[v].get(u) and weight < clique.skeleton.truth.distances(v)[u]:
                text = f"the spanner joins {run.name(v)} and {run.name(u)} at {run.length(weight)}"
                self.blame(f"{text}, below their distance", v, u)
        edges = [(v, u, weight) for v, u, weight in edges_of(clique.edges) if u > v]
        lengths = detours(network(run.n, spanner), edges, np.inf).tolist()
        for (v, u, weight), found in zip(edges, lengths, strict=True):
            self.count_if_needed(1, bound - found / weight)
            if found > bound * weight:
                text = f"the spanner joins {run.name(v)} and {run.name(u)} at {run.length(found)}"
                most = f"{bound} times their skeleton edge of {run.length(weight)}"
                self.blame(f"{text}, more than {most}", v, u)
