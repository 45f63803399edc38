"""Running and auditing the cases of a search, in this process or in several."""

import random
import re
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import Any, Literal

from hybridsp.checkers import Check, LogError
from hybridsp.reference.errors import InputError, ModelError, ProgramError
from hybridsp.reference.instance import Instance, prepare
from hybridsp.reference.network import Network
from hybridsp.reference.node import Node, Program

from ..batches.case import Case
from ..batches.subject import Subject
from ..batches.workers import in_processes
from ..runs.audited import run_instance

PROGRAM = "program"
"""Stands for the check's name when a run ends before it can be audited."""
ISOLATION = "isolation"
_CHUNK = 16


@dataclass(frozen=True)
class Outcome:
    """What a search keeps of one run. A case is refused if it is not a valid input."""

    verdict: Literal["holds", "violated", "unlucky", "refused"]
    checks: Sequence[Check] = ()
    figures: Mapping[str, Any] = field(default_factory=dict)
    error: str = ""
    """Why it was refused or did not end."""
    accepted: tuple[str, ...] = ()
    blamed: tuple[str, ...] = ()
    crash: tuple[object, ...] = ()
    """The line at which it crashed, and the type of the exception."""
    unrepeated: "Outcome | None" = None
    """A violated run of this case, which a run from a fresh state did not repeat."""

    @property
    def fault(self) -> tuple[str, str]:
        """A violated check and its witness. Shared state comes first, as the likely cause."""
        violated = {c.name: c.witness or "" for c in self.checks if c.status == "violated"}
        if ISOLATION in violated:
            return ISOLATION, violated[ISOLATION]
        return next(iter(violated.items()), (PROGRAM, self.error))

    @property
    def stretch(self) -> float:
        """The worst that an answer check measured. A user's own figure of that name is not."""
        return float(self.figures.get("stretch", 1)) if "stretch_bound" in self.figures else 1

    def repeats(self, other: "Outcome") -> bool:
        """Whether it has the other's fault, and fails no check that the other passed."""
        is_same = self.fault[0] == other.fault[0] and self.crash == other.crash
        return self.verdict == "violated" and is_same and self._failed <= other._failed

    @property
    def _failed(self) -> set[str]:
        return {c.name for c in self.checks if c.status in ("violated", "unlucky")}


Finding = tuple[Case, Outcome]
Step = Finding | None
Task = tuple[Case, bool] | None
"""A case, and whether it is in the sample for isolation. Here and in a `Step`, None stands for a
refused graph, so that a search can look at the clock among millions of those."""
_Chunk = tuple[int, list[Task]]


def with_sample(cases: Iterable[Case | None], seed: int, gap: int, most: int) -> Iterator[Task]:
    """Isolate the i-th case with the chance 1/i, and at least 1/gap. `most` is the largest n."""
    draws = random.Random(f"{seed}/isolated")
    i = 0
    for case in cases:
        is_telling = case is not None and case.n >= min(2, most)  # a single node shows little
        i += is_telling
        yield (case, is_telling and draws.random() < 1 / min(i, gap)) if case else None


def examine_all(subject: Subject, tasks: Iterator[Task], jobs: int) -> Generator[Step, None, None]:
    """Each case with its outcome. A protocol that workers cannot import runs in this process."""
    if jobs == 1 or not subject.is_importable:
        yield from (task and (task[0], examine(subject, *task)) for task in tasks)
        return
    chunks = enumerate(iter(lambda: list(islice(tasks, _CHUNK)), []))
    work = partial(_examine_chunk, subject)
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


def _examine_chunk(subject: Subject, chunk: _Chunk) -> list[Step | Exception]:
    """An error is returned and not raised, since an earlier counterexample takes precedence."""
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


def examine(subject: Subject, case: Case, sampled: bool = False) -> Outcome:
    """Run and audit one case. A violation of a user's program is confirmed by `replay`."""
    first = _run(subject, case, sampled)
    if first.verdict != "violated" or not subject.is_own:
        return first
    second = replay(subject, case, sampled=True)
    return second if second.verdict == "violated" else replace(second, unrepeated=first)


def replay(subject: Subject, case: Case, sampled: bool) -> Outcome:
    """Run the case from the program's initial state, as a new process would."""
    with subject.afresh():
        return _run(subject, case, sampled)


def _run(subject: Subject, case: Case, sampled: bool) -> Outcome:
    network = Network(tuple(range(1, case.n + 1)), case.edges)
    try:
        instance = prepare(
            subject.protocol, network, as_printed=subject.as_printed, **case.choices()
        )
    except InputError as error:
        return Outcome("refused", error=str(error))
    mode = subject.mode(sampled)
    try:
        audit = run_instance(instance, checkers=subject.checkers, isolation=mode).audit
    except (ProgramError, LogError) as error:
        has_crashed = subject.is_own and isinstance(error, ProgramError)
        is_unlucky = has_crashed and _premise_failed(subject, instance)
        crash = re.findall(r"^.*?:\d+:", str(error)), type(error.__cause__).__name__
        return Outcome("unlucky" if is_unlucky else "violated", error=str(error), crash=crash)
    (ended,) = (check for check in audit.checks if check.name == "completion")
    stall = ended.witness if audit.verdict == ended.status == "unlucky" else None
    return Outcome(
        audit.verdict, audit.checks, audit.figures, stall or "", audit.accepted, audit.blamed
    )


def _premise_failed(subject: Subject, instance: Instance) -> bool:
    """Whether a premise failed in a run that crashed, and no check is violated.

    A crashed log gets no audit, so the run is repeated with nodes that wait for ever instead.
    """
    program = instance.protocol.program

    def waiting_after_crash(node: Node) -> Program[Any]:
        try:
            return (yield from program(node))
        except ModelError:
            raise
        except Exception:
            while True:
                yield node.wait()

    again = replace(instance, protocol=replace(instance.protocol, program=waiting_after_crash))
    with suppress(ProgramError, LogError):
        return run_instance(again, checkers=subject.checkers).verdict == "unlucky"
    return False
