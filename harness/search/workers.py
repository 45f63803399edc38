"""Examining cases in several local processes, with the outcomes in the order of the cases."""

from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial
from itertools import islice

from hybridsp.reference.errors import InputError

from ..batches.subject import Subject, SubjectArguments
from ..batches.workers import in_processes
from .case import Case
from .outcome import Outcome, Task, examine

_CHUNK = 16
Step = tuple[Case, Outcome] | None
_Chunk = tuple[int, list[Task]]
"""Its number, and its tasks."""


def examine_all(subject: Subject, tasks: Iterator[Task], jobs: int) -> Generator[Step, None, None]:
    """Each case with its outcome. A protocol that workers cannot import runs in this process."""
    if jobs == 1 or not subject.is_importable:
        yield from (task and (task[0], examine(subject, *task)) for task in tasks)
        return
    chunks = enumerate(iter(lambda: list(islice(tasks, _CHUNK)), []))
    work = partial(_examine, subject.arguments)
    next_chunk = 0  # a chunk that finishes before its turn waits in `early`
    early: dict[int, list[Step | Exception]] = {}
    with closing(in_processes(work, chunks, jobs, _died)) as finished:
        for (number, _), steps in finished:
            early[number] = steps
            while next_chunk in early:
                for step in early.pop(next_chunk):
                    if isinstance(step, Exception):
                        raise step
                    yield step
                next_chunk += 1


def _examine(arguments: SubjectArguments, chunk: _Chunk) -> list[Step | Exception]:
    """An error is returned and not raised, since an earlier counterexample takes precedence."""
    subject = Subject.of(*arguments)
    steps: list[Step | Exception] = []
    try:
        with subject.watched():
            for step in examine_all(subject, iter(chunk[1]), jobs=1):
                steps.append(step)
                if step and step[1].verdict == "violated":  # which ends the search
                    break
    except Exception as error:
        steps.append(error)
    return steps


def _died(chunk: _Chunk) -> InputError:
    seeds = [task[0].seed for task in chunk[1] if task] or [0]
    return InputError(
        f"every worker that tried the cases with the seeds {seeds[0]} to {seeds[-1]} died, "
        "perhaps for lack of memory; use fewer jobs"
    )
