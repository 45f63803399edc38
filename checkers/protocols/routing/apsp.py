"""The checks of `routing-apsp`."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ...blocks import rounds
from ...blocks.calls import aside
from ...blocks.dissemination.view import Disseminations
from ...blocks.skeleton.checks import SearchChecker, SkeletonAnswer, path_tokens
from ...blocks.skeleton.search import Searches
from ...blocks.skeleton.view import Skeleton
from ...blocks.token_routing import RECEIVER, SENDER, TOKEN, by_label, tokens_by
from ...core.checker import View
from ...core.graphs import Floats, Ints
from ...core.outputs import distance_row
from ...costs.blocks import flood, local_search
from ...costs.cost import Cost, Given
from ...costs.routing import clusters, token_routing
from ...costs.skeleton import Sample
from ...log.bitsets import members
from ...log.records import NewTokens, Output, Token
from ...model.holdings import Holdings
from ...model.provenance import Provenance
from ...problems.answers import AllPairs
from . import shared


class Paths(View):
    """The words of the `path` tokens, and the distances that step 3 prescribes."""

    def start(self) -> None:
        self._parts = [np.empty((3, 0), np.intp)]
        self._searches = aside(self.run, Searches)

    def on_tokens(self, record: NewTokens) -> None:
        nodes = self.run.nodes
        words = [
            w if kind == "path" and len(w) == 3 and w[0] in nodes and w[1] in nodes else (0, 0, 0)
            for kind, w in record.new
        ]
        self._parts.append(np.array(words, np.intp).reshape(-1, 3).T)

    def words(self, numbers: Ints) -> Ints:
        """Three rows: the ends and the length of each of these tokens; zeros for other kinds."""
        if len(self._parts) > 1:
            self._parts = [np.hstack(self._parts)]
        return self._parts[0].take(numbers, axis=1)

    @property
    def searched(self) -> Skeleton | None:
        """The skeleton, if the search is over and gave every node its d_h."""
        found = self._searches
        is_whole = found and not found.hooks_stopped and found.is_over and not found.first.lack
        return found.first.skeleton if found and is_whole else None

    @cached_property
    def columns(self) -> Floats:
        """For each marked s, the least d_skeleton(s, u) + d_h(u, v) for each v."""
        skeleton = self.view(Searches).first.skeleton
        size = self.run.n + 1
        marks, nodes, lengths = skeleton.links
        graph = csr_array((lengths, (marks.astype(np.int32), nodes.astype(np.int32))), (size, size))
        return dijkstra(graph, indices=skeleton.marked) if skeleton.marked else skeleton.near


class Tokens(shared.Tokens):
    """A node sends only tokens that it received, its own, and walks that it can join.

    Its own are its edges, its mark and its membership. A case is a token in a message.
    """

    def may_create(self, node: int, token: Token) -> bool:
        kind, words = token
        if kind != "path" or len(words) != 3 or words[0] != node or words[1] not in self.run.nodes:
            return super().may_create(node, token)
        if node in self._rows and words[2] >= self._rows[node][words[1]]:
            return True
        if self.searches.is_over and words[2] >= self.searches.first.learned(node, words[1]):
            return True
        self._rows[node] = self.walks.shortest(node, node)
        return bool(words[2] >= self._rows[node][words[1]])


class Derivation(Provenance):
    """Each distance that a node outputs is a walk that it can join from what it was sent.

    A case is a finite distance.
    """

    def start(self) -> None:
        super().start()
        self._paths = self.view(Paths)
        self._held = self.view(Holdings).held

    def on_output(self, output: Output) -> None:
        """First try a d_h plus one token, which gives most outputs without a search for walks."""
        if skeleton := self._paths.searched:
            found = distance_row(self.run, output)
            best = skeleton.rows(output.node).d_h.copy()
            ends, marks, lengths = self._paths.words(members(self._held[output.node]))
            np.minimum.at(best, ends, best[marks] + lengths)
            if (found >= best).all():
                return self.count(int(np.isfinite(found).sum()))
        return super().on_output(output)


class SkeletonEdges(shared.HoldingsChecker):
    """Each marked pair within h hops is disseminated, at d_h or less.

    A case is a skeleton edge.
    """

    name = "skeleton-edges"
    statement = "Variant, routing APSP: every skeleton edge is disseminated"

    def examine(self, skeleton: Skeleton) -> None:
        if self.disseminations.stray or not self.disseminations.all:
            return self.cannot_tell("the log does not show the dissemination")
        walks = [words for kind, words in self.disseminations.handed_in() if kind == "path"]
        return self.check_edges(skeleton, walks, "no node hands in")


class RoutedDistances(shared.HoldingsChecker):
    """On a good sample, each marked s is sent the true d(v, s) of every other node v.

    A case is such a pair.
    """

    name = "routed-distances"
    statement = "Variant, routing APSP: each marked node learns its distance to every node"

    def start(self) -> None:
        super().start()
        self._paths = self.view(Paths)

    def examine(self, skeleton: Skeleton) -> None:
        run = self.run
        if self.excused(skeleton.excuse()):
            return
        for s in skeleton.marked:
            first, second, lengths = self._paths.words(members(self.held[s]))
            true = skeleton.rows(s).d
            found = np.full(run.n + 1, np.inf)
            found[s] = 0
            mine = (first == s) | (second == s)
            np.minimum.at(found, (first + second - s)[mine], lengths[mine])
            self.count(run.n - 1)
            for v in np.flatnonzero(found != true)[:1].tolist():
                text = f"{run.length(found[v])} from {run.name(v)}, not {run.length(true[v])}"
                self.blame(f"what {run.name(s)} was sent puts it at {text}", s, v)


class RoutingApspSchedule(shared.BlockSchedule):
    """Search, clusters, the skeleton's dissemination, the routing of step 3's values, their flood.

    No round is idle between them, and then the nodes halt. A case is a call of a block.
    """

    def start(self) -> None:
        super().start()
        self._paths = self.view(Paths)

    def walk(self, skeleton: Skeleton) -> None:
        self.disseminate(path_tokens(skeleton.edges))
        routing = self.route(deals=False)
        marked = np.array(skeleton.marked, np.intp)
        puts, gets = by_label(routing.table("put")), by_label(routing.table("get"))
        nodes, rows = np.nonzero(np.inf > self._paths.columns.T)
        expected = np.array([nodes, marked[rows], self._paths.columns[rows, nodes]], np.intp)
        found = self._paths.words(puts[:, TOKEN])
        if not np.array_equal(found, expected):
            self.same("the routed paths", *(map(tuple, t.T.tolist()) for t in (found, expected)))
        if len(gets) != self.run.n * len(marked) or not np.isin(gets[:, RECEIVER], marked).all():
            labels = [(v, s) for v in self.run.nodes for s in skeleton.marked]
            self.same("the labels asked for", map(tuple, gets[:, SENDER:TOKEN].tolist()), labels)
        self.pass_on("distances", tokens_by(puts, RECEIVER))


class Combination(SearchChecker):
    """Each output is the value of step 6, also on a sample that misses a pair.

    A case is an ordered pair.
    """

    name = "equation"
    statement = "Transcript: each node adds one flooded distance to one of its search"
    kind = "transcript"

    def start(self) -> None:
        super().start()
        self._paths = self.view(Paths)
        self._disseminations = self.view(Disseminations)

    def on_output(self, output: Output) -> None:
        if self.excused(self._disseminations.excuse()):
            return
        run = self.run
        node = output.node
        skeleton = self.searches.first.skeleton
        near = skeleton.rows(node).d_h
        close = np.flatnonzero(skeleton.near[:, node] < np.inf)  # the marks whose flood reaches it
        marks = np.array(skeleton.marked, np.intp)[close]
        columns = self._paths.columns[close]
        expected = np.minimum(near, (near[marks, None] + columns).min(axis=0, initial=np.inf))
        expected[marks] = np.minimum(expected[marks], (near + columns).min(axis=1))
        found = distance_row(run, output)
        self.count(run.n)
        for end in np.flatnonzero(found != expected)[:1].tolist():
            text = f"{run.length(found[end])} to {run.name(end)}, not {run.length(expected[end])}"
            self.fail(f"{run.name(node)} outputs the distance {text}", node, end)


class Exact(SkeletonAnswer, AllPairs):
    """No output is below the true distance, and on a good sample none is above it.

    A case is an ordered pair.
    """

    statement = "Variant, routing APSP: every node outputs its exact distance to every node"


class Rounds(shared.Rounds):
    __doc__ = rounds.Rounds.__doc__
    statement = "Variant, routing APSP: the run takes Õ(x + n/x) rounds, which is Õ(√n)"
    exponent = 1 / 2
    factor = 3

    @staticmethod
    def cost(given: Given) -> Cost:
        """A node routes a token to each mark, and a cluster fetches n for each of its marks."""
        sample = Sample(given)
        mu = given.integer("mu", least=0)
        return (
            local_search(given, sample.h)
            + clusters(given, mu)
            + sample.transmit()
            + token_routing(given, mu, sample.marks, sample.density(mu), deal=False)
            + flood(given, sample.h).under("flood distances")
            + sample.risk
        )
