"""The tables about a bundle's items: its runs, claims, searches and sweeps, and their caveats."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ...estimates import Estimate
from ...rows import BASELINE
from ..editions import PAPER_SWEEP
from ..errata import check_to_violate
from ..escaping.text import Code, Column, Plain, Strong, Table, Text, lines, some, whole
from ..evidence import ClaimItem, Evidence, FitItem, RunItem, SearchItem, SweepItem
from ..statuses import ARITHMETIC, reach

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
"""Each row of the paper's Table 1: the problem, the rounds, λ, and our protocol for it."""
_EXPONENTS = (Column("Paper"), Column("Raw"), Column("Adjusted"))


def tables(evidence: Evidence) -> list[Table]:
    return [
        _caveats(evidence),
        _bounds([sweep for sweep in evidence.sweeps if sweep.bounds]),
        _table_1([sweep for sweep in evidence.sweeps if sweep.name.startswith(PAPER_SWEEP)]),
        _fits(evidence.sweeps),
        _baseline(evidence.sweeps),
        _claims([claim for claim in evidence.claims if not claim.own]),
        _searches(evidence.searches),
        _runs([run for run in evidence.runs if not check_to_violate(run)]),
    ]


def caveats_of(items: Iterable[RunItem | SearchItem]) -> Text:
    return lines(map(whole, dict.fromkeys(caveat for item in items for caveat in item.accepted)))


def claim_outcome(claim: ClaimItem) -> Text:
    if claim.status != claim.expected:
        return Strong(claim.status)
    if claim.status != "proved":
        return "refuted, as expected"
    if claim.size is None:
        return ARITHMETIC
    return f"checked up to n = {claim.size:,}" if claim.own else f"checked {reach(claim)}"


def percent(share: float) -> str:
    """Rounded up, so that a run over its bound never shows as 100%."""
    millionths = round(share * 10**6)
    return f"{(millionths + 9_999) // 10_000:,}%"


def _caveats(evidence: Evidence) -> Table:
    rows = [(whole(caveat), Plain(some(items))) for caveat, items in evidence.caveats().items()]
    columns = (Column("Caveat", 0.65), Column("Applies to", 0.35))
    return Table("accepted", "The caveats: what the audits did not check.", columns, rows)


def _dagger(sweep: SweepItem) -> str:
    return "†" if sweep.logged < sweep.runs else ""


def _note_on_daggers(sweeps: Iterable[SweepItem]) -> str:
    note = " A row marked † includes runs without logs, which are taken on trust."
    return note if any(map(_dagger, sweeps)) else ""


def _bounds(sweeps: Sequence[SweepItem]) -> Table:
    rows: list[Sequence[Text]] = [
        (
            (Code(bound.protocol), _dagger(sweep)),
            Code(sweep.name),
            *(Plain(f"{number:,}") for number in (bound.largest, bound.runs, bound.exceeded)),
            Plain(percent(bound.share)),
        )
        for sweep in sweeps
        for bound in sweep.bounds
    ]
    caption = "Each sweep against the round bound that its protocol declares."
    titles = ("Largest n", "Runs", "Over the bound", "Most used")
    columns = [Column("Protocol", 0.3), Column("Sweep"), *(Column(t, align="r") for t in titles)]
    return Table("bounds", caption + _note_on_daggers(sweeps), columns, rows)


def _table_1(sweeps: Sequence[SweepItem]) -> Table:
    fits = [(fit, _dagger(sweep)) for sweep in sweeps for fit in sweep.fits]
    if not fits:
        return Table("table-1", "", [], [])
    rows: list[Sequence[Text]] = []
    for problem, rounds, capacity, protocol in _TABLE_1:
        measured = [
            [(f.variable, mark), *_exponents(f)] for f, mark in fits if f.protocol == protocol
        ]
        rows += [[problem, rounds, capacity, *cells] for cells in measured or [["–"] * 4]]
    smallest = min(fit.smallest for fit, _ in fits)
    largest = max(fit.largest for fit, _ in fits)
    caption = (
        f"The paper's Table 1 beside the exponents that we measured for {smallest:,} ≤ n ≤ "
        f"{largest:,}, with 95% intervals. The adjusted fit divides out the logarithms that the "
        "paper states; Õ hides more, so at these sizes a fit can exceed the paper's exponent. The "
        "lower bound and the last row, where s(n) grows more slowly than any power of n, have no "
        "fit."
    )
    columns = [*map(Column, ("Problem", "Rounds", "λ", "Fit in")), *_EXPONENTS]
    return Table("table-1", caption + _note_on_daggers(sweeps), columns, rows)


def _exponents(fit: FitItem) -> list[Text]:
    paper = None if fit.paper_exponent is None else Estimate(fit.paper_exponent)
    return [
        Plain("–" if each is None else f"{each:z.2f}".replace("-", "−"))
        for each in (paper, fit.raw, fit.adjusted)
    ]


def _fits(sweeps: Sequence[SweepItem]) -> Table:
    """The baseline has a row only if nothing else ran."""
    rows = [
        [
            (Code(fit.series), _dagger(sweep)),
            _range([fit.smallest, fit.largest]),
            lines([f"{fit.runs:,}", _counts(unlucky=fit.unlucky, violated=fit.violated)]),
            fit.variable,
            *_exponents(fit),
        ]
        for sweep in sweeps
        for fit in [fit for fit in sweep.fits if fit.protocol != BASELINE] or sweep.fits
    ]
    columns = [Column("Series", 0.25), Column("n"), Column("Runs", 0.12), Column("Fit in", 0.1)]
    caption = "The exponents of the rounds in each sweep, with 95% intervals."
    caption += _note_on_daggers(sweeps)
    caveats = "; ".join(dict.fromkeys(each for sweep in sweeps for each in sweep.accepted))
    remark = whole(f" ({caveats})") if caveats else ""
    return Table("fits", (caption, remark), [*columns, *_EXPONENTS], rows)


def _baseline(sweeps: Sequence[SweepItem]) -> Table:
    rows = [(Code(f.series), f.crossover) for sweep in sweeps for f in sweep.fits if f.crossover]
    caption = "Each series against Bellman-Ford from one source, on the same graphs."
    return Table("baseline", caption, (Column("Series", 0.25), Column("Comparison", 0.75)), rows)


def _claims(claims: Sequence[ClaimItem]) -> Table:
    rows = [
        (
            lines([Code(claim.name), ", ".join(claim.covers)]),
            claim_outcome(claim),
            lines([claim.summary, ("Scope: ", claim.scope)]),
        )
        for claim in claims
    ]
    caption = (
        "The claims decided by a solver or by exact arithmetic. Each proof comes with a false "
        "version of its claim, which the same encoding refutes."
    )
    columns = (Column("Claim", 0.26), Column("Outcome", 0.14), Column("What it says", 0.6))
    return Table("claims", caption, columns, rows)


def _searches(searches: Sequence[SearchItem]) -> Table:
    rows = [
        (
            Code(search.protocol),
            lines([search.verdict, _counts(unlucky=search.unlucky)]),
            lines([search.scope, caveats_of([search])]),
        )
        for search in searches
    ]
    columns = (Column("Subject", 0.24), Column("Verdict", 0.14), Column("Scope", 0.62))
    caption = "The exhaustive searches. They leave no logs, so they are taken on trust."
    return Table("searches", caption, columns, rows)


def _runs(all_runs: Sequence[RunItem]) -> Table:
    """One row for each protocol that `certify` ran, and one for each log that the user gave."""
    groups: dict[tuple[str, str], list[RunItem]] = {}
    for run in all_runs:
        log = "" if run.recipe and not run.as_printed else run.name
        groups.setdefault((run.protocol, log), []).append(run)
    rows = []
    for (protocol, log), runs in groups.items():
        families = ", ".join(dict.fromkeys(run.graph.partition(":")[0] for run in runs))
        graphs = (Code(log), " ", Plain(runs[0].graph)) if log else Plain(families)
        name = (Code(protocol), " as printed" if runs[0].as_printed else "")
        ranges = [_range([getattr(run, key) for run in runs]) for key in ("n", "gamma", "rounds")]
        verdicts = _counts(**Counter(run.verdict.replace("holds", "held") for run in runs))
        rows.append([name, lines([graphs, caveats_of(runs)]), *ranges, verdicts])
    columns = [Column("Protocol", 0.23), Column("Graphs", 0.3)]
    columns += [*(Column(title, align="r") for title in ("n", "γ", "Rounds")), Column("Runs", 0.13)]
    caption = (
        "The audited runs, without the errata's counterexamples. A run is unlucky if its random "
        "choices missed a premise that holds with high probability."
    )
    return Table("runs", caption, columns, rows)


def _counts(**counts: int) -> Text:
    return lines(f"{count:,} {verdict}" for verdict, count in counts.items() if count)


def _range(values: Sequence[int]) -> Text:
    return Plain("–".join(f"{value:,}" for value in sorted({min(values), max(values)})))
