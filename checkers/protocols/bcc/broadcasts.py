"""Checks that the disseminations simulate a broadcast congested clique on M (Lemma 5.9)."""

from ...blocks.convergecast import Broadcasts
from ...core.checker import Checker
from ...log.bitsets import lowest
from ...log.records import End, Round
from .clique import Clique, CliqueChecker


class OneBroadcast(Checker):
    """In a clique round only members broadcast, each at most once and under its own name.

    No aggregation carries values past the clique. A case is a broadcast.
    """

    name = "clique-broadcasts"
    statement = "Lemma 5.9: in a clique round, each marked node broadcasts at most one message"
    covers = ("Lemma 5.9",)
    reads = ("contribute", "down")

    def start(self) -> None:
        self._clique, self._aggregations = self.view(Clique), self.view(Broadcasts)

    def on_round(self, record: Round) -> None:
        finished = self._aggregations.finished_in(record)
        if finished and finished.operations not in ((), ("sum", "max")):
            self.fail(f"the nodes aggregate {list(finished.operations)}, which counts no tokens")

    def on_end(self, end: End) -> None:
        run, members = self.run, set(self._clique.members)
        for each in self._clique.disseminations.all:
            self.count(len(each.created))
            for node, numbers in each.created.items():
                if node not in members:
                    deed = "broadcasts, but is not marked"
                elif len(numbers) > 1:
                    deed = f"broadcasts {len(numbers)} messages in one clique round"
                elif run.tokens[numbers[0]][1][:1] != (node,):
                    deed = f"broadcasts {run.token(numbers[0])}, which does not start with its id"
                else:
                    continue
                self.fail(f"{run.name(node)} {deed}", node, round=each.r0)


class Reach(Checker):
    """When a clique round ends, each of its broadcasts has been delivered to every member.

    A case is a broadcast and a member.
    """

    name = "clique-reach"
    statement = "Lemma 5.9: every broadcast reaches every marked node within its clique round"
    covers = ("Lemma 5.9",)

    def start(self) -> None:
        self._clique = self.view(Clique)

    def on_end(self, end: End) -> None:
        run, clique = self.run, self._clique
        for each in clique.disseminations.all:
            if self.excused(clique.disseminations.excuse([each])):
                continue
            self.count(len(each.created) * len(clique.members))
            for node in sorted(each.missing.keys() & clique.members):
                token = run.token(lowest(each.missing[node]))
                text = f"the marked {run.name(node)} ends a clique round without {token}"
                self.fail(text, node, round=each.last)


class RollCall(CliqueChecker):
    """In the first clique round exactly the marked nodes answer, and the source says that it is.

    A case is a member.
    """

    name = "roll-call"
    statement = "Fact 5.8: the clique is formed by the marked nodes, the source among them"
    covers = ("Fact 5.8",)

    def examine(self) -> None:
        members, source = self.clique.members, self.run.source
        owed = {node: ("member", (node, int(node == source))) for node in members}
        self.expect("the roll call", self.clique.stages.roll_call, [owed])
