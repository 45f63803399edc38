"""Examining cases in several local processes, with the outcomes in the order of the cases."""

import signal
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import Future, ProcessPoolExecutor
from itertools import islice

from hybridsp.reference.parameters import Value

from .case import Case
from .subject import Outcome, Subject

_CHUNK = 16
_Recipe = tuple[str, bool, dict[str, Value], list[str]]
"""The arguments of ``Subject.of``, all by name, since node programs cannot be pickled."""


def examine_all(
    subject: Subject, cases: Iterable[Case], jobs: int
) -> Generator[tuple[Case, Outcome], None, None]:
    """Each case with its outcome. What another process cannot import by name runs in this one."""
    recipe = subject.spec, subject.as_printed, dict(subject.fixed), list(subject.checker_specs)
    if jobs == 1 or not _rebuilds(recipe, subject):
        yield from ((case, subject.examine(case)) for case in cases)
        return
    remaining = iter(cases)
    pending: deque[tuple[list[Case], Future[list[Outcome]]]] = deque()
    pool = ProcessPoolExecutor(jobs, initializer=_leave_signals_to_the_parent)
    try:
        while True:
            while len(pending) < 2 * jobs and (chunk := list(islice(remaining, _CHUNK))):
                pending.append((chunk, pool.submit(_examine, recipe, chunk)))
            if not pending:
                return
            chunk, outcomes = pending.popleft()
            yield from zip(chunk, outcomes.result(), strict=True)
    finally:
        pool.shutdown(cancel_futures=True)


def _rebuilds(recipe: _Recipe, subject: Subject) -> bool:
    try:
        return Subject.of(*recipe) == subject
    except ValueError:
        return False


def _leave_signals_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _examine(recipe: _Recipe, cases: list[Case]) -> list[Outcome]:
    return list(map(Subject.of(*recipe).examine, cases))
