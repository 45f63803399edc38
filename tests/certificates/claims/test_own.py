import json
import sys

import pytest
import z3

from hybridsp.certificates import Implication, claim, prove, smtlib

SOLVERS = pytest.mark.parametrize("solver", ["z3", "cvc5"])
x, y = z3.Reals("x y")
i, j = z3.Ints("i j")
f = z3.Function("f", z3.IntSort(), z3.IntSort())


def about(premises, conclusion, twin=False):
    @claim("Theorem 1", sizes="all")
    def mine():
        return Implication(premises, conclusion, twin=twin)

    return mine


@claim("Lemma 2", "Lemma 3", sizes=range(1, 5), given="weights in {1, 2, ...}")
def path_weight(n):
    """A path of n edges weighs at least n."""
    weights = [z3.Int(f"w{edge}") for edge in range(n)]
    yield Implication((w >= 1 for w in weights), sum(weights) >= n, twin=sum(weights) > n)


@SOLVERS
def test_a_bounded_claim_says_so(solver):
    [result] = prove(path_weight, solver=solver)
    assert (result.name, result.status, result.size) == ("path-weight", "proved", 4)
    assert result.scope == "Each n from 1 to 4, given weights in {1, 2, ...}."
    assert result.summary == "A path of n edges weighs at least n."
    assert [query.role for query in result.queries] == ["goal"] * 4 + ["twin"]
    assert prove([path_weight], up_to=6)[0].size == 6


def doubled(term, times):
    for _ in range(times):
        term = z3.If(term >= 0, term, -term)
    return term


@SOLVERS
@pytest.mark.parametrize(
    ("premises", "conclusion"),
    [
        ([x > 0, y > 0], (x + y) ** 2 > x * x + y / 3 * y),
        ([x == -0.25], z3.And([z3.Sum([x]) * -4 == 1, z3.Not(z3.Or([])), z3.Distinct(x)])),
        ([i == 7], z3.And(i / 2 == 3, i % 2 == 1, i**2 == 49, i + x > x, z3.ToInt(x) <= x)),
        (z3.ForAll([i, j], z3.Implies(z3.And(i == 1, j == 2), f(i) < f(j))), f(1) < f(2)),
        ([x > 0], sum([x] * 1100) > x),
        ([], doubled(x, 14) >= 0),
    ],
)
def test_terms_keep_their_meaning(premises, conclusion, solver):
    [result] = prove(about(premises, conclusion), solver=solver, timeout=20)
    hard_twin = solver == "cvc5" and z3.is_expr(premises)  # it finds no model under quantifiers
    assert result.queries[0].answer == "unsat"
    assert result.status == "proved" or hard_twin
    assert (result.size, result.scope[:5]) == (None, "All n")
    assert len(smtlib(about(premises, conclusion))["mine.goal-1.smt2"]) < 20_000


def test_only_a_false_twin_makes_a_proof():
    assert prove(about([x < x], x > 0))[0].status == "undecided"
    assert prove(about([x > 1], x > 0, twin=x > -1))[0].status == "undecided"
    with pytest.raises(TypeError, match="twin"):
        Implication([x > 1], x > 0)


@SOLVERS
def test_text_stays_text(solver):
    attack = "|)\n(assert false)(declare-fun a () Real)\r; (set-logic QF_NRA)"
    a, eps, delta, word = z3.Int(attack), z3.Int("ε"), z3.Int("δ"), z3.Bool("and")

    @claim(attack, sizes="all", given=attack)
    def mine():
        return Implication([a == 1, eps == 2, delta == 3, word], a == 2, twin=False)

    [result] = prove(mine, solver=solver)
    assert result.status == "refuted"
    assert result.counterexample == f"and = True, {attack} = 1, δ = 3, ε = 2"
    assert all(text.isascii() and "(assert false" not in text for text in smtlib(mine).values())


@pytest.mark.parametrize(
    ("attempt", "error"),
    [
        (lambda: claim(about), "name the statement"),
        (lambda: claim("Lemma 1"), "say for which n"),
        (lambda: claim("Lemma 1", sizes=range(4, 2)), "say for which n"),
        (lambda: claim("Lemma 1", sizes="all")(doubled), "must take no argument"),
        (lambda: claim("Lemma 1", sizes="all")(lambda: None), "ASCII letters"),
        (lambda: prove(about([], x + 1)), "not a z3 formula"),
        (lambda: prove(about([], z3.Sqrt(x) > 0)), "for a root of x"),
        (lambda: prove(about([], z3.String("s") == "a")), "not String"),
        (lambda: prove([about([], True), about([], True)]), "two claims are called mine"),
        (lambda: prove(doubled), "is not a claim"),
    ],
)
def test_mistakes_are_named(attempt, error):
    with pytest.raises(ValueError, match=error):
        attempt()


DRAFT = """
import z3
from hybridsp.certificates import Implication, claim
print("noise")

@claim("Theorem 1", sizes="all")
def halves():
    x = z3.Real("x")
    return Implication([x > 0], x / 2 < {}, twin=x / 2 < 1)
"""


def test_the_command_takes_a_claim_from_draft_to_draft(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def attempt(bound):
        (tmp_path / "drafts.py").write_text(DRAFT.format(bound))
        try:
            return cli("prove", "drafts:halves", "--smtlib", "out", "--json")
        finally:
            del sys.modules["drafts"]

    assert "drafts.py:9: NameError" in attempt("y").err
    assert attempt("x / 3").status == 1
    assert json.loads(attempt("x").out)["claims"][0]["status"] == "proved"
    goal = tmp_path / "out" / "halves.goal-1.smt2"
    edited = goal.read_text() + "; my note\n"
    goal.write_text(edited)
    assert (attempt("x").status, goal.read_text()) == (2, edited)
    assert "not a claim" in cli("prove", "json:dumps").err
