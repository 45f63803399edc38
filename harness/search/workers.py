"""Examining cases in several local processes, with the outcomes in the order of the cases."""

from collections.abc import Generator, Iterable
from contextlib import closing
from functools import partial
from itertools import islice

from hybridsp.reference.errors import InputError
from hybridsp.reference.parameters import Value

from ..workers import in_processes
from .case import Case
from .subject import Outcome, Subject

_CHUNK = 16
_Recipe = tuple[str, bool, dict[str, Value], list[str]]
"""The arguments of ``Subject.of``, all by name, since node programs cannot be pickled."""
_Chunk = tuple[int, list[Case]]


def examine_all(
    subject: Subject, cases: Iterable[Case], jobs: int
) -> Generator[tuple[Case, Outcome], None, None]:
    """Each case with its outcome. What another process cannot import by name runs in this one."""
    recipe = subject.spec, subject.as_printed, dict(subject.fixed), list(subject.checker_specs)
    if jobs == 1 or not _rebuilds(recipe, subject):
        yield from ((case, subject.examine(case)) for case in cases)
        return
    remaining, due = iter(cases), 0
    chunks = enumerate(iter(lambda: list(islice(remaining, _CHUNK)), []))
    early: dict[int, Iterable[tuple[Case, Outcome | Exception]]] = {}
    with closing(in_processes(partial(_examine, recipe), chunks, jobs, _died)) as finished:
        for (number, chunk), outcomes in finished:
            early[number] = zip(chunk, outcomes, strict=True)
            while due in early:
                for case, outcome in early.pop(due):
                    if isinstance(outcome, Exception):
                        raise outcome
                    yield case, outcome
                due += 1


def _rebuilds(recipe: _Recipe, subject: Subject) -> bool:
    try:
        return Subject.of(*recipe) == subject
    except ValueError:
        return False


def _examine(recipe: _Recipe, chunk: _Chunk) -> list[Outcome | Exception]:
    """An error waits for its turn, since an earlier counterexample ends the search before it."""
    subject = Subject.of(*recipe)
    outcomes: list[Outcome | Exception] = []
    try:
        for case in chunk[1]:
            outcomes.append(subject.examine(case))
    except Exception as error:
        outcomes.append(error)
    return outcomes


def _died(chunk: _Chunk) -> InputError:
    first = chunk[0] * _CHUNK + 1
    return InputError(
        f"every worker that tried the cases {first:,} to {first + len(chunk[1]) - 1:,} died, "
        "perhaps for lack of memory; use fewer jobs"
    )
