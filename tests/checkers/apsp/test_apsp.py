import json
import subprocess
import sys

import networkx as nx
import pytest

from hybridsp.checkers.blocks.skeleton.search import Searches
from hybridsp.checkers.core.checker import Checker
from hybridsp.checkers.log.records import Graph
from hybridsp.checkers.protocols.apsp.bottleneck import family_of
from hybridsp.harness import assert_holds, run
from hybridsp.harness.graphs.families import hard_broom, hard_path
from tests.checkers.doctor import Doctored, check_named
from tests.faults.catalog import real_log

PROTOCOLS = ["exact-apsp", "approx-apsp", "eps-apsp"]
NEED_SKELETON = ["skeleton-premise", "skeleton-distances", "estimate", "detour"]
SPARSE = {"x": 16, "h": 3}


@pytest.mark.parametrize(
    ("protocol", "share"), [("exact-apsp", 0.5), ("approx-apsp", 0.5), ("eps-apsp", 0.3)]
)
def test_defaults_need_the_skeleton_on_a_long_path(protocol, share):
    result = run(protocol, "path:256")
    assert_holds(result, exercised=[name for name in NEED_SKELETON if name in result.checks])
    figures = result.audit.figures
    assert figures["exercised"] >= share
    assert 1 / result.audit.header.parameters["x"] <= 0.5
    assert figures["marked"] <= 0.6 * 256
    assert 1 <= figures["stretch"] <= figures["stretch_bound"]
    assert result.rounds <= figures["round_bound"]


def test_distances_in_many_blocks_give_the_same_audit(monkeypatch):
    whole = run("approx-apsp", "path:40").audit
    monkeypatch.setattr("hybridsp.checkers.blocks.skeleton.view.BLOCK_ENTRIES", 120)
    assert run("approx-apsp", "path:40").audit == whole


@pytest.mark.parametrize("capacity", [{}, {"lambda": "paper"}])
@pytest.mark.parametrize("limit", [1, 5, 6, 10, 15, 20, 45, 60, 72, 80, 90])
def test_a_run_that_is_cut_short_refutes_no_lemma(limit, capacity):
    parameters = {"h": 6, "x": 1.5, "max_rounds": limit} | capacity
    checks = run("approx-apsp", "path:24", parameters=parameters).checks
    assert checks["completion"].status == "violated"
    assert [c for c in checks.values() if (c.kind, c.status) == ("lemma", "violated")] == []


def test_a_real_network_needs_the_skeleton():
    result = run("approx-apsp", "topohub:topozoo/VtlWavenet2011")
    assert_holds(result, exercised=NEED_SKELETON)
    assert result.audit.figures["exercised"] > 0


def test_the_stretch_of_three_is_approached():
    graph = nx.path_graph(16)
    nx.set_edge_attributes(graph, 1, "weight")
    graph.add_weighted_edges_from([(13, 14, 1000), (14, 15, 999)])
    result = run("approx-apsp", graph, marked=[2, 5, 8, 11, 13, 15], parameters={"x": 3, "h": 4})
    assert_holds(result, exercised=NEED_SKELETON)
    assert 2.9 < result.audit.figures["stretch"] <= 3


def test_a_sparse_sample_exits_3_and_names_a_pair_that_is_really_wrong(tmp_path):
    command = ["run", "exact-apsp", "path:128", "--set", "x=64", "--set", "h=4", "--json"]
    done = subprocess.run(
        [sys.executable, "-m", "hybridsp.harness", *command, "--log", tmp_path / "log"],
        capture_output=True,
    )
    summary = json.loads(done.stdout)
    assert (done.returncode, summary["verdict"]) == (3, "unlucky")
    (check,) = [check for check in summary["checks"] if check["name"] == "skeleton-premise"]
    u, v = check["nodes"]
    assert f"the pair of node {u} and node {v}" in check["witness"]
    assert Doctored.load(tmp_path / "log").outputs[u]["value"][v - 1] != abs(u - v)


def test_the_printed_equation_is_violated_on_a_good_sample():
    checks = run("exact-apsp", "path:48", as_printed=True).checks
    assert checks["skeleton-premise"].status == "holds"
    assert checks["equation"].status == checks["distances"].status == "violated"


def give_up(log):
    log.outputs[1]["value"][1] = None


@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("equation", give_up),
        ("search-transcript", lambda log: log.remove("notes", "marked")),
        ("local-search", lambda log: log.remove("batches", "learn")),
        ("seeding", lambda log: log.remove("global_tokens", "seed")),
    ],
)
def test_bad_luck_excuses_no_fault(protocol, name, edit):
    log = Doctored.load(real_log(protocol, "path:32", parameters=SPARSE))
    assert log.audit().verdict == "unlucky"
    edit(log)
    assert check_named(log.audit(), name).status == "violated"


def test_a_missing_note_cannot_make_a_good_sample_unlucky():
    log = Doctored.load(real_log("exact-apsp", "path:32"))
    log.remove("notes", "marked")
    result = log.audit()
    assert (result.verdict, check_named(result, "skeleton-premise").status) == ("violated", "holds")


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_proof_constants_leave_the_skeleton_checks_vacuous(protocol):
    result = run(protocol, "path:32", constants="proof")
    assert_holds(result, exercised=["distances"])
    assert result.audit.figures["exercised"] == 0
    assert {result.checks[n].status for n in NEED_SKELETON if n in result.checks} == {"vacuous"}


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_paper_capacity_drops_nothing_and_uses_the_delays(protocol):
    result = run(protocol, "path:56", parameters={"lambda": "paper"})
    assert_holds(result, exercised=["search-load", "local-load", "flood-load", "delays"])
    assert result.audit.drops == 0
    assert result.audit.figures["delays_used"] > 1


@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize("n", [1, 2, 3])
@pytest.mark.parametrize("marked", [None, []])
def test_tiny_graphs(protocol, n, marked):
    assert_holds(run(protocol, nx.path_graph(n), marked=marked), exercised=["equation"])


@pytest.mark.parametrize("seed", range(30))
def test_the_premise_and_exercised_match_their_definitions(seed):
    graph = nx.connected_watts_strogatz_graph(10, 2 + seed % 2 * 2, 0.3, seed=seed)
    for index, (u, v) in enumerate(graph.edges):
        graph.edges[u, v]["weight"] = 1 + (index * 7 + seed) ** 2 % 11
    seen = []

    class Probe(Checker):
        name = statement = "probe"

        def start(self):
            seen.append(self.view(Searches))

    parameters = {"x": 1.5, "h": 2 + seed % 3}
    result = run("exact-apsp", graph, seed=seed, parameters=parameters, checkers=[Probe])
    skeleton, nodes = seen[0].first.skeleton, range(1, 11)
    d, d_h = (skeleton.truth.limited(range(1, 11), hops) for hops in (9, parameters["h"]))
    far = [(u, v) for u in nodes for v in nodes if d_h[u - 1, v] != d[u - 1, v]]
    good = all(
        any(d_h[u - 1, w] + d[w - 1, v] == d[u - 1, v] for w in skeleton.marked if w != u)
        for u, v in far
    )
    assert result.verdict == ("holds" if good else "unlucky")
    assert result.audit.figures["exercised"] == len(far) / 90


@pytest.mark.parametrize(
    ("protocol", "graph"), [("exact-apsp", "hard-path:49"), ("approx-apsp", "hard-broom:48")]
)
def test_real_runs_respect_the_bottleneck(protocol, graph):
    result = run(protocol, graph)
    assert_holds(result, exercised=["bottleneck"])
    figures = result.audit.figures
    assert 1 <= figures["lower_bound"] <= figures["earliest_answer"] <= result.rounds


def test_an_answer_that_the_real_traffic_cannot_carry_is_violated():
    log = Doctored.load(real_log("exact-apsp", "hard-path:49"))
    output = log.outputs[1]
    log.records.remove(output)
    log.records.insert(log.records.index(log.round(4)), output | {"round": 4})
    result = log.audit()
    assert result.figures["lower_bound"] <= 3
    assert check_named(result, "bottleneck").status == "violated"


def family_name(graph, weight=1):
    family = family_of(Graph(len(graph), [(min(e), max(e), weight) for e in graph.edges]))
    return family and family.name


@pytest.mark.parametrize("n", [9, 10, 11, 30, 301])
def test_members_are_recognised_by_their_edges(n):
    assert family_name(hard_path(n, n)) == "path"
    assert family_name(hard_broom(n, n)) == "broom"
    assert family_name(hard_path(n, n), weight=2) is None
    assert family_name(nx.relabel_nodes(hard_path(n, n), {2: n, n: 2})) is None
    lopsided = hard_broom(n, n)
    lopsided.remove_node(n)
    lopsided.add_edge(2, n)
    assert family_name(lopsided) is None


def test_other_graphs_get_no_bottleneck_check():
    assert "bottleneck" not in run("exact-apsp", nx.cycle_graph(9)).checks


@pytest.mark.parametrize(
    ("parameters", "message"), [({"eps": 0}, "eps"), ({"x": 0.5}, "x.*1"), ({"y": 1}, "eps")]
)
def test_bad_parameters_are_refused_with_the_valid_ones(parameters, message):
    with pytest.raises(ValueError, match=message):
        run("eps-apsp", "path:4", parameters=parameters)
