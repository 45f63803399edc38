"""The rooted trees of ``exhaust``: all of them for the splitting code, and deep ones for protocols.

On five nodes the local search of some protocols sees everything, and no flood needs its delays.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import takewhile

from ..batches.case import Case, has_source
from ..batches.subject import Subject
from ..graphs.values import counted
from ..protocols.record import TreeFamily
from .space import Edges, Family, in_words, subsets

NUMBERING = (
    "Each rooted tree has one numbering, in preorder from the root 1, and the edge above node v "
    "weighs 1 + v mod 3."
)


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


def all_trees(up_to: int) -> Family:
    def describe(sizes: range) -> str:
        nodes = counted(sizes[-1], "node")
        return f"every rooted tree of up to {nodes}, in one numbering, through the whole recursion"

    sizes = range(1, up_to + 1)
    return Family(sizes, rooted_trees, count_rooted, lambda n: [Case(n, (), (1,))], describe)


@cache
def deep_trees(n: int, depth: int) -> list[Edges]:
    """Every rooted tree of n nodes in which some node is at least so many hops below the root."""
    # `rooted_trees` lists the deep trees first, and each of them begins with this path.
    spine = {(v, v + 1, 1) for v in range(1, depth + 1)}
    trees = takewhile(spine.issubset, rooted_trees(n))
    return [tuple((u, v, 1 + v % 3) for u, v, _ in tree) for tree in trees]


def _deep_family(family: TreeFamily, marks: bool) -> Family:
    def graphs(n: int) -> list[Edges]:
        return deep_trees(n, family.depth or n - 1)

    def inputs(n: int) -> list[Case]:
        source_sets = ([()], [(1,)], [(1, v) for v in range(2, n + 1)])[family.sources]
        markings = subsets(n) if family.every_marking else [None]
        return [Case(n, (), s, m, family.parameters) for s in source_sets for m in markings]

    def describe(sizes: range) -> str:
        nodes = f"{sizes[0]} to {sizes[-1]}" if len(sizes) > 1 else sizes[0]
        text = f"the paths of {nodes} nodes"
        if family.depth:
            trees = counted(sum(len(graphs(n)) for n in sizes), "tree")
            text = f"every rooted tree of {nodes} nodes and depth at least {family.depth} ({trees})"
        by_sources = ("", ", from the root", ", from the root together with each other node")
        text += by_sources[family.sources]
        if marks:
            text += ", every marking" if family.every_marking else ", one drawn marking"
        return text + in_words(family.parameters)

    sizes = range(family.smallest, family.largest + 1)
    return Family(sizes, graphs, lambda n: len(graphs(n)), inputs, describe)


def families_of(subject: Subject) -> list[Family]:
    """The families in the protocol's record whose parameters agree with those the user fixed.

    A user's protocol gets paths at its own defaults, which test "with high probability".
    """
    fixed = subject.fixed
    if subject.needs_complete_graph or "xi" in fixed:  # ξ determines h from x
        return []
    paths = TreeFamily(6, 64, None, sources=1 if has_source(subject.protocol.problem) else 0)
    return [
        _deep_family(replace(each, parameters={**each.parameters, **fixed}), subject.protocol.marks)
        for each in ([paths] if subject.is_own else subject.record.deep_trees)
        if all(fixed.get(name, value) == value for name, value in each.parameters.items())
    ]
