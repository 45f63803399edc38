"""One run of a sweep, as a worker does it."""

import hashlib
import sys
import tempfile
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import msgspec

from hybridsp.certificates.rows import Job, Row, measure
from hybridsp.reference.declaration import NodeProgram, Setting
from hybridsp.reference.errors import InputError
from hybridsp.reference.instance import Instance

from ..lookup import find_protocol
from ..runs import run_instance
from ..sources import source_digest
from .plan import describe, instance_of


class Task(NamedTuple):
    """A job, and the digest of the code that must run it."""

    job: Job
    code: str
    keep_log: bool

    @property
    def key(self) -> str:
        """Equal only for tasks that have the same result."""
        return hashlib.sha256(msgspec.json.encode((self.job, self.code))).hexdigest()[:24]


class Outcome(NamedTuple):
    """All that a task yields. It travels as a message, so workers need no shared disk."""

    key: str
    row: Row
    log: bytes | None


@cache
def _own_code() -> bytes:
    """The digest of what decides a row: protocols, checks, figures, and networkx's generators."""
    return (version("networkx") + source_digest("reference", "checkers", "certificates")).encode()


def code_of(protocol: str) -> str:
    """A digest of hybridsp's code and of the file that defines the protocol."""
    return _code_with(find_protocol(protocol).program)


@cache  # a file that is edited after its import does not change what runs
def _code_with(program: NodeProgram) -> str:
    module = sys.modules.get(getattr(program, "__module__", ""))
    file = getattr(module, "__file__", None)
    source = Path(file).read_bytes() if file else b""
    return hashlib.sha256(_own_code() + source.replace(b"\r\n", b"\n")).hexdigest()


def perform(task: Task) -> Outcome:
    """Run and audit. An error names the run."""
    try:
        if code_of(task.job.protocol) != task.code:
            raise InputError(
                "the worker's hybridsp, networkx or protocol file differs from the sweep's; "
                "use the same everywhere, and run the sweep again"
            )
        instance = instance_of(task.job)
        with tempfile.TemporaryDirectory(prefix="hybridsp-") as folder:
            path = Path(folder, "run.jsonl.zst")
            measured = measure(run_instance(instance, log=path).audit)
            log = path.read_bytes() if task.keep_log else None
    except ValueError as error:
        raise InputError(f"{describe(task.job)}: {error}") from error
    return Outcome(task.key, Row(1, task.job, measured, _paper_lambda(instance, task.job)), log)


def worker_died(task: Task) -> InputError:
    """The error for a task that keeps taking its worker with it."""
    return InputError(
        f"{describe(task.job)}: every worker that tried this died, perhaps for lack of memory; "
        "use fewer jobs or smaller sizes. The finished runs are kept"
    )


def _paper_lambda(instance: Instance, job: Job) -> int | None:
    if rule := instance.protocol.paper_lambda:
        with suppress(InputError):  # the graph is too large for its SPD to be computed
            return rule(Setting(instance.network, job.constants, instance.parameters))
    return None
