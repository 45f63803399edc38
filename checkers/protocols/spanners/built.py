"""The levels as the notes and outputs give them. The lemmas are tested on these, for any coins."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from math import inf

import numpy as np

from ...blocks.relaxation import hop_limited
from ...blocks.tables import Edge, Table, both_ways, edges_of, lightest, shortest_paths
from ...core.checker import Checker, View
from ...core.graphs import Floats, Matrix, network
from ...core.loads import Loads
from ...core.outputs import EXACT, Misshapen, distance_pairs
from ...log.records import End, Note, Output, Round
from .plan import Marks, Plan
from .script import Phase, Script


def within_two_edges(marked: Sequence[int], edges: Iterable[Edge]) -> Floats:
    """For each two marked nodes, by their positions, the shortest path of at most two edges."""
    position = {node: index for index, node in enumerate(marked)}
    one = np.full((len(marked), len(marked)), inf)
    np.fill_diagonal(one, 0)
    for u, v, weight in edges:
        if u in position and v in position:
            a, b = position[u], position[v]
            one[a, b] = one[b, a] = min(weight, one[a, b])
    two = np.empty_like(one)
    for index, row in enumerate(one):
        near = np.flatnonzero(row < inf)
        two[index] = (row[near, None] + one[near]).min(axis=0)
    return two


def well_formed(notes: Sequence[Note], size: int) -> Sequence[Note]:
    """The notes that consist of `size` integers. The transcript checks report the others."""
    whole = (int,) * size
    return [note for note in notes if tuple(map(type, note[2])) == whole and max(note[2]) < EXACT]


class Links:
    """The tree of G_1 from the source, and the links of "The premise" on the protocols' page."""

    def __init__(self, plan: Plan, base: Table, marks: Marks) -> None:
        self._plan = plan
        self._levels = base, marks
        run = plan.run
        cost, self._parents = shortest_paths(both_ways(base), run.source, run.n)
        self.distance = {node: cost[node] // (run.n + 1) for node in self._parents}
        self.above: dict[int, dict[int, list[int]]] = {}
        """By level ℓ ≥ 2 and node of M_ℓ: the ancestors with an ℓ-link to it, nearest first."""
        # A link implies those between the nodes of M_ℓ that it passes, so the greedy chain that
        # always takes the longest link of the level below gets as far as any.
        furthest = {node: parent or node for node, parent in self._parents.items()}
        for level, marked in marks.items():
            steps = min(plan.h if level == 2 else plan.h // 2, run.n)
            chosen = furthest.keys() & marked
            links = {v: self._ancestors(v, furthest, steps, chosen) for v in sorted(chosen)}
            furthest = {node: (ends or [node])[-1] for node, ends in links.items()}
            self.above[level] = links
        self.costs = costs = {0: -1}  # the source's parent is 0, so the source costs 0
        """For each node of the tree, the least cost of a chain of links from the source."""
        for node, parent in self._parents.items():
            starts = (u for links in self.above.values() for u in links.get(node, ()))
            costs[node] = min([costs[parent] + 1, *(costs[u] + 2 for u in starts)])
        del costs[0]

    def suffice(self, check: Checker) -> bool:
        """Whether the premise holds. If not, the check is unlucky only if the coins led to that."""
        plan, run = self._plan, self._plan.run
        node = max(self.costs, key=self.costs.__getitem__)
        hops = run.integer("hops")
        if self.costs[node] > hops:
            follows_coins = self._levels == (plan.base, plan.skeletons)
            report = check.unlucky if follows_coins else check.cannot_tell
            chain = f"the cheapest chain of links from the source to {run.name(node)}"
            report(f"{chain} costs {self.costs[node]}, but the search has {hops} hops")
        return self.costs[node] <= hops

    def _ancestors(
        self, node: int, furthest: Mapping[int, int], steps: int, marked: set[int]
    ) -> list[int]:
        """The marked ancestors within so many links of the level below, nearest first."""
        top = node
        for _ in range(steps):
            top = furthest[top]
        ancestors = []
        while node != top:
            node = self._parents[node]
            if node in marked:
                ancestors.append(node)
        return ancestors


class Built(View):
    """The noted marks, phases and edges and, once the log is over, the graph of each level."""

    reads = ("added", "marked", "phase", "member")

    def start(self) -> None:
        self._plan = self.view(Plan)
        self.added: defaultdict[Phase, set[Edge]] = defaultdict(set)
        self.outputs: list[Edge] = []
        self.stages: dict[int, set[int]] = {}
        """By level, the stages that began."""
        self.unnoted: str | None = None
        """Why the notes are incomplete, if they are. A check must then not blame a missing edge."""
        self._marked: defaultdict[int, set[int]] = defaultdict(set)
        self._ends: set[tuple[int, int]] = set()

    def on_round(self, record: Round) -> None:
        for node, _, (level, stage, phase, end, weight) in well_formed(record.notes_of("added"), 5):
            if end in self.run.nodes and end != node:
                self.added[level, stage, phase].add((node, end, weight))
                self._ends.add((node, end))
        for node, _, (level,) in well_formed(record.notes_of("marked"), 1):
            self._marked[level].add(node)
        for _, _, (level, stage, _) in well_formed(record.notes_of("phase"), 3):
            self.stages.setdefault(level, set()).add(stage)
        if not self._plan.recursive:
            return
        for node, _, words in record.notes_of("member"):
            if (node, *words) not in self._ends and words != (node,):
                self.unnoted = f"{self.run.name(node)} uses an edge that it never noted"

    def on_output(self, output: Output) -> None:
        if self._plan.recursive:  # its outputs are distances, not edges
            return
        node = output.node
        for end, weight in distance_pairs(self.run, output):
            if weight == inf:
                raise Misshapen(f"{self.run.name(node)} outputs an edge of length ∞", [node])
            if end != node:
                self.outputs.append((node, end, int(weight)))

    def on_end(self, end: End) -> None:
        run, plan = self.run, self._plan
        self.marks = self._marks()
        """M_ℓ in rising order, for the levels ℓ ≥ 2 that were built."""
        self.graphs: dict[int, Table] = {1: run.own_edges}
        """G_1 (or the input), G_2, ..., G_T. Where the outputs are a level, they stand for it."""
        self.edges = {1 if plan.local_rounds else 2: sorted(set(self.outputs))}
        """The same for the run's own levels, with parallel edges."""
        if plan.recursive:
            self.edges = {level: self.noted(level) for level in (1, *self.marks)}
        elif surplus := set(self.outputs).difference(*self.added.values()):
            self.unnoted = f"{run.name(min(surplus)[0])} outputs an edge that it never noted"
        self.graphs |= {level: lightest(run.n, edges) for level, edges in self.edges.items()}
        self.lengths = {level: plan.stage_lengths(self.graphs[level - 1]) for level in self.marks}
        pairs = {(u, v) if u < v else (v, u) for each in self.edges.values() for u, v, _ in each}
        run.figures["spanner_edges"] = len(pairs)
        plan.accept_larger_parameters(bool(self.marks))

    def _marks(self) -> Marks:
        header = self.run.header
        if not self._plan.local_rounds:
            marked = self._marked[2] if header.inputs.marked is None else header.inputs.marked
            return {2: sorted(marked)} if len(marked) >= 2 else {}
        marks = {}
        level = 2
        while self._plan.recursive and len(self._marked[level]) >= 2:
            if not (level in self.stages or header.as_printed):
                self.unnoted = f"level {level} has marked nodes, but no noted phase"
                break
            marks[level] = sorted(self._marked[level])
            level += 1
        return marks

    def noted(self, *prefix: int) -> list[Edge]:
        """The edges noted in a level, in a level and stage, or without arguments anywhere."""
        chosen = (edges for phase, edges in self.added.items() if phase[: len(prefix)] == prefix)
        return sorted(set().union(*chosen))

    def links_so_far(self) -> Links:
        """The links of the noted levels or, if the notes are incomplete, those of the coins."""
        plan = self._plan
        if self.unnoted:
            return Links(plan, plan.base, plan.skeletons)
        return Links(plan, lightest(self.run.n, self.noted(1)), self._marks())

    links = cached_property(links_so_far)

    def matrix(self, *levels: int) -> Matrix:
        """The union of some levels."""
        return network(self.run.n, edges_of(*(self.graphs[level] for level in levels)))

    @cached_property
    def d_h(self) -> dict[int, Floats]:
        """By level: d_h in the graph below it, between its marked nodes."""
        return {
            level: hop_limited(self.matrix(level - 1), marked, self._plan.h)[:, marked]
            for level, marked in self.marks.items()
        }

    @cached_property
    def d_2(self) -> dict[int, Floats]:
        """By level: d_2 in it, between its marked nodes."""
        return {level: within_two_edges(m, self.edges[level]) for level, m in self.marks.items()}


class SpannerChecker(Checker):
    """A check of what a finished run has built."""

    needs_all_notes = False

    def start(self) -> None:
        self.plan = self.view(Plan)
        self.built = self.view(Built)
        self.script = self.view(Script)
        self._loads = self.view(Loads)

    def on_end(self, end: End) -> None:
        if self.needs_all_notes and self.built.unnoted:
            self.cannot_tell(self.built.unnoted)
        elif self._loads.drops and self.kind == "lemma":
            self.cannot_tell("messages were dropped")
        elif end.status == "finished":
            self.examine()

    def examine(self) -> None:
        """Count the cases, and report the first that fails."""
        raise NotImplementedError

    def pair(self, u: int, v: int) -> str:
        """For witnesses: two nodes."""
        return f"{self.run.name(u)} and {self.run.name(v)}"
