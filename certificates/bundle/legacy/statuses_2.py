"""The status rules of format 2, which build on those of format 1."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ..evidence import Evidence, PremiseItem, TheoremItem
from . import statuses_1 as v1
from . import subjects
from .data import ERRATA, STATEMENTS, Statement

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
ARITHMETIC = "arithmetic step checked"
IN_PART = " (in part)"


@dataclass(frozen=True)
class Standing(v1.Standing):
    """Only Coq proves for all n. A solver's claim without a size is a step of arithmetic."""

    theorems: list[TheoremItem]
    given: list[PremiseItem]
    """The premises of its theorems that no theorem discharges, and that a check audits."""

    @property
    def kind(self) -> str:
        kind = super().kind
        stuck = any(theorem.status == "undecided" for theorem in self.theorems)
        return "undecided" if stuck and kind != "violated" else kind

    @property
    def basis(self) -> str:
        """Its kind, or if it has an erratum, that of its repair."""
        return self.support[0] if self.kind in ("refuted", "mended") else self.kind

    @property
    def is_proved(self) -> bool:
        return {theorem.status for theorem in self.theorems} == {"proved"}

    @property
    def omits(self) -> list[str]:
        """A theorem that it shares with another statement speaks only if it has none of its own."""
        alone = [theorem for theorem in self.theorems if len(theorem.statements) <= 1]
        return list(dict.fromkeys(x for theorem in alone or self.theorems for x in theorem.omits))

    @property
    def support(self) -> tuple[str, str]:
        if self.is_proved:
            words = KINDS["proved"] + IN_PART * bool(self.omits)
            given = "; and ".join(premise.words for premise in self.given)
            return ("conditional", f"{words}, given that {given}") if given else ("proved", words)
        kind, words = super().support
        steps = [ARITHMETIC] * any(claim.size is None for claim in self.proofs)
        if sizes := [claim.size for claim in self.proofs if claim.own and claim.size]:
            steps.append(f"a claim checked up to n = {min(sizes):,}")
        if kind == "exhausted" or not steps:
            return kind, words
        if kind == "audited":
            return kind, "; ".join([words, *steps])
        return "arithmetic" if ARITHMETIC in steps else kind, "; ".join(steps)


@dataclass(frozen=True)
class Assessment(v1.Assessment):
    standings: Sequence[Standing]
    variants: Sequence[Standing]
    own: Sequence[Standing]
    accepted: dict[str, list[str]]
    """Each caveat, and the items whose verdicts have it."""

    @property
    def counts(self) -> dict[str, int]:
        """Each statement counts once by its `basis`, and again if it has an erratum."""
        bases = {kind: sum(each.basis == kind for each in self.standings) for kind in KINDS}
        return bases | {
            kind: super(Assessment, self).counts[kind] for kind in ("refuted", "mended")
        }

    @property
    def summary(self) -> str:
        counts = self.counts
        text = ", ".join(f"{counts[kind]} {words}" for kind, words in KINDS.items() if counts[kind])
        proved = (each for each in self.standings if each.basis in ("proved", "conditional"))
        if partly := sum(bool(each.omits) for each in proved):
            text += f"; for {partly} the proof leaves out a part, such as a count of rounds"
        errata = [f"{counts[k]} {v1.KINDS[k]}" for k in ("refuted", "mended") if counts[k]]
        return text + f"; counted as repaired are {' and '.join(errata)}" * bool(errata)


def assess(evidence: Evidence) -> Assessment:
    """The one place where statuses and the verdict come from."""
    theorems = evidence.theorems
    paper, user = subjects.of_the_paper(evidence), subjects.of_the_user(evidence)
    ours = subjects.of_the_variants(evidence)
    standings = [
        standing(v1.standing_of(statement, paper, ERRATA[2]), theorems)
        for statement in STATEMENTS[2]
    ]
    variants = [
        standing(v1.standing_of(Statement(name, says, name), ours, ()), theorems)
        for name, says in (subjects.VARIANTS | subjects.EXAMPLES).items()
    ]
    stuck = [theorem.name for theorem in theorems if theorem.status == "undecided"]
    return Assessment(
        _covered(standings) if evidence.edition == "own" else standings,
        v1.violations(evidence),
        v1.open_questions(evidence) + [f"Coq did not accept {', '.join(stuck)}"] * bool(stuck),
        _covered(variants),
        [standing(v1.standing_of(each, user, ()), ()) for each in subjects.statements_of(user)],
        evidence.caveats(),
    )


def standing(observed: v1.Standing, theorems: Sequence[TheoremItem]) -> Standing:
    """With those of the theorems that are about its statement."""
    name = observed.statement.name
    about = [theorem for theorem in theorems if name in (*theorem.statements, theorem.variant)]
    given = {premise.words: premise for premise in _open_premises(about, theorems)}
    return Standing(**vars(observed), theorems=about, given=list(given.values()))


def labels(standings: Iterable[Standing]) -> dict[str, str]:
    return {each.statement.name: each.label for each in standings}


def _open_premises(
    about: Iterable[TheoremItem], others: Sequence[TheoremItem]
) -> Iterator[PremiseItem]:
    """A theorem that discharges a premise brings its own."""
    for theorem in about:
        rest = [other for other in others if other.name != theorem.name]
        for premise in theorem.premises:
            proofs = [other for other in rest if other.name == premise.theorem]
            yield from _open_premises(proofs, rest) if proofs else [premise]


def _covered(standings: Iterable[Standing]) -> list[Standing]:
    return [each for each in standings if each.kind != "uncovered"]
