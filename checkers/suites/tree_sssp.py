"""The checks and the round law of `tree-sssp`."""

from ..blocks import convergecast, pointer_jumping
from ..protocols import tree_sssp as own
from ..protocols.suite import Law, Suite
from ..protocols.tree_steps import TreeSteps

SUITE = Suite(
    problem="sssp",
    vocabulary={
        "local": {"cut", "retire", "next", "offset"},
        "global": {"up", "down", *pointer_jumping.KINDS},
    },
    checkers=(
        *convergecast.CHECKERS,
        *pointer_jumping.CHECKERS,
        own.TourProvenance,
        TreeSteps,
        own.Hosts,
        own.EulerTour,
        own.Cancellation,
        own.TreeRounds,
        own.TreeDistances,
    ),
    law=Law(
        "our variant after Feldmann et al.",
        "O(log n)",
        exponent=0,
        logs=1,
        variant="Exact SSSP on trees and cycles in O(log n) rounds, after Feldmann, Hinnenthal "
        "and Scheideler.",
    ),
)
