"""Python that would silently change a claim, and the formulas and caveats that are shown."""

import json
import math
import runpy
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import z3

from hybridsp.certificates import Implication, claim, prove
from hybridsp.certificates.claims.reading import excerpt, in_words
from tests.certificates.claims.test_own import about, f, i, j, x, y

FILE = """\
import math
import z3
from z3 import RealVal
from hybridsp.certificates import Implication, claim
i, j, k = z3.Ints("i j k")
x = z3.Real("x")
BITS = {{0, 1}}
def either(a, b):
    return a or b
TOP = {top}
@claim("Lemma 1", sizes="all")
def mine():
    return Implication([TOP], {conclusion}, twin=i > 9)
"""


def written(folder, conclusion="i >= 0", top="i >= 0"):
    path = folder / f"claim_{abs(hash((conclusion, top)))}.py"
    path.write_text(FILE.format(conclusion=conclusion, top=top))
    return path


def proved(path):
    return prove(runpy.run_path(str(path))["mine"])[0]


@pytest.mark.parametrize(
    ("conclusion", "error"),
    [
        ("i == 0 or i >= 0", r":13: .* z3\.Or\(a, b\)"),
        ("i == 0 and j == 0", r":13: .* z3\.And\(a, b\)"),
        ("z3.And(not i == 0)", r":13: .* z3\.Not"),
        ("z3.And(i not in (0, 1))", r":13: .* z3\.Or\(x == 0"),
        ("z3.And(i not in {0, 1})", r":13: .* z3\.Or\(x == 0"),
        ("z3.And((i, j) not in {(0, 1)})", r":13: .* z3\.Or\(x == 0"),
        ("z3.And(i not in set(range(2)))", r":13: .* z3\.Or\(x == 0"),
        ("z3.And(i not in BITS)", r":13: .* z3\.Or\(x == 0"),
        ("z3.And(i not in {j, k})", r":13: .* z3\.Or\(x == 0"),
        ("z3.Or(any(i == v for v in range(3)))", r":13: .* z3\.Or\(a, b\)"),
        ("i == j == k", r":13: .* z3\.And\(x == y, y == z\)"),
        ("i < j < k", r":13: .* z3\.And\(x == y, y == z\)"),
        ("(0 if i == 1 else 1) <= i", r":13: .* z3\.If"),
        ("max(i, j) >= i", r":13: .* z3\.If\(x >= y"),
        ("sorted([i, j])[0] <= i", r":13: .* z3\.If\(x >= y"),
        ("either(i == 0, i >= 0)", r":9: .* z3\.Or\(a, b\)"),
        ("len({i, j}) == 2", r":13: .* z3\.Distinct"),
        ("{i, j}.isdisjoint({0, 1})", r":13: .* z3\.Distinct"),
        ("z3.And(i >= 0, i not in set([j, k]))", r":13: .* z3\.Distinct"),
        ("not i.eq(j)", r":13: .* z3\.Distinct"),
        ("x < 2 / 7", r":13: .* z3\.Q\(2, 7\)"),
        ("x < RealVal(1 / 3)", r":13: .* z3\.Q\(1, 3\)"),
        ("x < __import__('fractions').Fraction(2 / 3)", r":13: .* z3\.Q\(2, 3\)"),
        ("x < math.sqrt(2)", r":13: .* not exact"),
        ("i < 2 ** -0.5", r":13: .* not exact"),
        ("x < 0.1 + 0.2", r":13: .* not exact"),
        ("x < math.inf", r":13: .* not exact"),
        ("i < z3.IntVal(2.5)", r":13: .* would round 2.5"),
        ("i < z3.IntVal(1e23)", r":13: .* would round 1e\+23"),
    ],
)
def test_a_mistake_is_an_error_at_its_line(tmp_path, conclusion, error):
    before = z3.AstRef.__bool__, z3.AstRef.eq, z3.ExprRef.__hash__, z3.z3.Z3_mk_numeral
    with pytest.raises(ValueError, match=rf"claim_\d+\.py{error}"):
        proved(written(tmp_path, conclusion))
    assert before == (z3.AstRef.__bool__, z3.AstRef.eq, z3.ExprRef.__hash__, z3.z3.Z3_mk_numeral)


@pytest.mark.parametrize(
    "conclusion",
    [
        "i + 0.1 + 1 / 2 + 0.5 + 1e-9 + 2**-20 + z3.Q(1, 3) + 3.14159265358979 > 0",
        "{i + 1: i}[i + 1] >= len({j, z3.Int('j'), k}) - 2",
        "i >= (0 if z3.Int('j') in dict.fromkeys([j, k]) else 1)",
        "i >= (0 if z3.simplify(i - i) == 0 and z3.simplify(i == i) and i.eq(i) else 1)",
        "i >= (0 if j in {j, k} and i not in set([j, k]) and i not in set() else 1)",
        "z3.substitute(z3.Sum([j, 0]) >= 0, (j, i))",
    ],
)
def test_exact_numbers_and_terms_as_keys_keep_working(tmp_path, conclusion):
    assert proved(written(tmp_path, conclusion)).status == "proved"


@pytest.mark.parametrize("top", ["i == -1 or i == 1", "either(i == -1, i == 1)", "i >= 1 / 3"])
def test_a_term_at_the_top_of_the_file(tmp_path, cli, top):
    path = written(tmp_path, top=top)
    with pytest.raises(ValueError, match=r"py:(9|10): "):
        proved(path)
    for command in ["prove"], ["certify", "--out=out", "--claim"]:
        done = cli(*command, f"{path}:mine")
        assert (done.status, f"{path}:" in done.err) == (2, True)


@pytest.mark.parametrize("top", ["i not in (0, 1)", "len({i, j}) == 2"])
def test_a_bool_made_from_terms_at_the_top_of_the_file(tmp_path, cli, top):
    path = written(tmp_path, "TOP", top)
    with pytest.raises(ValueError, match=r"py:10: "):
        proved(path)
    assert f"{path}:10: " in cli("prove", f"{path}:mine").err


@pytest.mark.parametrize(("most", "status"), [(4, "proved"), (3, "refuted")])
def test_a_bool_made_from_plain_numbers_is_a_formula(most, status):
    @claim("Lemma 1", sizes=range(1, 5))
    def mine(n):
        least = {i: n}
        yield Implication([n >= 2, i >= least[i]], i >= 2, twin=False)
        yield Implication([], n <= most, twin=n > 9)

    assert prove(mine)[0].status == status


def test_a_mistake_counts_in_a_new_thread_and_when_it_is_caught():
    @claim("Lemma 1", sizes="all")
    def mine():
        with ThreadPoolExecutor() as pool:
            pool.submit(lambda: i == 0 or i == 1)
        return Implication([i > 0], i >= 0, twin=i > 1)

    with pytest.raises(ValueError, match=r"test_guard.py:\d+: Python cannot tell"):
        prove(mine)


def test_another_thread_is_left_alone():
    with ThreadPoolExecutor(1) as pool:
        pool.submit(threading.get_ident).result()

        @claim("Lemma 1", sizes="all")
        def mine():
            assert not pool.submit(lambda: bool(x == math.pi)).result()
            return Implication([i > 0], i >= 0, twin=i > 1)

        assert prove(mine)[0].status == "proved"


def test_a_later_premise_is_not_given_to_an_earlier_step():
    @claim("Lemma 1", sizes="all")
    def mine():
        premises = []
        yield Implication(premises, i > 0, twin=i > 5)
        premises.append(i > 0)

    assert prove(mine)[0].status == "refuted"


@pytest.mark.parametrize("solver", ["z3", "cvc5"])
@pytest.mark.parametrize(
    ("premises", "conclusion", "expected"),
    [
        ([i >= 2], 1 / i <= 1, ["rounds"]),
        ([i >= 2], z3.ToReal(1 + i) / i > 1, []),
        ([], x / 3 - i % 2 <= x / 3, []),
        ([y >= 0], x / y == x / y, ["divides by 0"]),
        ([], z3.ForAll([j], i / j == i / j), ["rounds", "divides by 0"]),
    ],
)
def test_divisions_get_caveats(premises, conclusion, expected, solver):
    [result] = prove(about(premises, conclusion), solver=solver)
    assert len(result.accepted) == len(expected)
    assert all(word in caveat for word, caveat in zip(expected, result.accepted, strict=True))


@pytest.mark.parametrize(
    ("term", "words"),
    [
        (
            x - (y - x) * -y < x / (x * y),
            "for all Real x, Real y: x - (y - x) * (-y) < x / (x * y)",
        ),
        (z3.Exists([j], f(j) != j), "for all Int f(Int): (for some Int j: distinct(f(j), j))"),
        (z3.Real("ε") > z3.Real("δ") / 2, "for all Real ε, Real δ: ε > δ / 2"),
        (z3.Int("1") > z3.Int("a+b"), "for all Int |$1|, Int a_b: |$1| > a_b"),
        (z3.If(i > 0, i, -1) > x, "for all Int i, Real x: ite(i > 0, i, -1) > x"),
        (z3.Not(z3.Bool("true")), "for all Bool |$true|: not(|$true|)"),
        (z3.Sum([i] * 40) > 0, f"for all Int i: term > 0; where term is {' + '.join('i' * 40)}"),
        (z3.Or(z3.And(i > 0, i < 2), i > 1), "for all Int i: (i > 0 and i < 2) or i > 1"),
    ],
)
def test_a_formula_in_words(term, words):
    assert prove(about([], term))[0].queries[0].formula == words


def test_an_unusual_or_long_formula_is_never_misread():
    text = "(declare-fun a+b () Int) (assert (not (> a+b 0))) (check-sat)"
    assert in_words(text) == text
    shown = excerpt([("goal", "a" * 2000 + "z")] * 20)
    assert (len(shown), shown[4], shown[0][-1]) == (9, "[… 12 more …]", "z")


def test_the_command_shows_the_formula_and_the_caveat(tmp_path, cli):
    spec = f"{written(tmp_path, 'i / 2 <= i')}:mine"
    out = cli("prove", spec).out
    assert "goal: for all Int i: if i >= 0 then i div 2 <= i\n" in out
    [caveat] = json.loads(cli("prove", spec, "--json").out)["accepted"]
    assert "z3.ToReal(a) / b" in caveat
    assert caveat in out


def test_quick_is_not_silently_ignored_with_coq(cli):
    done = cli("prove", "--coq", "--quick", "--list")
    assert (done.status, "--quick has no effect" in done.err) == (0, True)
