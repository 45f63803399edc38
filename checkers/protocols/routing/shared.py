"""What the two protocols that route tokens on a skeleton have in common."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Set
from fractions import Fraction

from ...blocks import convergecast, dissemination, flooding, ruling_set, skeleton, token_routing
from ...blocks.dissemination.dissemination import GLOBAL_KINDS
from ...blocks.dissemination.plan import dissemination_bound
from ...blocks.dissemination.view import Disseminations
from ...blocks.ruling_set import ClusterChecker, Clusterings, expected_clusters
from ...blocks.skeleton.checks import PredictableRounds, SearchChecker, SearchedTokens, Values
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


class Rounds(PredictableRounds):
    """The bound on a run: its searches and floods, the clusters, the routings, a dissemination."""

    dissemination_count = 1

    def start(self) -> None:
        super().start()
        self._clusterings = self.view(Clusterings)

    def token_counts(self, marked: Set[int], h: int) -> Collection[int]:
        """How many tokens the nodes hand to the dissemination."""
        raise NotImplementedError

    def routing_rounds(self, h: int, radius: int, marked: int, density: Fraction) -> int:
        """The protocol's own part, given R, |M| and the largest share of marks in a cluster."""
        raise NotImplementedError

    def routing(self, floods: int, *shares: Fraction | int) -> int:
        """One routing: the hash, the aggregation, the floods' rounds, and σ labels a round."""
        sending = sum(math.ceil(share / self.run.sigma) for share in shares)
        return 4 * self.run.log_n + floods + sending + 1

    def parameters(self) -> tuple[dict[str, float], dict[str, float]]:
        given, default = super().parameters()
        given["mu"] = self.run.integer("mu", least=0)
        return given, default | {"mu": math.ceil(self.run.n**self.exponent / 16 - 1e-9)}

    def other_rounds(self) -> int:
        found = next((each for each in self._clusterings.all if each.aggregate), None)
        if not found:
            self.depart("the bound rests on clusters that the log does not show")
        mu = self.run.integer("mu", least=0)
        radius = self.run.figures["cluster_radius"] = min(found.radius, self._ruling_rounds(mu))
        search = self.searches.first
        return self._other_steps(search.m, mu, radius, found.ruler, search.skeleton.marked)

    def bound_at(self, values: Values, marked: Set[int]) -> int:
        h = min(int(values["h"]), self.run.n - 1)
        mu = int(values["mu"])
        _, ruler, depth = expected_clusters(self.run, 0, mu)
        others = self._other_steps(h, mu, max(depth.values()), ruler, marked)
        return others + dissemination_bound(self.run, self.token_counts(marked, h))

    def _ruling_rounds(self, mu: int) -> int:
        return min(2 * mu, self.run.n - 1) * self.run.log_n

    def _other_steps(
        self, h: int, mu: int, radius: int, ruler: Mapping[int, int], marked: Collection[int]
    ) -> int:
        sizes = Counter(ruler.get(v, v) for v in self.run.nodes)
        marks = Counter(ruler.get(v, v) for v in marked)
        density = max(Fraction(marks[each], size) for each, size in sizes.items())
        clustering = self._ruling_rounds(mu) + 3 * radius + 2 * self.run.log_n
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
