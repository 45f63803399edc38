"""Generated graphs: connected, on the nodes 1..n, and fixed by their seed."""

from __future__ import annotations

import math
import random
import re
from collections.abc import Callable
from dataclasses import dataclass

import networkx as nx

from hybridsp.reference.errors import InputError

from .hard_families import hard_broom, hard_path
from .limits import check_size
from .values import as_number, counted


@dataclass(frozen=True)
class Request:
    """What follows a family's name: ``N``, ``N:parameter`` or ``RxC``."""

    n: int
    seed: int
    parameter: float | None = None
    rows: int | None = None


@dataclass(frozen=True)
class Family:
    """A generator of graphs on consecutive integers, and the arguments that it takes."""

    build: Callable[[Request], nx.Graph[int]]
    arguments: str = "N"


def _grid(request: Request) -> nx.Graph[int]:
    rows = request.rows or math.isqrt(request.n)
    grid = nx.grid_2d_graph(rows, round(request.n / rows))
    return nx.convert_node_labels_to_integers(grid, ordering="sorted")


def _gnp(request: Request) -> nx.Graph[int]:
    n = request.n
    default = 2 * math.log(n) / n  # twice the threshold of connectivity
    p = default if request.parameter is None else request.parameter
    if p > 1:
        raise InputError(f"P is a probability, so it cannot be {p}")
    check_size(edges=round(p * math.comb(n, 2)))
    graph: nx.Graph[int] = nx.fast_gnp_random_graph(n, p if 1 - p < 1 else 0, seed=request.seed)
    return graph


def _geometric(request: Request) -> nx.Graph[int]:
    n = request.n
    default = math.sqrt(2 * math.log(n) / (math.pi * n))
    radius = default if request.parameter is None else request.parameter
    radius = min(radius, 2)  # the unit square's diagonal is shorter
    check_size(edges=round(min(1, math.pi * radius**2) * math.comb(n, 2)))
    return nx.random_geometric_graph(n, radius, seed=request.seed)


def _complete(n: int) -> nx.Graph[int]:
    check_size(edges=math.comb(n, 2))
    graph: nx.Graph[int] = nx.complete_graph(n)
    return graph


def _lollipop(request: Request) -> nx.Graph[int]:
    """A clique on the first half of the nodes, and a path from it through the rest."""
    clique = (request.n + 1) // 2
    graph = _complete(clique)
    nx.add_path(graph, range(clique - 1, request.n))
    return graph


def _wheel(request: Request) -> nx.Graph[int]:
    """Spokes so heavy that shortest paths follow the rim: hop diameter 2, SPD ⌊(n − 1)/2⌋.

    The hub comes last, so that the default source is on the rim.
    """
    hub = request.n - 1
    graph: nx.Graph[int] = nx.wheel_graph([hub, *range(hub)])
    for u, v, data in graph.edges(data=True):
        data["weight"] = request.n if hub in (u, v) else 1
    return graph


FAMILIES: dict[str, Family] = {
    "path": Family(lambda request: nx.path_graph(request.n)),
    "cycle": Family(lambda request: nx.cycle_graph(request.n)),
    "grid": Family(_grid, "RxC"),
    "tree": Family(lambda request: nx.random_labeled_tree(request.n, seed=request.seed)),
    "gnp": Family(_gnp, "N[:P]"),
    "geometric": Family(_geometric, "N[:R]"),
    "lollipop": Family(_lollipop),
    "wheel": Family(_wheel),
    "star": Family(lambda request: nx.star_graph(request.n - 1)),
    "complete": Family(lambda request: _complete(request.n)),
    "hard-path": Family(lambda request: hard_path(request.n, request.seed)),
    "hard-broom": Family(lambda request: hard_broom(request.n, request.seed)),
}
"""Every family by name. One line here adds one."""


def generate(spec: str, max_weight: int | None, seed: int) -> nx.Graph[int]:
    """The graph for a spec such as ``grid:4x8``, with weights in 1..max_weight if that is given."""
    name = spec.partition(":")[0]
    graph = _numbered_from_one(FAMILIES[name].build(_request(spec, seed)))
    check_size(len(graph), graph.number_of_edges())
    notices = graph.graph["notices"] = []
    if added := _connect(graph, random.Random(f"connect {seed}")):
        notices.append(f"The sample was disconnected; added {counted(added, 'edge')} at random.")
    if max_weight is not None:
        if max_weight < 1:
            raise InputError(f"--max-weight must be at least 1, not {max_weight}")
        if nx.get_edge_attributes(graph, "weight"):
            notices.append(f"--max-weight replaces the weights that make {name} what it is.")
        weights = random.Random(f"weights {seed}")
        for _, _, data in graph.edges(data=True):
            data["weight"] = weights.randint(1, max_weight)
    return graph


def _request(spec: str, seed: int) -> Request:
    name, _, given = spec.partition(":")
    arguments = FAMILIES[name].arguments
    match = re.fullmatch(r"(?:0*([1-9][0-9]{0,29})[xX×])?0*([1-9][0-9]{0,29})(?::(.+))?", given)
    if not match or (match[1] and "x" not in arguments) or (match[3] and ":" not in arguments):
        raise InputError(f"write this family as {name}:{arguments}, with whole sizes of at least 1")
    parameter = as_number(match[3])
    if match[3] and (parameter is None or not parameter >= 0):
        raise InputError(f"{match[3]!r} in {name}:{arguments} must be a number of at least 0")
    rows = int(match[1]) if match[1] else None
    n = int(match[2]) * (rows or 1)
    check_size(n)
    return Request(n, seed, parameter, rows)


def _numbered_from_one(built: nx.Graph[int]) -> nx.Graph[int]:
    """A copy on 1..n without self-loops, whose edges are in order."""
    shift = 1 - min(built)
    graph: nx.Graph[int] = nx.Graph()
    graph.graph.update(built.graph)
    graph.add_nodes_from((v + shift, built.nodes[v]) for v in sorted(built))
    pairs = sorted((min(u, v), max(u, v)) for u, v in built.edges if u != v)
    graph.add_edges_from((u + shift, v + shift, built[u][v]) for u, v in pairs)
    return graph


def _connect(graph: nx.Graph[int], rng: random.Random) -> int:
    """Join each component to an earlier one by a random edge, and count those edges."""
    reached, *others = sorted(sorted(part) for part in nx.connected_components(graph))
    for part in others:
        graph.add_edge(rng.choice(reached), rng.choice(part))
        reached += part
    return len(others)
