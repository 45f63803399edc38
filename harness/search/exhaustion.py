"""The exhaustive search."""

import os
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace

from hybridsp.reference.errors import InputError

from ..batches.subject import Subject
from ..graphs.values import counted
from ..isolation import Mode
from ..protocols.lookup import ProtocolLike
from ..runs.audited import CheckerLike
from .case import Case
from .counterexample import Counterexample, record, require_folder
from .deep import families_of
from .outcome import Outcome, sample
from .result import Progress, Search, require_range
from .space import Space
from .splitting import count_rooted, examine_tree, rooted_trees
from .tally import Tally
from .workers import Step, examine_all

SPLITTING = "splitting"
TREE_NODES = 14
_SIZES = ((5, 4), (5, 3), (4, 3), (3, 3))
"""(up_to, weighted_up_to). The default is the first with few enough cases."""
_RUNS_PER_ISOLATED = 80
_SURVEYED = 5_000
"""`refuses` is called on up to so many graphs before the first run: enough for `_SIZES`."""


@dataclass(frozen=True)
class _Plan:
    up_to: int
    outcomes: Generator[Step, None, None]
    size: Callable[[int], int | None]
    """The number of cases with at most so many nodes, once that is known."""
    describe: Callable[[int], str]
    record: Callable[[Case, Outcome], Counterexample]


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
            ``weighted_up_to``, most built-in protocols also get some larger, deep trees.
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
        tally = Tally(SPLITTING, as_printed, seed, seconds, None)
        return _carry_out(_trees(up_to, as_printed), tally, progress)
    subject = Subject.of(protocol, as_printed, parameters, checkers, isolation)
    tally = Tally(subject.protocol.name, as_printed, seed, seconds, subject)
    require_folder(out)
    space = _space(subject, up_to, weighted_up_to, seed, tally)
    sampled = sample(seed, _RUNS_PER_ISOLATED)
    least_n = min(2, space.up_to)  # isolation shows little on a single node
    tasks = ((case, case.n >= least_n and next(sampled)) if case else None for case in space)
    plan = _Plan(
        space.largest,
        examine_all(subject, tasks, jobs),
        space.size,
        space.describe,
        lambda case, outcome: record(subject, case, outcome, out),
    )
    with subject.watched():
        search = _carry_out(plan, tally, progress)
    if space.size(space.largest) == 0:
        raise InputError(
            f"{subject.protocol.name} takes no graph of up to {counted(space.up_to, 'node')}; "
            "raise --up-to, or use fuzz"
        )
    return search


def _space(
    subject: Subject, up_to: int | None, weighted_up_to: int | None, seed: int, tally: Tally
) -> Space:
    for option, value in (("--weighted-up-to", weighted_up_to), ("--up-to", up_to)):
        if value is not None:
            require_range(option, value, 1, 7)

    def surveyed(nodes: int, weighted: int) -> Space:
        space = replace(whole, up_to=nodes, weighted_up_to=weighted)
        space.survey(_SURVEYED, lambda: subject.is_own and tally.out_of_time)  # ours are quick
        return space

    whole = default = Space(subject, *_SIZES[-1], seed)
    if up_to is None or weighted_up_to is None:
        for sizes in _SIZES:
            default = surveyed(*sizes)
            if (default.size(default.up_to) or 0) <= subject.record.exhaust_cases:
                break
    space = surveyed(
        up_to or max(default.up_to, weighted_up_to or 1), weighted_up_to or default.weighted_up_to
    )
    if not space.has_inputs:
        raise InputError(
            f"no case of up to {space.up_to} nodes has these parameters; raise --up-to"
        )
    if up_to is None and weighted_up_to is None:
        return replace(space, families=families_of(subject))
    return space


def _trees(up_to: int | None, as_printed: bool) -> _Plan:
    up_to = TREE_NODES if up_to is None else up_to
    require_range("--up-to", up_to, 1, 24)
    trees = (tree for n in range(1, up_to + 1) for tree in rooted_trees(n))

    def size(most: int) -> int:
        return sum(map(count_rooted, range(1, most + 1)))

    def describe(most: int) -> str:
        return (
            f"every rooted tree of up to {counted(most, 'node')}, in one numbering each, through "
            f"the whole recursion: {counted(size(most), 'tree')}. There are no random choices."
        )

    def counterexample(case: Case, outcome: Outcome) -> Counterexample:
        command = f"hybridsp exhaust {SPLITTING} --up-to {case.n}"
        if as_printed:
            command += " --as-printed"
        return Counterexample(case, *outcome.fault, command=command)

    outcomes = ((tree, examine_tree(tree, as_printed)) for tree in trees)
    return _Plan(up_to, outcomes, size, describe, counterexample)


def _carry_out(plan: _Plan, tally: Tally, progress: Progress | None) -> Search:
    """Run the cases in order. A size counts as exhausted only if all its cases have passed."""
    total = plan.size(plan.up_to)
    of_total = "" if total is None else f" of {total:,}"
    try:
        with closing(plan.outcomes) as outcomes:
            for step in outcomes:
                if step:
                    tally.add(*step)
                if progress:
                    now = f"now at n = {step[0].n}" if step else "now skipping refused graphs"
                    progress(f"{tally.cases:,}{of_total} cases, {now}")
                if tally.finding or tally.out_of_time:
                    break
    except KeyboardInterrupt:
        tally.interrupted = True
    passed = tally.cases - bool(tally.finding)
    sizes = enumerate(map(plan.size, range(plan.up_to + 1)))
    done = max(n for n, size in sizes if size is not None and size <= passed)
    scope = f"Exhausted {plan.describe(done)}" if plan.size(done) else "No size was exhausted."
    advice = f"These cases of up to {counted(plan.up_to, 'node')} are not enough; try fuzz."
    if done < plan.up_to:
        advice = "The search stopped before the end of its largest cases."
        reason = "at a counterexample" if tally.finding else "early"
        cases = f"{tally.cases:,}{of_total} cases" if total else counted(tally.cases, "case")
        scope = f"Stopped {reason}, after {cases}. {scope}"
    return tally.close(done == plan.up_to, scope, plan.record, advice)
