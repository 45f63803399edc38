"""The summary of a run fits one screen, and hides nothing without saying so."""

import io
import textwrap
from dataclasses import replace

import pytest

from hybridsp.checkers import Check, audit
from hybridsp.harness import run
from hybridsp.harness.cli.summary import show_audit
from hybridsp.reference.protocols import PROTOCOLS
from tests.faults.catalog import real_log


def rows_of(text):
    return [row for line in text.splitlines() for row in textwrap.wrap(line, 100)]


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_sound_run_gives_its_cost_answers_rounds_and_checks(cli, protocol):
    lines = cli("run", protocol, "path:9").out.splitlines()
    assert len(lines) <= 25
    assert max(map(len, lines)) <= 100
    by_label = {line.split()[0]: line for line in lines}
    assert "holds in" in by_label["answers"]
    assert "within the bound of" in by_label["rounds"]
    assert "5 model" in by_label["checks"]
    assert "0 dropped" in by_label["cost"]
    assert lines[-1] == "verdict: holds"


def test_verbose_has_a_row_for_each_check(cli):
    checks = run("exact-apsp", "path:9", log="run.jsonl").checks
    for command in (("run", "exact-apsp", "path:9"), ("check", "run.jsonl")):
        lines = cli(*command, "--verbose").out.splitlines()
        assert {line.split()[0] for line in lines if line} >= checks.keys()
        assert "token-counting" not in cli(*command).out


def test_the_demo_names_the_invariants(cli):
    out = cli("demo").out
    assert len(rows_of(out)) <= 24
    for name in ("capacity", "halving", "phase invariant", "exactness", "round bound"):
        assert f" {name} holds in " in out


def test_a_run_that_breaks_many_checks_names_them_all(cli):
    failed = run("exact-sssp", "grid:5x8", parameters={"gamma": 2}).checks.values()
    out = cli("run", "exact-sssp", "grid:5x8", "--set", "gamma=2").out
    assert len(rows_of(out)) <= 25
    assert [c.name for c in failed if c.witness and c.name not in out] == []
    assert out.endswith("verdict: violated\n")


def test_one_failed_premise_is_told_once(cli):
    out = cli("run", "approx-apsp", "path:64", "--set", "x=64", "--set", "h=4").out
    assert out.count(" is unlucky: ") == 1
    assert "unlucky for the same reason: skeleton-distances, estimate, detour, distances" in out


@pytest.fixture(scope="module")
def sound():
    return audit(io.BytesIO(real_log("bellman-ford", "path:4")))


@pytest.mark.parametrize("failures", [0, 1, 40])
@pytest.mark.parametrize("caveats", [0, 2, 40])
@pytest.mark.parametrize("words", [5, 900])
def test_what_has_no_room_is_counted(sound, capsys, failures, caveats, words):
    witness = "Wrong. " * words
    checks = [
        Check(f"mine-{i}", "Lemma 1", "violated", 1, witness=witness) for i in range(failures)
    ]
    accepted = [f"not checked: thing {i:02}" for i in range(caveats)]
    result = sound.extended(checks, accepted)

    show_audit(result, None)
    out = capsys.readouterr().out
    assert len(rows_of(out)) <= 25
    assert ("mine-0" in out) == bool(failures)
    hidden = sum(caveat not in out for caveat in accepted)
    assert (f"not checked: {hidden} more" in out) == bool(hidden)
    assert hidden == 0 or caveats == 40

    show_audit(result, None, verbose=True)
    out = capsys.readouterr().out
    assert out.count(witness) == failures
    assert [out.count(caveat) for caveat in accepted] == [1] * caveats


def test_rounds_above_the_bound_or_without_one_are_not_called_within(sound, capsys):
    show_audit(replace(sound, figures={"round_bound": 3}), None)
    assert "4, above the bound of 3" in capsys.readouterr().out
    show_audit(replace(sound, figures={}), None)
    assert "4, and no bound on them was checked" in capsys.readouterr().out
