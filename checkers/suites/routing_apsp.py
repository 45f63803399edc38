"""The checks that a log of `routing-apsp` gets."""

from ..protocols.routing import apsp, shared
from ..protocols.suite import Law, Suite

SUITE = Suite(
    problem="apsp",
    vocabulary=shared.vocabulary((), ()),
    checkers=(
        apsp.Tokens,
        apsp.Derivation,
        *shared.BLOCKS,
        apsp.SkeletonEdges,
        apsp.RoutedDistances,
        apsp.RoutingApspSchedule,
        apsp.Combination,
        apsp.Exact,
        apsp.Rounds,
    ),
    law=Law(
        "our variant after Kuhn and Schneider",
        "Õ(√n)",
        exponent=1 / 2,
        logs=1,
        variant="Exact APSP in Õ(√n) rounds, after Kuhn and Schneider.",
    ),
)
