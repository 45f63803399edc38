"""The status rules of format 1."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..escaping.text import counted
from ..evidence import ClaimItem, Evidence, RunItem, SearchItem, Verdict
from .data import ERRATA, STATEMENTS, Erratum, Statement
from .errata import exhibit_of, is_shown, refutation

KINDS = {
    "proved": "proved for all n",
    "exhausted": "exhausted up to a size",
    "audited": "audited on runs",
    "partial": "checked in part only",
    "refuted": "refuted as printed",
    "mended": "with a step refuted as printed",
    "violated": "violated",
    "undecided": "undecided",
    "uncovered": "not covered",
}


@dataclass(frozen=True)
class Standing:
    """One statement and the evidence that counts for it."""

    statement: Statement
    errata: list[Erratum]
    """Those that concern it. All positive evidence is about the repaired form."""
    shown: list[Erratum]
    """Those of them whose counterexample is in the bundle."""
    claims: list[ClaimItem]
    runs: list[RunItem]
    violations: list[RunItem]
    searches: list[SearchItem]

    @property
    def kind(self) -> str:
        failed = {claim.status for claim in self.claims if claim.status != claim.expected}
        if self.violations or failed - {"undecided"}:
            return "violated"
        if failed:
            return "undecided"
        if any(self.statement.name in erratum.refutes for erratum in self.shown):
            return "refuted"
        return "mended" if self.shown else self.support[0]

    @property
    def label(self) -> str:
        """The status in words."""
        if self.kind in ("violated", "undecided", "uncovered"):
            return KINDS[self.kind]
        support = self.support[1]
        if self.shown:
            what = "refuted" if self.kind == "refuted" else "a step refuted"
            return f"{what} as printed ({_names(self.shown)}); repair {support}"
        return f"{support}, as repaired ({_names(self.errata)})" if self.errata else support

    @property
    def proofs(self) -> list[ClaimItem]:
        return [claim for claim in self.claims if claim.status == "proved"]

    @property
    def support(self) -> tuple[str, str]:
        """The kind and the words of the best evidence for it."""
        for claim in self.proofs:
            if claim.name == self.statement.whole:
                if claim.size is None:
                    return "proved", KINDS["proved"]
                return "exhausted", f"exhausted {reach(claim)}"
        if self.runs:
            return "audited", f"audited on {counted(len(self.runs), 'run')}"
        kind = "partial" if self.proofs else "uncovered"
        return kind, KINDS[kind]


@dataclass(frozen=True)
class Assessment:
    """The standing of all statements, and everything that keeps the verdict from `holds`."""

    standings: Sequence[Standing]
    violated: list[str]
    undecided: list[str]

    @property
    def verdict(self) -> Verdict:
        return "violated" if self.violated else "undecided" if self.undecided else "holds"

    @property
    def statuses(self) -> dict[str, str]:
        return {standing.statement.name: standing.label for standing in self.standings}

    @property
    def counts(self) -> dict[str, int]:
        return {kind: sum(each.kind == kind for each in self.standings) for kind in KINDS}

    @property
    def summary(self) -> str:
        return ", ".join(f"{count} {KINDS[kind]}" for kind, count in self.counts.items() if count)


def assess(evidence: Evidence) -> Assessment:
    """The one place where statuses and the verdict come from.

    A bundle of the user's own work lists only the statements that it says something about.
    """
    standings = [standing_of(statement, evidence, ERRATA[1]) for statement in STATEMENTS[1]]
    if evidence.edition == "own":
        standings = [standing for standing in standings if standing.kind != "uncovered"]
    return Assessment(standings, violations(evidence), open_questions(evidence))


def standing_of(statement: Statement, evidence: Evidence, known: Sequence[Erratum]) -> Standing:
    name = statement.name
    errata = [erratum for erratum in known if name in erratum.refutes + erratum.breaks]
    repaired = [run for run in evidence.runs if not run.as_printed]
    return Standing(
        statement,
        errata,
        [erratum for erratum in errata if is_shown(erratum, evidence, name)],
        [claim for claim in evidence.claims if name in claim.covers],
        [run for run in repaired if _supports(run, statement)],
        [run for run in repaired if "violated" in _statuses(run, name)],
        [
            search
            for search in evidence.searches
            if search.verdict == "holds"
            and name in search.covers
            and statement.protocol in (None, search.protocol)
        ],
    )


def _statuses(run: RunItem, name: str) -> set[str]:
    return {check.status for check in run.checks if name in check.covers}


def _supports(run: RunItem, statement: Statement) -> bool:
    """The run broke no rule, and the statement's checks held on some case and none was unlucky."""
    return (
        run.verdict != "violated"
        and statement.protocol in (None, run.protocol)
        and (run.max_weight == 1 or not statement.unweighted)
        and _statuses(run, statement.name) - {"vacuous"} == {"holds"}
    )


def violations(evidence: Evidence) -> list[str]:
    runs = [
        f"{run.name} violates {check.name}: {check.witness}"
        for run in evidence.runs
        for check in run.checks
        if check.status == "violated" and not exhibit_of(run)
    ]
    claims = [
        f"the claim {claim.name} is refuted: {claim.counterexample}"
        for claim in evidence.claims
        if claim.status not in (claim.expected, "undecided")
    ]
    searches = [
        f"the search of {search.protocol} found a counterexample: {search.finding}"
        for search in evidence.searches
        if search.verdict == "violated"
    ]
    sweeps = [
        f"the sweep {sweep.name} has {counted(fit.violated, 'violated run')} of {fit.series}"
        for sweep in evidence.sweeps
        for fit in sweep.fits
        if fit.violated
    ]
    return runs + claims + searches + sweeps


def open_questions(evidence: Evidence) -> list[str]:
    claims = [
        f"the claim {c.name} is undecided" for c in evidence.claims if c.status == "undecided"
    ]
    searches = [
        f"the search of {search.protocol} is undecided"
        for search in evidence.searches
        if search.verdict == "undecided"
    ]
    exhibits = [
        f"{run.name} should violate {exhibit.check}, but does not"
        for run in evidence.runs
        if (exhibit := exhibit_of(run)) and not refutation(run, exhibit)
    ]
    return claims + searches + exhibits


def reach(claim: ClaimItem) -> str:
    """How far a claim goes: "for all n", "up to 6 nodes" or "at n = 2^j for j ≤ 20"."""
    if claim.size is None or claim.unit is None:
        return "for all n"
    if claim.unit.startswith("powers of "):
        return f"at n = {claim.unit.removeprefix('powers of ')}^j for j ≤ {claim.size}"
    return f"up to {counted(claim.size, claim.unit.removesuffix('s'))}"


def _names(errata: list[Erratum]) -> str:
    return ", ".join(erratum.name for erratum in errata)
