"""What a run builds on its graph: the skeleton, the spanner, and trees with splitting nodes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from hybridsp.checkers.blocks.phases import Plan
from hybridsp.checkers.blocks.tables import shortest_paths
from hybridsp.checkers.core.graphs import blocks, network
from hybridsp.checkers.core.run import Run, Violation
from hybridsp.checkers.log.records import Output, Round

from ..graphs.values import counted
from .frames import Thinned
from .mail import even_sample
from .wording import Json, clip, size_of

MAX_LINES = 12_000
_MAX_SKELETON_LINES = 3_000
_MAX_SEARCHES = 1_000
_MAX_LEVELS = 16
_MAX_PHASES = 32
_MAX_SPLITS = 1_000
_FIGURE_BYTES = 250_000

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


def _lines_to_draw(lines: Iterable[Pair]) -> tuple[Sequence[Pair], str]:
    """The lines that are drawn, and a caption with their number."""
    every = sorted(lines)
    drawn = even_sample(every, MAX_LINES)
    return drawn, _count_drawn(len(drawn), len(every), "edge")


def _count_drawn(shown: int, total: int, noun: str) -> str:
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
            lines, number = _lines_to_draw(edges)
            marked = sorted(self._marked[level])
            detail = f"{number}, as noted"
            if marked:
                detail += f", on {len(marked):,} marked nodes"
            rounds = self._rounds[level]
            figures.append(Figure(f"level {level}", detail, rounds, {"spanner": lines}, marked))
        if self._output:
            figures = [] if [self._output] == list(self._added.values()) else figures
            lines, number = _lines_to_draw(self._output)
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
            number = _count_drawn(len(pairs), total, "edge")
            if len(pairs) < total:
                number += " (those of fewest hops)"
            if len(searched) < len(marked):
                number += f", from {len(searched):,} of those nodes"
            return [Figure(rule, f"{nodes}, {number}", None, {"skeleton": pairs}, marked)]
        paths = (w[:2] for kind, w in self._run.tokens if kind == "path" and len(w) == 3)
        ends = set(marked)
        lines, number = _lines_to_draw({(min(p), max(p)) for p in paths if len(ends & {*p}) == 2})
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


class _Recursion(NamedTuple):
    """What was noted of one tree in one phase."""

    phase: int
    root: int
    rounds: Pair
    splits: Sequence[tuple[int, int, int]]
    """Step, holder, splitting node."""
    is_witness: bool


class Trees:
    """The trees of Algorithm 13, and one that a protocol notes itself.

    It keeps one tree a phase: one that a witness's node was splitting, or the most split one.
    """

    def __init__(self, run: Run, watched: set[Pair]) -> None:
        self._run = run
        self._watched = watched
        """The round and the first node of each witness."""
        self._kept = Thinned[_Recursion](_MAX_PHASES)
        self._witness_trees: list[_Recursion] = []
        self._phase = 0
        self._rounds = 0, 0
        self._splits: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        self._witness_root: int | None = None
        self._parents: dict[int, int] = {}
        self._splitting: dict[int, str] = {}

    def add(self, record: Round) -> None:
        nodes = self._run.nodes
        for holder, _, values in record.notes_of("part"):
            match values:
                case (int(phase), int(step), int(root), int(x)) if root in nodes and x in nodes:
                    if phase != self._phase:
                        self._close()
                        self._phase = phase
                        self._rounds = record.round, record.round
                    self._rounds = self._rounds[0], record.round
                    if len(self._splits[root]) < _MAX_SPLITS:
                        self._splits[root].append((step, holder, x))
                    if (record.round, holder) in self._watched:
                        self._witness_root = self._witness_root or root
        for node, _, values in record.notes_of("parent"):
            match values:
                case (int(parent),) if parent in nodes and parent != node:
                    self._parents[node] = parent
                case (None,):
                    self._parents.pop(node, None)
        for node, _, values in record.notes_of("splitting"):
            self._splitting.setdefault(node, str(values[0] or "")[:3] if values else "")

    def _close(self) -> None:
        is_witness = self._witness_root is not None
        if is_witness or (self._splits and self._kept.wants_next()):
            root = self._witness_root or max(self._splits, key=lambda u: len(self._splits[u]))
            tree = _Recursion(self._phase, root, self._rounds, self._splits[root], is_witness)
            (self._witness_trees if is_witness else self._kept).append(tree)
        self._splits = defaultdict(list)
        self._witness_root = None

    def figures(self) -> list[Figure]:
        """Call this once, after the last round."""
        self._close()
        plan = Plan(self._run)
        try:
            plan.start()
        except Violation:  # the header does not determine the trees' radius
            return self._noted()
        chosen = sorted([*self._kept, *self._witness_trees], key=lambda each: each.rounds)
        return [self._rebuilt(each, plan.radius(each.phase)) for each in chosen] + self._noted()

    def _rebuilt(self, tree: _Recursion, radius: int) -> Figure:
        run = self._run
        _, parents = shortest_paths(run.neighbours, tree.root, radius, not run.header.as_printed)
        lines, edges = _lines_to_draw((v, parent) for v, parent in parents.items() if parent)
        steps = {x: str(step)[:3] for step, _, x in reversed(tree.splits)}
        whose = "the witness's tree" if tree.is_witness else "the tree that was split most often"
        splits = counted(len(steps), "splitting node")
        if len(tree.splits) == _MAX_SPLITS:
            splits += " (only the first ones noted)"
        return Figure(
            f"phase {tree.phase}: T({run.name(tree.root)}, {radius})",
            f"{whose}: {edges}, {splits}",
            tree.rounds,
            {"tree": lines, "jump": sorted({(v, x) for _, v, x in tree.splits if v != x})},
            splitting=sorted(steps.items()),
            root=tree.root,
            is_witness=tree.is_witness,
        )

    def _noted(self) -> list[Figure]:
        if not self._parents:
            return []
        lines, edges = _lines_to_draw(self._parents.items())
        roots = set(self._parents.values()) - self._parents.keys()
        splitting = sorted(self._splitting.items())[:_MAX_SPLITS]
        splits = _count_drawn(len(splitting), len(self._splitting), "splitting node")
        return [
            Figure(
                "the parent that each node noted last",
                f"{edges}, {splits}" if splitting else edges,
                lines={"tree": lines},
                splitting=splitting,
                root=roots.pop() if len(roots) == 1 else None,
            )
        ]


def figure_view(title: str, figures: Sequence[Figure], remark: str) -> Json:
    scenes: Sequence[Json] = [vars(each) | {"label": clip(each.label, 80)} for each in figures]
    while len(scenes) > 1 and size_of(scenes) > _FIGURE_BYTES:
        by_need = sorted(scenes, key=lambda scene: scene["is_witness"])
        kept = [by_need[-1], *even_sample(by_need[:-1], len(scenes) // 2)][: len(scenes) - 1]
        scenes = [scene for scene in scenes if any(scene is each for each in kept)]
    if len(scenes) < len(figures):
        remark += f" Only {len(scenes)} of {len(figures)} pictures fit on the page."
    return {"title": title, "remark": remark, "scenes": scenes}
