"""Run a function in a fork, which sees memory as it was at the fork and cannot change ours."""

import gc
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection, Pipe
from threading import current_thread, main_thread
from typing import Any, NoReturn


class CannotRun(Exception):
    """Isolation came to no result. The message says why."""


class TimedOut(KeyboardInterrupt):
    """Raised in a node that takes too long. Like Ctrl-C, it is not taken for the program's own."""


def can_fork() -> bool:
    """On macOS, system libraries that numpy uses do not survive a fork."""
    return hasattr(os, "fork") and sys.platform != "darwin"


class Child:
    """Forks at once. The fork waits for ``begin``, and calls ``work`` with those arguments."""

    def __init__(self, work: Callable[..., Any]) -> None:
        self._pipe, child_end = Pipe()
        with child_end, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            # Python warns that a fork may deadlock on a thread's lock. `time_limit` covers that.
            self._pid = os.fork()
            if not self._pid:
                self._pipe.close()
                _serve(child_end, work)

    def begin(self, *arguments: object) -> None:
        with suppress(OSError):  # ``result`` reports a fork that has died
            self._pipe.send(arguments)

    def result(self, waiting: Callable[[], None] = lambda: None) -> Any:
        try:
            while not self._pipe.poll(0.5):
                waiting()
            succeeded, answer = self._pipe.recv()
        except (EOFError, ConnectionError):
            raise CannotRun("the process in which the nodes ran alone has died") from None
        if not succeeded:
            raise answer
        return answer

    def close(self) -> None:
        self._pipe.close()
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(self._pid, signal.SIGKILL)
            os.waitpid(self._pid, 0)


def _serve(pipe: Connection, work: Callable[..., Any]) -> NoReturn:
    try:
        gc.freeze()  # so that the collector neither copies nor finalises the parent's objects
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        arguments = pipe.recv()
        try:
            pipe.send((True, work(*arguments)))
        except Exception as error:
            pipe.send((False, error))
    finally:
        os._exit(0)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raise ``TimedOut`` after that time, if this thread has a timer that is not in use."""

    def on_alarm(*_: object) -> None:
        raise TimedOut

    has_timer = hasattr(signal, "setitimer") and current_thread() is main_thread()
    with ExitStack() as undo:
        if has_timer and not signal.getitimer(signal.ITIMER_REAL)[0]:
            undo.callback(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, on_alarm))
            undo.callback(signal.setitimer, signal.ITIMER_REAL, 0)
            signal.setitimer(signal.ITIMER_REAL, seconds, 1)
        yield
