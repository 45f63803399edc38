"""What each format holds its evidence against: statements, errata, claims, laws and editions.

None of this may change once its format is released, except the laws and the statements' words.
"""

import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib.resources import files
from typing import Any, NamedTuple

import msgspec

from hybridsp.checkers.suites import BUILT_IN, law_of

from ..claims import CLAIMS, Claim
from ..rows import Laws
from ..statements import STATEMENTS, Statement
from .evidence import CheckItem, ClaimItem, Evidence, Item, RunItem
from .manifest import VERSION
from .recipes import Recipe

PAPER_SWEEP = "paper-"
"""How the names of our own sweeps begin. Only they fill Table 1."""


class Exhibit(Item, frozen=True):
    """A run of an algorithm as printed, and the check that it must violate."""

    check: str
    recipe: Recipe
    shows: str | None = None
    """The only statement that it counts against, if it is not all those of its erratum."""


class Erratum(Item, frozen=True):
    name: str
    exhibits: tuple[Exhibit, ...] = ()
    claims: tuple[str, ...] = ()
    """The claims that state the printed text, and that the solver must refute."""
    refutes: tuple[str, ...] = ()
    """The statements that are false as printed."""
    breaks: tuple[str, ...] = ()
    """The statements whose proof or algorithm has the faulty step. They hold after its repair."""
    theorems: tuple[str, ...] = ()
    """The Coq theorems that are counterexamples to the printed text."""
    weakens: bool = False
    """Whether what holds instead solves a weaker problem, and so is no repair."""

    def refuting_runs(
        self, evidence: Evidence, statement: str | None = None
    ) -> list[tuple[RunItem, CheckItem]]:
        """Its exhibits in the bundle, or those against one statement, with their violated check."""
        return [
            (run, check)
            for exhibit in self.exhibits
            if not statement or exhibit.shows in (None, statement)
            for run in evidence.runs
            for check in run.checks
            if (run.recipe, check.name, check.status) == (exhibit.recipe, exhibit.check, "violated")
        ]

    def refuted_claims(self, evidence: Evidence) -> list[ClaimItem]:
        return [c for c in evidence.claims if c.name in self.claims and c.status == "refuted"]

    def proved_theorems(self, evidence: Evidence) -> list[str]:
        proved = {theorem.name for theorem in evidence.theorems if theorem.status == "proved"}
        return [name for name in self.theorems if name in proved]

    def is_shown(self, evidence: Evidence, statement: str | None = None) -> bool:
        """Whether the bundle holds one of its counterexamples."""
        runs = self.refuting_runs(evidence, statement)
        return bool(runs or self.refuted_claims(evidence) or self.proved_theorems(evidence))


class Catalogue(NamedTuple):
    version: int
    statements: Sequence[Statement]
    variants: Callable[[], dict[str, str]]
    errata: Sequence[Erratum]
    exhibits: Sequence[Exhibit]
    """The runs that are meant to be violated."""
    claims: Mapping[str, Claim]
    """The built-in ones, with the words and formulas that this format stores."""
    editions: Mapping[str, Mapping[str, int]]
    """The least size of each claim in the quick and in the full edition."""
    law_of: Laws
    words: Mapping[str, Any]
    """Those of the statuses."""

    def check_to_violate(self, run: RunItem) -> str | None:
        """The check that the run must violate if it is an exhibit. No other run may violate any."""
        return next((each.check for each in self.exhibits if each.recipe == run.recipe), None)

    def lacking(self, evidence: Evidence) -> Iterator[str]:
        """What the bundle's edition promises, and the bundle does not have."""
        if evidence.edition not in ("quick", "full"):
            return
        sizes = {claim.name: claim.size or 0 for claim in evidence.claims if not claim.own}
        for name, by_edition in self.editions.items():
            size = by_edition[evidence.edition]
            if name not in sizes or sizes[name] < size:
                yield f"the claim {name} at size {size}" if size else f"the claim {name}"
        recipes = [run.recipe for run in evidence.runs]
        for erratum in self.errata:
            if any(exhibit.recipe not in recipes for exhibit in erratum.exhibits):
                yield f"a counterexample of {erratum.name}"
        if self.version > 1 and not evidence.theorems:
            yield "the Coq sources"


def variants() -> dict[str, str]:
    """What each built-in protocol that is not the paper's achieves, by its name."""
    laws = {name: law_of(name) for name in BUILT_IN}
    return {name: law.variant for name, law in laws.items() if law and law.variant}


def read(path: str) -> dict[str, Any]:
    """A TOML file of this package."""
    return tomllib.loads((files(__package__) / f"{path}.toml").read_text("utf-8"))


def errata_of(table: Mapping[str, dict[str, Any]]) -> list[Erratum]:
    return [msgspec.convert({"name": name} | fields, Erratum) for name, fields in table.items()]


ERRATA = errata_of(read("counterexamples"))
TODAY = Catalogue(
    version=VERSION,
    statements=STATEMENTS,
    variants=variants,
    errata=ERRATA,
    exhibits=[exhibit for erratum in ERRATA for exhibit in erratum.exhibits],
    claims=CLAIMS,
    editions=read("editions"),
    law_of=law_of,
    words=read("statuses"),
)
