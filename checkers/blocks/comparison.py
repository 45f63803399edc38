"""What the nodes sent, held against what the reference would send.

Every transcript check that replays a step ends in this comparison. The entries are messages, notes
or tokens, in any form that sorts.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from ..core.run import Run, Violation
from ..log.records import Message

Entry = TypeVar("Entry", bound=Any)


class Mismatch(NamedTuple, Generic[Entry]):
    """How two collections differ. Both lists are sorted, and at least one has an entry."""

    extra: list[Entry]
    """Sent, but not expected, or sent more often than expected."""
    missing: list[Entry]
    """Expected, but not sent."""

    @property
    def first(self) -> Entry:
        """The entry that a witness names: an extra one if there is any, or else a missing one."""
        return (self.extra or self.missing)[0]


def mismatch(sent: Collection[Entry], expected: Collection[Entry]) -> Mismatch[Entry] | None:
    """How the two differ, or None if they are the same in some order. Repeated entries count."""
    if sent == expected:
        return None
    sent_counts, expected_counts = Counter(sent), Counter(expected)
    if sent_counts.items() == expected_counts.items():  # far quicker than Counter's own ==
        return None
    return Mismatch(sorted(sent_counts - expected_counts), sorted(expected_counts - sent_counts))


class Replay:
    """Holds a log to a `script`: the reference's messages in each round from `start` on."""

    def __init__(self, run: Run, start: int, script: Iterator[list[Message]]) -> None:
        self.cases = 0
        self._name = run.name
        self._script = script
        self._round = start
        self._expected = next(script, [])

    def follow(self, round: int, sent: Sequence[Message]) -> Violation | None:
        """The first departure up to this round. Nothing was sent since the last one followed."""
        while self._round <= round:
            if not self._expected:  # the script ends with its first silent round
                self._round = round
            self.cases += len(self._expected)
            if wrong := mismatch(sent if self._round == round else (), self._expected):
                sender, target, kind, words = wrong.first
                verb = "wrongly sends" if wrong.extra else "does not send"
                receiver = self._name(target) if target else "its neighbours"
                text = f"{self._name(sender)} {verb} {receiver} the `{kind}` {list(words)}"
                return Violation(text, (sender, target), self._round)
            self._round += 1
            self._expected = next(self._script, [])
        return None
