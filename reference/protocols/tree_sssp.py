"""Exact SSSP on trees and cycles: our variant after Feldmann, Hinnenthal and Scheideler."""

import networkx as nx

from .. import Node, Program, protocol
from ..blocks import aggregate_and_broadcast, jump_pointers

Arc = tuple[int, int]


def _refusal(graph: "nx.Graph[int]") -> str | None:
    n, m = len(graph), graph.number_of_edges()
    if m == n - 1 or all(len(graph[v]) == 2 for v in graph):
        return None
    return f"it is neither a tree nor a cycle ({n:,} nodes, {m:,} edges); exact-sssp takes any"


@protocol("tree-sssp", problem="sssp", paper_lambda=lambda setting: 2, refuses=_refusal)
def tree_sssp(node: Node) -> Program[int]:
    """Exact SSSP on a tree or a cycle in O(log n) rounds, by prefix sums along an Euler tour."""
    neighbours = set(node.edges)
    node.step("tree or cycle")
    ends, degree, weight = yield from aggregate_and_broadcast(
        node, ("sum", len(neighbours)), ("max", len(neighbours)), ("sum", sum(node.edges.values()))
    )
    if ends == 2 * (node.n - 1):
        return (yield from _offset(node, neighbours))
    if degree > 2:
        raise ValueError("the graph is neither a tree nor a cycle")
    if node.input.source:
        node.send(cut := max(neighbours), "cut")
        neighbours.remove(cut)
    yield None
    offset = yield from _offset(node, neighbours - {u for u, _ in node.receive("cut")})
    return min(offset, weight // 2 - offset)


def _offset(node: Node, neighbours: set[int]) -> Program[int]:
    """The distance from the source in the tree that these neighbours make."""
    hosts = yield from _find_hosts(node, neighbours)
    tour = yield from _link_tour(node, hosts)
    node.step("positions")
    position = yield from _sum_along(node, tour, dict.fromkeys(tour, (1,)))
    downward = [(u, v) for u, v in tour if position[u, v] < position[v, u]]
    node.step("distances")
    values: dict[Arc, tuple[int, ...]] = {}
    for u, v in downward:
        weight = node.edges[v if u == node.id else u]
        values[u, v], values[v, u] = (weight, 0), (0, weight)
    sums = yield from _sum_along(node, tour, values)
    offsets = {v: sums[u, v][0] - sums[u, v][1] for u, v in downward}
    for v in sorted(offsets.keys() - {node.id}):
        node.send(v, "offset", offsets[v])
    yield None
    for _, (offset,) in node.receive("offset"):
        offsets[node.id] = offset
    return 0 if node.input.source else offsets[node.id]


def _find_hosts(node: Node, neighbours: set[int]) -> Program[dict[int, int]]:
    """By neighbour, the end that hosts the edge to it. No node hosts more than three."""
    node.step("hosts")
    active, end = set(neighbours), node.round + max(1, (node.n - 1).bit_length())
    while len(active) > 3:
        yield node.wait(until=end)
        active -= {u for u, _ in node.receive("retire")}
    for u in sorted(active):
        node.send(u, "retire")
    yield node.sleep(end)
    hosts = {u: node.id if u in active else u for u in neighbours}
    return hosts | {u: min(u, node.id) for u, _ in node.receive("retire")}


def _link_tour(node: Node, hosts: dict[int, int]) -> Program[dict[Arc, tuple[int, int] | None]]:
    """For each arc hosted here, the address of the next arc of the Euler tour."""
    node.step("Euler tour")
    v, order = node.id, sorted(hosts)
    tour: dict[Arc, tuple[int, int] | None] = {
        arc: None for u in order if hosts[u] == v for arc in ((u, v), (v, u))
    }
    for u, w in zip(order, order[1:] if node.input.source else order[1:] + order[:1], strict=False):
        if hosts[u] == v:
            tour[u, v] = hosts[w], _key(node, (v, w))
        else:
            node.send(u, "next", hosts[w], _key(node, (v, w)))
    yield None
    return tour | {(v, u): address for u, address in node.receive("next")}


def _sum_along(
    node: Node, tour: dict[Arc, tuple[int, int] | None], values: dict[Arc, tuple[int, ...]]
) -> Program[dict[Arc, tuple[int, ...]]]:
    cells = {_key(node, arc): (successor, values[arc]) for arc, successor in tour.items()}
    sums = yield from jump_pointers(node, cells, max(1, 2 * node.n - 2))
    return {arc: sums[_key(node, arc)] for arc in tour}


def _key(node: Node, arc: Arc) -> int:
    return (arc[0] - 1) * node.n + arc[1] - 1
