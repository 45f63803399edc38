"""How the rounds in a sweep's rows grow. docs/reference/sweeps.md explains the methods.

Everything here is observed on the sizes that ran, and nothing is proved. Bundles of formats 1 and 2
store these fits and sentences, by the laws of their time, so a test pins them.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from statistics import geometric_mean, linear_regression
from typing import Any

from msgspec import Struct

from hybridsp.checkers.suites import law_of

from .estimates import Estimate, binomial_interval, fit_exponent
from .rows import BASELINE, COMPARED, Job, Laws, Measured, Row

HORIZON = 64
"""Crossovers are sought up to n = 2^HORIZON."""
Baselines = Mapping[tuple[object, ...], int]


class Point(Struct, frozen=True):
    """The seeds of one size and setting. Means are geometric, over the runs not violated."""

    runs: list[Measured]
    n: int
    unlucky: Estimate
    rounds: float | None
    variable: float | None
    baseline: float | None
    """The round in which Bellman-Ford settled on the same graphs."""
    paper_lambda: int | None
    predicted: float | None
    job: Job
    """That of its first run."""


class Series(Struct, frozen=True):
    """One protocol on one family with one choice of settings, over the sizes."""

    protocol: str
    family: str
    settings: dict[str, str]
    points: list[Point]
    runs: int
    violated: int
    unlucky: Estimate
    """The highest share at any one point. Points share their seeds, so they cannot be pooled."""
    variable: str
    """What the exponents refer to: the law's variable, or n if that hardly varied."""
    paper_exponent: float | None
    raw: Estimate | None
    logs: int | None
    adjusted: Estimate | None
    """The exponent of rounds / (log₂ n)^logs."""
    crossover: str
    """A sentence that compares with Bellman-Ford, and labels any extrapolation as one."""
    bound_exponent: Estimate | None = None
    """The exponent of the explicit round bound, fitted like ``raw``."""
    accepted: list[str] = []
    """The caveats of its runs."""
    leaks: bool = False
    """Whether isolation is violated in any run, which puts the others in doubt too."""

    @property
    def name(self) -> str:
        settings = "".join(f", {key}={value}" for key, value in self.settings.items())
        return f"{self.protocol} on {self.family}{settings}"

    @property
    def varied(self) -> list[str]:
        """The parameters that take the place of the size."""
        settings = [point.job.settings for point in self.points]
        return [key for key in settings[0] if len({each[key] for each in settings}) > 1]

    @property
    def axis(self) -> str:
        return ", ".join(self.varied) or "n"

    def label(self, point: Point) -> str:
        """The point's place on the axis."""
        values = (point.job.settings[key].removesuffix(".0") for key in self.varied)
        return ", ".join(values) or f"{point.n:,}"


def summarise(rows: Sequence[Row], law_of: Laws = law_of, any_axis: bool = False) -> list[Series]:
    """Group the rows of one sweep, in their order, and fit each group.

    With a single size, the settings that make up a law's variable (such as k) take its place.
    With `any_axis`, another parameter may, which is how a sweep prints and draws its runs.
    """
    one_size = len({row.job.size for row in rows if not row.job.graph}) <= 1
    baselines = {
        _graph_of(row.job): row.measured.rounds
        for row in rows
        if row.job.protocol == BASELINE and not row.job.settings and row.measured.verdict == "holds"
    }
    pairs = {(row.job.protocol, *pair) for row in rows for pair in row.job.settings.items()}
    values = Counter((protocol, key) for protocol, key, _ in pairs)
    groups: dict[tuple[Any, ...], dict[Any, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        job, law = row.job, law_of(row.job.protocol)
        pooled = law.parameters if law and one_size else ()
        varied = {key: count for key in job.settings if (count := values[job.protocol, key]) > 1}
        if any_axis and one_size and varied and varied.keys().isdisjoint(pooled):
            pooled = (max(varied, key=varied.__getitem__),)
        fixed = tuple(pair for pair in job.settings.items() if pair[0] not in pooled)
        series = job.protocol, job.family, bool(job.settings), fixed  # the baseline stands apart
        groups[series][job.size, *job.settings.items()].append(row)
    return [
        _series(points.values(), dict(fixed), law_of, baselines)
        for (*_, fixed), points in groups.items()
    ]


def _graph_of(job: Job) -> tuple[object, ...]:
    return job.family, job.size, job.seed, job.max_weight


def _mean(values: Iterable[float | None]) -> float | None:
    positive = [value for value in values if value]
    return round(geometric_mean(positive), 4) if positive else None


def _point(rows: Sequence[Row], baselines: Baselines) -> Point:
    runs = [row.measured for row in rows]
    sound = [row for row in rows if row.measured.verdict != "violated"]
    compared = sound if runs[0].problem in COMPARED else []
    lambdas = [row.paper_lambda for row in rows if row.paper_lambda is not None]
    return Point(
        runs=runs,
        n=runs[0].n,
        unlucky=binomial_interval(sum(run.verdict == "unlucky" for run in runs), len(runs)),
        rounds=_mean(row.measured.rounds for row in sound),
        variable=_mean(row.measured.variable for row in sound),
        baseline=_mean(baselines.get(_graph_of(row.job)) for row in compared),
        paper_lambda=max(lambdas, default=None),
        predicted=_mean(row.predicted for row in rows),
        job=rows[0].job,
    )


def _series(
    groups: Collection[list[Row]], settings: dict[str, str], law_of: Laws, baselines: Baselines
) -> Series:
    rows = [row for group in groups for row in group]
    protocol = rows[0].job.protocol
    law = law_of(protocol)
    points = [_point(group, baselines) for group in groups]
    points.sort(key=lambda point: (point.n, point.variable or 0))
    runs = [run for point in points for run in point.runs]
    logs = law.logs if law else None
    usable = [point for point in points if point.rounds]
    xs = [point.variable or 0.0 for point in usable]
    if not fit_exponent(xs, _rounds(usable, 0)) and (not law or law.variable != "n"):
        # There is no law, or its variable hardly varied. So the fit is in n.
        law = None
        xs = [point.n for point in usable]
    compares = protocol != BASELINE and runs[0].problem in COMPARED
    bounds = [_mean(run.round_bound for run in point.runs) or 0.0 for point in usable]
    return Series(
        protocol=protocol,
        family=rows[0].job.family,
        settings=settings,
        points=points,
        runs=len(runs),
        violated=sum(run.verdict == "violated" for run in runs),
        unlucky=max((point.unlucky for point in points), key=lambda share: share.value),
        variable=law.variable if law else "n",
        paper_exponent=round(law.exponent, 4) if law else None,
        raw=fit_exponent(xs, _rounds(usable, 0)),
        logs=logs,
        adjusted=None if logs is None else fit_exponent(xs, _rounds(usable, logs)),
        crossover=crossover([p for p in usable if p.baseline], logs) if compares else "",
        bound_exponent=fit_exponent(xs, bounds),
        accepted=caveats(rows),
        leaks=any(row.isolation == "violated" for row in rows),
    )


def caveats(rows: Sequence[Row]) -> list[str]:
    """The caveats of these runs, and one more if isolation ran in only some of them."""
    found = {text for row in rows for text in row.measured.accepted}
    isolated = sum(row.isolation is not None for row in rows)
    if 0 < isolated < len(rows):
        found.add(
            "not checked: that the nodes share no state, except in a sample of "
            f"{isolated:,} of the {len(rows):,} runs"
        )
    return sorted(found)


def _rounds(points: Sequence[Point], logs: int) -> list[float]:
    return [(p.rounds or 0) / max(1, math.log2(p.n)) ** logs for p in points]


def crossover(points: Sequence[Point], logs: int | None) -> str:
    """Who is faster at the largest size, and if the baseline is, where the fitted curves meet."""
    if not points:
        return ""
    ratios = [(p.rounds or 0) / (p.baseline or 1) for p in points]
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


def _meeting(points: Sequence[Point], ratios: Sequence[float], logs: int) -> str:
    """Fit the ratio of the rounds as c·n^b·(log₂ n)^logs, and say from which n it stays below 1."""
    us = [math.log2(p.n) for p in points]
    vs = [math.log2(r / max(1, u) ** logs) for u, r in zip(us, ratios, strict=True)]
    slope, intercept = linear_regression(us, vs)
    # The fitted ratio need not be monotone, so it is evaluated at eight sizes in each doubling.
    grid = [u / 8 for u in range(math.ceil(8 * us[-1]), 8 * HORIZON + 1)]
    behind = [u for u in grid if intercept + slope * u + logs * math.log2(u) > -1e-9]
    if not grid or grid[-1] in behind:
        return f"no crossover below n = 2^{HORIZON}"
    fit = fit_exponent([p.n for p in points], [2**v for v in vs])
    is_falling = fit and fit.high is not None and fit.high < 0
    doubt = "" if is_falling else " (or none, within the interval)"
    return f"a crossover near n = 10^{max(behind, default=grid[0]) * math.log10(2):.1f}{doubt}"
