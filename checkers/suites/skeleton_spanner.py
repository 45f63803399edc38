"""What `skeleton-spanner` is held to."""

from ..protocols.spanners import costs, lists, steps, stretch
from ..protocols.suite import Law, Suite

SUITE = Suite(
    problem="spanner",
    vocabulary=lists.GLOBAL_KINDS,
    checkers=(
        *lists.SKELETON_LEVELS,
        costs.SkeletonRounds,
        # These two judge the output, and take the place of the lemmas with the same names.
        stretch.on_outputs(stretch.SkeletonStretch),
        stretch.on_outputs(stretch.RealPaths),
        steps.OutputEdges,
    ),
    law=Law(
        "Lemma 5.15",
        "Õ(h·n^(1/k))",
        exponent=1,
        logs=3,
        variable="h·n^(1/k)",
        value=lambda facts: facts["h"] * facts["n"] ** (1 / facts["k"]),
    ),
)
