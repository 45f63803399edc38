"""The families of deep trees that a default ``exhaust`` adds to its small graphs.

On five nodes the local search of some protocols sees everything, and no flood needs its delays.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import takewhile

from hybridsp.reference.network import Edge

from ..batches.subject import Subject
from ..graphs.values import counted
from ..protocols.record import TreeFamily
from .case import Case, in_words, subsets
from .splitting import rooted_trees

NUMBERING = (
    "Each rooted tree has one numbering, in preorder from the root 1, and the edge above node v "
    "weighs 1 + v mod 3."
)


@cache
def deep_trees(n: int, depth: int) -> list[tuple[Edge, ...]]:
    """Every rooted tree of n nodes in which some node is at least so many hops below the root."""
    # `rooted_trees` lists the deep trees first, and each of them begins with this path.
    spine = {(v, v + 1, 1) for v in range(1, depth + 1)}
    trees = takewhile(lambda tree: spine.issubset(tree.edges), rooted_trees(n))
    return [tuple((u, v, 1 + v % 3) for u, v, _ in tree.edges) for tree in trees]


def families_of(subject: Subject) -> tuple[TreeFamily, ...]:
    """The families in the protocol's record whose parameters agree with those the user fixed."""
    fixed = subject.fixed
    if subject.needs_complete_graph or "xi" in fixed:  # ξ determines h from x
        return ()
    return tuple(
        replace(family, parameters={**family.parameters, **fixed})
        for family in subject.record.deep_trees
        if all(fixed.get(name, value) == value for name, value in family.parameters.items())
    )


def family_cases(family: TreeFamily, n: int) -> Iterator[Case]:
    """The family's cases of exactly n nodes."""
    if family.smallest <= n <= family.largest:
        inputs = _inputs(family, n)
        for edges in deep_trees(n, family.depth):
            yield from (replace(case, edges=edges) for case in inputs)


def family_size(family: TreeFamily, up_to: int) -> int:
    """The number of the family's cases with at most so many nodes."""
    sizes = _sizes(family, up_to)
    return sum(len(deep_trees(n, family.depth)) * len(_inputs(family, n)) for n in sizes)


def describe_family(family: TreeFamily, up_to: int, marks: bool) -> str:
    sizes = _sizes(family, up_to)
    nodes = f"{sizes[0]} to {sizes[-1]}" if len(sizes) > 1 else sizes[0]
    trees = sum(len(deep_trees(n, family.depth)) for n in sizes)
    by_sources = ("", ", from the root", ", from the root together with each other node")
    inputs = by_sources[family.sources]
    if marks:
        inputs += ", every marking" if family.every_marking else ", one drawn marking"
    return (
        f"every rooted tree of {nodes} nodes and depth at least {family.depth} "
        f"({counted(trees, 'tree')}){inputs}{in_words(family.parameters)}: "
        f"{counted(family_size(family, up_to), 'case')}"
    )


def _sizes(family: TreeFamily, up_to: int) -> range:
    return range(family.smallest, min(up_to, family.largest) + 1)


def _inputs(family: TreeFamily, n: int) -> list[Case]:
    """The cases of one tree, with its edges still missing."""
    source_sets = ([()], [(1,)], [(1, v) for v in range(2, n + 1)])[family.sources]
    markings = subsets(n) if family.every_marking else [None]
    return [Case(n, (), s, marked, family.parameters) for s in source_sets for marked in markings]
