"""The suites of Section 5.1 and of its baseline."""

from ...blocks import convergecast
from ...blocks.aggregation import Aggregation
from ...core.suite import Suite
from .bellman_ford import BaselineDistances, Relaxation, Settling
from .distances import (
    ExactDistances,
    LimitedDistances,
    PrintedLimitedDistances,
)
from .learning import LocalLoad, Neighbourhood
from .phases import Counts, PhaseInvariant, PrintedInvariant, Termination
from .provenance import RecursionProvenance
from .recursion import PrintedHalving, Recursion, RecursionLoad, Splitting
from .timing import (
    PhaseCount,
    PhaseRounds,
    SourcePhaseCount,
    SourcePhaseRounds,
)

_VOCABULARY = {
    "local": {"recurse"},
    "batches": {"learn"},
    "global": convergecast.KINDS,
    "tokens": {"edge"},
}
_STEPS = (
    RecursionProvenance,
    Aggregation,
    Counts,
    Neighbourhood,
    LocalLoad,
    Recursion,
    Splitting,
    RecursionLoad,
    PhaseInvariant,
)

SUITES = {
    "bellman-ford": Suite("sssp", {"local": {"dist"}}, [Relaxation, Settling, BaselineDistances]),
    "exact-sssp": Suite(
        "sssp",
        _VOCABULARY,
        [
            *_STEPS,
            PrintedInvariant,
            PrintedHalving,
            Termination,
            PhaseCount,
            PhaseRounds,
            ExactDistances,
        ],
    ),
    "multi-source": Suite(
        "multi-source",
        _VOCABULARY,
        [*_STEPS, SourcePhaseCount, SourcePhaseRounds, LimitedDistances, PrintedLimitedDistances],
    ),
}
