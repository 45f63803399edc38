"""The cost formulas of the dissemination, the skeleton protocols and a user's blocks."""

import math

import pytest

from hybridsp.checkers import costs
from hybridsp.checkers.core.barrier_tree import BarrierTree
from hybridsp.checkers.core.run import Run, Setup
from hybridsp.checkers.costs.blocks import tree_height
from hybridsp.checkers.costs.cost import Given
from hybridsp.checkers.costs.dissemination import dissemination, plan_for, spread
from hybridsp.checkers.log.records import Model
from hybridsp.checkers.suites import find_suite
from hybridsp.harness import run
from hybridsp.reference import InputError, blocks, protocol

PROTOCOLS = ["token-dissemination", "exact-apsp", "approx-apsp", "eps-apsp", "routing-apsp"]
PROTOCOLS += ["oracle-sssp", "bcc-sssp", "bellman-ford"]


def setup(n, sigma, capacity=None, constants="practical"):
    return Setup(n, Model("hybrid", capacity, 50, 6, 20, sigma), {"constants": constants})


def cost_of(audit):
    return find_suite(audit.protocol).cost(Given.of_run(Run(audit.header, [])))


@pytest.mark.parametrize("sigma", [None, 1, 5])
def test_the_height_is_that_of_the_barriers_tree(sigma):
    for n in range(1, 70):
        assert tree_height(setup(n, sigma)) == BarrierTree(n, 3, sigma).height


@pytest.mark.parametrize("constants", ["practical", "proof"])
@pytest.mark.parametrize("given", [(1, 1), (7, 3, 16), (100, 1), (100, 40, 128)])
def test_the_bound_for_up_to_k_tokens_covers_every_smaller_k(given, constants):
    given = setup(*given, constants=constants)
    for most in (3, 90, 300):
        bounds = {step.name: step.bound for step in dissemination(given, most, 2).steps}
        for k in range(1, most + 1):
            for step in spread(given, plan_for(given, k, 2)).steps:
                assert step.bound <= bounds[step.name], (most, k, step)


@pytest.mark.parametrize("graph", ["path:1", "path:40"])
@pytest.mark.parametrize("name", PROTOCOLS)
def test_each_step_of_a_run_is_in_the_formula_and_keeps_to_it(name, graph):
    audit = run(name, graph).audit
    cost = cost_of(audit)
    assert audit.rounds <= cost.bound == audit.figures["round_bound"]
    assert cost.wrong == audit.figures["failure"]
    assert cost.wrong <= cost.failure or name == "bcc-sssp"  # whose `failure` has no fallback
    bounds = {step.name: step.bound for step in cost.steps}
    if audit.n > 1:  # a lone node's barriers send nothing, and so have no name
        assert {s: r for s, r in audit.steps.items() if r > bounds.get(s, 0)} == {}


@pytest.mark.parametrize("name", ["token-dissemination", "approx-apsp", "oracle-sssp"])
def test_on_256_nodes_the_typical_value_is_close_and_the_bound_is_tight(name):
    audit = run(name, "path:256").audit
    cost = cost_of(audit)
    assert cost.rounds == pytest.approx(audit.rounds, rel=0.25)
    assert cost.bound <= 4 * audit.rounds


def test_only_the_descent_needs_a_premise():
    descent, baseline = (
        cost_of(run("bcc-sssp", "path:8", parameters={"method": method}).audit)
        for method in ("descent", "bellman-ford")
    )
    assert descent.premises == ("the descent certifies within its cap",)
    assert baseline.premises == ()


def every_block(node):
    yield from blocks.barrier(node)
    yield from blocks.flood(node, "ids", node.tokens([("id", node.id)]), 3, total=node.n)
    yield from blocks.explore(node, False, 2)
    yield from blocks.disseminate(node, [("id", node.id)])
    clique = yield from blocks.form_clique(node, node.id <= 4)
    yield from clique.round(("id",) if node.id <= 4 else None, last=True)
    if node.model.local_capacity is None:
        cluster = yield from blocks.form_clusters(node, 2)
        yield from blocks.route_tokens(node, cluster, [("id", node.id, node.id)], lambda v: [v])


def cost_of_every_block(setting):
    n = len(setting.graph)
    parts = [costs.barrier(setting), costs.flood(setting, 3, n), costs.explore(setting, 2)]
    parts += [costs.disseminate(setting, n, 1), 2 * costs.clique_round(setting, 4)]
    if setting.limits["lambda"] is None:
        parts += [costs.form_clusters(setting, 2), costs.route_tokens(setting, 2, 1, 1)]
    return sum(parts)


@pytest.mark.parametrize("parameters", [{}, {"gamma": 18}, {"lambda": 128}])
def test_a_users_round_bound_is_a_sum_of_formulas(parameters):
    declared = protocol(round_bound=cost_of_every_block)(every_block)
    result = run(declared, "path:70", parameters=parameters)
    assert result.checks["round-bound"].status == "holds"
    assert result.audit.figures["round_bound"] <= 5 * result.rounds


@pytest.mark.parametrize(("idle", "status"), [(3, "holds"), (4, "violated")])
def test_the_fixed_blocks_have_no_slack(idle, status):
    @protocol(round_bound=lambda s: costs.barrier(s) * 2 + costs.flood(s, 5) + 3)
    def waiting(node):
        yield from blocks.barrier(node)
        yield from blocks.flood(node, "ids", node.tokens([("id", node.id)]), 5)
        yield node.sleep(node.round + idle)
        yield from blocks.barrier(node)

    assert run(waiting, "path:20").checks["round-bound"].status == status


@pytest.mark.parametrize(
    ("declaration", "words"),
    [
        ({"round_bound": lambda s: costs.flood(s, -1)}, "a number of at least 0, not -1"),
        ({"round_bound": lambda s: costs.disseminate(s, math.inf, 1)}, "at least 0, not inf"),
        ({"round_bound": lambda s: costs.barrier(20)}, "first takes the setting"),
        ({"defaults": lambda s: {"t": costs.barrier(s).bound}}, "that `round_bound` gets"),
    ],
)
def test_a_misused_formula_says_why(declaration, words):
    with pytest.raises(InputError, match=words):
        run(protocol(**declaration)(every_block), "path:4")
