"""The exhaustive search."""

import os
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace

from hybridsp.reference.errors import InputError

from ..graphs.values import counted
from ..isolation import Mode
from ..lookup import ProtocolLike
from ..runs import CheckerLike
from ..subject import Subject
from .case import Case
from .counterexample import Counterexample, record, require_folder
from .outcome import Outcome, sample
from .result import Progress, Search, require_range
from .space import Space
from .splitting import count_rooted, examine_tree, rooted_trees
from .tally import Tally
from .workers import examine_all

SPLITTING = "splitting"
TREE_NODES = 14
_SIZES = ((5, 4), (5, 3), (4, 3), (3, 3))
"""(up_to, weighted_up_to). The default is the first with few enough cases."""
_RUNS_PER_ISOLATED = 80
_CASES = 25_000
_FEWER_CASES = {"recursive-sssp": 5_000}
"""For a protocol whose single runs are long."""


@dataclass(frozen=True)
class _Plan:
    up_to: int
    outcomes: Generator[tuple[Case, Outcome], None, None]
    size: Callable[[int], int]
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

    Args:
        protocol: As for ``fuzz``, or ``splitting`` for the splitting code on every rooted tree.
        up_to: The most nodes; by default as many as take a few minutes.
        weighted_up_to: Up to so many nodes the weights are 1, 2 and 3, and beyond that 1.
        seconds: Give up after so long, as ``undecided``.
        seed: That of the first case; each further case takes the next.
        jobs: The number of processes, which does not change the result.
        as_printed: Follow the paper's text, without the repairs.
        parameters: Fixed in every run. A protocol that marks nodes gets a small h otherwise.
        checkers: Classes or ``module:Class``, to run beside the built-in ones.
        out: A directory in which a counterexample gets a new folder.
        progress: Is told the count as the work goes on.
        isolation: In which runs the nodes run again alone: ``all``, a seeded ``sample``, or
            ``off``. By default a sample for your own protocol, and none for a built-in one.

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
    space = _space(subject, up_to, weighted_up_to, seed)
    sampled = sample(seed, _RUNS_PER_ISOLATED)
    cases = ((case, case.n > min(1, space.up_to - 1) and next(sampled)) for case in space)
    plan = _Plan(
        space.up_to,
        examine_all(subject, cases, jobs),
        space.size,
        space.describe,
        lambda case, outcome: record(subject, case, outcome, out),
    )
    with subject.watched():
        return _carry_out(plan, tally, progress)


def _space(subject: Subject, up_to: int | None, weighted_up_to: int | None, seed: int) -> Space:
    most = _FEWER_CASES.get(subject.spec, _CASES)
    whole = Space(subject, *_SIZES[-1], seed)
    spaces = (replace(whole, up_to=n, weighted_up_to=weighted) for n, weighted in _SIZES)
    default = whole
    if up_to is None or weighted_up_to is None:
        default = next((space for space in spaces if space.size(space.up_to) <= most), whole)
    if weighted_up_to is not None:
        require_range("--weighted-up-to", weighted_up_to, 1, 7)
    if up_to is None:
        up_to = max(default.up_to, weighted_up_to or 1)
    require_range("--up-to", up_to, 1, 7)
    space = replace(whole, up_to=up_to, weighted_up_to=weighted_up_to or default.weighted_up_to)
    if not any(map(space.graphs, range(1, up_to + 1))):
        raise InputError(
            f"{subject.protocol.name} takes no graph of up to {counted(up_to, 'node')}; "
            "raise --up-to, or use fuzz"
        )
    if not space.size(up_to):
        raise InputError(f"no case of up to {up_to} nodes has these parameters; raise --up-to")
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
        command = f"hybridsp exhaust {SPLITTING} --up-to {case.n}" + " --as-printed" * as_printed
        return Counterexample(case, *outcome.fault, command=command)

    outcomes = ((tree, examine_tree(tree, as_printed)) for tree in trees)
    return _Plan(up_to, outcomes, size, describe, counterexample)


def _carry_out(plan: _Plan, tally: Tally, progress: Progress | None) -> Search:
    """The claim rests on the count alone: a size is exhausted once all its cases are in."""
    total = plan.size(plan.up_to)
    try:
        with closing(plan.outcomes) as outcomes:
            for case, outcome in outcomes:
                tally.add(case, outcome)
                if progress:
                    progress(f"{tally.cases:,} of {total:,} cases, now at n = {case.n}")
                if tally.finding or tally.out_of_time:
                    break
    except KeyboardInterrupt:
        tally.interrupted = True
    clean = tally.cases - bool(tally.finding)
    done = max(n for n in range(plan.up_to + 1) if plan.size(n) <= clean)
    scope = f"Exhausted {plan.describe(done)}" if plan.size(done) else "No size was exhausted."
    if clean != total:
        reason = "at a counterexample" if tally.finding else "early"
        scope = f"Stopped {reason}, after {tally.cases:,} of {total:,} cases. {scope}"
    advice = f"That takes more than these cases of up to {counted(plan.up_to, 'node')}; try fuzz."
    return tally.close(clean == total, scope, plan.record, advice)
