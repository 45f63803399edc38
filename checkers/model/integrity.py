"""Checks that a log is consistent in itself, and that the run is complete."""

from ..core.checker import Checker
from ..core.loads import SENDER, Loads
from ..log.records import End, Output, Round


class Integrity(Checker):
    """Rounds rise, outputs are in their place, and a node halts once and is silent from then on.

    The end record must agree with the rest of the log, and the header's problem with the protocol's
    name. A case is a record.
    """

    name = "integrity"
    statement = "Model: events are in order, halted nodes are silent, and the end record is true"
    kind = "model"

    def start(self) -> None:
        self._last_round = 0  # of a `round` record
        self._latest = 0  # of any record
        self._halted: dict[int, int] = {}
        self._loads = self.view(Loads)
        header = self.run.header
        if header.problem not in (None, self.run.problem):
            self.fail(
                f"the header gives the problem {header.problem}, "
                f"but {header.protocol} solves {self.run.problem or 'none'}"
            )

    def on_round(self, record: Round) -> None:
        self.cases += 1
        if record.round <= self._last_round or record.round < self._latest:
            self.fail(f"the round's record stands after one of round {self._latest}")
        self._last_round = self._latest = record.round
        if self._halted:
            sent = record.sent()
            for entries in (sent.local, sent.batches, sent.global_, sent.global_tokens):
                self._check_silence(set(map(SENDER, entries)), "sends a message", record.round)
            self._check_silence(set(map(SENDER, record.notes)), "makes a note", record.round)

    def _check_silence(self, nodes: set[int], action: str, round: int) -> None:
        for node in nodes:
            halted = self._halted.get(node, round)
            if halted < round:  # a node may still send in the round in which it halts
                self.fail(f"{self.run.name(node)} {action}, but it halted in round {halted}", node)

    def on_output(self, output: Output) -> None:
        self.cases += 1
        node = output.node
        if node in self._halted:
            self.fail(f"{self.run.name(node)} gives a second output", node)
        if output.round <= self._last_round:
            self.fail(
                f"the output of {self.run.name(node)} stands after round {self._last_round}", node
            )
        self._halted[node] = output.round
        if output.round > self._latest:
            self._latest = output.round

    def on_end(self, end: End) -> None:
        self.cases += 1
        running = [node for node in self.run.nodes if node not in self._halted]
        if end.round < self._latest or (not running and end.round > self._latest):
            self.fail(f"the run claims to end in round {end.round}, not in round {self._latest}")
        if end.status == "finished" and running:
            self.fail(
                f"the run claims to have finished without {self.run.names(running)}", *running
            )
        if end.status != "finished" and not running:
            self.fail(f"the run claims the status {end.status}, but every node has halted")
        if end.status == "crashed" and not self._loads.drops:
            self.fail("the run claims to have crashed after a drop, but nothing was dropped")


class Completion(Checker):
    """Every node gives an output. A stall, the round limit or a crash violates this.

    A case is a node.
    """

    name = "completion"
    statement = "Model: every node halts with an output"
    kind = "model"

    def start(self) -> None:
        self._running = set(self.run.nodes)

    def on_output(self, output: Output) -> None:
        self._running.discard(output.node)

    def on_end(self, end: End) -> None:
        self.count(self.run.n)
        if self._running or end.status != "finished":
            running = sorted(self._running)
            who = f", and {self.run.names(running)} never halted" if running else ""
            detail = f" ({end.detail[:300]!r})" if end.detail else ""
            self.fail(f"the run ends as {end.status}{detail}{who}", *running, round=end.round)
