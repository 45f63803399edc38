"""Helpers that many test modules share."""

import io
import json
import os
import subprocess
import sys
from dataclasses import dataclass

import networkx as nx

from hybridsp.harness.graphs import load_graph, to_network
from hybridsp.harness.protocols.lookup import find_protocol
from hybridsp.reference.engine import simulate
from hybridsp.reference.instance import prepare


def weighted(*edges):
    graph = nx.Graph()
    graph.add_weighted_edges_from(edges)
    return graph


@dataclass
class Execution:
    """A run without its audit."""

    outputs: dict
    log: bytes

    def records(self, kind):
        return [r for r in map(json.loads, self.log.splitlines()) if r["type"] == kind]

    def entries(self, key):
        return [entry for record in self.records("round") for entry in record.get(key, ())]

    def dropped(self, key):
        rounds = self.records("round")
        return [entry for record in rounds for entry in record.get("dropped", {}).get(key, ())]

    def notes(self, name):
        return [(node, *values) for node, found, values in self.entries("notes") if found == name]

    @property
    def end(self):
        return self.records("end")[0]


def execute(protocol, graph, **choices):
    network = to_network(load_graph(graph) if isinstance(graph, str) else graph)
    stream = io.BytesIO()
    outputs = simulate(prepare(find_protocol(protocol), network, **choices), stream)
    return Execution(outputs, stream.getvalue())


def parents_in(tree):
    """The parent of each node but the root, in a `Tree` of the reference."""
    found, nodes = {}, [tree.root]
    for v in nodes:
        nodes += tree.children(v)
        found |= dict.fromkeys(tree.children(v), v)
    return found


def command_line(*arguments):
    return [sys.executable, "-m", "hybridsp.harness", *map(str, arguments)]


def hybridsp(*arguments, cwd=None, **environment):
    """Run the command in a process of its own."""
    return subprocess.run(
        command_line(*arguments),
        capture_output=True,
        text=True,
        cwd=cwd,
        env=os.environ | environment,
        check=False,
    )
