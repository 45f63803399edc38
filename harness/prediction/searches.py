"""Evaluating a formula many times: for the best x and h, and for the crossover."""

import math
from dataclasses import replace

from hybridsp.reference.constants import FAILURE, failure_of
from hybridsp.reference.errors import InputError

from .outlines import MAX_NODES, Family
from .scenario import Scenario, UnbuiltError

_SMALLEST = 16
_FACTORS = (4, 2, 1.4, 1.2, 1.1, 1.05, 1.02, 1.01)


def tuned(scenario: Scenario) -> Scenario:
    """With the h and x that give the fewest rounds within `failure`, unless the user set them."""
    protocol = scenario.protocol
    names = {each.name for each in protocol.parameters}
    free = [name for name in ("h", "x") if name in names and name not in scenario.parameters]
    if "x" not in names or FAILURE not in protocol.parameters or not free:
        raise InputError(f"--best chooses x and h within `failure`; {protocol.name} has none free")
    for name in free:  # while h varies, x is its default: the largest that is safe
        scenario = _with_best(scenario, name)
    return scenario


def _with_best(scenario: Scenario, name: str) -> Scenario:
    """Try the powers of 4, and then ever smaller steps from the best value so far."""
    usual = scenario.cost()
    allowed = max(failure_of(scenario.setting().values), usual.failure)
    if min(usual.wrong, usual.failure) > FAILURE.high:  # near 10^15 nodes, drops alone may do so
        raise InputError(f"--best needs settings that seldom fail, and these allow {allowed:.0%}")

    def rank(candidate: Scenario) -> tuple[float, int]:
        cost = candidate.cost()
        return max(allowed, cost.failure), cost.rounds

    def at(value: float) -> Scenario:
        value = max(1, round(value)) if name == "h" else max(2, round(value, 2))
        return replace(scenario, parameters={**scenario.parameters, name: value})

    powers = [4**i for i in range(1 + math.ceil(math.log(scenario.shape.n, 4)))]
    best = min(map(at, powers), key=rank)
    for factor in _FACTORS:
        value = best.setting().values[name]
        best = min(best, at(value / factor), at(value * factor), key=rank)
    return min(scenario, best, key=rank)


def crossover(scenario: Scenario, family: Family) -> int | None:
    """The n, to within 1%, from which the protocol typically beats Bellman-Ford up to 10^15."""

    def wins(n: int) -> bool:
        resized = scenario.on(family.at(n))
        try:
            rounds = resized.cost().rounds
        except UnbuiltError:
            raise
        except InputError:  # such as more sources than nodes
            return False
        return rounds <= resized.shape.source_hops.typical  # Bellman-Ford settles a round later

    high = MAX_NODES
    if not wins(high):
        return None
    for factor in (8, 1.2, 1.01):  # the rounds jump with log n, so bisection could skip a loss
        while high > _SMALLEST and wins(lower := max(_SMALLEST, int(high / factor))):
            high = lower
    return high
