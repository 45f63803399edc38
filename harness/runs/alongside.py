"""Auditing a long run's log in a second process, while it is written.

That only saves time. If the second process gives no result, for any reason, this one audits the
log itself.
"""

import mmap
import multiprocessing
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from types import SimpleNamespace
from typing import Any, BinaryIO

from hybridsp.checkers import Audit, Checker, audit
from hybridsp.checkers.log.reader import Source
from hybridsp.reference.instance import Instance

from ..isolation.child import CannotRun, Child, can_fork
from .estimates import available, cores, estimate

Progress = Callable[[int], None]

_LONG_RUN = 0.2
"""Seconds. A run that ends sooner is not worth a process."""
_POLL_SECONDS = 0.01
_IS_WHOLE, _ROUND = 0, 1
"""Positions in the shared memory: whether the log is complete, and the round being audited."""


class Auditor:
    """Audits one run. Call ``watching`` before the run, ``audit`` after it, and then ``close``."""

    def __init__(self, instance: Instance, checkers: Sequence[type[Checker]]) -> None:
        self._instance = instance
        self._checkers = checkers
        self._child: Child | None = None
        self._shared: memoryview

    def watching(self, log: BinaryIO, progress: Progress | None) -> Progress | None:
        """``progress``, which also starts the second process once the run has proved long."""
        if self._checkers:  # they may print, stop in a debugger, or keep results in this process
            return progress
        start_at: float | None = time.perf_counter() + _LONG_RUN

        def watch(number: int) -> None:
            nonlocal start_at
            if start_at is not None and time.perf_counter() >= start_at:
                start_at = None
                if _may_fork() and 2 * estimate(self._instance) < available():
                    with suppress(OSError):
                        descriptor = log.fileno()
                        self._shared = memoryview(mmap.mmap(-1, 16)).cast("q")
                        self._child = Child(self._audit_while_written)
                        self._child.begin(descriptor, os.getpid())
            if progress:
                progress(number)

        return watch

    def _audit_while_written(self, descriptor: int, writer: int) -> Audit | None:
        """In the fork. At an error or a warning it gives up, and the first process reports that."""
        offset = 0

        def read(size: int) -> bytes:
            nonlocal offset
            while os.getppid() == writer:
                is_whole = self._shared[_IS_WHOLE]
                block = os.pread(descriptor, size, offset)
                if block or is_whole:
                    offset += len(block)
                    return block
                time.sleep(_POLL_SECONDS)
            os._exit(1)

        warnings.showwarning = lambda *_, **__: os._exit(1)
        growing_log: Any = SimpleNamespace(read=read)
        with suppress(Exception):
            return audit(growing_log, progress=partial(self._shared.__setitem__, _ROUND))
        return None

    def audit(self, log: Source, progress: Progress | None) -> Audit:
        """The audit of the log, which must be whole and closed by now."""
        if self._child:
            self._shared[_IS_WHOLE] = 1
            show = progress or (lambda _: None)
            show(self._shared[_ROUND])
            with suppress(CannotRun):
                result = self._child.result(lambda: show(self._shared[_ROUND]))
                if isinstance(result, Audit):
                    return result
            self.close()
        return audit(log, checkers=self._checkers, progress=progress)

    def close(self) -> None:
        child, self._child = self._child, None
        if child:
            child.close()


def _may_fork() -> bool:
    """Not on one core, in a pool's worker, under a debugger or profiler, or beside threads.

    A fork would hang on a lock that another thread held, as in a notebook. It needs none of those
    that the command's spinner takes.
    """
    monitoring = getattr(sys, "monitoring", None)
    is_monitored = monitoring and any(map(monitoring.get_tool, range(6)))
    threads = [each for each in threading.enumerate() if type(each).__module__ != "rich.live"]
    return (
        can_fork()
        and cores() > 1
        and multiprocessing.parent_process() is None
        and not (sys.gettrace() or sys.getprofile() or is_monitored)
        and len(threads) == 1
    )
