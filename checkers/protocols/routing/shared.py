"""What the two protocols that route tokens on a skeleton have in common."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TypeVar

from ...blocks import convergecast, dissemination, flooding, ruling_set, skeleton, token_routing
from ...blocks.comparison import mismatch
from ...blocks.dissemination.bases import ExpectedTokens, Schedule, wrong_tokens
from ...blocks.dissemination.follower import GLOBAL_KINDS
from ...blocks.dissemination.view import Disseminations
from ...blocks.flooding import Floods
from ...blocks.ruling_set import ClusterChecker, Clusterings
from ...blocks.skeleton.checks import SearchChecker, SearchedTokens, SkeletonRounds
from ...blocks.skeleton.view import Skeleton
from ...blocks.token_routing import Routing, Routings
from ...core.bounds import most
from ...core.checker import Checker
from ...core.graphs import Floats
from ...core.loads import Loads
from ...core.run import Kinds
from ...costs.blocks import barrier
from ...log.records import End, Round, Token
from ...model.holdings import Holdings

C = TypeVar("C")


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
        if found := next((each for each in self.clusterings.all if each.aggregate), None):
            run.figures["cluster_radius"] = found.radius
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

    def defaults(self) -> dict[str, tuple[float, float]]:
        mu = math.ceil(self.run.n**self.exponent / 16 - 1e-9)
        return super().defaults() | {"mu": (self.run.integer("mu", least=0), mu)}


class BlockSchedule(SearchChecker, Schedule):
    """Goes through the calls of the blocks in order."""

    statement = "Transcript: the blocks follow each other at once, with the prescribed tokens"
    reads = ("links", "distances")

    def start(self) -> None:
        super().start()
        self._clusterings = self.view(Clusterings)
        self._routings = self.view(Routings)
        self._floods = self.view(Floods)
        self._starts: dict[str, dict[int, int]] = {}
        self._taken: Counter[str] = Counter()

    def on_round(self, record: Round) -> None:
        for kind in self.reads:
            if (batches := record.batches_of(kind)) and kind not in self._starts:
                self._starts[kind] = {sender: bits for sender, _, _, bits in batches}

    def on_end(self, end: End) -> None:
        search = self.searches.first
        if self.excused(self.disseminations.excuse()):
            return
        self._pass("search", search.rounds.start, search.rounds.stop)
        self._cluster(search.skeleton.marked)
        self.walk(search.skeleton)
        self.check_halts()

    def walk(self, skeleton: Skeleton) -> None:
        """The steps after the clustering."""
        raise NotImplementedError

    def disseminate(self, expected: ExpectedTokens) -> None:
        """A counting, and a dissemination of these tokens."""
        each = self._next("dissemination", self.disseminations.all)
        self._pass("dissemination", each.r0 - barrier(self.run).bound, each.last + 1)
        self.report([wrong_tokens(self.run, each, expected)])

    def route(self, deals: bool) -> Routing:
        """A routing, whose labels the caller examines."""
        each = self._next("routing", self._routings.all)
        self._pass("routing", each.start, each.collect.rounds.stop)
        if each.deals != deals:
            text = "not dealt, but should be" if deals else "dealt, but should not be"
            self.fail(f"the tokens are {text}", round=each.start)
        return each

    def flood(self, kind: str) -> Mapping[int, int]:
        """A flood of h hops. Returns the tokens that each node starts."""
        each = self._next("flood", self._floods.all)
        hops = self.searches.first.h
        self._pass("flood", each.rounds.start, each.rounds.stop)
        if len(each.rounds) != hops:
            self.fail(f"`{kind}` is flooded {len(each.rounds)} hops, not {hops}")
        return self._starts.get(kind, {})

    def same(self, what: str, found: Iterable[object], expected: Iterable[object]) -> None:
        """Fail unless the two are equal as sets."""
        if wrong := mismatch(set(found), set(expected)):
            if wrong.missing:
                self.fail(f"{what} lack {wrong.missing[0]}")
            self.fail(f"{what} wrongly include {wrong.extra[0]}")

    def pass_on(self, kind: str, expected: Mapping[int, int]) -> None:
        """A flood that the nodes start with these tokens."""
        found = self.flood(kind)
        for node in sorted(found.keys() | expected.keys()):
            if self.searches.first.h and found.get(node) != expected.get(node):
                text = f"does not start `{kind}` with exactly what was routed to it"
                self.fail(f"{self.run.name(node)} {text}", node)

    def _cluster(self, marked: Collection[int]) -> None:
        run = self.run
        each = self._next("clustering", self._clusterings.all)
        self._pass("clustering", each.start, each.flood.rounds.stop)
        if each.mu != min(run.integer("mu", least=0), run.n):
            self.fail(f"the clusters are formed with μ = {each.mu}, which is not the header's")
        said = [run.tokens[number][1] for own in self._clusterings.names.values() for number in own]
        marks = set(marked)
        self.same("the `member` tokens", said, [(v, int(v in marks)) for v in run.nodes])

    def _next(self, name: str, calls: Sequence[C]) -> C:
        self._taken[name] += 1
        if len(calls) < self._taken[name]:
            self.miss_step(f"no {name} begins", round=self.next_round)
        return calls[self._taken[name] - 1]

    def _pass(self, name: str, start: int, stop: int) -> None:
        self.count()
        if start != self.next_round:
            self.fail(f"a {name} begins, but should begin in round {self.next_round}", round=start)
        self.next_round = stop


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
