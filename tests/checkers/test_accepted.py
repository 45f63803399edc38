"""A header that asks for little gets its verdict, but the summary says what was accepted."""

import dataclasses
import io

import pytest

from hybridsp.checkers import audit
from hybridsp.reference.protocols import PROTOCOLS, built_in
from tests.checkers.doctor import Doctored, check_named
from tests.faults.programs import (
    OWN,
    SETTINGS,
    believing,
    log_of,
    on_the_side,
    sound_run,
    with_program,
)


def audited(protocol, **options):
    return audit(io.BytesIO(log_of(protocol, **options)))


def rarely_marked(name):
    """The log of a program that marks with probability 1/1000, whatever its header says."""
    wrong = with_program(built_in(name), lambda node, real: real(believing(node, x=lambda x: 1000)))
    return Doctored.load(log_of(wrong))


@pytest.mark.parametrize("name", ["exact-apsp", "bcc-sssp", "skeleton-spanner"])
def test_a_forged_marking_cannot_hide_a_bug_unnoticed(name):
    log = rarely_marked(name)
    assert log.audit().verdict == "violated"
    assert "--marked" not in "".join(log.audit().accepted)
    marked = [node for _, (node, *_) in log.entries("notes", "marked")]
    log.header.setdefault("inputs", {})["marked"] = marked
    assert f"--marked gave {len(marked)} of the" in log.audit().to_json()["accepted"]


def test_a_given_marking_is_neither_called_a_sample_nor_evidence_for_the_draws():
    result = audited(built_in("exact-apsp"), marked=[])
    assert result.verdict == "unlucky"
    assert "The given marking misses" in check_named(result, "skeleton-premise").witness
    assert "probability" not in check_named(result, "marking").statement


def test_a_forged_x_cannot_hide_a_bug_unnoticed():
    log = rarely_marked("exact-apsp")
    log.header["parameters"]["x"] = 1000
    result = log.audit()
    assert result.verdict == "unlucky"
    assert "x = 1000 the union bound does not limit them" in result.figures["accepted"]


@pytest.mark.parametrize(
    ("name", "parameters", "text"),
    [
        ("token-dissemination", {"k": 5, "radius": 0}, "radius = 0 is too small"),
        ("recursive-sssp", {"h": 3, "hops": 1}, "that hops = 1 is enough"),
    ],
)
def test_bad_luck_that_the_header_invites_is_named(name, parameters, text):
    result = audited(built_in(name), parameters=parameters)
    assert result.verdict == "unlucky"
    assert text in result.figures["accepted"]


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [("exact-apsp", "x", -2), ("token-dissemination", "x", 0.5), ("eps-apsp", "eps", -1)],
)
def test_a_senseless_parameter_is_not_bad_luck(name, key, value):
    log = Doctored.load(sound_run(built_in(name))())
    log.header["parameters"][key] = value
    witnesses = [check.witness for check in log.audit().checks if check.status == "violated"]
    assert any(f"parameter {key} is" in witness for witness in witnesses)


def test_only_a_protocol_that_is_not_built_in_states_its_stretch():
    def doubled(node, real):
        return 2 * (yield from real(node))

    own, known = (
        audited(dataclasses.replace(with_program(protocol, doubled), stretch=10**9))
        for protocol in (OWN, built_in("bellman-ford"))
    )
    assert (own.verdict, known.verdict) == ("holds", "violated")
    assert own.figures["accepted"] == (
        "not checked: that the outputs are exact, "
        "since the protocol declares stretch = 1,000,000,000"
    )


def test_long_chatter_passes_only_with_a_warning():
    """Even empty messages can carry distances, in their timing, so a log cannot refute this."""

    def chatter(node, real):
        for _ in range(node.n):
            node.broadcast("hello")
            yield
        return on_the_side(node)

    result = audited(with_program(OWN, chatter))
    assert result.verdict == "holds"
    assert result.accepted == ("not checked: what your messages 'hello' contain",)


def test_outputs_that_nothing_checks_are_named():
    result = audited(dataclasses.replace(OWN, problem=None))
    assert "the protocol declares none" in result.figures["accepted"]


@pytest.mark.parametrize("name", PROTOCOLS)
def test_the_right_outputs_without_any_round_are_violated(name):
    log = Doctored.load(sound_run(built_in(name))())
    log.records = [record for record in log.records if record["type"] != "round"]
    assert log.audit().verdict == "violated"


@pytest.mark.parametrize("name", PROTOCOLS)
def test_a_default_run_asks_for_no_trust(name):
    parameters = {"k": 5} if name == "token-dissemination" else SETTINGS[name][1]
    if "x" in parameters:  # the skeleton of the seeded faults is not the default one
        parameters = {key: value for key, value in parameters.items() if key not in ("h", "x")}
    assert "accepted" not in audited(built_in(name), parameters=parameters).figures
