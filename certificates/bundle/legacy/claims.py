"""The claims with the words and formulas that old bundles store.

The words are in the JSON files, so today's claims may be reworded freely. A formula that differs
from today's is kept here, and today's is then the corrected one.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...claims import CLAIMS
from ...claims.claim import Claim, Query, implication
from ...claims.graphs import Graph
from ...claims.phases import phase_count
from ...claims.script import Script, all_of
from .data import DATA


def claims_of(version: int) -> dict[str, Claim]:
    """The claims that a bundle of this format may have, by name."""
    claims = {name: _worded(name, **words) for name, words in DATA[version]["claims"].items()}
    claims["termination-as-printed"] = replace(claims["termination-as-printed"], queries=_phase_2)
    if version == 1:
        weaker = partial(phase_count, "(>= i (* 2 root))")
        claims["phase-count"] = replace(claims["phase-count"], queries=weaker)
        claims["termination"] = replace(claims["termination"], queries=_termination)
    return claims


def _worded(name: str, statement: str, summary: str, scope: str, unit: str | None) -> Claim:
    claim = CLAIMS[name]
    sizes = replace(claim.sizes, unit=unit) if claim.sizes and unit else None
    return replace(claim, statement=statement, summary=summary, scope=scope, sizes=sizes)


def _phase_2(size: int) -> Iterator[Query]:
    """Lemma 5.3 as printed, for values that are d_t(i) after phase i."""
    for n in range(2, size + 1):
        script = Script("QF_LRA")
        graph = Graph(script, n)
        others = graph.nodes[1:]
        unchanged = all_of(f"(= {graph.limited(3, 1, v)} {graph.weight(1, v)})" for v in others)
        exact = all_of(f"(= {graph.limited(3, 1, v)} {graph.distance(1, v)})" for v in others)
        values = {
            f"{name}(1,{v})": graph.limited(hops, 1, v)
            for v in others
            for name, hops in (("d_t(1)", 1), ("d_t(2)", 3), ("d", n))
        }
        text = script.against(f"(= {unchanged} {exact})")
        yield Query(f"n{n}", "goal", text, partial(graph.describe, values=values))


def _termination(_: int) -> Iterator[Query]:
    """Two steps of an induction, written like the `implications` in claims.toml."""
    for name, fields in DATA[1]["termination"].items():
        yield from implication(name, **fields)
