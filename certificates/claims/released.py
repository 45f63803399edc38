"""The claims with the words and formulas that bundles of format 1 store.

Only the verifier needs them. Where they differ from today's, today's are the corrected ones.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from . import CLAIMS as TODAY
from .claim import Claim, Query, implication
from .phases import phase_count

_SCOPES = {
    "splitting-step": "All n: the start, the step and the end of the induction.",
    "detour": "All n: the arithmetic, given the triangle inequality and the choice of v′.",
    "bounded-weights": "All n, W and ε: the arithmetic, given Lemma 4.9.",
    "sssp-stretch": "All n and ε: the arithmetic of Equation 4.",
    "spanner-stretch": (
        "All n, k and η: the arithmetic, given that the last phase deactivates every marked node."
    ),
    "gap": "All n and c with L ≥ 1.",
    "exponents": (
        "All n, k, h, W and ε, for the cost terms of each proof, up to polylogarithmic factors."
    ),
    "seeding": "All p and q: the inductive step over the holders, and the conclusion.",
    "failure-bounds": (
        "By exact tails and a union bound, no solver: every graph on n = 2^j nodes "
        "for j from 4 to {size}, with (k, x) = (2^⌊j/2⌋, 2) and (n, 2^⌊j/3⌋)."
    ),
}


def _termination(_: int) -> Iterator[Query]:
    # At one node: its distance, and its estimates before and after the phase.
    sound = "(<= 0 distance after before)"
    yield from implication(
        "exact-stays",
        "QF_LRA",
        "distance before after",
        [sound],
        "(=> (= before distance) (= after before))",
        twin="(=> (= after distance) (= after before))",
    )
    # Induction along a shortest path: the predecessor was exact and offers its value.
    yield from implication(
        "unchanged-is-exact",
        "QF_LRA",
        "distance before after predecessor weight",
        [
            sound,
            "(> weight 0)",
            "(= distance (+ predecessor weight))",
            "(<= after (+ predecessor weight))",
        ],
        "(=> (= after before) (= before distance))",
        twin="(= before distance)",
    )


CLAIMS: dict[str, Claim] = {
    name: replace(claim, scope=_SCOPES.get(name, claim.scope)) for name, claim in TODAY.items()
}
CLAIMS["phase-count"] = replace(
    TODAY["phase-count"],
    summary="t(⌈2√SPD⌉) ≥ SPD.",
    scope="All SPD ≥ 1.",
    queries=partial(phase_count, "(>= i (* 2 root))"),
    twin="t(⌈2√SPD⌉) ≥ 3·SPD",
)
CLAIMS["termination"] = replace(
    TODAY["termination"],
    scope="All n: one direction directly, and the inductive step of the other.",
    queries=_termination,
    sizes=None,
    twin="exact after the phase is enough; a changed value was exact too",
)
