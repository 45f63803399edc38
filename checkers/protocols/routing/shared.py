"""What the two protocols that route tokens on a skeleton have in common."""

import math
from collections.abc import Iterable

from ...blocks import convergecast, dissemination, flooding, ruling_set, skeleton, token_routing
from ...blocks.dissemination.follower import GLOBAL_KINDS
from ...blocks.dissemination.view import Disseminations
from ...blocks.ruling_set import ClusterChecker, Clusterings
from ...blocks.skeleton.checks import SearchChecker, SearchedTokens, SkeletonRounds
from ...blocks.skeleton.view import Skeleton
from ...core.bounds import most
from ...core.checker import Checker
from ...core.graphs import Floats
from ...core.loads import Loads
from ...core.run import Kinds
from ...log.records import End, Token
from ...model.holdings import Holdings


def vocabulary(batches: Iterable[str], tokens: Iterable[str]) -> Kinds:
    """The kinds of message and token that the blocks use, and the protocol's own."""
    return {
        "local": ("signal", "join"),
        "batches": ("learn", "members", "flood", "collect", "distances", *batches),
        "global": ("up", "down", "hash", "get"),
        "global_tokens": (*GLOBAL_KINDS, "put", "reply"),
        "tokens": ("edge", "mark", "member", "path", *tokens),
    }


class Tokens(SearchedTokens):
    """Beside what its search gave it, a node may announce itself to its cluster."""

    def start(self) -> None:
        super().start()
        self._rows: dict[int, Floats] = {}  # what a node could join once, it still can

    def may_create(self, node: int, token: Token) -> bool:
        if token[0] == "member":
            return token[1][:1] == (node,)
        return super().may_create(node, token)


class HoldingsChecker(SearchChecker):
    """A statement about the tokens that the nodes hold at the end of a run without drops."""

    def start(self) -> None:
        super().start()
        self.held = self.view(Holdings).held
        self.disseminations = self.view(Disseminations)
        self._loads = self.view(Loads)

    def on_end(self, end: End) -> None:
        if end.status != "finished" or self._loads.drops:
            self.cannot_tell("the run drops messages, or does not finish")
        elif not self.excused(self.disseminations.excuse()):
            self.examine(self.searches.first.skeleton)

    def examine(self, skeleton: Skeleton) -> None:
        """Judge the statement."""
        raise NotImplementedError

    def check_edges(self, skeleton: Skeleton, known: Iterable[tuple[int, ...]], who: str) -> None:
        """The walks (u, v, length) include each skeleton edge, at d_h or less."""
        missing = dict(skeleton.edges)
        self.count(len(missing))
        for u, v, length in known:
            pair = min(u, v), max(u, v)
            if length <= missing.get(pair, -1):
                del missing[pair]
        for pair, length in missing.items():
            edge = f"{self.run.names(pair)}, of length {self.run.length(length)}"
            self.fail(f"{who} the skeleton edge between {edge}", *pair)


class ClusterMarks(SearchChecker, ClusterChecker):
    """The marks in each cluster keep to the 10⁻⁹ tail for 1/x. That bounds the members' shares.

    More are unlucky if the seed drew them. A case is a cluster, unless the header gives the marks.
    """

    name = "cluster-marks"
    statement = "Variant, token routing: a cluster C holds O(|C|/x + log n) marked nodes"

    def on_end(self, end: End) -> None:
        run = self.run
        if run.header.inputs.marked is not None:
            return
        search = self.searches.first
        marked = set(search.skeleton.marked).difference(run.header.inputs.sources)
        for each in self.shown():
            for ruler, members in each.members.items():
                own = marked.intersection(members)
                bound = most(len(members), search.chances[ruler], len(each.members))
                if not self.within(len(own), bound, 1):
                    is_drawn = own <= self.searches.sample(search.chances)
                    report = self.unlucky if is_drawn else self.blame
                    text = f"has {len(own)} marked nodes of {len(members)}, over {bound}"
                    report(f"the cluster of {run.name(ruler)} {text}", ruler)


class Rounds(SkeletonRounds):
    """The rounds of a protocol that also has the parameter μ."""

    def start(self) -> None:
        super().start()
        self._clusterings = self.view(Clusterings)

    def defaults(self) -> dict[str, tuple[float, float]]:
        mu = math.ceil(self.run.n**self.exponent / 16 - 1e-9)
        return super().defaults() | {"mu": (self.run.integer("mu", least=0), mu)}

    def on_end(self, end: End) -> None:
        if found := next((each for each in self._clusterings.all if each.aggregate), None):
            self.run.figures["cluster_radius"] = found.radius
        super().on_end(end)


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
