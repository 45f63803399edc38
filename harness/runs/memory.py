"""Refusing a run that cannot fit in memory, before it starts."""

import math
import os
from pathlib import Path
from statistics import fmean

import networkx as nx

from hybridsp.reference.errors import InputError
from hybridsp.reference.instance import Instance
from hybridsp.reference.network import Network

OVERRIDE = "HYBRIDSP_MEMORY_GB"
"""The environment variable that replaces the machine's own figure."""

_GB = 2**30
_SAMPLES = 8
_SKELETON_APSP = ("exact-apsp", "approx-apsp", "eps-apsp")
_ALWAYS_FITS = 64
"""Nodes. Searches make many runs this small, which are spared the estimate."""


def estimate(instance: Instance) -> int:
    """The bytes that run and audit need, roughly and on the low side: a refusal must be right."""
    network, protocol = instance.network, instance.protocol
    n, edges = network.n, len(network.edges)
    needed = 4_000 * n + 600 * edges
    if protocol.problem == "apsp":
        needed += 48 * n * n  # each node's row, and the audit's matrices
    if protocol.problem == "tokens":
        k = len(instance.inputs.tokens or ())
        needed += 400 * k + 8 * n * k  # each node outputs every token
    if protocol.name in _SKELETON_APSP and n > _ALWAYS_FITS:
        needed += _skeleton_tokens(instance) * (1_000 + n // 2)
    if protocol.name == "routing-apsp" and instance.inputs.marked is None:
        needed += int(n * n / float(instance.parameters["x"])) * (500 + n // 4)  # routed tokens
    if protocol.name in ("exact-sssp", "multi-source", "bcc-sssp", "oracle-sssp"):
        needed += n * edges // 4  # each node's bitsets of the edges that it knows
    if protocol.name == "exact-sssp" and n > _ALWAYS_FITS:
        graph = _hop_graph(network)
        phases = math.isqrt(2 * max(nx.single_source_shortest_path_length(graph, 1).values()))
        needed += int(90 * n * _mean_ball(graph, phases))  # the trees of the last phase
    return needed


def _skeleton_tokens(instance: Instance) -> int:
    """About how many tokens an APSP run disseminates: pairs of nodes within h hops."""
    n, given = instance.network.n, instance.inputs.marked
    marked = n / float(instance.parameters["x"]) if given is None else len(given)
    near = _mean_ball(_hop_graph(instance.network), int(instance.parameters["h"]))
    among_marked = marked * (marked / n) * near / 2
    to_marked = marked * (1 - marked / n) * near if instance.protocol.name == "exact-apsp" else 0
    return int(among_marked + to_marked)


def _hop_graph(network: Network) -> "nx.Graph[int]":
    graph: nx.Graph[int] = nx.empty_graph(range(1, network.n + 1))
    graph.add_edges_from(edge[:2] for edge in network.edges)
    return graph


def _mean_ball(graph: "nx.Graph[int]", hops: int) -> float:
    """The number of other nodes within so many hops, averaged over a few nodes."""
    sample = range(1, len(graph) + 1, len(graph) // _SAMPLES + 1)
    return fmean(len(nx.single_source_shortest_path_length(graph, v, hops)) - 1 for v in sample)


def available() -> float:
    """The bytes that this process may use, or ∞ if the system does not say."""
    if given := os.environ.get(OVERRIDE):
        try:
            return float(given) * _GB
        except ValueError:
            raise InputError(f"{OVERRIDE} must be a number, not {given!r}") from None
    limits = [float("inf")]
    if hasattr(os, "sysconf"):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    container = Path("/sys/fs/cgroup/memory.max")
    if container.is_file() and (text := container.read_text().strip()).isdigit():
        limits.append(int(text))
    return min(limits)


def require_memory(instance: Instance) -> None:
    needed = estimate(instance)
    if needed > _GB / 16 and needed > (limit := available()):
        raise InputError(
            f"{instance.protocol.name} on {instance.network.n:,} nodes needs about "
            f"{needed / _GB:,.1f} GB, and there are {limit / _GB:,.1f}; "
            f"use a smaller graph, or set {OVERRIDE} to try anyway"
        )
