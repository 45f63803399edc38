"""Sound runs of `bcc-sssp` hold, bad samples are unlucky, and bugs in the code are violated."""

import math
import random
from dataclasses import replace
from types import SimpleNamespace

import networkx as nx
import pytest

from hybridsp.checkers.blocks.dissemination.view import Disseminations
from hybridsp.checkers.protocols.bcc import steering
from hybridsp.harness import run
from hybridsp.harness.graphs import load_graph
from hybridsp.reference.blocks import clique_spanner, descent, descent_probe
from hybridsp.reference.protocols import bcc_sssp
from tests.benchmarks.descent import measure
from tests.checkers.doctor import Doctored, check_named
from tests.faults.bcc import MARKED, grid, grid_log, two_cliques
from tests.faults.catalog import rewrite

NEED_THE_SKELETON = {"skeleton-premise", "clique-spanner", "certificate", "skeleton-stretch"}
GAPPED = {"marked": [3, 5, 10, 12, 14], "parameters": {"h": 2}}
"""On path:14, no skeleton edge joins the nodes 5 and 10."""


def audited(graph, **options):
    return run("bcc-sssp", graph, **options).audit


def on_grid(**parameters):
    return audited(grid(), marked=MARKED, parameters={"h": 1, "eps": 0.05} | parameters)


def with_status(result, status):
    return {check.name for check in result.checks if check.status == status}


def test_a_descent_of_five_steps_finishes_without_the_fallback():
    log = Doctored.load(grid_log())
    result, tokens = log.audit(), log.tokens
    steps = [e for _, e in log.entries("global_tokens", "balance") if tokens[e[3]][0] == "step"]
    figures = result.figures
    assert result.verdict == "holds"
    assert with_status(result, "holds") >= NEED_THE_SKELETON
    assert figures["finished_by"] == "descent"
    assert figures["descent_steps"] == len(steps) / 12 >= 5
    assert figures["clique_rounds"] == len(log.entries("notes", "contribute")) / 13
    assert (figures["marked"], figures["exercised"]) == (12, 10 / 12)
    assert 1 <= figures["stretch"] <= figures["stretch_bound"] == 1.05
    assert result.rounds <= figures["round_bound"]


def test_the_figures_come_from_the_messages_and_not_from_the_note():
    log = Doctored.load(grid_log(cap=4))
    log.entries("notes", "finished")[0][1][2] = ["descent", 99]
    result = log.audit()
    assert with_status(result, "violated") == {"finished-note"}
    assert result.figures["finished_by"] == "bellman-ford"
    assert result.figures["descent_steps"] <= 2


@pytest.mark.parametrize("seed", range(30))
def test_no_small_run_is_violated(seed):
    rng = random.Random(seed)
    n = 1 + seed % 15
    graph = nx.path_graph(n)
    graph.add_edges_from(rng.sample(range(n), 2) for _ in range(n // 3))
    nx.set_edge_attributes(graph, {edge: rng.randint(1, 50) for edge in graph.edges}, "weight")
    parameters = {
        "h": rng.randint(1, 4),
        "x": rng.choice([1, 1.5, 3]),
        "eps": rng.choice([0.01, 0.5, 10]),
        "cap": rng.choice([0, 2, 20]),
        "method": rng.choice(["descent", "descent", "bellman-ford"]),
    } | rng.choice([{}, {"lambda": "paper"}])
    result = audited(graph, source=rng.randrange(n), seed=seed, parameters=parameters)
    assert with_status(result, "violated") == set()


def test_a_disconnected_skeleton_is_unlucky_and_the_clique_still_holds():
    result = audited("path:14", **GAPPED)
    assert result.verdict == "unlucky"
    assert with_status(result, "unlucky") == {"skeleton-premise", "skeleton-stretch", "distances"}
    assert with_status(result, "holds") >= {"clique-spanner", "certificate", "equation"}
    assert check_named(result, "skeleton-premise").nodes == (8, 1)


def test_a_bug_does_not_hide_behind_a_bad_sample(monkeypatch):
    real = bcc_sssp.equation_4
    monkeypatch.setattr(bcc_sssp, "equation_4", lambda *known: real(*known) * 2)
    assert with_status(audited("path:14", **GAPPED), "violated") == {"equation"}


def test_without_need_of_the_skeleton_its_guarantees_are_vacuous():
    result = audited("path:12", constants="proof")
    assert (result.verdict, result.figures["exercised"]) == ("holds", 0)
    assert with_status(result, "vacuous") >= NEED_THE_SKELETON
    assert check_named(result, "distances").status == "holds"


def test_lemma_5_10_is_tested_only_with_a_finite_lambda():
    assert check_named(on_grid(cap=0), "local-load").status == "vacuous"
    limited = on_grid(cap=0, **{"lambda": 24})
    assert limited.verdict == "holds"
    assert with_status(limited, "holds") >= {"local-load", "search-load", "flood-load"}


def test_seeds_that_miss_a_member_excuse_the_clique(monkeypatch):
    monkeypatch.setattr(Disseminations, "excuse", lambda *_: "the draws miss a node")
    result = on_grid(cap=0)
    assert result.verdict == "unlucky"
    assert with_status(result, "unlucky") >= {"clique-reach", "certificate", "distances"}


def test_an_unknown_method_is_named():
    log = Doctored.load(grid_log(cap=0))
    log.header["parameters"]["method"] = "dijkstra"
    assert (
        "the parameter method is 'dijkstra'"
        in check_named(log.audit(), "estimates").witness.lower()
    )


def test_a_protocol_that_understates_the_steepest_slope_is_caught(monkeypatch):
    real = descent.read

    def read(*arguments):
        reading = real(*arguments)
        return replace(reading, steepest=reading.steepest / 2)

    monkeypatch.setattr(descent, "read", read)
    assert "ends uncertified" in check_named(on_grid(), "certificate").witness


def test_a_protocol_that_trusts_its_spanner_too_far_is_caught(monkeypatch):
    monkeypatch.setattr(descent, "spanner_stretch", lambda clique: 1)
    assert "certificate" in with_status(on_grid(), "violated")


def test_a_protocol_that_adds_only_its_lightest_edge_is_caught(monkeypatch):
    real = clique_spanner._edges_to_add
    monkeypatch.setattr(clique_spanner, "_edges_to_add", lambda *known: real(*known)[:1])
    monkeypatch.setattr(clique_spanner, "_stays_live", lambda *_: False)
    assert with_status(on_grid(cap=0), "violated") >= {"clique-spanner-rule", "clique-spanner"}


def test_the_cliques_alarm_is_unlucky_only_if_the_draws_justify_it(monkeypatch):
    monkeypatch.setattr("hybridsp.reference.blocks.dissemination.RISK_SHARE", 10**4)
    assert run("bcc-sssp", "path:32").verdict == "violated"  # its floods stop short
    monkeypatch.setattr("hybridsp.checkers.costs.dissemination.MISS_SHARE", 10**4)
    by_hand = {"x": 2}  # at its defaults, a protocol that fails with every seed is violated
    runs = [run("bcc-sssp", "path:32", seed=seed, parameters=by_hand) for seed in range(4)]
    assert "violated" not in {result.verdict for result in runs}
    assert any(set(result.outputs.values()) == {float("inf")} for result in runs)


def test_another_machines_rounding_passes_the_steering(monkeypatch):
    def blurred(function):
        return lambda x: function(x) * (1 + (hash(x) % 7 - 3) * 2**-52)

    other = vars(math) | {name: blurred(getattr(math, name)) for name in ("exp", "log")}
    monkeypatch.setattr(descent_probe, "math", SimpleNamespace(**other))
    result = on_grid()
    assert result.verdict == "holds"
    assert result.figures["descent_steps"] >= 5


def test_steps_that_hit_the_bounds_on_a_potential_pass_the_steering(monkeypatch):
    rewrite(monkeypatch, descent._start, "max_sharpness=", "stride=2, max_sharpness=")
    rewrite(monkeypatch, steering.Steering.examine, "descent.unit)", "descent.unit, stride=2)")
    log = Doctored.load(grid_log())
    assert [1] in (note[2] for _, note in log.entries("notes", "potential"))
    assert check_named(log.audit(), "steering").status == "holds"


def test_a_cap_above_its_default_has_a_caveat_that_says_it_widens_the_bound():
    usual, larger = (audited("grid:3x3", parameters=given) for given in ({}, {"cap": 17}))
    assert (usual.header.parameters["cap"], usual.accepted) == (2 * 4 / 0.5, ())
    assert larger.accepted == (
        "not checked: that the descent keeps to the default cap of 16 clique rounds, "
        "since cap = 17 widens that bound",
    )


@pytest.mark.parametrize("parameters", [{"method": "bellman-ford"}, {"eps": 100}])
def test_a_large_cap_has_no_caveat_if_the_descent_takes_no_round(parameters):
    usual = audited("grid:3x3", parameters=parameters).accepted
    assert audited("grid:3x3", parameters=parameters | {"cap": 17}).accepted == usual
    assert not any("cap" in caveat for caveat in usual)


def test_each_clique_of_an_own_protocol_is_audited_apart_from_its_other_disseminations():
    result = run(two_cliques, "path:6", isolation="off").audit
    cases = {check.name: check.cases for check in result.checks if check.status == "holds"}
    assert result.verdict == "holds"
    assert (cases["roll-call"], cases["clique-broadcasts"], cases["clique-reach"]) == (6, 12, 36)


@pytest.mark.parametrize("parameters", [{"method": "bellman-ford"}, {"cap": 0}])
def test_a_run_that_bellman_ford_finished_is_no_evidence_for_the_rounds(parameters):
    result = run("bcc-sssp", "path:32", parameters=parameters)
    assert (result.verdict, result.checks["rounds"].status) == ("holds", "vacuous")
    assert any("the rounds of Theorem 2.7" in caveat for caveat in result.audit.accepted)
    certified = run("bcc-sssp", "path:32")
    assert (certified.checks["rounds"].status, certified.audit.accepted) == ("holds", ())


@pytest.mark.parametrize(("graph", "eps"), [("grid:4x4", 0.5), ("gnp:20", 0.1)])
def test_the_benchmarks_shortcut_ends_as_an_audited_run_does(graph, eps):
    loaded = load_graph(graph, max_weight=100, seed=0)
    figures = run("bcc-sssp", loaded, parameters={"eps": eps}).audit.figures
    outcome = measure(graph, 100, eps, seed=0)
    assert outcome.certified == (figures["finished_by"] == "descent")
    assert outcome.steps == figures["descent_steps"] > 0
