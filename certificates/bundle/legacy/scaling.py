"""The laws of formats 1 and 2, and how they fit a sweep's rows."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from statistics import geometric_mean, linear_regression
from typing import Any, NamedTuple

from ...estimates import fit_exponent
from ...rows import Job, Row
from ..evidence import FitItem

_BASELINE = "bellman-ford"
_Baselines = Mapping[tuple[object, ...], int]


class Law(NamedTuple):
    exponent: float
    logs: int | None
    variable: str = "n"
    value: Callable[[Mapping[str, Any]], float] = lambda facts: facts["n"]
    parameters: tuple[str, ...] = ()


LAWS = {
    "bellman-ford": Law(1, 0),
    "exact-sssp": Law(1 / 2, 2, "SPD", lambda f: f["spd"]),
    "multi-source": Law(1 / 2, 2, "kh", lambda f: f["k"] * f["h"], ("k", "h")),
    "token-dissemination": Law(1 / 2, 1, "k", lambda f: f["k"], ("k",)),
    "exact-apsp": Law(2 / 3, 1),
    "approx-apsp": Law(1 / 2, 1),
    "eps-apsp": Law(1 / 2, 1),
    "bcc-sssp": Law(1 / 3, None),
    "baswana-sen": Law(0, 0),
    "skeleton-spanner": Law(1, 3, "h·n^(1/k)", lambda f: f["h"] * f["n"] ** (1 / f["k"])),
    "recursive-sssp": Law(3, None, "α", lambda f: f["alpha"], ("alpha",)),
    "routing-apsp": Law(1 / 2, 1),
    "oracle-sssp": Law(1 / 3, 1),
    "tree-sssp": Law(0, 1),
}


class _Point(NamedTuple):
    n: int
    rounds: float
    variable: float
    baseline: float
    problem: str | None


def fits(rows: Sequence[Row]) -> tuple[FitItem, ...]:
    one_size = len({row.job.size for row in rows}) == 1
    baselines = {
        _graph_of(row.job): row.measured.rounds
        for row in rows
        if row.job.protocol == _BASELINE
        and not row.job.settings
        and row.measured.verdict == "holds"
    }
    series: dict[tuple[Any, ...], dict[Any, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        job, law = row.job, LAWS.get(row.job.protocol)
        pooled = law.parameters if law and one_size else ()
        fixed = tuple(pair for pair in job.settings.items() if pair[0] not in pooled)
        series[job.protocol, job.family, fixed][job.size, *job.settings.items()].append(row)
    return tuple(_fit(key, list(groups.values()), baselines) for key, groups in series.items())


def _graph_of(job: Job) -> tuple[object, ...]:
    return job.family, job.size, job.seed, job.max_weight


def _mean(values: Iterable[float | None]) -> float:
    positive = [value for value in values if value]
    return round(geometric_mean(positive), 4) if positive else 0.0


def _point(rows: Sequence[Row], baselines: _Baselines) -> _Point:
    sound = [row for row in rows if row.measured.verdict != "violated"]
    return _Point(
        n=rows[0].measured.n,
        rounds=_mean(row.measured.rounds for row in sound),
        variable=_mean(row.measured.variable for row in sound),
        baseline=_mean(baselines.get(_graph_of(row.job)) for row in sound),
        problem=rows[0].measured.problem,
    )


def _fit(key: tuple[Any, ...], groups: Sequence[Sequence[Row]], baselines: _Baselines) -> FitItem:
    protocol, family, settings = key
    verdicts = [row.measured.verdict for group in groups for row in group]
    points = sorted((_point(g, baselines) for g in groups), key=lambda p: (p.n, p.variable))
    usable = [point for point in points if point.rounds]
    law = LAWS.get(protocol)
    logs = law.logs if law else None
    xs = [point.variable for point in usable]
    if not fit_exponent(xs, _rounds(usable, 0)) and (not law or law.variable != "n"):
        law, xs = None, [point.n for point in usable]
    problems = ("sssp", "multi-source", "apsp", "diameter")
    compared = [p for p in usable if p.baseline and points[0].problem in problems]
    return FitItem(
        protocol=protocol,
        series=f"{protocol} on {family}" + "".join(f", {name}={value}" for name, value in settings),
        smallest=points[0].n,
        largest=points[-1].n,
        runs=len(verdicts),
        unlucky=verdicts.count("unlucky"),
        violated=verdicts.count("violated"),
        variable=law.variable if law else "n",
        paper_exponent=float(round(law.exponent, 4)) if law else None,
        raw=fit_exponent(xs, _rounds(usable, 0)),
        logs=logs,
        adjusted=None if logs is None else fit_exponent(xs, _rounds(usable, logs)),
        crossover=_crossover(compared, logs) if compared and protocol != _BASELINE else "",
    )


def _rounds(points: Sequence[_Point], logs: int) -> list[float]:
    return [p.rounds / max(1, math.log2(p.n)) ** logs for p in points]


def _crossover(points: Sequence[_Point], logs: int | None) -> str:
    ratios = [p.rounds / p.baseline for p in points]
    last = f"{ratios[-1]:,.{2 if ratios[-1] < 10 else 0}f} times its rounds at n = {points[-1].n:,}"
    if ratios[-1] < 1:
        return f"Observed: faster than Bellman-Ford at the largest size, with {last}."
    where = "any size run" if min(ratios) >= 1 else "the largest size"
    observed = f"Observed: no faster than Bellman-Ford at {where}, with {last}."
    if len({p.n for p in points}) < 3:
        return f"{observed} An extrapolation needs three sizes."
    guesses = [f"{_meeting(points, ratios, 0)} by the raw fit"]
    if logs:
        guesses.append(f"{_meeting(points, ratios, logs)} by the fit with the logarithms")
    return f"{observed} Extrapolation, not a measurement: {'; '.join(guesses)}."


def _meeting(points: Sequence[_Point], ratios: Sequence[float], logs: int) -> str:
    us = [math.log2(p.n) for p in points]
    vs = [math.log2(r / max(1, u) ** logs) for u, r in zip(us, ratios, strict=True)]
    slope, intercept = linear_regression(us, vs)
    grid = [u / 8 for u in range(math.ceil(8 * us[-1]), 8 * 64 + 1)]
    behind = [u for u in grid if intercept + slope * u + logs * math.log2(u) > -1e-9]
    if not grid or grid[-1] in behind:
        return "no crossover below n = 2^64"
    fit = fit_exponent([p.n for p in points], [2**v for v in vs])
    near = f"a crossover near n = 10^{max(behind, default=grid[0]) * math.log10(2):.1f}"
    is_sure = fit and fit.high is not None and fit.high < 0
    return near if is_sure else f"{near} (or none, within the interval)"
