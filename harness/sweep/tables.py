"""A sweep's results as CSV, as JSON and in words."""

import math
import re
from collections.abc import Mapping, Sequence

from msgspec.structs import asdict

from hybridsp.certificates.estimates import Estimate
from hybridsp.certificates.rows import LAWS, Row, encode_rows
from hybridsp.certificates.scaling import Series

from ..csv_output import csv_lines

Record = dict[str, object]
TABLES = ("rows.json", "runs.csv", "points.csv", "fits.csv")


def tables(rows: Sequence[Row], series: Sequence[Series]) -> dict[str, bytes]:
    """The content of each of `TABLES`, which holds no time and no host."""
    runs = [
        asdict(row.job) | asdict(row.measured) | {"paper_lambda": row.paper_lambda, "log": row.log}
        for row in rows
    ]
    points = [point for each in series for point in point_records(each)]
    contents = encode_rows(rows), _csv(runs), _csv(points), _csv([*map(fit_record, series)])
    return dict(zip(TABLES, contents, strict=True))


def file_stem(series: Series) -> str:
    """The series' name, as a part of a file's."""
    return re.sub(r"[^A-Za-z0-9.=]+", "-", series.name)[:100]


def point_records(series: Series) -> list[Record]:
    """For each size, the mean rounds and the worst of the other figures."""
    worst = ("round_bound", "lower_bound", "peak_local_load", "stretch", "stretch_bound")
    return [
        _names(series)
        | {key: getattr(point, key) for key in ("n", "variable", "rounds", "baseline")}
        | {
            key: max(
                (v for run in point.runs if (v := getattr(run, key)) is not None), default=None
            )
            for key in worst
        }
        | {"paper_lambda": point.paper_lambda, "runs": len(point.runs)}
        | {"violated": sum(run.verdict == "violated" for run in point.runs)}
        | _interval("unlucky", point.unlucky)
        for point in series.points
    ]


def fit_record(series: Series) -> Record:
    """The exponents beside the paper's, the luck and the crossover."""
    law = LAWS.get(series.protocol)
    return (
        _names(series)
        | {"source": law and law.source, "bound": law and law.bound}
        | {key: getattr(series, key) for key in ("variable", "paper_exponent", "logs")}
        | _interval("raw", series.raw)
        | _interval("adjusted", series.adjusted)
        | {"runs": series.runs, "violated": series.violated}
        | _interval("unlucky", series.unlucky)
        | {"crossover": series.crossover}
    )


def findings(series: Series) -> list[str]:
    """The fits, the crossover, and what a reader of the figures must know, as sentences."""
    runs = [(run, point.paper_lambda) for point in series.points for run in point.runs]
    sentences = [_exponents(series), *filter(None, re.split(r"(?<=\.) ", series.crossover))]
    if series.violated:
        sentences.append(
            f"Violated: {series.violated:,} of {series.runs:,} runs, left out of the fits."
        )
    if any(
        r.local_capacity is None and r.peak_local_load > (limit or math.inf) for r, limit in runs
    ):
        sentences.append("λ was unlimited; --set lambda=paper holds the load to the paper's λ.")
    if all(run.exercised == 0 for run, _ in runs):
        sentences.append("The local search alone had every answer, so the rest was not tested.")
    return sentences


def _exponents(series: Series) -> str:
    if series.raw is None:
        return "No exponent: that needs sound runs at sizes that differ by half or more."
    text = f"Exponent in {series.variable}, with 95% interval: {series.raw:.2f} raw"
    if series.logs and series.adjusted:
        factor = "log n" if series.logs == 1 else f"(log n)^{series.logs}"
        text += f"; {series.adjusted:.2f} with {factor} divided out"
    if series.paper_exponent is not None:
        law = LAWS[series.protocol]
        text += f"; {series.paper_exponent:.2f} in the bound {law.bound}"
    return text + "."


def _names(series: Series) -> Record:
    return {"protocol": series.protocol, "family": series.family, "settings": series.settings}


def _interval(name: str, estimate: Estimate | None) -> Record:
    return {
        name: estimate and estimate.value,
        f"{name}_low": estimate and estimate.low,
        f"{name}_high": estimate and estimate.high,
    }


def _csv(records: Sequence[Record]) -> bytes:
    rows = (map(_cell, record.values()) for record in records)
    return b"".join(csv_lines(list(records[0]), rows))


def _cell(value: object) -> object:
    if isinstance(value, Mapping):
        value = [f"{key}={each}" for key, each in value.items()]
    if isinstance(value, list):
        value = " ".join(value)
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value
