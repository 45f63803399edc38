"""The spanners that a run says it has built. These are claims: the lemmas are tested on them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import inf

import numpy as np

from ...core.checker import Checker, View
from ...core.graphs import Edge, Floats, Matrix, Table, edges_of, lightest, network
from ...core.outputs import EXACT, distance_pairs
from ...core.relaxation import hop_limited
from ...log.records import End, Output, Round
from .plan import Plan
from .script import Phase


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


class Built(View):
    """The `added` notes by phase and, once the log is over, the graph of each level."""

    reads = ("added",)

    def start(self) -> None:
        self._plan = self.view(Plan)
        self.added: defaultdict[Phase, list[Edge]] = defaultdict(list)
        self.outputs: list[Edge] = []
        self.graphs: dict[int, Table] = {}
        """G_1 (or the input), G_2, ..., G_T. Where the outputs are a level, they stand for it."""
        self._limited: dict[int, Floats] = {}
        self._paired: dict[int, Floats] = {}

    def on_round(self, record: Round) -> None:
        for node, _, values in record.notes_of("added"):
            whole = len(values) == 5 and set(map(type, values)) == {int} and max(values) < EXACT
            if not (whole and 0 < values[3] <= self.run.n and values[4] > 0):
                self.fail(f"{self.run.name(node)} adds {list(values[:8])}, which is no edge", node)
            self.added[values[:3]].append((node, values[3], values[4]))

    def on_output(self, output: Output) -> None:
        if self.run.problem == "spanner":
            for end, weight in distance_pairs(self.run, output):
                if not 0 < weight < inf:
                    text = f"outputs an edge of length {self.run.length(weight)}"
                    self.fail(f"{self.run.name(output.node)} {text}", output.node)
                self.outputs.append((output.node, end, int(weight)))

    def on_end(self, end: End) -> None:
        run, plan = self.run, self._plan
        if plan.recursive:
            levels = (1, *plan.skeletons)
            self.graphs = {level: lightest(run.n, self.noted(level)) for level in levels}
        else:
            spanner = lightest(run.n, self.outputs)
            self.graphs = {1: spanner} if plan.local_rounds else {1: run.own_edges, 2: spanner}
        edges = edges_of(*self.graphs.values()) if plan.recursive else self.outputs
        run.figures["spanner_edges"] = len({(u, v) if u < v else (v, u) for u, v, _ in edges})

    def noted(self, *prefix: int) -> list[Edge]:
        """The edges noted in a level, in a level and stage, or without arguments anywhere."""
        size = len(prefix)
        return [e for phase, edges in self.added.items() if phase[:size] == prefix for e in edges]

    def matrix(self, *levels: int) -> Matrix:
        """The union of some levels."""
        return network(self.run.n, edges_of(*(self.graphs[level] for level in levels)))

    def limited(self, level: int) -> Floats:
        """d_h in the graph below a level, between its marked nodes."""
        if level not in self._limited:
            marked = self._plan.skeletons[level]
            rows = hop_limited(self.matrix(level - 1), marked, self._plan.h)
            self._limited[level] = rows[:, marked]
        return self._limited[level]

    def paired(self, level: int) -> Floats:
        """d_2 in a level, between its marked nodes."""
        if level not in self._paired:
            edges = edges_of(self.graphs[level])
            self._paired[level] = within_two_edges(self._plan.skeletons[level], edges)
        return self._paired[level]


class SpannerChecker(Checker):
    """A check of what a finished run has built."""

    def start(self) -> None:
        self.plan, self.built = self.view(Plan), self.view(Built)

    def on_end(self, end: End) -> None:
        if end.status == "finished":
            self.examine()

    def examine(self) -> None:
        """Count the cases, and fail on a broken one."""
        raise NotImplementedError

    def pair(self, u: int, v: int) -> str:
        """For witnesses: two nodes."""
        return f"{self.run.name(u)} and {self.run.name(v)}"
