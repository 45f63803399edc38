"""Doing tasks in local processes, any of which may be killed.

`concurrent.futures` would lose every running task with one worker, and leave its workers behind
when the command is killed.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from typing import Any, NoReturn, TypeVar

from ..files.streams import prepare_streams

T = TypeVar("T")
R = TypeVar("R")

ATTEMPTS = 3
_SECONDS_TO_CLEAN_UP = 5


def in_processes(
    work: Callable[[T], R],
    tasks: Iterable[T],
    count: int,
    died: Callable[[T], Exception],
    start_method: str | None = None,
) -> Generator[tuple[T, R], None, None]:
    """Yield each task with its result as it finishes.

    A task whose process dies is given to a new one, and ``died`` is raised after three deaths.
    """
    context = multiprocessing.get_context(start_method)
    waiting = iter(tasks)
    # For the pipe to each worker: its process, its task, and the number of the attempt.
    busy: dict[Any, tuple[multiprocessing.Process, T, int]] = {}

    def assign(pipe: Connection | None, task: T, attempt: int = 1) -> None:
        if pipe is None:
            pipe, far_end = context.Pipe()
            process = context.Process(target=_serve, args=(work, far_end), daemon=True)  # type: ignore[attr-defined]
            with far_end, _signals_deferred(context.get_start_method()):
                process.start()
                busy[pipe] = process, task, attempt
        busy[pipe] = busy[pipe][0], task, attempt
        with suppress(OSError):  # a dead worker is noticed when its pipe is read
            pipe.send(task)

    def stop_workers(*pipes: Any) -> None:
        for pipe in pipes:
            busy[pipe][0].terminate()
        for pipe in pipes:
            process = busy.pop(pipe)[0]
            process.join(_SECONDS_TO_CLEAN_UP)
            process.kill()
            pipe.close()

    try:
        for task in islice(waiting, count):
            assign(None, task)
        while busy:
            pipe: Any = wait(list(busy))[0]
            busy[pipe] = busy.pop(pipe)  # move it to the end, so that no worker starves
            _, task, attempt = busy[pipe]
            try:
                result = pipe.recv()
            except (EOFError, OSError):
                if attempt == ATTEMPTS:
                    raise died(task) from None
                stop_workers(pipe)
                assign(None, task, attempt + 1)
                continue
            if isinstance(result, Exception):
                raise result
            if following := list(islice(waiting, 1)):
                assign(pipe, following[0])
            yield task, result
            if not following:
                stop_workers(pipe)
    finally:
        stop_workers(*busy)


@contextmanager
def _signals_deferred(start_method: str | None) -> Iterator[None]:
    """Put off Ctrl-C while a process is started, and in that process until `_serve` runs."""
    if sys.platform == "win32":
        yield
        return
    held = {signal.SIGINT}
    if start_method == "fork":
        held.add(signal.SIGTERM)  # the child begins with our handler
    else:
        resource_tracker.ensure_running()  # starting it later would undo the mask
    caught: list[int] = []
    handler = signal.getsignal(signal.SIGINT)
    swap = callable(handler) and threading.current_thread() is threading.main_thread()
    if swap:  # another thread can take the signal, whatever this one masks
        signal.signal(signal.SIGINT, lambda number, _: caught.append(number))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, held)
    try:
        yield
    finally:
        if swap:
            signal.signal(signal.SIGINT, handler)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        if caught:
            signal.raise_signal(signal.SIGINT)


def _serve(work: Callable[[Any], object], pipe: Connection) -> None:
    with suppress(EOFError, OSError, KeyboardInterrupt):
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which stops us
        signal.signal(signal.SIGTERM, _unwind)
        sys.unraisablehook = _unwind_later
        prepare_streams()
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT, signal.SIGTERM})
        threading.Thread(target=_end_with_parent, daemon=True).start()
        try:
            while True:
                task = pipe.recv()
                try:
                    pipe.send(work(task))
                except Exception as error:
                    pipe.send(error)
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)


def _unwind(*_: object) -> NoReturn:
    """Stop the worker by an exception, so that its scratch files are removed."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    raise KeyboardInterrupt


def _unwind_later(event: Any) -> None:
    """Signal again if Python dropped `_unwind`'s exception, as in a finaliser or a fork hook."""
    if event.exc_type is not KeyboardInterrupt:
        sys.__unraisablehook__(event)
        return
    signal.signal(signal.SIGTERM, _unwind)
    threading.Timer(0.02, os.kill, (os.getpid(), signal.SIGTERM)).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(_SECONDS_TO_CLEAN_UP)
        os._exit(1)
