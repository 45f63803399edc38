"""The tables about statements: their statuses, and the evidence behind each."""

from collections.abc import Iterable, Iterator, Sequence

from ..errata import names
from ..escaping.text import Code, Plain, Strong, Table, Text, counted, lines
from ..evidence import ROUND_BOUND, Evidence, PremiseItem, RunItem
from ..statuses import AS_PRINTED, KINDS, UNSUPPORTED, Assessment, Standing
from ..subjects import of_the_user
from .item_tables import caveats_of, claim_outcome, percent, with_caveats
from .texts import table

_FINDINGS_SHOWN = 20
_VIOLATIONS_SHOWN = 3
PremiseNames = dict[PremiseItem, str]


def tables(evidence: Evidence, assessment: Assessment) -> list[Table]:
    given = name_premises(s for s in (*assessment.paper, *assessment.variants) if s.is_proved)
    own_runs = [run for run in of_the_user(evidence).runs if any(c.covers for c in run.checks)]
    return [
        table("findings", _findings(assessment)),
        # A paper may input this table alone, so it has the caveats of its runs.
        with_caveats(table("own", (_own_row(s, own_runs) for s in assessment.own)), own_runs),
        table(
            "statements",
            _statements(assessment, given),
            proofs=any(each.is_proved for each in assessment.paper),
            caveats=evidence.caveats(),
        ),
        premises(given),
        table(
            "variants",
            (_variant_row(each, given) for each in assessment.variants),
            searches=any(each.searches for each in assessment.variants),
        ),
        table(
            "details",
            (
                (Strong(each.statement.name), _evidence_and_caveats(each))
                for each in assessment.paper
            ),
            searches=any(each.searches for each in assessment.paper),
        ),
    ]


def name_premises(standings: Iterable[Standing]) -> PremiseNames:
    found = dict.fromkeys(premise for each in standings for premise in each.given)
    return {premise: f"P{number}" for number, premise in enumerate(found, 1)}


def short_status(standing: Standing, premise_names: PremiseNames) -> Text:
    """The status with each premise by its short name, and without the errata."""
    if standing.kind in UNSUPPORTED:
        return Strong(KINDS[standing.kind])
    if not standing.is_proved:
        return Plain(standing.support[1])
    given = ", ".join(name for premise, name in premise_names.items() if premise in standing.given)
    return Plain(f"{standing.proof_words}, given {given}" if given else standing.proof_words)


def as_printed(standing: Standing) -> Text:
    words = AS_PRINTED[standing.as_printed] if standing.as_printed else "repaired"
    return Plain(f"{words} ({names(standing.shown or standing.errata)})" if standing.errata else "")


def premises(premise_names: PremiseNames) -> Table:
    rows = [(Plain(name), p.words, Code(p.check or "")) for p, name in premise_names.items()]
    return table("premises", rows)


def _findings(assessment: Assessment) -> Iterator[Sequence[Text]]:
    for kind, found in ("violated", assessment.violated), ("undecided", assessment.undecided):
        yield from ((Strong(kind), Plain(each)) for each in found[:_FINDINGS_SHOWN])
        if len(found) > _FINDINGS_SHOWN:
            yield Strong(kind), f"and {len(found) - _FINDINGS_SHOWN:,} more"


def _statements(assessment: Assessment, given: PremiseNames) -> Iterator[Sequence[Text]]:
    if assessment.paper and assessment.verdict != "holds":
        see = f"See the {counted(len(assessment.violated + assessment.undecided), 'finding')}."
        yield Strong("All evidence"), see, Strong(assessment.verdict), ""
    for s in assessment.paper:
        yield Strong(s.statement.name), s.statement.says, short_status(s, given), as_printed(s)


def _variant_row(standing: Standing, given: PremiseNames) -> Sequence[Text]:
    statement = lines([Code(standing.statement.name), standing.statement.says])
    return statement, short_status(standing, given), _evidence_and_caveats(standing)


def _own_row(standing: Standing, runs: Sequence[RunItem]) -> Sequence[Text]:
    statement = lines([Plain(standing.statement.name), Plain(standing.statement.says)])
    evidence = lines([*_own_checks(standing, runs), *_evidence(standing)])
    return statement, short_status(standing, {}), evidence


def _own_checks(standing: Standing, all_runs: Sequence[RunItem]) -> Iterator[Text]:
    name = standing.statement.name
    runs = [run for run in all_runs if any(name in check.covers for check in run.checks)]
    checks = {check.name: check for run in runs for check in run.checks if name in check.covers}
    for check in checks.values():
        repeats = (check.statement or "").endswith(standing.statement.says)
        yield "Check ", Code(check.name), "." if repeats else Plain(f": {check.statement}")
    if ROUND_BOUND in checks:
        share = max(run.rounds / (run.round_bound or 1) for run in runs)
        yield Plain(f"No run took more than {percent(share)} of its bound.")
    if unlucky := sum(run.verdict == "unlucky" for run in runs):
        yield Plain(f"Unlucky: {unlucky:,} of {counted(len(runs), 'run')}.")


def _evidence_and_caveats(standing: Standing) -> Text:
    return lines([*_evidence(standing), caveats_of(standing.runs + standing.violations)])


def _evidence(standing: Standing) -> Iterator[Text]:
    if standing.kind == "uncovered" and not standing.shown:
        yield "Nothing about it was proved, and no run gave its checks a case."
    for name in list(dict.fromkeys(run.name for run in standing.violations))[:_VIOLATIONS_SHOWN]:
        yield "Violated in ", Code(name), "."
    for theorem in standing.theorems:
        state = "Proved in Coq" if theorem.status == "proved" else f"In Coq, but {theorem.status}"
        yield f"{state} (", Code(theorem.name), "): ", theorem.says
    for omission in standing.omits:
        yield "Left out: ", omission.removesuffix("."), "."
    for claim in standing.claims:
        is_of_an_erratum = claim.expected == claim.status == "refuted" and not claim.own
        if not is_of_an_erratum:
            words = Plain(f"{claim.summary} {claim.scope}") if claim.own else claim.summary
            yield "Claim ", Code(claim.name), ", ", claim_outcome(claim), ": ", words
    if standing.runs:
        yield _observed(standing)
    if standing.searches:
        best = max(standing.searches, key=lambda search: search.up_to)
        yield "Search of ", Code(best.protocol), f" exhausted up to {best.up_to} nodes.†"
    yield standing.statement.caveat or ""


def _observed(standing: Standing) -> str:
    runs, name = standing.runs, standing.statement.name
    cases = sum(check.cases for run in runs for check in run.checks if name in check.covers)
    largest = max(run.n for run in runs)
    text = f"Held on {counted(cases, 'case')} in {counted(len(runs), 'run')} with n ≤ {largest:,}"
    if standing.statement.protocol and any(run.exercised is not None for run in runs):
        text += f"; {sum(bool(run.exercised) for run in runs):,} needed more than the local search"
    return text + "."
