"""The rows of the tables of formats 1 and 2. Their captions and columns are in the JSON files."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ..escaping.text import Code, Column, Plain, Strong, Table, Text, counted, lines, some, whole
from ..evidence import ROUND_BOUND, ClaimItem, Evidence, FitItem, RunItem, SweepItem
from .data import FILES, TEXTS
from .errata import exhibit_of
from .statuses import ADVERSE, ARITHMETIC, KINDS, Assessment, Standing, reach

_Rows = Iterator[Sequence[Text]]


def tables(found: Assessment) -> dict[str, Table]:
    """The tables that have a row, by name."""
    evidence = found.evidence
    sweeps = evidence.sweeps
    version = found.version
    texts = FILES[1]["tables"] | FILES[version]["tables"]
    made = {}

    def add(
        name: str, rows: Iterable[Sequence[Text]], *notes: Text, sizes: Sequence[int] = ()
    ) -> None:
        caption = (texts[name]["caption"].format(*sizes), *notes)
        made[name] = Table(name, caption, [Column(*c) for c in texts[name]["columns"]], list(rows))

    add("findings", _findings(found))
    add("statements", _statements_1(found), _note("SEARCHED", (s.searches for s in found.paper)))
    ours = [(f, _mark(s)) for s in sweeps if s.name.startswith("paper-") for f in s.fits]
    if sizes := [size for fit, _ in ours for size in (fit.smallest, fit.largest)]:
        note = _note("ROWS_WITHOUT_LOGS", (mark for _, mark in ours))
        add("table-1", _table_1(ours), note, sizes=(min(sizes), max(sizes)))
    caveats = accepting(each for sweep in sweeps for each in sweep.accepted)
    note = _note("SWEEP_WITHOUT_LOGS", map(_mark, sweeps))
    add("fits", _fits(sweeps), note, (" ", caveats) if caveats else "")
    add("baseline", ((Code(f.series), f.crossover) for s in sweeps for f in s.fits if f.crossover))
    add("claims", (_claim_row(claim, version) for claim in evidence.claims if not claim.own))
    add("searches", _searches(evidence))
    add("runs", _runs(evidence))
    if version == 2:
        accepted = evidence.caveats()
        proved = [each for each in (*found.paper, *found.variants) if each.is_proved]
        given = list(dict.fromkeys(premise for each in proved for premise in each.given))
        add("accepted", ((whole(text), Plain(some(places))) for text, places in accepted.items()))
        add("own", (_own_row(each, found.of_user.runs) for each in found.own))
        proofs = _note("PROOFS", (each.is_proved for each in found.paper))
        add("statements", _statements_2(found, given), proofs, _note("CAVEATS", [accepted]))
        premises = [(Plain(f"P{i}"), p.words, Code(p.check or "")) for i, p in enumerate(given, 1)]
        add("premises", premises)
        variants = [
            (lines([Code(s.name), s.statement.says]), _brief(s, given), lines(_evidence(s)))
            for s in found.variants
        ]
        add("variants", variants, _note("SEARCHED", (s.searches for s in found.variants)))
        details = [(Strong(s.name), lines(_evidence(s))) for s in found.paper]
        add("details", details, _note("SEARCHED", (s.searches for s in found.paper)))
        note = _note("ROWS_WITHOUT_LOGS", (_mark(sweep) for sweep in sweeps if sweep.bounds))
        add("bounds", _bounds(sweeps), note)
    return {name: table for name, table in made.items() if table.rows}


def accepting(caveats: Iterable[str]) -> Text:
    text = "; ".join(dict.fromkeys(caveats))
    return ("Accepted: ", whole(text), ".") if text else ""


def _note(name: str, reasons: Iterable[object]) -> str:
    """A sentence for a caption, if any row gives a reason for it."""
    return TEXTS[name] if any(reasons) else ""


def _mark(sweep: SweepItem) -> str:
    return "†" if sweep.logged < sweep.runs else ""


def _findings(found: Assessment) -> _Rows:
    for kind, findings in ("violated", found.violated), ("undecided", found.undecided):
        yield from ((Strong(kind), Plain(each)) for each in findings[:20])
        if len(findings) > 20:
            yield Strong(kind), f"and {len(findings) - 20:,} more"


def _see_findings(found: Assessment) -> str:
    return f"See the {counted(len(found.violated + found.undecided), 'finding')}."


def _statements_1(found: Assessment) -> _Rows:
    if found.paper and found.verdict != "holds":
        yield Strong("All evidence"), Strong(found.verdict), _see_findings(found)
    for each in found.paper:
        status = Strong(each.label) if each.kind in ADVERSE else each.label
        yield lines([Strong(each.name), each.statement.says]), status, lines(_evidence(each))


def _statements_2(found: Assessment, given: Sequence[object]) -> _Rows:
    if found.paper and found.verdict != "holds":
        yield Strong("All evidence"), _see_findings(found), Strong(found.verdict), ""
    for each in found.paper:
        words = {"refuted": "refuted", "mended": "a step refuted"}.get(each.kind, "repaired")
        as_printed = Plain(f"{words} ({each.erratum_names})" if each.errata else "")
        yield Strong(each.name), each.statement.says, _brief(each, given), as_printed


def _brief(standing: Standing, premises: Sequence[object]) -> Text:
    if standing.kind in ADVERSE:
        return Strong(KINDS[standing.kind])
    if not standing.is_proved:
        return Plain(standing.words)
    given = ", ".join(f"P{i}" for i, each in enumerate(premises, 1) if each in standing.given)
    return Plain(f"{standing.proof_words}, given {given}" if given else standing.proof_words)


def _own_row(standing: Standing, every: Sequence[RunItem]) -> Sequence[Text]:
    name, says = standing.name, standing.statement.says
    runs = [run for run in every if any(name in check.covers for check in run.checks)]
    checks = {c.name: c.statement for run in runs for c in run.checks if name in c.covers}
    told: list[Text] = [
        ("Check ", Code(check), "." if (words or "").endswith(says) else Plain(f": {words}"))
        for check, words in checks.items()
    ]
    if ROUND_BOUND in checks:
        share = max(run.rounds / (run.round_bound or 1) for run in runs)
        told.append(Plain(f"No run took more than {_percent(share)} of its bound."))
    if unlucky := sum(run.verdict == "unlucky" for run in runs):
        told.append(Plain(f"Of {counted(len(runs), 'run')}, {unlucky:,} had bad luck."))
    evidence = lines([*told, *_evidence(standing)])
    return lines([Plain(name), Plain(says)]), _brief(standing, ()), evidence


def _evidence(standing: Standing) -> Iterator[Text]:
    if standing.kind == "uncovered":
        nothing = "No claim" if standing.version == 1 else "Nothing"
        yield f"{nothing} about it was proved, and no run gave its checks a case."
    names = [run.name for run in standing.violations]
    if standing.version == 2:
        names = list(dict.fromkeys(names))
    for name in names[:3]:
        yield "Violated in ", Code(name), "."
    for theorem in standing.theorems:
        state = "Proved in Coq" if theorem.status == "proved" else f"In Coq, but {theorem.status}"
        yield f"{state} (", Code(theorem.name), "): ", theorem.says
    for omission in standing.omits:
        yield "Left out: ", omission.removesuffix("."), "."
    for claim in standing.claims:
        if claim.own or claim.expected == "proved" or claim.status != claim.expected:
            yield _claim_line(claim, standing)
    if runs := standing.runs:
        cases = sum(c.cases for run in runs for c in run.checks if standing.name in c.covers)
        largest = max(run.n for run in runs)
        yield (
            f"Held on {counted(cases, 'case')} in {counted(len(runs), 'run')} with n ≤ {largest:,}",
            f"; {sum(bool(run.exercised) for run in runs):,} needed more than the local search."
            if standing.statement.protocol and any(run.exercised is not None for run in runs)
            else ".",
        )
    if standing.searches:
        best = max(standing.searches, key=lambda search: search.up_to)
        yield "Search of ", Code(best.protocol), f" exhausted up to {best.up_to} nodes.†"
    yield standing.statement.caveat or ""
    if standing.version == 2:
        yield accepting(each for run in runs + standing.violations for each in run.accepted)


def _claim_line(claim: ClaimItem, standing: Standing) -> Text:
    if standing.version == 2:
        words = Plain(f"{claim.summary} {claim.scope}") if claim.own else claim.summary
        return "Claim ", Code(claim.name), ", ", _outcome(claim, 2), ": ", words
    if claim.status != "proved":
        return "The claim ", Code(claim.name), f" is {claim.status}."
    verb = "proved" if claim.size is None else "checked"
    opening = verb.capitalize() if claim.name == standing.statement.whole else f"A part {verb}"
    return f"{opening} {reach(claim)} (", Code(claim.name), "): ", claim.summary


def _claim_row(claim: ClaimItem, version: int) -> Sequence[Text]:
    name = lines([Code(claim.name), ", ".join(claim.covers)])
    return name, _outcome(claim, version), lines([claim.summary, ("Scope: ", claim.scope)])


def _outcome(claim: ClaimItem, version: int) -> Text:
    if claim.status != claim.expected:
        return Strong(claim.status)
    if claim.status != "proved":
        return "refuted, as expected"
    if version == 1:
        return f"proved {reach(claim)}"
    if claim.size is None:
        return ARITHMETIC
    return f"checked up to n = {claim.size:,}" if claim.own else f"checked {reach(claim)}"


def _table_1(fits: Sequence[tuple[FitItem, str]]) -> _Rows:
    for *paper, protocol in FILES[1]["table_1"]:
        ours = [[(f.variable, mark), *_exponents(f)] for f, mark in fits if f.protocol == protocol]
        yield from ([*paper, *cells] for cells in ours or [["–"] * 4])


def _exponents(fit: FitItem) -> list[Text]:
    values = (fit.paper_exponent, fit.raw, fit.adjusted)
    return [Plain("–" if each is None else f"{each:z.2f}".replace("-", "−")) for each in values]


def _fits(sweeps: Sequence[SweepItem]) -> _Rows:
    for sweep in sweeps:
        for fit in [fit for fit in sweep.fits if fit.protocol != "bellman-ford"] or sweep.fits:
            runs = lines([f"{fit.runs:,}", *_counts(unlucky=fit.unlucky, violated=fit.violated)])
            sizes = Plain(f"{fit.smallest:,}–{fit.largest:,}")
            yield (Code(fit.series), _mark(sweep)), sizes, runs, fit.variable, *_exponents(fit)


def _bounds(sweeps: Sequence[SweepItem]) -> _Rows:
    for sweep in sweeps:
        for bound in sweep.bounds:
            numbers = [Plain(f"{x:,}") for x in (bound.largest, bound.runs, bound.exceeded)]
            share = Plain(_percent(bound.share))
            yield (Code(bound.protocol), _mark(sweep)), Code(sweep.name), *numbers, share


def _searches(evidence: Evidence) -> _Rows:
    for search in evidence.searches:
        verdict = lines([search.verdict, *_counts(unlucky=search.unlucky)])
        yield Code(search.protocol), verdict, lines([search.scope, accepting(search.accepted)])


def _runs(evidence: Evidence) -> _Rows:
    groups: dict[tuple[str, str], list[RunItem]] = {}
    for run in (run for run in evidence.runs if not exhibit_of(run)):
        own = "" if run.recipe and not run.as_printed else run.name
        groups.setdefault((run.protocol, own), []).append(run)
    for (protocol, own), runs in groups.items():
        families = ", ".join(dict.fromkeys(run.graph.partition(":")[0] for run in runs))
        graphs = (Code(own), " ", Plain(runs[0].graph)) if own else Plain(families)
        columns = [[getattr(run, key) for run in runs] for key in ("n", "gamma", "rounds")]
        yield (
            (Code(protocol), " as printed" if runs[0].as_printed else ""),
            lines([graphs, accepting(each for run in runs for each in run.accepted)]),
            *(Plain("–".join(f"{x:,}" for x in sorted({min(xs), max(xs)}))) for xs in columns),
            lines(_counts(**Counter(run.verdict.replace("holds", "held") for run in runs))),
        )


def _counts(**counts: int) -> list[str]:
    return [f"{count:,} {verdict}" for verdict, count in counts.items() if count]


def _percent(share: float) -> str:
    millionths = round(share * 10**6)
    return f"{(millionths + 9_999) // 10_000:,}%"  # rounded up
