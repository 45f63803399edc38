"""The random search."""

import math
import os
import secrets
from collections.abc import Mapping, Sequence

from ..batches.case import MAX_NODES, MAX_WEIGHT
from ..batches.subject import Subject
from ..graphs.values import counted
from ..isolation import Mode
from ..protocols.lookup import ProtocolLike
from ..runs.audited import CheckerLike
from .outcome import examine_all, with_sample
from .random_cases import RandomCases
from .result import Progress, Search, Tally, require_range
from .shrinking import shrink

EXAMPLES = 270
_RUNS_PER_ISOLATED = 20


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
        examples: Stop after so many distinct cases; 270 unless ``seconds`` is given.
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
    require_range("--examples", examples, 1, 10**9)
    require_range("--max-nodes", max_nodes, 1, 99)
    require_range("--max-weight", max_weight, 1, MAX_WEIGHT)
    budget = examples or (math.inf if seconds else EXAMPLES)
    report = progress or (lambda text: None)
    cases = RandomCases(subject, seed, max_nodes, max_weight)
    tasks = with_sample(cases, seed, _RUNS_PER_ISOLATED, max_nodes)
    try:
        with subject.watched():
            for step in examine_all(subject, tasks, jobs=1):
                if step:
                    tally.add(*step)
                    cases.see(*step)
                    report(f"{tally.search.runs:,} runs")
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
        f"graphs of up to {counted(cases.largest, 'node')} "
        f"with weights of at most {cases.heaviest:,}."
    )
    complete = not (tally.interrupted or tally.finding)
    advice = "Try more --examples, or --set other values; a check of the load needs a finite λ."
    return tally.close(complete, scope, advice)
