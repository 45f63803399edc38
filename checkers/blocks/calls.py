"""What the checks of a block share when they audit each of its calls on its own."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from ..core.checker import Checker, Observer, V
from ..core.loads import Loads, Peak, local_loads
from ..core.run import Run, Violation
from ..log.records import End, Round, Traffic


def with_slack(rounds: int) -> int:
    """A lemma's bound on what the reference does in so many rounds: idle ones refute no O(·)."""
    return 2 * rounds + 16


def joint_calls(view: Observer, record: Round, block: str, function: str) -> list[Any]:
    """The parameters of a round's calls of a function that all nodes must call alike."""
    noted, run = defaultdict(list), view.run
    for node, _, values in record.notes_of(f"@{block}"):
        if values[:1] == (function,):
            noted[node].append(values[1:])
    for node in run.nodes if noted and not run.built_in else ():
        if noted[node] != noted[1]:
            text = f"do not call `{function}` in the same round with the same parameters"
            view.depart(f"{run.name(1)} and {run.name(node)} {text}", 1, node)
    return noted[1]


def aside(run: Run, kind: type[V]) -> V | None:
    """A view for a check of the answer, which must go on if the view stops."""
    try:
        return Observer(run).view(kind)
    except Violation:
        return None


class _OwnLoads(Loads):
    def weigh(self, sent: Traffic, batches: str, local: str) -> None:
        messages = dict.fromkeys(each for each in sent.local if each[2] == local)
        parcels = dict.fromkeys(each for each in sent.batches if each[2] == batches)
        self._weigh_edges(*local_loads(Traffic([*messages], [*parcels], (), ())))


class Call:
    """One call of a block."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.fault: Violation | None = None
        """Where it first departs from the reference."""
        self.spoiled: str | None = None
        """Why the paper promises nothing about it."""
        self.dropped = False
        self._loads = _OwnLoads(run)
        self._loads.start()

    @property
    def peak(self) -> Peak:
        """With a finite λ, the most different messages of its own on an edge in a round."""
        return self._loads.edge

    def blame(self, node: int, text: str, round: int) -> None:
        """Keep the first departure, as a sentence that starts with the node."""
        self.fault = self.fault or Violation(f"{self.run.name(node)} {text}", (node,), round)

    def watch(self, record: Round, batches: str = "", local: str = "") -> None:
        """See a round for its drops, and for the load of these kinds."""
        if record.dropped and not self.dropped:
            self.dropped, self.spoiled = True, f"messages are dropped in round {record.round}"
        if self.run.header.model.lambda_ is not None and (batches or local):
            self._loads.weigh(record.sent(), batches, local)

    def end_with(self, end: End) -> None:
        """The log ends, and no later call has begun."""
        if end.status != "finished":
            self.spoiled = self.spoiled or f"the run ends as {end.status}"


class CallChecker(Checker):
    """A check of each call."""

    def sound(self, call: Call) -> bool:
        """Whether the call can be held to a statement. If not, this check cannot tell."""
        if call.spoiled:
            self.cannot_tell(call.spoiled)
        return not call.spoiled


class Transcript(Checker):
    """A check that some calls are the reference's."""

    kind = "transcript"

    def report(self, faults: Iterable[Violation | None]) -> None:
        """Fail on the earliest of some departures."""
        if found := [fault for fault in faults if fault]:
            raise min(found, key=lambda fault: fault.round or 0)
