"""Running tasks in local processes, any of which may be killed.

`concurrent.futures` would lose every running task with one worker, and leave its workers behind
when the sweep is killed.
"""

import multiprocessing
import os
import signal
import threading
from collections import Counter, deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from hybridsp.reference.errors import InputError

from .plan import describe
from .tasks import Outcome, Task, perform

ATTEMPTS = 3
_SECONDS_TO_CLEAN_UP = 5


class _Worker:
    """A process that does one task at a time."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
        self._process.start()
        far_end.close()

    def begin(self, task: Task) -> None:
        self.task = task
        with suppress(OSError):  # if it is dead, `result` says so
            self.pipe.send(task)

    def result(self) -> Outcome | None:
        """None if the process died."""
        try:
            answer: Outcome | Exception = self.pipe.recv()
        except (EOFError, OSError):
            return None
        if isinstance(answer, Exception):
            raise answer
        return answer

    def stop(self) -> None:
        self._process.terminate()
        self._process.join(_SECONDS_TO_CLEAN_UP)
        self._process.kill()
        self.pipe.close()


def in_processes(tasks: Sequence[Task], count: int) -> Generator[Outcome, None, None]:
    """Yield each outcome as it finishes. A task whose process dies is given to a new one."""
    waiting, deaths = deque(tasks), Counter[str]()
    busy: dict[object, _Worker] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < count:
                worker = _Worker()
                busy[worker.pipe] = worker
                worker.begin(waiting.popleft())
            for pipe in wait([worker.pipe for worker in busy.values()]):
                worker = busy[pipe]
                if outcome := worker.result():
                    yield outcome
                    if waiting:
                        worker.begin(waiting.popleft())
                        continue
                else:
                    deaths[worker.task.key] += 1
                    if deaths[worker.task.key] == ATTEMPTS:
                        raise worker_died(worker.task)
                    waiting.append(worker.task)
                busy.pop(pipe).stop()
    finally:
        for worker in busy.values():
            worker.stop()


def worker_died(task: Task) -> InputError:
    """The error for a task that keeps taking its worker with it."""
    return InputError(
        f"{describe(task.job)}: every worker that tried this died, perhaps for lack of memory; "
        "use fewer jobs or smaller sizes. The finished runs are kept"
    )


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the sweep, which stops its workers
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that scratch files are removed
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError, KeyboardInterrupt):
        while True:
            task = pipe.recv()
            try:
                pipe.send(perform(task))
            except Exception as error:
                pipe.send(error)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
