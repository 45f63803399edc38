"""The bytes that parts of the built-in protocols need, roughly and on the low side."""

import math
from statistics import fmean

import networkx as nx

from hybridsp.reference.instance import Instance
from hybridsp.reference.network import Network

_SAMPLED_NODES = 8
_ALWAYS_FITS = 64
"""Up to so many nodes the terms that search the graph are 0, since searches make many such runs."""


def known_edges(instance: Instance) -> int:
    """Each node keeps bitsets of the edges that it knows."""
    return instance.network.n * len(instance.network.edges) // 4


def last_phase_trees(instance: Instance) -> int:
    """Each node keeps a tree of the nodes that are within the radius of the last phase."""
    n = instance.network.n
    if n <= _ALWAYS_FITS:
        return 0
    graph = _unweighted(instance.network)
    eccentricity = max(nx.single_source_shortest_path_length(graph, 1).values())
    return int(90 * n * _mean_ball(graph, math.isqrt(2 * eccentricity)))


def skeleton_tokens(instance: Instance, to_unmarked: bool = False) -> int:
    """All nodes learn one token for each pair of marked nodes within h hops.

    With ``to_unmarked`` they also learn one for each such pair of a marked and an unmarked node.
    """
    n = instance.network.n
    if n <= _ALWAYS_FITS:
        return 0
    given = instance.inputs.marked
    marked = n / float(instance.parameters["x"]) if given is None else len(given)
    near = _mean_ball(_unweighted(instance.network), int(instance.parameters["h"]))
    tokens = marked * (marked / n) * near / 2
    if to_unmarked:
        tokens += marked * (1 - marked / n) * near
    return int(tokens) * (1_000 + n // 2)


def routed_tokens(instance: Instance) -> int:
    """One token is routed for each pair of a node and one of the n/x marked nodes."""
    if instance.inputs.marked is not None:
        return 0
    n = instance.network.n
    return int(n * n / float(instance.parameters["x"])) * (500 + n // 4)


def _unweighted(network: Network) -> "nx.Graph[int]":
    graph: nx.Graph[int] = nx.empty_graph(range(1, network.n + 1))
    graph.add_edges_from(edge[:2] for edge in network.edges)
    return graph


def _mean_ball(graph: "nx.Graph[int]", hops: int) -> float:
    """The number of other nodes within so many hops, averaged over a few nodes."""
    sample = range(1, len(graph) + 1, len(graph) // _SAMPLED_NODES + 1)
    return fmean(len(nx.single_source_shortest_path_length(graph, v, hops)) - 1 for v in sample)
