"""The larger trees that a default ``exhaust`` adds to its small graphs.

On five nodes the local search of some protocols sees everything, and no flood needs its delays.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import takewhile

from ..batches.subject import Subject
from ..graphs.values import counted
from ..protocols.record import TreeFamily
from .case import Case, has_source, in_words, subsets
from .space import Edges, Family
from .splitting import rooted_trees

NUMBERING = (
    "Each rooted tree has one numbering, in preorder from the root 1, and the edge above node v "
    "weighs 1 + v mod 3."
)


@cache
def deep_trees(n: int, depth: int) -> list[Edges]:
    """Every rooted tree of n nodes in which some node is at least so many hops below the root."""
    # `rooted_trees` lists the deep trees first, and each of them begins with this path.
    spine = {(v, v + 1, 1) for v in range(1, depth + 1)}
    trees = takewhile(spine.issubset, rooted_trees(n))
    return [tuple((u, v, 1 + v % 3) for u, v, _ in tree) for tree in trees]


class DeepTrees(Family):
    """The cases of a family in a protocol's record."""

    def __init__(self, family: TreeFamily, marks: bool) -> None:
        self.family = family
        self.sizes = range(family.smallest, family.largest + 1)
        self._marks = marks

    def graphs(self, n: int) -> Iterator[Edges]:
        return iter(deep_trees(n, self.family.depth or n - 1))

    def inputs(self, n: int) -> list[Case]:
        source_sets = ([()], [(1,)], [(1, v) for v in range(2, n + 1)])[self.family.sources]
        markings = subsets(n) if self.family.every_marking else [None]
        parameters = self.family.parameters
        return [Case(n, (), s, marked, parameters) for s in source_sets for marked in markings]

    def describe(self, sizes: range) -> str:
        nodes = f"{sizes[0]} to {sizes[-1]}" if len(sizes) > 1 else sizes[0]
        by_sources = ("", ", from the root", ", from the root together with each other node")
        inputs = by_sources[self.family.sources]
        if self._marks:
            inputs += ", every marking" if self.family.every_marking else ", one drawn marking"
        inputs += in_words(self.family.parameters)
        if self.family.depth is None:
            return f"the paths of {nodes} nodes{inputs}"
        return (
            f"every rooted tree of {nodes} nodes and depth at least {self.family.depth} "
            f"({counted(self.total(sizes), 'tree')}){inputs}"
        )


def families_of(subject: Subject) -> list[DeepTrees]:
    """The families in the protocol's record whose parameters agree with those the user fixed.

    A user's protocol gets paths at its own defaults, which test "with high probability".
    """
    fixed = subject.fixed
    if subject.needs_complete_graph or "xi" in fixed:  # ξ determines h from x
        return []
    paths = TreeFamily(6, 64, None, sources=1 if has_source(subject.protocol.problem) else 0)
    return [
        DeepTrees(replace(each, parameters={**each.parameters, **fixed}), subject.protocol.marks)
        for each in ([paths] if subject.is_own else subject.record.deep_trees)
        if all(fixed.get(name, value) == value for name, value in each.parameters.items())
    ]
