"""What a review finds, and which differences leave a value unchecked instead of rejecting."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from importlib.metadata import version

from msgspec import Struct
from msgspec.structs import asdict

from .manifest import Manifest, Rejected

Release = tuple[int, ...]
OLDER = "from an older release: "
_MAY_CHANGE = {
    *("witness", "nodes", "cases", "exercised", "failed", "steps"),
    *("round_bound", "lower_bound", "stretch", "stretch_bound", "figures", "infinite"),
}
"""The fields that a later audit may word or count differently. Anyone can name an older release,
so no status, claim, command or fit may rest on them."""
_COUNTED = ("files", "logs", "claims", "formulas", "theorems")


def _release(text: str) -> Release:
    return tuple(int(number) for number in re.findall(r"[0-9]{1,9}", text)[:3])


def made_by(manifest: Manifest) -> Release:
    return _release(manifest.evidence.versions.get("hybridsp", ""))


def this_release() -> Release:
    return _release(version("hybridsp"))


@dataclass
class Notes:
    """What a review has found so far. Most fields become those of a `Verification`.

    A stored value that differs from the recomputed one raises `Rejected`, or is noted. The manifest
    itself says whether the bundle is older or has another renderer, and a forger can say the same.
    So neither ever makes a difference disappear.
    """

    problems: list[str] = field(default_factory=list)
    violated: list[str] = field(default_factory=list)
    """The violations that the bundle's own release could not find."""
    undecided: list[str] = field(default_factory=list)
    trusted: list[str] = field(default_factory=list)
    newer: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    accepted: list[tuple[str, str]] = field(default_factory=list)
    """Each caveat that the manifest lacks, with its item."""
    unchecked: dict[str, list[str]] = field(default_factory=dict)
    checked: dict[str, int] = field(default_factory=lambda: dict.fromkeys(_COUNTED, 0))
    is_older: bool = False
    """Whether the bundle names an earlier release, and one that wrote its format."""
    has_other_renderer: bool = False
    item: str = ""
    """The one under review, such as "run flood"."""

    def leave_unchecked(self, what: str, where: str | None = None) -> None:
        """Every difference that does not reject the bundle comes here, and so into the verdict."""
        where = self.item if where is None else where
        if where not in self.unchecked.setdefault(what, []):
            self.unchecked[what].append(where)

    def compare(self, what: str, stored: Struct, fresh: Struct, also: Collection[str] = ()) -> None:
        """`also` are more fields that an older release may have had differently."""
        recomputed = asdict(fresh)
        for key, old in asdict(stored).items():
            new = recomputed[key]
            # In other code, a check or a claim may cover more. The bundle then claims less.
            may_cover_more = key == "covers" and (self.is_older or self.has_other_renderer)
            if old == new or (may_cover_more and set(old) <= set(new)):
                continue
            difference = f"the {key} of {what} is given as {old!r:.200}, but is {new!r:.200}"
            if key not in _MAY_CHANGE and key not in also:
                raise Rejected(difference)
            self.allow_if_older(key, difference)

    def caveats(self, stored: Collection[str], fresh: Collection[str]) -> None:
        """A bundle may have more caveats than its logs show, such as those of isolation."""
        for caveat in fresh:
            if caveat not in stored:
                if not self.is_older:
                    raise Rejected(f"the manifest omits a caveat: {caveat}")
                self.accepted.append((caveat, self.item))
                self.leave_unchecked("caveats")

    def allow_if_older(self, key: str, difference: str) -> None:
        if not self.is_older:
            raise Rejected(difference)
        self.trusted.append(OLDER + difference)
        self.leave_unchecked(key)
