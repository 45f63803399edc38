"""Work in a fork of this process, which sees its memory as it was and cannot change it."""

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


class Overdue(BaseException):
    """Raised in a node that takes too long. No ``except Exception`` of its program holds it up."""


def can_fork() -> bool:
    """On macOS, system libraries that numpy uses do not survive a fork."""
    return hasattr(os, "fork") and sys.platform != "darwin"


class Child:
    """Forks at once. The fork waits for ``begin``, and calls ``work`` with those arguments."""

    def __init__(self, work: Callable[..., Any]) -> None:
        self._pipe, theirs = Pipe()
        with theirs, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            self._pid = os.fork()  # warns of threads; a lock that one of them held is overdue
            if not self._pid:
                self._pipe.close()
                _serve(theirs, work)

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
        gc.freeze()  # what the parent left is neither copied by a collection nor finalised twice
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
def patience(seconds: float) -> Iterator[None]:
    """Raise ``Overdue`` after so long, where this thread has a timer that nobody else uses."""

    def ring(*_: object) -> None:
        raise Overdue

    has_timer = hasattr(signal, "setitimer") and current_thread() is main_thread()
    with ExitStack() as undo:
        if has_timer and not signal.getitimer(signal.ITIMER_REAL)[0]:
            undo.callback(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, ring))
            undo.callback(signal.setitimer, signal.ITIMER_REAL, 0)
            signal.setitimer(signal.ITIMER_REAL, seconds, 1)
        yield
