"""What the nodes sent, held against what the reference would send.

Every transcript check that replays a step ends in this comparison. The entries are messages, notes
or tokens, in any form that sorts.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

Entry = TypeVar("Entry", bound=Any)


@dataclass(frozen=True)
class Mismatch(Generic[Entry]):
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
