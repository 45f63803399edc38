"""Multicast trees in the butterfly, multicast, and multi-aggregation along a graph's edges.

docs/reference/protocols/butterfly.md gives the rules and the departures from the originals.
In each primitive, all nodes start in the same round and go on in the same round.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from ..errors import ModelError
from ..node import Node, Program
from ..traffic import Words
from .butterfly import Butterfly, aggregate, route
from .convergecast import SharedHash, barrier

_TO_ROOT = 0
"""The key of a source's link to its root. The key of any other link is the id of its far end."""


@dataclass(frozen=True)
class Trees:
    """One node's share of the multicast trees. Each group is named after its source."""

    fly: Butterfly
    label: int
    """The round in which the set-up began."""
    groups: frozenset[int]
    """The groups that the node is a member of."""
    root: int
    """The root of the node's own group."""
    rooted: int
    """How many groups have their root here."""
    children: Mapping[int, Collection[int]]
    """The nodes from which each group's joins came."""
    above: Mapping[int, int]
    """For each node that is its parent in some tree, the bit in which their columns differ."""
    below: Mapping[int, int]
    """The same for children. The link to the partner counts as bit −1."""


@lru_cache(maxsize=2)
def _balanced_roots(shared: SharedHash, n: int) -> tuple[int, ...]:
    """The root column of each group. Sorted by their hash, the groups take the columns in turn."""
    columns = 2 ** (n.bit_length() - 1)
    place = {v: index for index, v in enumerate(sorted(range(1, n + 1), key=shared))}
    return (0, *(place[v] % columns for v in range(1, n + 1)))


def set_up_trees(node: Node, fly: Butterfly, groups: Collection[int]) -> Program[Trees]:
    """Join the groups of the given sources. The joins' paths to a root are that group's tree."""
    roots = _balanced_roots(fly.shared, node.n)
    column = node.id - 1
    columns = 1 << fly.levels
    children: defaultdict[int, set[int]] = defaultdict(set)
    joins = [(group,) for group in sorted(set(groups))]
    label = node.round
    with node.call("multicast", "set_up_trees", fly.label):
        for join in joins:
            if not 1 <= join[0] <= node.n:
                raise ModelError(f"a group is named after a node, and there is no node {join[0]}")
            node.note("member", *join)
        yield from route(
            node,
            replace(fly, roots=roots),
            joins,
            "join",
            lambda sender, join: children[join[0]].add(sender),
        )

    def bit_to(other: int) -> int:
        flipped = column ^ (other - 1)
        return -1 if flipped == columns else flipped.bit_length() - 1

    def parent(root: int) -> int:
        if column >= columns:  # a node without a column of its own sends to its partner
            return node.id - columns
        wrong_bits = column ^ root
        lowest_bit = wrong_bits & -wrong_bits
        return (column ^ lowest_bit) + 1

    parents = {parent(root) for root in {roots[g] for g in (*groups, *children)} - {column}}
    return Trees(
        fly,
        label,
        frozenset(groups),
        root=roots[node.id] + 1,
        rooted=len(range(column, node.n, columns)) if column < columns else 0,
        children={group: sorted(senders) for group, senders in children.items()},
        above={v: bit_to(v) for v in parents},
        below={v: bit_to(v) for v in sorted(set().union(*children.values()))},
    )


def multicast(node: Node, trees: Trees, messages: Sequence[Words]) -> Program[list[Words]]:
    """Send messages to the node's group; returns (source, words...) from the groups it is in."""
    with node.call("multicast", "multicast", trees.label):
        for words in messages:
            node.note("multicast", *words)
        return (yield from _descend(node, trees, messages))


def _descend(node: Node, trees: Trees, messages: Sequence[Words]) -> Program[list[Words]]:
    """Pass each message to its root and down its tree, until an end marker has closed each link."""
    ranks, top = trees.fly.ranks, trees.fly.levels
    queues: dict[int, list[tuple[int, Words]]] = {child: [] for child in trees.below}
    queues[_TO_ROOT] = [(0, (node.id, *words)) for words in sorted(messages)]
    sources = trees.rooted  # the sources that may still send to this root
    above = dict(trees.above)  # the parents that may still send
    delivered = []
    while True:
        feeding = top if sources else max(above.values(), default=-1)
        busy = _forward(node, trees, queues, feeding)
        if not (queues or sources or above):
            break
        yield None if busy else node.wait()
        for _, packet in (*node.receive("cast-in"), *node.receive("cast")):
            if packet[0] in trees.groups:
                delivered.append(packet)
            for child in trees.children.get(packet[0], ()):
                heapq.heappush(queues[child], (ranks[packet[0]], packet))
        sources -= len(node.receive("cast-in-end"))
        for parent, _ in node.receive("cast-end"):
            del above[parent]
    yield from barrier(node)
    return delivered


def _forward(
    node: Node, trees: Trees, queues: dict[int, list[tuple[int, Words]]], feeding: int
) -> bool:
    """One round on each open link; says whether a packet still waits.

    Packets descend from higher bits to lower, so an empty link closes unless it is below
    ``feeding``, the highest bit over which more may come.
    """
    busy = False
    for link, queue in list(queues.items()):
        target, kind = (trees.root, "cast-in") if link == _TO_ROOT else (link, "cast")
        if queue:
            node.send_global(target, kind, *heapq.heappop(queue)[1])
        if queue:
            busy = True
        elif link == _TO_ROOT or trees.below[link] >= feeding:
            node.send_global(target, f"{kind}-end")
            del queues[link]
    return busy


def multi_aggregate(
    node: Node,
    trees: Trees,
    edges: Mapping[int, int],
    values: Mapping[int, int],
    limit: float = math.inf,
) -> Program[dict[int, int]]:
    """Each node learns, by key, the least of its neighbours' values plus the edge's weight.

    Args:
        node: The node.
        trees: Set up with every node in the groups of the far ends of its ``edges``.
        edges: The edges that the node is responsible for. The far ends need not know them.
        values: What the node offers to its neighbours, by key.
        limit: Larger sums are dropped.
    """
    if others := edges.keys() - trees.groups:
        raise ModelError(f"the node has an edge to {min(others)}, but is not in that node's group")
    bound = None if limit == math.inf else max(0, math.floor(limit))
    with node.call("multi_aggregation", "multi_aggregate", bound):
        for edge in edges.items():
            node.note("responsible", *edge)
        least = yield from least_offers(node, trees, edges, values, limit)
        for pair in sorted(least.items()):
            node.note("learned", *pair)
    return least


def least_offers(
    node: Node, trees: Trees, edges: Mapping[int, int], values: Mapping[int, int], limit: float
) -> Program[dict[int, int]]:
    """``multi_aggregate`` without its notes, for searches whose edges the audit knows already."""
    # Only the responsible end knows an edge. It hears the far end's values by a multicast, and
    # sends its own, with the weight added, by an aggregation.
    heard = yield from multicast(node, trees, list(values.items()))
    packets = [
        (end, key, value + weight)
        for key, value in sorted(values.items())
        for end, weight in edges.items()
        if value + weight <= limit
    ]
    results = yield from aggregate(node, trees.fly, packets)
    least = {key: value for key, (value,) in results.items()}
    for end, key, value in heard:
        if end in edges and value + edges[end] <= least.get(key, limit):
            least[key] = value + edges[end]
    return least
