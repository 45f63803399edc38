"""What `bcc-sssp` is held to."""

from ..blocks import clique, skeleton
from ..blocks.skeleton.checks import SkeletonSchedule
from ..protocols.bcc import bounds, descent, estimates, provenance, spanner, steering
from ..protocols.bcc.clique import ARC_KINDS, LocalSearch, Marking, RollCall
from ..protocols.suite import Law, Suite
from ..protocols.token_dissemination import BLOCKS, VOCABULARY

SUITE = Suite(
    problem="sssp",
    vocabulary=VOCABULARY
    | {
        "local": ("label",),
        "batches": ("learn", "flood"),
        "tokens": ("edge", "mark", "member", "coins", "path", *ARC_KINDS),
    },
    checkers=(
        provenance.BroadcastTokens,
        provenance.Derivation,
        *skeleton.CHECKERS,
        *BLOCKS,
        *clique.CHECKERS,
        # These three take the place of the blocks' checks with the same names.
        Marking,
        LocalSearch,
        RollCall,
        SkeletonSchedule,
        spanner.SpannerRule,
        spanner.SpannerStretch,
        descent.Probes,
        descent.SteepestArcs,
        steering.Steering,
        descent.Certificate,
        estimates.BellmanFord,
        descent.Finish,
        estimates.Transmission,
        estimates.SkeletonStretch,
        estimates.Combination,
        estimates.WithinEpsilon,
        bounds.CliqueRounds,
        bounds.Rounds,
        bounds.LocalLoad,
    ),
    law=Law("Theorem 2.7", "Õ(n^(1/3)/ε^6)", exponent=1 / 3, logs=None),
)
