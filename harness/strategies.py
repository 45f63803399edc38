"""Hypothesis strategies for the hard inputs of shortest-path protocols.

Graphs are connected, have the nodes 1..n and integer ``weight``s, and shrink towards a short path
with unit weights. Every drawn integer is below 100: hypothesis mixes larger constants from whatever
source files are loaded into its draws, and a seed would then not determine the examples.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import networkx as nx
from hypothesis import reject, target
from hypothesis import strategies as st

from hybridsp.reference.errors import InputError
from hybridsp.reference.instance import parameters_of
from hybridsp.reference.parameters import Parameter, Value

from .batches.case import MAX_NODES, MAX_WEIGHT, Case, has_source, refusal, similar, with_fixed
from .protocols.lookup import ProtocolLike, find_protocol

__all__ = [
    "Case",
    "cases",
    "graphs",
    "markings",
    "parameter_values",
    "sources",
    "steer",
    "token_placements",
]

_STEERED_BY = {"stretch": 1, "peak_global_load": 0, "peak_local_load": 0, "exercised": 0}
"""Each figure's trivial value. As a target it would keep hypothesis at the one-node graph."""
_SHAPES = ("thin", "sparse", "wheel", "thin", "dense")
_SEEDS = st.builds(lambda high, low: 100 * high + low, st.integers(0, 99), st.integers(0, 99))


@st.composite
def graphs(
    draw: st.DrawFn,
    min_nodes: int = 1,
    max_nodes: int = MAX_NODES,
    max_weight: int = MAX_WEIGHT,
    *,
    complete: bool = False,
) -> nx.Graph[int]:
    """Connected weighted graphs, with n often next to a power of two and the ids often shuffled.

    They are long and thin, sparse, dense, or a path with a hub whose edges are too heavy to use,
    which has diameter 2 and SPD n − 2. Weights are all 1, full of ties, or extreme.
    """
    if not (1 <= min_nodes <= max_nodes and max_weight >= 1):
        raise InputError("graphs need 1 ≤ min_nodes ≤ max_nodes and max_weight ≥ 1")
    shape = draw(st.sampled_from(_SHAPES))
    weights = draw(st.sampled_from(_weight_sets(max_weight)))
    n = draw(_sizes(min_nodes, max_nodes))
    graph: nx.Graph[int] = nx.empty_graph(range(1, n + 1))
    # First a spanning tree, in which each node is joined to one of the `reach` nodes before it.
    reach = 1 if shape == "wheel" else n
    if shape == "thin":
        reach = draw(st.integers(1, 2))
    for v in range(2, n + 1):
        graph.add_edge(v - draw(st.integers(1, min(reach, v - 1))), v, weight=draw(weights))
    if shape == "wheel":
        heavy = min(max_weight, max(1, int(graph.size("weight"))))
        graph.add_edges_from(((v, n) for v in range(1, n)), weight=heavy)
    else:
        span = 3 if shape == "thin" else n
        most = {"thin": n // 2, "sparse": n, "dense": 3 * n}[shape]
        chords = st.tuples(st.integers(1, n), st.integers(1, span), weights, st.integers(0, 3))
        least = most // 3 if shape == "dense" else 0
        for u, offset, weight, tie in draw(st.lists(chords, min_size=least, max_size=most)):
            _add_chord(graph, u, (u + offset) % n + 1, weight, tie, max_weight)
    if complete:
        for u, v in combinations(graph, 2):
            if not graph.has_edge(u, v):
                graph.add_edge(u, v, weight=draw(weights))
    ids = draw(st.permutations(list(graph))) if draw(st.booleans()) else list(graph)
    renamed = {(ids[u - 1], ids[v - 1]): data["weight"] for u, v, data in graph.edges(data=True)}
    return Case(n, ()).with_weights(renamed).graph()


def _sizes(low: int, high: int) -> st.SearchStrategy[int]:
    """Any size in the range. One at or next to a power of two is three times as likely."""
    powers = {2**e + d for e in range(high.bit_length() + 1) for d in (-1, 0, 1)}
    favoured = sorted(n for n in powers if low <= n <= high)
    return st.sampled_from([*range(low, high + 1), *favoured, *favoured])


def _weight_sets(most: int) -> list[st.SearchStrategy[int]]:
    powers = [2**e + d for e in range(most.bit_length()) for d in (0, 1)]
    sets = ([1], [1, 2], [1, 2, 3], range(1, 100), [1, 2, most - 1, most], powers)
    return [st.sampled_from([w for w in each if 1 <= w <= most]) for each in sets]


def _add_chord(graph: nx.Graph[int], u: int, v: int, weight: int, tie: int, most: int) -> None:
    """A ``tie`` of 1, 2 or 3 gives it the distance from u to v, one more, or one less."""
    if u != v and not graph.has_edge(u, v):
        if tie:
            weight = int(nx.dijkstra_path_length(graph, u, v)) + (0, 1, -1)[tie - 1]
        graph.add_edge(u, v, weight=max(1, min(most, weight)))


def sources(n: int, most: int = 1) -> st.SearchStrategy[tuple[int, ...]]:
    """From one to ``most`` distinct nodes, in rising order."""
    return st.sets(st.integers(1, n), min_size=1, max_size=min(most, n)).map(
        lambda nodes: tuple(sorted(nodes))
    )


@st.composite
def markings(draw: st.DrawFn, n: int) -> tuple[int, ...]:
    """Marked nodes: none, few, most or all of them."""
    density = draw(st.sampled_from((2, 3, 1, 3, 2, 4, 0)))
    return tuple(v for v in range(1, n + 1) if draw(st.integers(1, 4)) > 4 - density)


@st.composite
def parameter_values(draw: st.DrawFn, protocol: ProtocolLike, n: int) -> dict[str, Value]:
    """Small values for some of the declared parameters, and at times the paper's λ.

    A protocol that marks nodes always gets a small ``h``, since at its default a small graph would
    not need the skeleton. The same goes for ``hops``.
    """
    found = find_protocol(protocol)
    values: dict[str, Value] = {}
    for parameter in parameters_of(found):
        small = _small_values(parameter, found.problem, n)
        always = parameter.name == "hops" or (found.marks and parameter.name == "h")
        if small and (always or draw(st.integers(0, 2))):
            values[parameter.name] = draw(st.sampled_from(small))
    if found.paper_lambda and draw(st.integers(0, 2)) == 2:
        values["lambda"] = "paper"
    return values


def _small_values(parameter: Parameter, problem: str | None, n: int) -> list[Value]:
    name = parameter.name
    low, high = parameter.low, parameter.high
    if parameter.type is str:
        return list(parameter.choices)
    if name == "xi" or (name == "k" and problem == "multi-source"):  # others determine these
        return []
    numbers: list[float] = [1, 2, 3, 4, 0] if parameter.type is int else [1, 2, 1.5, 4, 0.5, 0.25]
    if name == "h":
        numbers = list(range(1, max(2, min(n // 2, 6)) + 1))
    elif name == "radius":
        numbers = [n // 2, n // 3, 2 * n // 3, 2, 1, 0]
    elif name == "hops":  # too few to cross the graph edge by edge, but enough with shortcuts
        numbers = [n // 3, n // 2, 2 * n // 3, 6, 4, 2]
    elif name == "eps":  # a search of 2hW/ε hops covers a small graph unless ε is large
        numbers = [2, 1, 4, 0.5, 10, 0.25]
    elif name == "k" and problem == "tokens":
        numbers = [0, 1, 2, 3, n // 2, n // 2 + 1, n, n + 1, 3 * n, 100]
    numbers = [x for x in numbers if low <= x <= high] or [low, min(low + 1, high)]
    return [parameter.parse(value) for value in (*numbers, *parameter.choices)]


@st.composite
def cases(
    draw: st.DrawFn,
    protocol: ProtocolLike,
    *,
    min_nodes: int = 1,
    max_nodes: int = MAX_NODES,
    max_weight: int = MAX_WEIGHT,
    parameters: Mapping[str, Value] | None = None,
) -> Case:
    """Whole inputs, as the protocol's declaration asks for them. ``parameters`` stay fixed."""
    found = find_protocol(protocol)
    fixed = dict(parameters or {})
    complete = fixed.get("model", found.model) == "congested-clique"
    graph = draw(graphs(min_nodes, max_nodes, max_weight, complete=complete))
    n = len(graph)
    values = with_fixed(draw(parameter_values(found, n)), fixed)
    most = max(1, int(fixed.get("k", 5))) if found.problem == "multi-source" else 1
    chosen = draw(sources(n, most)) if has_source(found.problem) else ()
    marked = draw(markings(n)) if found.marks and draw(st.booleans()) else None
    case = Case(n, (), chosen, marked, values, draw(_SEEDS))
    candidates = similar(case.with_weights(nx.get_edge_attributes(graph, "weight")))
    return next((each for each in candidates if not refusal(found, each)), None) or reject()


@st.composite
def token_placements(draw: st.DrawFn, n: int, max_tokens: int = 64) -> list[int]:
    """The node at which each token starts, for ``run(holders=...)``: on one, a few or any nodes."""
    nodes = draw(sources(n, draw(st.sampled_from((1, 3, n)))))
    k = draw(st.integers(0, max_tokens))
    return draw(st.lists(st.sampled_from(nodes), min_size=k, max_size=k))


def steer(figures: Mapping[str, Any]) -> None:
    """Lead hypothesis to high stretch, high load and use of the skeleton, by an audit's figures."""
    for name, trivial in _STEERED_BY.items():
        if trivial < figures.get(name, trivial) < math.inf:
            target(float(figures[name]), label=name)
