"""The butterfly's multicast, followed message by message (docs/protocols/butterfly.md)."""

from collections import defaultdict

from ..core.checker import Checker
from ..log.records import End, Round, Words
from .convergecast import Broadcasts

_MARKERS = ("join-end", "cast-in-end", "cast-end")
KINDS = frozenset({"join", "cast-in", "cast", *_MARKERS})
"""The multicast's global kinds, for a suite's vocabulary."""


class Multicast(Checker):
    """Every member of a group gets each of its source's messages once, before the barrier ends.

    A node passes on only joins and messages that it held, and a message only to a node from which
    it got the group's join. End markers have no words. A case is a message or a member served.
    """

    name = "multicast"
    statement = "Lemma 5.15: a multicast reaches every member of its group, unchanged and once"
    covers = ("Lemma 5.15",)
    reads = (*KINDS, "member", "multicast", "down")

    def start(self) -> None:
        self._broadcasts = self.view(Broadcasts)
        self._setting_up = False
        self._holders: dict[Words, set[int]] = {}
        """By (source, words...) of the open multicast: who has got it."""
        self._forget_trees()

    def on_round(self, record: Round) -> None:
        for kind in _MARKERS:
            for sender, _, _, words in record.global_of(kind):
                if words:
                    self._blame(sender, f"sends a `{kind}` with the words {list(words)}")
        if record.notes_of("member") or record.global_of("join") or record.global_of("join-end"):
            self._join(record)
        for source, _, words in record.notes_of("multicast"):
            self._holders.setdefault((source, *words), set())
        self._cast(record)
        if self._broadcasts.finished_in(record):
            self._close()

    def on_end(self, end: End) -> None:
        if end.status == "finished":
            self._close()

    def _forget_trees(self) -> None:
        self._members: defaultdict[int, set[int]] = defaultdict(set)
        self._joined: set[tuple[int, int]] = set()
        self._links: set[tuple[int, int, int]] = set()
        """Group, parent, child."""

    def _join(self, record: Round) -> None:
        if not self._setting_up:
            self._setting_up = True
            self._forget_trees()
        for node, _, (group,) in record.notes_of("member"):
            self._members[group].add(node)
            self._joined.add((node, group))
        joins = record.global_of("join")
        self.cases += len(joins)
        for sender, _, _, words in joins:
            if (sender, *words) not in self._joined:
                self._blame(sender, f"sends the join {list(words)}, which it never held")
        for sender, target, _, (group,) in joins:
            self._joined.add((target, group))
            self._links.add((group, target, sender))

    def _cast(self, record: Round) -> None:
        entering, passing = record.global_of("cast-in"), record.global_of("cast")
        self.cases += len(entering) + len(passing)
        for sender, _, _, words in entering:
            if words not in self._holders or words[0] != sender:
                self._blame(sender, f"sends its root {list(words)}, which is not its own message")
        for sender, target, _, words in passing:
            if sender not in self._holders.get(words, ()):
                self._blame(sender, f"passes on the message {list(words)}, which it never held")
            if (words[0], sender, target) not in self._links:
                self._blame(sender, f"casts to {self.run.name(target)}, not a child in that tree")
        for _, target, _, words in (*entering, *passing):
            if target in self._holders[words]:
                self._blame(target, f"gets the message {list(words)} a second time")
            self._holders[words].add(target)

    def _close(self) -> None:
        for (source, *words), holders in self._holders.items():
            members = self._members[source]
            self.cases += len(members)
            if not holders:
                self._blame(source, f"never sends its message {words} to its root")
            for node in members - holders:
                self._blame(node, f"does not get the message {words} of {self.run.name(source)}")
        self._setting_up, self._holders = False, {}

    def _blame(self, node: int, text: str) -> None:
        self.fail(f"{self.run.name(node)} {text}", node)
