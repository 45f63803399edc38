"""The status rules of formats 1 and 2.

Format 2 adds Coq's theorems, our variants and the user's statements.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from msgspec.structs import replace

from ..escaping.text import counted
from ..evidence import (
    ROUND_BOUND,
    CheckItem,
    ClaimItem,
    Evidence,
    PremiseItem,
    RunItem,
    TheoremItem,
    Verdict,
)
from .data import ERRATA, FILES, STATEMENTS, Statement
from .errata import exhibit_of, is_shown, refutation

KINDS: dict[str, str] = FILES[1]["kinds"]
ADVERSE = ("violated", "undecided", "uncovered")
ARITHMETIC = "arithmetic step checked"
_VARIANTS: dict[str, str] = FILES[2]["variants"]
_NUMBERED = re.compile(r"(?=[^:]*[0-9 ])([^:]{1,40}): (.+)", re.S)


class Standing:
    """One statement, and the evidence that counts for it."""

    def __init__(self, version: int, statement: Statement, evidence: Evidence, of_paper: bool):
        name = self.name = statement.name
        self.version = version
        self.statement = statement
        self.errata = [e for e in ERRATA[version] if of_paper and name in e.refutes + e.breaks]
        self.shown = [erratum for erratum in self.errata if is_shown(erratum, evidence, name)]
        self.claims = [claim for claim in evidence.claims if name in claim.covers]
        repaired = [run for run in evidence.runs if not run.as_printed]
        self.runs = [run for run in repaired if self._is_supported_by(run)]
        self.violations = [run for run in repaired if "violated" in self._statuses(run)]
        searches = [s for s in evidence.searches if s.verdict == "holds" and name in s.covers]
        self.searches = [s for s in searches if statement.protocol in (None, s.protocol)]
        self.theorems = [t for t in evidence.theorems if name in (*t.statements, t.variant)]
        premises = _open_premises(self.theorems, evidence.theorems)
        self.given = list({premise.words: premise for premise in premises}.values())
        self.is_proved = {theorem.status for theorem in self.theorems} == {"proved"}
        alone = [theorem for theorem in self.theorems if len(theorem.statements) <= 1]
        self.omits = list(dict.fromkeys(x for each in alone or self.theorems for x in each.omits))
        self.proof_words = KINDS["proved"] + (" (in part)" if self.omits else "")
        self.support, self.words = self._best_evidence()
        self.kind = self._kind()

    def _statuses(self, run: RunItem) -> set[str]:
        return {check.status for check in run.checks if self.name in check.covers}

    def _is_supported_by(self, run: RunItem) -> bool:
        return (
            run.verdict != "violated"
            and self.statement.protocol in (None, run.protocol)
            and (run.max_weight == 1 or not self.statement.unweighted)
            and self._statuses(run) - {"vacuous"} == {"holds"}
        )

    def _best_evidence(self) -> tuple[str, str]:
        if self.is_proved:
            if given := "; and ".join(premise.words for premise in self.given):
                return "conditional", f"{self.proof_words}, given that {given}"
            return "proved", self.proof_words
        proofs = [claim for claim in self.claims if claim.status == "proved"]
        for claim in (claim for claim in proofs if claim.name == self.statement.whole):
            if claim.size is not None:
                return "exhausted", f"exhausted {reach(claim)}"
            if self.version == 1:
                return "proved", KINDS["proved"]
            return "arithmetic", ARITHMETIC  # in format 2, only Coq proves for all n
        steps = [ARITHMETIC] if self.version == 2 and any(c.size is None for c in proofs) else []
        if sizes := [claim.size for claim in proofs if claim.own and claim.size]:
            steps.append(f"a claim checked up to n = {min(sizes):,}")
        if self.runs:
            return "audited", "; ".join([f"audited on {counted(len(self.runs), 'run')}", *steps])
        kind = "partial" if proofs else "uncovered"
        return "arithmetic" if ARITHMETIC in steps else kind, "; ".join(steps) or KINDS[kind]

    def _kind(self) -> str:
        failed = {claim.status for claim in self.claims if claim.status != claim.expected}
        if self.violations or failed - {"undecided"}:
            return "violated"
        if failed or any(theorem.status == "undecided" for theorem in self.theorems):
            return "undecided"
        if any(self.name in erratum.refutes for erratum in self.shown):
            return "refuted"
        return "mended" if self.shown else self.support

    @property
    def erratum_names(self) -> str:
        return ", ".join(erratum.name for erratum in self.shown or self.errata)

    @property
    def label(self) -> str:
        if self.kind in ADVERSE:
            return KINDS[self.kind]
        if self.shown:
            what = "refuted" if self.kind == "refuted" else "a step refuted"
            return f"{what} as printed ({self.erratum_names}); repair {self.words}"
        return f"{self.words}, as repaired ({self.erratum_names})" if self.errata else self.words


class Assessment:
    def __init__(self, version: int, evidence: Evidence) -> None:
        self.version = version
        self.evidence = evidence
        paper = evidence if version == 1 else _of_the_paper(evidence)
        self.paper = [Standing(version, each, paper, True) for each in STATEMENTS[version]]
        if evidence.edition == "own":
            self.paper = [each for each in self.paper if each.kind != "uncovered"]
        self.variants: list[Standing] = []
        self.own: list[Standing] = []
        self.of_user = _of_the_user(evidence)
        if version == 2:
            ours, says = _of_the_variants(evidence), _VARIANTS | FILES[2]["examples"]
            variants = (Standing(2, Statement(n, says[n], n), ours, False) for n in says)
            self.variants = [each for each in variants if each.kind != "uncovered"]
            self.own = [Standing(2, s, self.of_user, False) for s in _statements(self.of_user)]
        self.violated = list(_violations(evidence))
        self.undecided = list(_open_questions(evidence))

    @property
    def verdict(self) -> Verdict:
        if self.violated:
            return "violated"
        return "undecided" if self.undecided else "holds"

    @property
    def counts(self) -> dict[str, int]:
        """Format 2 counts a statement with an erratum twice: as such, and by its repair."""
        kinds = [each.kind for each in self.paper]
        if self.version == 2:
            kinds += [each.support for each in self.paper if each.kind in ("refuted", "mended")]
        order = (*FILES[self.version]["kinds"], "refuted", "mended")
        return {kind: kinds.count(kind) for kind in order}

    @property
    def summary(self) -> str:
        counts, words = self.counts, FILES[self.version]["kinds"]
        text = ", ".join(f"{counts[kind]} {words[kind]}" for kind in words if counts[kind])
        proved = [each for each in self.paper if each.is_proved and each.kind not in ADVERSE]
        if partly := sum(bool(each.omits) for each in proved):
            text += f"; for {partly} the proof leaves out a part, such as a count of rounds"
        errata = " and ".join(f"{counts[k]} {KINDS[k]}" for k in ("refuted", "mended") if counts[k])
        return f"{text}; counted as repaired are {errata}" if errata and self.version == 2 else text


def reach(claim: ClaimItem) -> str:
    if claim.size is None or claim.unit is None:
        return "for all n"
    if claim.unit.startswith("powers of "):
        return f"at n = {claim.unit.removeprefix('powers of ')}^j for j ≤ {claim.size}"
    return f"up to {counted(claim.size, claim.unit.removesuffix('s'))}"


def _open_premises(
    about: Iterable[TheoremItem], others: Sequence[TheoremItem]
) -> Iterator[PremiseItem]:
    for theorem in about:
        rest = [other for other in others if other.name != theorem.name]
        for premise in theorem.premises:
            proofs = [other for other in rest if other.name == premise.theorem]
            yield from _open_premises(proofs, rest) if proofs else [premise]


def _violations(evidence: Evidence) -> Iterator[str]:
    for run in (run for run in evidence.runs if not exhibit_of(run)):
        for check in (check for check in run.checks if check.status == "violated"):
            yield f"{run.name} violates {check.name}: {check.witness}"
    for claim in (c for c in evidence.claims if c.status not in (c.expected, "undecided")):
        yield f"the claim {claim.name} is refuted: {claim.counterexample}"
    for search in (search for search in evidence.searches if search.verdict == "violated"):
        yield f"the search of {search.protocol} found a counterexample: {search.finding}"
    for sweep in evidence.sweeps:
        for fit in (fit for fit in sweep.fits if fit.violated):
            runs = counted(fit.violated, "violated run")
            yield f"the sweep {sweep.name} has {runs} of {fit.series}"


def _open_questions(evidence: Evidence) -> Iterator[str]:
    for claim in (claim for claim in evidence.claims if claim.status == "undecided"):
        yield f"the claim {claim.name} is undecided"
    for search in (search for search in evidence.searches if search.verdict == "undecided"):
        yield f"the search of {search.protocol} is undecided"
    for run in evidence.runs:
        if (exhibit := exhibit_of(run)) and not refutation(run, exhibit):
            yield f"{run.name} should violate {exhibit.check}, but does not"
    if failed := [theorem.name for theorem in evidence.theorems if theorem.status == "undecided"]:
        yield f"Coq did not accept {', '.join(failed)}"


def _of_the_paper(evidence: Evidence) -> Evidence:
    runs = _covering(
        evidence.runs, lambda r, c: () if c.own or r.protocol in _VARIANTS else c.covers
    )
    claims = tuple(claim for claim in evidence.claims if not claim.own)
    searches = tuple(search for search in evidence.searches if search.protocol not in _VARIANTS)
    return replace(evidence, runs=runs, claims=claims, searches=searches)


def _of_the_variants(evidence: Evidence) -> Evidence:
    ours = [run for run in evidence.runs if run.protocol in _VARIANTS]
    runs = _covering(ours, lambda run, check: () if check.own else (run.protocol,))
    searches = tuple(replace(search, covers=(search.protocol,)) for search in evidence.searches)
    return replace(evidence, runs=runs, claims=(), searches=searches)


def _of_the_user(evidence: Evidence) -> Evidence:
    def key(run: RunItem) -> tuple[object, ...]:
        checks = tuple(check for check in run.checks if check.statement is not None)
        return run.protocol, run.graph, run.max_weight, run.gamma, run.seed, run.rounds, checks

    def covers(run: RunItem, check: CheckItem) -> tuple[str, ...]:
        if not check.own:
            return () if check.statement is None else (f"Answers of {run.protocol}",)
        if check.name == ROUND_BOUND:
            return (f"Rounds of {run.protocol}",)
        return check.covers or (_name_and_words(check)[0],)

    swept = {
        key(run): run
        for sweep in evidence.sweeps
        for run in sweep.own.values()
        if (run.verdict == "violated") == any(fit.violated for fit in sweep.fits)
    }
    for run in evidence.runs:
        swept.pop(key(run), None)
    runs = _covering([*evidence.runs, *swept.values()], covers)
    claims = tuple(claim for claim in evidence.claims if claim.own)
    return replace(evidence, runs=runs, claims=claims, searches=(), theorems=())


def _statements(user: Evidence) -> list[Statement]:
    checks = [check for run in user.runs for check in run.checks]
    pairs = [(name, _name_and_words(check)[1]) for check in checks for name in check.covers]
    pairs += [(name, claim.summary) for claim in user.claims for name in claim.covers]
    first_words = dict(reversed(pairs))
    return [Statement(name, first_words[name]) for name in dict(pairs)]


def _covering(
    runs: Iterable[RunItem], covers: Callable[[RunItem, CheckItem], tuple[str, ...]]
) -> tuple[RunItem, ...]:
    def narrowed(run: RunItem, check: CheckItem) -> CheckItem:
        return replace(
            check, covers=covers(run, check) if check.kind in ("lemma", "answer") else ()
        )

    return tuple(replace(run, checks=tuple(narrowed(run, c) for c in run.checks)) for run in runs)


def _name_and_words(check: CheckItem) -> tuple[str, str]:
    found = _NUMBERED.fullmatch(check.statement or "")
    return (found[1], found[2]) if found else (check.name, check.statement or "")
