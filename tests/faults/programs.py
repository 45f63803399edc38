"""Faulty node programs: each is a real protocol with one piece replaced, run through the engine.

Unlike a doctored log, such a run is consistent in itself, as one with a real bug would be.
"""

import dataclasses
from contextlib import contextmanager, nullcontext
from functools import cache, partial
from pkgutil import resolve_name
from unittest import mock

import networkx as nx

from hybridsp.reference.protocols import built_in
from tests.faults.catalog import real_log, seeding

FAULTS = []


def weighted(graph):
    """The graph on the nodes 1..n, with uneven weights."""
    graph = nx.convert_node_labels_to_integers(graph, 1)
    for u, v in graph.edges:
        graph[u][v]["weight"] = 1 + (3 * u + u * v) % 7
    return graph


RING, LADDER = weighted(nx.cycle_graph(13)), weighted(nx.grid_2d_graph(12, 2))
SETTINGS = {
    "bellman-ford": (RING, {}),
    "exact-sssp": (RING, {}),
    "multi-source": (RING, {"k": 2, "h": 4}),
    "token-dissemination": (LADDER, {"k": 5, "radius": 6}),
    "exact-apsp": (LADDER, {"h": 6, "x": 1.5}),
    "approx-apsp": (LADDER, {"h": 6, "x": 1.5}),
    "eps-apsp": (LADDER, {"h": 5, "x": 1.3, "eps": 10}),
    "bcc-sssp": (LADDER, {"h": 4, "x": 1.5, "eps": 0.1}),
    "baswana-sen": (weighted(nx.complete_graph(12)), {}),
    "skeleton-spanner": (RING, {"h": 2}),
    "recursive-sssp": (RING, {"h": 3}),
    "tree-sssp": (RING, {}),
    "routing-apsp": (LADDER, {"h": 6, "x": 1.5}),
    "oracle-sssp": (LADDER, {"h": 5, "x": 1.5}),
}


def log_of(protocol, **options):
    """A run on the protocol's small graph. One that is not built in runs on the ring."""
    graph, parameters = SETTINGS.get(protocol.name, (RING, {}))
    return real_log(protocol, graph, **{"parameters": parameters} | options)


@cache
def sound_run(protocol):
    return lambda: log_of(protocol)


def faulty_program(faults, protocol, check, witness, patch=None):
    """A decorator for a faulty `program(node, real)`, or a faulty `piece(real, *arguments)`.

    A piece takes the place of `patch`, which is a dotted name below `hybridsp.reference`.
    """
    protocol = built_in(protocol) if isinstance(protocol, str) else protocol

    def faulty_log(wrong):
        with replaced(patch, wrong) if patch else nullcontext():
            return log_of(protocol if patch else with_program(protocol, wrong))

    return seeding(faults, protocol, sound_run(protocol), faulty_log)(check, witness)


program = partial(faulty_program, FAULTS)


def with_program(protocol, wrong):
    return dataclasses.replace(protocol, program=lambda node: wrong(node, protocol.program))


@contextmanager
def replaced(name, wrong):
    target = f"hybridsp.reference.{name}"
    real = resolve_name(target)
    with mock.patch(target, lambda *arguments, **keys: wrong(real, *arguments, **keys)):
        yield


def believing(node, **changes):
    """The node, with each named parameter changed by its function, unlike in the header."""
    node.parameters = {
        name: changes[name](value) if name in changes else value
        for name, value in node.parameters.items()
    }
    return node


def on_the_side(node):
    """The true distance to node 1, from a graph that no node may see."""
    return nx.dijkstra_path_length(RING, 1, node.id)


# Dijkstra on the side

OWN = dataclasses.replace(built_in("bellman-ford"), name="own:sssp", model="hybrid")


@program("exact-sssp", "provenance", "what it holds gives only")
@program("recursive-sssp", "provenance", "no message can have told it")
@program(OWN, "provenance", "no message can have told it")
def silent_dijkstra(node, real):
    """The program prints the right distance without a single round."""
    return on_the_side(node)
    yield


@program("bellman-ford", "vocabulary", "'hello'")
@program(OWN, "provenance", "no message can have told it")
def dijkstra_after_chatter(node, real):
    """The program greets its neighbours twice, and then prints the right distance."""
    for _ in range(2):
        node.broadcast("hello")
        yield
    return on_the_side(node)
