"""The command of a sweep, and that its rows are exactly the runs which this command makes.

A sweep writes rows.json only when all runs of its command are done, and it refuses a command of
which one run is refused. So honest rows always fill a grid, also after an interruption.
"""

import shlex
from collections.abc import Iterator, Sequence
from itertools import product

from ..rows import BASELINE, COMPARED, Job, Row
from .recipes import ENGINE_SETTINGS, recipe_of


def command(rows: Sequence[Row], names_baseline: bool) -> str:
    """Formats 1 and 2 do not name a baseline for the sake of its flags, such as ``--checker``."""
    jobs = [row.job for row in rows]
    named = _named(jobs, names_baseline)
    families, sizes, seeds = _graphs(jobs)
    words = ["hybridsp", "sweep", *dict.fromkeys(job.protocol for job in named)]
    words += ["--family", ",".join(families), "--sizes", ",".join(map(str, sizes))]
    words += ["--seeds", str(seeds)]
    for key, given in _values(named).items():
        words += ["--set", f"{key}={','.join(given)}"]
    if named[0].max_weight is not None:
        words += ["--max-weight", str(named[0].max_weight)]
    return shlex.join([*words, *_flags(named[0])])


def fault(rows: Sequence[Row]) -> str | None:
    """Why these rows are not those of a sweep that a bundle can hold, if that is so."""
    jobs = [row.job for row in rows]
    named = _named(jobs, names_baseline=False)
    if any(job.graph for job in jobs):
        return "a bundle must repeat its sweeps without any file, so it takes none with --graph"
    if len({row.log is None for row in rows}) > 1:
        return "only some of its rows have a log, but a sweep keeps all logs or none"
    if any(row.isolation == "violated" and row.measured.verdict != "violated" for row in rows):
        return "a row violates isolation, but is not given as violated"
    if len({_flags(job) for job in named}) > 1:
        return "its rows differ in --as-printed, --constants or --checker"
    points = {_point(job) for job in jobs}
    if len(points) < len(jobs):
        return "it counts a run twice"
    # Each row lies in the grid, which is made from the rows. So there can be no other run.
    has_baseline = any(row.measured.problem in COMPARED for row in rows)  # its own rows count too
    for job in _grid(jobs, named, has_baseline):
        if _point(job) not in points:
            return f"it lacks a run of its command: {recipe_of(job).command}"
    return None


def _grid(jobs: Sequence[Job], named: Sequence[Job], has_baseline: bool) -> Iterator[Job]:
    """Each protocol gets all values of the parameters that it has."""
    values = _values(named)
    families, sizes, seeds = _graphs(jobs)
    series: list[tuple[str, set[str]]] = []
    for protocol in dict.fromkeys(job.protocol for job in named):
        own = {key for job in named if job.protocol == protocol for key in job.settings}
        series.append((protocol, own | (values.keys() & ENGINE_SETTINGS)))
    if has_baseline:
        series.append((BASELINE, set()))
    for (protocol, keys), family, size in product(series, families, sizes):
        for chosen in product(*(values[key] for key in sorted(keys))):
            settings = dict(zip(sorted(keys), chosen, strict=True))
            for seed in range(seeds):  # not in a product, which would list a forged 2^60 first
                yield Job(protocol, family, size, seed, settings, jobs[0].max_weight)


def _named(jobs: Sequence[Job], names_baseline: bool) -> Sequence[Job]:
    """All but the runs of the baseline that a sweep adds by itself."""
    named = [
        job
        for job in jobs
        if job.protocol != BASELINE or job.settings or (names_baseline and _flags(job))
    ]
    return named or jobs


def _graphs(jobs: Sequence[Job]) -> tuple[list[str], list[int], int]:
    families = list(dict.fromkeys(job.family for job in jobs))
    return families, sorted({job.size for job in jobs}), 1 + max(job.seed for job in jobs)


def _values(jobs: Sequence[Job]) -> dict[str, dict[str, None]]:
    values: dict[str, dict[str, None]] = {}
    for job in jobs:
        for key, value in job.settings.items():
            values.setdefault(key, {})[value] = None
    return values


def _flags(job: Job) -> tuple[str, ...]:
    words = ["--constants", "proof"] if job.constants == "proof" else []
    words += [word for spec in job.checkers for word in ("--checker", spec)]
    return (*words, "--as-printed") if job.as_printed else tuple(words)


def _point(job: Job) -> tuple[object, ...]:
    """One protocol may write a value as 2, and another as 2.0."""
    settings = {(key, value.removesuffix(".0")) for key, value in job.settings.items()}
    return job.protocol, job.family, job.size, job.seed, frozenset(settings)
