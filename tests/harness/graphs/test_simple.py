import copy
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from hybridsp.harness.graphs import GraphOptions, to_network
from hybridsp.reference.errors import InputError
from tests.harness.graphs.support import edges, notices


def path(*weights):
    return nx.Graph([(v, v + 1, {"weight": weight}) for v, weight in enumerate(weights)])


def test_integer_nodes_get_ids_in_numeric_order(load):
    for graph in (nx.Graph([(10, 2), (2, 9)]), load("10 2\n2 9\n")):
        network = to_network(graph)
        assert (network.nodes, network.first) == ((2, 9, 10), 3)
        assert network.edges == ((1, 2, 1), (1, 3, 1))
    assert network.origin == "graph.txt"


def test_other_nodes_get_ids_in_order_of_appearance():
    nodes = ("b", (0, 1), frozenset("x"), 1, "1")
    assert to_network(nx.path_graph(nodes)).nodes == nodes


def test_simplifying_is_reported_and_leaves_the_argument_alone():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([(1, 2, 0), (1, 2, 8), (2, 1, 5), (2, 2, -1)])
    graph.graph["notices"] = ["Read."]
    before = copy.deepcopy(graph)
    assert edges(graph, min_weight=2) == {"1-2": 2}
    said = notices(graph, min_weight=2)
    for rule in ("Read.", "Direction is dropped", "1 self-loop", "1 parallel", "Raised 1 weight"):
        assert said.count(rule) == 1
    assert nx.utils.graphs_equal(graph, before)


@pytest.mark.parametrize(
    ("data", "options", "weight"),
    [
        ({"WEIGHT": 2, "length": 3}, {}, 2),
        ({"Time": 3, "line": 4}, {}, 3),
        ({"line": 4}, {}, 1),
        ({"attr_dict": {"weight": 2}, "length": 3}, {}, 2),
        ({"attr_dict": {"km": 2}}, {"weight": "km"}, 2),
        ({"data": {"cost": 2}}, {}, 2),
        ({"data": {"weight": 2}, "length": 3}, {}, 3),
        ({"line": 4, "weight": 2}, {"weight": "Line"}, 4),
        ({"cost": -1, "time": "x"}, {"unweighted": True}, 1),
    ],
)
def test_the_choice_of_weight(data, options, weight):
    assert edges(nx.Graph([(1, 2, data)]), **options) == {"1-2": weight}


@pytest.mark.parametrize(
    ("weights", "scale", "scaled"),
    [
        ((2.0, "30"), 1, [2, 30]),
        ((0.5, 2), 10, [5, 20]),
        ((0.1 + 0.2, 1000.1 - 1000), 10, [3, 1]),
        ((2543.4130000000005, 0.9999999999999999), 1000, [2543413, 1000]),
        ((1e-6, 5_000_000.000001), 10**6, [1, 5_000_000_000_001]),
        ((np.float32(0.1), np.int64(2), Decimal("0.25"), Fraction(1, 2)), 100, [10, 200, 25, 50]),
        ((2**43,), 1, [2**43]),
        ((True, np.True_, "1/4"), 100, [100, 100, 25]),
        ((1e-9, 1.000000001), 10**9, [1, 1_000_000_001]),
    ],
)
def test_decimals_are_scaled_by_the_smallest_power_of_ten(weights, scale, scaled):
    network = to_network(path(*weights))
    assert network.scale == scale
    assert [weight for _, _, weight in network.edges] == scaled
    assert all(type(weight) is int for _, _, weight in network.edges)


@pytest.mark.parametrize(
    ("weights", "scale", "error"),
    [
        ((Fraction(1, 3), Fraction(2, 3)), 10**12, "1e-12"),
        ((1234.5678901234567, 0.1234567890123), 10**9, "1e-10"),
        ((1e10, 0.123456), 100, "0.028"),
        ((float(np.float32(0.1)), 2.0), 10, "1.5e-08"),
    ],
)
def test_other_numbers_are_rounded_and_the_error_is_given(weights, scale, error):
    network = to_network(path(*weights))
    assert network.scale == scale
    assert network.notices[-1].endswith(f"the largest relative error is {error}.")


def test_rounding_takes_halves_up_and_precedes_raising():
    rounded = edges(path(1.005, 0.001, 1 / 3), round_weights=2, min_weight=0.1)
    assert rounded == {"0-1": 1.01, "1-2": 0.1, "2-3": 0.33}


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (path(1, 0), {}, "edge 1-2 has weight 0, .*--min-weight"),
        (path(-2.5, -1), {}, r"edge 0-1 has weight -2.5 \(one of 2 .*--min-weight"),
        (path(0.2), {"round_weights": 0}, "edge 0-1 has weight 0.0, .*--min-weight"),
        (path(1, 1e-20), {}, "edge 1-2 .*rounds to 0 .*--min-weight 0.000001"),
        (path(1, float("nan")), {}, "edge 1-2 has weight nan"),
        (path(float("inf")), {"min_weight": 1}, "edge 0-1 has weight inf"),
        (path("far"), {}, "edge 0-1 has weight 'far'"),
        (path(False), {}, "edge 0-1 has weight 0"),
        (path(np.timedelta64(60, "s")), {}, "number without a unit"),
        (nx.Graph([(1, float("nan"))]), {}, "a node is nan"),
        (nx.Graph([(1, pd.NA)]), {}, "a node is <NA>"),
        (path(1, None), {}, r"'weight' is missing on 1 edge \(1-2\)"),
        (path(2**43 + 1), {}, r"edge 0-1 .*2\^44"),
        (path(1e300, 0.5), {"round_weights": 3}, r"edge 0-1 .*2\^44"),
        (path(1), {"weight": "km"}, "--weight km: .*numeric edge attributes: 'weight'"),
        (nx.Graph([(1, 2, {"cost": 1, "time": 2})]), {}, "'cost' or 'time'; choose with --weight"),
        (nx.Graph([(1, 2), (3, 4), (4, 5)]), {}, "sizes 3, 2 .*--largest-component"),
        (nx.Graph(), {}, "no nodes"),
        ("path:3", {}, "expected a networkx graph"),
        (path(1), {"weight": "w", "unweighted": True}, "contradict"),
        (path(1), {"round_weights": 7}, "--round-weights takes 0 to 6"),
        (path(1), {"min_weight": 0}, "--min-weight takes a positive number"),
    ],
)
def test_what_is_outside_the_model_is_refused_with_its_fix(graph, options, message):
    with pytest.raises(InputError, match=message):
        edges(graph, **options)


def test_the_largest_component_alone_decides_weights_and_source():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(1, 2, 0), (5, 4, 2), (4, 3, 3)])
    network = to_network(graph, GraphOptions(largest_component=True))
    assert (network.nodes, network.first) == ((3, 4, 5), 3)
    assert network.edges == ((1, 2, 3), (2, 3, 2))
    assert "Kept the largest component: 3 of 5 nodes." in network.notices
    with pytest.raises(InputError, match=r"--largest-component\) has no node 2"):
        network.id_of(2)


@pytest.mark.parametrize("places", [2.0, np.int64(2)])
def test_decimal_places_may_be_any_whole_number(places):
    assert edges(path(1 / 3), round_weights=places) == {"0-1": 0.33}
