"""The checks of `form_clusters` (docs/reference/protocols/variants-routing.md)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from ..core.checker import View
from ..core.run import Run, Violation
from ..costs.blocks import barrier
from ..log.bitsets import bitset
from ..log.records import End, Message, NewTokens, Parcel, Round
from .calls import Call, CallChecker, Transcript, joint_calls
from .comparison import mismatch
from .convergecast import Broadcast, Broadcasts
from .flooding import Bitsets, Flood
from .tables import Table, rings


def closest_rulers(run: Run, rulers: Iterable[int]) -> dict[int, tuple[int, int]]:
    """For each node, the hops to the closest rulers and the smallest of them. Nearest first."""
    closest = {v: (0, v) for v in rulers}
    for hops, ring in enumerate(rings(run.neighbours, closest, run.n)):
        for v in ring - closest.keys():
            _, ruler = min(closest[u] for u in run.neighbours[v] if u in closest)
            closest[v] = hops, ruler
    return closest


class ExpectedClusters(NamedTuple):
    """What the reference's `form_clusters` does. The ids and the graph alone determine it."""

    messages: list[tuple[int, Message]]
    """Each `signal` and `join`, with its round."""
    ruler: dict[int, int]
    depth: dict[int, int]


def expected_clusters(run: Run, round: int, mu: int) -> ExpectedClusters:
    """Steps 1 and 2 of a call in this round."""
    messages: list[tuple[int, Message]] = []
    hops = min(2 * mu, run.n - 1)
    candidates = set(run.nodes)
    for bit in range((run.n - 1).bit_length()):
        zeros = {v for v in candidates if (v - 1) & (1 << bit) == 0}
        for far, ring in enumerate(rings(run.neighbours, zeros, hops)):
            candidates -= ring - zeros
            messages += [(round + far, (v, 0, "signal", ())) for v in ring if far < hops]
        round += hops
    closest = closest_rulers(run, candidates).items()
    messages += [(round + depth, (v, 0, "join", (ruler,))) for v, (depth, ruler) in closest]
    rulers = {v: ruler for v, (_, ruler) in closest}
    return ExpectedClusters(messages, rulers, {v: depth for v, (depth, _) in closest})


class ClusterFlood(Flood):
    """A call's flood inside the clusters. Set its `rounds` once the log has determined them."""

    def __init__(self, call: Call, clustering: "Clustering", kind: str) -> None:
        super().__init__(call.run, None, range(0))
        self._call = call
        self._clustering = clustering
        self._kind = kind

    def blame(self, node: int, text: str, round: int) -> None:
        super().blame(node, text, round)
        self._call.blame(node, text, round)

    def check_start(self, expected: Mapping[int, int]) -> None:
        """The nodes had to start with exactly these tokens, unless they are alone in a cluster."""
        for node in self.run.nodes:
            if self._clustering.peers[node] and expected.get(node, 0) != self.holds[node]:
                text = f"does not start `{self._kind}` with exactly its own tokens"
                self.blame(node, text, self.rounds.start)

    def _compare(self, round: int, batches: Sequence[Parcel], sent: Bitsets, starting: int) -> None:
        expected: list[Parcel] = []
        for u, bits in self._fresh.items():
            peers = self._clustering.peers[u]
            targets = (0,) if len(peers) == len(self.run.neighbours[u]) else peers  # 0 is all
            expected += [(u, v, self._kind, bits) for v in targets]
        if wrong := mismatch(batches, expected):
            text = f"does not send its cluster just what is new to it, once, as `{self._kind}`"
            self.blame(min(wrong.extra + wrong.missing)[0], text, round)


class Clustering(Call):
    """One call of `form_clusters`. A node's cluster is that of the ruler that it announces."""

    def __init__(self, run: Run, start: int, mu: int) -> None:
        super().__init__(run)
        self.start = start
        self.mu = mu
        self.ruler: dict[int, int] = {}
        self.aggregate: Broadcast | None = None
        self.flood = ClusterFlood(self, self, "members")
        self.sent: list[tuple[int, Message]] = []
        """Each `signal` and `join`, with its round."""

    @property
    def radius(self) -> int:
        """R, as the nodes were told."""
        return self.aggregate.result[0] if self.aggregate else 0

    @cached_property
    def members(self) -> dict[int, list[int]]:
        """The members of each ruler's cluster, in rising order. Ask once R is aggregated."""
        found = defaultdict(list)
        for node in self.run.nodes:
            found[self.ruler.get(node, node)].append(node)
        return found

    @cached_property
    def peers(self) -> Table:
        """The graph without the edges between clusters."""
        of = [self.ruler.get(node, node) for node in range(self.run.n + 1)]
        own = enumerate(self.run.neighbours)
        return [{v: w for v, w in edges.items() if of[v] == of[u]} for u, edges in own]


class Clusterings(View):
    """`all` lists the calls so far. Each gets the messages of its kinds until the next begins."""

    reads = ("@ruling_set", "signal", "join", "members", "contribute", "down")

    def start(self) -> None:
        self.all: list[Clustering] = []
        self.names: defaultdict[int, list[int]] = defaultdict(list)
        """The numbers of the `member` tokens that name a node."""
        self._broadcasts = self.view(Broadcasts)

    def on_tokens(self, record: NewTokens) -> None:
        for number, (kind, words) in enumerate(record.new, record.first):
            if kind == "member" and len(words) == 2:
                self.names[words[0]].append(number)

    def on_round(self, record: Round) -> None:
        for (mu,) in joint_calls(self, record, "ruling_set", "form_clusters"):
            self.all.append(Clustering(self.run, record.round, mu))
        if not self.all:
            return
        each = self.all[-1]
        round = record.round
        if not each.aggregate:
            each.watch(record)
        each.sent += [(round, m) for m in (*record.local_of("signal"), *record.local_of("join"))]
        each.ruler.update((sender, words[0]) for sender, _, _, words in record.local_of("join"))
        each.flood.follow(round, record.batches_of("members"))
        done = self._broadcasts.finished_in(record)
        if done and done.operations == ("max",) and not each.aggregate:
            each.aggregate = done
            each.flood.rounds = range(round + 1, round + 1 + 2 * each.radius)

    def on_end(self, end: End) -> None:
        for each in self.all:
            if not each.aggregate or end.round < each.flood.rounds.stop:
                each.end_with(end)


class ClusterChecker(CallChecker):
    """A check of each clustering."""

    def start(self) -> None:
        self.clusterings = self.view(Clusterings)

    def shown(self) -> Iterator[Clustering]:
        """The clusterings in which every node has announced a ruler, and R was aggregated."""
        for each in filter(self.sound, self.clusterings.all):
            if each.aggregate and len(each.ruler) == self.run.n:
                yield each
            else:
                self.cannot_tell("the log does not show every node's ruler, and R")


class RulingSet(ClusterChecker):
    """Any two rulers are more than 2μ hops apart, and every node is within 2μL hops of one.

    A case is a node. The margin is in hops, below 2μL.
    """

    name = "ruling-set"
    statement = "Variant, clusters: the rulers form a (2μ + 1, 2μL)-ruling set"

    def on_end(self, end: End) -> None:
        run = self.run
        for each in self.shown():
            closest = closest_rulers(run, (v for v in run.nodes if each.ruler[v] == v))
            if not closest:
                self.fail("no node is its own ruler")
            for u, v, _ in run.header.graph.edges:
                a, b = closest[u][1], closest[v][1]
                hops = closest[u][0] + 1 + closest[v][0]
                if a != b and hops <= 2 * each.mu:
                    text = f"are rulers {hops} hops apart, but 2μ is {2 * each.mu}"
                    self.blame(f"{run.name(a)} and {run.name(b)} {text}", a, b)
            far = max(closest, key=closest.__getitem__)
            bound = 2 * each.mu * run.log_n
            if not self.within(closest[far][0], bound, run.n):
                self.blame(f"{run.name(far)} has no ruler within {bound} hops", far)


class Clusters(ClusterChecker):
    """A cluster has min(n, μ + 1) nodes or more, which reach its ruler within it in R hops.

    Each of them is sent the ids of all others. A case is a cluster, and the margin is in nodes.
    """

    name = "clusters"
    statement = "Variant, clusters: each is connected, has over μ nodes, and knows its members"

    def on_end(self, end: End) -> None:
        run = self.run
        for each in self.shown():
            for ruler, members in each.members.items():
                whose = f"the cluster of {run.name(ruler)}"
                least = min(run.n, each.mu + 1)
                if not self.within(least, len(members), 1):
                    self.blame(f"{whose} has {len(members)} nodes, under {least}", ruler)
                reached = rings(each.peers, {ruler}.intersection(members), each.radius)
                for v in sorted(set(members).difference(*reached))[:1]:
                    text = f"does not reach its ruler within R = {each.radius} hops of its cluster"
                    self.blame(f"{run.name(v)} {text}", v)
                ids = {u: bitset(self.clusterings.names[u]) for u in members}
                for v in members:
                    known = each.flood.known[v]
                    for u in [u for u in members if u != v and not known & ids[u]][:1]:
                        self.blame(f"{run.name(v)} never hears that {run.name(u)} is in {whose}", v)


class ClusterTranscript(ClusterChecker, Transcript):
    """Every `signal`, `join` and `members` is the one that the ids and the graph prescribe.

    R is aggregated from the true depths, without delay. A case is a message or a batch.
    """

    name = "cluster-transcript"
    statement = "Transcript: the clusters are formed bit by bit, then by one wave and one flood"

    def on_end(self, end: End) -> None:
        found = [*filter(self.sound, self.clusterings.all)]
        self.count(sum(len(each.sent) + each.flood.batches for each in found))
        self.report(self._departure(each) or each.fault for each in found)

    def _departure(self, each: Clustering) -> Violation | None:
        run = self.run
        expected = expected_clusters(run, each.start, each.mu)
        if wrong := mismatch(each.sent, expected.messages):
            round, (node, _, kind, words) = first = min(wrong.extra + wrong.missing)
            verb = "wrongly sends" if first in wrong.extra else "does not send its neighbours"
            return Violation(f"{run.name(node)} {verb} `{kind}` {list(words)}", (node,), round)
        last_join, _ = expected.messages[-1]
        depths = {v: (depth,) for v, depth in expected.depth.items()}
        if not each.aggregate or each.aggregate.contributions != depths:
            return Violation("the nodes do not aggregate their depths", (), last_join)
        if each.flood.rounds.start > last_join + barrier(run).bound:
            return Violation("the aggregation of R ends late", (), each.aggregate.round)
        each.flood.pass_to(each.flood.rounds.stop)
        # A node starts with a token that names it. Other clusterings may have defined more of them.
        naming = {v: bitset(self.clusterings.names[v]) for v in run.nodes}
        each.flood.check_start({v: own & each.flood.holds[v] or own for v, own in naming.items()})
        return None


CHECKERS = (RulingSet, Clusters, ClusterTranscript)
