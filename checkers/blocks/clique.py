"""Checks that disseminations simulate a broadcast congested clique (Lemma 5.9)."""

from collections.abc import Collection
from typing import ClassVar

from ..log.bitsets import lowest
from ..log.records import End, Round
from .calls import CallChecker
from .dissemination.bases import wrong_tokens
from .dissemination.follower import Dissemination
from .dissemination.view import Disseminations


class RoundChecker(CallChecker):
    """A check of each round of each clique. The first round is its roll call.

    Node 1's note names the clique of a dissemination. In a built-in protocol, all belong to one.
    """

    covers: ClassVar[tuple[str, ...]] = ("Lemma 5.9",)
    reads = ("@clique",)

    def start(self) -> None:
        self.disseminations = self.view(Disseminations)
        self._formed: dict[int, int] = {}

    def on_round(self, record: Round) -> None:
        for node, _, (_, formed) in record.notes_of("@clique"):
            if node == 1:
                self._formed[record.round] = formed

    def on_end(self, end: End) -> None:
        cliques: dict[int, list[Dissemination]] = {}
        for each in self.disseminations.all:
            if self.run.built_in and each.created:
                cliques.setdefault(0, []).append(each)
            elif not self.run.built_in and self._formed.get(each.r0) in (each.r0, *cliques):
                cliques.setdefault(self._formed[each.r0], []).append(each)
        for rounds in cliques.values():
            for each in filter(self.sound, rounds):
                self.examine(each, rounds[0])

    def examine(self, each: Dissemination, roll_call: Dissemination) -> None:
        """Check one round. The members are those who answered the roll call."""
        raise NotImplementedError


class OneBroadcast(RoundChecker):
    """In a clique round only members broadcast, each at most one message, under its own name.

    A case is a broadcast.
    """

    name = "clique-broadcasts"
    statement = "Lemma 5.9: in a clique round, each member broadcasts at most one message"

    def examine(self, each: Dissemination, roll_call: Dissemination) -> None:
        run = self.run
        self.count(len(each.created))
        for node, numbers in each.created.items():
            if node not in roll_call.created:
                flaw = "broadcasts, but did not answer the roll call"
            elif len(numbers) > 1:
                flaw = f"broadcasts {len(numbers)} messages in one clique round"
            elif run.tokens[numbers[0]][1][:1] != (node,):
                flaw = f"broadcasts {run.token(numbers[0])}, which does not start with its id"
            else:
                continue
            self.blame(f"{run.name(node)} {flaw}", node, round=each.r0)


class Reach(RoundChecker):
    """When a clique round ends, each of its broadcasts has been delivered to every member.

    A case is a broadcast and a member.
    """

    name = "clique-reach"
    statement = "Lemma 5.9: every broadcast reaches every member within its clique round"

    def examine(self, each: Dissemination, roll_call: Dissemination) -> None:
        if not self.excused(self.disseminations.excuse([each])):
            self.count(len(each.created) * len(roll_call.created))
            if missed := each.missing.keys() & roll_call.created.keys():
                node = min(missed)
                token = self.run.token(lowest(each.missing[node]))
                text = f"{self.run.name(node)}, a member, ends a clique round without {token}"
                self.blame(text, node, round=each.last)


class RollCall(RoundChecker):
    """The nodes that were counted as members answer the roll call, and say if they are a source.

    A case is a member.
    """

    name = "roll-call"
    statement = "Lemma 5.9: the roll call names the members, and the source among them"

    def members(self, roll_call: Dissemination) -> Collection[int]:
        """The nodes that must answer."""
        return roll_call.counts or roll_call.created

    def examine(self, each: Dissemination, roll_call: Dissemination) -> None:
        if each is roll_call:
            sources = self.run.header.inputs.sources
            members = self.members(each)
            self.count(len(members))
            expected = {node: [("member", (node, int(node in sources)))] for node in members}
            if fault := wrong_tokens(self.run, each, expected):
                raise fault


CHECKERS = (OneBroadcast, Reach, RollCall)
