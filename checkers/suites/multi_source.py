"""The checks and the round law of `multi-source`."""

from ..protocols import multi_source as own
from ..protocols import phased
from ..protocols.suite import Law, Suite

SUITE = Suite(
    problem="multi-source",
    vocabulary=phased.VOCABULARY,
    checkers=(
        *phased.BLOCK_CHECKERS,
        own.MultiSourceSchedule,
        own.SourceCounts,
        own.PhaseCount,
        own.PhaseRounds,
        own.LimitedDistances,
        own.PrintedLimitedDistances,
    ),
    law=Law(
        "Theorem 5.5",
        "Õ(√(kh))",
        exponent=1 / 2,
        logs=2,
        variable="kh",
        value=lambda facts: facts["k"] * facts["h"],
        parameters=("k", "h"),
    ),
)
