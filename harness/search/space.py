"""The families of cases that ``exhaust`` goes through, and the first of them: all small graphs."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain, combinations, count, product
from math import comb

from hybridsp.reference.errors import InputError
from hybridsp.reference.network import Edge
from hybridsp.reference.parameters import Value

from ..batches.case import Case, has_source, refusal
from ..batches.subject import Subject
from ..graphs.values import counted

Edges = tuple[Edge, ...]
WEIGHTS = (1, 2, 3)
_SURVEYED = 5_000
"""`refuses` is called on up to so many graphs before the first run: enough for the defaults."""
_MOST_ASKED = 2_000_000
"""The most graphs of one size on which `refuses` is called."""


@dataclass(frozen=True)
class Family:
    """Graphs of some sizes, each of which runs with the same inputs. The functions take n."""

    sizes: range
    graphs: Callable[[int], Iterable[Edges | None]]
    """None stands for one that the protocol refuses."""
    count: Callable[[int], int | None]
    """The number of graphs that run, once it is known."""
    inputs: Callable[[int], list[Case]]
    """The cases of one graph, with its edges still missing."""
    describe: Callable[[range], str]
    """The cases of these sizes, in words."""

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


def subsets(n: int) -> list[tuple[int, ...]]:
    """Every set of the nodes 1..n, from small to large."""
    return [nodes for size in range(n + 1) for nodes in combinations(range(1, n + 1), size)]


def in_words(parameters: Mapping[str, Value]) -> str:
    """A clause such as ``, at h = 1`` for the description of a search; empty without any."""
    settings = ", ".join(f"{name} = {value}" for name, value in parameters.items())
    return f", at {settings}" if settings else ""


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


def small_graphs(
    subject: Subject, stop: Callable[[], bool], up_to: int, weighted_up_to: int
) -> Family:
    """Unit weights up to ``up_to`` nodes, and the weights 1, 2, 3 up to ``weighted_up_to``.

    Unless they are many, the graphs that the protocol takes are counted now, until `stop`.
    """
    protocol = subject.protocol
    complete = subject.needs_complete_graph
    weights = {n: WEIGHTS if n <= weighted_up_to else (1,) for n in range(1, up_to + 1)}
    counts = {
        n: len(each) ** comb(n, 2) if complete else count_connected(n, len(each))
        for n, each in weights.items()
    }
    taken = {} if protocol.refuses else counts  # for each size that was listed to its end
    weights_taken: set[int] = set()

    def graphs(n: int) -> Iterator[Edges | None]:
        so_far = 0
        for edges in connected_graphs(n, weights[n], complete):
            if refusal(protocol, Case(n, edges)):
                yield None
            else:
                so_far += 1
                weights_taken.update(weight for _, _, weight in edges)
                yield edges
        taken[n] = so_far

    def describe(sizes: range) -> str:
        weighted = min(sizes[-1], weighted_up_to)
        text = f"every {'complete' if complete else 'connected'} labelled graph "
        text += f"of up to {counted(sizes[-1], 'node')}"
        if protocol.refuses:
            text += " that the protocol takes"
        if weighted == 1 or weights_taken <= {1}:
            text += ", with unit weights"
        else:
            text += f", with weights from {{1, 2, 3}} up to {weighted} nodes"
            if weighted < sizes[-1]:
                text += " and unit weights beyond"
        number = sum(taken.get(n, 0) for n in sizes)
        return f"{text} ({counted(number, 'graph')}){_inputs_in_words(subject)}"

    if protocol.refuses and max(counts.values()) > _MOST_ASKED:
        n = next(n for n in counts if counts[n] > _MOST_ASKED)
        raise InputError(
            f"{protocol.name} would have to be asked about {counts[n]:,} graphs of {n} nodes; "
            "lower --weighted-up-to"
        )
    if protocol.refuses and sum(counts.values()) <= _SURVEYED:
        for _ in chain.from_iterable(map(graphs, counts)):
            if stop():
                break
    return Family(range(1, up_to + 1), graphs, taken.get, partial(_inputs, subject), describe)


def _parameters(subject: Subject) -> dict[str, Value]:
    """The record's parameters for tiny graphs, and over them those that the user has fixed."""
    small = subject.record.exhaust_parameters
    if "xi" in subject.fixed:  # ξ determines h from x
        small = {}
    elif small is None:
        has_h = any(p.name == "h" and p.low <= 1 for p in subject.protocol.parameters)
        small = {"h": 1} if subject.protocol.marks and has_h else {}
    return {**small, **subject.fixed}


def _inputs(subject: Subject, n: int) -> list[Case]:
    markings = subsets(n) if subject.protocol.marks else [None]
    settings = [(marked, _parameters(subject)) for marked in markings]
    if subject.protocol.marks and subject.is_own:  # its own defaults test "with high probability"
        settings.append((None, dict(subject.fixed)))
    return [
        Case(n, (), sources, marked, values | parameters)
        for (sources, values), (marked, parameters) in product(_sources(subject, n), settings)
    ]


def _sources(subject: Subject, n: int) -> list[tuple[tuple[int, ...], dict[str, Value]]]:
    problem = subject.protocol.problem
    fixed = subject.fixed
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


def _inputs_in_words(subject: Subject) -> str:
    problem = subject.protocol.problem
    fixed = subject.fixed
    text = ", every source" if has_source(problem) else ""
    if problem == "tokens":
        where = "" if "placement" in fixed else " spread evenly or all at any one node"
        text = f", {fixed.get('k', '1, 2 and n + 1')} tokens{where}"
    elif problem == "multi-source":
        text = ", every set of k sources" if "k" in fixed else ", every set of sources"
    if not subject.protocol.marks:
        return text + in_words(_parameters(subject))
    also = ", and once as the protocol itself chooses" if subject.is_own else ""
    return f"{text}, every marking{in_words(_parameters(subject))}{also}"
