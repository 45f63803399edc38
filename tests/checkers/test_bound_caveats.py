"""A parameter of a skeleton or a dissemination gets a caveat exactly when that is true."""

import io
from functools import cache

import pytest

from hybridsp import checkers
from hybridsp.checkers.blocks.skeleton.checks import SkeletonRounds
from hybridsp.harness import run
from hybridsp.reference import protocol
from hybridsp.reference.blocks import disseminate
from tests.faults.catalog import real_log

SKELETONS = ["exact-apsp", "approx-apsp", "eps-apsp", "routing-apsp", "oracle-sssp", "bcc-sssp"]
LOOSER = "not checked: that the run keeps to the lower round bound of the default "
UNLUCKY = "not checked: that at most 1% of seeds are unlucky, since with "
MISSED = (
    "not checked: that at most 1 seed in 100,000 leaves a node without a token, "
    "since radius = {} is too small for the union bound"
)


@cache
def audited(name, graph="path:30", marked=None, **parameters):
    return run(name, graph, parameters=parameters, marked=marked).audit


def is_looser(audit, default):
    """Whether the audit applied a larger bound than the default run's. The caveat must agree."""
    looser = audit.figures["round_bound"] > default.figures["round_bound"]
    assert sum(caveat.startswith(LOOSER) for caveat in audit.accepted) == looser
    return looser


@pytest.mark.parametrize("name", SKELETONS)
@pytest.mark.parametrize("graph", ["path:30", "grid:25", "path:1"])
def test_the_audit_knows_the_defaults_that_a_run_gets(name, graph, monkeypatch):
    found, on_end = [], SkeletonRounds.on_end

    def record(check, end):
        on_end(check, end)
        found.extend(check.defaults().values())

    log = real_log(name, graph)
    monkeypatch.setattr(SkeletonRounds, "on_end", record)
    checkers.audit(io.BytesIO(log))
    assert len(found) >= 2
    assert all(own == default for own, default in found)


@pytest.mark.parametrize("name", SKELETONS)
def test_h_x_and_mu_are_named_exactly_if_the_round_bound_rises(name):
    default = audited(name)
    h = default.header.parameters["h"]
    assert default.accepted == audited(name, h=h).accepted == ()
    tried = [{"h": 2}, {"h": h + 1}, {"h": 29}, {"h": h, "x": 1}, {"h": h, "x": 30}]
    if "mu" in default.header.parameters:
        tried += [{"mu": 0}, {"mu": 20}]
    assert {is_looser(audited(name, **given), default) for given in tried} == {True, False}


def test_a_longer_search_that_lowers_the_bound_has_no_caveat():
    audit = audited("exact-apsp", "path:54", h=40)
    assert not is_looser(audit, audited("exact-apsp", "path:54"))
    assert audit.accepted == ()


def test_the_caveat_names_only_what_differs_from_the_default():
    audit = audited("routing-apsp", mu=9)
    assert audit.accepted == (f"{LOOSER}mu = 1, since it ran with mu = 9",)


def test_x_is_not_named_if_the_marks_are_given():
    marked = tuple(range(1, 31, 3))
    default = audited("exact-apsp", marked=marked)
    audit = audited("exact-apsp", marked=marked, h=29, x=1)
    assert is_looser(audit, default)
    assert "x = " not in "".join(audit.accepted)


def test_x_and_radius_are_named_exactly_if_the_round_bound_rises():
    name, graph = "token-dissemination", "path:64"
    default = audited(name, graph, k=8)
    tried = [{"x": 2}, {"x": 2.5}, {"x": 9}, {"x": 60}, {"radius": 25}, {"radius": 60}]
    assert {is_looser(audited(name, graph, k=8, **given), default) for given in tried} == {
        True,
        False,
    }


@pytest.mark.parametrize(
    ("graph", "radius", "constants", "is_named"),
    [
        ("path:40", 24, "practical", True),
        ("path:40", 25, "practical", False),
        ("path:40", 25, "proof", False),  # below its default, but enough for the union bound
        ("grid:25", 7, "practical", True),
        ("grid:25", 8, "practical", False),  # the diameter
    ],
)
def test_a_radius_is_named_exactly_if_a_token_may_be_missed(graph, radius, constants, is_named):
    parameters = {"k": 5, "x": 2, "radius": radius}
    audit = run("token-dissemination", graph, parameters=parameters, constants=constants).audit
    assert (MISSED.format(radius) in audit.accepted) == is_named


def test_a_radius_that_several_calls_share_is_named_once():
    @protocol()
    def twice(node):
        for count in (1, 2):
            yield from disseminate(node, [("word", node.id, i) for i in range(count)], radius=2)

    accepted = run(twice, "path:12").audit.accepted
    assert [caveat for caveat in accepted if "radius" in caveat] == [MISSED.format(2)]


def test_the_share_of_unlucky_seeds_is_stated_as_a_bound():
    limit = "does not limit them: it bounds the chance of failure only by 756.9"
    assert f"{UNLUCKY}h = 2 and x = 30 the union bound {limit}" in (
        audited("exact-apsp", h=2, x=30).accepted
    )
    runs = (run("oracle-sssp", "path:8", parameters={"h": 3, "x": 2}, seed=s) for s in range(99))
    unlucky = next(result for result in runs if result.verdict == "unlucky")
    assert f"{UNLUCKY}h = 3 and x = 2 the union bound only limits them to 50%" in (
        unlucky.audit.accepted
    )
    assert UNLUCKY not in "".join(audited("exact-apsp", h=29, x=30).accepted)
