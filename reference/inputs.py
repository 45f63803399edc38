"""The private inputs of a run: sources, tokens, a given marking, an orientation."""

import json
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from random import Random
from typing import Any

import networkx as nx

from .declaration import Protocol
from .errors import InputError
from .network import Network
from .parameters import Parameter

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


def choose_inputs(
    protocol: Protocol,
    network: Network,
    values: dict[str, Any],
    seed: int,
    sources: Iterable[Hashable],
    marked: Iterable[Hashable] | None,
    holders: Iterable[Hashable] | None,
) -> Inputs:
    """The nodes' inputs. This also sets ``values["k"]`` to the number of sources or tokens."""
    n = network.n
    given = tuple(sorted(set(map(network.id_of, sources))))
    chosen = given or (network.first,)
    inputs = Inputs(
        marked=None if marked is None else tuple(sorted(set(map(network.id_of, marked)))),
        oriented=_orient(network) if protocol.oriented else None,
    )
    count_inputs(protocol, n, values, len(given))
    if protocol.problem == "multi-source":
        others = [v for v in range(1, n + 1) if v not in chosen]
        drawn = Random(f"{seed}/sources").sample(others, values["k"] - len(chosen))
        return replace(inputs, sources=tuple(sorted([*chosen, *drawn])))
    if protocol.problem == "tokens":
        k = values["k"]
        if holders is not None:
            at = list(map(network.id_of, holders))
            values["placement"] = "given"
        elif values["placement"] == "one":
            at = [chosen[0]] * k
        elif values["placement"] == "random":
            at = Random(f"{seed}/tokens").choices(range(1, n + 1), k=k)
        else:
            at = [1 + index * n // k for index in range(k)]
        values["k"] = len(at)
        return replace(inputs, tokens=tuple((v, i) for i, v in enumerate(at, 1)))
    return replace(inputs, sources=chosen) if protocol.problem in ("sssp", None) else inputs


def count_inputs(protocol: Protocol, n: int, values: dict[str, Any], sources: int) -> None:
    """Check the number of sources that were named, and give ``values["k"]`` its default."""
    if protocol.problem == "multi-source":
        least = max(1, sources)
        k = values.setdefault("k", sources or min(3, n))
        if not least <= k <= n:
            raise InputError(f"k={k} is out of range; here k takes an integer from {least} to {n}")
    elif sources > 1:
        raise InputError(f"{protocol.name} takes one source, not {sources}")
    elif protocol.problem == "tokens":
        values.setdefault("k", n)


def own_inputs(made: object, n: int) -> tuple[tuple[int, Any], ...]:
    """A problem's inputs as the log will have them, so that nodes and checks see the same."""
    if not (isinstance(made, Mapping) and all(v in range(1, n + 1) for v in made)):
        raise InputError(f"a problem's inputs are a dict by node id, from 1 to {n}")
    try:
        pairs = json.loads(json.dumps([(int(v), made[v]) for v in sorted(made)], allow_nan=False))
    except (TypeError, ValueError) as error:
        raise InputError(f"a problem's inputs must be JSON data: {error}") from error
    return tuple(map(tuple, pairs))


def _orient(network: Network) -> tuple[tuple[int, int], ...]:
    """An orientation in which no node is responsible for more edges than the graph's degeneracy."""
    graph: nx.Graph[int] = nx.Graph((u, v) for u, v, _ in network.edges)
    order = nx.coloring.strategy_smallest_last(graph, {})
    position = {v: index for index, v in enumerate(order)}
    return tuple((u, v) if position[u] > position[v] else (v, u) for u, v, _ in network.edges)
