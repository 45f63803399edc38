"""The bytes that parts of the built-in protocols need, roughly and on the low side."""

from math import isqrt

from hybridsp.checkers.costs.cost import Given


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
    share = _marked(given) / given.n
    partners = share / 2 + (1 - share if to_unmarked else 0)
    tokens = _marked(given) * partners * given.shape.ball(given.integer("h")).typical
    # From 72 to 1,024 nodes, runs of exact-apsp take 540 to 1,340 bytes for each token.
    return tokens * (400 + 0.65 * given.n)


def routed_tokens(given: Given) -> float:
    """One token is routed for each pair of a node and a marked node."""
    return given.n * _marked(given) * (500 + given.n / 4)


def _marked(given: Given) -> float:
    return given.n / float(given.number("x")) if given.marked is None else given.marked
