"""Examining cases in several local processes, with the outcomes in the order of the cases."""

from collections.abc import Generator, Iterable
from contextlib import closing
from functools import partial
from itertools import islice

from hybridsp.reference.errors import InputError

from ..subject import Recipe, Subject
from ..workers import in_processes
from .case import Case
from .outcome import Outcome, examine

_CHUNK = 16
_Chunk = tuple[int, list[tuple[Case, bool]]]


def examine_all(
    subject: Subject, cases: Iterable[tuple[Case, bool]], jobs: int
) -> Generator[tuple[Case, Outcome], None, None]:
    """Each case, which is in the sample for isolation or not, with its outcome.

    What another process cannot import by name runs in this one.
    """
    if jobs == 1 or not subject.has_names:
        yield from ((case, examine(subject, case, sampled)) for case, sampled in cases)
        return
    remaining, due = iter(cases), 0
    chunks = enumerate(iter(lambda: list(islice(remaining, _CHUNK)), []))
    early: dict[int, Iterable[tuple[tuple[Case, bool], Outcome | Exception]]] = {}
    with closing(in_processes(partial(_examine, subject.recipe), chunks, jobs, _died)) as finished:
        for (number, chunk), outcomes in finished:
            early[number] = zip(chunk, outcomes, strict=True)
            while due in early:
                for (case, _), outcome in early.pop(due):
                    if isinstance(outcome, Exception):
                        raise outcome
                    yield case, outcome
                due += 1


def _examine(recipe: Recipe, chunk: _Chunk) -> list[Outcome | Exception]:
    """An error waits for its turn, since an earlier counterexample ends the search before it."""
    subject = Subject.of(*recipe)
    outcomes: list[Outcome | Exception] = []
    try:
        with subject.watched():
            for case, sampled in chunk[1]:
                outcomes.append(outcome := examine(subject, case, sampled))
                if outcome.verdict == "violated":  # which ends the search
                    break
    except Exception as error:
        outcomes.append(error)
    return outcomes


def _died(chunk: _Chunk) -> InputError:
    first = chunk[0] * _CHUNK + 1
    return InputError(
        f"every worker that tried the cases {first:,} to {first + len(chunk[1]) - 1:,} died, "
        "perhaps for lack of memory; use fewer jobs"
    )
