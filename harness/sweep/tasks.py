"""One run of a sweep, as a worker does it."""

import hashlib
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import msgspec

from hybridsp.certificates.rows import Job, Row, measure
from hybridsp.checkers import Audit
from hybridsp.reference.declaration import Setting
from hybridsp.reference.errors import InputError, ProgramError
from hybridsp.reference.instance import Instance

from ..batches.subject import RunMode, Subject
from ..runs.audited import run_instance
from .code import code_of
from .plan import describe, instance_of


class Task(NamedTuple):
    """A job, and the digest of the code that must run it."""

    job: Job
    code: str
    keep_log: bool
    isolation: RunMode = "skip"
    local: Subject | None = None
    """The protocol and its checkers, if no other process can import them."""

    @property
    def key(self) -> str:
        """Equal only for tasks that have the same result."""
        facts = self.job, self.code, self.isolation
        return hashlib.sha256(msgspec.json.encode(facts)).hexdigest()[:24]


class Outcome(NamedTuple):
    """The result of a task. It is sent back whole, so workers need no shared disk."""

    key: str
    row: Row
    log: bytes | None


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
        instance = instance_of(job, subject.protocol)
        with tempfile.TemporaryDirectory(prefix="hybridsp-") as folder:
            path = Path(folder, "run.jsonl.zst")
            audit = _audited(subject, instance, path, task.isolation)
            log = path.read_bytes() if task.keep_log else None
    except ValueError as error:
        raise InputError(f"{describe(job)}: {error}") from error
    isolation = next((check.status for check in audit.checks if check.name == "isolation"), None)
    row = Row(1, job, measure(audit), _paper_lambda(instance, job), isolation=isolation)
    return Outcome(task.key, row, log)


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


def worker_died(task: Task) -> InputError:
    """The error for a task whose worker died at every attempt."""
    return InputError(
        f"{describe(task.job)}: every worker that tried this died, perhaps for lack of memory; "
        "use fewer jobs or smaller sizes. The finished runs are kept"
    )


def _paper_lambda(instance: Instance, job: Job) -> int | None:
    if rule := instance.protocol.paper_lambda:
        with suppress(InputError):  # the graph is too large for its SPD to be computed
            return rule(Setting(instance.network, job.constants, instance.parameters))
    return None
