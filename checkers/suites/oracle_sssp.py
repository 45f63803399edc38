"""The checks that a log of `oracle-sssp` gets."""

from ..protocols.routing import oracle, shared
from ..protocols.suite import Law, Suite

SUITE = Suite(
    problem="sssp",
    vocabulary=shared.vocabulary(("deal", "links"), ("degree", "link", "answer")),
    checkers=(
        oracle.Tokens,
        *shared.BLOCKS,
        oracle.Oracle,
        oracle.Answers,
        oracle.OracleSchedule,
        oracle.Exact,
        oracle.Rounds,
    ),
    law=Law(
        "our variant after Censor-Hillel et al.",
        "Õ(n^(1/3))",
        exponent=1 / 3,
        logs=1,
        variant="Exact SSSP in Õ(n^(1/3)) rounds, after Censor-Hillel, Leitersdorf and Polosukhin.",
    ),
)
