"""The bytes that parts of the built-in protocols need, roughly and on the low side."""

from math import isqrt

from hybridsp.checkers.costs.cost import Given
from hybridsp.checkers.costs.skeleton import Sample


def known_edges(given: Given) -> float:
    """Each node keeps bitsets of the edges that it knows."""
    return given.n * given.shape.edges / 4


def last_phase_trees(given: Given) -> float:
    """Each node keeps a tree of the nodes that are within the radius of the last phase."""
    return 90 * given.n * given.shape.ball(isqrt(2 * given.shape.source_hops.most)).typical


def skeleton_tokens(given: Given, to_unmarked: bool = False) -> float:
    """All nodes learn one token for each pair of marked nodes within h hops.

    With ``to_unmarked`` they also learn one for each such pair of a marked and an unmarked node.
    """
    sample = Sample(given)
    tokens = sample.edges.typical
    if to_unmarked:
        tokens += sample.marks.typical * (1 - sample.chance) * sample.ball.typical
    # From 72 to 1,024 nodes, runs of exact-apsp take 540 to 1,340 bytes for each token.
    return tokens * (400 + 0.65 * given.n)


def routed_tokens(given: Given) -> float:
    """One token is routed for each pair of a node and a marked node."""
    return given.n * Sample(given).marks.typical * (500 + given.n / 4)
