"""The values and bounds of one dissemination (docs/reference/protocols/token-dissemination.md)."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ...core.bounds import most
from ...core.run import Run, ceil_log
from ..flooding import window

MISS_SHARE = 1e-3
"""The part of `failure` with which the default radius may leave a node without a token."""


@dataclass(frozen=True)
class Plan:
    """The values that follow from n, σ, λ, the number of tokens k ≥ 1 and the most at a node, ℓ."""

    n: int
    sigma: int
    k: int
    ell: int
    z: float
    """ζ·ln n."""
    x: float
    radius: int
    delays: int
    """Δ: a token starts its flood after fewer rounds than this. 1 if λ needs no delays."""

    @property
    def rate(self) -> float:
        """The chance that a holder seeds a token to a given node."""
        return min(1, 2 * self.z * self.k / self.n) / self.x

    @property
    def phases(self) -> int:
        """φ = ⌊log₂(n/k)⌋, or 0."""
        return max(0, (self.n // self.k).bit_length() - 1)

    @property
    def balancing_rounds(self) -> int:
        return math.ceil(self.ell / self.sigma)

    def load_bound(self, phase: int) -> int:
        """Lemmas 3.2 and 3.3: the most copies at a node after a phase; 0 is the balancing."""
        return most(self.k << phase, 1 / self.n, self.n)

    @property
    def seed_bound(self) -> int:
        """Lemma 3.4: the most seeds that one holder sends of one token."""
        return most(self.n - 1, self.rate, self.k << self.phases)

    @property
    def miss_bound(self) -> float:
        """Lemma 3.5: a union bound on the chance that the flood leaves a node without a token."""
        seeded = min(1 / self.x, 0.75)  # Lemma 3.4's 1 − e^(−2/x) ≥ 1/x holds up to here
        return self.n * self.k * (1 - seeded) ** self.radius if self.radius < self.n - 1 else 0

    @property
    def round_bound(self) -> int:
        """Theorem 2.1: the rounds of all steps, if the loads keep to their bounds."""
        copying = sum(math.ceil(2 * self.load_bound(p) / self.sigma) for p in range(self.phases))
        seeding = self.load_bound(self.phases) * math.ceil(self.seed_bound / self.sigma)
        barriers = (2 + self.phases + (self.delays > 1)) * 2 * ceil_log(self.n)
        return self.balancing_rounds + copying + seeding + self.radius + self.delays - 1 + barriers


def plan_for(run: Run, k: int, ell: int, x: float | None = None, radius: int | None = None) -> Plan:
    """The plan for k ≥ 1 tokens. An x or a radius of None takes its default."""
    n = run.n
    z = max(8, 2 * math.log(n))
    is_proof = run.header.parameters.get("constants") == "proof"
    if x is None:
        # In a log that states no σ, x does not allow for the seeding rate.
        load = max(k, min(n, 2 * z * k)) if run.header.model.sigma else k
        x = max(2, math.sqrt(k) if is_proof else math.sqrt(load / run.sigma) / 2)
    if radius is None:
        risk = MISS_SHARE * run.failure  # = nk(1 − 1/x)^safe
        safe = math.log(n * k / risk) / -math.log1p(-1 / x) if x > 1 else 0
        radius = math.ceil(max(safe, 8 * x * math.log(n) if is_proof else 0))
    radius = min(n - 1, radius)
    return Plan(n, run.sigma, k, ell, z, x, radius, window(run, radius, k))


def set_by_header(run: Run) -> tuple[float | None, int | None]:
    """The x and the radius of a built-in protocol. Only `token-dissemination` may set them."""
    given = run.header.parameters if run.problem == "tokens" else {}
    x = None if given.get("x") is None else float(run.number("x", least="1"))
    return x, None if given.get("radius") is None else run.integer("radius", least=0)


def dissemination_bound(run: Run, counts: Collection[int]) -> int:
    """T(k, ℓ) at the default x and radius, if the nodes hand in these numbers of tokens."""
    return plan_for(run, sum(counts), max(counts)).round_bound if any(counts) else 2 * run.log_n


def aggregation_rounds(run: Run) -> int:
    """The rounds from when the last node enters an aggregation until all nodes go on."""
    return max(1, 2 * run.barrier_tree.height)


def accept_looser_bound(run: Run, given: Mapping[str, float], default: Mapping[str, float]) -> None:
    """Add the caveat that the given parameters have a larger round bound than the default ones."""
    names = [name for name in given if given[name] != default[name]]
    usual, stated = (
        " and ".join(f"{name} = {values[name]:g}" for name in names) for values in (default, given)
    )
    run.accept(
        f"not checked: that the run keeps to the lower round bound of the default {usual}, "
        f"since it ran with {stated}"
    )
