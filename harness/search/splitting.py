"""The splitting code of exact SSSP on every rooted tree, checked against plain sets of nodes."""

from collections.abc import Iterator
from functools import cache

from hybridsp.checkers import Check
from hybridsp.reference.blocks.trees import Part, Tree

from ..graphs.values import counted
from .case import Case
from .outcome import Outcome
from .space import Edges, Family

_STATEMENTS = {
    "splitting": "Lemma 5.1: the splitting node leaves trees of at most half the part",
    "halving": "Section 5.1: each part of the next step is at most half of the part that was split",
    "pieces": "E2 repaired: the next parts are the trees left, and root and step identify them",
    "depth": "Section 5.1: the recursion ends within ⌈log n⌉ + 1 steps",
}


def rooted_trees(n: int) -> Iterator[Edges]:
    """Every rooted tree of n nodes once, numbered in preorder from the root 1, the path first.

    This is Beyer and Hedetniemi's successor rule on the sequence of depths.
    """
    depths = list(range(n))
    while True:
        last: dict[int, int] = {}
        edges = []
        for v, depth in enumerate(depths, 1):
            last[depth] = v
            if depth:
                edges.append((last[depth - 1], v, 1))
        yield tuple(sorted(edges))
        deep = [p for p in range(n) if depths[p] > 1]
        if not deep:
            return
        p = deep[-1]
        period = p - max(q for q in range(p) if depths[q] == depths[p] - 1)
        for position in range(p, n):
            depths[position] = depths[position - period]


@cache
def count_rooted(n: int) -> int:
    """Their number, by Otter's recurrence."""
    if n == 1:
        return 1
    return sum(
        d * count_rooted(d) * count_rooted(n - k)
        for k in range(1, n)
        for d in range(1, k + 1)
        if k % d == 0
    ) // (n - 1)


class RootedTrees(Family):
    def __init__(self, up_to: int) -> None:
        self.sizes = range(1, up_to + 1)

    graphs = staticmethod(rooted_trees)
    count = staticmethod(count_rooted)

    def inputs(self, n: int) -> list[Case]:
        return [Case(n, (), (1,))]

    def describe(self, sizes: range) -> str:
        return (
            f"every rooted tree of up to {counted(sizes[-1], 'node')}, in one numbering each, "
            "through the whole recursion"
        )


class _Broken(Exception):
    """Its arguments are the name of a check and the witness."""


class _Recursion:
    """Runs the recursion with the real ``Tree``, and recomputes each part as a set of nodes."""

    def __init__(self, case: Case, as_printed: bool) -> None:
        parents = {v: parent for parent, v, _ in case.edges}
        self.tree = Tree(1, parents)
        self.as_printed = as_printed
        self.steps = (case.n - 1).bit_length() + 1  # ⌈log n⌉ + 1
        self.cases = dict.fromkeys(_STATEMENTS, 0)
        self.subtree = {v: {v} for v in range(1, case.n + 1)}
        self.children: dict[int, list[int]] = {v: [] for v in self.subtree}
        for v in range(case.n, 1, -1):
            self.subtree[parents[v]] |= self.subtree[v]
            self.children[parents[v]].append(v)

    def require(self, check: str, holds: bool, step: int, nodes: set[int], fault: str) -> None:
        self.cases[check] += 1
        if not holds:
            raise _Broken(check, f"In step {step}, the part {sorted(nodes)} {fault}.")

    def members(self, part: Part) -> set[int]:
        return self.subtree[part.top].difference(*(self.subtree[v] for v in part.cut))

    def split(self, part: Part, step: int) -> None:
        tree = self.tree
        nodes = self.members(part)
        self.require("depth", step <= self.steps, step, nodes, f"remains after {self.steps} steps")
        if not self.as_printed:
            computed = self.members(tree.part_of(part.top, step))
            size = tree.size(part)
            fault = f"is computed by its root as {sorted(computed)}, of size {size}"
            self.require("pieces", computed == nodes and size == len(nodes), step, nodes, fault)
        if len(nodes) == 1:
            return
        x = tree.splitting_node(part)
        left = [nodes - self.subtree[x], *(nodes & self.subtree[c] for c in self.children[x])]
        halves = x in nodes and all(2 * len(piece) <= len(nodes) for piece in left)
        self.require("splitting", halves, step, nodes, f"is not halved by node {x}")
        parts = self.successors(part, x)
        handed_on = [self.members(each) for each in parts]
        for piece in handed_on:
            fault = f"is split at node {x} and hands on {sorted(piece)}, more than half its size"
            self.require("halving", 2 * len(piece) <= len(nodes), step, nodes, fault)
        if not self.as_printed:
            found = sorted(map(sorted, handed_on))
            expected = sorted(map(sorted, filter(None, left)))
            fault = f"is split into {found}, but removing node {x} leaves {expected}"
            self.require("pieces", found == expected, step, nodes, fault)
        for each in parts:
            self.split(each, step + 1)

    def successors(self, part: Part, x: int) -> list[Part]:
        tree = self.tree
        kept = [] if x == part.top else [tree.above(part, x)]
        if self.as_printed:
            return [*kept, *map(Part, tree.children(x))]
        return [*kept, *(tree.below(part, child) for child in tree.children(x, part))]


def examine_tree(case: Case, as_printed: bool) -> Outcome:
    """Run the whole recursion on one tree. As printed, a child takes its whole subtree (E2)."""
    recursion = _Recursion(case, as_printed)
    broken = witness = None
    try:
        recursion.split(Part(1), 1)
    except _Broken as error:
        broken, witness = error.args
    checks = []
    for name, cases in recursion.cases.items():
        if name == broken:
            checks.append(Check(name, _STATEMENTS[name], "violated", cases, witness=witness))
        else:
            checks.append(Check(name, _STATEMENTS[name], "holds" if cases else "vacuous", cases))
    return Outcome("violated" if broken else "holds", checks)
