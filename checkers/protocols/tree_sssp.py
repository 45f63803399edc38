"""The provenance, lemmas and answer of `tree-sssp` (docs/reference/protocols/variants-trees.md)."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from math import inf

from ..blocks.hops import Hops
from ..blocks.pointer_jumping import Cell, JumpChecker, Jumping
from ..blocks.rounds import Rounds
from ..blocks.tables import to_each
from ..core.loads import Loads
from ..costs.blocks import barrier
from ..costs.butterfly import pointer_jumping
from ..costs.cost import Cost, Given, step
from ..log.records import End, Round, Words
from ..model.provenance import Provenance
from ..problems.answers import SingleSource
from .tree_steps import Arc, arc_of, is_cycle, is_tree_or_cycle


@dataclass(slots=True)
class _Sums:
    down: int
    up: int
    pointers: set[tuple[int, int]]
    """The pointers that its jumps brought, so that a repeated jump is added only once."""


class TourProvenance(Provenance):
    """Each output is a difference of two sums of weights that messages brought together.

    A cell starts with its node's own weights, and a `jump` or an `offset` counts only if its sender
    held what it says. On a cycle, a node that was told the total weight may subtract from that. So
    a program that runs Dijkstra on the side fails. A case is a finite distance.
    """

    def start(self) -> None:
        super().start()
        self._truth = self.view(Hops)
        self._is_cycle = is_cycle(self.run)
        self._total = sum(weight for _, _, weight in self.run.header.graph.edges)
        self._told_total: set[int] = set()
        self._cells: dict[Cell, _Sums] = {}
        self._has_cells = False
        self._pairs: defaultdict[int, set[Words]] = defaultdict(set)
        """By node: each pair of sums that a cell of it has had, and (offset, 0) for an offset."""

    def known(self, node: int, end: int) -> float:
        """The least length that the node can compute, of those not below its true distance."""
        if end != self.run.source:
            return inf
        lengths = self._differences(node)
        if self._is_cycle and node in self._told_total:
            lengths |= {self._total - length for length in lengths}
        true = float(self._truth.distances(end)[node])
        return min((length for length in lengths if length >= true), default=inf)

    def _differences(self, node: int) -> set[int]:
        return {down - up for down, up in self._pairs[node]}

    def on_round(self, record: Round) -> None:
        super().on_round(record)
        cells, pairs = self._cells, self._pairs
        for sender, target, _, words in record.global_of("down"):
            if self._total in words or 2 * self._total in words:
                self._told_total.update((sender, target))
        if noted := record.notes_of("jump-cell"):
            self._has_cells = True
            own = {v: {0, *self.run.neighbours[v].values()} for v in {note[0] for note in noted}}
            for node, _, words in noted:
                if len(words) == 5 and own[node].issuperset(words[3:]):
                    cells[node, words[0]] = _Sums(words[3], words[4], set())
                    pairs[node].add(words[3:])
        if record.global_of("jump") and not self._has_cells:
            self.depart("there are jumps, but no node has noted its cells")
        jumps = [m for m in record.global_of("jump") if m[3][3:] in pairs[m[0]]]
        offsets = record.local_of("offset")
        held = {sender: self._differences(sender) for sender in {m[0] for m in offsets}}
        for _, target, _, (key, node, pointer, down, up) in jumps:
            cell = cells.get((target, key))
            if cell and (node, pointer) not in cell.pointers:
                cell.pointers.add((node, pointer))
                cell.down, cell.up = cell.down + down, cell.up + up
                pairs[target].add((cell.down, cell.up))
        for sender, target, _, words in to_each(self.run.neighbours, offsets):
            pairs[target].update((word, 0) for word in held[sender].intersection(words))


class TourChecker(JumpChecker):
    """A lemma about the arcs that the nodes hand to pointer jumping."""

    def start(self) -> None:
        super().start()
        self._loads = self.view(Loads)

    def on_end(self, end: End) -> None:
        run = self.run
        if self._loads.drops or not is_tree_or_cycle(run):
            self.cannot_tell("messages are dropped, or the graph is neither a tree nor a cycle")
            return
        for call in self.calls:
            arcs = {cell: arc_of(run, cell[1]) for cell in call.values}
            if all(u in run.nodes and v in run.neighbours[u] for u, v in arcs.values()):
                self.judge(call, arcs)
            else:
                self.cannot_tell(f"the cells of round {call.start} are not named as arcs")

    def judge(self, call: Jumping, arcs: dict[Cell, Arc]) -> None:
        """Check the statement on one call."""
        raise NotImplementedError

    def name_arc(self, arc: Arc) -> str:
        """For witnesses."""
        return f"the arc from {self.run.name(arc[0])} to {self.run.name(arc[1])}"

    def flaw(self, call: Jumping, arcs: dict[Cell, Arc]) -> str | None:
        """Why the arcs are not an Euler tour of a spanning tree from the source, or None."""
        run = self.run
        if len(call.lists) != 1:
            return "the arcs do not form one list"
        at = run.source
        seen = {at}
        open_arcs = []  # the path from the source down to `at`
        for u, v in map(arcs.__getitem__, call.lists[0]):
            if u != at:
                return f"the tour is at {run.name(at)}, but goes on with {self.name_arc((u, v))}"
            if v not in seen:
                open_arcs.append((u, v))
            elif not open_arcs or open_arcs.pop() != (v, u):
                return f"the tour takes {self.name_arc((u, v))} into a node visited before"
            at = v
            seen.add(v)
        if open_arcs or len(seen) < run.n:
            return f"the tour has {len(arcs)} arcs, not {2 * run.n - 2}"
        return None


class Hosts(TourChecker):
    """Each arc is a cell at one of its ends, and no node has the arcs of more than three edges.

    A case is a host in a call. The margin is in edges.
    """

    name = "hosts"
    statement = "Variant: a node hosts at most three edges, all of them its own"

    def judge(self, call: Jumping, arcs: dict[Cell, Arc]) -> None:
        name = self.run.name
        hosted = {(v, min(arc), max(arc)) for (v, _), arc in arcs.items()}
        for host, count in Counter(host for host, _, _ in hosted).items():
            if not self.within(count, 3):
                self.blame(f"{name(host)} hosts {count} edges", host, round=call.start)
        for (host, _), arc in arcs.items():
            if host not in arc:
                self.blame(f"{name(host)} hosts {self.name_arc(arc)}", host, round=call.start)


class EulerTour(TourChecker):
    """The arcs form one list: a walk from the source over each edge of a spanning tree, both ways.

    Any order of the neighbours passes, and any cut of a cycle. A case is an arc in a call.
    """

    name = "euler-tour"
    statement = "Variant: the tour starts at the source and covers every arc of the tree once"

    def judge(self, call: Jumping, arcs: dict[Cell, Arc]) -> None:
        self.count(len(arcs))
        if flaw := self.flaw(call, arcs):
            self.blame(flaw, round=call.start)


class Cancellation(TourChecker):
    """Where the tour first enters a node, the two sums differ by its depth in the tree.

    A case is a node that is not the source.
    """

    name = "cancellation"
    statement = "Variant: finished subtrees cancel, so a downward arc's prefix sum is a distance"

    def judge(self, call: Jumping, arcs: dict[Cell, Arc]) -> None:
        run = self.run
        if {len(sums) for sums in call.results.values()} != {2} or not self.sound(call):
            return
        if flaw := self.flaw(call, arcs):
            self.cannot_tell(flaw)
            return
        depth = {run.source: 0}
        for cell in call.lists[0]:
            u, v = arcs[cell]
            if v not in depth:
                depth[v] = depth[u] + run.neighbours[u][v]
                down, up = call.results[cell]
                self.count()
                if down - up != depth[v]:
                    text = f"{self.name_arc((u, v))} has the sum {run.length(down - up)}"
                    text += f", but its path from the source has the length {run.length(depth[v])}"
                    self.blame(text, cell[0], v, round=call.finish)


class TreeRounds(Rounds):
    """The run, and each step, takes at most 24 rounds more than the reference's 5L + 7 or fewer.

    `exercised` is the share of nodes whose shortest paths have more hops than the run has rounds
    with local messages. A case is the run or a step; the margin is in rounds.
    """

    name = "tree-rounds"
    statement = "Variant: SSSP on a tree or a cycle takes O(log n) rounds"
    _local_rounds = 0

    @staticmethod
    def cost(given: Given) -> Cost:
        cost = barrier(given).under("tree or cycle")
        if given.shape.edges >= given.n:
            cost += step("tree or cycle", 1)  # the cut
        along_tour = pointer_jumping(given, 2 * given.n - 2)
        cost += step("hosts", given.log_n) + step("Euler tour", 1) + along_tour.under("positions")
        return cost + along_tour.under("distances") + step("distances", 1)

    def start(self) -> None:
        super().start()
        self._hops = self.view(Hops)

    def on_round(self, record: Round) -> None:
        self._local_rounds += bool(record.local or record.batches)

    def on_end(self, end: End) -> None:
        run = self.run
        far = sum(hops > self._local_rounds for hops in self._hops.fewest_hops(run.source))
        run.figures["exercised"] = far / run.n
        if self._loads.drops or not is_tree_or_cycle(run):
            self.cannot_tell("messages are dropped, or the graph is neither a tree nor a cycle")
        else:
            super().on_end(end)


class TreeDistances(SingleSource):
    """Every node outputs its true distance to the source.

    A case is a node.
    """

    statement = "Variant: on a tree or a cycle, every node outputs its exact distance to the source"
