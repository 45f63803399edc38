"""Real runs under the spanners' checks: what holds, what is unlucky, and what E6 refutes."""

import math
import random
from itertools import product
from math import inf

import networkx as nx
import pytest

from hybridsp.checkers.core.run import Run
from hybridsp.checkers.log.records import Graph, Header, Model
from hybridsp.checkers.protocols.spanners import plan, sizes
from hybridsp.harness import run
from hybridsp.reference.blocks import hierarchy
from hybridsp.reference.instance import prepare
from hybridsp.reference.protocols import built_in, recursive_sssp
from tests.checkers.doctor import Doctored, check_named
from tests.checkers.handmade import graph_of
from tests.faults.catalog import real_log, rewrite
from tests.faults.spanners import E6, LEVELS, PATH, SKELETON, TRIANGLE, isolate
from tests.reference.spanner_runs import network

SHORT_SEARCH = {"parameters": LEVELS["parameters"] | {"hops": 2}}


def findings(audit):
    return {check.name: check.status for check in audit.checks if check.witness}


def random_graph(rng, n):
    graph = nx.random_labeled_tree(n, seed=rng)
    graph.add_edges_from(nx.gnm_random_graph(n, rng.choice([0, 2, 2 * n]), seed=rng).edges)
    heaviest = rng.choice([1, 9])
    nx.set_edge_attributes(graph, {e: rng.randint(1, heaviest) for e in graph.edges}, "weight")
    return graph


@pytest.mark.parametrize("n", range(1, 10))
def test_random_runs_hold(n):
    rng = random.Random(n)
    graph = random_graph(rng, n)
    shared = {"k": rng.randint(2, 3), "eta": rng.choice([1.5, 2, 10]), "h": rng.randint(1, 4)}
    for protocol, parameters in (
        ("baswana-sen", {"k": rng.randint(1, 4)}),
        ("skeleton-spanner", shared | {"x": rng.choice([1, 2])}),
        ("recursive-sssp", shared | {"alpha": rng.choice([2, 5])}),
    ):
        assert findings(run(protocol, graph, seed=n, parameters=parameters).audit) == {}


@pytest.mark.parametrize("k", [2, 3])
@pytest.mark.parametrize("eta", [1.5, 2])
def test_the_skeleton_spanner_gives_every_check_a_case(k, eta):
    audit = run("skeleton-spanner", "grid:3x4", parameters={"k": k, "eta": eta}).audit
    assert [c.name for c in audit.checks if c.status != "holds"] == ["token-provenance"]
    assert 1 <= audit.figures["stretch"] <= audit.figures["stretch_bound"] == 2 * eta * k


@pytest.mark.parametrize("seed", range(4))
def test_the_first_levels_stretch_is_that_of_all_pairs(seed):
    rng = random.Random(seed)
    graph = nx.complete_graph(range(1, 16))
    nx.set_edge_attributes(graph, {e: rng.randint(5, 9) for e in graph.edges}, "weight")
    log = Doctored.load(real_log("baswana-sen", graph, seed=seed))
    spanner = graph_of((u, v, w) for u, output in log.outputs.items() for v, w in output["value"])
    true, found = nx.floyd_warshall(graph), nx.floyd_warshall(spanner)
    figures = log.audit().figures
    assert figures["stretch"] == max(found[u][v] / true[u][v] for u, v in graph.edges) > 1
    assert figures["spanner_edges"] == spanner.number_of_edges() < graph.number_of_edges()


def test_the_figures_of_a_search_that_needs_the_levels():
    parameters = LEVELS["parameters"] | {"hops": 5}
    audit = run("recursive-sssp", PATH, parameters=parameters).audit
    figures = audit.figures
    assert [c.name for c in audit.checks if c.status != "holds"] == ["token-provenance"]
    assert (figures["exercised"], figures["marked"]) == (2 / 8, 8)
    assert figures["levels"] >= 3
    assert figures["stretch_bound"] == 3 * 32 ** (figures["levels"] - 1)
    assert audit.rounds < figures["round_bound"]


def test_a_failed_premise_is_unlucky_but_excuses_no_wrong_output():
    log = Doctored.load(real_log("recursive-sssp", PATH, **SHORT_SEARCH))
    assert findings(log.audit()) == {"premise": "unlucky", "distances": "unlucky"}
    log.outputs[2]["value"] = None
    assert findings(log.audit())["final-search"] == "violated"


def test_a_count_that_the_coins_put_over_its_bound_is_unlucky(monkeypatch):
    monkeypatch.setattr(sizes, "count_bound", lambda mean, trials: 0)
    audit = run("recursive-sssp", PATH, **LEVELS).audit
    assert findings(audit) == dict.fromkeys(
        ["cluster-edges", "centres", "responsibility"], "unlucky"
    )


def test_as_printed_an_excess_of_centres_is_put_down_to_neither_luck_nor_the_lemma(monkeypatch):
    monkeypatch.setattr(sizes, "count_bound", lambda mean, trials: 0)
    audit = run("skeleton-spanner", graph_of(), as_printed=True, **SKELETON).audit
    assert "deactivates one ball only (E6)" in check_named(audit, "centres").witness
    assert check_named(audit, "centres").status == "vacuous"


@pytest.mark.parametrize(
    ("graph", "options", "check", "witness"),
    [
        (TRIANGLE, E6, "printed-lower-bound", "node 2 and node 3 at 2, below d_1 = 6"),
        ("path:2", {"parameters": {"h": 1, "x": 1}}, "skeleton-stretch", "W = 1 gives no stage"),
        ("path:16", {}, "printed-lower-bound", "below d_3 = ∞"),
    ],
)
def test_e6_shows_only_as_printed(graph, options, check, witness):
    printed = run("skeleton-spanner", graph, as_printed=True, **options).audit
    assert findings(printed) == {check: "violated"}
    assert witness in check_named(printed, check).witness
    assert findings(run("skeleton-spanner", graph, **options).audit) == {}


@pytest.mark.parametrize(
    ("name", "value", "witness"),
    [("eta", 1 + 1e-12, "1.01 or more"), ("k", 10**9, "at most 64"), ("alpha", 1, "2 or more")],
)
def test_a_header_cannot_demand_an_endless_audit(name, value, witness):
    log = Doctored.load(real_log("recursive-sssp", "path:2"))
    log.header["parameters"][name] = value
    audit = log.audit()
    assert audit.verdict == "violated"
    assert any(witness in (check.witness or "") for check in audit.checks)


def test_other_coins_cannot_plead_bad_luck_and_are_not_blamed_for_it(monkeypatch):
    rewrite(monkeypatch, recursive_sssp.recursive_sssp, '"level")', '"height")')
    audit = run("recursive-sssp", PATH, **SHORT_SEARCH).audit
    assert audit.departs_only
    assert (findings(audit)["premise"], findings(audit)["distances"]) == ("vacuous", "vacuous")


def test_the_answer_is_judged_without_any_note_or_barrier():
    log = Doctored.load(real_log("skeleton-spanner", graph_of(), **SKELETON))
    log.remove("global", "down")
    log.remove("notes", "added")
    assert check_named(log.audit(), "skeleton-stretch").status == "holds"
    isolate(log, 5)
    audit = log.audit()
    check = check_named(audit, "skeleton-stretch")
    assert (check.kind, check.status, audit.figures["stretch"]) == ("answer", "violated", inf)
    assert check_named(audit, "stage-stretch").status == "vacuous"


def test_the_stretch_of_a_violated_run_is_the_worst_ratio():
    log = Doctored.load(real_log("baswana-sen", "cycle:12", parameters={"k": 2}))
    for node, output in log.outputs.items():
        output["value"] = [[node - 1, 1]] if node > 1 else []
    assert log.audit().figures["stretch"] == 11


@pytest.mark.parametrize(
    ("protocol", "name", "default", "widened"),
    [
        ("skeleton-spanner", "h", 2, None),
        ("recursive-sssp", "h", 20, None),
        ("recursive-sssp", "alpha", 5, None),
        ("recursive-sssp", "hops", 7, "round"),
        ("recursive-sssp", "k", 2, "stretch"),
    ],
)
def test_only_a_parameter_above_its_default_has_a_caveat(protocol, name, default, widened):
    usual, larger = (
        run(protocol, PATH, parameters={name: value}).audit for value in (default, default + 1)
    )
    assert usual.accepted == ()
    (text,) = larger.accepted
    assert text.startswith(f"not checked: the bounds for the default {name} of {default}, since")
    assert f"{name} = {default + 1}" in text
    if widened:
        assert text.endswith(f"which widens the {widened} bound")
        assert larger.figures[f"{widened}_bound"] > usual.figures[f"{widened}_bound"]
    else:
        assert "widens" not in text


def test_a_large_h_has_no_caveat_if_no_level_is_built():
    usual, larger = (
        run("skeleton-spanner", PATH, marked=[1], parameters={"h": h}).audit for h in (2, 9)
    )
    assert larger.accepted == usual.accepted
    assert larger.figures["round_bound"] == usual.figures["round_bound"]


def test_a_failed_premise_has_a_caveat_only_below_the_default_hops(monkeypatch):
    audit = run("recursive-sssp", PATH, **SHORT_SEARCH).audit
    assert audit.accepted == (
        "not checked: that hops = 2 is enough for most seeds, since the proof needs hops ≥ 4",
    )
    monkeypatch.setattr(plan, "hop_limit", lambda n, alpha, h, risk: 2)
    audit = run("recursive-sssp", PATH, **SHORT_SEARCH).audit
    assert (audit.verdict, audit.accepted) == ("unlucky", ())


@pytest.mark.parametrize(
    ("n", "cube_root", "alpha", "k", "hops"),
    [(91, 5, 5, 3, 18), (128, 6, 5, 4, 18), (256, 7, 6, 4, 28), (1024, 11, 8, 4, 40)],
)
def test_the_defaults_are_those_of_the_manual(n, cube_root, alpha, k, hops):
    def chosen(protocol):
        return prepare(built_in(protocol), network(f"path:{n}")).parameters

    expected = {"alpha": alpha, "k": k, "h": 4 * alpha, "hops": hops}
    assert chosen("recursive-sssp").items() >= expected.items()
    assert chosen("skeleton-spanner").items() >= {"h": cube_root, "x": 2}.items()


@pytest.mark.parametrize(
    ("given", "alphas"),
    [
        ({}, [5, 8, 28]),
        ({"eps": 1}, [5, 11, 41]),
        ({"eps": 0.75}, [5, 6, 16]),
        ({"eps": "subpoly"}, [5, 5, 7]),
    ],
)
def test_alpha_follows_eps_in_the_reference_and_in_the_audit(given, alphas):
    for n, alpha in zip((64, 1024, 65536), alphas, strict=True):
        values = prepare(built_in("recursive-sssp"), network(f"path:{n}"), parameters=given)
        assert values.parameters["alpha"] == alpha
        graph = Graph(n, [])
        header = Header(
            "",
            3,
            graph,
            Model("hybrid", None, 0, 6, 20),
            "recursive-sssp",
            0,
            parameters=values.parameters,
        )
        assert plan.default_parameters(Run(header, []))["alpha"] == alpha


def test_the_subpolynomial_alpha_falls_below_every_power():
    exponents = [math.log2(recursive_sssp._alpha(2**b, "subpoly")) / b for b in (16, 100, 1000)]
    assert exponents == pytest.approx([0.175, 0.086, 0.033], abs=0.001)


@pytest.mark.parametrize("eps", [0.5, "subpoly"])
def test_both_settings_of_table_1_hold_and_a_larger_alpha_has_a_caveat(eps):
    audit = run("recursive-sssp", PATH, parameters={"eps": eps}).audit
    assert (audit.verdict, audit.accepted) == ("holds", ())
    (text,) = run("recursive-sssp", PATH, parameters={"eps": eps, "alpha": 6}).audit.accepted
    assert "the default alpha of 5" in text


def test_the_audit_and_the_reference_agree_on_the_hop_limit():
    for case in product(
        (1, 2, 3, 9, 100, 5000, 10**6), (2, 5, 11.5), (1, 2, 3, 20, 99), (0.009, 1e-6)
    ):
        assert plan.hop_limit(*case) == hierarchy.hop_limit(*case), case


def test_no_lemma_is_blamed_for_dropped_messages():
    audit = run("recursive-sssp", PATH, parameters=LEVELS["parameters"] | {"lambda": 1}).audit
    assert audit.drops
    assert check_named(audit, "first-stretch").witness == "It cannot tell: messages were dropped."
    assert not [c for c in audit.checks if c.status == "violated" and c.kind == "lemma"]
