import dataclasses
import json

import networkx as nx
import pytest

from hybridsp.harness.graphs import GraphOptions, graph_info, load_graph
from hybridsp.reference import diameters


def spd_by_definition(graph):
    return max(
        min(map(len, nx.all_shortest_paths(graph, u, v, weight="weight"))) - 1
        for u in graph
        for v in graph
    )


@pytest.mark.parametrize("family", ["path", "cycle", "grid", "tree", "gnp", "lollipop"])
@pytest.mark.parametrize("n", [1, 2, 9, 14])
def test_diameters_agree_with_their_definitions(family, n):
    graph = load_graph(f"{family}:{n}", max_weight=4, seed=n)
    info = graph_info(graph)
    assert (info.hop_diameter, info.spd) == (nx.diameter(graph), spd_by_definition(graph))


def test_spd_stays_exact_past_the_precision_of_doubles():
    weights = {(1, 2): 2**55, (2, 3): 2**55, (1, 3): 2**56 + 1}
    assert diameters.shortest_path_diameter(3, weights) == 2
    assert diameters.shortest_path_diameter(3, weights | {(1, 3): 2**56}) == 1


def test_components_and_odd_weights_are_reported_not_refused(load):
    graph = load("1 2 0.5\n2 3 2\n3 3 1\n8 9 0\n")
    info = json.loads(json.dumps(dataclasses.asdict(graph_info(graph)), allow_nan=False))
    assert [info[key] for key in ("nodes", "edges", "components", "weighted")] == [5, 3, 2, True]
    assert (info["component_sizes"], info["weight_range"]) == ([3, 2], [0, 2])
    assert "edge 8-9 has weight 0" in info["odd_weights"][0]
    assert (info["hop_diameter"], info["spd"]) == (2, 2)
    largest = graph_info(graph, GraphOptions(largest_component=True))
    assert (largest.nodes, largest.components, largest.odd_weights) == (3, 1, ())


@pytest.mark.parametrize(
    ("text", "report"),
    [("u,v,cost,time\n1,2,3,4\n", "'cost' or 'time'"), ("1 2 1\n2 3 nan\n", "weight nan")],
)
def test_unusable_weights_leave_the_spd_unknown(load, text, report):
    info = graph_info(load(text))
    assert report in info.odd_weights[0]
    assert (info.weighted, info.spd) == (True, None)
    assert "The SPD is skipped" in info.notices[-1]


def test_diameters_are_skipped_past_the_limit(monkeypatch):
    monkeypatch.setattr(diameters, "MAX_STEPS", 100)
    info = graph_info(load_graph("cycle:20", max_weight=9))
    assert (info.hop_diameter, info.spd) == (None, None)
    assert sum("limit of 100 steps" in notice for notice in info.notices) == 2
