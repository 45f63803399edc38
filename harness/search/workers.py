"""Examining cases in several local processes, with the outcomes in the order of the cases."""

import time
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import NamedTuple

from hybridsp.reference.errors import InputError

from ..batches.subject import Recipe, Subject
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
    """Each case with its outcome. What another process cannot import by name runs in this one."""
    if jobs == 1 or not subject.has_names:
        yield from (task and (task[0], examine(subject, *task)) for task in tasks)
        return
    work, due = partial(_examine, subject.recipe), 0
    early: dict[int, Iterable[tuple[Task, Outcome | Exception]]] = {}
    with closing(in_processes(work, _chunks(tasks), jobs, _died)) as finished:
        for chunk, outcomes in finished:
            early[chunk.number] = zip(chunk.tasks, outcomes, strict=True)
            while due in early:
                for (case, _), outcome in early.pop(due):
                    if isinstance(outcome, Exception):
                        raise outcome
                    yield case, outcome
                due += 1
            if not chunk.tasks:
                yield None


def _chunks(tasks: Iterable[Task | None]) -> Iterator[_Chunk]:
    """One that is slow to fill goes as it is, even empty, so that no outcome waits for it."""
    chunk, begun = _Chunk(0, 0, []), time.monotonic()
    for task in tasks:
        if task:
            chunk.tasks.append(task)
        if len(chunk.tasks) == _CHUNK or time.monotonic() - begun > _SECONDS_TO_FILL:
            yield chunk
            chunk = _Chunk(chunk.number + 1, chunk.before + len(chunk.tasks), [])
            begun = time.monotonic()
    if chunk.tasks:
        yield chunk


def _examine(recipe: Recipe, chunk: _Chunk) -> list[Outcome | Exception]:
    """An error waits for its turn, since an earlier counterexample ends the search before it."""
    subject = Subject.of(*recipe)
    outcomes: list[Outcome | Exception] = []
    try:
        with subject.watched():
            for case, sampled in chunk.tasks:
                outcomes.append(outcome := examine(subject, case, sampled))
                if outcome.verdict == "violated":  # which ends the search
                    break
    except Exception as error:
        outcomes.append(error)
    return outcomes


def _died(chunk: _Chunk) -> InputError:
    first, last = chunk.before + 1, chunk.before + max(1, len(chunk.tasks))
    return InputError(
        f"every worker that tried the cases {first:,} to {last:,} died, "
        "perhaps for lack of memory; use fewer jobs"
    )
