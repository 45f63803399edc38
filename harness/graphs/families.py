"""Generated graphs: connected, on the nodes 1..n, and fixed by their seed.

In the two hard families of the lower bounds, node 1 is the paper's b. docs/findings/proofs.md gives
their layout and what b must learn.
"""

from __future__ import annotations

import math
import random
import re
from collections.abc import Callable
from fractions import Fraction

import networkx as nx

from hybridsp.reference.errors import InputError

from .limits import check_size
from .values import as_number, counted


def _grid(n: int, seed: int, rows: int = 0) -> nx.Graph[int]:
    rows = rows or math.isqrt(n)
    grid = nx.grid_2d_graph(rows, round(n / rows))
    return nx.convert_node_labels_to_integers(grid, ordering="sorted")


def default_chance(n: int) -> float:
    """The chance of an edge in a random graph: twice the threshold of connectivity."""
    return 2 * math.log(n) / n


def _gnp(n: int, seed: int, p: float | None = None) -> nx.Graph[int]:
    if p is None:
        p = default_chance(n)
    check_size(edges=round(p * math.comb(n, 2)))
    graph: nx.Graph[int] = nx.fast_gnp_random_graph(n, p if 1 - p < 1 else 0, seed=seed)
    return graph


def _geometric(n: int, seed: int, radius: float | None = None) -> nx.Graph[int]:
    if radius is None:
        radius = math.sqrt(2 * math.log(n) / (math.pi * n))
    radius = min(radius, 2)  # the unit square's diagonal is shorter
    check_size(edges=round(min(1, math.pi * radius**2) * math.comb(n, 2)))
    return nx.random_geometric_graph(n, radius, seed=seed)


def _lollipop(n: int, clique: int) -> nx.Graph[int]:
    """A clique on the first nodes, and a path from it through the rest."""
    check_size(edges=math.comb(clique, 2))
    graph: nx.Graph[int] = nx.complete_graph(clique)
    nx.add_path(graph, range(clique - 1, n))
    return graph


def _wheel(n: int, seed: int) -> nx.Graph[int]:
    """Spokes so heavy that shortest paths follow the rim: hop diameter 2, SPD ⌊(n − 1)/2⌋.

    The hub comes last, so that the default source is on the rim.
    """
    hub = n - 1
    graph: nx.Graph[int] = nx.wheel_graph([hub, *range(hub)])
    for u, v, data in graph.edges(data=True):
        data["weight"] = n if hub in (u, v) else 1
    return graph


def hard_path(n: int, seed: int) -> nx.Graph[int]:
    """Theorem 4.13: the path 1, 2, ..., L+1 with L = ⌊√n⌋, then the other ids in random order."""
    if n < 5:
        raise InputError(f"a hard path needs at least 5 nodes, not {n}")
    fixed = math.isqrt(n) + 1
    hidden = list(range(fixed + 1, n + 1))
    random.Random(seed).shuffle(hidden)
    graph: nx.Graph[int] = nx.empty_graph(range(1, n + 1))
    nx.add_path(graph, [*range(1, fixed + 1), *hidden])
    return graph


def hard_broom(n: int, seed: int) -> nx.Graph[int]:
    """Theorem 2.5: a path with 2y leaves, a random half at hop L and the rest at its far end.

    L = max(2, ⌊√n / log₂ n⌋), and y is the largest number that leaves the path ⌊n/2⌋ + L edges.
    """
    if n < 9:
        raise InputError(f"a hard broom needs at least 9 nodes, not {n}")
    near_hop = max(2, math.floor(math.sqrt(n) / math.log2(n)))
    y = (n - n // 2 - near_hop - 1) // 2
    end = n - 2 * y
    leaves = range(end + 1, n + 1)
    near = set(random.Random(seed).sample(leaves, y))
    graph: nx.Graph[int] = nx.path_graph(range(1, end + 1))
    graph.add_edges_from((near_hop + 1 if leaf in near else end, leaf) for leaf in leaves)
    return graph


FAMILIES: dict[str, tuple[str, Callable[..., nx.Graph[int]]]] = {
    "path": ("N", lambda n, seed: nx.path_graph(n)),
    "cycle": ("N", lambda n, seed: nx.cycle_graph(n)),
    "grid": ("RxC", _grid),
    "tree": ("N", lambda n, seed: nx.random_labeled_tree(n, seed=seed)),
    "gnp": ("N[:P]", _gnp),
    "geometric": ("N[:R]", _geometric),
    "lollipop": ("N", lambda n, seed: _lollipop(n, (n + 1) // 2)),
    "wheel": ("N", _wheel),
    "star": ("N", lambda n, seed: nx.star_graph(n - 1)),
    "complete": ("N", lambda n, seed: _lollipop(n, n)),
    "hard-path": ("N", hard_path),
    "hard-broom": ("N", hard_broom),
}
"""Each family's arguments, and its generator of graphs on consecutive integers."""


def generate(spec: str, max_weight: int | None, seed: int) -> nx.Graph[int]:
    """The graph for a spec such as ``grid:4x8``, with weights in 1..max_weight if that is given."""
    name = spec.partition(":")[0]
    graph = _numbered_from_one(_build(spec, seed))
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


def _build(spec: str, seed: int) -> nx.Graph[int]:
    name, n, argument = parse_family(spec)
    check_size(n)
    _, build = FAMILIES[name]
    return build(n, seed) if argument is None else build(n, seed, argument)


def parse_family(spec: str) -> tuple[str, int, float | None]:
    """The name, the size, and the rows, P or R if there are any. A size may be 1e9 or 10^9."""
    name, _, given = spec.partition(":")
    arguments = FAMILIES[name][0] if name in FAMILIES else "N"
    given = re.sub(r"(?:^|(?<=[xX×]))(\d+\.?\d*)(e|\^)(\d\d?)(?!\d)", _written_out, given)
    match = re.fullmatch(r"(?:0*([1-9][0-9]{0,29})[xX×])?0*([1-9][0-9]{0,29})(?::(.+))?", given)
    if not match or (match[1] and "x" not in arguments) or (match[3] and ":" not in arguments):
        raise InputError(f"write this family as {name}:{arguments}, with whole sizes of at least 1")
    parameter = as_number(match[3])
    if match[3] and (parameter is None or not parameter >= 0):
        raise InputError(f"{match[3]!r} in {name}:{arguments} must be a number of at least 0")
    if name == "gnp" and parameter and parameter > 1:
        raise InputError(f"P is a probability, so it cannot be {parameter}")
    rows = int(match[1] or 0)
    return name, int(match[2]) * (rows or 1), rows or parameter


def _written_out(power: re.Match[str]) -> str:
    base, exponent = Fraction(power[1]), int(power[3])
    return str(base * 10**exponent if power[2] == "e" else base**exponent)


def _numbered_from_one(built: nx.Graph[int]) -> nx.Graph[int]:
    """A copy on 1..n without self-loops, whose edges are in order."""
    shift = 1 - min(built)
    graph: nx.Graph[int] = nx.Graph()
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
