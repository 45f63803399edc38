"""Exact SSSP on trees and cycles: our variant after Feldmann, Hinnenthal and Scheideler."""

import networkx as nx

from .. import Node, Program, protocol
from ..blocks import aggregate_and_broadcast, jump_pointers

Arc = tuple[int, int]
"""An edge in one direction: (tail, head)."""
Tour = dict[Arc, tuple[int, int] | None]
"""For each arc that a node hosts, the host and the key of the next arc of the Euler tour."""


def _refusal(graph: "nx.Graph[int]") -> str | None:
    n, m = len(graph), graph.number_of_edges()
    if m == n - 1 or (m == n and all(len(graph[v]) == 2 for v in graph)):
        return None
    return f"it is neither a tree nor a cycle ({n:,} nodes, {m:,} edges); use exact-sssp instead"


@protocol("tree-sssp", problem="sssp", paper_lambda=lambda setting: 2, refuses=_refusal)
def tree_sssp(node: Node) -> Program[int]:
    """Exact SSSP on a tree or a cycle in O(log n) rounds, by prefix sums along an Euler tour."""
    neighbours = set(node.edges)
    node.step("tree or cycle")
    degree, weight = len(neighbours), sum(node.edges.values())
    degree_sum, max_degree, weight_sum = yield from aggregate_and_broadcast(
        node, ("sum", degree), ("max", degree), ("sum", weight)
    )
    if degree_sum == 2 * (node.n - 1):
        return (yield from _depth(node, neighbours))
    if max_degree > 2:
        raise ValueError("the graph is neither a tree nor a cycle")
    # The source cuts the cycle into a path. A node then takes the shorter of the two ways round.
    if node.input.source:
        node.send(max(neighbours), "cut")
        neighbours.remove(max(neighbours))
    yield None
    depth = yield from _depth(node, neighbours - {u for u, _ in node.receive("cut")})
    return min(depth, weight_sum // 2 - depth)  # the sum counts each edge at both ends


def _depth(node: Node, neighbours: set[int]) -> Program[int]:
    """The node's distance from the source in the tree in which it has these neighbours."""
    hosts = yield from _find_hosts(node, neighbours)
    tour = yield from _link_tour(node, hosts)
    # Of the two arcs of an edge, the one that comes first in the tour leads away from the source.
    node.step("positions")
    position = yield from _sum_along(node, tour, dict.fromkeys(tour, (1,)))
    downward = [(u, v) for u, v in tour if position[u, v] < position[v, u]]
    # The weight walked down less the weight walked up is the depth, since finished subtrees cancel.
    node.step("distances")
    values: dict[Arc, tuple[int, ...]] = {}
    for u, v in downward:
        weight = node.edges[v if u == node.id else u]
        values[u, v], values[v, u] = (weight, 0), (0, weight)
    sums = yield from _sum_along(node, tour, values)
    depths = {v: sums[u, v][0] - sums[u, v][1] for u, v in downward}
    for v in sorted(depths.keys() - {node.id}):
        node.send(v, "offset", depths[v])
    yield None
    for _, (depth,) in node.receive("offset"):
        depths[node.id] = depth
    return 0 if node.input.source else depths[node.id]


def _find_hosts(node: Node, neighbours: set[int]) -> Program[dict[int, int]]:
    """For each neighbour, which end hosts the edge to it, and so acts for its two arcs.

    A node retires once it has at most three active neighbours, and hosts the edges to those. More
    than half of a forest retires in each round, so ⌈log₂ n⌉ rounds are enough.
    """
    node.step("hosts")
    active = set(neighbours)
    end = node.round + max(1, (node.n - 1).bit_length())
    while len(active) > 3:
        yield node.wait(until=end)
        active -= {u for u, _ in node.receive("retire")}
    for u in sorted(active):
        node.send(u, "retire")
    yield node.sleep(end)
    hosts = {u: node.id if u in active else u for u in neighbours}
    return hosts | {u: min(u, node.id) for u, _ in node.receive("retire")}


def _link_tour(node: Node, hosts: dict[int, int]) -> Program[Tour]:
    """A tour that enters v from one neighbour leaves to the next. It ends at the source."""
    node.step("Euler tour")
    v = node.id
    order = sorted(hosts)
    following = order[1:] if node.input.source else order[1:] + order[:1]
    tour: Tour = {arc: None for u in order if hosts[u] == v for arc in ((u, v), (v, u))}
    for u, w in zip(order, following, strict=False):
        if hosts[u] == v:
            tour[u, v] = hosts[w], _key(node, (v, w))
        else:
            node.send(u, "next", hosts[w], _key(node, (v, w)))
    yield None
    return tour | {(v, u): address for u, address in node.receive("next")}


def _sum_along(
    node: Node, tour: Tour, values: dict[Arc, tuple[int, ...]]
) -> Program[dict[Arc, tuple[int, ...]]]:
    """For each arc hosted here, the sums of the values from the start of the tour up to it."""
    cells = {_key(node, arc): (successor, values[arc]) for arc, successor in tour.items()}
    sums = yield from jump_pointers(node, cells, max(1, 2 * node.n - 2))
    return {arc: sums[_key(node, arc)] for arc in tour}


def _key(node: Node, arc: Arc) -> int:
    return (arc[0] - 1) * node.n + arc[1] - 1
