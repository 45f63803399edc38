"""A sweep from start to end: plan, resume, run, store, summarise."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from pathlib import Path

from hybridsp.certificates.rows import Job
from hybridsp.certificates.scaling import summarise
from hybridsp.checkers.arguments import as_list
from hybridsp.reference.declaration import Constants
from hybridsp.reference.errors import InputError
from hybridsp.reference.protocols import PROTOCOLS

from ..batches.subject import Subject
from ..files.folders import locked
from ..graphs import GraphLike, GraphOptions
from ..isolation import Mode
from ..protocols.lookup import ProtocolLike
from ..runs.audited import CheckerLike
from .plan import expand, networks
from .result import Rows, Sweep
from .store import Store
from .tables import tables
from .tasks import perform_all


def run_sweep(
    protocols: ProtocolLike | Sequence[ProtocolLike],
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
    checkers: Sequence[CheckerLike] = (),
    isolation: Mode | None = None,
    graphs: str | Sequence[str | os.PathLike[str]] | Mapping[str, GraphLike] = (),
    options: GraphOptions | None = None,
) -> Sweep:
    """Run and audit every combination, and write tables and plots to the directory ``out``.

    Each run is stored as it finishes, and one that ``out`` holds already is not repeated.

    Args:
        protocols: As for ``run``. For distances, Bellman-Ford runs too, as the baseline. What is
            defined in a notebook or inside a function runs in this process, and never resumes.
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
        progress: Is called with a line of text after each run.
        checkers: Classes or ``module:Class``, to run beside the protocols' own.
        isolation: Which runs get the isolation check: ``all``, a ``sample``, or ``off``. By
            default a sample for your own protocol, and none for a built-in one.
        graphs: In place of families and sizes: files, backbones, or a dict of any graphs by name.
        options: How to read their weights and components.

    Raises:
        ValueError: Bad input, or a run that cannot be done. The finished runs are kept.
    """
    if jobs < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
    own = as_list(checkers)
    found = [Subject.of(each, checkers=own, isolation=isolation) for each in as_list(protocols)]
    subjects = _by_name(found)
    specs = list(found[0].checker_specs) if found else []
    template = Job("", "", 1, 0, {}, max_weight, as_printed, constants, specs)
    values = {key: as_list(value) for key, value in (parameters or {}).items()}
    given = networks(graphs, options or GraphOptions(), max_weight)
    families = as_list(families)
    tasks = [*expand(template, subjects, families, as_list(sizes), given, seeds, values, keep_logs)]

    with locked(Path(out)):
        store = Store(Path(out))
        missing = sorted((task for task in tasks if not store.load(task)), key=lambda t: t.job.size)
        reused = len(tasks) - len(missing)
        with closing(perform_all(missing, jobs, scheduler)) as finished:
            for done, (task, outcome) in enumerate(finished, reused + 1):
                store.save(task, *outcome)
                if progress:
                    progress(f"{done:,} of {len(tasks):,} runs done")

        rows = [row for task in tasks if (row := store.load(task))]
        if len(rows) < len(tasks):
            raise InputError(f"stored runs have vanished from {out}; run the sweep again")
        series = summarise(rows)
        wanted = [each for each in series if each.protocol in subjects]
        shown = [each for each in summarise(rows, any_axis=True) if each.protocol in subjects]
        files = tables(rows, series)
        if plots:
            from .plots import plot_files  # imports matplotlib

            files |= plot_files(shown)
        store.publish(files)
    return Sweep(Rows(rows), wanted, reused, shown)


def _by_name(subjects: Sequence[Subject]) -> dict[str, Subject]:
    """A closure is filed under its declared name, since several may come from one ``def``."""
    named: dict[str, Subject] = {}
    for subject in subjects:
        is_closure = "<locals>" in subject.spec and subject.protocol.name not in PROTOCOLS
        name = subject.protocol.name if is_closure else subject.spec
        if named.setdefault(name, subject) != subject:
            raise InputError(f"two protocols are called {name}; give each a name in @protocol")
    return named
