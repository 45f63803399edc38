"""Audit each log of a bundle again, and compare the result with what the manifest says of it.

`stored` is always the bundle's version of something, and `fresh` is the recomputed one.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from hybridsp.checkers import Audit, LogError, audit, read_log
from hybridsp.checkers.suites import BUILT_IN

from ..rows import BASELINE, Measured, Row, decode_rows
from . import grid, items
from .catalogue import Catalogue
from .evidence import ISOLATION, ROUND_BOUND, CheckItem, FitItem, RunItem, SweepItem
from .folder import Folder
from .manifest import Rejected
from .notes import Notes
from .own import Checkers, Own, stand_in
from .programs import AuditedLog
from .recipes import Recipe, recipe_of

_FAILED = ("violated", "unlucky")
_FURTHER_SEEDS = ("high-probability", "violated", False, ())


class LogReview:
    """`run` and `sweep` return their item's files, or raise `Rejected` at its first fault.

    These are the rules of today's format. The old formats override a few of the steps.
    """

    def __init__(self, folder: Folder, catalogue: Catalogue, own: Own, notes: Notes) -> None:
        self._folder = folder
        self._catalogue = catalogue
        self._notes = notes
        self._own = own
        self._seen: dict[str, str] = {}
        self.absent: set[str] = set()
        """The own checks whose results are taken on trust."""
        self.used: set[str] = set()
        """The own checks that ran."""
        self.runs: list[RunItem] = []
        """The reviewed runs, with the recomputed value in each field that differs."""
        self.sweeps: list[SweepItem] = []
        """Likewise the reviewed sweeps."""
        self.logs: list[AuditedLog] = []
        self._swept_protocols: dict[tuple[str, str], str] = {}

    def run(self, stored: RunItem) -> set[str]:
        result, own, absent = self._audit(stored.file, stored.recipe, stored.checks, stored.verdict)
        if stored.verdict != "violated":  # a violated run supports nothing, however often it counts
            self._count_once(items.identity(result, own))
        # Isolation needs the protocol's code, so its result is taken on trust.
        isolation = [c for c in stored.checks if c.name == ISOLATION and not c.own]
        if isolation and [(c.kind, c.covers) for c in isolation] != [("model", ())]:
            raise Rejected(f"{ISOLATION} is listed twice, or not as a check of the model")
        status = isolation[0].status if isolation else None
        self.logs.append(AuditedLog(self._notes.item, stored.file, stored.recipe, result, status))
        # So is a violation that further seeds found. It can blame no statement.
        seeds = [c for c in stored.checks if (c.name, c.status, c.own, c.covers) == _FURTHER_SEEDS]
        trusted = isolation
        if seeds and self._catalogue.version >= 3:
            trusted = isolation + seeds
            self._notes.trusted.append(f"{stored.name}: that it is wrong with further seeds too")
        logged = replace(stored, checks=tuple(c for c in stored.checks if c not in trusted))
        fresh = items.run_item(
            stored.name, stored.compressed, stored.recipe, result, own, bool(isolation)
        )
        run = self._compare_run(logged, fresh, absent)
        self.runs.append(replace(run, checks=(*run.checks, *trusted)))
        return {stored.file}

    def _compare_run(self, stored: RunItem, fresh: RunItem, absent: set[str]) -> RunItem:
        """Compare the caveats, each listed check, the run's facts, and then the unlisted checks."""
        self._notes.caveats(stored.accepted, fresh.accepted)
        unlisted = {check.name: check for check in fresh.checks}
        checks = []
        for check in stored.checks:
            found = unlisted.pop(check.name, None)
            if found is None:
                self._review_unknown_check(stored, fresh, check)
            elif check.name not in absent:
                found = self._with_luck_on_trust(stored, check, found, absent)
                self._compare_check(stored, fresh, check, found)
                check = replace(found, covers=check.covers)
            checks.append(check)
        if absent:  # an own check may be the one that measures this
            fresh = replace(fresh, exercised=stored.exercised)
        facts = replace(fresh, checks=stored.checks, accepted=stored.accepted)
        self._notes.compare(stored.name, stored, facts)
        for check in unlisted.values():
            self._review_unlisted_check(stored, fresh, check)
        return replace(fresh, checks=tuple(checks), accepted=self._all_caveats(stored.accepted))

    def _review_unknown_check(self, stored: RunItem, fresh: RunItem, check: CheckItem) -> None:
        """The manifest lists a check that the audit does not have."""
        raise Rejected(f"its audit has no check {check.name}, or that is listed twice")

    def _with_luck_on_trust(
        self, run: RunItem, check: CheckItem, found: CheckItem, absent: set[str]
    ) -> CheckItem:
        """A failed premise of the user's turns a violation into bad luck, but only if it runs.

        If it is absent, the manifest's `unlucky` is taken on trust. That never applies to a
        built-in protocol, and an unlucky check supports no statement.
        """
        premises = [c.name for c in run.checks if c.name in absent and c.status == "unlucky"]
        if not premises or check.status != "unlucky" or run.protocol in BUILT_IN:
            return found
        self._notes.trusted.append(
            f"{run.name}: that {check.name}, which is {found.status} without the own check "
            f"{premises[0]}, is unlucky with it"
        )
        return replace(
            found, status=check.status, witness=check.witness, cases=check.cases, nodes=check.nodes
        )

    def _compare_check(
        self, stored: RunItem, fresh: RunItem, check: CheckItem, found: CheckItem, *also: str
    ) -> None:
        """`also` are more fields that an older release may have had differently."""
        # To drop a statement from the `covers` of a failed check would hide evidence against it.
        dropped = set(found.covers) - set(check.covers)
        if found.status in _FAILED and dropped and not self._catalogue.check_to_violate(stored):
            blamed = f"{found.status} for {', '.join(found.covers)}"
            self._notes.allow_if_older("covers", f"{check.name} of {stored.name} is {blamed}")
        # A later release may reword what its own checks state, but not what the user's state.
        if (not check.own or check.name == ROUND_BOUND) and check.statement and found.statement:
            also += ("statement",)
        self._notes.compare(f"{stored.name}, check {check.name}", check, found, also)

    def _review_unlisted_check(self, stored: RunItem, fresh: RunItem, check: CheckItem) -> None:
        """The audit has a check that the manifest does not list. It counts for no statement.

        It may be newer than the bundle. But a forger would leave out a failed check too.
        """
        self._notes.newer.append(f"{stored.name}: {check.name} {check.status}")
        intended = self._catalogue.check_to_violate(stored)
        if check.status not in _FAILED or intended not in (None, check.name):
            return  # of an erratum's counterexample, only the intended check matters
        omission = f"the manifest omits {check.name}, which is {check.status} in {stored.name}"
        if check.status == "violated" and (intended or not self._counts_as_violated(stored, fresh)):
            raise Rejected(omission)
        self._notes.allow_if_older("checks", omission)

    def _counts_as_violated(self, stored: RunItem, fresh: RunItem) -> bool:
        return stored.verdict == "violated"

    def sweep(self, stored: SweepItem) -> set[str]:
        """Compare each row with its log, and then the sweep's figures and fits with the rows."""
        try:
            rows = decode_rows(self._folder.read(stored.path("rows.json")))
        except ValueError as error:
            raise Rejected(str(error)) from None
        if fault := grid.fault(rows):
            raise Rejected(fault)
        self._count_once(items.sweep_identity(rows))
        if strays := stored.own.keys() - {row.log for row in rows}:
            raise Rejected(f"no row has the log {min(strays)}")
        own_runs: dict[str, RunItem] = {}
        swept = {key for row in rows for key in row.job.settings}
        fresh_rows = [self._review_row(stored, row, swept, own_runs) for row in rows]

        fresh = items.sweep_item(stored.name, rows, self._catalogue)
        self._compare_fits(stored, fresh.fits)
        self._notes.caveats(stored.accepted, fresh.accepted)
        compared = {key: getattr(stored, key) for key in ("fits", "plots", "accepted", "own")}
        self._notes.compare(stored.name, stored, replace(fresh, **compared))
        if without_log := stored.runs - stored.logged:
            self._notes.trusted.append(
                f"sweep {stored.name}: {without_log:,} of {len(rows):,} rows, which have no log"
            )
        self._notes.trusted += [f"plot {stored.plot(position)}" for position in stored.plots]

        fresh = items.sweep_item(stored.name, fresh_rows, self._catalogue)
        plots = stored.plots if len(fresh.fits) == len(stored.fits) else ()
        caveats = self._all_caveats(stored.accepted)
        self.sweeps.append(replace(fresh, plots=plots, accepted=caveats, own=own_runs))
        logs = (stored.path(row.log) for row in rows if row.log)
        return {stored.path("rows.json"), *logs, *map(stored.plot, stored.plots)}

    def _review_row(
        self, sweep: SweepItem, row: Row, swept: set[str], own_runs: dict[str, RunItem]
    ) -> Row:
        """Return the row as its log shows it. A run with own statements joins `own_runs`.

        `swept` are the keys of the command's ``--set``.
        """
        if not row.log:
            return row
        run = sweep.own.get(row.log)
        checks = run.checks if run else ()
        path = sweep.path(row.log)
        recipe = recipe_of(row.job)
        verdict = row.measured.verdict
        result, own, absent = self._audit(path, recipe, checks, verdict, bool(row.job.checkers))
        first = self._swept_protocols.setdefault((sweep.name, recipe.protocol), result.protocol)
        if first != result.protocol:
            raise Rejected(f"{path} is a run of {result.protocol}, but earlier rows are of {first}")
        if row.job.protocol != BASELINE:
            self._review_unset(path, swept - row.job.settings.keys(), result)
        self.logs.append(AuditedLog(self._notes.item, path, recipe, result, row.isolation))
        fresh, trusted = items.recomputed_row(row.measured, result, absent, self._catalogue.law_of)
        self._compare_row(f"{sweep.name}, {row.log}", row.measured, fresh)
        self._notes.trusted += [
            f"sweep {sweep.name}: what its rows say of {name}, which was not recomputed"
            for name in trusted
        ]
        fresh_run = None
        if self._catalogue.version > 1:
            fresh_run = items.swept_item(sweep.name, row, result, own)
        if run and fresh_run:
            own_runs[row.log] = self._compare_run(run, fresh_run, absent)
        elif run or fresh_run:
            raise Rejected(f"the manifest has other own checks for {row.log} than its audit")
        return replace(row, measured=fresh)

    def _review_unset(self, path: str, keys: set[str], log: Audit) -> None:
        """The command sets these keys, and the row does not. So its protocol must not have them."""
        # A protocol may compute a value that cannot be set. Of ours, m is the only such value.
        computed = ["m"] if log.protocol in BUILT_IN else log.header.derived
        for key in sorted(keys & log.header.parameters.keys()):
            if key not in computed:
                raise Rejected(f"{path} has the parameter {key}, but its row lacks --set {key}")
            self._notes.leave_unchecked("grid")

    def _compare_row(self, name: str, stored: Measured, fresh: Measured, *also: str) -> None:
        self._notes.caveats(stored.accepted, fresh.accepted)
        steps = fresh.steps if stored.steps else {}  # earlier releases kept none
        compared = replace(fresh, accepted=stored.accepted, steps=steps)
        if stored.variable != fresh.variable and self._notes.has_other_renderer:
            self._notes.leave_unchecked("fits")  # the law may have changed
            compared = replace(compared, variable=stored.variable)
        self._notes.compare(name, stored, compared, also)

    def _compare_fits(self, stored: SweepItem, fits: Sequence[FitItem]) -> None:
        """Another law may group and fit the runs differently, but cannot change their verdicts."""
        if any(position >= len(stored.fits) for position in stored.plots):
            raise Rejected("it has a plot of no series")
        same_verdicts = _verdicts(stored.fits) == _verdicts(fits)
        if stored.fits != fits and same_verdicts and self._notes.has_other_renderer:
            self._notes.leave_unchecked("fits")
            return
        if len(fits) != len(stored.fits):
            raise Rejected(f"its rows make {len(fits)} series")
        for old, new in zip(stored.fits, fits, strict=True):
            self._notes.compare(f"{stored.name}, {new.series}", old, new)

    def _all_caveats(self, stored: Iterable[str]) -> tuple[str, ...]:
        """The stored ones of the item under review, and those that only today's audit has."""
        added = (caveat for caveat, item in self._notes.accepted if item == self._notes.item)
        return tuple(dict.fromkeys([*stored, *added]))

    def _count_once(self, identity: str) -> None:
        if self._seen.setdefault(identity, self._notes.item) != self._notes.item:
            raise Rejected(f"it is the {self._seen[identity]}, counted twice")

    def _audit(
        self,
        path: str,
        recipe: Recipe | None,
        checks: Sequence[CheckItem],
        verdict: str,
        takes_checkers: bool = True,
    ) -> tuple[Audit, list[str], set[str]]:
        """Audit the log with the built-in checks, and with the own ones among `checks`.

        Return the audit, the names of those own checks, and the ones whose code was not named.
        `verdict` is the stored one. `takes_checkers` is false if the command has no ``--checker``.
        """
        names = [check.name for check in checks if check.own and check.name != ROUND_BOUND]
        try:
            with self._folder.open(path) as file, read_log(file) as log:
                header = log.header
            if recipe and (choices := recipe.contradicted_by(header)):
                raise Rejected(f"{path} is the log of another command; see {', '.join(choices)}")
            available = self._own.named(header, names)
            expected = {name: available.get(name) or stand_in(name) for name in names}
            result = self._audit_with(path, expected)
            # The manifest may leave out a check that the protocol declares, unless it is violated.
            declared = self._own.named(header, header.declared.checks)
            unlisted = declared.keys() - expected.keys()
            complete = self._audit_with(path, declared | expected) if unlisted else result
        except LogError as error:
            raise Rejected(f"{path}: {error}") from None
        for check in complete.checks:
            if check.name in unlisted and check.status == "violated":
                raise Rejected(f"the manifest omits {check.name}, which is violated")
        # A forger would invent a failed premise, to pass off a violation as bad luck.
        all_declared_ran = declared.keys() == set(header.declared.checks)
        if all_declared_ran and (verdict, complete.verdict) == ("unlucky", "violated"):
            if not takes_checkers:
                raise Rejected(f"{path} is given as unlucky, but is violated")
            self._notes.leave_unchecked("bad luck")
        absent = expected.keys() - available.keys()
        self._notes.checked["logs"] += 1
        self.used |= available.keys() | declared.keys()
        self.absent |= absent
        return result, names, absent

    def _audit_with(self, path: str, checkers: Checkers) -> Audit:
        with self._folder.open(path) as file:
            return audit(file, checkers=list(checkers.values()))


def _verdicts(fits: Iterable[FitItem]) -> dict[tuple[str, str], int]:
    """For each protocol, how many runs it has, and how many are unlucky and violated."""
    totals: Counter[tuple[str, str]] = Counter()
    for fit in fits:
        for key in ("runs", "unlucky", "violated"):
            totals[fit.protocol, key] += getattr(fit, key)
    return dict(totals)
