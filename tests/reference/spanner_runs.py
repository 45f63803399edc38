"""Runs of the spanner protocols, with their logs read back."""

import io
import json
from dataclasses import dataclass

import networkx as nx

from hybridsp.harness.graphs import load_graph, to_network
from hybridsp.reference.engine import simulate
from hybridsp.reference.instance import Instance, prepare
from hybridsp.reference.network import Network


@dataclass
class Run:
    instance: Instance
    outputs: dict
    rounds: list

    @property
    def graph(self):
        graph = nx.empty_graph(self.outputs)
        graph.add_weighted_edges_from(self.instance.network.edges)
        return graph

    def notes(self, name):
        """(node, values...) of each note with this name."""
        notes = (note for record in self.rounds for note in record.get("notes", ()))
        return [(node, *values) for node, kind, values in notes if kind == name]

    def spanner(self):
        graph = nx.MultiGraph(nx.empty_graph(self.outputs))
        graph.add_weighted_edges_from((u, *e) for u, edges in self.outputs.items() for e in edges)
        return graph


def network(spec, max_weight=None):
    return to_network(load_graph(spec, max_weight=max_weight))


def of_edges(*edges):
    return Network(tuple(range(1, 1 + max(v for _, v, _ in edges))), edges)


def run(protocol, on, **choices):
    """A run that finishes without a drop."""
    instance, log = prepare(protocol, on, **choices), io.BytesIO()
    outputs = simulate(instance, log)
    records = [json.loads(line) for line in log.getvalue().splitlines()]
    assert records[-2]["status"] == "finished"
    assert not any("dropped" in record for record in records)
    return Run(instance, outputs, [record for record in records if record["type"] == "round"])
