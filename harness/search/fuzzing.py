"""The random search."""

import math
import os
import secrets
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import networkx as nx

from hybridsp.checkers.scratch import scratch_folder
from hybridsp.reference.errors import InputError

from ..batches.subject import Subject
from ..graphs.values import counted
from ..isolation import Mode
from ..protocols.lookup import ProtocolLike
from ..runs.audited import CheckerLike
from .aimed import aimed_cases
from .case import MAX_NODES, MAX_WEIGHT, Case
from .counterexample import record, require_folder
from .outcome import ISOLATION, Outcome, examine, sample
from .result import Progress, Search, require_range
from .shrinking import shrink
from .taken import refusal
from .tally import Tally

EXAMPLES = 200
_RUNS_PER_ISOLATED = 20
_BATCH = 100
"""Hypothesis starts afresh after so many examples, so the cases do not depend on the budget."""


class _Stop(BaseException):
    """Ends the search at once. Hypothesis would treat an ``Exception`` as a failed test."""


def fresh_seed() -> int:
    return secrets.randbelow(10**9)


def fuzz(
    protocol: ProtocolLike,
    *,
    examples: int | None = None,
    seconds: float | None = None,
    seed: int | None = None,
    max_nodes: int = MAX_NODES,
    max_weight: int = MAX_WEIGHT,
    as_printed: bool = False,
    parameters: Mapping[str, object] | None = None,
    checkers: Sequence[CheckerLike] = (),
    out: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    isolation: Mode | None = None,
) -> Search:
    """Run and audit random hard cases, and shrink the first one that is violated.

    Args:
        protocol: A built-in name, ``module:function``, or a node program.
        examples: Stop after so many distinct cases; 200 unless ``seconds`` is given.
        seconds: Stop after so long. Shrinking comes on top.
        seed: Determines the sequence of cases; by default a fresh one.
        max_nodes: The largest n, at most 99.
        max_weight: The largest weight.
        as_printed: Follow the paper's text, without the repairs.
        parameters: Fixed in every run. The protocol's other parameters are drawn.
        checkers: Classes or ``module:Class``, to run beside the built-in ones.
        out: A directory in which a counterexample gets a new folder.
        progress: Is called with a line of text as the work goes on.
        isolation: Which runs get the isolation check: ``all``, a seeded ``sample``, or
            ``off``. By default a sample for your own protocol, and none for a built-in one.

    Raises:
        ValueError: Bad input.
        Interrupted: On Ctrl-C, with the result so far.
    """
    subject = Subject.of(protocol, as_printed, parameters, checkers, isolation)
    seed = fresh_seed() if seed is None else seed
    tally = Tally(subject.protocol.name, as_printed, seed, seconds, subject)
    if examples is not None:
        require_range("--examples", examples, 1, 10**9)
    require_range("--max-nodes", max_nodes, 1, 99)
    require_range("--max-weight", max_weight, 1, MAX_WEIGHT)
    require_folder(out)
    budget = examples or (math.inf if seconds else EXAMPLES)
    report = progress or (lambda text: None)
    sampled = sample(seed, _RUNS_PER_ISOLATED)
    least_n = min(2, max_nodes)  # isolation shows little on a single node
    largest = 0
    heaviest = 1

    def attempt(case: Case) -> Outcome:
        nonlocal largest, heaviest
        outcome = examine(subject, case, case.n >= least_n and next(sampled))
        tally.add(case, outcome)
        if outcome.verdict != "refused":
            largest = max(largest, case.n)
            heaviest = max([heaviest, *(weight for _, _, weight in case.edges)])
        report(f"{tally.runs:,} runs")
        if tally.finding or tally.cases >= budget or tally.out_of_time:
            raise _Stop
        return outcome

    try:
        with subject.watched():
            with suppress(_Stop), _scratch_storage():
                _generate(_with_deadline(subject, tally), seed, max_nodes, max_weight, attempt)
            if tally.finding:
                case, outcome = tally.finding
                for smaller in shrink(subject, case, leak=outcome.fault[0] == ISOLATION):
                    tally.finding = smaller
                    report(f"shrinking a counterexample of {smaller[0].n} nodes")
    except KeyboardInterrupt:
        tally.interrupted = True
    scope = (
        f"Observed only: {counted(tally.cases, 'distinct random case')} from seed {seed}, on "
        f"graphs of up to {counted(largest, 'node')} with weights of at most {heaviest:,}."
    )
    complete = not (tally.interrupted or tally.finding)
    advice = "Try more --examples, or --set other values; a check of the load needs a finite λ."
    return tally.close(complete, scope, partial(record, subject, out=out), advice)


def _with_deadline(subject: Subject, tally: Tally) -> Subject:
    """Make ``refuses`` check the deadline, since a refused graph leads to no run that would."""

    def refuses(graph: "nx.Graph[int]") -> str | None:
        reason = refusal(subject.protocol, graph)
        if reason and tally.out_of_time:
            raise _Stop
        return reason

    if subject.protocol.refuses is None or not subject.is_own:  # ours refuse little, and quickly
        return subject
    return replace(subject, protocol=replace(subject.protocol, refuses=refuses))


def _generate(
    subject: Subject, seed: int, max_nodes: int, max_weight: int, attempt: Callable[[Case], Outcome]
) -> None:
    """Hand distinct cases to ``attempt`` until it raises, or until no new one turns up.

    Each case from hypothesis is followed by one from `aimed_cases`.
    """
    import hypothesis

    from .strategies import cases, steer

    seen: dict[int, Mapping[str, Any]] = {}
    aimed = aimed_cases(subject, seed, max_nodes, max_weight)

    def visit(case: Case) -> None:
        key = hash(repr(case))
        if key not in seen:
            seen[key] = attempt(case).figures or {}
            other = next(aimed)
            if other and hash(repr(other)) not in seen:
                seen[hash(repr(other))] = attempt(other).figures or {}
        steer(seen[key])

    strategy = cases(
        subject.protocol, max_nodes=max_nodes, max_weight=max_weight, parameters=subject.fixed
    )
    settings = hypothesis.settings(
        max_examples=_BATCH,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.target),
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    test = settings(hypothesis.given(strategy)(visit))
    path = Case(max_nodes, tuple((v, v + 1, 1) for v in range(1, max_nodes))).graph()
    for batch in count():
        known = len(seen)
        try:
            hypothesis.seed(f"{seed}/{batch}")(test)()
        except hypothesis.errors.Unsatisfiable:
            if not seen:
                raise InputError(
                    f"{subject.protocol.name} takes none of the graphs of up to {max_nodes} nodes "
                    f"that were tried; of a path it says: {refusal(subject.protocol, path)}"
                ) from None
        except Exception as error:  # bad input, not a finding: drop what hypothesis says of it
            error.__notes__ = []
            raise
        if len(seen) == known:
            return


@contextmanager
def _scratch_storage() -> Iterator[None]:
    """Hypothesis caches files even without a database; keep them out of the user's folder."""
    from hypothesis.configuration import set_hypothesis_home_dir, storage_directory

    home: Any = storage_directory(intent_to_write=False)
    with scratch_folder() as folder:
        set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            set_hypothesis_home_dir(getattr(home, "path", home))  # a plain path in older versions
