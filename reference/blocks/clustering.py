"""The rules of Baswana and Sen that the local spanner and the clique's spanner share."""

from collections.abc import Container, Iterable, Mapping

from ..node import Node

LightEdge = tuple[int, int]
"""(weight, neighbour). At one node, this order agrees with (weight, smaller end, larger end)."""


def draw_life(node: Node, size: int, k: int) -> int:
    """How many phases the node's cluster survives: each but the k-th with chance size^(−1/k)."""
    survives = node.draws(k - 1, "survive") < size ** (-1 / k)
    return [*survives, False].index(False)


def lightest_edges(edges: Iterable[tuple[int, LightEdge]]) -> dict[int, LightEdge]:
    """The lightest edge to each cluster, from pairs of a cluster and an edge into it."""
    lightest: dict[int, LightEdge] = {}
    for cluster, edge in edges:
        lightest[cluster] = min(edge, lightest.get(cluster, edge))
    return lightest


def choose_edges(
    lightest: Mapping[int, LightEdge], surviving: Container[int]
) -> tuple[dict[int, LightEdge], int | None]:
    """The edges that a node adds when its cluster does not survive, and the cluster that it joins.

    It joins the surviving cluster with the lightest edge, and adds that edge and all lighter ones.
    If none survives, as in the last phase, it adds them all and retires (``None``). Either way,
    all its edges to the clusters that it returns stop being live.

    Args:
        lightest: The node's lightest live edge to each adjacent cluster.
        surviving: The clusters that survive this phase.
    """
    joined = min((c for c in lightest if c in surviving), key=lightest.__getitem__, default=None)
    if joined is None:
        return dict(lightest), None
    return {c: edge for c, edge in lightest.items() if edge <= lightest[joined]}, joined
