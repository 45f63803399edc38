"""The part of a graph that is small enough to draw."""

from collections.abc import Sequence
from dataclasses import dataclass

from hybridsp.checkers.core.run import Run

MAX_NODES = 1024
MAX_EDGES = 4096


@dataclass(frozen=True)
class Excerpt:
    """A connected subgraph."""

    nodes: Sequence[int]
    """Ids, in rising order."""
    edges: Sequence[tuple[int, int]]
    """Pairs of indices into ``nodes``."""
    centre: int


def excerpt_around(run: Run, centre: int) -> Excerpt:
    """The nodes fewest hops from the centre, a tree that joins them, and the lightest edges."""
    reached, parent = [centre], {centre: centre}
    for u in reached:
        for v in sorted(run.neighbours[u]):
            if v not in parent and len(reached) < MAX_NODES:
                parent[v] = u
                reached.append(v)
    index = {v: i for i, v in enumerate(sorted(reached))}
    ranked = sorted(
        (parent[u] != v and parent[v] != u, weight, index[u], index[v])
        for u, v, weight in run.header.graph.edges
        if u in index and v in index
    )
    return Excerpt(list(index), sorted(edge[2:] for edge in ranked[:MAX_EDGES]), centre)
