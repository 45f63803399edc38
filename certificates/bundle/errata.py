"""Which statements each erratum concerns, and the runs and claims that are its counterexamples.

Statuses rest on these facts, from counterexamples.toml. The words are in documents/errata.toml.
"""

import tomllib
from collections.abc import Iterable
from importlib.resources import files

import msgspec

from .evidence import CheckItem, ClaimItem, Evidence, Item, RunItem
from .recipes import Recipe


class Exhibit(Item, frozen=True):
    """A run of an algorithm as printed, and the check that it must violate."""

    check: str
    recipe: Recipe


class Erratum(Item, frozen=True):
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


_TABLE = tomllib.loads((files(__package__) / "counterexamples.toml").read_text("utf-8"))
ERRATA = tuple(msgspec.convert({"name": name} | fields, Erratum) for name, fields in _TABLE.items())


def check_to_violate(run: RunItem) -> str | None:
    """The check that the run must violate if it is an exhibit. No other run may violate any."""
    exhibits = (exhibit for erratum in ERRATA for exhibit in erratum.exhibits)
    return next((exhibit.check for exhibit in exhibits if exhibit.recipe == run.recipe), None)


def names(errata: Iterable[Erratum]) -> str:
    return ", ".join(erratum.name for erratum in errata)
