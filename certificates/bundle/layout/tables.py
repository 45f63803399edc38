"""The rows of each table. Its caption and columns are among the texts of the bundle's format."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ...rows import BASELINE
from ..catalogue import PAPER_SWEEP
from ..escaping.text import Code, Column, Plain, Strong, Table, Text, counted, lines, some, whole
from ..evidence import ROUND_BOUND, ClaimItem, FitItem, RunItem, SearchItem, SweepItem
from ..statuses import Assessment, Standing, reach

_FINDINGS_SHOWN = 20
_VIOLATIONS_SHOWN = 3
_Items = Iterable[RunItem | SearchItem | SweepItem]
Cells = Sequence[Text]


class Tables:
    """Each table is made by the method of its name."""

    texts: Mapping[str, Any]
    """Has the `tables`, `pages` and `errata` of a format, as today's TOML files of those names."""

    def __init__(self, found: Assessment) -> None:
        self.found = found
        self.evidence = found.evidence
        self.words = self.texts["pages"]
        proved = (each for each in (*found.paper, *found.variants) if each.is_proved)
        given = dict.fromkeys(premise for each in proved for premise in each.given)
        self.premise_names = {premise: f"P{number}" for number, premise in enumerate(given, 1)}

    def table(
        self, name: str, rows: Iterable[Cells], *values: int, quoted: _Items = (), **notes: object
    ) -> Table:
        """The caption gets the `values`, each note that applies, and the caveats of `quoted`."""
        entry = self.texts["tables"][name]
        caption = (
            prose(entry["caption"]).format(*values),
            *(f" {prose(entry[note])}" for note, applies in notes.items() if applies),
            quote(entry.get("quoting"), _caveats(quoted)),
        )
        return Table(name, caption, [Column(**each) for each in entry["columns"]], list(rows))

    def findings(self) -> Table:
        rows: list[Cells] = []
        for kind, found in ("violated", self.found.violated), ("undecided", self.found.undecided):
            rows += [(Strong(kind), Plain(each)) for each in found[:_FINDINGS_SHOWN]]
            if len(found) > _FINDINGS_SHOWN:
                rows.append((Strong(kind), f"and {len(found) - _FINDINGS_SHOWN:,} more"))
        return self.table("findings", rows)

    def accepted(self) -> Table:
        caveats = self.evidence.caveats().items()
        return self.table("accepted", ((whole(text), Plain(some(of))) for text, of in caveats))

    def own(self) -> Table:
        """A paper may input this table alone, so its caption or else its cells have the caveats."""
        runs = [run for run in self.found.of_user.runs if any(c.covers for c in run.checks)]
        in_caption = "quoting" in self.texts["tables"]["own"]
        rows = []
        for each in self.found.own:
            evidence = [*self._own_checks(each, runs), *self.evidence_for(each)]
            cell = self._cell(evidence, [] if in_caption else each.runs + each.violations)
            rows.append((lines([Plain(each.name), Plain(each.says)]), self._status(each), cell))
        return self.table("own", rows, quoted=runs)

    def statements(self) -> Table:
        paper = self.found.paper
        rows = [(Strong(s.name), s.says, self._status(s), self.as_printed(s)) for s in paper]
        if see := self.see_findings():
            rows.insert(0, (Strong("All evidence"), see, Strong(self.found.verdict), ""))
        proofs = any(each.is_proved for each in paper)
        return self.table("statements", rows, proofs=proofs, caveats=self.evidence.caveats())

    def premises(self) -> Table:
        named = self.premise_names.items()
        rows = [(Plain(name), each.words, Code(each.check or "")) for each, name in named]
        return self.table("premises", rows)

    def variants(self) -> Table:
        ours = self.found.variants
        rows = [(lines([Code(s.name), s.says]), self._status(s), self._details(s)) for s in ours]
        return self.table("variants", rows, searches=any(each.searches for each in ours))

    def details(self) -> Table:
        paper = self.found.paper
        rows = [(Strong(each.name), self._details(each)) for each in paper]
        return self.table("details", rows, searches=any(each.searches for each in paper))

    def bounds(self) -> Table:
        sweeps = [sweep for sweep in self.evidence.sweeps if sweep.bounds]
        rows: list[Cells] = []
        for sweep in sweeps:
            for bound in sweep.bounds:
                numbers = [Plain(f"{x:,}") for x in (bound.largest, bound.runs, bound.exceeded)]
                protocol = (Code(bound.protocol), _dagger(sweep))
                rows.append((protocol, Code(sweep.name), *numbers, Plain(_percent(bound.share))))
        return self.table("bounds", rows, unlogged=any(map(_dagger, sweeps)))

    def table_1(self) -> Table | None:
        sweeps = [sweep for sweep in self.evidence.sweeps if sweep.name.startswith(PAPER_SWEEP)]
        fits = [(fit, _dagger(sweep)) for sweep in sweeps for fit in sweep.fits]
        if not fits:
            return None
        rows = []
        for *paper, name in self.texts["tables"]["table-1"]["paper"]:
            ours = [[(f.variable, mark), *_exponents(f)] for f, mark in fits if f.protocol == name]
            rows += [[*paper, *cells] for cells in ours or [["–"] * 4]]
        sizes = [size for fit, _ in fits for size in (fit.smallest, fit.largest)]
        unlogged = any(map(_dagger, sweeps))
        return self.table("table-1", rows, min(sizes), max(sizes), unlogged=unlogged)

    def fits(self) -> Table:
        """The baseline has a row only if nothing else ran."""
        sweeps = self.evidence.sweeps
        rows = []
        for sweep in sweeps:
            for fit in [fit for fit in sweep.fits if fit.protocol != BASELINE] or sweep.fits:
                series = (Code(fit.series), _dagger(sweep))
                runs = lines([f"{fit.runs:,}", _counts(unlucky=fit.unlucky, violated=fit.violated)])
                rows.append([series, self.sizes(fit), runs, fit.variable, *_exponents(fit)])
        return self.table("fits", rows, quoted=sweeps, unlogged=any(map(_dagger, sweeps)))

    def baseline(self) -> Table:
        fits = [fit for sweep in self.evidence.sweeps for fit in sweep.fits if fit.crossover]
        return self.table("baseline", ((Code(fit.series), fit.crossover) for fit in fits))

    def claims(self) -> Table:
        rows = []
        for claim in (claim for claim in self.evidence.claims if not claim.own):
            name = lines([Code(claim.name), ", ".join(claim.covers)])
            says = lines([claim.summary, ("Scope: ", claim.scope)])
            rows.append((name, self.outcome(claim), says))
        return self.table("claims", rows)

    def searches(self) -> Table:
        rows = []
        for search in self.evidence.searches:
            verdict = lines([search.verdict, _counts(unlucky=search.unlucky)])
            rows.append((Code(search.protocol), verdict, self._cell([search.scope], [search])))
        return self.table("searches", rows)

    def runs(self) -> Table:
        """One row for each protocol that `certify` ran, and one for each log that the user gave."""
        groups: dict[tuple[str, str], list[RunItem]] = {}
        for run in self.evidence.runs:
            if not self.found.catalogue.check_to_violate(run):
                log = "" if run.recipe and not run.as_printed else run.name
                groups.setdefault((run.protocol, log), []).append(run)
        rows = []
        for (protocol, log), runs in groups.items():
            families = ", ".join(dict.fromkeys(run.graph.partition(":")[0] for run in runs))
            graphs = (Code(log), " ", Plain(runs[0].graph)) if log else Plain(families)
            name = (Code(protocol), " as printed" if runs[0].as_printed else "")
            ranges = [_range([getattr(r, key) for r in runs]) for key in ("n", "gamma", "rounds")]
            verdicts = _counts(**Counter(run.verdict.replace("holds", "held") for run in runs))
            rows.append((name, self._cell([graphs], runs), *ranges, verdicts))
        return self.table("runs", rows)

    # The cells.

    def see_findings(self) -> str | None:
        """What stands above the statements unless everything holds."""
        count = len(self.found.violated + self.found.undecided)
        return f"See the {counted(count, 'finding')}." if count and self.found.paper else None

    def as_printed(self, standing: Standing) -> Text:
        words = self.texts["tables"]["statements"][standing.as_printed or "repaired"]
        return Plain(f"{words} ({standing.erratum_names})" if standing.errata else "")

    def sizes(self, fit: FitItem) -> Text:
        return _range([fit.smallest, fit.largest])

    def outcome(self, claim: ClaimItem) -> Text:
        if claim.status != claim.expected:
            return Strong(claim.status)
        if claim.status != "proved":
            return "refuted, as expected"
        if claim.size is None:
            return "arithmetic step checked"
        return f"checked up to n = {claim.size:,}" if claim.own else f"checked {reach(claim)}"

    def claim_line(self, claim: ClaimItem, standing: Standing) -> Text:
        words = Plain(f"{claim.summary} {claim.scope}") if claim.own else claim.summary
        return "Claim ", Code(claim.name), ", ", self.outcome(claim), ": ", words

    def evidence_for(self, standing: Standing) -> Iterator[Text]:
        if standing.kind == "uncovered" and not standing.shown:
            yield self.words["nothing"]
        names = list(dict.fromkeys(run.name for run in standing.violations))
        for name in names[:_VIOLATIONS_SHOWN]:
            yield "Violated in ", Code(name), "."
        for each in standing.theorems:
            state = "Proved in Coq" if each.status == "proved" else f"In Coq, but {each.status}"
            yield f"{state} (", Code(each.name), "): ", each.says
        for omission in standing.omits:
            yield "Left out: ", omission.removesuffix("."), "."
        for claim in standing.claims:
            is_of_an_erratum = claim.expected == claim.status == "refuted" and not claim.own
            if not is_of_an_erratum:
                yield self.claim_line(claim, standing)
        if standing.runs:
            yield _observed(standing)
        if standing.searches:
            best = max(standing.searches, key=lambda search: search.up_to)
            yield "Search of ", Code(best.protocol), f" exhausted up to {best.up_to} nodes.†"
        yield standing.statement.caveat or ""

    def _details(self, standing: Standing) -> Text:
        return self._cell(self.evidence_for(standing), standing.runs + standing.violations)

    def _cell(self, parts: Iterable[Text], items: _Items) -> Text:
        """The parts, and below them the caveats of the items."""
        return lines([*parts, quote(self.words["caveats_in_cell"], _caveats(items))])

    def _status(self, standing: Standing) -> Text:
        """With each premise by its short name, and without the errata."""
        if standing.is_unsupported:
            return Strong(standing.label)
        if not standing.is_proved:
            return Plain(standing.support[1])
        given = ", ".join(name for p, name in self.premise_names.items() if p in standing.given)
        return Plain(f"{standing.proof_words}, given {given}" if given else standing.proof_words)

    def _own_checks(self, standing: Standing, all_runs: Sequence[RunItem]) -> Iterator[Text]:
        runs = [run for run in all_runs if standing.checks(run)]
        checks = {check.name: check for run in runs for check in standing.checks(run)}
        for check in checks.values():
            repeats = (check.statement or "").endswith(standing.says)
            yield "Check ", Code(check.name), "." if repeats else Plain(f": {check.statement}")
        if ROUND_BOUND in checks:
            share = max(run.rounds / (run.round_bound or 1) for run in runs)
            yield Plain(f"No run took more than {_percent(share)} of its bound.")
        if unlucky := sum(run.verdict == "unlucky" for run in runs):
            sentence = self.texts["tables"]["own"]["unlucky"]
            yield Plain(sentence.format(unlucky=unlucky, runs=counted(len(runs), "run")))


def prose(text: str) -> str:
    """A text of a TOML file on one line."""
    return " ".join(text.split())


def quote(form: str | None, caveats: Iterable[str]) -> Text:
    """Each caveat once, in the place of the form's {}. They are the user's text, not prose."""
    joined = "; ".join(dict.fromkeys(caveats))
    if not (form and joined):
        return ""
    before, after = form.split("{}")
    return before, whole(joined), after


def _caveats(items: _Items) -> Iterator[str]:
    return (caveat for item in items for caveat in item.accepted)


def _observed(standing: Standing) -> str:
    runs = standing.runs
    cases = sum(check.cases for run in runs for check in standing.checks(run))
    largest = max(run.n for run in runs)
    text = f"Held on {counted(cases, 'case')} in {counted(len(runs), 'run')} with n ≤ {largest:,}"
    if standing.statement.protocol and any(run.exercised is not None for run in runs):
        text += f"; {sum(bool(run.exercised) for run in runs):,} needed more than the local search"
    return text + "."


def _percent(share: float) -> str:
    """Rounded up, so that a run over its bound never shows as 100%."""
    millionths = round(share * 10**6)
    return f"{(millionths + 9_999) // 10_000:,}%"


def _dagger(sweep: SweepItem) -> str:
    return "†" if sweep.logged < sweep.runs else ""


def _exponents(fit: FitItem) -> list[Text]:
    values = (fit.paper_exponent, fit.raw, fit.adjusted)
    return [Plain("–" if each is None else f"{each:z.2f}".replace("-", "−")) for each in values]


def _counts(**counts: int) -> Text:
    return lines(f"{count:,} {verdict}" for verdict, count in counts.items() if count)


def _range(values: Sequence[int]) -> Text:
    return Plain("–".join(f"{value:,}" for value in sorted({min(values), max(values)})))
