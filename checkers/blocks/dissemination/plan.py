"""The values and bounds of one dissemination (docs/reference/protocols/token-dissemination.md)."""

import math
from dataclasses import dataclass

from ...core.run import Run
from ..bounds import most
from ..flooding import window

_MISS = 1e-5


@dataclass(frozen=True)
class Plan:
    """What follows from n, k ≥ 1, ℓ and λ."""

    n: int
    sigma: int
    k: int
    ell: int
    x: float
    radius: int
    delays: int
    """Δ: a token starts its flood after fewer rounds than this. 1 if λ needs no delays."""

    @property
    def z(self) -> float:
        """ζ·ln n."""
        return max(8, 2 * math.log(self.n))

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
    def round_bound(self) -> int:
        """Theorem 2.1: the rounds of all steps, if the loads keep to their bounds."""
        copying = sum(math.ceil(2 * self.load_bound(p) / self.sigma) for p in range(self.phases))
        seeding = self.load_bound(self.phases) * math.ceil(self.seed_bound / self.sigma)
        barriers = (2 + self.phases + (self.delays > 1)) * 2 * self.sigma
        return self.balancing_rounds + copying + seeding + self.radius + self.delays - 1 + barriers


def plan_for(run: Run, k: int, ell: int, x: float | None = None, radius: int | None = None) -> Plan:
    """The plan for k ≥ 1 tokens. An x or a radius that asks for less than the default is named."""
    n, proof = run.n, run.header.parameters.get("constants") == "proof"
    usual = max(2, math.sqrt(k) if proof else math.sqrt(k / run.log_n) / 2)
    whose = "the header's" if run.built_in else "a dissemination's"
    if x is None:
        x = usual
    elif run.built_in and x != usual:
        run.accept(f"the header's x = {x:g}, not the default of {usual:.3g}, sets the round bound")
    tail = math.log(n * k / _MISS) / -math.log1p(-1 / x) if x > 1 else 0
    enough = min(n - 1, math.ceil(max(tail, 8 * x * math.log(n)) if proof else tail))
    hops = enough if radius is None else min(n - 1, radius)
    if hops < enough:
        run.accept(f"{whose} radius is below the one that makes bad luck rare")
    elif hops > enough and run.built_in:
        run.accept(f"the header's radius = {radius} exceeds the default of {enough}")
    return Plan(n, run.log_n, k, ell, x, hops, window(run, hops, k))
