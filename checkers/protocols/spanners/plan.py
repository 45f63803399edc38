"""What the header and the coins fix: the parameters, the first level and the marked nodes."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import log

import numpy as np

from ...blocks.clustering import ClusterPhase, cluster_phases, lifetimes
from ...blocks.draws import Draws
from ...blocks.tables import Table, lightest
from ...core.checker import View
from .defaults import caveats, default_parameters

Marks = Mapping[int, Sequence[int]]
"""By level, the marked nodes in rising order."""
_MOST_PHASES = 64


def heaviest(own: Mapping[int, int]) -> int:
    """The largest weight among a node's edges, or 1 without any."""
    return max(own.values(), default=1)


class Plan(View):
    """Nothing here depends on a message, a note or an output, so premises may rest on it."""

    def start(self) -> None:
        self.draws = self.view(Draws)
        protocol = self.run.header.protocol
        self.recursive = protocol == "recursive-sssp"
        self.k = self.run.integer("k")
        if self.k > _MOST_PHASES:
            self.fail(f"the parameter k is {self.k}, but may be at most {_MOST_PHASES}")
        self.local_rounds = 0 if protocol == "skeleton-spanner" else self.k
        """The rounds of Baswana-Sen, with which the run starts."""
        self.defaults = default_parameters(self.run)
        self.caveats = caveats(self.run, self.defaults)

    @cached_property
    def h(self) -> int:
        """The hop parameter of Definition 5.11."""
        return self.run.integer("h")

    @cached_property
    def eta(self) -> Fraction:
        """The ratio of one stage's length to the previous one's."""
        return self.run.number("eta", least="1.01")

    @cached_property
    def factor(self) -> Fraction:
        """2ηk, the stretch of one skeleton spanner."""
        return 2 * self.eta * self.k

    @cached_property
    def clusters(self) -> Sequence[ClusterPhase]:
        """The phases of Baswana-Sen that have a live edge."""
        lives = lifetimes(self.draws, self.run.nodes, self.k)
        return list(cluster_phases(self.run.neighbours, lives))

    @cached_property
    def base(self) -> Table:
        """The graph on which level 2 is built: G_1, or the input of `skeleton-spanner`."""
        if not self.local_rounds:
            return self.run.own_edges
        return lightest(self.run.n, (edge for phase in self.clusters for edge in phase.added))

    @cached_property
    def marks(self) -> Marks:
        """M_ℓ for ℓ = 2, 3, ..., including a last level that is too small."""
        run = self.run
        if not self.recursive:
            return {2: self.draws.marked()}
        alpha = float(run.number("alpha", least="2"))
        coins = self.draws.first("level")
        marks = {}
        level = 2
        while True:
            marks[level] = np.flatnonzero(coins < log(run.n) / alpha ** (level - 1)).tolist()
            if len(marks[level]) < 2:
                return marks
            level += 1

    @cached_property
    def skeletons(self) -> Marks:
        """M_ℓ for the levels ℓ ≥ 2 that are built."""
        return {level: marked for level, marked in self.marks.items() if len(marked) >= 2}

    def stage_lengths(self, below: Table) -> list[Fraction]:
        """L_1, ..., L_S for a level on this graph. As printed, there is none for W = 1 (E6)."""
        longest = self.h * max(map(heaviest, below))
        if longest == 1 and self.run.header.as_printed:
            return []
        lengths = [self.eta]
        while lengths[-1] < longest:
            lengths.append(lengths[-1] * self.eta)
        return lengths

    def centres(self, candidates: Iterable[int], level: int, stage: int, phase: int) -> list[int]:
        """The candidates whose coins make them centres in a phase."""
        chance = len(self.marks[level]) ** ((phase + 1) / self.k - 1)
        label = "sample", level, stage, phase
        return [v for v in candidates if self.draws.of(v, *label, count=1)[0] < chance]
