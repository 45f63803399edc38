"""What a sweep has found, as an object and as sentences."""

import math
import re
from dataclasses import dataclass
from typing import Any

from hybridsp.certificates.bundle.recipes import family_spec
from hybridsp.certificates.rows import Row
from hybridsp.certificates.scaling import Series
from hybridsp.checkers.auditor import html_summary
from hybridsp.checkers.suites import law_of

from ..messages.wording import MOSTLY_UNLUCKY
from ..prediction import predict
from .tables import fit_record, for_json, own_columns, point_records, run_records, runs_of

_HEADINGS = {
    "rounds": "rounds",
    "predicted_rounds": "predicted",
    "round_bound": "upper bound",
    "baseline": "Bellman-Ford",
    "lower_bound": "lower bound",
    "peak_local_load": "local load",
    "paper_lambda": "λ",
    "stretch": "stretch",
}


class Rows(list[Row]):
    """The runs. Call it for one flat dict each, with the columns of ``runs.csv``."""

    def __call__(self) -> list[dict[str, Any]]:
        return run_records(self)


@dataclass(frozen=True, repr=False)
class Sweep:
    """The outcome of ``run_sweep``."""

    rows: Rows
    """Every run, the baseline's included. ``rows()`` is for ``pandas.DataFrame``."""
    series: list[Series]
    """The fits for the protocols that were asked for."""
    reused: int
    """How many of the runs were in the directory already."""
    shown: list[Series]
    """The same runs as they are printed and drawn: along the parameter that varies, if one does."""

    def __repr__(self) -> str:
        caveats = ", see .accepted" if self.accepted else ""
        return f"<Sweep of {len(self.rows)} runs: {self.verdict}{caveats}>"

    def _repr_html_(self) -> str:
        texts = [f"{each.name}: {' '.join([*findings(each), luck(each)])}" for each in self.shown]
        rows = [{"series": each.name} | row for each in self.shown for row in point_table(each)]
        blank = dict.fromkeys(heading for row in rows for heading in row)
        title = f"Sweep of {len(self.rows):,} runs: {self.verdict}"
        return html_summary(title, self.accepted, [blank | row for row in rows], texts)

    @property
    def verdict(self) -> str:
        """``violated`` if any run is, else ``unlucky`` if any is, else ``holds``."""
        verdicts = {row.measured.verdict for row in self.rows}
        return next(v for v in ("violated", "unlucky", "holds") if v in verdicts)

    @property
    def accepted(self) -> tuple[str, ...]:
        """The caveats of all runs: what was not checked."""
        caveats = {text for row in self.rows for text in row.measured.accepted}
        return tuple(sorted(caveats.union(*(each.accepted for each in self.series))))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Why a series shows less than it seems to."""
        return tuple(f"{each.name}: {text}" for each in self.series for text in warnings(each))

    def to_json(self) -> dict[str, Any]:
        """What ``hybridsp sweep --json`` prints."""
        return {
            "verdict": self.verdict,
            "accepted": "; ".join(self.accepted),
            "warnings": list(self.warnings),
            "runs": len(self.rows),
            "reused": self.reused,
            "series": [
                fit_record(each) | {"points": [*map(for_json, point_records(each), each.points)]}
                for each in self.series
            ],
        }


def point_table(series: Series) -> list[dict[str, Any]]:
    """A row for each point, under the headings that people read. No column is empty."""
    records = point_records(series)
    headings = {"n": "n"}
    if series.variable not in ("n", series.axis):
        headings["variable"] = series.variable
    for key, heading in (_HEADINGS | {"paper_lambda": lambda_name(series)}).items():
        if any(record[key] is not None for record in records):
            headings[key] = heading
    headings |= {column: column for column in own_columns(runs_of(series)).values()}
    return [
        {series.axis: series.label(point)} | {text: record[key] for key, text in headings.items()}
        for point, record in zip(series.points, records, strict=True)
    ]


def luck(series: Series) -> str:
    """The sentence on the share of unlucky runs."""
    share = series.unlucky
    return f"Highest unlucky share of the seeds at one size, with 95% interval: {share:.0%}."


def lambda_name(series: Series) -> str:
    """What to call the λ of ``lambda=paper``: only the paper's protocols have the paper's."""
    law = law_of(series.protocol)
    return "paper's λ" if law and not law.variant else "declared λ"


def findings(series: Series) -> list[str]:
    """The fits, the crossover, and what a reader of the figures must know, as sentences."""
    sentences = _crossover(series) if not series.varied else []
    if series.raw or not series.varied:
        sentences.insert(0, _exponents(series))
    if any(
        run.local_capacity is None and run.peak_local_load > (point.paper_lambda or math.inf)
        for point in series.points
        for run in point.runs
    ):
        name = lambda_name(series)
        sentences.append(f"λ was unlimited; --set lambda=paper keeps the load within the {name}.")
    return sentences + warnings(series)


def warnings(series: Series) -> list[str]:
    """Why the series shows less than it seems to."""
    sentences = []
    if violated := series.violated:
        sentences.append(f"Violated: {violated:,} of {series.runs:,} runs, left out of the fits.")
    if series.leaks:
        sentences.append("The program violates the isolation check, so its figures are invalid.")
    if places := [series.label(p) for p in series.points if p.unlucky.value >= MOSTLY_UNLUCKY]:
        sentences.append(
            f"Most runs at {series.axis} = {', '.join(dict.fromkeys(places))} were unlucky, "
            "so little was tested there; set parameters at which the premises hold."
        )
    if all(run.exercised == 0 for run in runs_of(series)):
        sentences.append("The local search alone found every answer, so the rest was not tested.")
    return sentences


def _crossover(series: Series) -> list[str]:
    """What was observed, and then the formula's crossover, or else the fitted one."""
    observed, *fitted = re.split(r"(?<=\.) ", series.crossover)
    job = series.points[-1].job
    if job.graph or not fitted:  # there are no larger sizes, or it has won already
        return [observed] if observed else []
    if job.as_printed or not series.points[-1].predicted:
        return [observed, *fitted]
    spec = family_spec(job.family, job.size)
    choices: dict[str, Any] = {"constants": job.constants, "max_weight": job.max_weight}
    found = predict(job.protocol, spec, parameters=job.settings, **choices).crossover
    when = f"from about n = {found['n']:,} on" if found and found["n"] else "at no n up to 10^15"
    return [observed, f"Prediction, not a measurement: on graphs like {spec}, it is faster {when}."]


def _exponents(series: Series) -> str:
    if series.raw is None:
        return "No exponent: a fit needs unviolated runs at sizes that differ by 50% or more."
    text = f"Exponent in {series.variable}, with 95% interval: {series.raw:.2f} raw"
    law = law_of(series.protocol)
    if series.logs and series.adjusted:
        factor = "log n" if series.logs == 1 else f"(log n)^{series.logs}"
        text += f"; {series.adjusted:.2f} with {factor} divided out"
    if law and series.paper_exponent is not None:
        text += f"; {series.paper_exponent:.2f} in the bound {law.bound}"
        if law.variant:
            text += f" of {law.source}, which is not in the paper"
    if not law and series.bound_exponent:
        text += f"; {series.bound_exponent:.2f} in its declared bound"
    return text + "."
