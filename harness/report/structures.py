"""What a run builds on its graph: the skeleton and the spanner."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse.csgraph import dijkstra

from hybridsp.checkers.core.graphs import blocks, network
from hybridsp.checkers.core.run import Run
from hybridsp.checkers.log.records import Output, Round

from ..graphs.values import counted
from .mail import even_sample

MAX_LINES = 12_000
_MAX_SKELETON_LINES = 3_000
_MAX_SEARCHES = 1_000
_MAX_LEVELS = 16

Pair = tuple[int, int]


@dataclass
class Figure:
    """Lines and special nodes over the graph."""

    label: str
    detail: str
    rounds: Pair | None = None
    lines: dict[str, Sequence[Pair]] = field(default_factory=dict)
    """By their style in picture.js."""
    marked: Sequence[int] = ()
    splitting: Sequence[tuple[int, str]] = ()
    root: int | None = None
    is_witness: bool = False


def lines_to_draw(lines: Iterable[Pair]) -> tuple[Sequence[Pair], str]:
    """The lines that are drawn, and a caption with their number."""
    every = sorted(lines)
    drawn = even_sample(every, MAX_LINES)
    return drawn, count_drawn(len(drawn), len(every), "edge")


def count_drawn(shown: int, total: int, noun: str) -> str:
    return counted(total, noun) + (f", {shown:,} of them drawn" if shown < total else "")


class Structures:
    """The notes `marked`, `added` and `@skeleton`, and the outputs of the problem `spanner`."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._marked: dict[int, set[int]] = defaultdict(set)
        """By level; 0 for marks without one."""
        self._marked[0].update(run.header.inputs.marked or ())
        self._added: dict[int, set[Pair]] = defaultdict(set)
        self._rounds: dict[int, Pair] = {}
        self._output: set[Pair] = set()
        self._h = run.header.parameters.get("h")

    @property
    def marked(self) -> list[int]:
        """The marked nodes of the lowest level that has any."""
        return next((sorted(nodes) for _, nodes in sorted(self._marked.items()) if nodes), [])

    def add(self, record: Round) -> None:
        nodes = self._run.nodes
        for node, _, values in record.notes_of("marked"):
            level = values[0] if len(values) == 1 and values[0] in range(_MAX_LEVELS) else 0
            self._marked[level].add(node)
        for _, _, values in record.notes_of("@skeleton"):
            if len(values) > 1 and values[0] == "explore":
                self._h = values[1]
        for node, _, values in record.notes_of("added"):
            match values:
                case (int(level), _, _, int(end), _) if level < _MAX_LEVELS and end in nodes:
                    self._added[level].add((min(node, end), max(node, end)))
                    self._rounds[level] = self._rounds.get(level, (record.round,))[0], record.round

    def add_output(self, output: Output) -> None:
        if self._run.problem == "spanner" and isinstance(output.value, list | tuple):
            for edge in output.value:
                match edge:
                    case (int(end), _) if end in self._run.nodes:
                        self._output.add((min(output.node, end), max(output.node, end)))

    def spanners(self) -> list[Figure]:
        figures = []
        for level, edges in sorted(self._added.items()):
            lines, number = lines_to_draw(edges)
            marked = sorted(self._marked[level])
            detail = f"{number}, as noted"
            if marked:
                detail += f", on {len(marked):,} marked nodes"
            rounds = self._rounds[level]
            figures.append(Figure(f"level {level}", detail, rounds, {"spanner": lines}, marked))
        if self._output:
            figures = [] if [self._output] == list(self._added.values()) else figures
            lines, number = lines_to_draw(self._output)
            figures.append(Figure("the output", number, None, {"spanner": lines}, self.marked))
        return figures

    def skeleton(self) -> list[Figure]:
        """Compute the skeleton from its definition if h is known, or else from `path` tokens."""
        marked = self.marked
        if not marked:
            return []
        nodes = counted(len(marked), "marked node")
        is_on_the_graph = self._marked[0] or self._run.problem == "spanner"  # not on a level below
        if type(self._h) is int and self._h >= 0 and is_on_the_graph:
            searched = even_sample(marked, _MAX_SEARCHES)
            pairs, total = self._within(searched, marked, min(self._h, self._run.n))
            rule = f"marked nodes within h = {self._h:,} hops"
            number = count_drawn(len(pairs), total, "edge")
            if len(pairs) < total:
                number += " (those of fewest hops)"
            if len(searched) < len(marked):
                number += f", from {len(searched):,} of those nodes"
            return [Figure(rule, f"{nodes}, {number}", None, {"skeleton": pairs}, marked)]
        lines, number = lines_to_draw(set(self._paths(set(marked))))
        label = "path tokens between marked nodes"
        figure = Figure(label, f"{nodes}, {number}", None, {"skeleton": lines}, marked)
        return [figure] if lines else []

    def _within(self, some: Sequence[int], marked: Sequence[int], h: int) -> tuple[list[Pair], int]:
        graph = network(self._run.n, self._run.header.graph.edges)
        ends = np.array(marked)
        nearest = np.empty((0, 3))
        total = 0
        for block in blocks(some, self._run.n):
            hops = dijkstra(graph, indices=block, unweighted=True, limit=h)[:, ends]
            i, j = np.nonzero((hops <= h) & (np.array(block)[:, None] < ends))
            found = np.vstack((nearest, np.column_stack((hops[i, j], np.array(block)[i], ends[j]))))
            nearest = found[np.argsort(found[:, 0], kind="stable")[:_MAX_SKELETON_LINES]]
            total += len(i)
        return [(int(u), int(v)) for _, u, v in nearest], total

    def _paths(self, marked: set[int]) -> Iterator[Pair]:
        for kind, words in self._run.tokens:
            if kind == "path" and len(words) == 3 and len(marked.intersection(words[:2])) == 2:
                yield min(words[:2]), max(words[:2])
