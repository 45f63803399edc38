"""The checks and the round law of `exact-sssp`."""

from ..blocks.recursion.estimates import PrintedInvariant
from ..blocks.recursion.steps import PrintedHalving
from ..protocols import exact_sssp as own
from ..protocols import phased
from ..protocols.suite import Law, Suite

SUITE = Suite(
    problem="sssp",
    vocabulary=phased.VOCABULARY,
    checkers=(
        *phased.BLOCK_CHECKERS,
        own.ExactSsspSchedule,
        own.ChangeFlags,
        PrintedInvariant,
        PrintedHalving,
        own.Termination,
        own.PhaseCount,
        own.PhaseRounds,
        own.ExactDistances,
    ),
    law=Law(
        "Theorem 2.6",
        "Õ(√SPD)",
        exponent=1 / 2,
        logs=2,
        variable="SPD",
        value=lambda facts: facts["spd"],
    ),
)
