"""Audit each log of a manifest again, and hold its run or its sweep's row against that."""

from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from hybridsp.checkers import Audit, LogError, audit, read_log
from hybridsp.checkers.suites import BUILT_IN

from ..rows import Row, decode_rows
from . import items
from .evidence import ISOLATION, ROUND_BOUND, CheckItem, RunItem, SweepItem
from .folder import Folder
from .legacy import release_1
from .legacy.errata import exhibit_of
from .manifest import Rejected
from .notes import Comparison
from .own import Checkers, Own, stand_in
from .recipes import Recipe, family_spec


class _Audited(NamedTuple):
    audit: Audit
    own: list[str]
    """The own checks that the manifest names."""
    absent: set[str]
    """Those of them that the referee did not."""


class LogReview:
    """`run` and `sweep` return their item's files, or raise `Rejected` at its first fault."""

    def __init__(self, folder: Folder, comparison: Comparison, own: Own) -> None:
        self._folder, self._comparison, self._notes = folder, comparison, comparison.notes
        self._own = own
        self._seen: dict[str, str] = {}
        self.absent: set[str] = set()
        """The own checks whose results are taken on trust."""
        self.used: set[str] = set()
        """Those that ran."""

    def run(self, stored: RunItem) -> set[str]:
        audited, place = (
            self._audit(stored.file, stored.recipe, stored.checks),
            f"run {stored.name}",
        )
        if stored.verdict != "violated":  # which counts for nothing
            self._count_once(items.identity(audited.audit, audited.own), place)
        isolated = [
            check for check in stored.checks if (check.name, check.own) == (ISOLATION, False)
        ]
        if isolated and [(c.kind, c.covers) for c in isolated] != [("model", ())]:
            raise Rejected(f"{ISOLATION} is listed twice, or not as a check of the model")
        fresh = items.run_item(
            stored.name,
            stored.compressed,
            stored.recipe,
            audited.audit,
            audited.own,
            bool(isolated),
        )
        self._comparison.caveats(place, stored.accepted, fresh.accepted)
        logged = tuple(check for check in stored.checks if check not in isolated)
        self._compare_run(replace(stored, checks=logged), fresh, audited.absent)
        return {stored.file}

    def sweep(self, stored: SweepItem) -> set[str]:
        try:
            rows = decode_rows(self._folder.read(stored.path("rows.json")))
        except ValueError as error:
            raise Rejected(str(error)) from None
        place, compare = f"sweep {stored.name}", self._comparison.compare
        self._count_once(items.sweep_identity(rows), place)
        if strays := stored.own.keys() - {row.log for row in rows}:
            raise Rejected(f"no row has the log {min(strays)}")
        for row in rows:
            if row.log:
                self._row(stored, row, row.log)
        fresh = items.sweep_item(stored.name, rows)
        fits = fresh.fits
        if len(fits) != len(stored.fits) or max(stored.plots, default=0) >= len(fits):
            raise Rejected(f"its rows make {len(fits)} series")
        for old, new in zip(stored.fits, fits, strict=True):
            compare(f"{stored.name}, {new.series}", old, new)
        self._comparison.caveats(place, stored.accepted, fresh.accepted)
        kept = {key: getattr(stored, key) for key in ("fits", "plots", "accepted", "own")}
        bounds = fresh.bounds if self._comparison.version > 1 else ()
        compare(stored.name, stored, replace(fresh, bounds=bounds, **kept))
        if bare := stored.runs - stored.logged:
            self._notes.trusted.append(
                f"{place}: {bare:,} of {len(rows):,} rows, which have no log"
            )
        if isolated := sum(row.isolation is not None for row in rows):
            self._notes.trusted.append(f"{place}: isolation, in {isolated:,} of its runs")
        self._notes.trusted += [f"plot {stored.plot(position)}" for position in stored.plots]
        logs = (stored.path(row.log) for row in rows if row.log)
        return {stored.path("rows.json"), *logs, *map(stored.plot, stored.plots)}

    def _row(self, sweep: SweepItem, row: Row, log: str) -> None:
        run, stored = sweep.own.get(log), row.measured
        audited = self._audit(sweep.path(log), recipe_of(row), run.checks if run else ())
        fresh, unseen = items.borne_out(stored, audited.audit, audited.absent)
        self._comparison.caveats(f"sweep {sweep.name}", stored.accepted, fresh.accepted)
        also = release_1.row_fields(stored, fresh) if self._comparison.is_first else ()
        fresh = replace(fresh, accepted=stored.accepted)
        self._comparison.compare(f"{sweep.name}, {log}", stored, fresh, also)
        self._notes.trusted += [
            f"sweep {sweep.name}: what its rows say of {name}, which was not recomputed"
            for name in unseen
        ]
        recomputed = items.swept_item(sweep.name, row, audited.audit, audited.own)
        if run and recomputed:
            self._comparison.caveats(f"sweep {sweep.name}", run.accepted, recomputed.accepted)
            self._compare_run(run, recomputed, audited.absent)
        elif run or (recomputed and self._comparison.version > 1):
            raise Rejected(f"the manifest has other own checks for {log} than its audit")

    def _count_once(self, identity: str, name: str) -> None:
        if self._seen.setdefault(identity, name) != name:
            raise Rejected(f"it is the {self._seen[identity]}, counted twice")

    def _audit(self, path: str, recipe: Recipe | None, checks: Sequence[CheckItem]) -> _Audited:
        names = [check.name for check in checks if check.own and check.name != ROUND_BOUND]
        try:
            with self._folder.open(path) as file, read_log(file) as log:
                header = log.header
            if recipe and (choices := recipe.contradicted_by(header)):
                raise Rejected(f"{path} is the log of another command; see {', '.join(choices)}")
            found = self._own.named(header, names)
            due = {name: found.get(name) or stand_in(name) for name in names}
            result = self._audit_with(path, due)
            declared = self._own.named(header, header.declared.checks)
            if unlisted := declared.keys() - due.keys():
                for check in self._audit_with(path, declared | due).checks:
                    if check.name in unlisted and check.status == "violated":
                        raise Rejected(f"the manifest omits {check.name}, which is violated")
        except LogError as error:
            raise Rejected(f"{path}: {error}") from None
        self._notes.checked["logs"] += 1
        self.used |= found.keys() | declared.keys()
        self.absent |= (absent := due.keys() - found.keys())
        return _Audited(result, names, absent)

    def _audit_with(self, path: str, checkers: Checkers) -> Audit:
        with self._folder.open(path) as file:
            return audit(file, checkers=list(checkers.values()))

    def _compare_run(self, stored: RunItem, fresh: RunItem, absent: set[str]) -> None:
        comparison, exhibit = self._comparison, exhibit_of(stored)
        is_first = comparison.is_first
        if departed := is_first and release_1.departure(stored, fresh):
            self._notes.violated.append(
                f"{stored.name} violates {departed.name}, which the manifest of an older release "
                f"does not show: {departed.witness}"
            )
        luck = [c.name for c in stored.checks if c.name in absent and c.status == "unlucky"]
        checks = {check.name: check for check in fresh.checks}
        for check in stored.checks:
            if check.name not in checks:
                if is_first and stored.verdict == fresh.verdict == "violated" and check.witness:
                    comparison.excuse(f"{stored.name} has no check {check.name} any more")
                    continue
                raise Rejected(f"its audit has no check {check.name}, or that is listed twice")
            found = checks.pop(check.name)
            if check.name in absent:
                continue
            if luck and check.status == "unlucky" and stored.protocol not in BUILT_IN:
                self._notes.trusted.append(
                    f"{stored.name}: that {check.name}, which is {found.status} without the own "
                    f"check {luck[0]}, is unlucky with it"
                )
                told = {key: getattr(check, key) for key in ("status", "witness", "cases", "nodes")}
                found = replace(found, **told)
            if _is_adverse(found) and set(found.covers) - set(check.covers) and not exhibit:
                comparison.excuse(f"{check.name} is {found.status} for {', '.join(found.covers)}")
            also = [*release_1.check_fields(stored, fresh, check, found)] if is_first else []
            found = replace(found, kind=None, statement=None) if comparison.version == 1 else found
            comparison.compare(f"{stored.name}, check {check.name}", check, found, also)
        exercised = stored.exercised if absent else fresh.exercised
        same = replace(fresh, checks=stored.checks, accepted=stored.accepted, exercised=exercised)
        comparison.compare(stored.name, stored, same)
        for check in checks.values():
            adverse = check.status == "violated" or (_is_adverse(check) and not comparison.older)
            if adverse and (not exhibit or check.name == exhibit.check):
                omission = f"the manifest omits {check.name}, which is {check.status}"
                if exhibit or not (departed or (comparison.older and stored.verdict == "violated")):
                    raise Rejected(omission)
                comparison.excuse(f"in {stored.name}, {omission}")
            self._notes.newer.append(f"{stored.name}: {check.name} {check.status}")


def _is_adverse(check: CheckItem) -> bool:
    return check.status in ("violated", "unlucky")


def recipe_of(row: Row) -> Recipe:
    job = row.job
    return Recipe(
        job.protocol,
        family_spec(job.family, job.size),
        seed=job.seed,
        settings=job.settings,
        max_weight=job.max_weight,
        as_printed=job.as_printed,
        constants=job.constants,
    )
