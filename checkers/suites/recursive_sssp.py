"""What `recursive-sssp` is held to."""

from ..protocols.spanners import costs, hierarchy, lists, steps
from ..protocols.suite import Law, Suite

SUITE = Suite(
    problem="sssp",
    vocabulary=lists.LOCAL_KINDS | lists.GLOBAL_KINDS,
    checkers=(
        *lists.FIRST_LEVEL,
        *lists.SKELETON_LEVELS,
        costs.RecursiveRounds,
        steps.Nesting,
        hierarchy.Premise,
        hierarchy.ShortPaths,
        hierarchy.UnionPaths,
        steps.FinalSearch,
        hierarchy.RecursiveDistances,
    ),
    law=Law(
        "Theorem 2.8",
        "Õ(α³)",
        exponent=3,
        logs=None,
        variable="α",
        value=lambda facts: facts["alpha"],
        parameters=("alpha", "eps"),
    ),
)
