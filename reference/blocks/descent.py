"""(1 + ε)-SSSP in the broadcast clique: a gradient descent that certifies its answer.

It replaces the algorithm of Becker et al. in Lemma 5.9, but lacks their bound on the rounds.
All nodes keep the same ``_State``, a pure function of the broadcasts. Floats only choose the next
query; ``_Bounds`` decides exactly when to stop. The symbols are those of the page bcc-sssp.md.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import networkx as nx

from ..node import Program
from ..tokens import TokenSet, memoised
from .clique import Clique, by_sender
from .clique_spanner import broadcast_spanner, spanner_stretch
from .descent_probe import Query, Reading, answer, read

_FIRST_SHARPNESS = 16
_POTENTIAL_BITS = 56
"""Potentials are integers of about this size, which leaves them room to grow within a note."""
_DEMAND_UNITS = 2**52
"""The largest demand after rounding. On integers the simplex method is exact."""


class Descent(NamedTuple):
    """How the descent ended for one node."""

    estimate: int | None
    """The length of a walk from the source, if this is a member that the source can reach."""
    certified: bool
    """Whether all members' estimates are proved to be within 1 + ε."""
    steps: int


@dataclass(frozen=True)
class _Bounds:
    """B ≤ d(source, ·) ≤ U on the members that the source can reach."""

    source: int
    stretch: Fraction
    known: nx.Graph[int]
    """K: every edge that has been broadcast."""
    lower: Mapping[int, Fraction]

    @cached_property
    def upper(self) -> dict[int, int]:
        return _distances(self.known, self.source)

    @cached_property
    def uncertified(self) -> frozenset[int]:
        return frozenset(v for v, d in self.upper.items() if d > self.stretch * self.lower[v])

    def tightened(self, heard: TokenSet, reading: Reading) -> _Bounds:
        """No arc is steeper than T and π(source) = 0, so π/T is a lower bound."""
        potential = reading.query.potential
        lower = {v: max(old, potential[v] / reading.steepest) for v, old in self.lower.items()}
        return replace(self, known=_with_edges(self.known, heard), lower=lower)


@dataclass(frozen=True, eq=False)
class _State:
    spanner: nx.Graph[int]
    bounds: _Bounds
    query: Query
    """What the coming round asks."""
    max_sharpness: float
    sharpness: float = _FIRST_SHARPNESS
    """c, which is about β·T. The larger it is, the closer Φ is to the true maximum T."""
    stride: float = 1 / _FIRST_SHARPNESS
    base: Reading | None = None
    """The point from which steps start."""


def descend(clique: Clique, edges: Mapping[int, int], eps: float, cap: int) -> Program[Descent]:
    """Broadcast a spanner, then descend until the estimates are certified or the cap is reached.

    ``edges`` are this member's edges to other members, and are empty for other nodes. The stretch
    to certify is 1 + ``eps``, and ``cap`` counts only the clique rounds after the spanner.
    """
    node, bits = clique.node, clique.node.model.word_bits
    spanner = yield from broadcast_spanner(clique, edges)
    state = _start(spanner, clique.source, spanner_stretch(clique), eps)
    rounds = steps = 0
    while state.bounds.uncertified and rounds < cap:
        query = state.query
        message = None
        node.step(f"descent {query.kind}")
        if node.id in query.potential:
            node.note("potential", query.potential[node.id])
            message = answer(query, node.id, edges, bits)
        state = _advance((yield from clique.round(message)), state, bits)
        rounds += 1
        if query.kind == "step":
            steps += 1
    return Descent(state.bounds.upper.get(node.id), not state.bounds.uncertified, steps)


@memoised
def _start(spanner: TokenSet, source: int, spanner_stretch: int, eps: float) -> _State:
    graph = _with_edges(nx.empty_graph([source]), spanner)
    upper = _distances(graph, source)
    graph.remove_nodes_from([v for v in graph if v not in upper])
    lower = {v: Fraction(d, spanner_stretch) for v, d in upper.items()}
    unit = 2 ** max(0, _POTENTIAL_BITS - max(upper.values()).bit_length())
    return _State(
        graph,
        _Bounds(source, 1 + Fraction(str(eps)), graph, lower),
        Query("probe", {v: d * unit for v, d in upper.items()}, _FIRST_SHARPNESS / unit),
        max_sharpness=8 * math.log(len(upper)) / eps,
    )


@memoised
def _advance(heard: TokenSet, state: _State, word_bits: int) -> _State:
    """Take in the answers to a query, and choose the next one."""
    reading = read(state.query, by_sender(heard), word_bits)
    state = replace(state, bounds=state.bounds.tightened(heard, reading))
    if not state.bounds.uncertified:
        return state
    if state.base is None:  # the first β was chosen without knowing T
        return _probe(state, reading)
    if state.query.kind == "probe":
        return _move(state, reading)
    if reading.objective < state.base.objective:  # Φ fell: keep the step, and try a longer one
        return _move(replace(state, stride=state.stride * 1.25), reading)
    return _move(replace(state, stride=state.stride * 0.4), state.base)


def _probe(state: _State, base: Reading) -> _State:
    query = Query("probe", base.query.potential, state.sharpness / float(base.steepest))
    return replace(state, base=base, query=query)


def _move(state: _State, base: Reading) -> _State:
    """Step against the gradient, keeping the sum of π over the uncertified members.

    If the step would gain less than the error of the soft maximum, double the sharpness instead.
    """
    source, uncertified = state.bounds.source, state.bounds.uncertified
    potential, steepest = base.query.potential, float(base.steepest)
    height = sum(potential[v] for v in uncertified)  # b is 1/height on these members, else 0
    mean_slope = _dot(base.gradient, potential)
    residual = dict(base.gradient)  # q = g − (π·g)·b
    for v in uncertified:
        residual[v] -= mean_slope / height
    direction = best_direction(state.spanner, source, residual)
    gains_little = _dot(residual, direction) < 3 * (1 - mean_slope / steepest)
    if gains_little and 2 * state.sharpness <= state.max_sharpness:
        sharper = replace(state, sharpness=2 * state.sharpness, stride=state.stride / 2)
        return _probe(sharper, base)
    drift = sum(direction[v] for v in uncertified) / height  # b·y
    length = state.stride * steepest
    moved = {
        v: min(max(1, old - round(length * (direction[v] - drift * old))), 2**62)
        for v, old in potential.items()
    }
    return replace(state, base=base, query=Query("step", moved | {source: 0}, base.query.beta))


def _dot(left: Mapping[int, float], right: Mapping[int, int]) -> float:
    return math.fsum(value * right[v] for v, value in left.items())


def _with_edges(graph: nx.Graph[int], tokens: TokenSet) -> nx.Graph[int]:
    """A copy with the edges that the tokens' first three words give."""
    graph = graph.copy()
    graph.add_weighted_edges_from((u, v, w) for u, v, w, *_ in (token[1:] for token in tokens))
    return graph


def _distances(graph: nx.Graph[int], source: int) -> dict[int, int]:
    return {v: int(d) for v, d in nx.single_source_dijkstra_path_length(graph, source).items()}


def best_direction(
    spanner: nx.Graph[int], source: int, demand: Mapping[int, float]
) -> dict[int, int]:
    """The y that maximises demand·y, with y(source) = 0 and |y(u) − y(v)| ≤ w(u, v) on all edges.

    This oracle needs no communication. It is the dual of the cheapest flow that meets the demands,
    so y is the distance from the source in that flow's residual graph. The spanner is connected.
    """
    largest = max(map(abs, demand.values())) or 1
    units = {v: round(q / largest * _DEMAND_UNITS) for v, q in demand.items() if v != source}
    units[source] = -sum(units.values())
    arcs = spanner.to_directed()
    nx.set_node_attributes(arcs, units, "demand")
    _, flow = nx.network_simplex(arcs)
    for u, v in arcs.edges:
        if flow[u][v]:
            arcs[v][u]["weight"] = -spanner[u][v]["weight"]
    distance = nx.single_source_bellman_ford_path_length(arcs, source)
    return {v: int(d) for v, d in distance.items()}
