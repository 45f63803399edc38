"""Doing the runs of a sweep: in this process, in local ones, or on a Dask cluster."""

from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from hybridsp.certificates.rows import BASELINE, Job, Row, measure
from hybridsp.checkers import Audit
from hybridsp.checkers.core.run import Run
from hybridsp.checkers.costs.cost import Given
from hybridsp.checkers.scratch import scratch_folder
from hybridsp.checkers.suites import find_suite
from hybridsp.reference.declaration import Setting
from hybridsp.reference.errors import InputError, ProgramError
from hybridsp.reference.instance import Instance

from ..batches.subject import RunMode, Subject
from ..batches.workers import in_processes
from ..runs.audited import run_instance
from .code import code_of
from .plan import Task, describe, instance_of

_SECONDS_TO_CONNECT = 10

Outcome = tuple[Row, bytes | None]
"""A run's row and its log. They are sent back whole, so workers need no shared disk."""
Finished = Generator[tuple[Task, Outcome], None, None]


def perform_all(tasks: Sequence[Task], jobs: int, scheduler: str | None) -> Finished:
    """Yield each task with its outcome as it finishes."""
    is_serial = jobs == 1 and scheduler is None
    yield from ((task, perform(task)) for task in tasks if task.local or is_serial)
    others = [task for task in tasks if not (task.local or is_serial)]
    if others and scheduler is not None:
        yield from _on_cluster(others, scheduler)
    else:
        yield from in_processes(perform, others, jobs, _worker_died, "spawn")


def _on_cluster(tasks: Sequence[Task], address: str) -> Finished:
    """The scheduler repeats the tasks of a worker that dies."""
    try:
        dask: Any = import_module("distributed")
    except ImportError:
        raise InputError("--scheduler needs Dask; install hybridsp with its extra [dask]") from None
    try:
        client = dask.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        futures = dict(zip(client.map(perform, tasks, pure=False), tasks, strict=True))
        for future in dask.as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except dask.KilledWorker:
                raise _worker_died(futures[future]) from None
            except (CancelledError, dask.comm.CommClosedError):
                raise InputError(
                    f"lost the Dask scheduler at {address}; run the sweep again to resume"
                ) from None
            yield futures[future], outcome
            future.release()


def perform(task: Task) -> Outcome:
    """Run and audit. An error names the run."""
    job = task.job
    try:
        subject = task.local or Subject.of(job.protocol, checkers=job.checkers)
        if not task.local and code_of(subject) != task.code:
            raise InputError(
                "the worker's code (hybridsp, networkx or your own) differs from the sweep's; "
                "use the same everywhere, and run the sweep again"
            )
        instance = instance_of(job, subject.protocol, task.network)
        with scratch_folder() as folder:
            path = Path(folder, "run.jsonl.zst")
            audit = _audited(subject, instance, path, task.isolation)
            log = path.read_bytes() if task.keep_log else None
    except ValueError as error:
        raise InputError(f"{describe(job)}: {error}") from error
    isolation = next((check.status for check in audit.checks if check.name == "isolation"), None)
    capacity = _paper_lambda(instance, job)
    return Row(1, job, measure(audit), capacity, None, isolation, _predicted(audit)), log


def _predicted(audit: Audit) -> int | None:
    """The baseline's formula does not say when it settles, which is what a sweep measures."""
    suite = find_suite(audit.protocol)
    if suite and suite.cost and audit.protocol != BASELINE:
        return suite.cost(Given.of_run(Run(audit.header, []))).rounds
    return None


def _audited(subject: Subject, instance: Instance, log: Path, mode: RunMode) -> Audit:
    """After a crash, repeat with isolation: state from an earlier run may be the cause."""
    try:
        return run_instance(instance, checkers=subject.checkers, log=log, isolation=mode).audit
    except ProgramError:
        if not subject.is_own:
            raise
    with subject.afresh():
        mode = None if mode == "skip" else mode
        return run_instance(instance, checkers=subject.checkers, log=log, isolation=mode).audit


def _worker_died(task: Task) -> InputError:
    return InputError(
        f"{describe(task.job)}: every worker that tried this died, perhaps for lack of memory; "
        "use fewer jobs or smaller sizes. The finished runs are kept"
    )


def _paper_lambda(instance: Instance, job: Job) -> int | None:
    if rule := instance.protocol.paper_lambda:
        with suppress(InputError):  # the graph is too large for its SPD to be computed
            return rule(Setting(instance.network, job.constants, instance.parameters))
    return None
