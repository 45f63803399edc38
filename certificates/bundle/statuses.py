"""The status of each statement, and the verdict, from a bundle's evidence.

`verify` rejects a manifest whose statuses are not these, word for word. So once a format is
released, a change to a rule, or to the words in statuses.toml, needs the next format. Formats 1
and 2 have their own words, and override each rule that was different then.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from hybridsp.checkers.suites import BUILT_IN

from ..statements import Statement
from . import subjects
from .catalogue import Catalogue
from .escaping.text import counted
from .evidence import CheckItem, ClaimItem, Evidence, PremiseItem, RunItem, TheoremItem, Verdict


class Standing:
    """One statement, and the evidence for and against it."""

    def __init__(self, statement: Statement, evidence: Evidence, catalogue: Catalogue) -> None:
        self.statement = statement
        name = self.name = statement.name
        self.says = statement.says
        self.words = catalogue.words
        self.errata = [each for each in catalogue.errata if name in each.refutes + each.breaks]
        """If there is any, all evidence for the statement is about its repair."""
        self.is_weakened = any(erratum.weakens for erratum in self.errata)
        self.shown = [erratum for erratum in self.errata if erratum.is_shown(evidence, name)]
        """Those of the errata whose counterexample is in the bundle."""
        self.theorems = [t for t in evidence.theorems if name in (*t.statements, t.variant)]
        premises = _open_premises(self.theorems, evidence.theorems)
        self.given = list({premise.words: premise for premise in premises}.values())
        """The premises of its theorems that no theorem proves, and that a check audits."""
        self.claims = [claim for claim in evidence.claims if name in claim.covers]
        repaired = [run for run in evidence.runs if not run.as_printed]
        self.runs = [run for run in repaired if self.is_supported_by(run)]
        self.violations = [run for run in repaired if self.is_blamed_by(run)]
        searches = [s for s in evidence.searches if s.verdict == "holds" and name in s.covers]
        self.searches = [s for s in searches if statement.protocol in (None, s.protocol)]
        """No status rests on these, since `verify` cannot repeat a search."""

    def checks(self, run: RunItem) -> list[CheckItem]:
        return [check for check in run.checks if self.name in check.covers]

    def is_supported_by(self, run: RunItem) -> bool:
        """The run violated nothing, and the statement's checks held on a case, and none failed."""
        return (
            run.verdict != "violated"
            # A round bound always has a case, which must not hide that another check had none.
            and (self.name != run.own_statement or all(check.cases for check in self.checks(run)))
            and self.statement.protocol in (None, run.protocol)
            and (run.max_weight == 1 or not self.statement.unweighted)
            and {check.status for check in self.checks(run)} - {"vacuous"} == {"holds"}
        )

    def is_blamed_by(self, run: RunItem) -> bool:
        """As in `Audit.blamed`, a run outside the model or the reference refutes none of ours."""
        failed = {check.kind for check in run.checks if check.status == "violated"}
        is_apart = run.protocol in BUILT_IN and bool(failed & {"model", "transcript"})
        return any(c.status == "violated" and (c.own or not is_apart) for c in self.checks(run))

    @property
    def kind(self) -> str:
        """One of the `kinds` in statuses.toml."""
        unexpected = {claim.status for claim in self.claims if claim.status != claim.expected}
        if self.violations or unexpected - {"undecided"}:
            return "violated"
        if unexpected or any(theorem.status == "undecided" for theorem in self.theorems):
            return "undecided"
        return self.support[0]

    @property
    def as_printed(self) -> str | None:
        """What the bundle's counterexample shows of the printed text, unless the repair failed."""
        if not self.shown or self.kind in ("violated", "undecided"):
            return None
        is_false = any(self.name in erratum.refutes for erratum in self.shown)
        return "refuted" if is_false else "mended"

    @property
    def is_unsupported(self) -> bool:
        return self.kind in ("violated", "undecided", "uncovered") and not self.as_printed

    @property
    def erratum_names(self) -> str:
        return ", ".join(erratum.name for erratum in self.shown or self.errata)

    @property
    def label(self) -> str:
        """The status in words, as the manifest has it."""
        if self.is_unsupported:
            return str(self.words["kinds"][self.kind])
        support = self.support[1]
        words = self.words["weakened"] if self.is_weakened else self.words
        if self.as_printed:
            return str(words[self.as_printed]).format(self.erratum_names, support)
        return words["repaired"].format(support, self.erratum_names) if self.errata else support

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
    def proof_kind(self) -> str:
        if self.omits:
            return "partly"
        return "conditional" if self.given else "proved"

    @property
    def proof_words(self) -> str:
        return self._say("in_part" if self.omits else "proved")

    @property
    def support(self) -> tuple[str, str]:
        """The kind and the words of the best evidence for it, whatever speaks against it."""
        if self.is_proved and self.given:
            given = "; and ".join(premise.words for premise in self.given)
            return self.proof_kind, self._say("conditional", self.proof_words, given)
        if self.is_proved:
            return self.proof_kind, self.proof_words
        proved = [claim for claim in self.claims if claim.status == "proved"]
        for claim in proved:
            if claim.name == self.statement.whole and claim.size is not None:
                return "exhausted", self._say("exhausted", reach(claim))
        has_step = any(claim.size is None for claim in proved)
        parts = [self._say("arithmetic")] if has_step else []
        if sizes := [claim.size for claim in proved if claim.own and claim.size]:
            parts.append(self._say("own_claim", min(sizes)))
        if self.runs:
            audited = self._say("audited", counted(len(self.runs), "run"))
            return "audited", "; ".join([audited, *parts])
        if has_step:
            return "arithmetic", "; ".join(parts)
        kind = "partial" if proved else "uncovered"
        return kind, "; ".join(parts) or self.words["kinds"][kind]

    def _say(self, phrase: str, *values: object) -> str:
        return str(self.words[phrase]).format(*values)


class Assessment:
    """The standing of every statement, and all that keeps the verdict from being `holds`."""

    standing = Standing

    def __init__(self, evidence: Evidence, catalogue: Catalogue) -> None:
        self.evidence = evidence
        self.catalogue = catalogue
        ours = catalogue.variants()
        of_paper = self.of_the_paper()
        self.paper = [self.standing(each, of_paper, catalogue) for each in catalogue.statements]
        if evidence.edition == "own":  # it lists only the statements that it has evidence about
            self.paper = _covered(self.paper)
        says = ours | catalogue.words["examples"]
        variants = [Statement(name, words, protocol=name) for name, words in says.items()]
        self.variants = _covered(self._others(variants, subjects.of_the_variants(evidence, ours)))
        self.of_user = subjects.of_the_user(evidence, self.outcome_of)
        self.own = self._others(subjects.statements_of_the_user(self.of_user), self.of_user)
        self.violated = list(_violations(evidence, catalogue))
        self.undecided = list(_open_questions(evidence, catalogue))

    def _others(self, statements: Iterable[Statement], evidence: Evidence) -> list[Standing]:
        """No erratum concerns these, even if one has the name of a statement of the paper."""
        catalogue = self.catalogue._replace(errata=())
        return [self.standing(each, evidence, catalogue) for each in statements]

    def of_the_paper(self) -> Evidence:
        return subjects.of_the_paper(self.evidence, self.catalogue.variants())

    def outcome_of(self, check: CheckItem) -> object:
        """What tells two runs apart. A later release may count cases differently, so not those."""
        return check.name, check.status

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
        words = self.catalogue.words
        found = Counter(kind for each in self.paper for kind in (each.kind, each.as_printed))
        return {kind: found[kind] for kind in words["kinds"] | words["as_printed"]}

    @property
    def summary(self) -> str:
        words, counts = self.catalogue.words, self.counts

        def listed(kinds: dict[str, str]) -> list[str]:
            return [f"{counts[kind]} {text}" for kind, text in kinds.items() if counts[kind]]

        parts = [", ".join(listed(words["kinds"]))]
        if errata := listed(words["as_printed"]):
            parts.append(words["errata"].format(" and ".join(errata)))
        return "; ".join(parts)


def labels(standings: Iterable[Standing]) -> dict[str, str]:
    return {each.name: each.label for each in standings}


def reach(claim: ClaimItem) -> str:
    """How far a claim goes: "for all n", "up to 6 nodes" or "at n = 2^j for j ≤ 20"."""
    if claim.size is None or claim.unit is None:
        return "for all n"
    if claim.unit.startswith("powers of "):
        return f"at n = {claim.unit.removeprefix('powers of ')}^j for j ≤ {claim.size}"
    return f"up to {counted(claim.size, claim.unit.removesuffix('s'))}"


def _covered(standings: Iterable[Standing]) -> list[Standing]:
    return [each for each in standings if each.kind != "uncovered" or each.shown]


def _open_premises(
    theorems: Iterable[TheoremItem], known: Sequence[TheoremItem]
) -> Iterator[PremiseItem]:
    """A premise that another theorem proves is replaced by the premises of that theorem."""
    for theorem in theorems:
        others = [other for other in known if other.name != theorem.name]  # so that a cycle ends
        for premise in theorem.premises:
            proofs = [other for other in others if other.name == premise.theorem]
            yield from _open_premises(proofs, others) if proofs else [premise]


def _violations(evidence: Evidence, catalogue: Catalogue) -> Iterator[str]:
    for run in evidence.runs:
        for check in run.checks:
            if check.status == "violated" and not catalogue.check_to_violate(run):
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


def _open_questions(evidence: Evidence, catalogue: Catalogue) -> Iterator[str]:
    for claim in evidence.claims:
        if claim.status == "undecided":
            yield f"the claim {claim.name} is undecided"
    for search in evidence.searches:
        if search.verdict == "undecided":
            yield f"the search of {search.protocol} is undecided"
    for run in evidence.runs:
        name = catalogue.check_to_violate(run)
        if name and (name, "violated") not in [(c.name, c.status) for c in run.checks]:
            yield f"{run.name} should violate {name}, but does not"
    if failed := [theorem.name for theorem in evidence.theorems if theorem.status == "undecided"]:
        yield f"Coq did not accept {', '.join(failed)}"
