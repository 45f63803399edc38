"""What a sweep has found, as an object and as sentences."""

import math
import re
from dataclasses import dataclass
from typing import Any

from hybridsp.certificates.rows import Row
from hybridsp.certificates.scaling import Series
from hybridsp.checkers.auditor import html_summary
from hybridsp.checkers.suites import law_of

from ..messages.caveats import MOSTLY_UNLUCKY
from .tables import fit_record, for_json, point_records, run_records, runs_of

_NOT_IN_TABLE = ("family", "settings", "accepted")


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

    def __repr__(self) -> str:
        caveats = ", see .accepted" if self.accepted else ""
        return f"<Sweep of {len(self.rows)} runs: {self.verdict}{caveats}>"

    def _repr_html_(self) -> str:
        texts = [f"{each.name}: {' '.join([*findings(each), luck(each)])}" for each in self.series]
        points = [
            point | {"protocol": each.name} for each in self.series for point in point_records(each)
        ]
        filled = (key for point in points for key, value in point.items() if value is not None)
        shown = [key for key in dict.fromkeys(filled) if key not in _NOT_IN_TABLE]
        table = [{key: point.get(key) for key in shown} for point in points]
        title = f"Sweep of {len(self.rows):,} runs: {self.verdict}"
        return html_summary(title, self.accepted, table, texts)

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
                fit_record(each) | {"points": [*map(for_json, point_records(each))]}
                for each in self.series
            ],
        }


def luck(series: Series) -> str:
    """The sentence on the share of unlucky runs."""
    return (
        f"Highest unlucky share of the seeds at one size, with 95% interval: {series.unlucky:.0%}."
    )


def lambda_name(series: Series) -> str:
    """What to call the λ of ``lambda=paper``: only the paper's protocols have the paper's."""
    law = law_of(series.protocol)
    return "paper's λ" if law and not law.variant else "declared λ"


def findings(series: Series) -> list[str]:
    """The fits, the crossover, and what a reader of the figures must know, as sentences."""
    sentences = [_exponents(series), *filter(None, re.split(r"(?<=\.) ", series.crossover))]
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
    if series.violated:
        sentences.append(
            f"Violated: {series.violated:,} of {series.runs:,} runs, left out of the fits."
        )
    if series.leaks:
        sentences.append("The program violates the isolation check, so its figures are invalid.")
    if sizes := [f"{p.n:,}" for p in series.points if p.unlucky.value >= MOSTLY_UNLUCKY]:
        sentences.append(
            f"Most runs at n = {', '.join(dict.fromkeys(sizes))} were unlucky, so little was "
            "tested there; set parameters at which the premises hold."
        )
    if all(run.exercised == 0 for run in runs_of(series)):
        sentences.append("The local search alone found every answer, so the rest was not tested.")
    return sentences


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
