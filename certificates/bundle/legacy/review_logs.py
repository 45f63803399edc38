"""How the review of an old bundle's logs differs from that of today's format."""

from msgspec.structs import replace

from ...rows import Measured
from ..evidence import CheckItem, RunItem
from ..review_logs import LogReview
from .data import DATA, STARS

FORMER_COVERS: dict[str, dict[str, list[str]]] = DATA[1]["review"]["former_covers"]
"""By protocol, the checks that were evidence for a statement, and are no longer."""


class Review2(LogReview):
    def _compare_run(self, stored: RunItem, fresh: RunItem, absent: set[str]) -> RunItem:
        if stored.recipe and stored.recipe.edges == STARS:
            _, _, rest = fresh.command.partition(" > ")
            fresh = replace(fresh, command=f"{DATA[1]['review']['print_stars']} > {rest}")
        return super()._compare_run(stored, fresh, absent)


class Review1(Review2):
    """The first release had no transcript checks: a run that left the reference violated lemmas.

    Anyone can name that release, so nothing here hides that a run is violated, or makes a sound
    one so. Each difference goes through `allow_if_older`, and so into the verdict's line.
    """

    def _compare_run(self, stored: RunItem, fresh: RunItem, absent: set[str]) -> RunItem:
        if departed := _departure(stored, fresh):
            self._notes.violated.append(
                f"{stored.name} violates {departed.name}, which the manifest of an older release "
                f"does not show: {departed.witness}"
            )
        return super()._compare_run(stored, fresh, absent)

    def _review_unknown_check(self, stored: RunItem, fresh: RunItem, check: CheckItem) -> None:
        if stored.verdict == fresh.verdict == "violated" and check.witness:
            self._notes.allow_if_older("checks", f"{stored.name} has no check {check.name} now")
        else:
            super()._review_unknown_check(stored, fresh, check)

    def _compare_check(
        self, stored: RunItem, fresh: RunItem, check: CheckItem, found: CheckItem, *also: str
    ) -> None:
        check = replace(check, kind=found.kind, statement=found.statement)  # it stored neither
        former = FORMER_COVERS.get(stored.protocol, {}).get(check.name, ())
        if set(check.covers) <= {*found.covers, *former}:
            also += ("covers",)
        if _status_may_differ(stored, fresh, check, found):
            also += ("status",)
        super()._compare_check(stored, fresh, check, found, *also)

    def _counts_as_violated(self, stored: RunItem, fresh: RunItem) -> bool:
        return stored.verdict == "violated" or _departure(stored, fresh) is not None

    def _compare_row(self, name: str, stored: Measured, fresh: Measured, *also: str) -> None:
        if stored.verdict == fresh.verdict == "violated":  # no fit rests on such a row
            also += ("rounds", "variable", "peak_local_load", "peak_global_load")
        elif {stored.verdict, fresh.verdict} == {"holds", "unlucky"}:
            also += ("verdict",)
        super()._compare_row(name, stored, fresh, *also)


def _departure(run: RunItem, fresh: RunItem) -> CheckItem | None:
    """The first of the transcript checks that alone violate a run that was found sound."""
    failed = [check for check in fresh.checks if check.status == "violated"]
    is_new = run.verdict != "violated" and {check.kind for check in failed} == {"transcript"}
    return failed[0] if is_new else None


def _status_may_differ(run: RunItem, fresh: RunItem, old: CheckItem, new: CheckItem) -> bool:
    if run.verdict == fresh.verdict == "violated" or _departure(run, fresh):
        return new.status != "violated" or new.kind == "transcript"
    if (old.status, new.status) == ("holds", "vacuous"):
        held = {name for check in fresh.checks if check.status == "holds" for name in check.covers}
        return new.kind != "model" and (bool(new.witness) or set(old.covers) <= held)
    if run.recipe and run.recipe.edges == STARS:  # it broke only our constant for Lemma 5.13
        return old.name == "centres"
    return old.status in ("vacuous", "unlucky") and new.status != "violated"
