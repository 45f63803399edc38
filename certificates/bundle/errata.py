"""Which statements each erratum concerns, and the runs and claims that are its counterexamples.

Statuses rest on these facts. The errata's words are in documents/errata.toml.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from .evidence import CheckItem, ClaimItem, Evidence, RunItem
from .recipes import Edges, Recipe


class Exhibit(NamedTuple):
    """A run of an algorithm as printed, and the check that it must violate."""

    check: str
    recipe: Recipe


class Erratum(NamedTuple):
    name: str
    exhibits: tuple[Exhibit, ...] = ()
    claims: tuple[str, ...] = ()
    """The claims that state the printed text, and that the solver must refute."""
    refutes: tuple[str, ...] = ()
    """The statements that are false as printed."""
    breaks: tuple[str, ...] = ()
    """The statements whose proof or algorithm has the faulty step. They hold after its repair."""

    def refuting_runs(self, evidence: Evidence) -> list[tuple[RunItem, CheckItem]]:
        """Its exhibits in the bundle, each with its violated check."""
        return [
            (run, check)
            for exhibit in self.exhibits
            for run in evidence.runs
            for check in run.checks
            if (run.recipe, check.name, check.status) == (exhibit.recipe, exhibit.check, "violated")
        ]

    def refuted_claims(self, evidence: Evidence) -> list[ClaimItem]:
        return [c for c in evidence.claims if c.name in self.claims and c.status == "refuted"]

    def is_shown(self, evidence: Evidence) -> bool:
        """Whether the bundle holds one of its counterexamples."""
        return bool(self.refuting_runs(evidence) or self.refuted_claims(evidence))


def _exhibit(check: str, protocol: str, edges: Edges, **choices: Any) -> Exhibit:
    return Exhibit(check, Recipe(protocol, edges=edges, as_printed=True, **choices))


def _path(n: int) -> Edges:
    return tuple((v, v + 1, 1) for v in range(1, n))


def _spanner(check: str, edges: Edges, n: int) -> Exhibit:
    marked = tuple(range(1, n + 1))
    return _exhibit(check, "skeleton-spanner", edges, marked=marked, settings={"h": "1", "k": "2"})


_SHORTCUT = ((1, 2, 1), (1, 3, 3), (2, 3, 1))
_DISPLACED = ((1, 6, 1), (2, 4, 7), (2, 5, 9), (3, 4, 49), (3, 5, 6), (3, 6, 5), (5, 6, 3))
_HEAVY_TRIANGLE = ((1, 2, 1), (1, 3, 1), (2, 3, 6))
_TRIANGLE_WITH_LEAF = ((1, 2, 1), (1, 3, 1), (2, 3, 1), (2, 4, 1))
_TWO_MARKED: dict[str, Any] = {"marked": (1, 2), "settings": {"h": "1"}}

ERRATA = (
    Erratum("E1", (_exhibit("phase-invariant", "exact-sssp", _path(4)),), refutes=("Lemma 5.2",)),
    Erratum(
        "E2",
        (_exhibit("printed-halving", "exact-sssp", _path(5)),),
        claims=("recursion-as-printed",),
        breaks=("Lemma 5.4",),
    ),
    Erratum(
        "E3",
        (
            _exhibit("printed-invariant", "exact-sssp", _SHORTCUT),
            _exhibit("printed-invariant", "exact-sssp", _DISPLACED, source=4),
        ),
        refutes=("Lemma 5.2",),
    ),
    Erratum(
        "E4",
        (_exhibit("printed-distances", "multi-source", _SHORTCUT, settings={"h": "1", "k": "1"}),),
        refutes=("Theorem 5.5",),
    ),
    Erratum("E5", claims=("termination-as-printed",), refutes=("Lemma 5.3",)),
    Erratum(
        "E6",
        (
            _spanner("printed-lower-bound", _HEAVY_TRIANGLE, n=3),
            _spanner("skeleton-stretch", _path(2), n=2),
        ),
        refutes=("Lemma 5.14",),
    ),
    Erratum("E7", claims=("gap-as-printed",), breaks=("Theorem 2.5",)),
    Erratum(
        "E8",
        (_exhibit("distances", "exact-apsp", _path(2), **_TWO_MARKED),),
        claims=("equation-1-as-printed",),
        breaks=("Theorem 2.2",),
    ),
    Erratum(
        "E9",
        (_exhibit("estimate-as-printed", "approx-apsp", _TRIANGLE_WITH_LEAF, **_TWO_MARKED),),
        refutes=("Lemma 4.8",),
    ),
)


def check_to_violate(run: RunItem) -> str | None:
    """The check that the run must violate if it is an exhibit. No other run may violate any."""
    exhibits = (exhibit for erratum in ERRATA for exhibit in erratum.exhibits)
    return next((exhibit.check for exhibit in exhibits if exhibit.recipe == run.recipe), None)


def names(errata: Iterable[Erratum]) -> str:
    return ", ".join(erratum.name for erratum in errata)
