"""Examining cases in several local processes, with the outcomes in the order of the cases."""

import time
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import NamedTuple

from hybridsp.reference.errors import InputError

from ..batches.subject import Subject, SubjectArguments
from ..batches.workers import in_processes
from .case import Case
from .outcome import Outcome, examine

_CHUNK = 16
_SECONDS_TO_FILL = 0.1
Task = tuple[Case, bool]
"""A case, and whether it is in the sample for isolation."""
Step = tuple[Case, Outcome] | None
"""None is a pause in a long stretch without a case, in which the caller can look at the clock."""


class _Chunk(NamedTuple):
    number: int
    before: int
    """The number of cases in the chunks before it."""
    tasks: list[Task]


def examine_all(
    subject: Subject, tasks: Iterable[Task | None], jobs: int
) -> Generator[Step, None, None]:
    """Each case with its outcome. A protocol that workers cannot import runs in this process."""
    if jobs == 1 or not subject.is_importable:
        yield from (task and (task[0], examine(subject, *task)) for task in tasks)
        return
    work = partial(_examine, subject.arguments)
    next_chunk = 0  # a chunk that finishes before its turn waits in `early`
    early: dict[int, Iterable[tuple[Task, Outcome | Exception]]] = {}
    with closing(in_processes(work, _chunks(tasks), jobs, _died)) as finished:
        for chunk, outcomes in finished:
            early[chunk.number] = zip(chunk.tasks, outcomes, strict=True)
            while next_chunk in early:
                for (case, _), outcome in early.pop(next_chunk):
                    if isinstance(outcome, Exception):
                        raise outcome
                    yield case, outcome
                next_chunk += 1
            if not chunk.tasks:
                yield None


def _chunks(tasks: Iterable[Task | None]) -> Iterator[_Chunk]:
    """Group the tasks. A chunk that fills slowly is sent early, even empty, to avoid delays."""
    chunk = _Chunk(0, 0, [])
    begun = time.monotonic()
    for task in tasks:
        if task:
            chunk.tasks.append(task)
        if len(chunk.tasks) == _CHUNK or time.monotonic() - begun > _SECONDS_TO_FILL:
            yield chunk
            chunk = _Chunk(chunk.number + 1, chunk.before + len(chunk.tasks), [])
            begun = time.monotonic()
    if chunk.tasks:
        yield chunk


def _examine(arguments: SubjectArguments, chunk: _Chunk) -> list[Outcome | Exception]:
    """An error is returned and not raised, since an earlier counterexample takes precedence."""
    subject = Subject.of(*arguments)
    outcomes: list[Outcome | Exception] = []
    try:
        with subject.watched():
            for case, sampled in chunk.tasks:
                outcome = examine(subject, case, sampled)
                outcomes.append(outcome)
                if outcome.verdict == "violated":  # which ends the search
                    break
    except Exception as error:
        outcomes.append(error)
    return outcomes


def _died(chunk: _Chunk) -> InputError:
    last = chunk.before + max(1, len(chunk.tasks))
    return InputError(
        f"every worker that tried the cases {chunk.before + 1:,} to {last:,} died, "
        "perhaps for lack of memory; use fewer jobs"
    )
