import math
from types import SimpleNamespace

import networkx as nx
import pytest
from scipy.stats import binom

from hybridsp.checkers.core.bounds import most
from hybridsp.harness import assert_holds, run
from hybridsp.reference.blocks.dissemination import make_plan
from hybridsp.reference.model import preset
from tests.checkers.doctor import Doctored, check_named, numbers
from tests.faults.catalog import real_log

NAME = "token-dissemination"
STEPS = ["token-inputs", "receive-load", "balancing", "seeding", "flooding", "dissemination"]
SPARSE = {"k": 40, "x": 20, "radius": 2}


@pytest.mark.parametrize("placement", ["spread", "one", "random"])
@pytest.mark.parametrize("k", [1, 2, 24, 25, 48, 400])
def test_every_placement_and_regime_holds(k, placement):
    result = run(NAME, "path:48", seed=k, parameters={"k": k, "placement": placement})
    assert_holds(result, exercised=[*STEPS, "tokens", "rounds"])
    copies = k * (2 * 2 ** math.floor(math.log2(48 / k)) - 2) if k <= 24 else 0
    assert result.checks["multiplication"].cases == copies
    assert result.rounds <= result.audit.figures["round_bound"]


def test_no_tokens_leave_the_steps_vacuous():
    result = run(NAME, "path:9", parameters={"k": 0})
    assert_holds(result, exercised=["token-counting", "rounds"])
    assert {result.checks[name].status for name in STEPS} == {"vacuous"}


@pytest.mark.parametrize("n", [1, 2, 3])
@pytest.mark.parametrize("parameters", [{"k": 1}, {"k": 70, "lambda": "paper"}])
def test_tiny_graphs(n, parameters):
    assert_holds(run(NAME, nx.path_graph(n), parameters=parameters), exercised=["dissemination"])


@pytest.mark.parametrize(
    ("k", "x"),
    [(2, 2), (10, math.sqrt(4 * math.log(1000)) / 2), (67, 5), (7000, math.sqrt(7000 / 10) / 2)],
)
def test_the_default_x_and_radius_are_the_documented_formulas(k, x):
    model = preset("hybrid", 1000, 1)
    node = SimpleNamespace(n=1000, round=1, model=model, parameters={"constants": "practical"})
    plan = make_plan(node, k, 1, None, None)
    assert plan.radius == math.ceil(math.log(1000 * k / 1e-5) / -math.log(1 - 1 / x))
    assert plan.seeding_rate == pytest.approx(min(1, 2 * 2 * math.log(1000) * k / 1000) / x)


def test_proof_constants_hold():
    assert_holds(run(NAME, "path:40", constants="proof"), exercised=STEPS)


def test_the_paper_capacity_needs_and_uses_the_delays():
    unlimited = run(NAME, "path:32", parameters={"k": 600})
    limited = run(NAME, "path:32", parameters={"k": 600, "lambda": "paper"})
    assert_holds(limited, exercised=["delays", "flood-load"])
    assert limited.audit.drops == 0
    assert unlimited.audit.figures["peak_local_load"] > limited.audit.header.model.lambda_
    assert limited.audit.figures["delays_used"] > math.ceil(16 * 600 / 128) // 2


def test_exercised_is_the_share_beyond_the_radius():
    result = run(NAME, "path:50", parameters={"k": 3, "placement": "one", "radius": 29})
    assert result.audit.figures["exercised"] == 20 / 50


def test_sparse_seeds_are_unlucky_and_name_a_token_that_a_node_really_lacks():
    log = Doctored.load(real_log(NAME, "path:40", parameters=SPARSE))
    result = log.audit()
    check = check_named(result, "flooding")
    assert (result.verdict, check.status) == ("unlucky", "unlucky")
    output = numbers(log.outputs[check.nodes[0]]["tokens"])
    lacking = [words for number, (_, words) in enumerate(log.tokens) if number not in output]
    assert any(f"the token {words} to no node within 2 hops" in check.witness for words in lacking)


def lose_output(log):
    log.outputs[5]["tokens"] = []


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("dissemination-transcript", lambda log: log.remove("global_tokens", "seed")),
        ("flooding", lambda log: log.remove("batches", "flood")),
        ("tokens", lose_output),
    ],
)
def test_bad_luck_excuses_no_fault(name, edit):
    log = Doctored.load(real_log(NAME, "path:40", parameters=SPARSE))
    edit(log)
    assert check_named(log.audit(), name).status == "violated"


@pytest.mark.parametrize(("trials", "chance"), [(100, 0.01), (4096, 1 / 4096), (10**5, 0.3)])
def test_tail_bounds_are_the_least_and_within_the_documented_form(trials, chance):
    bound = most(trials, chance, 64)
    assert 64 * binom.sf(bound, trials, chance) <= 1e-9 < 64 * binom.sf(bound - 1, trials, chance)
    assert bound <= 2 * trials * chance + 2 * math.log(64e9)


@pytest.mark.parametrize("parameters", [{"k": -1}, {"placement": "corner"}, {"colour": 1}])
def test_bad_parameters_are_refused_with_the_valid_ones(parameters):
    with pytest.raises(ValueError, match=r"k.*0|spread|placement"):
        run(NAME, "path:4", parameters=parameters)
