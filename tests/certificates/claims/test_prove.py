import hashlib
import json
import math
import os
import subprocess
import sys

import pytest

from hybridsp.certificates.claims import CLAIMS, Claim, prove, runner, smtlib
from hybridsp.certificates.claims.claim import Computed, Query, implication
from hybridsp.certificates.claims.solvers import solve

BOUNDED = [name for name, claim in CLAIMS.items() if claim.sizes]


@pytest.mark.parametrize("solver", ["z3", "cvc5"])
@pytest.mark.parametrize("name", CLAIMS)
def test_every_claim_ends_as_expected(name, solver):
    [result] = prove([name], quick=True, solver=solver)
    assert result.status == CLAIMS[name].expected, result.reason
    assert result.size == CLAIMS[name].quick_size
    assert "{" not in result.scope
    assert result.twin == "sat" if result.status == "proved" else result.counterexample
    assert (result.twin is None) == (result.status == "refuted")
    assert json.loads(json.dumps(result.to_json(), allow_nan=False)) == result.to_json()


@pytest.mark.parametrize("name", CLAIMS)
def test_no_goal_has_contradictory_premises(name):
    for query in CLAIMS[name].queries(CLAIMS[name].quick_size):
        if isinstance(query, Query) and query.role == "goal":
            premises, _ = query.text.split("; The conclusion")
            assert solve(premises)[0] == "sat", query.name


@pytest.mark.parametrize("name", BOUNDED)
def test_too_small_a_size_is_undecided_and_says_what_is_enough(name):
    least = CLAIMS[name].sizes.least
    assert prove([name], up_to=least)[0].as_expected
    for size in range(1, least):
        [result] = prove([name], up_to=size)
        assert result.status == "undecided"
        assert f"at least {least}" in result.reason


def decide(queries, **fields):
    claim = Claim("test", "Lemma 0", "A test.", "All n.", lambda _: queries, **fields)
    return runner.decide(claim, None, "z3", 60)


def test_a_false_claim_is_refuted_with_its_values():
    result = decide(implication("q", "QF_LIA", "a", ["(<= 0 a 1)"], "(= a 0)", twin="false"))
    assert (result.status, result.counterexample) == ("refuted", "a = 1")
    assert not result.as_expected


def test_contradictory_premises_prove_nothing():
    result = decide(implication("q", "QF_LIA", "a", ["(< a a)"], "(= a 0)", twin="(= a 1)"))
    assert (result.status, result.twin) == ("undecided", "unsat")


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ([], "proved"),
        ([("goal", "unsat")], "proved"),
        ([("twin", "sat")], "proved"),
        ([("goal", "unknown"), ("twin", "sat")], "proved"),
        ([("goal", "unsat"), ("twin", "sat"), ("twin", "unknown")], "proved"),
        ([("goal", "unsat"), ("twin", "sat"), ("twin", "unsat")], "proved"),
        ([("goal", "unsat"), ("twin", "sat")], "refuted"),
    ],
)
def test_half_a_proof_is_undecided(answers, expected):
    result = decide([Computed("q", *answer) for answer in answers], expected=expected)
    assert result.status == "undecided"
    assert result.reason


@pytest.mark.parametrize("name", ["splitting", "chernoff"])
def test_a_time_out_is_undecided(name):
    [result] = prove([name], quick=True, timeout=1e-9)
    assert result.status == "undecided"
    assert "time-out" in result.reason


@pytest.mark.parametrize("solver", ["z3", "cvc5"])
def test_a_solver_that_runs_out_of_time_answers_unknown(solver):
    cubes = "(= (+ (* x x x) (* y y y) (* z z z)) 114)"  # no solution is known
    [goal, _] = implication("q", "QF_NIA", "x y z", [cubes], "false", twin="false")
    assert solve(goal.text, solver, timeout=0.05) == ("unknown", {})


def test_prove_solves_exactly_the_exported_files(monkeypatch):
    solved, lines = [], []
    monkeypatch.setattr(runner, "solve", lambda text, *rest: solved.append(text) or solve(text))
    [result] = prove(["equation-1"], up_to=4, progress=lines.append)
    assert smtlib("equation-1", 4) == dict(
        zip((q.file for q in result.queries), solved, strict=True)
    )
    assert lines == ["[1/1] equation-1 (Theorem 2.2)"]


@pytest.mark.parametrize("name", CLAIMS)
def test_no_two_queries_share_a_file(name):
    names = [query.name for query in CLAIMS[name].queries(CLAIMS[name].quick_size)]
    assert len(set(names)) == len(names)


def test_the_files_are_the_same_in_another_process_that_has_no_solver():
    program = (
        "import hashlib, sys; sys.modules['z3'] = None\n"
        "from hybridsp.certificates.claims import CLAIMS, smtlib\n"
        "files = {name: smtlib(name, CLAIMS[name].quick_size) for name in reversed(CLAIMS)}\n"
        "print(hashlib.sha256(repr(sorted(files.items())).encode()).hexdigest())"
    )
    there = subprocess.check_output(
        [sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": "7"}, text=True
    )
    files = {name: smtlib(name, claim.quick_size) for name, claim in CLAIMS.items()}
    assert there.strip() == hashlib.sha256(repr(sorted(files.items())).encode()).hexdigest()


def test_a_size_past_the_limit_is_cut_and_the_scope_says_so():
    [result] = prove(["gap-as-printed"], up_to=10**9)
    assert result.size == 64
    assert "to 64" in result.scope


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"names": ["gap", "nonsense"]}, "unknown claim 'nonsense'; choose from splitting, "),
        ({"up_to": 0}, "at least 1"),
        ({"timeout": 0}, "positive"),
        ({"timeout": float("nan")}, "positive"),
        ({"solver": "yices"}, "choose z3 or cvc5"),
    ],
)
def test_bad_input_is_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        prove(**options)


@pytest.mark.parametrize("spd", [1, 2, 3, 5, 10])
def test_the_phase_count_covers_the_floor_of_twice_the_root(spd):
    premises, _ = smtlib("phase-count")["phase-count.enough.smt2"].split("; The conclusion")
    phases = math.isqrt(4 * spd)
    assert solve(f"{premises}(assert (and (= spd {spd}) (= i {phases})))")[0] == "sat"


def test_each_claim_about_all_n_names_its_premises():
    self_contained = {"splitting-depth", "union-bound"}
    for name in CLAIMS.keys() - self_contained - set(BOUNDED):
        assert "given" in CLAIMS[name].scope, name
