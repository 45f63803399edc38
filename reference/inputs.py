"""The private inputs of a run: sources, tokens, a given marking, an orientation."""

import json
import random
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import networkx as nx

from .errors import InputError
from .network import Network
from .node import Input
from .parameters import Parameter
from .tokens import Token

MAX_TOKENS = 10**6

INPUT_PARAMETERS: dict[str | None, tuple[Parameter, ...]] = {
    "multi-source": (
        Parameter("k", int, "number of sources, filled up at random (those given, else 3)", low=1),
    ),
    "tokens": (
        Parameter("k", int, "number of tokens (n)", high=MAX_TOKENS),
        Parameter(
            "placement",
            str,
            "where the tokens start: evenly spread, all at the source, or each at a random node",
            default="spread",
            choices=("spread", "one", "random"),
        ),
    ),
}
"""The parameters that shape each problem's input."""


@dataclass(frozen=True)
class Inputs:
    """The ``inputs`` of the log's header."""

    sources: tuple[int, ...] | None = None
    tokens: tuple[tuple[int, int], ...] | None = None
    """(holder, the token's one word)."""
    marked: tuple[int, ...] | None = None
    oriented: tuple[tuple[int, int], ...] | None = None
    """(the responsible end, the other end)."""
    values: tuple[tuple[int, Any], ...] | None = None
    """(node, its input to a problem of one's own)."""

    def per_node(self, n: int) -> dict[int, Input]:
        tokens: dict[int, list[Token]] = {v: [] for v in range(1, n + 1)}
        for holder, word in self.tokens or ():
            tokens[holder].append(("token", word))
        sources, marked = set(self.sources or ()), set(self.marked or ())
        values = dict(self.values or ())
        return {
            v: Input(
                v in sources,
                tuple(held),
                None if self.marked is None else v in marked,
                deepcopy(values[v]) if v in values else None,
            )
            for v, held in tokens.items()
        }

    def known_edges(self, neighbours: Sequence[Mapping[int, int]]) -> Sequence[Mapping[int, int]]:
        """The edges that each node knows at the start."""
        if self.oriented is None:
            return neighbours
        known: list[dict[int, int]] = [{} for _ in neighbours]
        for u, v in self.oriented:
            known[u][v] = neighbours[u][v]
        return known


def own_inputs(made: object, n: int) -> tuple[tuple[int, Any], ...]:
    """A problem's inputs as the log will have them, so that nodes and checks see the same."""
    if not (isinstance(made, Mapping) and all(v in range(1, n + 1) for v in made)):
        raise InputError(f"a problem's inputs are a dict by node id, from 1 to {n}")
    try:
        pairs = json.loads(json.dumps([(int(v), made[v]) for v in sorted(made)], allow_nan=False))
    except (TypeError, ValueError) as error:
        raise InputError(f"a problem's inputs must be JSON data: {error}") from error
    return tuple(map(tuple, pairs))


def fill_sources(given: Sequence[int], k: int, n: int, seed: int) -> tuple[int, ...]:
    """The given sources, filled up to k with seeded random nodes."""
    if not len(given) <= k <= n:
        raise InputError(f"k={k} is out of range; here k takes an integer from {len(given)} to {n}")
    others = [v for v in range(1, n + 1) if v not in given]
    return tuple(sorted([*given, *random.Random(f"{seed}/sources").sample(others, k - len(given))]))


def place_tokens(k: int, placement: str, source: int, n: int, seed: int) -> list[int]:
    """The holder of each token."""
    if placement == "one":
        return [source] * k
    if placement == "random":
        return random.Random(f"{seed}/tokens").choices(range(1, n + 1), k=k)
    return [1 + index * n // k for index in range(k)]


def orient(network: Network) -> tuple[tuple[int, int], ...]:
    """An orientation in which no node is responsible for more edges than the graph's degeneracy."""
    graph: nx.Graph[int] = nx.Graph((u, v) for u, v, _ in network.edges)
    order = nx.coloring.strategy_smallest_last(graph, {})
    position = {v: index for index, v in enumerate(order)}
    return tuple((u, v) if position[u] > position[v] else (v, u) for u, v, _ in network.edges)
