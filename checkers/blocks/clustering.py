"""What Baswana-Sen sends and adds, given the graph and the coins."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..log.records import Message
from .draws import Draws
from .tables import Edge, Table


class ClusterPhase(NamedTuple):
    """The messages of a phase, and the edges that it adds: by node, and the lightest first."""

    messages: Sequence[Message]
    added: list[Edge]


def lifetimes(draws: Draws, nodes: Sequence[int], k: int) -> dict[int, int]:
    """For how many of the k phases the `survive` coins keep each node's own cluster."""
    survives = draws.run.draws_of(nodes, k - 1, "survive") < len(nodes) ** (-1 / k)
    return dict(zip(nodes, np.cumprod(survives, axis=1).sum(axis=1).tolist(), strict=True))


def cluster_phases(graph: Table, lives: Mapping[int, int]) -> Iterator[ClusterPhase]:
    """Phases 1, 2, ..., while an edge is live."""
    cluster = [(v, lives.get(v, 0)) for v in range(len(graph))]  # its centre and its life
    live = [sorted(ends) for ends in graph]
    phase = 0
    while any(live):
        phase += 1
        said = cluster.copy()  # what each node tells its live neighbours in this phase
        messages = [(v, u, "cluster", said[v]) for v, ends in enumerate(live) for u in ends]
        kept = [set(ends) for ends in live]
        added = []
        for v, ends in enumerate(live):
            own = said[v]
            live[v] = [u for u in ends if v in kept[u] and said[u] != own]
            if own[1] >= phase:  # its cluster survives
                continue
            served = set()  # it adds the lightest edge to each cluster, up to one that survives
            for u in sorted(live[v], key=graph[v].__getitem__):
                if said[u] not in served:
                    served.add(said[u])
                    added.append((v, u, graph[v][u]))
                    if said[u][1] >= phase:
                        cluster[v] = said[u]
                        break
            live[v] = [u for u in live[v] if said[u] not in served]
        yield ClusterPhase(messages, added)
