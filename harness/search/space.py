"""All small cases of a protocol, from small to large, and that scope in words."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain, combinations, count, product
from math import comb

from hybridsp.reference.errors import InputError
from hybridsp.reference.network import Edge
from hybridsp.reference.parameters import Value

from ..batches.subject import Subject
from ..graphs.values import counted
from ..protocols.record import TreeFamily
from .case import Case, in_words, subsets
from .deep import NUMBERING, describe_family, family_cases, family_size
from .taken import refusal

WEIGHTS = (1, 2, 3)
_MOST_ASKED = 2_000_000
"""Graphs of one size that `refuses` is asked about, one by one."""
_REFUSED, _UNIT, _WEIGHTED = range(3)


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


@dataclass(frozen=True)
class Space:
    """Unit weights up to ``up_to`` nodes, and the weights 1, 2, 3 up to ``weighted_up_to``.

    A protocol's ``refuses`` is asked about a graph only when that is listed, and only once.
    """

    subject: Subject
    up_to: int
    weighted_up_to: int
    seed: int
    families: tuple[TreeFamily, ...] = ()
    """These follow the small graphs."""
    _answers: dict[tuple[int, tuple[int, ...]], bytearray] = field(default_factory=dict)
    """For a size and its weights, what became of each graph that was asked about."""

    def __iter__(self) -> Iterator[Case | None]:
        """With None for a graph that was just refused, since millions may be in a row."""
        seeds = count(self.seed)
        for n in range(1, self.up_to + 1):
            inputs = self._inputs(n)
            for edges in self._graphs(n) if inputs or self._refuses else ():
                if edges is None:
                    yield None
                else:
                    yield from (replace(case, edges=edges, seed=next(seeds)) for case in inputs)
        for n, family in product(range(self.up_to + 1, self.largest + 1), self.families):
            yield from (replace(case, seed=next(seeds)) for case in family_cases(family, n))

    @property
    def largest(self) -> int:
        return max([self.up_to, *(family.largest for family in self.families)])

    @property
    def has_inputs(self) -> bool:
        """Whether any size has room for the fixed parameters."""
        return any(map(self._inputs, self._ns(self.up_to)))

    def survey(self, most: int, stop: Callable[[], bool]) -> None:
        """Ask about all graphs now, so that the size is known, unless they are over ``most``."""
        counts = {n: self._count_all(n) for n in self._ns(self.up_to) if self._refuses}
        for n, graphs in counts.items():
            if graphs > _MOST_ASKED:
                raise InputError(
                    f"{self.subject.protocol.name} would have to be asked about {graphs:,} graphs "
                    f"of {n} nodes; lower --weighted-up-to"
                )
        if sum(counts.values()) <= most:
            for _ in chain.from_iterable(map(self._graphs, counts)):
                if stop():
                    return

    def size(self, up_to: int) -> int | None:
        """The number of cases with at most so many nodes; None while a graph is yet to be asked."""
        ns = self._ns(up_to)
        if self._refuses and any(len(self._answered(n)) < self._count_all(n) for n in ns):
            return None
        return self._small_size(up_to) + sum(family_size(each, up_to) for each in self.families)

    def describe(self, up_to: int) -> str:
        """The cases with at most so many nodes, and which random choices they cover."""
        marks = self.subject.protocol.marks
        deep = [describe_family(f, up_to, marks) for f in self.families if family_size(f, up_to)]
        text = f"{self._describe_small(min(up_to, self.up_to))}."
        text += "".join(f" Also {each}." for each in deep)
        if deep:
            text += f" {NUMBERING}"
        if not marks:
            choices = "Random choices"
        elif deep:
            choices = "Other random choices"
        else:
            choices = "The marking is enumerated; other random choices"
        seeds = f"one sample a case, with seeds from {self.seed} up"
        return f"{text} {choices} are only seeded, {seeds}."

    def _describe_small(self, up_to: int) -> str:
        kind = "complete" if self.subject.needs_complete_graph else "connected"
        weighted, ns = min(up_to, self.weighted_up_to), self._ns(up_to)
        if self._refuses and not any(_WEIGHTED in self._answered(n) for n in ns):
            weighted = 1
        weights = f"with weights from {{1, 2, 3}} up to {weighted} nodes" if weighted > 1 else ""
        if weighted < max(2, up_to):
            weights += " and unit weights beyond" if weights else "with unit weights"
        inputs = [self._sources_in_words(), "every marking" if self.subject.protocol.marks else ""]
        return (
            f"every {kind} labelled graph of up to {counted(up_to, 'node')}"
            + " that the protocol takes" * self._refuses
            + f", {weights}"
            + f" ({counted(sum(map(self._count_taken, ns)), 'graph')})"
            + "".join(f", {each}" for each in inputs if each)
            + in_words(self._parameters())
            + f": {counted(self._small_size(up_to), 'case')}"
        )

    def _ns(self, up_to: int) -> range:
        return range(1, min(up_to, self.up_to) + 1)

    def _small_size(self, up_to: int) -> int:
        return sum(self._count_taken(n) * len(self._inputs(n)) for n in self._ns(up_to))

    def _weights(self, n: int) -> tuple[int, ...]:
        return WEIGHTS if n <= self.weighted_up_to else (1,)

    @property
    def _refuses(self) -> bool:
        return self.subject.protocol.refuses is not None

    def _answered(self, n: int) -> bytearray:
        return self._answers.setdefault((n, self._weights(n)), bytearray())

    def _graphs(self, n: int) -> Iterator[tuple[Edge, ...] | None]:
        answers = self._answered(n)
        graphs = connected_graphs(n, self._weights(n), self.subject.needs_complete_graph)
        for index, edges in enumerate(graphs):
            if self._refuses and index == len(answers):
                if refusal(self.subject.protocol, Case(n, edges).graph()):
                    answers.append(_REFUSED)
                    yield None
                else:
                    answers.append(_UNIT if all(w == 1 for _, _, w in edges) else _WEIGHTED)
            if not self._refuses or answers[index] != _REFUSED:
                yield edges

    def _count_taken(self, n: int) -> int:
        return self._count_all(n) - self._answered(n).count(_REFUSED)

    def _count_all(self, n: int) -> int:
        weights = len(self._weights(n))
        if self.subject.needs_complete_graph:
            return int(weights ** comb(n, 2))
        return count_connected(n, weights)

    def _parameters(self) -> dict[str, Value]:
        """The record's parameters for tiny graphs, and over them those that the user has fixed."""
        protocol = self.subject.protocol
        fixed = self.subject.fixed
        if "xi" in fixed:  # ξ determines h from x
            return dict(fixed)
        small = self.subject.record.exhaust_parameters
        if small is None:
            has_h = any(p.name == "h" and p.low <= 1 for p in protocol.parameters)
            small = {"h": 1} if protocol.marks and has_h else {}
        return {**small, **fixed}

    def _inputs(self, n: int) -> list[Case]:
        """The cases of one graph, with its edges still missing."""
        markings = subsets(n) if self.subject.protocol.marks else [None]
        return [
            Case(n, (), sources, marked, values | self._parameters())
            for (sources, values), marked in product(self._sources(n), markings)
        ]

    def _sources(self, n: int) -> list[tuple[tuple[int, ...], dict[str, Value]]]:
        problem, fixed = self.subject.protocol.problem, self.subject.fixed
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
        return [(nodes, {}) for nodes in (each if problem in ("sssp", None) else [()])]

    def _sources_in_words(self) -> str:
        problem, fixed = self.subject.protocol.problem, self.subject.fixed
        if problem == "tokens":
            where = "" if "placement" in fixed else " spread evenly or all at any one node"
            return f"{fixed.get('k', '1, 2 and n + 1')} tokens{where}"
        if problem == "multi-source":
            return "every set of k sources" if "k" in fixed else "every set of sources"
        return "every source" if problem in ("sssp", None) else ""
