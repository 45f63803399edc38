"""Table 1: each choice of x is optimal for the cost terms of its proof.

Every quantity is written as its logarithm, so products become sums, and a sum of terms becomes
their maximum, up to a constant factor. Polylogarithmic factors are ignored, as Õ does.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from .claim import Query, implication
from .script import all_of, any_of


@dataclass(frozen=True)
class Balance:
    """Cost terms in x, the paper's choice of x, and the cost that it claims."""

    name: str
    variables: str
    terms: tuple[str, ...]
    choice: str
    cost: str
    allowed: str = "true"
    """What x must meet for the stretch to hold."""


# e stands for 1/ε in bcc-sssp and for W/ε in eps-apsp. In the SSSP rows, x is a phase's radius.
BALANCES = (
    Balance("token-dissemination", "k", ("x", "(- k x)"), "(/ k 2)", "(/ k 2)"),
    Balance("exact-apsp", "n", ("x", "(- n x)", "(- n (/ x 2))"), "(/ (* 2 n) 3)", "(/ (* 2 n) 3)"),
    Balance("approx-apsp", "n", ("x", "(- n x)", "(/ n 2)"), "(/ n 2)", "(/ n 2)"),
    Balance(
        "eps-apsp",
        "n e",
        ("x", "(- n x)", "(/ n 2)"),
        "(/ (- n e) 2)",
        "(/ (+ n e) 2)",
        allowed="(<= (+ e (* 2 x)) n)",
    ),
    Balance("exact-sssp", "spd", ("x", "(- spd x)"), "(/ spd 2)", "(/ spd 2)"),
    Balance("multi-source", "k h", ("x", "(- (+ k h) x)"), "(/ (+ k h) 2)", "(/ (+ k h) 2)"),
    Balance(
        "bcc-sssp",
        "n e",
        ("x", "(+ (/ (- n x) 2) (* 9 e))"),
        "(+ (/ n 3) (* 6 e))",
        "(+ (/ n 3) (* 6 e))",
    ),
)


def _optimal(balance: Balance) -> Iterator[Query]:
    """The paper's x keeps every term within the cost, and no x keeps all of them below it."""
    names = f"x {balance.variables}"
    cost = balance.cost
    domain = [f"(>= {name} 0)" for name in balance.variables.split()]
    yield from implication(
        f"{balance.name}-attained",
        "QF_LRA",
        names,
        [*domain, f"(= x {balance.choice})"],
        all_of([balance.allowed, *(f"(<= {term} {cost})" for term in balance.terms)]),
        twin=all_of(f"(< {term} {cost})" for term in balance.terms),
    )
    yield from implication(
        f"{balance.name}-optimal",
        "QF_LRA",
        names,
        [*domain, balance.allowed],
        any_of(f"(>= {term} {cost})" for term in balance.terms),
        twin=any_of(f"(> {term} {cost})" for term in balance.terms),
    )


def _exponents(_: int) -> Iterator[Query]:
    for balance in BALANCES:
        yield from _optimal(balance)
    # The lower bounds are min(L, n/L), which L = √n makes as large as it can be.
    yield from implication(
        "lower-bound-optimal",
        "QF_LRA",
        "n L",
        ["(> n 0)"],
        "(= (and (>= L (/ n 2)) (>= (- n L) (/ n 2))) (= L (/ n 2)))",
        twin="(or (< L (/ n 2)) (< (- n L) (/ n 2)))",
    )


QUERIES = {"exponents": _exponents}
