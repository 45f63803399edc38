"""All small cases of a protocol, from small to large, and that scope in words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import combinations, compress, count, product
from math import comb

from hybridsp.reference.errors import InputError
from hybridsp.reference.network import Edge
from hybridsp.reference.parameters import Value

from ..graphs.values import counted
from ..subject import Subject
from .case import Case
from .taken import refusal

WEIGHTS = (1, 2, 3)
_MOST_ASKED = 2_000_000
"""Graphs of one size that `refuses` is asked about, one by one."""

_FINITE: Mapping[str, Value] = {"lambda": "paper"}
"""It is too large to change so small a run, but gives the checks of the load their cases."""
_SMALL: Mapping[str, Mapping[str, Value]] = {
    "multi-source": {"h": 2},
    "token-dissemination": {"radius": 1, "x": 2.0, **_FINITE},
    "recursive-sssp": {"alpha": 2.0, "h": 4, "hops": 2},
    "exact-apsp": {"h": 1, **_FINITE},
    "approx-apsp": {"h": 2, **_FINITE},  # at h = 1 its search goes n/h hops, which is everywhere
    "eps-apsp": {"h": 1, "eps": 2.0, **_FINITE},  # its search goes 2hW/ε hops
    "bcc-sssp": {"h": 1, **_FINITE},
}
"""Parameters at which tiny graphs need more than a local search. Else marking means h = 1."""


def connected_graphs(
    n: int, weights: tuple[int, ...], complete: bool = False
) -> Iterator[tuple[Edge, ...]]:
    """Every connected graph on the nodes 1..n with these weights, those with few edges first."""
    pairs = list(combinations(range(1, n + 1), 2))
    for m in range(len(pairs) if complete else n - 1, len(pairs) + 1):
        for chosen in combinations(pairs, m):
            if _is_connected(n, chosen):
                for lengths in product(weights, repeat=m):
                    yield tuple((u, v, w) for (u, v), w in zip(chosen, lengths, strict=True))


def _is_connected(n: int, pairs: tuple[tuple[int, int], ...]) -> bool:
    reached, before = {1}, 0
    while before < len(reached) < n:
        before = len(reached)
        for pair in pairs:
            if not reached.isdisjoint(pair):
                reached.update(pair)
    return len(reached) == n


@cache
def count_connected(n: int, weights: int) -> int:
    """Their number: all graphs, less those in which the component of node 1 has k < n nodes."""
    graphs: list[int] = [(1 + weights) ** comb(size, 2) for size in range(n + 1)]
    return graphs[n] - sum(
        comb(n - 1, k - 1) * count_connected(k, weights) * graphs[n - k] for k in range(1, n)
    )


def _subsets(n: int) -> list[tuple[int, ...]]:
    return [nodes for size in range(n + 1) for nodes in combinations(range(1, n + 1), size)]


@dataclass(frozen=True)
class Space:
    """Unit weights up to ``up_to`` nodes, and the weights 1, 2, 3 up to ``weighted_up_to``."""

    subject: Subject
    up_to: int
    weighted_up_to: int
    seed: int
    _answers: dict[tuple[int, tuple[int, ...]], bytes] = field(default_factory=dict)
    """For a size and its weights, whether the protocol takes each graph."""

    def __iter__(self) -> Iterator[Case]:
        seeds = count(self.seed)
        for n in range(1, self.up_to + 1):
            inputs = self._inputs(n)
            graphs = self._all(n)
            for edges in compress(graphs, self._taken(n)) if self._refuses else graphs:
                for case in inputs:
                    yield replace(case, edges=edges, seed=next(seeds))

    def size(self, up_to: int) -> int:
        """The number of cases with at most so many nodes, without listing them."""
        return sum(self.graphs(n) * len(self._inputs(n)) for n in range(1, up_to + 1))

    def describe(self, up_to: int) -> str:
        """The cases with at most so many nodes, and which random choices they cover."""
        protocol = self.subject.protocol
        kind = "complete" if self.subject.needs_complete_graph else "connected"
        weighted = min(up_to, self.weighted_up_to)
        weights = f"with weights from {{1, 2, 3}} up to {weighted} nodes" if weighted > 1 else ""
        if weighted < max(2, up_to):
            weights += " and unit weights beyond" if weights else "with unit weights"
        sizes = range(1, up_to + 1)
        graphs = sum(map(self.graphs, sizes))
        if self._refuses:
            taken = (edges for n in sizes for edges in compress(self._all(n), self._taken(n)))
            if weighted < 2 or all(w == 1 for edges in taken for _, _, w in edges):
                weights = "with unit weights"
        inputs = [self._sources_in_words(), "every marking" if protocol.marks else ""]
        settings = ", ".join(f"{name} = {value}" for name, value in self._parameters().items())
        return (
            f"every {kind} labelled graph of up to {counted(up_to, 'node')}"
            + " that the protocol takes" * self._refuses
            + f", {weights}"
            + f" ({counted(graphs, 'graph')})"
            + "".join(f", {each}" for each in inputs if each)
            + (f", at {settings}" if settings else "")
            + f": {counted(self.size(up_to), 'case')}. "
            + ("The marking is enumerated; other random" if protocol.marks else "Random")
            + f" choices are only seeded, one sample a case, with seeds from {self.seed} up."
        )

    def _weights(self, n: int) -> tuple[int, ...]:
        return WEIGHTS if n <= self.weighted_up_to else (1,)

    def graphs(self, n: int) -> int:
        """The number of graphs with n nodes that the protocol takes."""
        return self._taken(n).count(1) if self._refuses else self._count_all(n)

    @property
    def _refuses(self) -> bool:
        return self.subject.protocol.refuses is not None

    def _all(self, n: int) -> Iterator[tuple[Edge, ...]]:
        return connected_graphs(n, self._weights(n), self.subject.needs_complete_graph)

    def _taken(self, n: int) -> bytes:
        protocol, key = self.subject.protocol, (n, self._weights(n))
        if self._count_all(n) > _MOST_ASKED:
            raise InputError(
                f"{protocol.name} would have to be asked about {self._count_all(n):,} graphs of "
                f"{n} nodes; lower --weighted-up-to"
            )
        if key not in self._answers:
            graphs = (Case(n, edges).graph() for edges in self._all(n))
            self._answers[key] = bytes(not refusal(protocol, graph) for graph in graphs)
        return self._answers[key]

    def _count_all(self, n: int) -> int:
        weights = len(self._weights(n))
        if self.subject.needs_complete_graph:
            return int(weights ** comb(n, 2))
        return count_connected(n, weights)

    def _parameters(self) -> dict[str, Value]:
        protocol, fixed = self.subject.protocol, self.subject.fixed
        has_h = any(p.name == "h" and p.low <= 1 for p in protocol.parameters)
        small = _SMALL.get(self.subject.spec, {"h": 1} if protocol.marks and has_h else {})
        return {**({} if "xi" in fixed else small), **fixed}

    def _inputs(self, n: int) -> list[Case]:
        """The cases of one graph, with its edges still missing."""
        markings = _subsets(n) if self.subject.protocol.marks else [None]
        return [
            Case(n, (), sources, marked, values | self._parameters())
            for (sources, values), marked in product(self._sources(n), markings)
        ]

    def _sources(self, n: int) -> list[tuple[tuple[int, ...], dict[str, Value]]]:
        problem, fixed = self.subject.protocol.problem, self.subject.fixed
        each = [(v,) for v in range(1, n + 1)]
        if problem == "multi-source":
            sets = [nodes for nodes in _subsets(n)[1:] if len(nodes) == fixed.get("k", len(nodes))]
            return [(nodes, {"k": len(nodes)}) for nodes in sets]
        if problem == "tokens":
            placements = [fixed["placement"]] if "placement" in fixed else ["spread", "one"]
            return [
                (nodes, {"k": k, "placement": placement})
                for k in ([fixed["k"]] if "k" in fixed else sorted({1, 2, n + 1}))
                for placement in placements
                for nodes in (each if placement == "one" else each[:1])
            ]
        return [(nodes, {}) for nodes in (each if problem in ("sssp", None) else [()])]

    def _sources_in_words(self) -> str:
        problem, fixed = self.subject.protocol.problem, self.subject.fixed
        if problem == "tokens":
            where = "" if "placement" in fixed else " spread evenly or all at any one node"
            return f"{fixed.get('k', '1, 2 and n + 1')} tokens{where}"
        if problem == "multi-source":
            return "every set of k sources" if "k" in fixed else "every set of sources"
        return "every source" if problem in ("sssp", None) else ""
