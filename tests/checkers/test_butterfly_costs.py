"""The cost formulas of the butterfly, and of the protocols that are built on it."""

import io

import pytest

from hybridsp.checkers import audit, costs
from hybridsp.checkers.protocols.spanners import costs as spanners
from hybridsp.harness import predict, run
from hybridsp.reference import blocks, protocol
from tests.checkers.doctor import Doctored, check_named, delay, rounds_with
from tests.faults.catalog import real_log

SHORT = {"alpha": 8, "h": 2, "k": 2, "eta": 8, "hops": 2}
PROTOCOLS = ("exact-sssp", "multi-source", "tree-sssp", "baswana-sen")
SPANNERS = ("skeleton-spanner", "recursive-sssp")


@pytest.mark.parametrize(
    ("name", "n", "parameters", "note", "check"),
    [
        ("exact-sssp", 80, {}, "estimate", "phase-rounds"),
        ("multi-source", 100, {"h": 4, "k": 1}, "estimate", "phase-rounds"),
        ("tree-sssp", 25, {}, "jump-sums", "tree-rounds"),
        ("baswana-sen", 25, {}, "added", "rounds"),
        ("skeleton-spanner", 40, {}, "hop", "rounds"),
        ("recursive-sssp", 40, SHORT, "hop", "rounds"),
    ],
)
def test_n_idle_rounds_violate_a_lemma(name, n, parameters, note, check):
    log = Doctored.load(real_log(name, f"path:{n}", parameters=parameters))
    delay(log, rounds_with(log, "notes", note)[-1 if name == "multi-source" else 0], n)
    found = check_named(log.audit(), check)
    assert (found.kind, found.status) == ("lemma", "violated")


@pytest.mark.parametrize(
    ("name", "graph", "parameters"),
    [
        ("exact-sssp", "path:20", {}),
        ("exact-sssp", "path:20", {"steps": "paper"}),
        ("exact-sssp", "grid:7x7", {"lambda": 128}),
        ("multi-source", "path:20", {"lambda": 128}),
        ("tree-sssp", "path:20", {}),
        ("tree-sssp", "cycle:20", {}),
        ("baswana-sen", "grid:4x4", {}),
    ],
)
def test_the_typical_steps_are_those_of_a_run(name, graph, parameters):
    taken = run(name, graph, parameters=parameters, isolation="off").audit.steps
    steps = predict(name, graph, parameters=parameters, crossover=False).steps
    assert {step["name"]: step["rounds"] for step in steps} == pytest.approx(taken, rel=0.1)


@pytest.mark.parametrize("n", [256, 1024, 10**6, 10**14])
@pytest.mark.parametrize("name", [*PROTOCOLS, *SPANNERS])
def test_the_bound_is_close_to_the_typical_value(name, n):
    side = round(n**0.5)
    for graph in [f"path:{n}"] if name == "tree-sssp" else [f"path:{n}", f"grid:{side}x{side}"]:
        parameters = {"h": min(n // 2, 10**6)} if name == "multi-source" else {}
        found = predict(name, graph, parameters=parameters, crossover=False)
        assert found.rounds <= found.bound <= (20 if name in SPANNERS else 4) * found.rounds
        assert bool(found.premises) == (name not in ("baswana-sen", "tree-sssp"))


def test_long_queues_beyond_the_premise_blame_no_lemma(monkeypatch):
    log = real_log("skeleton-spanner", "path:25")
    real = spanners.multi_aggregation
    monkeypatch.setattr(spanners, "multi_aggregation", lambda *given: 0 * real(*given))
    found = check_named(audit(io.BytesIO(log)), "rounds")
    assert found.status == "vacuous"
    assert "queue for longer" in found.witness


def test_many_hops_beyond_the_premise_blame_no_lemma(monkeypatch):
    log = real_log("recursive-sssp", "path:12")
    monkeypatch.setattr(spanners, "_level_hops", lambda *given: 1)
    found = check_named(audit(io.BytesIO(log)), "rounds")
    assert found.status == "vacuous"
    assert "the coins call for more hops" in found.witness


@pytest.mark.parametrize("gamma", [12, 30])
def test_a_users_blocks_keep_to_their_formulas(gamma):
    def bound(setting):
        cost = costs.build_butterfly(setting) + costs.set_up_trees(setting, groups=5)
        cost += costs.multi_aggregate(setting, edges=5, keys=3) + costs.aggregate(setting)
        assert cost.premises
        return cost + costs.multicast(setting, groups=5) + costs.jump_pointers(setting)

    @protocol(round_bound=bound)
    def offers(node):
        edges = {v: 1 for v in range(1, 6) if v != node.id}
        fly = yield from blocks.build_butterfly(node)
        trees = yield from blocks.set_up_trees(node, fly, edges)
        yield from blocks.multi_aggregate(node, trees, edges, dict.fromkeys(range(3), node.id))
        yield from blocks.aggregate(node, fly, [(1, 0, node.id)])
        yield from blocks.multicast(node, trees, [(node.id,)])
        yield from blocks.jump_pointers(node, {0: (None, (1,))})

    result = run(offers, "complete:12", parameters={"gamma": gamma}, isolation="off")
    assert result.checks["round-bound"].status == "holds"


def test_a_lone_node_may_search_for_several_hops():
    assert run("recursive-sssp", "path:1", parameters={"hops": 5}).verdict == "holds"
