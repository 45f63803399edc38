"""Recompute each item of a manifest from the bundle's files and this release's own claims."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from importlib.metadata import version

from msgspec.structs import asdict, replace

from hybridsp.checkers import Audit, LogError, audit

from ..claims import CLAIMS, prove, smtlib
from ..claims.solvers import SolverName
from ..rows import Measured, Row, decode_rows, measure
from . import items
from .folder import Folder
from .manifest import (
    ClaimItem,
    Evidence,
    Item,
    Rejected,
    RunItem,
    SweepItem,
)
from .models import confirm
from .recipes import Recipe, family_spec
from .v1.errata import exhibit_of

FIRST_RELEASE = (0, 1, 0)
_IMPROVABLE = {
    *("witness", "nodes", "cases", "exercised", "failed"),
    *("round_bound", "lower_bound", "stretch", "stretch_bound"),
}
"""What a later audit may word or count otherwise. Anyone can name an older release, so no status,
claim, command or fit may rest on these fields."""


def release(text: str) -> tuple[int, ...]:
    return tuple(int(number) for number in re.findall(r"[0-9]{1,9}", text)[:3])


@dataclass
class Notes:
    """What a review has to say besides "this item is right"."""

    problems: list[str] = field(default_factory=list)
    undecided: list[str] = field(default_factory=list)
    trusted: list[str] = field(default_factory=list)
    newer: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    checked: dict[str, int] = field(
        default_factory=lambda: dict.fromkeys(("files", "logs", "claims", "formulas"), 0)
    )


class Review:
    """Each method raises `Rejected` at the first thing that is wrong with its item."""

    def __init__(
        self, folder: Folder, evidence: Evidence, notes: Notes, solver: SolverName, timeout: float
    ) -> None:
        self._folder, self._evidence, self._notes = folder, evidence, notes
        self._solver, self._timeout = solver, timeout
        made_by = release(evidence.versions.get("hybridsp", ""))
        self._older = FIRST_RELEASE <= made_by < release(version("hybridsp"))
        self._seen: dict[str, str] = {}
        self.used: set[str] = set()
        """The files that belong to an item."""

    def steps(self) -> Iterator[tuple[str, Callable[[], None]]]:
        """Each item's name, and the call that checks it."""
        for run in self._evidence.runs:
            yield f"run {run.name}", partial(self._run, run)
        for claim in self._evidence.claims:
            yield f"claim {claim.name}", partial(self._claim, claim)
        for sweep in self._evidence.sweeps:
            yield f"sweep {sweep.name}", partial(self._sweep, sweep)

    def _run(self, stored: RunItem) -> None:
        result = self._audit(stored.file, stored.recipe)
        self._count_once(items.identity(result), f"run {stored.name}")
        fresh = items.run_item(stored.name, stored.compressed, stored.recipe, result)
        checks, exhibit = {check.name: check for check in fresh.checks}, exhibit_of(stored)
        for check in stored.checks:
            if check.name not in checks:
                raise Rejected(f"its audit has no check {check.name}, or that is listed twice")
            found = checks.pop(check.name)
            if found.witness and found.covers != check.covers and not exhibit:
                self._excuse(f"{check.name} is {found.status} for {', '.join(found.covers)}")
            self._compare(f"{stored.name}, check {check.name}", check, found)
        self._compare(stored.name, stored, replace(fresh, checks=stored.checks))
        for check in checks.values():
            adverse = check.status == "violated" or (check.status == "unlucky" and not self._older)
            if adverse and (not exhibit or check.name == exhibit.check):
                raise Rejected(f"the manifest omits {check.name}, which is {check.status}")
            self._notes.newer.append(f"{stored.name}: {check.name} {check.status}")

    def _count_once(self, identity: str, name: str) -> None:
        if self._seen.setdefault(identity, name) != name:
            raise Rejected(f"it is the {self._seen[identity]}, counted twice")

    def _audit(self, path: str, recipe: Recipe | None) -> Audit:
        self.used.add(path)
        try:
            with self._folder.open(path) as file:
                result = audit(file)
        except LogError as error:
            raise Rejected(f"{path}: {error}") from None
        if recipe and (choices := recipe.contradicted_by(result.header)):
            raise Rejected(f"{path} is the log of another command; see {', '.join(choices)}")
        self._notes.checked["logs"] += 1
        return result

    def _claim(self, stored: ClaimItem) -> None:
        if stored.name not in CLAIMS:
            raise Rejected("there is no such claim")
        sizes = CLAIMS[stored.name].sizes
        if (stored.size is None) != (sizes is None) or (sizes and (stored.size or 0) > sizes.most):
            raise Rejected(f"it cannot have the size {stored.size}")
        for name, text in smtlib(stored.name, stored.size).items():
            self.used.add(f"smt/{name}")
            if self._folder.read(f"smt/{name}") != text.encode():
                raise Rejected(f"smt/{name} is not the formula of this claim")
            self._notes.checked["formulas"] += 1
        [result] = prove(
            [stored.name], up_to=stored.size, timeout=self._timeout, solver=self._solver
        )
        fresh = items.claim_item(result)
        if fresh.status == "undecided" and result.reason and stored.status != "undecided":
            if not any(query.answer == "unknown" for query in result.queries):
                raise Rejected(f"it is not {stored.status}: {result.reason}")
            self._notes.undecided.append(f"claim {stored.name}: {result.reason}")
            fresh = replace(fresh, status=stored.status)
        elif (stored.status, fresh.status) == ("undecided", fresh.expected):
            fresh = replace(fresh, status="undecided")  # certify ran out of time
        if stored.status == fresh.status == "refuted":
            computed = result.status == "refuted" and result.queries[-1].file is None
            words = result.counterexample if computed else self._counterexample(stored)
            fresh = replace(fresh, counterexample=words, query=stored.query, model=stored.model)
        self._compare(stored.name, stored, fresh)
        self._notes.checked["claims"] += 1

    def _counterexample(self, stored: ClaimItem) -> str | None:
        answer, words = confirm(stored, self._solver, self._timeout)
        if answer == "unsat":
            raise Rejected("its stored model is no counterexample")
        if answer == "unknown":
            self._notes.undecided.append(f"claim {stored.name}: no answer for its stored model")
        return words or stored.counterexample

    def _sweep(self, stored: SweepItem) -> None:
        self.used |= {stored.path("rows.json"), *map(stored.plot, stored.plots)}
        try:
            rows = decode_rows(self._folder.read(stored.path("rows.json")))
        except ValueError as error:
            raise Rejected(str(error)) from None
        self._count_once(items.sweep_identity(rows), f"sweep {stored.name}")
        for row in rows:
            if row.log:
                result = self._audit(stored.path(row.log), recipe_of(row))
                self._compare(f"{stored.name}, {row.log}", row.measured, measure(result))
        fresh = items.sweep_item(stored.name, rows)
        fits = fresh.fits
        if len(fits) != len(stored.fits) or max(stored.plots, default=0) >= len(fits):
            raise Rejected(f"its rows make {len(fits)} series")
        for old, new in zip(stored.fits, fits, strict=True):
            self._compare(f"{stored.name}, {new.series}", old, new)
        self._compare(stored.name, stored, replace(fresh, fits=stored.fits, plots=stored.plots))
        if bare := stored.runs - stored.logged:
            self._notes.trusted.append(
                f"sweep {stored.name}: {bare:,} of {len(rows):,} rows, which have no log"
            )
        self._notes.trusted += [f"plot {stored.plot(position)}" for position in stored.plots]

    def _compare(self, what: str, stored: Item | Measured, fresh: Item | Measured) -> None:
        """A check or claim may have come to cover more. An older release's audit may differ."""
        recomputed = asdict(fresh)
        for key, old in asdict(stored).items():
            new = recomputed[key]
            if old == new or (key == "covers" and set(old) <= set(new)):
                continue
            text = f"the {key} of {what} is given as {old!r:.200}, but is {new!r:.200}"
            newer_premise = (key, old, new) == ("verdict", "holds", "unlucky")
            if key not in _IMPROVABLE and not newer_premise:
                raise Rejected(text)
            self._excuse(text)

    def _excuse(self, difference: str) -> None:
        """Only a bundle of an older release may differ, and the referee is told."""
        if not self._older:
            raise Rejected(difference)
        self._notes.trusted.append(f"from an older release: {difference} in this one")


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
