"""`routing-apsp`, `oracle-sssp` and their blocks, on honest runs."""

import ast
import dataclasses
import inspect
import math

import networkx as nx
import pytest

from hybridsp import reference
from hybridsp.checkers.blocks.token_routing import Routing
from hybridsp.checkers.suites import find_suite
from hybridsp.harness import assert_holds, run
from hybridsp.harness.graphs import to_network
from hybridsp.reference import InputError, ProgramError, blocks
from hybridsp.reference.blocks import (
    convergecast,
    dissemination,
    follow_paths,
    form_clusters,
    route_tokens,
)
from hybridsp.reference.blocks import token_routing as routing
from hybridsp.reference.instance import prepare
from hybridsp.reference.protocols import built_in
from tests.checkers.doctor import check_named
from tests.faults.catalog import rewrite
from tests.faults.programs import LADDER
from tests.faults.routing import reverse

both = pytest.mark.parametrize("name", ["routing-apsp", "oracle-sssp"])
BLOCK_CHECKS = ["ruling-set", "clusters", "cluster-transcript", "routing-delivery"]
BLOCK_CHECKS += ["routing-shares", "routing-load", "routing-transcript"]


def statuses(result):
    return {check.name: check.status for check in result.audit.checks}


@both
def test_only_the_public_interface_is_used(name):
    tree = ast.parse(inspect.getsource(inspect.getmodule(built_in(name).program)))
    public = {None: reference.__all__, "blocks": blocks.__all__}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.level:
            assert (node.level, node.module in public) == (2, True)
            assert {alias.name for alias in node.names} <= set(public[node.module])
        elif isinstance(node, ast.Import | ast.ImportFrom):
            assert "hybridsp" not in ast.unparse(node)
        elif isinstance(node, ast.Attribute):
            assert not node.attr.startswith("_")
            assert node.attr not in ("table", "bits", "call", "shared_random")


@both
@pytest.mark.parametrize("graph", ["path:1", "path:2", "star:17", "complete:9"])
@pytest.mark.parametrize("mu", [0, 1, 50])
def test_small_and_dense_graphs(name, graph, mu):
    result = run(name, graph, parameters={"mu": mu})
    assert_holds(result)
    assert result.audit.rounds <= result.audit.figures["round_bound"]


@both
def test_the_defaults_need_the_skeleton_and_no_trust(name):
    result = run(name, "path:64")
    assert_holds(result, exercised=[*BLOCK_CHECKS, "cluster-marks", "skeleton-premise"])
    assert result.audit.figures["exercised"] > 0.3
    assert "accepted" not in result.audit.figures


@both
@pytest.mark.parametrize("n", [1, 2, 30, 256, 1000, 4096])
def test_the_defaults_are_the_manual_s_and_keep_the_risk(name, n):
    values = prepare(built_in(name), to_network(nx.path_graph(n))).parameters
    h, x, is_apsp = values["h"], values["x"], name == "routing-apsp"
    root, starts = (math.sqrt(n), n) if is_apsp else (n ** (1 / 3), 1)
    at_two = next(h for h in range(1, 99) if starts * (n - 1 - h) / 2**h <= 0.009)
    assert h == max(at_two, math.ceil((3 if is_apsp else 1.5) * root - 1e-9))
    assert values["mu"] == math.ceil(root / 16 - 1e-9)
    assert starts * (n - 1 - h) * (1 - 1 / x) ** h <= 0.009


@both
def test_a_large_mu_is_named(name):
    (caveat,) = run(name, LADDER, parameters={"mu": 20}).audit.accepted
    assert caveat.endswith("round bound of the default mu = 1, since it ran with mu = 20")


@both
@pytest.mark.parametrize("marked", [[], [1, 12]])
def test_a_missed_path_is_unlucky_and_violates_nothing(name, marked):
    result = run(name, "path:12", marked=marked, parameters={"h": 3})
    assert result.audit.verdict == "unlucky"
    assert "misses the pair" in check_named(result.audit, "distances").witness


@both
def test_a_dissemination_that_misses_a_node_is_unlucky(name, monkeypatch):
    from hybridsp.checkers.costs import dissemination as plan

    monkeypatch.setattr(dissemination, "RISK_SHARE", 60_000)
    monkeypatch.setattr(plan, "MISS_SHARE", 60_000)
    result = run(name, "path:40", marked=range(1, 41, 2), parameters={"h": 2})
    assert result.audit.verdict == "unlucky"
    assert "to no node within" in check_named(result.audit, "distances").witness


def test_a_crowded_intermediate_is_unlucky_if_the_hash_chose_it(monkeypatch):
    rewrite(monkeypatch, routing._share_hash, "% prime", "* 0")
    monkeypatch.setattr(Routing, "coefficients", [(0, 0, 0, 0)] * 5)
    for module in (convergecast, dissemination, routing, reference.model):  # the crowd must fit γ
        monkeypatch.setattr(module, "pace", lambda n, gamma: 5)
    result = run("routing-apsp", LADDER, parameters={"gamma": 200})
    assert statuses(result)["routing-load"] == "unlucky"
    violated = [name for name, status in statuses(result).items() if status == "violated"]
    assert violated == ["high-probability"]  # this hash is bad with every seed


@both
@pytest.mark.parametrize("parameters", [{"lambda": 10**6}, {"model": "congest"}])
def test_a_finite_lambda_is_refused(name, parameters):
    with pytest.raises(InputError, match="unlimited local capacity"):
        run(name, "path:4", parameters=parameters)


@both
def test_a_drop_blames_no_lemma(name):
    checks = run(name, LADDER, parameters={"gamma": 2}).audit.checks
    assert {check.kind for check in checks if check.status == "violated"} >= {"model"}
    assert [c for c in checks if c.status == "violated" and c.kind == "lemma"] == []


@both
def test_the_own_checks_are_evidence_for_no_statement_of_the_paper(name):
    own = [
        c
        for c in find_suite(name).checkers
        if "routing" in c.__module__ or "ruling" in c.__module__
    ]
    judging = [checker for checker in own if checker.kind in ("lemma", "answer")]
    assert len(judging) == 10
    assert all(c.statement.startswith("Variant") and not c.covers for c in judging)


@both
def test_the_blocks_bring_their_checks_into_a_copy(name):
    copy = dataclasses.replace(built_in(name), name="own:copy")
    assert_holds(run(copy, LADDER, parameters={"h": 6, "x": 1.5}), exercised=BLOCK_CHECKS)


def test_an_own_protocol_gets_its_tokens():
    result = run(reverse, LADDER)
    assert_holds(result, exercised=BLOCK_CHECKS)
    assert result.outputs == {v: sorted({7, 7 * (25 - v)}) for v in range(1, 25)}


def test_two_clusterings_and_a_token_that_nobody_expects():
    def program(node):
        wide = yield from form_clusters(node, 4)
        narrow = yield from form_clusters(node, 1)
        own = [("note", node.id, 1)]
        first = yield from route_tokens(node, wide, own, lambda v: [2, 3] * (v == 1))
        second = yield from route_tokens(node, narrow, [], lambda v: [1])
        return len(first), len(second)

    result = run(program, "path:12")
    assert_holds(result, exercised=["routing-transcript"])
    assert (result.outputs[1], result.outputs[2]) == ((2, 0), (0, 0))
    assert "does not expect it" in check_named(result.audit, "routing-delivery").witness


@pytest.mark.parametrize(
    ("own", "senders", "parameters", "reason"),
    [
        ([("note", 1)], [], {}, "own id, receiver"),
        ([("note", 1, 9)], [], {}, "own id, receiver"),
        ([("note", 1, 2, 0), ("note", 1, 2, 1)], [], {}, "one token for each receiver"),
        ([], [0], {}, "distinct ids"),
        ([], [1, 1], {}, "distinct ids"),
        ([], [], {"lambda": 9}, "unlimited local capacity"),
    ],
)
def test_a_misuse_is_an_error(own, senders, parameters, reason):
    def program(node):
        cluster = yield from form_clusters(node, 1)
        yield from route_tokens(node, cluster, own * (node.id == 1), lambda v: senders)

    with pytest.raises(ProgramError, match=reason):
        run(program, "path:3", parameters=parameters)


def test_follow_paths_takes_the_lighter_of_parallel_tokens_and_skips_other_kinds():
    def program(node):
        paths = [("path", 1, 2, 5), ("path", 2, 1, 3), ("path", 3, 2, 0), ("other", 1, 4, 1)]
        node.tokens([("path", 1, 4, 1)])  # known to the run, but not in the set
        rows = [follow_paths(node, {1: 10}, node.tokens(paths), once=once) for once in (0, 1)]
        return [[None if d == math.inf else int(d) for d in row] for row in rows]
        yield

    assert run(program, "path:4").outputs[1] == [[10, 13, 13, None], [10, 13, None, None]]
