"""The families of cases that ``exhaust`` goes through, and the first of them: all small graphs."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, combinations, count, product
from math import comb

from hybridsp.reference.errors import InputError
from hybridsp.reference.network import Edge
from hybridsp.reference.parameters import Value

from ..batches.subject import Subject
from ..graphs.values import counted
from .case import Case, has_source, in_words, subsets
from .taken import refusal

Edges = tuple[Edge, ...]
WEIGHTS = (1, 2, 3)
_SURVEYED = 5_000
"""`refuses` is called on up to so many graphs before the first run: enough for the defaults."""
_MOST_ASKED = 2_000_000
"""The most graphs of one size on which `refuses` is called."""


class Family(ABC):
    """Graphs of some sizes, each of which runs with the same inputs."""

    sizes: range

    @abstractmethod
    def graphs(self, n: int) -> Iterator[Edges | None]:
        """None stands for one that the protocol refuses."""

    @abstractmethod
    def inputs(self, n: int) -> list[Case]:
        """The cases of one graph, with its edges still missing."""

    @abstractmethod
    def describe(self, sizes: range) -> str:
        """The cases of these sizes, in words."""

    def count(self, n: int) -> int | None:
        """The number of graphs that run, once it is known."""
        return sum(1 for _ in self.graphs(n))

    def total(self, sizes: range) -> int:
        return sum(self.count(n) or 0 for n in sizes)

    def up_to(self, most: int) -> range:
        return range(self.sizes.start, min(self.sizes.stop, most + 1))


def cases_of(families: Sequence[Family], seed: int) -> Iterator[Case | None]:
    """All their cases from small to large, each with the next seed. None is a refused graph."""
    seeds = count(seed)
    for n, family in product(range(max(each.sizes.stop for each in families)), families):
        if n in family.sizes and (inputs := family.inputs(n)):
            for edges in family.graphs(n):
                if edges is None:
                    yield None
                else:
                    yield from (replace(case, edges=edges, seed=next(seeds)) for case in inputs)


def size_of(families: Sequence[Family], most: int) -> int | None:
    """The number of their cases with at most so many nodes, once it is known."""
    counts = [(f.count(n), len(f.inputs(n))) for f in families for n in f.up_to(most)]
    if any(graphs is None and inputs for graphs, inputs in counts):
        return None
    return sum((graphs or 0) * inputs for graphs, inputs in counts)


def connected_graphs(n: int, weights: tuple[int, ...], complete: bool = False) -> Iterator[Edges]:
    """Every connected graph on the nodes 1..n with these weights, those with few edges first."""
    pairs = list(combinations(range(1, n + 1), 2))
    for m in range(len(pairs) if complete else n - 1, len(pairs) + 1):
        for chosen in combinations(pairs, m):
            if Case(n, tuple((u, v, 1) for u, v in chosen)).is_connected:
                for lengths in product(weights, repeat=m):
                    yield tuple((u, v, w) for (u, v), w in zip(chosen, lengths, strict=True))


@cache
def count_connected(n: int, weights: int) -> int:
    """Their number: all graphs, less those in which the component of node 1 has k < n nodes."""
    graphs: list[int] = [(1 + weights) ** comb(size, 2) for size in range(n + 1)]
    return graphs[n] - sum(
        comb(n - 1, k - 1) * count_connected(k, weights) * graphs[n - k] for k in range(1, n)
    )


class SmallGraphs(Family):
    """Unit weights up to ``up_to`` nodes, and the weights 1, 2, 3 up to ``weighted_up_to``."""

    def __init__(self, subject: Subject, up_to: int, weighted_up_to: int) -> None:
        self.subject = subject
        self.sizes = range(1, up_to + 1)
        self.weighted_up_to = weighted_up_to
        self._taken: dict[int, int] = {}  # for each size that was listed to its end
        self._takes_weights = False
        protocol = subject.protocol
        small = subject.record.exhaust_parameters
        if small is None:
            has_h = any(p.name == "h" and p.low <= 1 for p in protocol.parameters)
            small = {"h": 1} if protocol.marks and has_h else {}
        if "xi" in subject.fixed:  # ξ determines h from x
            small = {}
        self._parameters = {**small, **subject.fixed}
        self._also_at_defaults = protocol.marks and subject.is_own

    def graphs(self, n: int) -> Iterator[Edges | None]:
        taken = 0
        for edges in connected_graphs(n, self._weights(n), self.subject.needs_complete_graph):
            if refusal(self.subject.protocol, Case(n, edges)):
                yield None
            else:
                taken += 1
                self._takes_weights |= any(weight > 1 for _, _, weight in edges)
                yield edges
        self._taken[n] = taken

    def count(self, n: int) -> int | None:
        return self._taken.get(n) if self.subject.protocol.refuses else self._count_all(n)

    def survey(self, stop: Callable[[], bool]) -> None:
        """Count the graphs that the protocol takes now, unless there are too many to ask about."""
        counts = {n: self._count_all(n) for n in self.sizes if self.count(n) is None}
        for n, graphs in counts.items():
            if graphs > _MOST_ASKED:
                raise InputError(
                    f"{self.subject.protocol.name} would have to be asked about {graphs:,} graphs "
                    f"of {n} nodes; lower --weighted-up-to"
                )
        if sum(counts.values()) <= _SURVEYED:
            for _ in chain.from_iterable(map(self.graphs, counts)):
                if stop():
                    return

    def inputs(self, n: int) -> list[Case]:
        markings = subsets(n) if self.subject.protocol.marks else [None]
        settings = [(marked, self._parameters) for marked in markings]
        if self._also_at_defaults:
            settings.append((None, dict(self.subject.fixed)))
        return [
            Case(n, (), sources, marked, values | parameters)
            for (sources, values), (marked, parameters) in product(self._sources(n), settings)
        ]

    def describe(self, sizes: range) -> str:
        protocol = self.subject.protocol
        kind = "complete" if self.subject.needs_complete_graph else "connected"
        weighted = min(sizes[-1], self.weighted_up_to)
        text = f"every {kind} labelled graph of up to {counted(sizes[-1], 'node')}"
        if protocol.refuses:
            text += " that the protocol takes"
        if weighted <= 1 or not self._takes_weights:
            text += ", with unit weights"
        else:
            text += f", with weights from {{1, 2, 3}} up to {weighted} nodes"
            if weighted < sizes[-1]:
                text += " and unit weights beyond"
        text += f" ({counted(self.total(sizes), 'graph')}){self._sources_in_words()}"
        if protocol.marks:
            text += ", every marking"
        text += in_words(self._parameters)
        if self._also_at_defaults:
            text += ", and once as the protocol itself chooses"
        return text

    def _weights(self, n: int) -> tuple[int, ...]:
        return WEIGHTS if n <= self.weighted_up_to else (1,)

    def _count_all(self, n: int) -> int:
        weights = len(self._weights(n))
        if self.subject.needs_complete_graph:
            return int(weights ** comb(n, 2))
        return count_connected(n, weights)

    def _sources(self, n: int) -> list[tuple[tuple[int, ...], dict[str, Value]]]:
        problem = self.subject.protocol.problem
        fixed = self.subject.fixed
        each = [(v,) for v in range(1, n + 1)]
        if problem == "multi-source":
            sets = [nodes for nodes in subsets(n)[1:] if len(nodes) == fixed.get("k", len(nodes))]
            return [(nodes, {"k": len(nodes)}) for nodes in sets]
        if problem == "tokens":
            placements = [fixed["placement"]] if "placement" in fixed else ["spread", "one"]
            return [
                (nodes, {"k": k, "placement": placement})
                for k in ([fixed["k"]] if "k" in fixed else sorted({1, 2, n + 1}))
                for placement in placements
                for nodes in (each if placement == "one" else each[:1])
            ]
        return [(nodes, {}) for nodes in (each if has_source(problem) else [()])]

    def _sources_in_words(self) -> str:
        problem = self.subject.protocol.problem
        fixed = self.subject.fixed
        if problem == "tokens":
            where = "" if "placement" in fixed else " spread evenly or all at any one node"
            return f", {fixed.get('k', '1, 2 and n + 1')} tokens{where}"
        if problem == "multi-source":
            return ", every set of k sources" if "k" in fixed else ", every set of sources"
        return ", every source" if has_source(problem) else ""
