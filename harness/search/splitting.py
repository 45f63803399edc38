"""The splitting code of exact SSSP on every rooted tree, checked against plain sets of nodes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from hybridsp.checkers import Check
from hybridsp.reference.blocks.trees import Part, Tree

from ..batches.case import Case
from .outcome import Outcome

_STATEMENTS = {
    "splitting": "Lemma 5.1: the splitting node leaves trees of at most half the part",
    "halving": "Section 5.1: each part of the next step is at most half of the part that was split",
    "pieces": "E2 repaired: the next parts are the trees left, and root and step identify them",
    "depth": "Section 5.1: the recursion ends within ⌈log n⌉ + 1 steps",
}


def examine_tree(case: Case, as_printed: bool) -> Outcome:
    """Run the whole recursion on one tree, up to the first check that fails."""
    cases: Counter[str] = Counter()
    witnesses = {}
    for name, holds, witness in _tests(case, as_printed):
        cases[name] += 1
        if not holds:
            witnesses[name] = witness
            break
    checks = []
    for name, statement in _STATEMENTS.items():
        check = Check(name, statement, "holds" if cases[name] else "vacuous", cases[name])
        if name in witnesses:
            check = replace(check, status="violated", witness=witnesses[name])
        checks.append(check)
    return Outcome("violated" if witnesses else "holds", checks)


def _tests(case: Case, as_printed: bool) -> Iterator[tuple[str, bool, str]]:
    """Split the real ``Tree``. Each test is a check, whether it holds, and the witness if not."""
    parents = {v: parent for parent, v, _ in case.edges}
    tree = Tree(1, parents)
    steps = (case.n - 1).bit_length() + 1  # ⌈log n⌉ + 1
    subtree = {v: {v} for v in range(1, case.n + 1)}
    for v in range(case.n, 1, -1):
        subtree[parents[v]] |= subtree[v]

    def members(part: Part) -> set[int]:
        return subtree[part.top].difference(*(subtree[v] for v in part.cut))

    def split(part: Part, step: int) -> Iterator[tuple[str, bool, str]]:
        nodes = members(part)
        it = f"In step {step}, the part {sorted(nodes)}"
        yield "depth", step <= steps, f"{it} remains after {steps} steps."
        if not as_printed:
            computed = members(tree.part_of(part.top, step))
            size = tree.size(part)
            witness = f"{it} is computed by its root as {sorted(computed)}, of size {size}."
            yield "pieces", computed == nodes and size == len(nodes), witness
        if len(nodes) == 1:
            return
        x = tree.splitting_node(part)
        left = [nodes - subtree[x], *(nodes & subtree[v] for v in parents if parents[v] == x)]
        halves = x in nodes and all(2 * len(piece) <= len(nodes) for piece in left)
        yield "splitting", halves, f"{it} is not halved by node {x}."
        parts = [] if x == part.top else [tree.above(part, x)]
        if as_printed:  # a child takes its whole subtree (E2)
            parts += map(Part, tree.children(x))
        else:
            parts += (tree.below(part, child) for child in tree.children(x, part))
        pieces = [sorted(members(each)) for each in parts]
        for piece in pieces:
            witness = f"{it} is split at node {x} and hands on {piece}, more than half its size."
            yield "halving", 2 * len(piece) <= len(nodes), witness
        if not as_printed:
            expected = sorted(map(sorted, filter(None, left)))
            witness = f"{it} is split into {pieces}, but removing node {x} leaves {expected}."
            yield "pieces", sorted(pieces) == expected, witness
        for each in parts:
            yield from split(each, step + 1)

    return split(Part(1), 1)
