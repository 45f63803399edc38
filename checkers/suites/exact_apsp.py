"""The checks that a log of `exact-apsp` gets."""

from ..protocols.apsp import answers, bottleneck, costs, lists, transmission
from ..protocols.suite import Law, Suite

SUITE = Suite(
    problem="apsp",
    vocabulary=lists.VOCABULARY,
    checkers=(
        *lists.SHARED,
        transmission.MarkedDistances,
        costs.ExactLoad,
        answers.Exact,
        costs.ExactRounds,
        bottleneck.Bottleneck,
    ),
    law=Law("Theorem 2.2", "Õ(n^(2/3))", exponent=2 / 3, logs=1),
)
