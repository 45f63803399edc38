"""What `baswana-sen` is held to."""

from ..protocols.spanners import costs, lists, steps, stretch
from ..protocols.suite import Law, Suite

SUITE = Suite(
    problem="spanner",
    vocabulary=lists.LOCAL_KINDS,
    checkers=(
        *lists.FIRST_LEVEL,
        # These two judge the output, and take the place of the lemmas with the same names.
        stretch.on_outputs(stretch.FirstStretch),
        stretch.on_outputs(stretch.RealPaths),
        steps.OutputEdges,
        costs.Load,
        costs.ClusterRounds,
    ),
    law=Law("Baswana and Sen", "O(k²)", exponent=0, logs=0),
)
