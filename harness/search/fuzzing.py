"""The random search."""

import math
import os
import random
import secrets
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from hybridsp.checkers.scratch import scratch_folder
from hybridsp.reference.errors import InputError

from ..batches.subject import Subject
from ..graphs.values import counted
from ..isolation import Mode
from ..protocols.lookup import ProtocolLike
from ..runs.audited import CheckerLike
from .aimed import aimed_cases, lopsided_case
from .case import MAX_NODES, MAX_WEIGHT, Case
from .climbing import Climb
from .outcome import with_sample
from .result import Progress, Search, require_range
from .shrinking import shrink
from .taken import refusal, similar
from .tally import Tally
from .workers import examine_all

EXAMPLES = 300
_RUNS_PER_ISOLATED = 20
_BATCH = 20
"""Hypothesis starts afresh after so many examples, so the cases do not depend on the budget."""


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
    """Run and audit random hard cases, climb from the worst, and shrink the first violated one.

    Args:
        protocol: A built-in name, ``module:function``, or a node program.
        examples: Stop after so many distinct cases; 300 unless ``seconds`` is given.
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
    tally = Tally(subject, as_printed, seed, seconds, out)
    if examples is not None:
        require_range("--examples", examples, 1, 10**9)
    require_range("--max-nodes", max_nodes, 1, 99)
    require_range("--max-weight", max_weight, 1, MAX_WEIGHT)
    budget = examples or (math.inf if seconds else EXAMPLES)
    report = progress or (lambda text: None)
    climb = Climb(random.Random(f"{seed}/climb"), max_nodes, max_weight)
    cases = _cases(subject, seed, max_nodes, max_weight, climb)
    tasks = with_sample(cases, seed, _RUNS_PER_ISOLATED, max_nodes)
    try:
        with subject.watched():
            for step in examine_all(subject, tasks, jobs=1):
                if step:
                    tally.add(*step)
                    climb.see(*step)
                    report(f"{tally.runs:,} runs")
                if tally.finding or tally.cases >= budget or tally.out_of_time:
                    break
            if tally.finding:
                for smaller in shrink(subject, *tally.finding):
                    tally.finding = smaller
                    report(f"shrinking a counterexample of {smaller[0].n} nodes")
    except KeyboardInterrupt:
        tally.interrupted = True
    scope = (
        f"Observed only: {counted(tally.cases, 'distinct random case')} from seed {seed}, on "
        f"graphs of up to {counted(tally.largest, 'node')} "
        f"with weights of at most {tally.heaviest:,}."
    )
    complete = not (tally.interrupted or tally.finding)
    advice = "Try more --examples, or --set other values; a check of the load needs a finite λ."
    return tally.close(complete, scope, advice)


def _cases(
    subject: Subject, seed: int, max_nodes: int, max_weight: int, climb: Climb
) -> Iterator[Case | None]:
    """Distinct cases of four kinds in turn, until no new one turns up. None is a refused graph."""
    draws = random.Random(f"{seed}/aimed")
    aimed = aimed_cases(subject, draws, max_nodes, max_weight)
    seen: set[int] = set()
    for batch in count():
        known = len(seen)
        for drawn in _drawn(subject, f"{seed}/{batch}", max_nodes, max_weight):
            lopsided = lopsided_case(subject, draws, max_nodes, max_weight)
            for wanted in filter(None, (drawn, next(aimed), lopsided, climb.step())):
                if subject.needs_complete_graph and len(wanted.edges) < math.comb(wanted.n, 2):
                    continue
                for case in similar(wanted):
                    if not refusal(subject.protocol, case):
                        if hash(repr(case)) not in seen:
                            seen.add(hash(repr(case)))
                            yield case
                        break
                    yield None
        if not seen:
            path = Case(max_nodes, tuple((v, v + 1, 1) for v in range(1, max_nodes)))
            raise InputError(
                f"{subject.protocol.name} takes none of the graphs of up to {max_nodes} nodes "
                f"that were tried; of a path it says: {refusal(subject.protocol, path)}"
            )
        if len(seen) == known:
            return


def _drawn(subject: Subject, seed: str, max_nodes: int, max_weight: int) -> list[Case]:
    """A batch of cases from hypothesis, whether or not the protocol takes their graphs."""
    import hypothesis
    from hypothesis.configuration import set_hypothesis_home_dir, storage_directory

    from .strategies import cases

    takes_all = replace(subject.protocol, refuses=None)
    drawn = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=_BATCH,
        phases=[hypothesis.Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(
        cases(takes_all, max_nodes=max_nodes, max_weight=max_weight, parameters=subject.fixed)
    )
    def keep(case: Case) -> None:
        drawn.append(case)

    # Hypothesis caches files even without a database; keep them out of the user's folder.
    home: Any = storage_directory(intent_to_write=False)
    with scratch_folder() as folder:
        set_hypothesis_home_dir(folder)
        try:
            keep()
        finally:
            set_hypothesis_home_dir(getattr(home, "path", home))  # a plain path in older versions
    return drawn
