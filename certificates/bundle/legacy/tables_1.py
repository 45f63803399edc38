"""The tables of format 1."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ...estimates import Estimate
from ..escaping.text import Code, Column, Plain, Strong, Table, Text, counted, lines, whole
from ..evidence import ClaimItem, Evidence, FitItem, RunItem, SweepItem
from .errata import exhibit_of
from .statuses_1 import Assessment, Standing, reach

_FINDINGS_SHOWN = 20
_TABLE_1 = (
    ("Exact APSP", "Õ(n^(2/3))", "Θ(n)", "exact-apsp"),
    ("Unweighted APSP, 1 + ε", "Õ(√(n/ε))", "Θ(n)", "eps-apsp"),
    ("APSP, stretch 3", "Õ(√n)", "Θ(n)", "approx-apsp"),
    ("Unweighted APSP, Ω(√n)", "Ω\u0303(√n)", "∞", None),
    ("Exact SSSP", "Õ(√SPD)", "Θ\u0303(n²/√SPD)", "exact-sssp"),
    ("SSSP, 1 + ε", "Õ(n^(1/3)/ε^6)", "Θ\u0303(n^(2/3)ε^6)", "bcc-sssp"),
    ("SSSP, (1/ε)^(O(1/ε))", "Õ(n^(ε))", "Θ(1)", "recursive-sssp"),
    ("SSSP, s(n)", "s(n)", "Θ(1)", None),
)
PAPER_SWEEP = "paper-"
"""How the names of our own sweeps begin. Only they fill Table 1."""


def tables(evidence: Evidence, assessment: Assessment) -> dict[str, Table]:
    """The tables that have a row, by name."""
    every = (
        _findings(assessment),
        _statements(assessment),
        _table_1(evidence),
        _fits(evidence),
        _baseline(evidence),
        _claims(evidence),
        _searches(evidence),
        _runs(evidence),
    )
    return {table.name: table for table in every if table.rows}


def accepting(caveats: Iterable[str]) -> Text:
    """A sentence with what a verdict takes on the run's word, if anything."""
    text = "; ".join(dict.fromkeys(caveats))
    return ("Accepted: ", whole(text), ".") if text else ""


def _findings(assessment: Assessment) -> Table:
    rows: list[Sequence[Text]] = []
    for kind, found in ("violated", assessment.violated), ("undecided", assessment.undecided):
        rows += [(Strong(kind), Plain(each)) for each in found[:_FINDINGS_SHOWN]]
        if len(found) > _FINDINGS_SHOWN:
            rows.append((Strong(kind), f"and {len(found) - _FINDINGS_SHOWN:,} more"))
    columns = (Column("Status", 0.15), Column("Finding", 0.85))
    return Table("findings", "What is violated or undecided, besides the errata.", columns, rows)


def _statements(assessment: Assessment) -> Table:
    rows: list[Sequence[Text]] = [
        (lines([Strong(s.statement.name), s.statement.says]), _status(s), lines(_evidence(s)))
        for s in assessment.standings
    ]
    if rows and assessment.verdict != "holds":
        count = counted(len(assessment.violated + assessment.undecided), "finding")
        rows.insert(0, (Strong("All evidence"), Strong(assessment.verdict), f"See the {count}."))
    caption = (
        "The evidence for each statement. A run counts if the statement's checks held on at least "
        "one case; runs are observations, not proofs. Of a proof by induction, the solver checks "
        "the steps, and the induction itself is the paper's."
    )
    if any(standing.searches for standing in assessment.standings):
        caption += " A search marked † is taken on trust, and no status rests on it."
    columns = (Column("Statement", 0.27), Column("Status", 0.17), Column("Evidence", 0.56))
    return Table("statements", caption, columns, rows)


def _status(standing: Standing) -> Text:
    label = standing.label
    return Strong(label) if standing.kind in ("violated", "undecided", "uncovered") else label


def _evidence(standing: Standing) -> Iterator[Text]:
    if standing.kind == "uncovered":
        yield "No claim about it was proved, and no run gave its checks a case."
    for run in standing.violations[:3]:
        yield ("Violated in ", Code(run.name), ".")
    for claim in standing.claims:
        if claim.expected == "proved" or claim.status != claim.expected:
            yield _claim_line(claim, claim.name == standing.statement.whole)
    yield from observations(standing)


def observations(standing: Standing) -> Iterator[Text]:
    """What runs and searches showed, and the statement's caveat."""
    if runs := standing.runs:
        name, largest = standing.statement.name, max(run.n for run in runs)
        cases = sum(check.cases for run in runs for check in run.checks if name in check.covers)
        measured = standing.statement.protocol and any(run.exercised is not None for run in runs)
        needed = sum(bool(run.exercised) for run in runs)
        yield (
            f"Held on {counted(cases, 'case')} in {counted(len(runs), 'run')} with n ≤ {largest:,}",
            f"; {needed:,} needed more than the local search." if measured else ".",
        )
    if standing.searches:
        best = max(standing.searches, key=lambda search: search.up_to)
        yield ("Search of ", Code(best.protocol), f" exhausted up to {best.up_to} nodes.†")
    yield standing.statement.caveat or ""


def _claim_line(claim: ClaimItem, is_whole: bool) -> Text:
    if claim.status != "proved":
        return ("The claim ", Code(claim.name), f" is {claim.status}.")
    verb = "proved" if claim.size is None else "checked"
    opening = f"{verb.capitalize() if is_whole else 'A part ' + verb} {reach(claim)} ("
    return (opening, Code(claim.name), "): ", claim.summary)


def _table_1(evidence: Evidence) -> Table:
    fits = [
        (fit, "†" * (sweep.logged < sweep.runs))
        for sweep in evidence.sweeps
        if sweep.name.startswith(PAPER_SWEEP)
        for fit in sweep.fits
    ]
    rows: list[Sequence[Text]] = []
    for *paper, protocol in _TABLE_1 if fits else ():
        ours = [
            [(fit.variable, mark), *_exponents(fit)]
            for fit, mark in fits
            if fit.protocol == protocol
        ]
        rows += [[*map(str, paper), *each] for each in ours or [["–"] * 4]]
    sizes = [size for fit, _ in fits for size in (fit.smallest, fit.largest)] or [0]
    caption = (
        "The paper's Table 1 beside the exponents that we measured for "
        f"{min(sizes):,} ≤ n ≤ {max(sizes):,}, with 95% intervals. The adjusted fit divides out "
        "the logarithms that the paper states; Õ hides more, so at these sizes a fit can exceed "
        "the paper's exponent. The lower bound and the last row, where "
        "s(n) grows more slowly than any power of n, have no fit."
        + " Rows marked † lack their logs."
        * any(mark for _, mark in fits)
    )
    titles = ("Problem", "Rounds", "λ", "Fit in", "Paper", "Raw", "Adjusted")
    return Table("table-1", caption, [Column(title) for title in titles], rows)


def _exponents(fit: FitItem) -> list[Text]:
    paper = None if fit.paper_exponent is None else Estimate(fit.paper_exponent)
    return [
        Plain("–" if each is None else f"{each:z.2f}".replace("-", "−"))
        for each in (paper, fit.raw, fit.adjusted)
    ]


def _fits(evidence: Evidence) -> Table:
    rows = [
        [
            (Code(fit.series), "†" * (sweep.logged < sweep.runs)),
            Plain(f"{fit.smallest:,}–{fit.largest:,}"),
            lines([f"{fit.runs:,}", *_mishaps(unlucky=fit.unlucky, violated=fit.violated)]),
            fit.variable,
            *_exponents(fit),
        ]
        for sweep in evidence.sweeps
        for fit in _subjects(sweep)
    ]
    columns = [Column("Series", 0.25), Column("n"), Column("Runs", 0.12), Column("Fit in", 0.1)]
    columns += [Column(title) for title in ("Paper", "Raw", "Adjusted")]
    caption = "The exponents of the rounds in each sweep, with 95% intervals."
    if any(sweep.logged < sweep.runs for sweep in evidence.sweeps):
        caption += " A sweep marked † has rows without logs, which are taken on trust."
    accepted = accepting(each for sweep in evidence.sweeps for each in sweep.accepted)
    return Table("fits", (caption, " " * bool(accepted), accepted), columns, rows)


def _subjects(sweep: SweepItem) -> Sequence[FitItem]:
    """The series, without that of the baseline if it only ran for comparison."""
    return [fit for fit in sweep.fits if fit.protocol != "bellman-ford"] or sweep.fits


def _baseline(evidence: Evidence) -> Table:
    rows = [
        (Code(fit.series), fit.crossover)
        for sweep in evidence.sweeps
        for fit in sweep.fits
        if fit.crossover
    ]
    caption = "Each series against Bellman-Ford from one source, on the same graphs."
    return Table("baseline", caption, (Column("Series", 0.25), Column("Comparison", 0.75)), rows)


def _mishaps(**counts: int) -> list[str]:
    return [f"{count:,} {verdict}" for verdict, count in counts.items() if count]


def _claims(evidence: Evidence) -> Table:
    rows = [
        (
            lines([Code(claim.name), ", ".join(claim.covers)]),
            _outcome(claim),
            lines([claim.summary, ("Scope: ", claim.scope)]),
        )
        for claim in evidence.claims
    ]
    caption = (
        "The claims decided by a solver or by exact arithmetic. Each proof comes with a false "
        "variant that the same encoding refutes."
    )
    columns = (Column("Claim", 0.26), Column("Outcome", 0.14), Column("What it says", 0.6))
    return Table("claims", caption, columns, rows)


def _outcome(claim: ClaimItem) -> Text:
    if claim.status != claim.expected:
        return Strong(claim.status)
    return f"proved {reach(claim)}" if claim.status == "proved" else "refuted, as expected"


def _searches(evidence: Evidence) -> Table:
    rows = [
        (
            Code(search.protocol),
            lines([search.verdict, *_mishaps(unlucky=search.unlucky)]),
            lines([search.scope, accepting(search.accepted)]),
        )
        for search in evidence.searches
    ]
    columns = (Column("Subject", 0.24), Column("Verdict", 0.14), Column("Scope", 0.62))
    caption = "The exhaustive searches. They leave no logs, so they are taken on trust."
    return Table("searches", caption, columns, rows)


def _runs(evidence: Evidence) -> Table:
    """Our runs by protocol, and each of the user's own. The errata list their runs themselves."""
    groups: dict[tuple[str, str], list[RunItem]] = {}
    for run in evidence.runs:
        if not exhibit_of(run):
            own = "" if run.recipe and not run.as_printed else run.name
            groups.setdefault((run.protocol, own), []).append(run)
    rows = [
        (
            (Code(protocol), " as printed" * runs[0].as_printed),
            lines([_graphs(own, runs), accepting(each for run in runs for each in run.accepted)]),
            *(_span([getattr(run, key) for run in runs]) for key in ("n", "gamma", "rounds")),
            lines(_mishaps(**Counter(run.verdict.replace("holds", "held") for run in runs))),
        )
        for (protocol, own), runs in groups.items()
    ]
    columns = [Column("Protocol", 0.23), Column("Graphs", 0.3)]
    columns += [*(Column(title, align="r") for title in ("n", "γ", "Rounds")), Column("Runs", 0.13)]
    caption = (
        "The audited runs. A run is unlucky if its random choices missed a premise that holds "
        "with high probability."
    )
    return Table("runs", caption, columns, rows)


def _graphs(own: str, runs: Sequence[RunItem]) -> Text:
    if own:
        return Code(own), " ", Plain(runs[0].graph)
    return Plain(", ".join(dict.fromkeys(run.graph.partition(":")[0] for run in runs)))


def _span(values: Sequence[int]) -> Text:
    return Plain("–".join(f"{value:,}" for value in sorted({min(values), max(values)})))
