"""The plan and the rounds of a dissemination (docs/reference/protocols/token-dissemination.md)."""

import math
from dataclasses import dataclass, replace
from statistics import fmean

from ..core.bounds import OVERFLOW_PER_ROUND, RISK, most
from ..core.run import Setup
from .blocks import as_fact, barrier, flood, largest, send_then_barrier, window
from .cost import Cost, step, wrong_answer
from .shape import Fact

MISS_SHARE = 1e-3
"""The part of `failure` with which the default radius may leave a node without a token."""
_FEW_HOLDERS = 5e-9
"""A bound on the chance that the multiplication leaves some token with too few holders."""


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
        return -(-self.ell // self.sigma)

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
    def seeding_rounds(self) -> float:
        """Typically: the most distinct tokens at a node, times the mean rounds for one token."""
        is_held = -math.expm1(-(1 << self.phases) / self.n)
        deciles = (most(self.n - 1, self.rate, risk=share) for share in (0.1, 0.3, 0.5, 0.7, 0.9))
        rounds = fmean(math.ceil(seeds / self.sigma) for seeds in deciles)
        return largest(self.k, is_held, self.n).typical * rounds


def plan_for(
    given: Setup, k: int, ell: int, x: float | None = None, radius: int | None = None
) -> Plan:
    """The plan for k ≥ 1 tokens. An x or a radius of None takes its default."""
    n = given.n
    z = max(8, 2 * math.log(n))
    is_proof = given.parameters.get("constants") == "proof"
    if x is None:
        # In a log that states no σ, x does not allow for the seeding rate.
        load = max(k, min(n, 2 * z * k)) if given.model.sigma else k
        x = max(2, math.sqrt(k) if is_proof else math.sqrt(load / given.sigma) / 2)
    if radius is None:
        risk = MISS_SHARE * given.failure  # = nk(1 − 1/x)^safe
        safe = math.log(n * k / risk) / -math.log1p(-1 / x) if x > 1 else 0
        radius = math.ceil(max(safe, 8 * x * math.log(n) if is_proof else 0))
    radius = min(n - 1, radius)
    return Plan(n, given.sigma, k, ell, z, x, radius, window(given, radius, k))


def spread(given: Setup, plan: Plan) -> Cost:
    """Algorithms 2 to 5, for exactly the plan's k tokens (Theorem 2.1)."""
    copying = [largest(plan.k << phase, 1 / plan.n, plan.n) for phase in range(plan.phases)]
    seeding = plan.load_bound(plan.phases) * math.ceil(plan.seed_bound / plan.sigma)
    return _steps(given, plan, copying, Fact(plan.seeding_rounds, seeding))


def _steps(given: Setup, plan: Plan, copying: list[Fact], seeding: Fact) -> Cost:
    """Given the most copies at a node before each phase, and the rounds in which seeds go out."""
    multiplication = Cost()
    for copies in copying:
        sending = (math.ceil(2 * count / plan.sigma) for count in copies)
        multiplication += send_then_barrier(given, *sending)
    cost = (
        step("balancing", plan.balancing_rounds)
        + multiplication.under("multiplication")
        + send_then_barrier(given, *seeding).under("seeding")
        + flood(given, plan.radius, plan.k).under("flooding")
    )
    tails = (plan.n.bit_length() + 1) * RISK
    return cost + Cost(failure=tails + _FEW_HOLDERS + cost.bound * OVERFLOW_PER_ROUND)


def dissemination(given: Setup, tokens: Fact | float, at_a_node: Fact | float) -> Cost:
    """`disseminate` at its default x and radius, for up to so many tokens in all and at a node."""
    tokens = as_fact(tokens)
    at_a_node = as_fact(at_a_node)
    if not tokens.most:
        return barrier(given)
    k = round(tokens.typical)
    usual = spread(given, plan_for(given, k, math.ceil(at_a_node.typical))) if k else Cost()
    worst = _spread_up_to(given, plan_for(given, tokens.most, at_a_node.most))
    missed = wrong_answer(MISS_SHARE * given.failure)
    return barrier(given) + worst.repeated(0, 1) + usual.repeated(1, 0) + missed


def clique_round(given: Setup, members: Fact | float) -> Cost:
    """`form_clique`, or a round of that clique: a dissemination of a token for each member."""
    return dissemination(given, members, 1)


def _spread_up_to(given: Setup, plan: Plan) -> Cost:
    """The bounds of `spread` for every k up to the plan's. Fewer tokens can take more rounds."""
    n = plan.n
    # The j-th phase before the seeding starts with at most n/2^j copies.
    copying = [largest(n >> j, 1 / n, n) for j in range(1, n.bit_length())]
    # For k in (top/2, top], there are at most max(n, top) copies, and x is at least that of the
    # lower end.
    seeding = 0
    for top in (plan.k >> j for j in range(plan.k.bit_length())):
        rate = replace(plan, k=top, x=plan_for(given, top // 2 + 1, 1).x).rate
        copies = max(n, top)
        rounds = math.ceil(most(n - 1, rate, copies) / plan.sigma)
        seeding = max(seeding, most(copies, 1 / n, n) * rounds)
    return _steps(given, plan, copying, Fact(0, seeding))


def set_by_parameters(given: Setup) -> tuple[float | None, int | None]:
    """The x and the radius of `token-dissemination`, where they are set."""
    values = given.parameters
    x = None if values.get("x") is None else float(given.number("x", least="1"))
    return x, None if values.get("radius") is None else given.integer("radius", least=0)
