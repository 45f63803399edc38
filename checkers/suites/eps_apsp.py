"""The checks that a log of `eps-apsp` gets."""

from ..protocols.apsp import answers, bottleneck, costs, lists
from ..protocols.suite import Law, Suite

SUITE = Suite(
    problem="apsp",
    vocabulary=lists.VOCABULARY,
    checkers=(
        *lists.APPROXIMATE,
        answers.WithinEpsilon,
        costs.EpsilonRounds,
        bottleneck.Bottleneck,
    ),
    law=Law("Theorem 2.4", "Õ(√(n/ε))", exponent=1 / 2, logs=1),
)
