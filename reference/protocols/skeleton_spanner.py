"""The skeleton spanner of Algorithm 16, built over global edges only (Lemma 5.15)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from ..blocks.butterfly import Butterfly, build_butterfly
from ..blocks.convergecast import aggregate_and_broadcast
from ..blocks.global_search import search
from ..blocks.multicast import Trees, multicast, set_up_trees
from ..blocks.skeleton import draw_mark
from ..constants import PROOF_XI, ceil_root, ln_n
from ..declaration import Setting, protocol
from ..node import Node, Program
from ..parameters import Parameter, Value
from .baswana_sen import MAX_K

ETA = Parameter("eta", float, "ratio of two stages' distances", default=2.0, low=1.01, high=1000)


@dataclass(frozen=True)
class _Level:
    """What a node knows throughout the construction of one spanner."""

    number: int
    marked: bool
    size: int
    """|M|."""
    edges: Mapping[int, int]
    """The edges of the level below that the node is responsible for."""
    trees: Trees


@lru_cache(maxsize=16)
def _stage_lengths(eta: float, longest: int, at_least: int) -> tuple[Fraction, ...]:
    """L_i = η^i for the stages i = 1, ..., max(⌈log_η longest⌉, at_least), in exact arithmetic."""
    ratio = Fraction(str(eta))
    powers = [Fraction(1)]
    while powers[-1] < longest or len(powers) <= at_least:
        powers.append(powers[-1] * ratio)
    return tuple(powers[1:])


def span_marked(
    node: Node, fly: Butterfly, number: int, marked: bool, edges: Mapping[int, int]
) -> Program[dict[int, int] | None]:
    """The node's edges in an h-hop skeleton spanner of stretch 2ηk (Lemma 5.14).

    ``edges`` are those that the node is responsible for, and ``number`` is the level to build.
    All nodes get ``None`` if fewer than two are marked.
    """
    node.step(f"level {number}")
    if marked:
        node.note("marked", number)
    size, heaviest = yield from aggregate_and_broadcast(
        node, ("sum", marked), ("max", max(edges.values(), default=1))
    )
    if size < 2:
        return None
    trees = yield from set_up_trees(node, fly, edges)
    level = _Level(number, marked, size, edges, trees)
    longest = node.parameters["h"] * heaviest  # W, which no h-limited distance exceeds
    least_stages = 0 if node.as_printed else 1  # the printed ⌈log_η W⌉ is 0 for W = 1 (E6)
    added: dict[int, int] = {}
    lengths = _stage_lengths(node.parameters["eta"], longest, least_stages)
    for stage, length in enumerate(lengths, 1):
        for centre, weight in (yield from _run_stage(node, level, stage, length)):
            added[centre] = min(weight, added.get(centre, weight))
    return added


def _run_stage(
    node: Node, level: _Level, stage: int, length: Fraction
) -> Program[list[tuple[int, int]]]:
    """Algorithm 16: marked nodes with d_h ≤ L_i = ``length`` get a path of two edges (Lemma 5.12).

    The ball B(r, x) holds the nodes that r reaches in G_j by hx hops of total length at most x·L_i.
    """
    k, h = node.parameters["k"], node.parameters["h"]
    active = True  # whether the node is in V_j
    edges = dict(level.edges)  # its edges in G_j = G[V_j]
    added = []
    for j in range(k):
        # Sample each r in V_j ∩ M with probability |M|^((j + 1)/k − 1).
        phase = level.number, stage, j
        candidate = active and level.marked
        sampled = candidate and node.coin(level.size ** ((j + 1) / k - 1), "sample", *phase)
        if node.id == 1:
            node.note("phase", *phase)
        if sampled:
            node.note("sampled", *phase)
        any_candidate, last_centre = yield from aggregate_and_broadcast(
            node, ("max", candidate), ("max", node.id if sampled else 0)
        )
        if not any_candidate:
            break
        if not last_centre:
            continue
        # One search from all sampled r finds B(r, k − j − 1), and then B(r, k − j).
        radius = math.floor((k - j) * length)
        distances = yield from search(node, level.trees, edges, sampled, h * (k - j), radius)
        inner = distances[min(h * (k - j - 1), len(distances) - 1)]
        near = {r for r, d in inner.items() if d <= (k - j - 1) * length}
        # Each marked v in B(r, k − j) adds the edge (v, r).
        for centre, weight in sorted(distances[-1].items()):
            if level.marked and centre != node.id:
                node.note("added", *phase, centre, weight)
                added.append((centre, weight))
        # V_(j+1) is V_j without all B(r, k − j − 1). As printed, only the last r counts (E6).
        leaving = (last_centre in near) if node.as_printed else bool(near)
        if leaving:
            node.note("deactivated", *phase)
            active = False
            edges = {}
        if j < k - 1:  # a node that leaves tells the nodes that are responsible for edges to it
            for (gone,) in (yield from multicast(node, level.trees, [()] if leaving else [])):
                edges.pop(gone, None)
    return added


def _defaults(setting: Setting) -> dict[str, Value]:
    n = setting.network.n
    if setting.constants == "proof":
        return {"h": math.ceil(PROOF_XI * setting.values["x"] * ln_n(n))}
    return {"h": ceil_root(n ** (1 / 3))}


@protocol(
    "skeleton-spanner",
    problem="spanner",
    model="node-capacitated-clique",
    parameters=(
        Parameter("k", int, "phases per stage; the stretch is 2ηk", default=2, low=2, high=MAX_K),
        ETA,
        Parameter("h", int, "hops within which the stretch must hold (n^(1/3))", low=1),
        Parameter("x", float, "a node is marked with probability 1/x", default=2.0, low=1),
    ),
    defaults=_defaults,
    paper_lambda=lambda setting: 0,
    marks=True,
    oriented=True,
    printed=True,
)
def skeleton_spanner(node: Node) -> Program[list[tuple[int, int]]]:
    """An h-hop skeleton spanner of stretch 2ηk, over global edges (Algorithm 16, Lemma 5.15)."""
    node.step("set-up")
    fly = yield from build_butterfly(node)
    marked = draw_mark(node, 1 / node.parameters["x"])
    edges = yield from span_marked(node, fly, 2, marked, node.edges)
    return sorted((edges or {}).items())
