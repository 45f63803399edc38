"""All small cases of a protocol, from small to large, and their description."""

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
"""The most graphs of one size on which a protocol's `refuses` is called."""
_REFUSED, _UNIT, _WEIGHTED = range(3)


def connected_graphs(
    n: int, weights: tuple[int, ...], complete: bool = False
) -> Iterator[tuple[Edge, ...]]:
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


@dataclass(frozen=True)
class Space:
    """Unit weights up to ``up_to`` nodes, and the weights 1, 2, 3 up to ``weighted_up_to``.

    A protocol's ``refuses`` is called on a graph only when it is enumerated, and only once.
    """

    subject: Subject
    up_to: int
    weighted_up_to: int
    seed: int
    families: tuple[TreeFamily, ...] = ()
    """These follow the small graphs."""
    _answers: dict[tuple[int, tuple[int, ...]], bytearray] = field(default_factory=dict)
    """For a size and its weights: `_REFUSED`, `_UNIT` or `_WEIGHTED` for each graph so far."""

    def __iter__(self) -> Iterator[Case | None]:
        """The cases, and None for each refused graph, so that a caller can stop among millions."""
        seeds = count(self.seed)
        for n in range(1, self.up_to + 1):
            inputs = self._inputs(n)
            if not inputs and not self._refuses:
                continue
            for edges in self._graphs(n):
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
        """Whether any size has a case at the fixed parameters; k sources need k nodes."""
        return any(map(self._inputs, self._sizes(self.up_to)))

    def survey(self, most: int, stop: Callable[[], bool]) -> None:
        """Call `refuses` on all graphs now, to count the cases, unless there are over `most`."""
        counts = {n: self._count_all(n) for n in self._sizes(self.up_to) if self._refuses}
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
        """The number of cases with at most so many nodes; None until `refuses` has seen all."""
        sizes = self._sizes(up_to)
        if self._refuses and any(len(self._answered(n)) < self._count_all(n) for n in sizes):
            return None
        deep = sum(family_size(family, up_to) for family in self.families)
        return self._count_small_cases(up_to) + deep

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
        return f"{text} {choices} are drawn once for each case, with seeds from {self.seed} up."

    def _describe_small(self, up_to: int) -> str:
        kind = "complete" if self.subject.needs_complete_graph else "connected"
        sizes = self._sizes(up_to)
        weighted = min(up_to, self.weighted_up_to)
        text = f"every {kind} labelled graph of up to {counted(up_to, 'node')}"
        if self._refuses:
            text += " that the protocol takes"
            if not any(_WEIGHTED in self._answered(n) for n in sizes):
                weighted = 1
        if weighted <= 1:
            text += ", with unit weights"
        else:
            text += f", with weights from {{1, 2, 3}} up to {weighted} nodes"
            if weighted < up_to:
                text += " and unit weights beyond"
        text += f" ({counted(sum(map(self._count_taken, sizes)), 'graph')})"
        if sources := self._sources_in_words():
            text += f", {sources}"
        if self.subject.protocol.marks:
            text += ", every marking"
        text += in_words(self._parameters())
        return f"{text}: {counted(self._count_small_cases(up_to), 'case')}"

    def _sizes(self, up_to: int) -> range:
        return range(1, min(up_to, self.up_to) + 1)

    def _count_small_cases(self, up_to: int) -> int:
        return sum(self._count_taken(n) * len(self._inputs(n)) for n in self._sizes(up_to))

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
        return [(nodes, {}) for nodes in (each if problem in ("sssp", None) else [()])]

    def _sources_in_words(self) -> str:
        problem = self.subject.protocol.problem
        fixed = self.subject.fixed
        if problem == "tokens":
            where = "" if "placement" in fixed else " spread evenly or all at any one node"
            return f"{fixed.get('k', '1, 2 and n + 1')} tokens{where}"
        if problem == "multi-source":
            return "every set of k sources" if "k" in fixed else "every set of sources"
        return "every source" if problem in ("sssp", None) else ""
