"""Rigorous failure bounds for the with-high-probability lemmas, at given n and constants.

Each bound is an exact binomial tail times the number of events in a union bound. Tails are summed
in decimal arithmetic that always rounds up, so a bound errs only on the safe side. For comparison,
each comes with the bound that the Chernoff forms of Lemma A.1 give for the same events.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypedDict

from .binomial import UP, exp_minus, lower_tail, upper_tail


@dataclass(frozen=True)
class Constants:
    """The integers behind the O(·) of the lemmas. Build them with `Constants.of_proofs`."""

    n: int
    tokens: int  # k in Section 3
    x: float
    rounds: int  # Lemma 3.1: in how many rounds messages go to random targets
    sigma: int  # Lemma 3.1: messages sent per node and round
    rho: int  # Lemma 3.1: messages that a node can receive per round
    load: int  # Lemma 3.2: tokens allowed per node after balancing
    copies: int  # Lemma 3.3: copies allowed per node in a phase, the paper's (ζ/2)·ln n
    seeds: int  # Lemma 3.4: targets allowed per token and holder
    radius: int  # Lemma 3.5: rounds of local flooding
    h: int  # Lemma 4.2: nodes in a sub-path
    marked: int  # Lemma 5.13: |M|
    phases: int  # Lemma 5.13: the spanner's k
    stages: int  # Lemma 5.13: ⌈log_η W⌉
    centres: int  # Lemma 5.13: sampled nodes allowed to reach one node in a phase

    @classmethod
    def of_proofs(
        cls, n: int, *, tokens: int | None = None, x: float = 2, c: float = 5, **others: Any
    ) -> "Constants":
        """The proofs' values for a failure of n^−c per event; `others` overrides any field."""
        k = n if tokens is None else tokens
        _require("n", n, 2, whole=True)
        _require("tokens", k, 1, whole=True)
        _require("x", x, 1, whole=False)
        _require("c", c, 1, whole=False)
        for name, value in others.items():
            if name not in cls.__dataclass_fields__:
                known = ", ".join(cls.__dataclass_fields__)
                raise ValueError(f"unknown constant {name!r}; choose from {known}")
            _require(name, value, 1, whole=True)
        slack = 3 * c * math.log(n)

        def allow(mean: float) -> int:
            return math.ceil(mean + max(mean, slack))  # Lemma A.1 needs δ ≥ 1

        sigma = others.get("sigma", math.ceil(math.log2(n)))
        copies = others.get("copies", allow(1))
        marked = others.get("marked", math.ceil(n / x))
        phases = others.get("phases", 3)
        walk = math.ceil(8 * c * x * math.log(n))
        proofs = cls(
            n=n,
            tokens=k,
            x=x,
            rounds=n,
            sigma=sigma,
            rho=allow(sigma),
            load=math.ceil(k / n + slack * max(1, k / n)),
            copies=copies,
            seeds=allow(float(n * _seeding_rate(n, k, x, copies))),
            radius=walk,
            h=walk,
            marked=marked,
            phases=phases,
            stages=math.ceil(math.log2(n)),
            centres=math.ceil(2 * slack * marked ** (1 / phases)),
        )
        return replace(proofs, **others)


def _require(name: str, value: object, least: int, *, whole: bool) -> None:
    if not isinstance(value, int if whole else int | float) or not least <= value < math.inf:
        kind = "a whole number" if whole else "a number"
        raise ValueError(f"{name} must be {kind} of at least {least}, not {value!r}")


def _seeding_rate(n: int, tokens: int, x: float, copies: int) -> Fraction:
    """Algorithm 4, with 2ζ·ln n = 4·copies."""
    return min(Fraction(1), Fraction(4 * copies * tokens, n)) / Fraction(x)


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


def _crowded(c: Constants) -> _Chance:
    """Lemma 5.13 for one node, over the phases of one stage.

    Either `crowd` centres could have deactivated the node in the phase before and none was
    sampled, or fewer than that can reach it now. `crowd` is the paper's c·ln n / p_(j−1).
    """
    rates = [Fraction(c.marked ** ((j + 1) / c.phases - 1)) for j in range(c.phases)]
    chance = _too_many(c.marked, rates[0], c.centres)
    for j in range(1, c.phases):
        crowd = math.floor(c.centres / (2 * rates[j])) + 1
        chance += _too_many(min(crowd - 1, c.marked), rates[j], c.centres)
        if crowd <= c.marked:
            chance += _none_of(crowd, rates[j - 1])
    return chance


def failure_bounds(
    n: int, *, tokens: int | None = None, x: float = 2, c: float = 5, **constants: int
) -> list[FailureBound]:
    """Bounds for Lemmas 3.1 to 3.5, 4.2 and 5.13, valid on every connected graph of n nodes.

    The constants are the proofs' for a failure of n^−c per event, unless a keyword gives one.
    """
    return list(bounds_for(Constants.of_proofs(n, tokens=tokens, x=x, c=c, **constants)))


def bounds_for(c: Constants) -> Iterator[FailureBound]:
    """`failure_bounds`, once the constants are chosen."""
    n = c.n
    uniform = Fraction(1, n)
    sampled = 1 / Fraction(c.x)
    doublings = max(0, (n // c.tokens).bit_length() - 1)  # ⌊log₂(n/k)⌋ phases of multiplication
    all_copies = c.tokens * 2**doublings
    seeding_rate = _seeding_rate(n, c.tokens, c.x, c.copies)

    def row(lemma: str, event: str, events: int, chance: _Chance) -> FailureBound:
        chernoff = None if chance.chernoff is None else _union(events, chance.chernoff)
        exact = _union(events, chance.exact)
        return FailureBound(
            statement=lemma, n=n, event=event, events=events, exact=exact, chernoff=chernoff
        )

    event = f"a node receives more than {c.rho} messages in a round"
    yield row("Lemma 3.1", event, n * c.rounds, _too_many(n * c.sigma, uniform, c.rho))
    event = f"a node holds more than {c.load} tokens"
    yield row("Lemma 3.2", event, n, _too_many(c.tokens, uniform, c.load))
    event = f"a node holds more than {c.copies} copies in a phase"
    yield row("Lemma 3.3", event, n * doublings, _too_many(min(all_copies, n), uniform, c.copies))
    event = f"a holder samples more than {c.seeds} targets for a token"
    yield row("Lemma 3.4", event, all_copies, _too_many(n, seeding_rate, c.seeds))
    event = f"a node has no seed of a token within {c.radius} hops"
    yield row("Lemma 3.5", event, n * c.tokens, _none_of(min(n, c.radius + 1), sampled))
    event = f"{c.h} nodes in a row on a chosen shortest path are unmarked"
    yield row("Lemma 4.2", event, math.comb(n, 2) if c.h <= n else 0, _none_of(c.h, sampled))
    event = f"more than {c.centres} centres reach a node in a phase"
    yield row("Lemma 5.13", event, n * c.stages, _crowded(c))


def _union(events: int, chance: Decimal) -> float:
    """Lemma A.2, as a float that is no smaller."""
    total = UP.multiply(events, chance)
    nearest = float(total)
    return min(1.0, nearest if Decimal(nearest) >= total else math.nextafter(nearest, math.inf))
