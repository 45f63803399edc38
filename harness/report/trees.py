"""Trees with their splitting nodes: those of Algorithm 13, and one that a protocol notes itself."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from hybridsp.checkers.blocks.phases import Plan
from hybridsp.checkers.blocks.tables import shortest_paths
from hybridsp.checkers.core.run import Run, Violation
from hybridsp.checkers.log.records import Round

from ..graphs.values import counted
from .focus import Focus
from .frames import Thinned
from .structures import Figure, Pair, count_drawn, lines_to_draw

_MAX_PHASES = 32
_MAX_SPLITS = 1_000


class _Recursion(NamedTuple):
    """What was noted of one tree in one phase."""

    phase: int
    root: int
    rounds: Pair
    splits: Sequence[tuple[int, int, int]]
    """Step, holder, splitting node."""
    is_witness: bool


class Trees:
    """Keeps one tree a phase: one that a witness's node was splitting, or the most split one."""

    def __init__(self, run: Run, foci: Sequence[Focus]) -> None:
        self._run = run
        self._watched = {(focus.round, v) for focus in foci for v in focus.nodes[:1]}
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
        def noted(root: int, is_witness: bool) -> _Recursion:
            return _Recursion(self._phase, root, self._rounds, self._splits[root], is_witness)

        if self._witness_root:
            self._witness_trees.append(noted(self._witness_root, True))
        elif self._splits and self._kept.wants_next():
            self._kept.append(noted(max(self._splits, key=lambda u: len(self._splits[u])), False))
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
        lines, edges = lines_to_draw((v, parent) for v, parent in parents.items() if parent)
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
        lines, edges = lines_to_draw(self._parents.items())
        roots = set(self._parents.values()) - self._parents.keys()
        splitting = sorted(self._splitting.items())[:_MAX_SPLITS]
        splits = count_drawn(len(splitting), len(self._splitting), "splitting node")
        return [
            Figure(
                "the parent that each node noted last",
                f"{edges}, {splits}" if splitting else edges,
                lines={"tree": lines},
                splitting=splitting,
                root=roots.pop() if len(roots) == 1 else None,
            )
        ]
