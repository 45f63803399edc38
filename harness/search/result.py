"""The result of a search, and how it follows from the outcomes: verdict, caveats and warnings."""

import math
import os
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from msgspec.structs import asdict

from hybridsp.certificates.estimates import binomial_interval
from hybridsp.checkers.auditor import html_summary
from hybridsp.reference.errors import InputError

from ..batches.case import Case
from ..batches.subject import Subject
from ..graphs.values import counted
from ..messages.wording import MOSTLY_UNLUCKY
from .counterexample import Counterexample, record, require_folder
from .outcome import ISOLATION, Finding, Outcome

Progress = Callable[[str], None]
ENOUGH_EXERCISED = 1 / 5
_COUNTS = ("nonvacuous", "holds", "unlucky", "violated", "vacuous", "cases")
_NOT_REPEATED = (
    " This did not recur from a fresh state, so the program depends on unseeded randomness or on "
    "state from its earlier runs."
)


@dataclass(repr=False)
class Search:
    """The result of ``fuzz`` or ``exhaust``. Runs made while shrinking are not counted."""

    verdict: Literal["holds", "violated", "undecided"]
    """Undecided if the search was cut short, or if not one run held."""
    protocol: str
    as_printed: bool
    seed: int
    complete: bool = False
    """Whether it examined all that it was asked to."""
    scope: str = ""
    """What was examined, in words. It never says more than was done."""
    runs: int = 0
    held: int = 0
    unlucky: int = 0
    exercised: int | None = None
    """The runs that held and needed more than the local search; None if that is not measured."""
    refused: int = 0
    """Cases that did not run, since they are not valid inputs at the given parameters."""
    checks: list[dict[str, Any]] = field(default_factory=list)
    """Per check, its ``cases``, least ``margin``, and runs: ``nonvacuous``, and of each status."""
    counterexample: Counterexample | None = None
    accepted: tuple[str, ...] = ()
    """The caveats of all runs: what was not checked."""
    unlucky_rate: dict[str, float] | None = None
    """The unlucky share of these runs as ``value``, with its 95% interval ``low`` to ``high``."""
    unexamined: tuple[str, ...] = ()
    """The lemma checks that examined nothing."""
    warnings: tuple[str, ...] = ()
    """Why a search without a counterexample tested little."""
    worst: dict[str, Any] | None = None
    """The largest ``stretch`` above 1 that was not bad luck, its ``stretch_bound`` and its case."""

    def __repr__(self) -> str:
        notes = "".join(f", see .{key}" for key in ("warnings", "accepted") if getattr(self, key))
        return f"<Search of {self.protocol}: {self.verdict}, {self.runs} runs{notes}>"

    def _repr_html_(self) -> str:
        sentences = [*observations(self), *self.warnings]
        if found := self.counterexample:
            sentences.append(
                f"{found.check} is violated on the edges {found.edges}: {found.witness}"
            )
        title = f"{headline(self)}: {self.verdict}"
        return html_summary(title, self.accepted, self.rows(), sentences)

    def rows(self) -> list[dict[str, Any]]:
        """One flat dict for each check, for ``pandas.DataFrame``."""
        return [dict(check) for check in self.checks]

    def to_json(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        return vars(self) | {
            "counterexample": self.counterexample and self.counterexample.to_json(),
            "accepted": "; ".join(self.accepted),
            "unexamined": list(self.unexamined),
            "warnings": list(self.warnings),
        }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. ``search`` is what it had done by then."""

    def __init__(self, search: Search) -> None:
        super().__init__()
        self.search = search


def headline(search: Search) -> str:
    """The counts in one line."""
    form = " as printed" if search.as_printed else ""
    exercised = "" if search.exercised is None else f", {search.exercised:,} exercised"
    return (
        f"{search.protocol}{form}, seed {search.seed}: {search.runs:,} runs, "
        f"{search.held:,} held, {search.unlucky:,} unlucky{exercised}"
    )


def observations(search: Search) -> Iterator[str]:
    """The scope, the unlucky rate and the worst stretch, in sentences."""
    yield search.scope
    if rate := search.unlucky_rate:
        yield (
            f"Unlucky rate, with 95% interval: {rate['value']:.1%} [{rate['low']:.1%}, "
            f"{rate['high']:.1%}]. It applies to this search's cases, not to the protocol's "
            "defaults."
        )
    if worst := search.worst:
        yield (
            f"The worst stretch was {worst['stretch']:.4g}, on {worst['n']} nodes, where "
            f"{worst['stretch_bound']:.4g} is allowed. --json gives that case as 'worst'."
        )


def require_range(option: str, value: int | None, low: int, high: int) -> None:
    if value is not None and not (type(value) is int and low <= value <= high):
        raise InputError(f"{option} takes an integer from {low:,} to {high:,}, not {value!r}")


class Tally:
    """Counts the outcomes into `search`, and watches the deadline. `splitting` has no subject."""

    def __init__(
        self,
        subject: Subject | None,
        as_printed: bool,
        seed: int,
        seconds: float | None,
        out: str | os.PathLike[str] | None = None,
    ) -> None:
        if type(seed) is not int or not 0 <= seed < 2**62:
            raise InputError(f"the seed must be an integer from 0 to 2^62 − 1, not {seed!r}")
        if seconds is not None and not 0 < seconds < math.inf:
            raise InputError(f"--seconds must be a positive number, not {seconds}")
        require_folder(out)
        name = subject.protocol.name if subject else "splitting"
        self.search = Search("undecided", name, as_printed, seed)
        self.subject = subject
        self.cases = 0
        self.finding: Finding | None = None
        self.interrupted = False
        self._out = out
        self._deadline = time.monotonic() + (seconds or math.inf)
        self._rows: dict[str, dict[str, Any]] = {}
        self._accepted: set[str] = set()
        self._refusal = ""
        self._unfinished: list[str] = []  # the errors of unlucky runs that crashed or stalled
        self._unrepeated: Finding | None = None

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() >= self._deadline

    def add(self, case: Case, outcome: Outcome) -> None:
        search = self.search
        self.cases += 1
        if outcome.verdict == "refused":
            search.refused += 1
            self._refusal = outcome.error
            return
        search.runs += 1
        search.held += outcome.verdict == "holds"
        search.unlucky += outcome.verdict == "unlucky"
        self._accepted.update(outcome.accepted)
        if outcome.verdict == "violated":
            self.finding = case, outcome
        elif outcome.error:
            self._unfinished.append(outcome.error)
        if outcome.unrepeated and not self._unrepeated:
            self._unrepeated = case, outcome.unrepeated
        if "exercised" in outcome.figures:
            needed = outcome.verdict == "holds" and outcome.figures["exercised"] > 0
            search.exercised = (search.exercised or 0) + bool(needed)
        so_far = search.worst["stretch"] if search.worst else 1
        if outcome.verdict != "unlucky" and so_far < outcome.stretch < math.inf:
            bound = outcome.figures["stretch_bound"]
            search.worst = {"stretch": outcome.stretch, "stretch_bound": bound, **case.to_json()}
        for check in outcome.checks:
            if check.name not in self._rows:
                about = {"name": check.name, "kind": check.kind, "statement": check.statement}
                self._rows[check.name] = about | dict.fromkeys(_COUNTS, 0) | {"margin": None}
            row = self._rows[check.name]
            row[check.status] += 1
            row["nonvacuous"] += check.status != "vacuous" and check.cases > 0
            row["cases"] += check.cases
            if check.status != "unlucky" and check.margin is not None:
                least = math.inf if row["margin"] is None else row["margin"]
                row["margin"] = min(least, check.margin)

    def close(self, complete: bool, scope: str, advice: str) -> Search:
        """Return the result, or raise it as ``Interrupted`` after Ctrl-C.

        ``advice`` says how to test more, should this search have tested little.
        """
        search = self.search
        if search.refused and not search.runs and complete:
            raise InputError(f"no case could be run: {self._refusal}")
        search.complete = complete
        search.scope = scope
        if search.refused:
            search.scope += (
                f" Of these cases {search.refused:,} were refused and did not run: {self._refusal}."
            )
        if search.runs:
            search.unlucky_rate = asdict(binomial_interval(search.unlucky, search.runs))
        search.checks = list(self._rows.values())
        lemmas = (row for row in search.checks if row["kind"] == "lemma")
        search.unexamined = tuple(row["name"] for row in lemmas if not row["nonvacuous"])
        if finding := self.finding or self._unrepeated:
            found = self._record(*finding)
            if not self.finding:
                found = replace(found, witness=found.witness + _NOT_REPEATED)
            search.verdict = "violated"
            search.counterexample = found
            self._accepted.update(found.accepted)
        else:
            search.verdict = "holds" if complete and search.held else "undecided"
            search.warnings = tuple(self._warnings(advice))
        search.accepted = tuple(sorted({*self._accepted, *self._caveats()}))
        if self.interrupted:
            raise Interrupted(search)
        return search

    def _record(self, case: Case, outcome: Outcome) -> Counterexample:
        if self.subject:
            return record(self.subject, case, outcome, self._out)
        form = " --as-printed" if self.search.as_printed else ""
        command = f"hybridsp exhaust splitting --up-to {case.n}{form}"
        return Counterexample(replace(case, seed=0), *outcome.fault, command=command)

    def _caveats(self) -> Iterator[str]:
        runs = self.search.runs
        isolated = self._rows.get(ISOLATION, {}).get("nonvacuous", 0)
        if self.subject and self.subject.is_sampled and isolated < runs:
            yield (
                f"not checked: that the nodes share no state, except in a sample of {isolated:,} "
                f"of the {counted(runs, 'run')}, drawn with seed {self.search.seed} "
                "(--isolation sample)"
            )
        if self._unfinished:
            yield (
                "not checked: why some runs crashed or stalled, since a premise had failed in "
                "them and they count as unlucky"
            )

    def _warnings(self, advice: str) -> Iterator[str]:
        runs = self.search.runs
        unlucky = self.search.unlucky
        exercised = self.search.exercised
        if runs and unlucky / runs >= MOSTLY_UNLUCKY:
            yield (
                f"{unlucky / runs:.0%} of the runs were unlucky, so little was tested; "
                "use --set to choose parameters at which the premises hold more often."
            )
        if self._unfinished:
            yield (
                f"{counted(len(self._unfinished), 'unlucky run')} crashed or stalled after a "
                f"premise had failed. The first: {self._unfinished[0]}"
            )
        gaps = []
        if exercised is not None and exercised < ENOUGH_EXERCISED * runs:
            gaps.append(
                f"{exercised:,} of {counted(runs, 'run')} exercised the protocol, which is "
                "under a fifth; the others were unlucky or needed only the local search."
            )
        names = list(self.search.unexamined)
        subject = self.subject
        if subject and subject.is_own:  # it may leave parts of a block unused
            own = {checker.name for checker in (*subject.protocol.checkers, *subject.checkers)}
            names = [name for name in names if name in own]
        if names:
            gaps.append(f"These lemma checks never had anything to examine: {', '.join(names)}.")
        if gaps:
            yield " ".join([*gaps, advice]).strip()
