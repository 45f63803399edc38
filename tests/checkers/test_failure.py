"""The parameter `failure`, and the figure that bounds a run's chance of a wrong answer."""

import math

import pytest

from hybridsp.checkers.core.bounds import most
from hybridsp.harness import assert_holds, run
from hybridsp.reference import InputError, Parameter, protocol
from hybridsp.reference.blocks import (
    FAILURE,
    SKELETON_PARAMETERS,
    disseminate,
    draw_mark,
    explore,
    skeleton_defaults,
)

SKELETONS = ["exact-apsp", "approx-apsp", "eps-apsp", "routing-apsp", "oracle-sssp"]
CERTAIN = ["bellman-ford", "exact-sssp", "multi-source", "tree-sssp"]
CERTAIN += ["baswana-sen", "skeleton-spanner"]


def bound(name, graph="path:60", **parameters):
    return run(name, graph, parameters=parameters).to_json()["failure"]


@pytest.mark.parametrize("failure", [0.2, 1e-5])
@pytest.mark.parametrize("name", SKELETONS)
def test_the_parameters_follow_it_and_use_it_up(name, failure):
    result = run(name, "path:80", parameters={"failure": failure})
    assert failure / 2 < result.audit.figures["failure"] <= failure
    assert not any("default" in caveat for caveat in result.audit.accepted)
    assert result.verdict != "violated"


@pytest.mark.parametrize("name", ["exact-apsp", "bcc-sssp", "token-dissemination"])
def test_the_default_is_one_percent(name):
    plain, given = (run(name, "path:40", parameters=each) for each in ({}, {"failure": 0.01}))
    assert (plain.rounds, plain.audit.figures) == (given.rounds, given.audit.figures)


@pytest.mark.parametrize("name", CERTAIN)
def test_it_is_zero_where_no_answer_depends_on_luck(name):
    assert bound(name, "path:8") == 0


def test_values_set_by_hand_get_their_own_bound():
    assert bound("exact-apsp", x=2, h=15) == pytest.approx(60 * 44 / 2**15 + 2e-5)
    assert bound("exact-apsp", x=8, h=4) == 1
    assert bound("exact-apsp", x=2, xi=2) == pytest.approx(60 * 42 / 2**17 + 2e-5)  # h = 17
    assert bound("token-dissemination", k=4, x=2, radius=10) == 60 * 4 / 2**10
    assert bound("token-dissemination", k=4, x=50, radius=59) == 0


def test_given_marks_come_with_no_promise():
    assert run("exact-apsp", "path:40", marked=range(1, 41, 2)).audit.figures["failure"] == 1


def test_the_clique_counts_every_round_that_it_may_take():
    skeleton = 46 / 2**13
    rounds = 2 + 1 + most(60, 1 / 2)
    found = bound("bcc-sssp", x=2, h=13, method="bellman-ford")
    assert found == pytest.approx(skeleton + rounds / 10**5)
    assert bound("bcc-sssp", x=2, h=13, cap=10**4) > 0.1


def test_the_hop_limit_follows_it():
    def hops_and_bound(**parameters):
        result = run("recursive-sssp", "path:40", parameters={"alpha": 5, "k": 2} | parameters)
        assert result.verdict != "violated"
        return result.audit.header.parameters["hops"], result.audit.figures["failure"]

    usual, strict = hops_and_bound(), hops_and_bound(failure=1e-8)
    assert usual[0] < strict[0]
    assert 0 < usual[1] <= 0.009
    assert strict[1] <= 1e-8
    assert [hops_and_bound(hops=hops)[1] for hops in (2, 39)] == [1, 0]


@protocol(parameters=SKELETON_PARAMETERS, defaults=lambda s: skeleton_defaults(s, 1, 1, 80))
def searching(node):
    marked = draw_mark(node, 1 / node.parameters["x"])
    yield from explore(node, marked, node.parameters["h"])


def telling(node):
    return len((yield from disseminate(node, [("word", node.id)])))


def test_a_users_blocks_follow_it_and_add_up_to_the_figure():
    assert 5e-5 < bound(searching, "path:80", failure=1e-4) <= 9e-5
    told = protocol(parameters=[FAILURE])(telling)
    assert 5e-8 < bound(told, "path:80", failure=1e-4) <= 1e-7
    assert bound(told, "path:80") == pytest.approx(6400 / 2 ** math.ceil(math.log2(64e7)))


def test_a_users_own_parameter_of_that_name_changes_nothing():
    told = protocol(parameters=[Parameter("failure", int, default=3)])(telling)
    result = run(told, "path:80")
    assert_holds(result)
    assert result.rounds == run(protocol()(telling), "path:80").rounds


def test_a_protocol_without_such_blocks_gets_no_bound():
    def tossing(node):
        yield
        return node.coin(0.5, "toss")

    assert "failure" not in run(tossing, "path:3").to_json()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["h=15", "x=2"], "for at most 1 seed in 12\n"),
        (["h=4", "x=8"], "bad luck may spoil most seeds"),
    ],
)
def test_the_summary_gives_it_in_words(cli, settings, words):
    options = [word for each in settings for word in ("--set", each)]
    assert words in cli("run", "exact-apsp", "path:60", *options).out
    assert "bad luck cannot spoil an answer" in cli("run", "bellman-ford", "path:4").out


@pytest.mark.parametrize("value", [0, 1, -0.1, "often"])
def test_a_value_that_is_no_small_chance_is_refused(value):
    with pytest.raises(InputError, match="failure takes a number from 1e-09 to"):
        run("exact-apsp", "path:4", parameters={"failure": value})


def test_a_chosen_value_that_the_parameters_miss_is_a_caveat():
    for name, misses in (("bcc-sssp", True), ("exact-apsp", False)):
        audit = run(name, "path:40", parameters={"failure": 1e-4}).audit
        assert (audit.figures["failure"] > 1e-4) == misses
        assert any("the chosen failure of 0.0001" in each for each in audit.accepted) == misses


def test_the_summary_promises_nothing_of_a_users_own_coins(cli):
    out = cli("run", f"{__name__}:telling", "path:4").out
    assert "bad luck in the blocks alone cannot spoil an answer" in out
