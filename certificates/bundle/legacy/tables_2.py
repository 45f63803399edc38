"""The tables that format 2 adds to those of format 1, or has in their place."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from ..escaping.text import Code, Column, Plain, Strong, Table, Text, counted, lines, some, whole
from ..evidence import ROUND_BOUND, ClaimItem, Evidence, PremiseItem, RunItem
from . import tables_1 as v1
from .statuses_1 import reach
from .statuses_2 import ARITHMETIC, IN_PART, KINDS, Assessment, Standing
from .subjects import of_the_user

_ADVERSE = ("violated", "undecided", "uncovered")
_DETAILED = (Column("Statement", 0.25), Column("Status", 0.2), Column("Evidence", 0.55))
Numbers = dict[PremiseItem, str]


def tables(evidence: Evidence, assessment: Assessment) -> dict[str, Table]:
    """The tables that have a row, by name."""
    ours = replace(evidence, claims=tuple(claim for claim in evidence.claims if not claim.own))
    former = v1.tables(ours, assessment)
    numbers = numbered([s for s in (*assessment.standings, *assessment.variants) if s.is_proved])
    every = (
        _accepted(assessment),
        _own(assessment, of_the_user(evidence).runs),
        _statements(assessment, numbers),
        premises(numbers),
        _variants(assessment, numbers),
        _details(assessment),
        _bounds(evidence),
        *([_claims(former["claims"], ours.claims)] if ours.claims else []),
    )
    return former | {table.name: table for table in every if table.rows}


def numbered(standings: Sequence[Standing]) -> Numbers:
    found = dict.fromkeys(premise for each in standings for premise in each.given)
    return {premise: f"P{number}" for number, premise in enumerate(found, 1)}


def brief(standing: Standing, numbers: Numbers) -> Text:
    """The status in a few words, with each premise by its number, and without the errata."""
    if standing.kind in _ADVERSE:
        return Strong(KINDS[standing.kind])
    if not standing.is_proved:
        return Plain(standing.support[1])
    given = ", ".join(number for premise, number in numbers.items() if premise in standing.given)
    return Plain(
        KINDS["proved"] + IN_PART * bool(standing.omits) + f", given {given}" * bool(given)
    )


def as_printed(standing: Standing) -> Text:
    names = ", ".join(erratum.name for erratum in standing.shown or standing.errata)
    words = {"refuted": "refuted", "mended": "a step refuted"}.get(standing.kind, "repaired")
    return Plain(f"{words} ({names})" if names else "")


def premises(numbers: Numbers) -> Table:
    rows = [(Plain(number), p.words, Code(p.check or "")) for p, number in numbers.items()]
    caption = "The premises of the proofs, each with the check that audits it on every log."
    columns = (Column("Premise"), Column("What is given", 0.62), Column("Check", 0.25))
    return Table("premises", caption, columns, rows)


def _statements(assessment: Assessment, numbers: Numbers) -> Table:
    rows: list[Sequence[Text]] = [
        (Strong(s.statement.name), s.statement.says, brief(s, numbers), as_printed(s))
        for s in assessment.standings
    ]
    if rows and assessment.verdict != "holds":
        count = counted(len(assessment.violated + assessment.undecided), "finding")
        rows.insert(
            0, (Strong("All evidence"), f"See the {count}.", Strong(assessment.verdict), "")
        )
    caption = (
        "The paper's statements. Where one has an erratum, the status is that of its repair. Runs "
        "are observations, not proofs.",
        " The proofs are in Coq; one that is in part leaves out what the details name, often the "
        "count of rounds." * any(each.is_proved for each in assessment.standings),
        " Some runs have caveats; see what was accepted." * bool(assessment.accepted),
    )
    columns = [Column("Statement", 0.16), Column("It says", 0.4), Column("Status", 0.29)]
    return Table("statements", caption, [*columns, Column("As printed", 0.15)], rows)


def _details(assessment: Assessment) -> Table:
    rows = [(Strong(s.statement.name), lines(_evidence(s))) for s in assessment.standings]
    caption = (
        "The evidence for each statement. A run counts if the statement's lemma and answer checks "
        "held on at least one case.",
        _searched(assessment.standings),
    )
    return Table("details", caption, (Column("Statement", 0.16), Column("Evidence", 0.84)), rows)


def _searched(standings: Sequence[Standing]) -> str:
    note = " A search marked † is taken on trust, and no status rests on it."
    return note * any(standing.searches for standing in standings)


def _variants(assessment: Assessment, numbers: Numbers) -> Table:
    rows = [
        (lines([Code(s.statement.name), s.statement.says]), brief(s, numbers), lines(_evidence(s)))
        for s in assessment.variants
    ]
    caption = (
        "Our variants of later algorithms. They are no statements of any paper.",
        _searched(assessment.variants),
    )
    return Table("variants", caption, _DETAILED, rows)


def _own(assessment: Assessment, runs: Sequence[RunItem]) -> Table:
    rows = [
        (
            lines([Plain(s.statement.name), Plain(s.statement.says)]),
            brief(s, {}),
            lines([*_own_checks(s, runs), *_evidence(s)]),
        )
        for s in assessment.own
    ]
    caption = (
        "The authors' own statements, by their own checks and claims. Runs are observations, not "
        "proofs."
    )
    return Table("own", caption, _DETAILED, rows)


def _own_checks(standing: Standing, every: Sequence[RunItem]) -> Iterator[Text]:
    name = standing.statement.name
    runs = [run for run in every if any(name in check.covers for check in run.checks)]
    checks = {check.name: check for run in runs for check in run.checks if name in check.covers}
    for check in checks.values():
        is_said = (check.statement or "").endswith(standing.statement.says)
        yield ("Check ", Code(check.name), "." if is_said else Plain(f": {check.statement}"))
    if ROUND_BOUND in checks:
        share = max(run.rounds / (run.round_bound or 1) for run in runs)
        yield Plain(f"No run took more than {_percent(share)} of its bound.")
    if unlucky := sum(run.verdict == "unlucky" for run in runs):
        yield Plain(f"Of {counted(len(runs), 'run')}, {unlucky:,} had bad luck.")


def _evidence(standing: Standing) -> Iterator[Text]:
    if standing.kind == "uncovered":
        yield "Nothing about it was proved, and no run gave its checks a case."
    for name in list(dict.fromkeys(run.name for run in standing.violations))[:3]:
        yield ("Violated in ", Code(name), ".")
    for theorem in standing.theorems:
        state = "Proved in Coq" if theorem.status == "proved" else f"In Coq, but {theorem.status}"
        yield (f"{state} (", Code(theorem.name), "): ", theorem.says)
    for omission in standing.omits:
        yield ("Left out: ", omission.removesuffix("."), ".")
    for claim in standing.claims:
        if claim.own or claim.expected == "proved" or claim.status != claim.expected:
            words = Plain(f"{claim.summary} {claim.scope}") if claim.own else claim.summary
            yield ("Claim ", Code(claim.name), ", ", _outcome(claim), ": ", words)
    yield from v1.observations(standing)
    yield v1.accepting(each for run in standing.runs + standing.violations for each in run.accepted)


def _claims(former: Table, claims: Sequence[ClaimItem]) -> Table:
    pairs = zip(former.rows, claims, strict=True)
    return former._replace(rows=[(name, _outcome(claim), says) for (name, _, says), claim in pairs])


def _outcome(claim: ClaimItem) -> Text:
    if claim.status != claim.expected:
        return Strong(claim.status)
    if claim.status != "proved":
        return "refuted, as expected"
    if claim.size is None:
        return ARITHMETIC
    return f"checked up to n = {claim.size:,}" if claim.own else f"checked {reach(claim)}"


def _accepted(assessment: Assessment) -> Table:
    rows = [(whole(caveat), Plain(some(places))) for caveat, places in assessment.accepted.items()]
    caption = "What the verdicts accept on a run's word, and do not check."
    return Table("accepted", caption, (Column("Accepted", 0.65), Column("In", 0.35)), rows)


def _bounds(evidence: Evidence) -> Table:
    rows: list[Sequence[Text]] = [
        (
            (Code(bound.protocol), "†" * (sweep.logged < sweep.runs)),
            Code(sweep.name),
            *(Plain(f"{number:,}") for number in (bound.largest, bound.runs, bound.exceeded)),
            Plain(_percent(bound.share)),
        )
        for sweep in evidence.sweeps
        for bound in sweep.bounds
    ]
    caption = (
        "Each sweep against the round bound that its protocol declares.",
        " Rows marked † lack their logs."
        * any(sweep.bounds and sweep.logged < sweep.runs for sweep in evidence.sweeps),
    )
    titles = ("Largest n", "Runs", "Over the bound", "Most used")
    columns = [Column("Protocol", 0.3), Column("Sweep"), *(Column(t, align="r") for t in titles)]
    return Table("bounds", caption, columns, rows)


def _percent(share: float) -> str:
    """Rounded up, so that 100% keeps to the bound."""
    return f"{-(round(-share * 10**6) // 10**4):,}%"
