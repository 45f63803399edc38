"""A sweep's results as flat records, as CSV and as JSON."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from msgspec.structs import asdict

from hybridsp.certificates.estimates import Estimate
from hybridsp.certificates.rows import Job, Measured, Row, encode_rows
from hybridsp.certificates.scaling import Point, Series
from hybridsp.checkers.suites import law_of

from ..files.csv_output import csv_lines

FlatRow = dict[str, Any]
TABLES = ("rows.json", "runs.csv", "points.csv", "fits.csv")
_BUILT_IN_COLUMNS = {"n", "variable", "rounds", "baseline", "paper_lambda", "runs", "violated"}
_BUILT_IN_COLUMNS |= {"unlucky", "unlucky_low", "unlucky_high", "log", "isolation"}
_BUILT_IN_COLUMNS |= {*Measured.__struct_fields__, *Job.__struct_fields__} - {"graph", "steps"}
LATER_COLUMNS = ("predicted_rounds", "steps")
"""Earlier releases had neither. So a declared figure of such a name keeps its column."""


def tables(rows: Sequence[Row], series: Sequence[Series]) -> dict[str, bytes]:
    """The content of each of `TABLES`. It depends neither on the time nor on the machine."""
    points = [point for each in series for point in point_records(each)]
    records = run_records(rows), points, [*map(fit_record, series)]
    return dict(zip(TABLES, (encode_rows(rows), *map(_csv, records)), strict=True))


def file_stem(name: str) -> str:
    """The name of a series or a graph, made safe for a file name."""
    return re.sub(r"[^A-Za-z0-9.=]+", "-", name)[:100]


def runs_of(series: Series) -> list[Measured]:
    return [run for point in series.points for run in point.runs]


def own_columns(runs: Iterable[Measured]) -> dict[str, str]:
    """The column of each declared figure: its name, after ``own_`` if that is taken."""
    names = (name for run in runs for name in run.figures)
    return {name: f"own_{name}" if name in _BUILT_IN_COLUMNS else name for name in names}


def run_records(rows: Sequence[Row]) -> list[FlatRow]:
    """One dict for each run. All have the same keys, and each value is a number, text or None."""
    columns = own_columns(row.measured for row in rows)
    records = []
    for row in rows:
        run = row.measured
        record = asdict(row.job) | asdict(run) | {"stretch": run.worst_stretch}
        for key in ("checkers", "graph", "accepted", "figures", "infinite", "steps"):
            del record[key]
        record |= {"paper_lambda": row.paper_lambda, "log": row.log}
        record |= {"accepted": "; ".join(run.accepted), "isolation": row.isolation}
        record |= {"checkers": row.job.checkers, "predicted_rounds": row.predicted}
        record |= {"steps": _as_text(run.steps)}
        record |= {column: run.own_figures.get(name) for name, column in columns.items()}
        records.append({key: _flat(value) for key, value in record.items()})
    return records


def point_records(series: Series) -> list[FlatRow]:
    """For each size, the mean rounds and the largest of the other figures."""
    columns = own_columns(runs_of(series))
    return [
        _names(series)
        | {key: getattr(point, key) for key in ("n", "variable", "rounds", "baseline")}
        | {
            key: _largest(getattr(run, key) for run in point.runs)
            for key in ("round_bound", "lower_bound", "peak_local_load")
        }
        | {"stretch": _largest(run.worst_stretch for run in point.runs)}
        | {"stretch_bound": _largest(run.stretch_bound for run in point.runs)}
        | {"paper_lambda": point.paper_lambda, "runs": len(point.runs)}
        | {"violated": sum(run.verdict == "violated" for run in point.runs)}
        | _interval("unlucky", point.unlucky)
        | {"accepted": "; ".join(sorted({text for run in point.runs for text in run.accepted}))}
        | {"predicted_rounds": point.predicted, "steps": _as_text(steps_of(point))}
        | {
            column: _largest(run.own_figures.get(name) for run in point.runs)
            for name, column in columns.items()
        }
        for point in series.points
    ]


def steps_of(point: Point) -> dict[str, float]:
    """The point's mean rounds, divided among the steps as the rounds of its sound runs are."""
    total = sum((Counter(r.steps) for r in point.runs if r.verdict != "violated"), Counter[str]())
    return {name: round((point.rounds or 0) * x / total.total(), 1) for name, x in total.items()}


def _as_text(steps: Mapping[str, float]) -> str:
    return "; ".join(f"{name}={_cell(rounds)}" for name, rounds in steps.items())


def fit_record(series: Series) -> FlatRow:
    """The fitted exponents and those of the bound, the unlucky share and the crossover."""
    law = law_of(series.protocol)
    return (
        _names(series)
        | {"source": law and law.source, "bound": law and law.bound}
        | {key: getattr(series, key) for key in ("variable", "paper_exponent", "logs")}
        | _interval("raw", series.raw)
        | _interval("adjusted", series.adjusted)
        | {"runs": series.runs, "violated": series.violated}
        | _interval("unlucky", series.unlucky)
        | {"crossover": series.crossover, "accepted": "; ".join(series.accepted)}
        | _interval("bound_exponent", series.bound_exponent)
        | {"variant": bool(law and law.variant)}
    )


def for_json(record: FlatRow, point: Point) -> FlatRow:
    """JSON has no ∞, so such a figure is None and is named in ``infinite``."""
    if "steps" not in own_columns(point.runs):
        record = record | {"steps": [{"name": k, "rounds": x} for k, x in steps_of(point).items()]}
    infinite = [key for key, value in record.items() if value == math.inf]
    return record | dict.fromkeys(infinite) | {"infinite": infinite}


def _largest(values: Iterable[float | str | None]) -> float | str | None:
    """The largest value, or all distinct values of a figure that is not a number."""
    given = [value for value in values if value is not None]
    if any(isinstance(value, str) for value in given):
        return "; ".join(sorted(set(map(str, given))))
    return max(given, default=None)


def _names(series: Series) -> FlatRow:
    return {"protocol": series.protocol, "family": series.family, "settings": series.settings}


def _interval(name: str, estimate: Estimate | None) -> FlatRow:
    return {
        name: estimate and estimate.value,
        f"{name}_low": estimate and estimate.low,
        f"{name}_high": estimate and estimate.high,
    }


def _csv(records: Sequence[FlatRow]) -> bytes:
    header = list(dict.fromkeys(key for record in records for key in record))
    rows = ([_cell(_flat(record.get(key))) for key in header] for record in records)
    return b"".join(csv_lines(header, rows))


def _flat(value: object) -> object:
    if isinstance(value, Mapping):
        value = [f"{key}={each}" for key, each in value.items()]
    return " ".join(value) if isinstance(value, list) else value


def _cell(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value
