"""`predict`: its result, its parameters, its graphs and its searches."""

import json

import networkx as nx
import pytest

from hybridsp.checkers import costs
from hybridsp.harness import load_graph, predict, run
from hybridsp.harness.graphs import to_network
from hybridsp.harness.graphs.families import FAMILIES
from hybridsp.harness.protocols.lookup import find_protocol
from hybridsp.harness.protocols.records import RECORDS
from hybridsp.reference import protocol
from hybridsp.reference.errors import RefusedError
from hybridsp.reference.instance import prepare

TUNABLE = ["token-dissemination", "exact-apsp", "approx-apsp", "bcc-sssp", "oracle-sssp"]


def quick(name, graph, **arguments):
    return predict(name, graph, crossover=False, **arguments)


@pytest.fixture
def unbuilt(monkeypatch):
    monkeypatch.setattr("hybridsp.harness.prediction.result._BUILT_UP_TO", 0)


@pytest.mark.parametrize("name", RECORDS)
def test_the_largest_path_is_predicted_unbuilt(name, cli, monkeypatch):
    monkeypatch.setattr("hybridsp.harness.graphs.load.generate", None)
    found = json.loads(cli("predict", name, "path:10^15", "--json").out)
    assert found["n"] == 10**15
    assert 0 < found["rounds"] <= found["bound"]
    apart_from_drops = 0.05 if name == "bcc-sssp" else 0.01  # it has many floods
    assert 0 <= found["failure"] <= apart_from_drops + 1e-12 * found["bound"]
    assert all(step.keys() == {"name", "rounds", "bound"} for step in found["steps"])
    for key in ("rounds", "bound"):
        assert sum(step[key] for step in found["steps"]) == found[key]


@pytest.mark.parametrize("name", RECORDS)
def test_the_bound_and_the_steps_are_those_of_a_run(name):
    found, ran = quick(name, "path:20", source=5), run(name, "path:20", source=5).to_json()
    assert ran["rounds"] <= found.bound == ran["round_bound"]
    labels = {step["name"].partition(": ")[0] for step in found.steps}
    assert {step["name"].partition(": ")[0] for step in ran["steps"]} <= labels


@pytest.mark.usefixtures("unbuilt")
@pytest.mark.parametrize("constants", ["practical", "proof"])
@pytest.mark.parametrize("name", RECORDS)
def test_an_unbuilt_graph_gets_the_parameters_of_a_run(name, constants):
    finite = {} if name in ("routing-apsp", "oracle-sssp") else {"lambda": "paper"}
    choices = {"constants": constants, "parameters": finite}
    network = to_network(load_graph("cycle:300"))
    instance = prepare(find_protocol(name), network, **choices)
    model = {"gamma": instance.model.global_capacity, "lambda": instance.model.local_capacity}
    assert quick(name, "cycle:300", **choices).parameters == {**instance.parameters, **model}


@pytest.mark.parametrize(("n", "weight"), [(36, None), (36, 3), (10**4, 1), (10**12, None)])
@pytest.mark.parametrize("name", RECORDS)
def test_no_family_has_a_larger_bound_than_the_worst_graph(name, n, weight):
    worst = quick(name, f"any:{n}", max_weight=weight).bound
    for family in FAMILIES:
        try:
            assert quick(name, f"{family}:{n}", max_weight=weight).bound <= worst, family
        except RefusedError:
            assert name == "tree-sssp"


@pytest.mark.parametrize("name", RECORDS)
def test_one_node_is_predicted(name):
    assert run(name, "path:1").rounds <= quick(name, "path:1").bound == quick(name, "any:1").bound


@pytest.mark.usefixtures("unbuilt")
@pytest.mark.parametrize("graph", ["path:40", "star:40", "grid:5x8", "wheel:40", "lollipop:40"])
def test_the_papers_lambda_takes_the_spd_whatever_the_source(graph):
    paper = {"lambda": "paper"}
    instance = prepare(find_protocol("exact-sssp"), to_network(load_graph(graph)), parameters=paper)
    found = quick("exact-sssp", graph, source=20, parameters=paper)
    assert found.parameters["lambda"] == instance.model.local_capacity


def test_the_papers_lambda_may_be_huge():
    found = quick("exact-sssp", "path:1e15", parameters={"lambda": "paper"})
    assert found.parameters["lambda"] > 2**64


@pytest.mark.parametrize("limit", ["gamma", "lambda"])
def test_a_capacity_that_drops_messages_is_named(limit):
    found = quick("exact-apsp", "path:1e9", parameters={limit: 0})
    assert found.premises[0] == "no message is dropped"
    assert f"--set {limit}=" in found.notices[0]


@pytest.mark.parametrize("name", ["token-dissemination", "exact-apsp", "exact-sssp"])
def test_delays_are_a_premise(name):
    for capacity in ("inf", 128):
        premises = quick(name, "path:1e6", parameters={"lambda": capacity}).premises
        assert any("within λ" in premise for premise in premises) == (capacity == 128)


@pytest.mark.parametrize("name", ["token-dissemination", "oracle-sssp"])
def test_each_round_to_random_targets_may_drop_a_message(name):
    found = quick(name, "any:1e15", parameters={"failure": 1e-9})
    seeding = next(step["bound"] for step in found.steps if step["name"] == "seeding")
    assert found.failure > 1e-12 * seeding > 1e-6


def test_a_random_family_has_typical_rounds_and_the_worst_bound():
    found, worst = quick("exact-sssp", "gnp:1e9"), quick("exact-sssp", "any:1e9")
    assert found.rounds < worst.rounds / 100
    assert found.bound == worst.bound
    assert "typical sample" in found.notices[0]


def test_a_file_is_read_as_for_a_run(cli):
    nx.write_edgelist(nx.path_graph(40), "line.txt", data=False)
    found = json.loads(cli("predict", "exact-sssp", "line.txt", "--source", "19", "--json").out)
    assert found["bound"] == quick("exact-sssp", "path:40", source=20).bound
    assert found["bound"] < quick("exact-sssp", "path:40").bound
    assert found["crossover"] == predict("exact-sssp", "path:1e9").crossover


def test_the_text_says_that_it_is_a_prediction(cli):
    result = cli("predict", "bcc-sssp", "path:1e9")
    found = predict("bcc-sssp", "path:1e9")
    assert result.status == 0
    assert result.out.startswith("A prediction")
    for text in (f"{found.rounds:,}", f"{found.crossover['n']:,} nodes", found.premises[0]):
        assert text in result.out


@pytest.mark.parametrize("name", ["approx-apsp", "exact-sssp", "oracle-sssp"])
def test_a_protocol_wins_from_its_crossover_on(name):
    n = predict(name, "path:1e6").crossover["n"]
    for size, wins in ((int(n / 1.01), False), (n, True), (3 * n, True)):
        rounds = (quick(each, f"path:{size}").rounds for each in (name, "bellman-ford"))
        assert (next(rounds) < next(rounds)) == wins


def test_bellman_ford_is_counted_until_it_settles():
    assert predict("approx-apsp", "grid:1e6").crossover == {"family": "grid", "n": None}
    assert predict("oracle-sssp", "grid:1e6").crossover["n"] > 10**6


def test_the_phases_of_exact_sssp_cross_a_wheel_at_once():
    found = quick("exact-sssp", "wheel:100")
    assert found.rounds == pytest.approx(run("exact-sssp", "wheel:100").rounds, rel=0.5)
    assert found.bound > 3 * found.rounds


def test_only_distances_are_compared_with_bellman_ford():
    assert predict("token-dissemination", "path:1e6").crossover is None
    assert predict("bellman-ford", "path:1e6").crossover == {"family": "path", "n": None}


@pytest.mark.parametrize("name", TUNABLE)
def test_the_best_parameters_beat_the_defaults_within_the_failure(name):
    chance = {"failure": 0.001}
    best = quick(name, "path:1e6", parameters=chance, best=True)
    usual = quick(name, "path:1e6", parameters=chance)
    assert best.rounds <= usual.rounds
    assert best.failure <= max(0.001, usual.failure)
    chosen = {key: best.parameters[key] for key in ("x", "h") if key in best.parameters}
    assert quick(name, "path:1e6", parameters=chance | chosen).rounds == best.rounds


def test_the_best_h_is_no_worse_than_a_scan_finds():
    scanned = [quick("exact-apsp", "path:1e6", parameters={"h": h * 5000}) for h in range(1, 30)]
    best = quick("exact-apsp", "path:1e6", best=True)
    assert best.rounds <= 1.01 * min(each.rounds for each in scanned if each.failure <= 0.01)


def test_the_best_x_of_a_dissemination_is_no_worse_than_a_scan_finds():
    best = quick("token-dissemination", "path:1e12", best=True)
    assert best.rounds < quick("token-dissemination", "path:1e12").rounds
    for share in (0.8, 0.9, 1.1, 1.2):
        near = {"x": share * best.parameters["x"]}
        assert best.rounds <= quick("token-dissemination", "path:1e12", parameters=near).rounds


def test_the_chance_of_a_drop_does_not_rule_out_the_best():
    usual = quick("exact-apsp", "any:1e15")
    assert quick("exact-apsp", "any:1e15", best=True).failure <= usual.failure > 0.5


def idle(node):
    yield


def test_a_users_protocol_is_predicted_from_its_round_bound():
    own = protocol("own", problem="sssp", round_bound=lambda s: 100 + len(s.graph) // 2)(idle)
    found = predict(own, "path:1e12")
    assert found.rounds == found.bound == 100 + 10**12 // 2
    assert found.crossover["n"] == pytest.approx(200, rel=0.03)
    with pytest.raises(ValueError, match="declares no round_bound"):
        predict(protocol("exact-sssp")(idle), "path:8")


def test_a_sum_of_the_blocks_costs_has_typical_rounds():
    own = protocol("own", round_bound=lambda s: 7 + costs.disseminate(s, len(s.graph), 1))(idle)
    found = predict(own, "path:1e9")
    assert found.rounds == 7 + quick("token-dissemination", "path:1e9").rounds < found.bound
    assert found.failure > 0


def test_a_round_bound_that_reads_the_graph_needs_it_built():
    own = protocol("own", problem="sssp", round_bound=lambda s: nx.diameter(s.graph))(idle)
    found = predict(own, "path:30")
    assert (found.bound, found.crossover) == (29, None)
    with pytest.raises(ValueError, match="too large to build"):
        predict(own, "path:1e9")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("exact-sssp path:1e16", "over the limit of 10^15"),
        ("exact-sssp any:0", "any:0: write this family as any:N"),
        ("exact-sssp path:1.55e1", "with whole sizes"),
        ("exact-apsp path:2.5e9 --best --set xi=0.1", "these allow 100%"),
        ("exact-sssp gnp:1e9:2", "P is a probability"),
        ("exact-sssp path:1e9 --source 0", "no node '0'"),
        ("exact-sssp path:1e9 --source 1 --source 2", "takes one source"),
        ("exact-sssp path:1e9 --max-weight 0", "must be at least 1"),
        ("exact-sssp path:1e9 --set x=2", "has no parameter 'x'"),
        ("exact-sssp path:1e9 --best", "exact-sssp has none"),
        ("exact-sssp missing.gml", "no such file"),
        ("multi-source path:1e9 --set k=2e9", "k takes an integer from 1 to 1000000000"),
        ("routing-apsp path:1e9 --set lambda=500", "unlimited"),
        ("tree-sssp grid:1e9", "neither a tree nor a cycle"),
    ],
)
def test_bad_input_gets_one_line(cli, arguments, cause):
    result = cli("predict", *arguments.split())
    assert (result.status, result.out) == (2, "")
    assert cause in result.err
