"""Exact binomial tails, in decimal arithmetic that rounds to the safe side."""

from collections.abc import Iterator
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, Context, Decimal
from fractions import Fraction

UP = Context(prec=40, rounding=ROUND_CEILING, Emin=MIN_EMIN, Emax=MAX_EMAX)
_NEGLIGIBLE = Decimal("1e-25")
_MOST_TERMS = 10**7


def lower_tail(trials: int, p: Fraction, limit: int) -> Decimal:
    """P(X < limit) for X ~ Binomial(trials, p), rounded up."""
    if limit <= 0 or limit > trials or p == 1:
        return Decimal(limit > trials)
    total = Decimal(0)
    for _, mass in zip(range(limit), _masses(trials, p, limit), strict=False):
        total = UP.add(total, mass)
    return min(total, Decimal(1))


def upper_tail(trials: int, p: Fraction, limit: int) -> Decimal:
    """P(X > limit) for X ~ Binomial(trials, p), rounded up."""
    if limit < 0 or limit >= trials or p == 1:
        return Decimal(limit < trials)
    total = Decimal(0)
    for k, mass in enumerate(_masses(trials, p, max(limit, int(trials * p)))):
        if k > limit:
            total = UP.add(total, mass)
            if mass <= UP.multiply(total, _NEGLIGIBLE) and k >= trials * p:
                # Past the mean the masses fall, so none of the rest is larger than this one.
                total = UP.fma(mass, trials - k, total)
                break
    return min(total, Decimal(1))


def _masses(trials: int, p: Fraction, terms: int) -> Iterator[Decimal]:
    """P(X = 0), P(X = 1), ..., each rounded up, for p < 1. The caller needs about `terms`."""
    if not 0 <= p < 1:
        raise ValueError(f"a probability must be between 0 and 1, not {p}")
    if terms > _MOST_TERMS:
        raise ValueError(f"an exact tail would take over {_MOST_TERMS:,} terms; choose a smaller n")
    miss = _rounded_up(1 - p)
    odds = _rounded_up(p / (1 - p))
    mass = Decimal(1)
    for bit in f"{trials:b}":  # (1 − p)^trials, by repeated squaring
        mass = UP.multiply(UP.multiply(mass, mass), miss if bit == "1" else 1)
    for k in range(trials + 1):
        yield mass
        mass = UP.divide(UP.multiply(UP.multiply(mass, odds), trials - k), k + 1)


def _rounded_up(value: Fraction) -> Decimal:
    return UP.divide(value.numerator, value.denominator)


def exp_minus(exponent: Fraction) -> Decimal:
    """e^(−exponent), rounded down, so that an exact tail below it is below the true value."""
    return UP.exp(_rounded_up(exponent).copy_negate()).next_minus(UP)
