"""The families of deep trees that a default ``exhaust`` adds to its small graphs.

On five nodes the local search of some protocols sees everything, and no flood needs its delays.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import takewhile
from typing import Literal

from hybridsp.reference.blocks.flooding import MIN_SCHEDULED_LAMBDA
from hybridsp.reference.network import Edge
from hybridsp.reference.parameters import Value

from ..batches.subject import Subject
from ..graphs.values import counted
from .case import Case, in_words, subsets
from .splitting import rooted_trees

NUMBERING = (
    "Each rooted tree has one numbering, in preorder from the root 1, and the edge above node v "
    "weighs 1 + v mod 3."
)


@cache
def deep_trees(n: int, depth: int) -> list[tuple[Edge, ...]]:
    """Every rooted tree of n nodes in which some node is at least so many hops below the root."""
    spine = {(v, v + 1, 1) for v in range(1, depth + 1)}  # deep trees come first, and begin so
    trees = takewhile(lambda tree: spine.issubset(tree.edges), rooted_trees(n))
    return [tuple((u, v, 1 + v % 3) for u, v, _ in tree.edges) for tree in trees]


@dataclass(frozen=True)
class Family:
    """The rooted trees of ``smallest`` to ``largest`` nodes and of at least this depth."""

    smallest: int
    largest: int
    depth: int
    parameters: Mapping[str, Value] = field(default_factory=dict)
    sources: Literal[0, 1, 2] = 1
    """None, the root, or the root with each other node."""
    every_marking: bool = False

    def cases(self, n: int) -> Iterator[Case]:
        if self.smallest <= n <= self.largest:
            inputs = self._inputs(n)
            for edges in deep_trees(n, self.depth):
                yield from (replace(case, edges=edges) for case in inputs)

    def size(self, up_to: int) -> int:
        return sum(len(deep_trees(n, self.depth)) * len(self._inputs(n)) for n in self._ns(up_to))

    def describe(self, up_to: int, marks: bool) -> str:
        ns = self._ns(up_to)
        nodes = f"{ns[0]} to {ns[-1]}" if len(ns) > 1 else ns[0]
        trees = sum(len(deep_trees(n, self.depth)) for n in ns)
        sources = ("", ", from the root", ", from the root together with each other node")
        marking = ", every marking" if self.every_marking else ", one drawn marking"
        return (
            f"every rooted tree of {nodes} nodes and depth at least {self.depth} "
            f"({counted(trees, 'tree')}){sources[self.sources]}{marking * marks}"
            f"{in_words(self.parameters)}: {counted(self.size(up_to), 'case')}"
        )

    def _ns(self, up_to: int) -> range:
        return range(self.smallest, min(up_to, self.largest) + 1)

    def _inputs(self, n: int) -> list[Case]:
        choices = ([()], [(1,)], [(1, v) for v in range(2, n + 1)])[self.sources]
        markings = subsets(n) if self.every_marking else [None]
        return [Case(n, (), each, m, self.parameters) for each in choices for m in markings]


_DELAYED: Mapping[str, Value] = {"lambda": MIN_SCHEDULED_LAMBDA}
"""The least λ that Lemma B.1 covers. A flood of over 64 tokens then needs its delays."""
_CROWDED = Family(17, 17, 14, {"x": 1.0, "h": 5, **_DELAYED}, sources=0)
"""Its skeletons have at least 70 edges."""
_MARKED = Family(6, 7, 4, {"h": 3, "lambda": "paper"}, sources=0, every_marking=True)
_DRAWN = Family(6, 9, 4, {"x": 2.0, "h": 3})
"""The marks of a cluster are only held to their bound if they are drawn."""
_FAMILIES: Mapping[str, tuple[Family, ...]] = {
    "exact-sssp": (Family(14, 18, 13),),  # 12 hops are within the radius of the last phase
    "multi-source": (  # an answer is owed up to h hops, and 2⌈√(kh)⌉ hops are learned
        Family(8, 13, 7, {"k": 1, "h": 7}),
        Family(10, 14, 9, {"k": 1, "h": 13}),
        Family(12, 14, 11, {"k": 2, "h": 11}, sources=2),
    ),
    "token-dissemination": (
        Family(12, 14, 11, {"k": 65, "placement": "one", "radius": 10, "x": 2.0, **_DELAYED}),
    ),
    "exact-apsp": (_CROWDED,),
    "approx-apsp": (_MARKED, replace(_MARKED, smallest=8, largest=8, depth=5), _CROWDED),
    "eps-apsp": (replace(_CROWDED, parameters={**_CROWDED.parameters, "eps": 4.0}),),
    "bcc-sssp": (Family(65, 65, 63, {"x": 1.0, "h": 3, **_DELAYED}),),  # a token for each member
    "recursive-sssp": (Family(6, 10, 4, {"alpha": 2.0, "h": 4, "hops": 3}),),
    "routing-apsp": (replace(_DRAWN, sources=0),),
    "oracle-sssp": (_DRAWN,),
    "tree-sssp": (Family(6, 11, 4),),
}
"""All have more nodes than the default's small graphs, so cases still go from small to large."""


def families_of(subject: Subject) -> tuple[Family, ...]:
    """Those of a built-in protocol whose parameters agree with what the user has fixed."""
    fixed = subject.fixed
    if subject.is_own or subject.needs_complete_graph or "xi" in fixed:  # ξ ties h to x
        return ()
    return tuple(
        replace(family, parameters={**family.parameters, **fixed})
        for family in _FAMILIES.get(subject.spec, ())
        if all(fixed.get(name, value) == value for name, value in family.parameters.items())
    )
