"""What the checks of a block share when they audit each of its calls on its own."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NoReturn

from ..core.checker import Checker, Observer, V
from ..core.loads import EdgeLoads, Peak
from ..core.run import Run, Violation
from ..log.records import End, Round
from ..model.holdings import Holdings


def with_slack(rounds: int) -> int:
    """Widen a round bound, so that a few idle rounds do not violate an asymptotic claim."""
    return 2 * rounds + 16


def joint_calls(view: Observer, record: Round, block: str, function: str) -> list[Any]:
    """The parameters of each call of a block's function in this round, as node 1 noted them.

    In a user's protocol, it is a departure if another node noted anything else.
    """
    run = view.run
    noted = defaultdict(list)
    for node, _, values in record.notes_of(f"@{block}"):
        if values[:1] == (function,):
            noted[node].append(values[1:])
    if noted and not run.built_in:
        for node in run.nodes:
            if noted[node] != noted[1]:
                text = f"do not call `{function}` in the same round with the same parameters"
                view.depart(f"{run.name(1)} and {run.name(node)} {text}", 1, node)
    return noted[1]


def aside(run: Run, kind: type[V]) -> V | None:
    """Like `view`, but the caller goes on if the view stops, as a check of the answer must."""
    try:
        return Observer(run).view(kind)
    except Violation:
        return None


class Call:
    """One call of a block."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.fault: Violation | None = None
        """Where it first departs from the reference."""
        self.spoiled: str | None = None
        """Why the paper's statements do not apply to it: a drop, or a run that did not finish."""
        self.dropped = False
        self.peak = Peak()
        """Its highest load on an edge in a round. That is measured only if λ is finite."""

    def blame(self, node: int, text: str, round: int) -> None:
        """Keep the first departure, as a sentence that starts with the node."""
        self.fault = self.fault or Violation(f"{self.run.name(node)} {text}", (node,), round)

    def watch(self, record: Round, batches: str = "", local: str = "") -> None:
        """Record whether a round drops messages, and the load of these kinds without repeats."""
        if record.dropped and not self.dropped:
            self.dropped = True
            self.spoiled = f"messages are dropped in round {record.round}"
        if self.run.header.model.lambda_ is not None and (batches or local):
            sent = record.sent()
            messages = dict.fromkeys(each for each in sent.local if each[2] == local)
            parcels = dict.fromkeys(each for each in sent.batches if each[2] == batches)
            self.peak = EdgeLoads(self.run, messages, parcels).peak(self.peak)

    def end_with(self, end: End) -> None:
        """The log ends, and no later call has begun."""
        if end.status != "finished":
            self.spoiled = self.spoiled or f"the run ends as {end.status}"


class CallChecker(Checker):
    """A check of a statement about each call of a block."""

    def sound(self, call: Call) -> bool:
        """Whether the call can be held to a statement. If not, this check cannot tell."""
        if call.spoiled:
            self.cannot_tell(call.spoiled)
        return not call.spoiled


class Transcript(Checker):
    """A check that each call of a block sends what the reference would send."""

    kind = "transcript"

    def miss_step(self, text: str, round: int) -> NoReturn:
        """Fail on a whole step that is missing. Tokens sent since then may have done its work."""
        if self.view(Holdings).last_delivery >= round:
            self.run.replaced_step = Violation(text, (), round)
        self.fail(text, round=round)

    def report(self, faults: Iterable[Violation | None]) -> None:
        """Fail on the earliest of some departures."""
        if found := [fault for fault in faults if fault]:
            raise min(found, key=lambda fault: fault.round or 0)
