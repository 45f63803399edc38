"""The butterfly's multicast (docs/reference/protocols/butterfly.md)."""

from collections import defaultdict
from typing import Any

from ..core.checker import Checker
from ..log.records import End, Round, Words
from . import butterfly
from .butterfly import Scripted
from .convergecast import Broadcasts
from .routes import Routes, Script, casts

KINDS = frozenset({"join", "join-end", "cast-in", "cast-in-end", "cast", "cast-end"})
"""The multicast's global kinds, for a suite's vocabulary."""


def _call(record: Round, function: str) -> tuple[Any, ...]:
    """The parameters of a call that begins in this round, if it is noted."""
    noted = (values for _, _, values in record.notes_of("@multicast") if values[0] == function)
    return next(noted, ())[1:]


class Multicast(Checker):
    """Every member of a group gets each of its source's messages, and none that it did not send.

    A case is a member and a message, or a message to an empty group.
    """

    name = "multicast"
    statement = "Lemma 5.15: a multicast reaches every member of its group, unchanged"
    covers = ("Lemma 5.15",)
    reads = ("@multicast", "member", "multicast", "cast-in", "cast")

    def start(self) -> None:
        self._broadcasts = self.view(Broadcasts)
        self._began = 0
        self._set_ups: dict[int, dict[int, set[int]]] = {}
        """The members of each group, by the first round of the set-up in which they joined."""
        self._members: dict[int, set[int]] = {}
        self._sent: set[Words] = set()
        self._holders: defaultdict[Words, set[int]] = defaultdict(set)

    def on_round(self, record: Round) -> None:
        joining, sending = record.notes_of("member"), record.notes_of("multicast")
        notes = joining or sending or record.notes_of("@multicast")
        if notes and self._broadcasts.begins_call(self, self._began, notes):
            self._close()
            self._began = record.round
            if joining or _call(record, "set_up_trees"):
                self._members = self._set_ups[record.round] = {}
            elif trees := _call(record, "multicast"):
                self._members = self._set_ups[trees[0]]
        for node, _, (group,) in joining:
            self._members.setdefault(group, set()).add(node)
        self._sent.update((source, *words) for source, _, words in sending)
        for _, target, _, words in (*record.global_of("cast-in"), *record.global_of("cast")):
            self._holders[words].add(target)

    def on_end(self, end: End) -> None:
        if end.status == "finished":
            self._close()

    def _close(self) -> None:
        """Judge the multicast that has ended, if any message was noted for it."""
        messages = self._sent | self._holders.keys() if self._sent else set()
        for message in sorted(messages):
            source, *words = message
            members = self._members.get(source, set())
            self.cases += len(members) or 1
            is_sent = message in self._sent
            holders = self._holders[message]
            if wrong := (members - holders if is_sent else members & holders):
                what = f"the message {words} of {self.run.name(source)}"
                text = f"does not get {what}" if is_sent else f"gets {what}, which was never sent"
                self.blame(f"{self.run.name(min(wrong))} {text}", min(wrong), round=self._began)
        self._sent = set()
        self._holders = defaultdict(set)


class Trees(Scripted):
    """Joins take the routes of the shared hash, and each message goes down their tree.

    A link ends only when nothing can follow, and no node enters the barrier before its links have
    ended. A case is a message.
    """

    name = "multicast-transcript"
    statement = "Transcript: joins and multicasts take the routes and roots of the shared hash"
    kinds = ("cast", "cast-end", "cast-in", "cast-in-end", "join", "join-end")
    inputs = ("member", "multicast")

    def start(self) -> None:
        super().start()
        self._trees: dict[int, tuple[Routes, dict[tuple[int, int], set[int]]]] = {}
        if self.run.n == 1:  # in format 1, a lone node's set-up leaves no trace
            self._trees[0] = Routes(self.run, "join", (0, 0), (0, 0)), {}

    def script(self, record: Round) -> Script | None:
        setting_up, casting = _call(record, "set_up_trees"), _call(record, "multicast")
        if setting_up or record.notes_of("member") or record.global_of("join-end"):
            return self._set_up(record, *setting_up)
        messages = [(source, *words) for source, _, words in record.notes_of("multicast")]
        if self._trees and (casting or messages or record.global_of("cast-in-end")):
            ready: dict[int, int] = {}
            trees = self._trees[casting[0] if casting else max(self._trees)]
            return self.until_barrier(casts(*trees, messages, ready), ready)
        return None

    def _set_up(self, record: Round, first: object = None) -> Script:
        ranks, _, roots = self.placement(first)
        routes = Routes(self.run, "join", roots, ranks)
        children: dict[tuple[int, int], set[int]] = {}  # by node and group
        self._trees[record.round] = routes, children
        for sent in self.route(routes, record.notes_of("member")):
            for sender, target, _, words in sent:
                if words:
                    children.setdefault((target, words[0]), set()).add(sender)
            yield sent


CHECKERS = (*butterfly.CHECKERS, Multicast, Trees)
