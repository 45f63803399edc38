"""The bytes that parts of the built-in protocols need, roughly and on the low side."""

import math

import numpy as np
from scipy.sparse.csgraph import dijkstra

from hybridsp.checkers.core.graphs import network
from hybridsp.reference.instance import Instance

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
    hops = dijkstra(network(n, instance.network.edges), indices=[1], unweighted=True)
    eccentricity = int(hops[0, 1:].max())
    return int(90 * n * _mean_ball(instance, math.isqrt(2 * eccentricity)))


def skeleton_tokens(instance: Instance, to_unmarked: bool = False) -> int:
    """All nodes learn one token for each pair of marked nodes within h hops.

    With ``to_unmarked`` they also learn one for each such pair of a marked and an unmarked node.
    """
    n = instance.network.n
    if n <= _ALWAYS_FITS:
        return 0
    given = instance.inputs.marked
    marked = n / float(instance.parameters["x"]) if given is None else len(given)
    near = _mean_ball(instance, int(instance.parameters["h"]))
    tokens = marked * (marked / n) * near / 2
    if to_unmarked:
        tokens += marked * (1 - marked / n) * near
    # From 72 to 1,024 nodes, runs of exact-apsp take 540 to 1,340 bytes for each token.
    return int(tokens * (400 + 0.65 * n))


def routed_tokens(instance: Instance) -> int:
    """One token is routed for each pair of a node and one of the n/x marked nodes."""
    if instance.inputs.marked is not None:
        return 0
    n = instance.network.n
    return int(n * n / float(instance.parameters["x"])) * (500 + n // 4)


def _mean_ball(instance: Instance, radius: int) -> float:
    """The number of other nodes within so many hops, averaged over a few nodes."""
    n = instance.network.n
    sample = np.arange(1, n + 1, n // _SAMPLED_NODES + 1)
    hops = dijkstra(network(n, instance.network.edges), indices=sample, unweighted=True)
    return float((hops <= radius).sum(axis=1).mean()) - 1
