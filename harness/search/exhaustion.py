"""The exhaustive search."""

import os
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from functools import cache, partial

from hybridsp.reference.errors import InputError

from ..batches.subject import Subject
from ..graphs.values import counted
from ..isolation import Mode
from ..protocols.lookup import ProtocolLike
from ..runs.audited import CheckerLike
from .outcome import Step, examine_all, with_sample
from .result import Progress, Search, Tally, require_range
from .space import Family, cases_of, size_of, small_graphs
from .splitting import examine_tree
from .trees import NUMBERING, all_trees, families_of

SPLITTING = "splitting"
TREE_NODES = 14
_SIZES = ((5, 4), (5, 3), (4, 3), (3, 3))
"""(up_to, weighted_up_to). The default is the first with few enough cases."""
_RUNS_PER_ISOLATED = 80


def exhaust(
    protocol: ProtocolLike,
    *,
    up_to: int | None = None,
    weighted_up_to: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    jobs: int = 1,
    as_printed: bool = False,
    parameters: Mapping[str, object] | None = None,
    checkers: Sequence[CheckerLike] = (),
    out: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    isolation: Mode | None = None,
) -> Search:
    """Run and audit every small case, so that a counterexample is a smallest one among them.

    ``as_printed``, ``checkers``, ``out``, ``progress`` and ``isolation`` are as for ``fuzz``.

    Args:
        protocol: As for ``fuzz``, or ``splitting`` for the splitting code on every rooted tree.
        up_to: The most nodes; by default as many as take a few minutes. Without it and
            ``weighted_up_to``, most protocols also get some larger, deep trees.
        weighted_up_to: Up to so many nodes the weights are 1, 2 and 3, and beyond that 1.
        seconds: Give up after so long, as ``undecided``.
        seed: That of the first case; each further case takes the next.
        jobs: The number of processes, which does not change the result.
        parameters: Fixed in every run. A protocol that marks nodes gets a small h otherwise.

    Raises:
        ValueError: Bad input.
        Interrupted: On Ctrl-C, with the result so far.
    """
    require_range("--jobs", jobs, 1, 1024)
    if protocol == SPLITTING:
        if parameters or checkers or isolation or weighted_up_to is not None:
            raise InputError("splitting takes no --set, --checker, --isolation or --weighted-up-to")
        require_range("--up-to", up_to, 1, 24)
        trees = [all_trees(up_to or TREE_NODES)]
        steps = ((tree, examine_tree(tree, as_printed)) for tree in cases_of(trees, 0) if tree)
        return _carry_out(trees, steps, Tally(None, as_printed, seed, seconds), progress)
    subject = Subject.of(protocol, as_printed, parameters, checkers, isolation)
    tally = Tally(subject, as_printed, seed, seconds, out)
    small = _small_graphs(subject, up_to, weighted_up_to, tally)
    deep = families_of(subject) if up_to is None and weighted_up_to is None else []
    families = [small, *deep]
    tasks = with_sample(cases_of(families, seed), seed, _RUNS_PER_ISOLATED, small.sizes[-1])
    with subject.watched():
        return _carry_out(families, examine_all(subject, tasks, jobs), tally, progress)


def _small_graphs(
    subject: Subject, up_to: int | None, weighted_up_to: int | None, tally: Tally
) -> Family:
    require_range("--weighted-up-to", weighted_up_to, 1, 7)
    require_range("--up-to", up_to, 1, 7)
    # Our own `refuses` are quick, so only a user's are cut short by the deadline.
    surveyed = cache(partial(small_graphs, subject, lambda: subject.is_own and tally.out_of_time))
    if up_to is None or weighted_up_to is None:
        for nodes, weighted in _SIZES:
            if (size_of([surveyed(nodes, weighted)], nodes) or 0) <= subject.record.exhaust_cases:
                break
        up_to = up_to or max(nodes, weighted_up_to or 1)
        weighted_up_to = weighted_up_to or weighted
    small = surveyed(up_to, weighted_up_to)
    if not any(map(small.inputs, small.sizes)):  # k sources need k nodes
        raise InputError(f"no case of up to {up_to} nodes has these parameters; raise --up-to")
    return small


def _carry_out(
    families: Sequence[Family],
    steps: Generator[Step, None, None],
    tally: Tally,
    progress: Progress | None,
) -> Search:
    """Run the cases in order. A size counts as exhausted only if all its cases have passed."""
    largest = max(family.sizes[-1] for family in families)
    total = size_of(families, largest)
    of_total = "" if total is None else f" of {total:,}"
    try:
        with closing(steps):
            for step in steps:
                if step:
                    tally.add(*step)
                if progress:
                    now = f"now at n = {step[0].n}" if step else "now skipping refused graphs"
                    progress(f"{tally.cases:,}{of_total} cases, {now}")
                if tally.finding or tally.out_of_time:
                    break
    except KeyboardInterrupt:
        tally.interrupted = True
    if not tally.search.runs and size_of(families[:1], largest) == 0:
        raise InputError(
            f"{tally.search.protocol} takes no graph of up to "
            f"{counted(families[0].sizes[-1], 'node')}; raise --up-to, or use fuzz"
        )
    passed = tally.cases - bool(tally.finding)
    sizes = [size_of(families, n) for n in range(largest + 1)]
    done = max(n for n, size in enumerate(sizes) if size is not None and size <= passed)
    scope = _scope(families, done, tally) if sizes[done] else "No size was exhausted."
    advice = f"These cases of up to {counted(largest, 'node')} are not enough; try fuzz."
    if done < largest:
        advice = "The search stopped before the end of its largest cases."
        reason = "at a counterexample" if tally.finding else "early"
        cases = f"{tally.cases:,}{of_total} cases" if total else counted(tally.cases, "case")
        scope = f"Stopped {reason}, after {cases}. {scope}"
    return tally.close(done == largest, scope, advice)


def _scope(families: Sequence[Family], most: int, tally: Tally) -> str:
    """The cases with at most so many nodes, and which random choices they cover."""
    parts = [
        f"{family.describe(family.up_to(most))}: {counted(size, 'case')}."
        for family in families
        if (size := size_of([family], most))
    ]
    text = f"Exhausted {' Also '.join(parts)}"
    if tally.subject is None:
        return f"{text} There are no random choices."
    if len(parts) > 1:
        text += f" {NUMBERING}"
    choices = "Other random choices" if tally.subject.protocol.marks else "Random choices"
    return f"{text} {choices} are drawn once for each case, with seeds from {tally.search.seed} up."
