"""The checks that a log of `token-dissemination` gets."""

from ..protocols import token_dissemination as own
from ..protocols.suite import Law, Suite

SUITE = Suite(
    problem="tokens",
    vocabulary=own.VOCABULARY | {"tokens": ("token",)},
    checkers=(*own.BLOCKS, own.Inputs, own.TokenSchedule, own.Outputs, own.Rounds),
    law=Law(
        "Theorem 2.1",
        "Õ(√k + ℓ)",
        exponent=1 / 2,
        logs=1,
        variable="k",
        value=lambda facts: facts["k"],
        parameters=("k",),
    ),
)
