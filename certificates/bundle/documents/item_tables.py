"""The tables about a bundle's items: its runs, claims, searches and sweeps, and their caveats."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ...rows import BASELINE
from ..editions import PAPER_SWEEP
from ..errata import check_to_violate
from ..escaping.text import Code, Plain, Strong, Table, Text, lines, some, whole
from ..evidence import ClaimItem, Evidence, FitItem, RunItem, SearchItem, SweepItem
from ..statuses import ARITHMETIC, reach
from .texts import entries, table

_Rows = Iterator[Sequence[Text]]


def tables(evidence: Evidence) -> list[Table]:
    sweeps = evidence.sweeps
    caveats = evidence.caveats().items()
    fits = [fit for sweep in sweeps for fit in sweep.fits]
    return [
        table("accepted", ((whole(caveat), Plain(some(items))) for caveat, items in caveats)),
        table("formulas", ((Code(c.name), Code(f)) for c in evidence.claims for f in c.formulas)),
        table("bounds", _bounds(sweeps), unlogged=any(_dagger(s) for s in sweeps if s.bounds)),
        _table_1([sweep for sweep in sweeps if sweep.name.startswith(PAPER_SWEEP)]),
        _fits(sweeps),
        table("baseline", ((Code(fit.series), fit.crossover) for fit in fits if fit.crossover)),
        table("claims", (_claim_row(claim) for claim in evidence.claims if not claim.own)),
        table("searches", map(_search_row, evidence.searches)),
        table("runs", _runs([run for run in evidence.runs if not check_to_violate(run)])),
    ]


def caveats_of(items: Iterable[RunItem | SearchItem]) -> Text:
    return lines(map(whole, dict.fromkeys(caveat for item in items for caveat in item.accepted)))


def with_caveats(made: Table, items: Iterable[RunItem | SweepItem]) -> Table:
    """The table, with each caveat of the items once in its caption."""
    caveats = "; ".join(dict.fromkeys(caveat for item in items for caveat in item.accepted))
    return made._replace(caption=(made.caption, whole(f" ({caveats})"))) if caveats else made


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


def _dagger(sweep: SweepItem) -> str:
    return "†" if sweep.logged < sweep.runs else ""


def _bounds(sweeps: Sequence[SweepItem]) -> _Rows:
    for sweep in sweeps:
        for bound in sweep.bounds:
            numbers = [Plain(f"{x:,}") for x in (bound.largest, bound.runs, bound.exceeded)]
            share = Plain(percent(bound.share))
            yield (Code(bound.protocol), _dagger(sweep)), Code(sweep.name), *numbers, share


def _table_1(sweeps: Sequence[SweepItem]) -> Table:
    fits = [(fit, _dagger(sweep)) for sweep in sweeps for fit in sweep.fits]
    if not fits:
        return table("table-1", [])
    rows = []
    for *paper, protocol in entries("tables.toml")["table-1"]["paper"]:
        ours = [[(f.variable, mark), *_exponents(f)] for f, mark in fits if f.protocol == protocol]
        rows += [[*paper, *cells] for cells in ours or [["–"] * 4]]
    made = table("table-1", rows, unlogged=any(map(_dagger, sweeps)))
    smallest = min(fit.smallest for fit, _ in fits)
    largest = max(fit.largest for fit, _ in fits)
    return made._replace(caption=str(made.caption).format(smallest=smallest, largest=largest))


def _exponents(fit: FitItem) -> list[Text]:
    values = (fit.paper_exponent, fit.raw, fit.adjusted)
    return [Plain("–" if each is None else f"{each:z.2f}".replace("-", "−")) for each in values]


def _fits(sweeps: Sequence[SweepItem]) -> Table:
    """The baseline has a row only if nothing else ran."""
    rows = []
    for sweep in sweeps:
        for fit in [fit for fit in sweep.fits if fit.protocol != BASELINE] or sweep.fits:
            series = (Code(fit.series), _dagger(sweep))
            runs = lines([f"{fit.runs:,}", _counts(unlucky=fit.unlucky, violated=fit.violated)])
            sizes = _range([fit.smallest, fit.largest])
            rows.append([series, sizes, runs, fit.variable, *_exponents(fit)])
    return with_caveats(table("fits", rows, unlogged=any(map(_dagger, sweeps))), sweeps)


def _claim_row(claim: ClaimItem) -> Sequence[Text]:
    name = lines([Code(claim.name), ", ".join(claim.covers)])
    return name, claim_outcome(claim), lines([claim.summary, ("Scope: ", claim.scope)])


def _search_row(search: SearchItem) -> Sequence[Text]:
    verdict = lines([search.verdict, _counts(unlucky=search.unlucky)])
    return Code(search.protocol), verdict, lines([search.scope, caveats_of([search])])


def _runs(all_runs: Sequence[RunItem]) -> _Rows:
    """One row for each protocol that `certify` ran, and one for each log that the user gave."""
    groups: dict[tuple[str, str], list[RunItem]] = {}
    for run in all_runs:
        log = "" if run.recipe and not run.as_printed else run.name
        groups.setdefault((run.protocol, log), []).append(run)
    for (protocol, log), runs in groups.items():
        families = ", ".join(dict.fromkeys(run.graph.partition(":")[0] for run in runs))
        graphs = (Code(log), " ", Plain(runs[0].graph)) if log else Plain(families)
        name = (Code(protocol), " as printed" if runs[0].as_printed else "")
        ranges = [_range([getattr(run, key) for run in runs]) for key in ("n", "gamma", "rounds")]
        verdicts = _counts(**Counter(run.verdict.replace("holds", "held") for run in runs))
        yield name, lines([graphs, caveats_of(runs)]), *ranges, verdicts


def _counts(**counts: int) -> Text:
    return lines(f"{count:,} {verdict}" for verdict, count in counts.items() if count)


def _range(values: Sequence[int]) -> Text:
    return Plain("–".join(f"{value:,}" for value in sorted({min(values), max(values)})))
