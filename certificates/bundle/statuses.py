"""The status of each statement, and the verdict, from a bundle's evidence.

`verify` rejects a manifest whose statuses are not these, word for word. So once a format is
released, a change to a rule or to a `label` needs the next format.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ..statements import STATEMENTS, Statement
from . import subjects
from .errata import ERRATA, Erratum, check_to_violate, names
from .escaping.text import counted
from .evidence import ClaimItem, Evidence, PremiseItem, RunItem, SearchItem, TheoremItem, Verdict

KINDS = {
    "proved": "proved for all n",
    "conditional": "proved for all n given premises",
    "exhausted": "exhausted up to a size",
    "audited": "audited on runs",
    "arithmetic": "with an arithmetic step checked",
    "partial": "checked in part only",
    "violated": "violated",
    "undecided": "undecided",
    "uncovered": "not covered",
}
"""The kinds of status, in the words of the summary."""
AS_PRINTED = {"refuted": "refuted", "mended": "a step refuted"}
"""What an erratum's counterexample shows about a statement as it is printed."""
UNSUPPORTED = ("violated", "undecided", "uncovered")
ARITHMETIC = "arithmetic step checked"


@dataclass(frozen=True)
class Standing:
    """One statement, and the evidence for and against it."""

    statement: Statement
    errata: list[Erratum]
    """Those that concern it. If there is any, all evidence for it is about its repair."""
    shown: list[Erratum]
    """Those of the errata whose counterexample is in the bundle."""
    theorems: list[TheoremItem]
    given: list[PremiseItem]
    """The premises of its theorems that no theorem proves, and that a check audits."""
    claims: list[ClaimItem]
    runs: list[RunItem]
    """The runs that support it."""
    violations: list[RunItem]
    searches: list[SearchItem]
    """No status rests on these, since `verify` cannot repeat a search."""

    @property
    def kind(self) -> str:
        """A key of `KINDS`."""
        unexpected = {claim.status for claim in self.claims if claim.status != claim.expected}
        if self.violations or unexpected - {"undecided"}:
            return "violated"
        if unexpected or any(theorem.status == "undecided" for theorem in self.theorems):
            return "undecided"
        return self.support[0]

    @property
    def as_printed(self) -> str | None:
        """A key of `AS_PRINTED`, if the bundle has a counterexample and the repair did not fail."""
        if not self.shown or self.kind in ("violated", "undecided"):
            return None
        is_false = any(self.statement.name in erratum.refutes for erratum in self.shown)
        return "refuted" if is_false else "mended"

    @property
    def label(self) -> str:
        """The status in words, as the manifest has it."""
        words = self.support[1]
        if self.as_printed:
            return f"{AS_PRINTED[self.as_printed]} as printed ({names(self.shown)}); repair {words}"
        if self.kind in UNSUPPORTED:
            return KINDS[self.kind]
        return f"{words}, as repaired ({names(self.errata)})" if self.errata else words

    @property
    def is_proved(self) -> bool:
        """Only Coq proves for all n. A solver's claim without a size is a step of arithmetic."""
        return {theorem.status for theorem in self.theorems} == {"proved"}

    @property
    def omits(self) -> list[str]:
        """What its theorems leave out. One that it shares counts only if it has none of its own."""
        alone = [theorem for theorem in self.theorems if len(theorem.statements) <= 1]
        return list(dict.fromkeys(x for theorem in alone or self.theorems for x in theorem.omits))

    @property
    def proof_words(self) -> str:
        return "proved for all n (in part)" if self.omits else "proved for all n"

    @property
    def support(self) -> tuple[str, str]:
        """The kind and the words of the best evidence for it, whatever speaks against it."""
        if self.is_proved and self.given:
            given = "; and ".join(premise.words for premise in self.given)
            return "conditional", f"{self.proof_words}, given that {given}"
        if self.is_proved:
            return "proved", self.proof_words
        proved = [claim for claim in self.claims if claim.status == "proved"]
        for claim in proved:
            if claim.name == self.statement.whole and claim.size is not None:
                return "exhausted", f"exhausted {reach(claim)}"
        steps = [ARITHMETIC] if any(claim.size is None for claim in proved) else []
        if sizes := [claim.size for claim in proved if claim.own and claim.size]:
            steps.append(f"a claim checked up to n = {min(sizes):,}")
        if self.runs:
            return "audited", "; ".join([f"audited on {counted(len(self.runs), 'run')}", *steps])
        if ARITHMETIC in steps:
            return "arithmetic", "; ".join(steps)
        kind = "partial" if proved else "uncovered"
        return kind, "; ".join(steps) or KINDS[kind]


@dataclass(frozen=True)
class Assessment:
    """The standing of every statement, and all that keeps the verdict from being `holds`."""

    paper: Sequence[Standing]
    variants: Sequence[Standing]
    own: Sequence[Standing]
    violated: list[str]
    undecided: list[str]

    @property
    def verdict(self) -> Verdict:
        if self.violated:
            return "violated"
        return "undecided" if self.undecided else "holds"

    @property
    def statuses(self) -> dict[str, str]:
        return labels(self.paper)

    @property
    def counts(self) -> dict[str, int]:
        """Each statement of the paper counts once by its kind, and again if it has an erratum."""
        found = Counter(kind for each in self.paper for kind in (each.kind, each.as_printed))
        return {kind: found[kind] for kind in (*KINDS, *AS_PRINTED)}

    @property
    def summary(self) -> str:
        counts = self.counts
        parts = [", ".join(f"{counts[kind]} {KINDS[kind]}" for kind in KINDS if counts[kind])]
        proved = (each for each in self.paper if each.kind in ("proved", "conditional"))
        if partly := sum(bool(each.omits) for each in proved):
            parts.append(f"for {partly} the proof leaves out a part, such as a count of rounds")
        faults = {"refuted": "refuted as printed", "mended": "with a step refuted as printed"}
        if errata := [f"{counts[kind]} {faults[kind]}" for kind in faults if counts[kind]]:
            parts.append(f"among them, and counted by their repair, are {' and '.join(errata)}")
        return "; ".join(parts)


def assess(evidence: Evidence) -> Assessment:
    """A bundle of the user's own work lists only the statements that it has evidence about."""
    of_paper = subjects.of_the_paper(evidence)
    of_variants = subjects.of_the_variants(evidence)
    of_user = subjects.of_the_user(evidence)
    paper = [_standing(each, of_paper, ERRATA) for each in STATEMENTS]
    variants = [_standing(each, of_variants) for each in subjects.statements_of_the_variants()]
    return Assessment(
        _covered(paper) if evidence.edition == "own" else paper,
        _covered(variants),
        [_standing(each, of_user) for each in subjects.statements_of_the_user(of_user)],
        list(_violations(evidence)),
        list(_open_questions(evidence)),
    )


def labels(standings: Iterable[Standing]) -> dict[str, str]:
    return {each.statement.name: each.label for each in standings}


def reach(claim: ClaimItem) -> str:
    """How far a claim goes: "for all n", "up to 6 nodes" or "at n = 2^j for j ≤ 20"."""
    if claim.size is None or claim.unit is None:
        return "for all n"
    if claim.unit.startswith("powers of "):
        return f"at n = {claim.unit.removeprefix('powers of ')}^j for j ≤ {claim.size}"
    return f"up to {counted(claim.size, claim.unit.removesuffix('s'))}"


def _covered(standings: Iterable[Standing]) -> list[Standing]:
    return [each for each in standings if each.kind != "uncovered" or each.shown]


def _standing(statement: Statement, evidence: Evidence, known: Sequence[Erratum] = ()) -> Standing:
    name = statement.name
    errata = [erratum for erratum in known if name in erratum.refutes + erratum.breaks]
    theorems = [each for each in evidence.theorems if name in (*each.statements, each.variant)]
    given = {premise.words: premise for premise in _open_premises(theorems, evidence.theorems)}
    repaired = [run for run in evidence.runs if not run.as_printed]
    searches = [s for s in evidence.searches if s.verdict == "holds" and name in s.covers]
    return Standing(
        statement=statement,
        errata=errata,
        shown=[erratum for erratum in errata if erratum.is_shown(evidence)],
        theorems=theorems,
        given=list(given.values()),
        claims=[claim for claim in evidence.claims if name in claim.covers],
        runs=[run for run in repaired if _supports(run, statement)],
        violations=[run for run in repaired if _blames(run, name)],
        searches=[search for search in searches if statement.protocol in (None, search.protocol)],
    )


def _statuses(run: RunItem, statement: str) -> set[str]:
    return {check.status for check in run.checks if statement in check.covers}


def _blames(run: RunItem, statement: str) -> bool:
    """As in `Audit.blamed`, a run outside the model or the reference refutes none of the paper."""
    violated = [check for check in run.checks if check.status == "violated"]
    is_apart = any(check.kind in ("model", "transcript") for check in violated)
    return any(statement in c.covers and (c.own or not is_apart) for c in violated)


def _supports(run: RunItem, statement: Statement) -> bool:
    """The run violated nothing, and the statement's checks held on a case and were not unlucky."""
    return (
        run.verdict != "violated"
        and statement.protocol in (None, run.protocol)
        and (run.max_weight == 1 or not statement.unweighted)
        and _statuses(run, statement.name) - {"vacuous"} == {"holds"}
    )


def _open_premises(
    theorems: Iterable[TheoremItem], known: Sequence[TheoremItem]
) -> Iterator[PremiseItem]:
    """A premise that another theorem proves is replaced by the premises of that theorem."""
    for theorem in theorems:
        others = [other for other in known if other.name != theorem.name]  # so that a cycle ends
        for premise in theorem.premises:
            proofs = [other for other in others if other.name == premise.theorem]
            yield from _open_premises(proofs, others) if proofs else [premise]


def _violations(evidence: Evidence) -> Iterator[str]:
    for run in evidence.runs:
        for check in run.checks:
            if check.status == "violated" and not check_to_violate(run):
                yield f"{run.name} violates {check.name}: {check.witness}"
    for claim in evidence.claims:
        if claim.status not in (claim.expected, "undecided"):
            yield f"the claim {claim.name} is refuted: {claim.counterexample}"
    for search in evidence.searches:
        if search.verdict == "violated":
            yield f"the search of {search.protocol} found a counterexample: {search.finding}"
    for sweep in evidence.sweeps:
        for fit in sweep.fits:
            if fit.violated:
                runs = counted(fit.violated, "violated run")
                yield f"the sweep {sweep.name} has {runs} of {fit.series}"


def _open_questions(evidence: Evidence) -> Iterator[str]:
    for claim in evidence.claims:
        if claim.status == "undecided":
            yield f"the claim {claim.name} is undecided"
    for search in evidence.searches:
        if search.verdict == "undecided":
            yield f"the search of {search.protocol} is undecided"
    for run in evidence.runs:
        name = check_to_violate(run)
        if name and (name, "violated") not in [(c.name, c.status) for c in run.checks]:
            yield f"{run.name} should violate {name}, but does not"
    if failed := [theorem.name for theorem in evidence.theorems if theorem.status == "undecided"]:
        yield f"Coq did not accept {', '.join(failed)}"
