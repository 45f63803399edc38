"""A sweep from start to end: plan, resume, run, store, summarise."""

import os
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hybridsp.certificates.rows import Job, Row
from hybridsp.certificates.scaling import Series, summarise
from hybridsp.reference.declaration import Constants
from hybridsp.reference.errors import InputError

from ..folders import locked
from ..workers import in_processes
from .cluster import on_cluster
from .plan import expand
from .store import Store
from .tables import fit_record, point_records, tables
from .tasks import Outcome, Task, code_of, perform, worker_died


@dataclass(frozen=True, repr=False)
class Sweep:
    """The outcome of ``run_sweep``."""

    rows: list[Row]
    """Every run, the baseline's included."""
    series: list[Series]
    """The fits for the protocols that were asked for."""
    reused: int
    """How many of the runs were in the directory already."""

    def __repr__(self) -> str:
        return f"<Sweep of {len(self.rows)} runs: {self.verdict}>"

    @property
    def verdict(self) -> str:
        """``violated`` if any run is, else ``unlucky`` if any is, else ``holds``."""
        verdicts = {row.measured.verdict for row in self.rows}
        return next(v for v in ("violated", "unlucky", "holds") if v in verdicts)

    def to_json(self) -> dict[str, Any]:
        """What ``hybridsp sweep --json`` prints."""
        series = [fit_record(each) | {"points": point_records(each)} for each in self.series]
        counts = {"runs": len(self.rows), "reused": self.reused}
        return {"verdict": self.verdict, **counts, "series": series}


def run_sweep(
    protocols: str | Sequence[str],
    out: str | os.PathLike[str],
    *,
    families: str | Sequence[str] = "path",
    sizes: Sequence[int] = (16, 32, 64, 128),
    seeds: int = 3,
    parameters: Mapping[str, object] | None = None,
    max_weight: int | None = None,
    as_printed: bool = False,
    constants: Constants = "practical",
    keep_logs: bool = False,
    plots: bool = True,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Sweep:
    """Run and audit every combination, and write tables and plots to the directory ``out``.

    Each run is stored as it finishes, and one that ``out`` holds already is not repeated.

    Args:
        protocols: Built-in names or ``module:function``. Bellman-Ford runs too, as the baseline.
        out: A new or empty directory, or that of an earlier sweep.
        families: Such as ``path``, or ``grid:4xN`` with N for the size.
        sizes: The values of N.
        seeds: Each combination runs with the seeds 0 to seeds − 1.
        parameters: A value or a list of them for each key; it goes to the protocols that have it.
        max_weight: Gives the graphs seeded random weights from 1 to this.
        as_printed: Follow the paper's text, without the repairs.
        constants: The defaults that make small runs use the skeleton, or those of the proofs.
        keep_logs: Keep each run's log, so that its row can be audited again.
        plots: Whether to draw.
        jobs: Local processes. With more than 1, a script needs ``if __name__ == "__main__"``.
        scheduler: The address of a Dask scheduler, to use instead.
        progress: Is told of each finished run.

    Raises:
        ValueError: Bad input, or a run that cannot be done. The finished runs are kept.
    """
    if jobs < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
    names = _listed(protocols)
    if not all(isinstance(name, str) for name in names):
        raise InputError("give a sweep's protocols as names or module:function, for its workers")
    template = Job("", "", 1, 0, {}, max_weight, as_printed, constants)
    values = {key: _listed(value) for key, value in (parameters or {}).items()}
    planned = expand(template, names, _listed(families), sizes, seeds, values)
    codes = {name: code_of(name) for name in {job.protocol for job in planned}}
    tasks = [Task(job, codes[job.protocol], keep_logs) for job in planned]

    with locked(Path(out)):
        store, tell = Store(Path(out)), progress or (lambda _: None)
        missing = sorted((task for task in tasks if not store.load(task)), key=lambda t: t.job.size)
        reused = len(tasks) - len(missing)
        with closing(_outcomes(missing, jobs, scheduler)) as outcomes:
            for done, outcome in enumerate(outcomes, reused + 1):
                store.save(outcome)
                tell(f"{done:,} of {len(tasks):,} runs done")

        rows = [row for task in tasks if (row := store.load(task))]
        if len(rows) < len(tasks):
            raise InputError(f"stored runs have vanished from {out}; run the sweep again")
        series = summarise(rows)
        wanted = [each for each in series if each.protocol in names]
        files = tables(rows, series)
        if plots:
            from .plots import plot_files  # imports matplotlib

            files |= plot_files(wanted)
        store.publish(files)
    return Sweep(rows, wanted, reused)


def _listed(value: object) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | range) else [value]


def _outcomes(
    tasks: list[Task], jobs: int, scheduler: str | None
) -> Generator[Outcome, None, None]:
    if tasks and scheduler is not None:
        yield from on_cluster(tasks, scheduler)
    elif jobs == 1:
        yield from map(perform, tasks)
    else:
        with closing(in_processes(perform, tasks, jobs, worker_died, "spawn")) as finished:
            yield from (outcome for _, outcome in finished)
