"""The checks of `oracle-sssp`."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain
from math import inf

import numpy as np

from ...blocks import rounds
from ...blocks.skeleton.checks import SkeletonAnswer
from ...blocks.skeleton.view import Skeleton
from ...blocks.token_routing import RECEIVER, SENDER, TOKEN, by_label, tokens_by
from ...core.checker import View
from ...core.graphs import distances_in
from ...core.outputs import single_distance
from ...costs.blocks import barrier, flood, local_search
from ...costs.cost import Cost, Given
from ...costs.dissemination import dissemination
from ...costs.routing import clusters, token_routing
from ...costs.shape import Fact
from ...costs.skeleton import Sample
from ...log.bitsets import members
from ...log.records import NewTokens, Output, Token, Words
from ...model.holdings import Holdings
from ...problems.answers import SingleSource
from . import shared


class OracleTokens(View):
    """The `link` and `answer` tokens."""

    def start(self) -> None:
        self.oracles: set[int] = set()
        """The nodes that are the sender of an `answer`."""
        self._links: dict[int, Words] = {}
        self._answers: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._held = self.view(Holdings).held

    def on_tokens(self, record: NewTokens) -> None:
        nodes = self.run.nodes
        for number, (kind, words) in enumerate(record.new, record.first):
            if kind == "link" and len(words) == 4 and all(v in nodes for v in words[:3]):
                self._links[number] = words[0], *words[2:]
            elif kind == "answer" and len(words) == 3 and words[0] in nodes:
                self.oracles.add(words[0])
                self._answers[words[1]].append((number, words[2]))

    def links(self, node: int) -> list[Words]:
        """The walks (u, v, length) of the links that a node holds."""
        return [self._links[t] for t in members(self._held[node]).tolist() if t in self._links]

    def answer(self, node: int) -> float:
        """The least distance in the answers that are addressed to a node and have reached it."""
        return min((d for t, d in self._answers[node] if self._held.has(node, t)), default=inf)


class Tokens(shared.Tokens):
    """A node sends only tokens that it received, its own, and walks that it can join.

    A `link` is a walk from its sender. An `answer` is one from the source, over the links that the
    oracle holds. A case is a token in a message.
    """

    def start(self) -> None:
        super().start()
        self._tokens = self.view(OracleTokens)

    def may_create(self, node: int, token: Token) -> bool:
        kind, words = token
        source = self.run.source
        if kind == "path" and len(words) == 3 and words[:2] == (source, node):
            return words[2] >= self._tokens.answer(node) or super().may_create(node, token)
        if kind not in ("degree", "link", "answer") or words[:1] != (node,):
            return super().may_create(node, token)
        if kind == "link":
            return super().may_create(node, ("path", (node, *words[2:])))
        if kind == "answer" and len(words) == 3 and words[1] in self.run.nodes:
            _, v, length = words
            if node not in self._rows or length < self._rows[node][v]:
                own = [(node, u, d) for u, d in enumerate(self.walks.shortest(node, node))]
                walks = [*self._tokens.links(node), *(walk for walk in own if walk[2] < inf)]
                self._rows[node] = distances_in(self.run.n, walks, source)
            return bool(length >= self._rows[node][v])
        return kind == "degree"


class Oracle(shared.HoldingsChecker):
    """The node that answers has the largest degree in the skeleton, and is sent all its edges.

    A case is a marked node or a skeleton edge.
    """

    name = "oracle"
    statement = "Variant, oracle SSSP: a marked node of the largest degree learns the skeleton"

    def start(self) -> None:
        super().start()
        self._tokens = self.view(OracleTokens)

    def examine(self, skeleton: Skeleton) -> None:
        degrees = Counter(chain(*skeleton.edges))
        if not self._tokens.oracles:
            self.cannot_tell("no node answers")
        for oracle in sorted(self._tokens.oracles):
            name = self.run.name(oracle)
            most = max(degrees.values(), default=0)
            self.count(len(skeleton.marked))
            if degrees[oracle] < most:
                self.fail(f"the oracle, {name}, has degree {degrees[oracle]}, not {most}", oracle)
            own = [(oracle, v, skeleton.near[skeleton.row[v], oracle]) for v in skeleton.marked]
            known = [*self._tokens.links(oracle), *own]
            self.check_edges(skeleton, known, f"the oracle, {name}, is never sent")


class Answers(shared.HoldingsChecker):
    """On a good sample, each marked node is sent its true distance to the source.

    A case is a marked node other than the source and the oracle.
    """

    name = "oracle-answers"
    statement = "Variant, oracle SSSP: each marked node learns its distance from the oracle"

    def start(self) -> None:
        super().start()
        self._tokens = self.view(OracleTokens)

    def examine(self, skeleton: Skeleton) -> None:
        run = self.run
        if self.excused(skeleton.excuse()):
            return
        true = skeleton.rows(run.source).d
        for v in sorted(set(skeleton.marked) - {run.source} - self._tokens.oracles):
            self.count()
            if (found := self._tokens.answer(v)) != true[v]:
                text = f"is told the distance {run.length(found)}, not {run.length(true[v])}"
                self.blame(f"{run.name(v)} {text}", v)


class OracleSchedule(shared.BlockSchedule):
    """The steps carry exactly the prescribed tokens, with no round between them.

    Then each node halts with the value of step 7, also on a sample that misses a pair. A case is a
    call of a block.
    """

    def start(self) -> None:
        super().start()
        self._outputs: dict[int, float] = {}

    def on_output(self, output: Output) -> None:
        super().on_output(output)
        self._outputs[output.node] = single_distance(self.run, output)

    def walk(self, skeleton: Skeleton) -> None:
        run = self.run
        source = run.source
        marked = skeleton.marked
        edges = skeleton.edges
        degrees = Counter(chain(*skeleton.edges))
        oracle = max(marked, key=lambda v: (degrees[v], v))
        self.next_round += barrier(run).bound
        relays = sorted(u + v - oracle for u, v in edges if oracle in (u, v))
        counts: Counter[int] = Counter()
        links = []
        for (v, u), length in edges.items():
            links.append((v, relays[(counts[v] + skeleton.row[v]) % len(relays)], u, length))
            counts[v] += 1
        facts = {v: (v, counts[v], int(v in relays), int(v == source)) for v in marked}
        self.disseminate({v: [("degree", fact)] for v, fact in facts.items()})
        self.pass_on("links", self._routed("link", links, [link[:2] for link in links]))
        across = distances_in(run.n, [(*pair, length) for pair, length in edges.items()], source)
        answers = [(oracle, v, int(across[v])) for v in marked if across[v] < inf]
        self._routed("answer", answers, [(oracle, v) for v in marked])
        started = self.flood("distances").items()
        found = [(v, run.tokens[t]) for v, bits in started for t in members(bits).tolist()]
        expected = [(v, ("path", (source, v, d))) for _, v, d in answers if skeleton.h]
        self.same("the flooded distances", found, expected)
        best = (across[marked, None] + skeleton.near).min(axis=0, initial=np.inf)
        for node, value in self._outputs.items():
            if value != best[node]:
                text = f"outputs {run.length(value)}, but step 7 gives {run.length(best[node])}"
                self.fail(f"{run.name(node)} {text}", node)

    def _routed(self, kind: str, sent: Sequence[Words], labels: Sequence[Words]) -> dict[int, int]:
        routing = self.route(deals=True)
        puts, gets = by_label(routing.table("put")), routing.table("get")
        found = [self.run.tokens[number] for number in puts[:, TOKEN].tolist()]
        self.same("the routed tokens", found, [(kind, words) for words in sent])
        self.same("the labels asked for", map(tuple, gets[:, SENDER:TOKEN].tolist()), labels)
        return tokens_by(puts, RECEIVER)


class Exact(SkeletonAnswer, SingleSource):
    """No output is below the true distance, and on a good sample none is above it.

    A case is a node.
    """

    statement = "Variant, oracle SSSP: every node outputs its exact distance to the source"


class Rounds(shared.Rounds):
    __doc__ = rounds.Rounds.__doc__
    statement = "Variant, oracle SSSP: the run takes Õ(x + n/x²) rounds, which is Õ(n^(1/3))"
    exponent = 1 / 3
    factor = 1.5

    @staticmethod
    def cost(given: Given) -> Cost:
        """A mark routes its edges, at most one to each relay. The oracle answers each mark."""
        sample = Sample(given, with_source=True)
        mu = given.integer("mu", least=0)
        marks = sample.marks
        density = sample.density(mu)

        def shared_out(typical: float, most: int) -> Fact:
            """What falls to a member of a cluster, if each mark has so many tokens."""
            return Fact(density.typical * typical / given.n, -(-density.most * most // given.n))

        edges = sample.edges.typical
        puts = shared_out(edges / max(1, marks.typical), sample.degree.most)
        gets = shared_out(edges / max(1, sample.degree.typical), marks.most)
        answers = Fact(marks.typical / (3 * mu + 1), -(-marks.most // min(given.n, mu + 1)))
        return (
            local_search(given, sample.h)
            + clusters(given, mu)
            + (barrier(given) + dissemination(given, marks, 1)).under("choose oracle")
            + token_routing(given, mu, puts, gets)
            + flood(given, sample.h).under("flood skeleton")
            + token_routing(given, mu, answers, 1)
            + flood(given, sample.h).under("flood distances")
            + sample.risk
        )
