import os
import subprocess
import sys

import networkx as nx
import pytest

from hybridsp.harness.graphs import graph_info, load_graph, to_network
from hybridsp.harness.graphs.families import FAMILIES
from hybridsp.reference.errors import InputError


@pytest.mark.parametrize("name", FAMILIES)
def test_a_family_is_connected_and_numbered_from_one(name):
    for n in (36,) if name.startswith("hard") else (1, 2, 3, 36):
        graph = load_graph(f"{name}:{n}", max_weight=5, seed=n)
        assert list(graph) == list(range(1, n + 1))
        assert nx.is_connected(graph)
        assert {weight for _, _, weight in graph.edges(data="weight")} <= {1, 2, 3, 4, 5}


@pytest.mark.parametrize(
    ("spec", "pairs"),
    [
        ("path:4", [(1, 2), (2, 3), (3, 4)]),
        ("grid:2x3", [(1, 2), (1, 4), (2, 3), (2, 5), (3, 6), (4, 5), (5, 6)]),
        ("star:3", [(1, 2), (1, 3)]),
        ("lollipop:5", [(1, 2), (1, 3), (2, 3), (3, 4), (4, 5)]),
        ("gnp:3:1", [(1, 2), (1, 3), (2, 3)]),
        ("geometric:3:1.5", [(1, 2), (1, 3), (2, 3)]),
    ],
)
def test_shapes(spec, pairs):
    assert to_network(load_graph(spec)).edges == tuple((u, v, 1) for u, v in pairs)


def test_the_first_node_of_a_wheel_is_on_its_rim():
    assert dict(load_graph("wheel:9").degree) == {**dict.fromkeys(range(1, 9), 3), 9: 8}


def test_a_wheel_has_a_small_diameter_and_a_large_spd():
    info = graph_info(load_graph("wheel:41"))
    assert (info.hop_diameter, info.spd) == (2, 20)


def test_a_sparse_sample_is_joined_with_a_notice():
    network = to_network(load_graph("gnp:10:0"))
    assert len(network.edges) == 9
    assert "added 9 edges" in network.notices[0]


@pytest.mark.parametrize("spec", ["tree:30", "gnp:30", "geometric:30", "hard-path:64"])
def test_the_seed_changes_the_graph(spec):
    assert len({to_network(load_graph(spec, seed=seed)).edges for seed in (0, 0, 1)}) == 2


def test_graphs_do_not_depend_on_the_hash_seed():
    script = (
        "import sys; from hybridsp.harness.graphs import *; assert 'scipy' not in sys.modules\n"
        "from hybridsp.harness.graphs.families import FAMILIES\n"
        "print([to_network(load_graph(f'{name}:30', max_weight=9)) for name in FAMILIES])"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": hash_seed}
        )
        for hash_seed in "12"
    }
    assert len(outputs) == 1


def test_topohub_rounds_kilometres_up_to_at_least_one():
    graph = load_graph("topohub:topozoo/TataNld")
    lengths = [(data["dist"], data["weight"]) for _, _, data in graph.edges(data=True)]
    assert (0, 1) in lengths
    assert all(km <= weight < km + 1 for km, weight in lengths if km)
    assert to_network(graph).origin == "topohub:topozoo/TataNld"


@pytest.mark.parametrize(
    ("spec", "max_weight", "message"),
    [
        ("path:0", None, "write this family as path:N"),
        ("path:2x2", None, "write this family as path:N"),
        ("grid:3x", None, "write this family as grid:RxC"),
        ("gnp:9:2", None, "probability"),
        ("geometric:9:nan", None, "must be a number"),
        ("path:1000000000", None, "nodes are over the limit"),
        ("complete:100000", None, "edges are over the limit"),
        ("gnp:100000:0.5", None, "edges are over the limit"),
        ("paht:4", None, "no such file or family; .*path:N"),
        ("topohub:topozoo/Abilen", None, "no such network; try topozoo/Abilene"),
        ("path:4", 0, "--max-weight must be at least 1"),
        ("topohub:topozoo/Abilene", 9, "--max-weight is for generated families"),
    ],
)
def test_a_bad_spec_is_refused(spec, max_weight, message):
    with pytest.raises(InputError, match=message):
        load_graph(spec, max_weight=max_weight)
