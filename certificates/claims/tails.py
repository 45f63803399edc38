"""The probabilistic statements, by exact tails over stated grids."""

import math
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from ..binomial import exp_minus, lower_tail, upper_tail
from ..probability import failure_bounds
from .claim import Computed, Role, Row

_RATES = [Fraction(1, 100), Fraction(1, 10), Fraction(1, 3), Fraction(1, 2), Fraction(9, 10)]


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


def _meets_target(name: str, role: Role, n: int, tokens: int, x: int, **constants: int) -> Computed:
    bounds: list[Any] = failure_bounds(n, tokens=tokens, x=x, **constants)
    rows = tuple({"tokens": tokens, "x": x} | bound for bound in bounds)
    worst = max(bounds, key=lambda bound: bound["exact"])
    if Fraction(worst["exact"]) * n <= 1:
        return Computed(name, role, "unsat", rows=rows if role == "goal" else ())
    text = f"the bound for {worst['statement']} at n = {n} is {worst['exact']:.3g} > 1/n"
    # An upper bound that is too large refutes no lemma.
    return Computed(name, role, "sat" if role == "twin" else "unknown", text)


def _failure(size: int) -> Iterator[Computed]:
    for j in range(4, size + 1):
        n = 2**j
        for tokens, x in (2 ** (j // 2), 2), (n, 2 ** (j // 3)):
            yield _meets_target(f"n{n}-k{tokens}", "goal", n, tokens, x)
    # The twin claims that h = x·ln n, which is ξ = 1 in Lemma 4.2, meets the target too.
    n = 2**size
    yield _meets_target("twin", "twin", n, n, 2, h=math.ceil(2 * math.log(n)))


QUERIES = {"chernoff": _chernoff, "failure-bounds": _failure}
