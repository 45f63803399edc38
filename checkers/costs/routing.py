"""The rounds of the clusters and a routing (docs/reference/protocols/variants-routing.md)."""

from math import ceil

from ..core.bounds import OVERFLOW_PER_ROUND
from ..core.run import Setup
from .blocks import as_fact, barrier, send_then_barrier, shared_hash
from .cost import Cost, step
from .shape import Fact


def _signal_hops(given: Setup, mu: float) -> int:
    return min(2 * as_fact(mu).most, given.n - 1)


def _radius(given: Setup, mu: float) -> Cost:
    """R rounds. Rulers are over 2μ hops apart, and each bit of the ids may add 2μ hops."""
    hops = _signal_hops(given, mu)
    return step("", min(1.5 * hops, given.n - 1), min(hops * given.log_n, given.n - 1))


def clusters(given: Setup, mu: float) -> Cost:
    """`form_clusters`: a signal for each bit, R rounds to join, and a flood of the members."""
    joining = 3 * _radius(given, mu) + barrier(given)
    return step("ruling set", _signal_hops(given, mu) * given.log_n) + joining.under("clusters")


def token_routing(
    given: Setup, mu: float, puts: Fact | float, gets: Fact | float, deal: bool = True
) -> Cost:
    """`route_tokens` in the clusters for μ, if a node puts and gets up to so many tokens."""
    floods = (4 if deal else 2) * _radius(given, mu)
    putting = send_then_barrier(given, *(ceil(count / given.sigma) for count in as_fact(puts)))
    getting = step("", *(ceil(count / given.sigma) + 1 for count in as_fact(gets)))
    drops = Cost(failure=(putting + getting).bound * OVERFLOW_PER_ROUND)
    return (shared_hash(given) + floods + putting + getting + drops).under("token routing")
