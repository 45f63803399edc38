"""Run a protocol that z3 found for Lemma 4.12 in the real engine, under the audit.

The path 1, 2, ..., L+1 leads from b to a. G′ is a star around a with one feeder for each path
node. X is the weight of the feeders' edges, less one, so only G′ knows it.
"""

from __future__ import annotations

from itertools import pairwise

import networkx as nx

from hybridsp.certificates.claims.bottleneck import Protocol
from hybridsp.reference.declaration import protocol
from hybridsp.reference.errors import InputError
from hybridsp.reference.node import Node, Program

from .runs import Run, run


def replay(found: Protocol, x: int) -> Run:
    """One audited run with γ = 1 and X = x. What b learned is ``outputs[1]``."""
    if not 0 <= x < found.values:
        raise InputError(f"this protocol delivers a value from 0 to {found.values - 1}, not {x}")
    a = found.edges + 1

    @protocol("lemma-4.12-replay")
    def program(node: Node) -> Program[int | None]:
        if node.id < a:
            return (yield from _path_node(node, found))
        if node.id < 2 * a:
            yield from _informed_node(node, found)
        return None

    return run(program, _graph(a, x, found.values), parameters={"gamma": 1, "words": 1})


def _graph(a: int, x: int, values: int) -> nx.Graph[int]:
    graph: nx.Graph[int] = nx.Graph()
    graph.add_edges_from(pairwise(range(1, a + 1)), weight=1)
    graph.add_edges_from(((a, feeder) for feeder in range(a + 1, 2 * a)), weight=x + 1)
    graph.add_edge(a, 2 * a, weight=values)  # Every node knows W, so W must not depend on X.
    return graph


def _path_node(node: Node, found: Protocol) -> Program[int | None]:
    state, hop = 0, node.id - 1
    for t in range(1, found.rounds + 1):
        node.broadcast("state", state)
        yield None
        heard = {sender: word for sender, (word,) in node.receive("state")}
        [(_, (mail,))] = node.receive("feed")
        state = found.step[t, hop][state, heard.get(node.id - 1, 0), heard[node.id + 1], mail]
    return found.output[state] if hop == 0 else None


def _informed_node(node: Node, found: Protocol) -> Program[None]:
    """Node a tells its path neighbour X, and each feeder sends what the table says."""
    a = found.edges + 1
    x = node.edges[a + 1 if node.id == a else a] - 1
    for t in range(1, found.rounds + 1):
        if node.id == a:
            node.send(a - 1, "state", x)
        else:
            hop = node.id - a - 1
            node.send_global(hop + 1, "feed", found.feed[t, hop][x])
        yield None
