"""The checks that a log of `approx-apsp` gets."""

from ..protocols.apsp import answers, bottleneck, costs, lists
from ..protocols.suite import Law, Suite

SUITE = Suite(
    problem="apsp",
    vocabulary=lists.VOCABULARY,
    checkers=(
        *lists.APPROXIMATE,
        answers.WithinThree,
        costs.ApproximateRounds,
        bottleneck.Bottleneck,
    ),
    law=Law("Theorem 2.3", "Õ(√n)", exponent=1 / 2, logs=1),
)
