"""Checks of the members' estimates, and of the distances that all nodes derive from them."""

from fractions import Fraction
from math import inf

import numpy as np

from ...blocks.relaxation import fallen
from ...blocks.skeleton.checks import SkeletonAnswer
from ...core.outputs import single_distance
from ...log.records import Output
from ...problems.answers import SingleSource, exceeds
from .clique import CliqueChecker


class BellmanFord(CliqueChecker):
    """As the baseline or the fallback, a member broadcasts exactly when its estimate has fallen.

    A case is a broadcast; there is none if the descent finished.
    """

    name = "clique-bellman-ford"
    statement = "Transcript: Bellman-Ford in the clique runs until no estimate falls"
    kind = "transcript"

    def examine(self) -> None:
        clique = self.clique
        if clique.descends and not clique.stages.bellman_ford:
            return
        start = clique.upper if clique.descends else {self.run.source: 0}
        expected = map(clique.as_broadcasts, fallen(clique.edges, start))
        self.expect("Bellman-Ford", clique.stages.bellman_ford, [*expected, {}])


class Transmission(CliqueChecker):
    """The last clique round has exactly U, or the estimates with which Bellman-Ford ended.

    A case is a member in R.
    """

    name = "estimates"
    statement = "Transcript: the marked nodes disseminate the estimates that they computed"
    kind = "transcript"

    def examine(self) -> None:
        clique, stages = self.clique, self.clique.stages
        found = clique.estimates_in(stages.bellman_ford) if stages.bellman_ford else clique.upper
        self.expect("the transmission of estimates", stages.last, [clique.as_broadcasts(found)])


class SkeletonStretch(CliqueChecker):
    """The last estimate that each member broadcasts lies between its distance and (1 + ε)·d_S.

    That must hold on any sample; on a good one, d_S is the true distance. A case is a member other
    than s. The margin is 1 + ε minus the worst ratio.
    """

    name = "skeleton-stretch"
    statement = "Lemma 5.9: the marked nodes' estimates are within 1 + ε of their distances"
    covers = ("Lemma 5.9",)

    def examine(self) -> None:
        run, clique = self.run, self.clique
        bound = 1 + run.eps
        estimates = clique.estimates_in([*clique.stages.bellman_ford, *clique.stages.last])
        true = clique.skeleton.rows(run.source).d
        is_good_sample = not self.excused(clique.skeleton.excuse(), *clique.skeleton.missed or ())
        for node in clique.members:
            found, most = estimates.get(node, inf), clique.d_s.get(node, inf)
            if is_good_sample and node != run.source:
                self.count_if_needed(1, float(bound) - found / true[node])
            if found < true[node]:
                flaw = f"below its distance {run.length(true[node])}"
            elif exceeds(found, most, bound):
                flaw = f"more than {float(bound):g} times its skeleton distance {run.length(most)}"
            else:
                continue
            claim = f"{run.name(node)} ends with the estimate {run.length(found)}"
            self.blame(f"{claim}, which is {flaw}", node)


class Combination(CliqueChecker):
    """Each output is the least d̃(u) + d_h(u, v) over the estimates sent last, on any sample.

    A case is a node.
    """

    name = "equation"
    statement = "Transcript: each node combines its search and the estimates by Equation 4"
    kind = "transcript"

    def start(self) -> None:
        super().start()
        self._outputs: list[Output] = []

    def on_output(self, output: Output) -> None:
        self._outputs.append(output)

    def examine(self) -> None:
        run, clique = self.run, self.clique
        sent = np.full(run.n + 1, np.inf)
        for node, length in clique.estimates_in(clique.stages.last).items():
            sent[node] = length
        expected = np.minimum(sent, clique.skeleton.through_marked(sent))
        for output in self._outputs:
            node, found = output.node, single_distance(run, output)
            self.count()
            if found != expected[node]:
                claim = f"{run.name(node)} outputs the distance {run.length(found)}"
                text = f"{claim}, but Equation 4 gives {run.length(expected[node])}"
                self.fail(text, node, round=output.round)


class WithinEpsilon(SkeletonAnswer, SingleSource):
    """No output is below the true distance, and on a good sample none is above 1 + ε times that.

    A case is a node. The margin is 1 + ε minus the worst ratio.
    """

    statement = "Theorem 2.7: every distance to the source is approximated within a factor of 1 + ε"
    covers = ("Theorem 2.7",)

    def stretch(self) -> Fraction:
        return 1 + self.run.eps
