"""The descent's oracle: the best direction within the spanner, found without communication."""

from __future__ import annotations

from collections.abc import Mapping

import networkx as nx

_DEMAND_UNITS = 2**52
"""The largest demand after rounding. On integers the simplex method is exact."""


def best_direction(
    spanner: nx.Graph[int], source: int, demand: Mapping[int, float]
) -> dict[int, int]:
    """The y that maximises demand·y, with y(source) = 0 and |y(u) − y(v)| ≤ w(u, v) on all edges.

    That is the dual of the cheapest flow that meets the demands from the source, so y is the
    distance from the source in that flow's residual graph. The spanner must be connected.
    """
    largest = max(map(abs, demand.values())) or 1
    units = {v: round(q / largest * _DEMAND_UNITS) for v, q in demand.items() if v != source}
    units[source] = -sum(units.values())
    arcs = spanner.to_directed()
    nx.set_node_attributes(arcs, units, "demand")
    _, flow = nx.network_simplex(arcs)
    for u, v in arcs.edges:
        if flow[u][v]:
            arcs[v][u]["weight"] = -spanner[u][v]["weight"]
    distance = nx.single_source_bellman_ford_path_length(arcs, source)
    return {v: int(d) for v, d in distance.items()}
