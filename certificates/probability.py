"""Rigorous failure bounds for the with-high-probability lemmas, at given n and constants.

Each bound is an exact binomial tail times the number of events in a union bound. Tails are summed
in decimal arithmetic that always rounds up, so a bound errs only on the safe side. For comparison,
each comes with the bound that the Chernoff forms of Lemma A.1 give for the same events.
"""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TypedDict

from .binomial import UP, exp_minus, lower_tail, upper_tail


class FailureBound(TypedDict):
    """One lemma's chance of failure. Both bounds include the union, and are capped at 1."""

    statement: str
    n: int
    event: str
    events: int
    exact: float
    chernoff: float | None
    """None where Lemma A.1 does not apply, because δ is out of its range."""


@dataclass(frozen=True)
class _Chance:
    """The probability of one event, bounded both ways."""

    exact: Decimal
    chernoff: Decimal | None

    def __add__(self, other: "_Chance") -> "_Chance":
        exact = UP.add(self.exact, other.exact)
        if self.chernoff is None or other.chernoff is None:
            return _Chance(exact, None)
        return _Chance(exact, UP.add(self.chernoff, other.chernoff))


def _too_many(trials: int, p: Fraction, limit: int) -> _Chance:
    """More than `limit` of the trials succeed."""
    mean = trials * p
    chernoff = exp_minus((limit - mean) / 3) if limit >= 2 * mean else None
    return _Chance(upper_tail(trials, p, limit), chernoff)


def _none_of(trials: int, p: Fraction) -> _Chance:
    """No trial succeeds. The proofs bound this by the lower Chernoff form with δ = 1/2."""
    return _Chance(lower_tail(trials, p, 1), exp_minus(trials * p / 8))


def _crowded(marked: int, phases: int, centres: int) -> _Chance:
    """Lemma 5.13 for one node, over the phases of one stage.

    Either `crowd` centres could have deactivated the node in the phase before and none was
    sampled, or fewer than that can reach it now. `crowd` is the paper's c·ln n / p_(j−1).
    """
    rates = [Fraction(marked ** ((j + 1) / phases - 1)) for j in range(phases)]
    chance = _too_many(marked, rates[0], centres)
    for j in range(1, phases):
        crowd = math.floor(centres / (2 * rates[j])) + 1
        chance += _too_many(min(crowd - 1, marked), rates[j], centres)
        if crowd <= marked:
            chance += _none_of(crowd, rates[j - 1])
    return chance


def failure_bounds(
    n: int, *, tokens: int | None = None, x: float = 2, c: float = 5, **constants: int
) -> list[FailureBound]:
    """Bounds for Lemmas 3.1 to 3.5, 4.2 and 5.13, valid on every connected graph of n nodes.

    The constants are the proofs' for a failure of n^−c per event, unless a keyword gives one.
    """
    k = n if tokens is None else tokens
    _require("n", n, 2, whole=True)
    _require("tokens", k, 1, whole=True)
    _require("x", x, 1, whole=False)
    _require("c", c, 1, whole=False)
    slack = 3 * c * math.log(n)
    walk = 8 * c * x * math.log(n)
    uniform = Fraction(1, n)
    sampled = 1 / Fraction(x)
    chosen: dict[str, int] = {}
    bounds: list[FailureBound] = []

    def constant(name: str, of_the_proof: float) -> int:
        chosen[name] = constants.get(name, math.ceil(of_the_proof))
        _require(name, chosen[name], 1, whole=True)
        return chosen[name]

    def allow(mean: float) -> float:
        return mean + max(mean, slack)  # Lemma A.1 needs δ ≥ 1

    def add(lemma: str, event: str, events: int, chance: _Chance) -> None:
        chernoff = None if chance.chernoff is None else _union(events, chance.chernoff)
        exact = _union(events, chance.exact)
        bound = FailureBound(
            statement=lemma, n=n, event=event, events=events, exact=exact, chernoff=chernoff
        )
        bounds.append(bound)

    rounds = constant("rounds", n)  # those in which messages go to random targets
    sigma = constant("sigma", math.log2(n))  # messages sent per node and round
    rho = constant("rho", allow(sigma))
    event = f"a node receives more than {rho} messages in a round"
    add("Lemma 3.1", event, n * rounds, _too_many(n * sigma, uniform, rho))

    load = constant("load", k / n + slack * max(1, k / n))
    add("Lemma 3.2", f"a node holds more than {load} tokens", n, _too_many(k, uniform, load))

    copies = constant("copies", allow(1))  # the paper's (ζ/2)·ln n
    doublings = max(0, (n // k).bit_length() - 1)  # ⌊log₂(n/k)⌋ phases of multiplication
    all_copies = k * 2**doublings
    event = f"a node holds more than {copies} copies in a phase"
    add("Lemma 3.3", event, n * doublings, _too_many(min(all_copies, n), uniform, copies))

    seeding_rate = min(Fraction(1), Fraction(4 * copies * k, n)) * sampled  # Algorithm 4
    seeds = constant("seeds", allow(float(n * seeding_rate)))
    event = f"a holder samples more than {seeds} targets for a token"
    add("Lemma 3.4", event, all_copies, _too_many(n, seeding_rate, seeds))

    radius = constant("radius", walk)
    event = f"a node has no seed of a token within {radius} hops"
    add("Lemma 3.5", event, n * k, _none_of(min(n, radius + 1), sampled))

    h = constant("h", walk)
    event = f"{h} nodes in a row on a chosen shortest path are unmarked"
    add("Lemma 4.2", event, math.comb(n, 2) if h <= n else 0, _none_of(h, sampled))

    marked = constant("marked", n / x)  # |M|
    phases = constant("phases", 3)  # the spanner's k
    stages = constant("stages", math.log2(n))  # ⌈log_η W⌉
    centres = constant("centres", 2 * slack * marked ** (1 / phases))
    event = f"more than {centres} centres reach a node in a phase"
    add("Lemma 5.13", event, n * stages, _crowded(marked, phases, centres))

    if unknown := constants.keys() - chosen.keys():
        raise ValueError(f"unknown constant {min(unknown)!r}; choose from {', '.join(chosen)}")
    return bounds


def _require(name: str, value: object, least: int, *, whole: bool) -> None:
    if not isinstance(value, int if whole else int | float) or not least <= value < math.inf:
        kind = "a whole number" if whole else "a number"
        raise ValueError(f"{name} must be {kind} of at least {least}, not {value!r}")


def _union(events: int, chance: Decimal) -> float:
    """Lemma A.2, as a float that is no smaller."""
    total = UP.multiply(events, chance)
    nearest = float(total)
    return min(1.0, nearest if Decimal(nearest) >= total else math.nextafter(nearest, math.inf))
