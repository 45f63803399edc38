"""How the review of an old bundle's logs differs from that of today's format."""

from collections.abc import Sequence

from msgspec.structs import replace

from hybridsp.checkers import Audit

from ...rows import Measured, Row, measure
from .. import items
from ..evidence import CheckItem, RunItem, SweepItem
from ..review_logs import LogReview
from .data import FILES, STARS, TEXTS
from .errata import exhibit_of
from .laws import LAWS

FORMER_COVERS: dict[str, dict[str, list[str]]] = FILES[1]["former_covers"]
"""By protocol, the checks that were evidence for a statement, and are no longer."""


class Format2Review(LogReview):
    """It has the laws and the counterexamples of formats 1 and 2."""

    def _compare_run(self, stored: RunItem, fresh: RunItem, absent: set[str]) -> RunItem:
        if stored.recipe and stored.recipe.edges == STARS:
            _, _, rest = fresh.command.partition(" > ")
            fresh = replace(fresh, command=f"{TEXTS['PRINT_STARS']} > {rest}")
        return super()._compare_run(stored, fresh, absent)

    def _check_to_violate(self, run: RunItem) -> str | None:
        exhibit = exhibit_of(run)
        return exhibit.check if exhibit else None

    def _compare_row(self, name: str, stored: Measured, fresh: Measured, log: Audit) -> Measured:
        fresh = replace(fresh, variable=measure(log, LAWS.get).variable)
        return super()._compare_row(name, stored, fresh, log)

    def _sweep_item(self, name: str, rows: Sequence[Row]) -> SweepItem:
        return items.sweep_item(name, rows, items.fits(rows, LAWS.get))


class Format1Review(Format2Review):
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
            self._comparison.allow_if_older(
                "checks", f"{stored.name} has no check {check.name} now"
            )
        else:
            super()._review_unknown_check(stored, fresh, check)

    def _compare_check(
        self, stored: RunItem, fresh: RunItem, check: CheckItem, found: CheckItem
    ) -> None:
        check = replace(check, kind=found.kind, statement=found.statement)  # it stored neither
        super()._compare_check(stored, fresh, check, found)

    def _may_differ(
        self, stored: RunItem, fresh: RunItem, check: CheckItem, found: CheckItem
    ) -> Sequence[str]:
        former = FORMER_COVERS.get(stored.protocol, {}).get(check.name, ())
        fields = ["covers"] if set(check.covers) <= {*found.covers, *former} else []
        return [*fields, "status"] if _status_may_differ(stored, fresh, check, found) else fields

    def _counts_as_violated(self, stored: RunItem, fresh: RunItem) -> bool:
        return stored.verdict == "violated" or _departure(stored, fresh) is not None

    def _row_may_differ(self, stored: Measured, fresh: Measured) -> Sequence[str]:
        if stored.verdict == fresh.verdict == "violated":  # no fit rests on such a row
            return "rounds", "variable", "peak_local_load", "peak_global_load"
        return ("verdict",) if {stored.verdict, fresh.verdict} == {"holds", "unlucky"} else ()

    def _own_run(self, sweep: SweepItem, row: Row, log: Audit, own: list[str]) -> None:
        return None

    def _sweep_item(self, name: str, rows: Sequence[Row]) -> SweepItem:
        return replace(super()._sweep_item(name, rows), bounds=())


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
