"""What the header and the coins fix: the parameters, the first level and the marked nodes.

docs/reference/protocols/spanners.md derives the defaults.
"""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import count
from math import ceil, log, log1p, log2, sqrt

import numpy as np

from ...blocks.clustering import ClusterPhase, cluster_phases, lifetimes
from ...blocks.draws import Draws
from ...blocks.tables import Table, lightest
from ...core.bounds import SKELETON_SHARE
from ...core.checker import View
from ...core.run import Run, Setup

Marks = Mapping[int, Sequence[int]]
"""By level, the marked nodes in rising order."""
_MOST_PHASES = 64
_WIDENS = {"k": "stretch", "hops": "round"}
"""The bound that grows with a parameter. With a larger α or h, the bounds may move either way."""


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

    def accept_larger_parameters(self, has_skeleton: bool) -> None:
        """A caveat for each parameter above its default. Only a skeleton's rounds depend on h."""
        for name, default in self.defaults.items():
            if self.run.number(name) > default and (name != "h" or has_skeleton):
                effect = f", which widens the {_WIDENS[name]} bound" if name in _WIDENS else ""
                self.run.accept(
                    f"not checked: the bounds for the default {name} of {default:,}, "
                    f"since the run was given {name} = {self.run.parameters[name]:,}{effect}"
                )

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


def default_parameters(run: Run) -> dict[str, int]:
    """The default of each parameter, given the run's values of those that it depends on."""
    given = run.header.parameters.get("eps")
    if given == "subpoly":
        eps = sqrt(log2(run.log_n) / run.log_n)
    else:
        eps = 1 if given is None else min(1, float(run.eps))
    root = ceil(run.n ** (eps / 3) - 1e-9)
    if run.header.protocol != "recursive-sssp":
        return {"h": root} if run.header.protocol == "skeleton-spanner" else {}
    alpha = float(run.number("alpha", least="2"))
    return {
        "alpha": max(5, root),
        "k": next(k for k in count(2) if alpha**k >= run.n),
        "h": ceil(4 * alpha),
        "hops": hop_limit(run.n, alpha, run.integer("h"), SKELETON_SHARE * run.failure),
    }


def too_few_hops_bound(run: Setup) -> float:
    """The least risk, among the default's and ten for each power of ten, whose `hops` suffice."""
    alpha = float(run.number("alpha", least="2"))
    h = run.integer("h")
    hops = run.integer("hops")
    if hops >= run.n - 1:
        return 0
    risks = sorted([SKELETON_SHARE * run.failure, *(10 ** (-step / 10) for step in range(1, 121))])
    first = bisect_left(risks, True, key=lambda risk: hop_limit(run.n, alpha, h, risk) <= hops)
    return [*risks, 1][first]


def hop_limit(n: int, alpha: float, h: int, risk: float) -> int:
    """The least of n − 1 and the R_t of "The default hop limit"."""
    best = max(1, n - 1)
    for top in range(2, n + 2):
        hops = 0
        cost = stride = 1  # c_ℓ and a_ℓ
        span = h  # s_(ℓ+1)
        for level in range(2, top + 1):
            chance = log(n) / alpha ** (level - 1)
            gap = ceil(log(risk / (top - 1) / n) / log1p(-chance)) if 0 < chance < 1 else 1
            if gap > min(span, n - 1):
                return best
            hops += 2 * cost * ceil((gap - 1) / stride)
            cost = 2
            stride = span - gap + 1
            span += (h // 2 - 1) * stride
        best = min(best, hops + 2 * ceil((n - 1) / stride))
    return best
