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
from .data import DATA


def claims_of(version: int) -> dict[str, Claim]:
    """The claims that a bundle of this format may have, by name."""
    claims = {name: _worded(name, **words) for name, words in DATA[version]["claims"].items()}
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
    """Two steps of an induction, written like the `implications` in claims.toml."""
    for name, fields in DATA[1]["termination"].items():
        yield from implication(name, **fields)
