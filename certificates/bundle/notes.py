"""What a review finds, and which differences it forgives a bundle of an earlier release."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from importlib.metadata import version

from msgspec import Struct
from msgspec.structs import asdict

from .manifest import Manifest, Rejected

_FIRST_RELEASE = {1: (0, 1, 0), 2: (0, 2, 0)}
"""That wrote each format."""
_IMPROVABLE = {
    *("witness", "nodes", "cases", "exercised", "failed"),
    *("round_bound", "lower_bound", "stretch", "stretch_bound", "figures", "infinite"),
}
"""What a later audit may word or count otherwise. Anyone can name an older release, so no status,
claim, command or fit may rest on these fields."""


def release(text: str) -> tuple[int, ...]:
    return tuple(int(number) for number in re.findall(r"[0-9]{1,9}", text)[:3])


def made_by(manifest: Manifest) -> tuple[int, ...]:
    return release(manifest.evidence.versions.get("hybridsp", ""))


def this_release() -> tuple[int, ...]:
    return release(version("hybridsp"))


@dataclass
class Notes:
    """What a review has to say besides "this item is right"."""

    problems: list[str] = field(default_factory=list)
    violated: list[str] = field(default_factory=list)
    """What the bundle's release could not find."""
    undecided: list[str] = field(default_factory=list)
    trusted: list[str] = field(default_factory=list)
    newer: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    accepted: list[tuple[str, str]] = field(default_factory=list)
    """Each caveat that the manifest lacks, with its item."""
    checked: dict[str, int] = field(
        default_factory=lambda: dict.fromkeys(
            ("files", "logs", "claims", "formulas", "theorems"), 0
        )
    )


class Comparison:
    """Stored items against recomputed ones. A difference raises `Rejected`, or is put on record."""

    def __init__(self, manifest: Manifest, notes: Notes) -> None:
        self.notes, self.version = notes, manifest.version
        end = _FIRST_RELEASE.get(manifest.version + 1, this_release())
        self.older = _FIRST_RELEASE[manifest.version] <= made_by(manifest) < end
        self.is_first = self.older and self.version == 1
        """Whether the rules of `release_1` apply."""
        self._excused: list[str] = []

    def compare(self, what: str, stored: Struct, fresh: Struct, also: Collection[str] = ()) -> None:
        """A check or claim may have come to cover more. `also` are more fields to forgive."""
        recomputed = asdict(fresh)
        for key, old in asdict(stored).items():
            new = recomputed[key]
            if old == new or (key == "covers" and set(old) <= set(new)):
                continue
            text = f"the {key} of {what} is given as {old!r:.200}, but is {new!r:.200}"
            if key not in _IMPROVABLE and key not in also:
                raise Rejected(text)
            self.excuse(text)

    def caveats(self, place: str, stored: Collection[str], fresh: Collection[str]) -> None:
        """A bundle may have more than its logs show. It lacks one only if it is older."""
        for caveat in (each for each in fresh if each not in stored):
            if not self.older:
                raise Rejected(f"the manifest omits what its verdict accepts: {caveat}")
            self.notes.accepted.append((caveat, place))

    def excuse(self, difference: str) -> None:
        """Only a bundle of an older release may differ, and the referee is told."""
        if not self.older:
            raise Rejected(difference)
        self._excused.append(difference)

    def close_item(self) -> None:
        """All that one item was forgiven makes one line."""
        if self._excused:
            self.notes.trusted.append(f"from an older release: {'; '.join(self._excused)}")
        self._excused = []
