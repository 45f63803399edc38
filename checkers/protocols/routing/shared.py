"""What the two protocols that route tokens on a skeleton have in common."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import ClassVar

import numpy as np

from ...blocks import convergecast, dissemination, flooding, ruling_set, skeleton, token_routing
from ...blocks.bounds import most
from ...blocks.calls import aside
from ...blocks.dissemination.dissemination import GLOBAL_KINDS
from ...blocks.dissemination.view import Disseminations
from ...blocks.ruling_set import ClusterChecker, Clusterings
from ...blocks.skeleton.checks import SearchChecker, SearchedTokens, SkeletonRounds
from ...blocks.skeleton.search import Searches
from ...blocks.skeleton.view import Skeleton
from ...core.checker import Checker
from ...core.loads import Loads
from ...core.run import Kinds
from ...log.records import End, Token
from ...model.holdings import Holdings
from ...problems.answers import Stretch

Edges = Mapping[tuple[int, int], int]


def vocabulary(batches: Iterable[str], tokens: Iterable[str]) -> Kinds:
    """The kinds of the blocks, and these."""
    return {
        "local": ("signal", "join"),
        "batches": ("learn", "members", "flood", "collect", "distances", *batches),
        "global": ("up", "down", "hash", "get"),
        "global_tokens": (*GLOBAL_KINDS, "put", "reply"),
        "tokens": ("edge", "mark", "member", "path", *tokens),
    }


def edges_of(skeleton: Skeleton) -> Edges:
    """d_h for each pair u < v of marked nodes within h hops, in rising order."""
    marked, among = skeleton.marked, skeleton.near[:, skeleton.marked]
    pairs = np.argwhere(np.triu(among < np.inf, 1)).tolist()
    return {(marked[i], marked[j]): int(among[i, j]) for i, j in pairs}


class Tokens(SearchedTokens):
    """Beside what its search gave it, a node may announce itself to its cluster."""

    def may_create(self, node: int, token: Token) -> bool:
        if token[0] == "member":
            return token[1][:1] == (node,)
        return super().may_create(node, token)


class Exact(Stretch):
    """An answer that is owed if the sample and the dissemination's seeds were good."""

    def start(self) -> None:
        super().start()
        self._searches, self._told = aside(self.run, Searches), aside(self.run, Disseminations)

    def excuse(self) -> str | None:
        searches, told = self._searches, self._told
        sample = (
            searches.first.skeleton.excuse() if searches and not searches.hooks_stopped else None
        )
        return sample or (told.excuse() if told else None)


class Held(SearchChecker):
    """A statement about the tokens that the nodes hold at the end of a run without drops."""

    def start(self) -> None:
        super().start()
        self.held, self.told = self.view(Holdings).held, self.view(Disseminations)
        self._loads = self.view(Loads)

    def on_end(self, end: End) -> None:
        if end.status != "finished" or self._loads.drops:
            self.cannot_tell("the run drops messages, or does not finish")
        elif not self.excused(self.told.excuse()):
            self.examine(self.searches.first.skeleton)

    def examine(self, skeleton: Skeleton) -> None:
        """Judge the statement."""
        raise NotImplementedError

    def hold_edges(self, skeleton: Skeleton, known: Iterable[tuple[int, ...]], who: str) -> None:
        """The walks (u, v, length) include each skeleton edge, at d_h or less."""
        owed = dict(edges_of(skeleton))
        self.count(len(owed))
        for u, v, length in known:
            if length <= owed.get(pair := (min(u, v), max(u, v)), -1):
                del owed[pair]
        for pair, length in owed.items():
            edge = f"{self.run.names(pair)}, of length {self.run.length(length)}"
            self.fail(f"{who} the skeleton edge between {edge}", *pair)


class ClusterMarks(ClusterChecker, SearchChecker):
    """The marks in each cluster keep to the 10⁻⁹ tail for 1/x. That bounds the members' shares.

    More are unlucky if the seed drew them. A case is a cluster, unless the header gives the marks.
    """

    name = "cluster-marks"
    statement = "Variant, token routing: a cluster C holds O(|C|/x + log n) marked nodes"

    def start(self) -> None:
        ClusterChecker.start(self)
        SearchChecker.start(self)

    def on_end(self, end: End) -> None:
        run, search = self.run, self.searches.first
        marked = set(search.skeleton.marked).difference(run.header.inputs.sources)
        for each in self.shown() if run.header.inputs.marked is None else ():
            for ruler, members in each.members.items():
                own = marked.intersection(members)
                bound = most(len(members), search.chances[ruler], len(each.members))
                if not self.within(len(own), bound, 1):
                    report = self.unlucky if own <= self.sample(search) else self.blame
                    text = f"has {len(own)} marked nodes of {len(members)}, over {bound}"
                    report(f"the cluster of {run.name(ruler)} {text}", ruler)


class Rounds(SkeletonRounds):
    """The bound on a run: its searches and floods, the clusters, the routings, a dissemination."""

    covers: ClassVar[tuple[str, ...]] = ()
    dissemination_count = 1

    def start(self) -> None:
        super().start()
        self._clusterings = self.view(Clusterings)

    def usual_mu(self) -> float:
        """The default μ, before it is rounded up."""
        raise NotImplementedError

    def routing_rounds(self, h: int, radius: int, marked: int, density: Fraction) -> int:
        """The protocol's own part, given R, |M| and the largest share of marks in a cluster."""
        raise NotImplementedError

    def routing(self, floods: int, *shares: Fraction | int) -> int:
        """One routing: the hash, the aggregation, the floods' rounds, and σ labels a round."""
        unit = self.run.log_n
        return 4 * unit + floods + sum(math.ceil(share / unit) for share in shares) + 1

    def other_rounds(self) -> int:
        run, h, mu = self.run, super().other_rounds(), self.run.integer("mu", least=0)
        if mu > (usual := math.ceil(self.usual_mu() - 1e-9)):
            run.accept(
                f"the header's mu = {mu} exceeds the default of {usual}, and widens the bound"
            )
        elif mu < usual:
            run.accept(f"the header's mu = {mu} is below the default of {usual}")
        if not (found := [each for each in self._clusterings.all if each.aggregate]):
            self.depart("the bound rests on clusters that the log does not show")
        marked, hops = set(self.searches.first.skeleton.marked), min(2 * mu, run.n - 1) * run.log_n
        radius = run.figures["cluster_radius"] = min(found[0].radius, hops)
        clusters = found[0].members.values()
        density = max(Fraction(len(marked.intersection(each)), len(each)) for each in clusters)
        clustering = hops + 3 * radius + 2 * run.log_n
        return h + clustering + self.routing_rounds(h, radius, len(marked), density)


_CALLED: tuple[type[Checker], ...] = (
    *skeleton.CHECKERS,
    *convergecast.CHECKERS,
    *ruling_set.CHECKERS,
    ClusterMarks,
    *dissemination.CHECKERS,
    *token_routing.CHECKERS,
    *flooding.CHECKERS,
)
_FOR_FINITE_LAMBDA = ("search-load", "delays", "flood-load", "flood-delays")
BLOCKS = tuple(checker for checker in _CALLED if checker.name not in _FOR_FINITE_LAMBDA)
