import networkx as nx
import pytest

from hybridsp.reference.blocks.hierarchy import density, hop_limit
from hybridsp.reference.instance import prepare
from hybridsp.reference.protocols.recursive_sssp import recursive_sssp
from tests.reference.spanner_runs import network, run


def assert_stretch(result):
    values = result.instance.parameters
    levels = max((level for _, level, _, _ in result.notes("phase")), default=1)
    bound = (2 * values["k"] - 1) * (2 * values["eta"] * values["k"]) ** (levels - 1)
    for v, d in nx.single_source_dijkstra_path_length(result.graph, 1).items():
        assert d <= result.outputs[v] <= bound * d


@pytest.mark.parametrize("constants", ["practical", "proof"])
@pytest.mark.parametrize(
    ("spec", "weight"), [("path:1", 1), ("path:2", 1), ("path:8", 2**41), ("gnp:20", 9)]
)
def test_stretch(spec, weight, constants):
    choices = {"constants": constants, "parameters": {"lambda": "paper"}}
    assert_stretch(run(recursive_sssp, network(spec, weight), **choices))


def test_the_hierarchy_reaches_what_the_first_level_cannot():
    result = run(recursive_sssp, network("path:40", 3))
    assert result.instance.parameters["hops"] < 0.7 * 40
    assert_stretch(result)
    marked = set(result.notes("marked"))
    assert all((v, level - 1) in marked for v, level in marked if level > 2)
    k = result.instance.parameters["k"]
    assert all(record["round"] <= k for record in result.rounds if "local" in record)


def test_the_search_stops_at_its_hop_limit():
    result = run(recursive_sssp, network("path:9"), parameters={"alpha": 10**9, "hops": 3})
    assert [result.outputs[v] for v in range(1, 10)] == [0, 1, 2, 3, *[None] * 5]


@pytest.mark.parametrize("n", [128, 256])
def test_defaults_build_three_levels_and_leave_most_of_a_path_to_them(n):
    values = prepare(recursive_sssp, network(f"path:{n}")).parameters
    q = density(n, values["alpha"], 3)
    assert (1 - q) ** n + n * q * (1 - q) ** (n - 1) < 1e-5
    assert values["hops"] < 0.3 * n


def test_the_hop_limit_grows_like_a_logarithm_and_falls_back_on_the_first_level():
    assert hop_limit(10**9, 25, 100, 0.009) < 400
    assert hop_limit(100, 5, 1, 0.009) == 99
