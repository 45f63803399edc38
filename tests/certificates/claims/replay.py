"""Run a protocol that z3 found for Lemma 4.12 in the real engine, under the audit.

The path 1, 2, ..., L+1 leads from b to a. G′ is a star around a with one feeder for each path
node. X is the weight of the feeders' edges, less one, so only G′ knows it.
"""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise, product

import networkx as nx

from hybridsp.certificates.claims.lower_bounds import capacity, search
from hybridsp.certificates.claims.solvers import solve
from hybridsp.harness import Run, run
from hybridsp.reference import Node, Program, protocol


@dataclass(frozen=True)
class Protocol:
    """A protocol as tables, each keyed by (round, hop). Every state starts at 0; a's is X."""

    edges: int
    rounds: int
    values: int
    feed: dict[tuple[int, int], list[int]]
    """For each X, the global message to that node in that round."""
    step: dict[tuple[int, int], dict[tuple[int, ...], int]]
    """(own state, nearer neighbour's, farther neighbour's, global message) to the next state."""
    output: dict[int, int]
    """b's last state to X."""


def find_protocol(edges: int, rounds: int, bits: int = 1) -> Protocol:
    """A protocol, found by z3, that delivers exactly as much as the bottleneck allows."""
    values = capacity(rounds, bits)
    text, runs = search(edges, rounds, bits, values)
    answer, model = solve(text)
    assert answer == "sat"

    @cache
    def label(x: int, t: int, hop: int) -> int:
        """A state is renamed after the least X that leads to it, to keep it small."""
        states = [model[runs.state(y, t, hop)] for y in range(x + 1)]
        return states.index(states[x])

    feed: dict[tuple[int, int], list[int]] = {cell: [] for cell in runs.cells}
    step: dict[tuple[int, int], dict[tuple[int, ...], int]] = {cell: {} for cell in runs.cells}
    for (t, hop), x in product(runs.cells, range(values)):
        mail = sum(int(model[bit]) << i for i, bit in enumerate(runs.inbox(x, t, hop)))
        seen = [label(x, t - 1, at) for at in (hop, hop - 1, hop + 1)]
        feed[t, hop].append(mail)
        step[t, hop][*seen, mail] = label(x, t, hop)
    output = {label(x, rounds, 0): x for x in range(values)}
    return Protocol(edges, rounds, values, feed, step, output)


def replay(found: Protocol, x: int, isolation: str | None = None) -> Run:
    """One audited run with γ = 1 and X = x. What b learned is ``outputs[1]``."""
    a = found.edges + 1

    @protocol("lemma-4.12-replay")
    def program(node: Node) -> Program[int | None]:
        if node.id < a:
            return (yield from _path_node(node, found))
        if node.id < 2 * a:
            yield from _informed_node(node, found)
        return None

    model = {"gamma": 1, "words": 1}
    return run(program, _graph(a, x, found.values), parameters=model, isolation=isolation)


def _graph(a: int, x: int, values: int) -> nx.Graph:
    graph = nx.Graph()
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
