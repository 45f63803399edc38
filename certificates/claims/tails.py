"""The probabilistic statements: two inequalities for all n, and exact tails over stated grids."""

import math
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import product
from typing import cast

from ..binomial import exp_minus, lower_tail, upper_tail
from ..probability import Constants, bounds_for
from .claim import Claim, Computed, Query, Role, Row, Sizes, implication

_RATES = [Fraction(1, 100), Fraction(1, 10), Fraction(1, 3), Fraction(1, 2), Fraction(9, 10)]


def _union_bound(_: int) -> Iterator[Query]:
    # One more event joins the union: only the old ones fail, both do, or only the new one.
    yield from implication(
        "boole-step",
        "QF_LRA",
        "old both new sum p",
        ["(and (>= old 0) (>= both 0) (>= new 0))", "(<= (+ old both) sum)", "(<= (+ both new) p)"],
        "(<= (+ old both new) (+ sum p))",
        twin="(< (+ old both new) (+ sum p))",
    )
    # k ≤ n^d events of probability p ≤ n^−(d + c′).
    yield from implication(
        "exponent",
        "QF_NRA",
        "k p n_d n_c",
        ["(and (>= p 0) (>= n_c 1) (<= 1 k n_d))", "(<= (* p n_d n_c) 1)"],
        "(<= (* k p n_c) 1)",
        twin="(<= (* k p n_d n_c) 1)",
    )


def _seeding(_: int) -> Iterator[Query]:
    # `miss` is (1 − p)^holders, and stays at most 1/(1 + p·holders); with no holder both are 1.
    invariant = [
        "(and (<= 0 p 1) (>= holders 0) (>= miss 0))",
        "(<= (* miss (+ 1 (* p holders))) 1)",
    ]
    yield from implication(
        "one-more-holder",
        "QF_NRA",
        "p holders miss",
        invariant,
        "(<= (* miss (- 1 p) (+ 1 (* p (+ holders 1)))) 1)",
        twin="(<= (* miss (- 1 p) (+ 1 (* p (+ holders 2)))) 1)",
    )
    yield from implication(
        "half",
        "QF_NRA",
        "p holders miss q",
        [*invariant, "(<= 0 q holders)", "(<= (* p q) 1)"],
        "(>= (* 2 (- 1 miss)) (* p q))",
        twin="(>= (- 1 miss) (* p q))",
    )


def _chernoff_cases(
    size: int, *, upper: bool, divisor: Fraction
) -> Iterator[tuple[str, Decimal, Decimal]]:
    """Each tail, with its exact value and its Chernoff bound.

    All δ between two whole thresholds give the same tail, so only the largest of them is needed.
    """
    for trials, p in product(range(1, size + 1), _RATES):
        mean = trials * p
        tail = f"Binomial({trials}, {p})"
        if upper:
            for k in range(math.floor(2 * mean) + 1, trials + 1):
                exponent = (k - mean) / divisor
                yield f"P({tail} ≥ {k})", upper_tail(trials, p, k - 1), exp_minus(exponent)
        else:
            for k in range(math.ceil(mean)):
                exponent = (mean - k) ** 2 / mean / divisor
                yield f"P({tail} ≤ {k})", lower_tail(trials, p, k + 1), exp_minus(exponent)


def _compare(name: str, role: Role, cases: Iterable[tuple[str, Decimal, Decimal]]) -> Computed:
    examined = 0
    tightest = Decimal(0)
    for tail, exact, bound in cases:
        if exact > bound:
            return Computed(name, role, "sat", f"{tail} = {exact:.4g} exceeds {bound:.4g}")
        examined += 1
        tightest = max(tightest, exact / bound)
    row: Row = {"form": name, "cases": examined, "largest_exact_to_bound": float(tightest)}
    return Computed(name, role, "unsat", rows=(row,))


def _chernoff(size: int) -> Iterator[Computed]:
    for name, divisor in ("upper", 3), ("lower", 2):
        cases = partial(_chernoff_cases, size, upper=name == "upper")
        yield _compare(name, "goal", cases(divisor=Fraction(divisor)))
        yield _compare(f"{name}-twin", "twin", cases(divisor=Fraction(1, 2)))


def _meets_target(name: str, role: Role, constants: Constants) -> Computed:
    bounds = list(bounds_for(constants))
    rows = tuple(
        cast(Row, {"tokens": constants.tokens, "x": constants.x} | dict(b)) for b in bounds
    )
    worst = max(bounds, key=lambda bound: bound["exact"])
    if Fraction(worst["exact"]) * constants.n <= 1:
        return Computed(name, role, "unsat", rows=rows if role == "goal" else ())
    text = f"the bound for {worst['statement']} at n = {constants.n} is {worst['exact']:.3g} > 1/n"
    # An upper bound that is too large refutes no lemma.
    return Computed(name, role, "sat" if role == "twin" else "unknown", text)


def _failure(size: int) -> Iterator[Computed]:
    for j in range(4, size + 1):
        n = 2**j
        for tokens, x in (2 ** (j // 2), 2), (n, 2 ** (j // 3)):
            constants = Constants.of_proofs(n, tokens=tokens, x=x)
            yield _meets_target(f"n{n}-k{tokens}", "goal", constants)
    # The twin claims that h = x·ln n, which is ξ = 1 in Lemma 4.2, meets the target too.
    n = 2**size
    yield _meets_target("twin", "twin", Constants.of_proofs(n, h=math.ceil(2 * math.log(n))))


CLAIMS = [
    Claim(
        "union-bound",
        "Lemma A.2",
        "Of n^d events, each of probability n^−(d+c), none occurs except with probability n^−c.",
        "All n: the inductive step of Boole's inequality, and the exponent.",
        _union_bound,
    ),
    Claim(
        "seeding",
        "Lemma 3.4",
        "If q holders of a token each send it to a node with probability p ≤ 1/q, the node gets "
        "it with probability at least pq/2.",
        "All p and q: the inductive step and the conclusion, given independent holders.",
        _seeding,
    ),
    Claim(
        "chernoff",
        "Lemma A.1",
        "Both Chernoff forms bound the exact binomial tails.",
        "Computed exactly, with no solver: up to {size} trials, p in 1/100, 1/10, 1/3, 1/2 and "
        "9/10, μ = E(X) and every δ in range.",
        _chernoff,
        Sizes("trials", least=1, quick=24, default=100, most=200),
    ),
    Claim(
        "failure-bounds",
        "Lemma 3.1, Lemma 3.2, Lemma 3.3, Lemma 3.4, Lemma 3.5, Lemma 4.2, Lemma 5.13",
        "With the proofs' constants for c = 5, each lemma fails with probability at most 1/n.",
        "From exact tails and a union bound, with no solver: every graph on n = 2^j nodes "
        "for j from 4 to {size}, with (k, x) = (2^⌊j/2⌋, 2) and (n, 2^⌊j/3⌋), "
        "given each lemma's premise, and for Lemma 3.5 that nodes are seeded independently.",
        _failure,
        Sizes("powers of 2", least=4, quick=10, default=20, most=26),
    ),
]
