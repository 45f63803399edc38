"""Each local search of a log, followed message by message (Algorithms 7 and 11)."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from math import inf

import numpy as np

from ...core.checker import View
from ...core.graphs import Floats, network
from ...core.run import Violation
from ...log.bitsets import bitset, members
from ...log.records import End, Message, NewTokens, Output, Round
from ...model.holdings import Holdings
from ..calls import Call, joint_calls
from ..comparison import Replay
from ..draws import Draws
from ..flooding import Flood, has_token
from ..hops import Hops
from ..relaxation import hop_limited, relax
from .view import Skeleton


class Search(Call):
    """One call of `explore`. The `marked` nodes are those that tell their neighbours so."""

    def __init__(self, view: "Searches", start: int, h: int, m: int, only_marked: bool) -> None:
        super().__init__(view.run)
        self.truth = view.truth
        self.only_marked = only_marked
        self.h, self.m = min(h, m), m
        self.rounds = range(start, start + m)
        self.chances = dict(view.chances)
        """The least probability with which each node has drawn its mark before."""
        self.marked: set[int] = set()
        self.noted: set[int] = set()
        """The nodes with the note `marked`, in a built-in protocol."""
        self.cases = 0
        self.lack: Violation | None = None
        """Once it is over: a distance or a mark that some node should have learned, but did not."""
        self._view = view

    @cached_property
    def skeleton(self) -> Skeleton:
        """The skeleton on its marks. Ask once the search is over."""
        return Skeleton(self.truth, sorted(self.marked or self.noted), self.h, self.m)

    @property
    def origins(self) -> Sequence[int]:
        """The nodes to which every node must learn d_m."""
        return sorted(self.marked or self.noted) if self.only_marked else self.run.nodes

    def follow(self, record: Round) -> None:
        """Take a round's messages."""
        raise NotImplementedError

    def close(self, round: int) -> None:
        """The nodes go on in this round."""
        raise NotImplementedError

    def learned(self, node: int, origin: int) -> float:
        """A distance that the node is known to have from this search; else ∞."""
        raise NotImplementedError

    def _check_distance(self, node: int, end: int, found: float, d: float, d_m: float) -> None:
        if not (self.lack or d <= found <= d_m):
            run = self.run
            text = f"{run.name(node)} with the distance {run.length(found)} to {run.name(end)}"
            bound = f"d is {run.length(d)}" if found < d else f"d_{self.m} is {run.length(d_m)}"
            self.lack = Violation(f"the search leaves {text}, but {bound}", (node, end))


class GraphSearch(Search):
    """With unlimited λ: a flood of the edges and the marks."""

    @cached_property
    def _flood(self) -> Flood:
        return Flood(self.run, None, self.rounds)

    def follow(self, record: Round) -> None:
        self.watch(record)
        self._flood.follow(record.round, record.batches_of("learn"))

    def learned(self, node: int, origin: int) -> float:
        row = self.skeleton.row.get(origin)
        return inf if self.lack or row is None else float(self.skeleton.near[row, node])

    def close(self, round: int) -> None:
        flood = self._flood
        marks = self._view.marks
        flood.pass_to(round)
        self.marked = {v for v, number in marks.items() if has_token(flood.holds[v], number)}
        self.cases = flood.batches
        marked = self.marked or self.noted
        for u in self.run.nodes:
            own = [self._view.edges.get((min(u, v), max(u, v)), -1) for v in self.run.own_edges[u]]
            if u in marked:
                own.append(marks.get(u, -1))  # −1 is a token that the log never defines
            if self.m and (-1 in own or flood.holds[u] != bitset(own)):
                text = "does not start with exactly its edges and its mark"
                self.blame(u, text, self.rounds.start)
        self.fault = flood.fault or self.fault
        if self.fault or round < self.rounds.stop:  # the reference's flood leaves nothing out
            for node in self.run.nodes:
                if not self.lack:
                    self._examine(node, flood.known[node], sorted(marked))
        del self._flood

    def _examine(self, node: int, known: int, marked: Sequence[int]) -> None:
        """Set `lack` if the tokens that reached a node do not give it d_m and the nearby marks."""
        run = self.run
        tokens = {run.tokens[number] for number in members(known).tolist()}
        edges = [words for kind, words in sorted(tokens) if kind == "edge"]
        graph = network(run.n, edges + [(node, *edge) for edge in run.own_edges[node].items()])
        found, d_m = (hop_limited(g, [node], self.m)[0] for g in (graph, self.truth.graph))
        for end in np.flatnonzero(found > d_m).tolist():
            if not self.only_marked or end in marked:
                self._check_distance(node, end, found[end], 0, d_m[end])
        hops = self.truth.hops([node], self.h)[0]
        for w in marked:
            if 0 < hops[w] < inf and ("mark", (w,)) not in tokens and not self.lack:
                text = f"does not learn that {run.name(w)}, {hops[w]:.0f} hops away, is marked"
                self.lack = Violation(f"{run.name(node)} {text}", (node, w))


class LabelSearch(Search):
    """With a finite λ: Bellman-Ford from the origins (Lemma B.3)."""

    is_quiet = False  # whether labels were sent before, but none in the current round

    def __init__(self, view: "Searches", start: int, h: int, m: int, only_marked: bool) -> None:
        super().__init__(view, start, h, m, only_marked)
        self._best: dict[int, Floats] = {}
        """By origin, the reference's labels until the log departs. What follows is `_later`."""
        self._later: dict[tuple[int, int], float] = {}
        self._replay: Replay | None = None

    def _compare(self, round: int, labels: Sequence[Message]) -> None:
        if not self.fault:  # the replay begins once the first labels have shown who is marked
            self._replay = self._replay or Replay(self.run, self.rounds.start, self._script())
            self.fault = self._replay.follow(round, labels)

    def _script(self) -> Iterator[list[Message]]:
        origins = self.origins
        best = np.full((len(origins), self.run.n + 1), inf)
        self._best = dict(zip(origins, best, strict=True))
        for rows, nodes in relax(self.truth.graph, origins, best):
            ends = map(origins.__getitem__, rows.tolist())
            labels = zip(nodes.tolist(), ends, best[rows, nodes].astype(int).tolist(), strict=True)
            yield [(v, 0, "label", (w, length, int(w in self.marked))) for v, w, length in labels]

    def follow(self, record: Round) -> None:
        self.watch(record, local="label")
        labels = record.local_of("label")
        self.is_quiet = bool(self.cases) and not labels
        if not labels:
            return
        if record.round not in self.rounds:
            self.blame(labels[0][0], "sends `label` outside the search", record.round)
        if self.fault or not self.cases:
            self.marked.update(u for u, _, _, words in labels if words == (u, 0, 1))
        self.cases += len(labels)
        self._compare(record.round, labels)
        if not self.fault:
            return
        for u, target, _, (origin, length, _) in labels:
            for v in (target,) if target else self.run.neighbours[u]:
                offer = length + self.run.neighbours[u][v]
                self._later[v, origin] = min(offer, self._later.get((v, origin), inf))

    def learned(self, node: int, origin: int) -> float:
        early = float(self._best[origin][node]) if origin in self._best else inf
        return 0 if node == origin else min(early, self._later.get((node, origin), inf))

    def close(self, round: int) -> None:
        self._compare(min(round, self.rounds.stop) - 1, ())
        if self.fault or round < self.rounds.stop:  # the reference's labels leave nothing out
            for origin in self.origins:
                if self.lack:
                    break
                d, d_m = self.truth.rows([origin])[0], self.truth.limited([origin], self.m)[0]
                for v in self.run.nodes:
                    self._check_distance(v, origin, self.learned(v, origin), d[v], d_m[v])
        if not self.run.built_in:  # free the tables, since there may be many searches
            self._best = {}
            self._replay = None


class Searches(View):
    """`all` lists the local searches so far.

    A built-in protocol has one, the `first`. It has the header's h and m, and in log format 1 it
    begins in round 1. It gets every message of its kind until tokens are sent globally or a node
    halts.
    """

    def start(self) -> None:
        run = self.run
        self.truth = self.view(Hops)
        self.edges = self.view(Holdings).edge_tokens
        self.all: list[Search] = []
        self.marks: dict[int, int] = {}
        """The number of each node's token `mark`."""
        self.chances: dict[int, float] = {}
        self._open: Search | None = None
        self._draws = self.view(Draws)
        if run.built_in:
            self.chances = dict.fromkeys(run.nodes, self._draws.marking_chance())
            h = run.integer("h")
            m = run.integer("m", least=0) if "m" in run.header.parameters else h
            self._stated = min(h, run.n - 1), min(m, run.n - 1), run.problem == "sssp"
            self._begin(1, *self._stated)
            self._is_noted = run.header.version == 1

    @property
    def first(self) -> Search:
        """The search of a built-in protocol. Its results are there once it is over."""
        return self.all[0]

    @property
    def is_over(self) -> bool:
        """Whether no search is going on, or none that has sent a label in this round."""
        search = self._open
        return search is None or (isinstance(search, LabelSearch) and search.is_quiet)

    @cached_property
    def _coins(self) -> Floats:
        return self._draws.first("mark")

    def drawn(self, chances: Mapping[int, float]) -> set[int]:
        """The nodes that the header marks, or else the seed; and those that never drew."""
        run = self.run
        if run.header.inputs.marked is not None:
            return {*self._draws.marked(), *(v for v in run.nodes if v not in chances)}
        return {v for v in run.nodes if self._coins[v] < chances.get(v, inf)}

    def sample(self, chances: Mapping[int, float]) -> set[int]:
        """The `drawn` nodes, and the source of an SSSP."""
        source = self.run.header.inputs.sources if self.run.problem == "sssp" else ()
        return self.drawn(chances).union(source)

    def on_tokens(self, record: NewTokens) -> None:
        for number, (kind, words) in enumerate(record.new, record.first):
            if kind == "mark" and len(words) == 1 and words[0] in self.run.nodes:
                self.marks[words[0]] = number

    def on_round(self, record: Round) -> None:
        built_in = self.run.built_in
        if record.global_tokens or not built_in:
            self._close(record.round, only_if_over=True)
        if not built_in:
            for node, _, values in record.notes_of("@skeleton"):
                if values[0] == "draw_mark" and float(values[1]) > 0:
                    self.chances[node] = min(float(values[1]), self.chances.get(node, 1))
        for parameters in joint_calls(self, record, "skeleton", "explore"):
            if built_in and self._open and not self._is_noted:
                # The note gives the true first round, so it replaces the search assumed in `start`.
                self.all = []
                self._open = None
                self._is_noted = True
                parameters = self._stated
            self._begin(record.round, *parameters)
            if not built_in:
                self._close(record.round, only_if_over=True)
        if search := self._open:
            if built_in:
                search.noted.update(node for node, _, _ in record.notes_of("marked"))
            search.follow(record)

    def on_output(self, output: Output) -> None:
        self._close(output.round)

    def on_end(self, end: End) -> None:
        if self._open and end.round < self._open.rounds.stop:
            self._open.end_with(end)
        self._close(end.round + 1)

    def _begin(self, round: int, h: int, m: int, only_marked: bool) -> None:
        self._close(round)
        kind = GraphSearch if self.run.header.model.lambda_ is None else LabelSearch
        self._open = kind(self, round, h, m, bool(only_marked))
        self.all.append(self._open)

    def _close(self, round: int, only_if_over: bool = False) -> None:
        search = self._open
        if search and (round >= search.rounds.stop or not only_if_over):
            self._open = None
            search.close(round)
            if round < search.rounds.stop:
                text = f"the nodes go on before the m = {search.m} rounds of the search are over"
                search.fault = search.fault or Violation(text, (), round)
