"""The claims with the words and formulas that old bundles store.

The words are in the JSON files, so today's claims may be reworded freely. A formula that differs
from today's is kept here, and today's is then the corrected one.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...claims import CLAIMS
from ...claims.claim import Claim, Query, implication
from ...claims.phases import phase_count, printed_termination
from .data import entries


def claims_of(version: int) -> dict[str, Claim]:
    """The claims that a bundle of this format may have, by name."""
    claims = {words["name"]: _worded(**words) for words in entries("claims", version)}
    as_printed = partial(printed_termination, ("d_t(1)(1,{v})", "d_t(2)(1,{v})", "d(1,{v})"))
    claims["termination-as-printed"] = replace(claims["termination-as-printed"], queries=as_printed)
    if version == 1:
        weaker = partial(phase_count, "(>= i (* 2 root))")
        claims["phase-count"] = replace(claims["phase-count"], queries=weaker)
        claims["termination"] = replace(claims["termination"], queries=_termination)
    return claims


def _worded(name: str, statement: str, summary: str, scope: str, unit: str | None) -> Claim:
    claim = CLAIMS[name]
    sizes = replace(claim.sizes, unit=unit) if claim.sizes and unit else None
    return replace(claim, statement=statement, summary=summary, scope=scope, sizes=sizes)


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
