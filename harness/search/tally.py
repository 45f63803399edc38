"""Counting the outcomes of a search, and what it may then claim."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from msgspec.structs import asdict

from hybridsp.certificates.estimates import binomial_interval
from hybridsp.checkers import Check
from hybridsp.reference.errors import InputError

from ..batches.subject import Subject
from ..graphs.values import counted
from ..messages.caveats import MOSTLY_UNLUCKY
from .case import Case
from .counterexample import Counterexample
from .outcome import ISOLATION, Outcome
from .result import Interrupted, Search

Finding = tuple[Case, Outcome]

ENOUGH_EXERCISED = 1 / 5
_COUNTS = ("nonvacuous", "holds", "unlucky", "violated", "vacuous", "cases")
_STRAY = (
    " This did not recur from a fresh state, so the program depends on chance or on what its "
    "earlier runs have left."
)


class Tally:
    """Counts the outcomes of a search, and keeps its time."""

    def __init__(
        self,
        protocol: str,
        as_printed: bool,
        seed: int,
        seconds: float | None,
        subject: Subject | None,
    ) -> None:
        if type(seed) is not int or not 0 <= seed < 2**62:
            raise InputError(f"the seed must be an integer from 0 to 2^62 − 1, not {seed!r}")
        if seconds is not None and not 0 < seconds < math.inf:
            raise InputError(f"--seconds must be a positive number, not {seconds}")
        self._head, self._subject = (protocol, as_printed, seed), subject
        self._deadline = time.monotonic() + (seconds or math.inf)
        self._verdicts: Counter[str] = Counter()
        self._exercised: int | None = None
        self._checks: dict[str, Check] = {}
        self._counts: Counter[tuple[str, str]] = Counter()
        self._accepted: set[str] = set()
        self._refusal = self._first_unended = ""
        self._unended = 0
        self._stray: Finding | None = None
        self.finding: Finding | None = None
        self.interrupted = False

    @property
    def cases(self) -> int:
        return self._verdicts.total()

    @property
    def runs(self) -> int:
        return self.cases - self._verdicts["refused"]

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() >= self._deadline

    def add(self, case: Case, outcome: Outcome) -> None:
        self._verdicts[outcome.verdict] += 1
        self._accepted.update(outcome.accepted)
        if outcome.verdict == "violated":
            self.finding = case, outcome
        elif outcome.verdict == "refused":
            self._refusal = outcome.error
        elif outcome.error:
            self._unended += 1
            self._first_unended = self._first_unended or outcome.error
        if outcome.stray and not self._stray:
            self._stray = case, outcome.stray
        if outcome.figures and "exercised" in outcome.figures:
            needed = outcome.verdict == "holds" and outcome.figures["exercised"] > 0
            self._exercised = (self._exercised or 0) + bool(needed)
        for check in outcome.checks:
            self._checks[check.name] = check
            self._counts[check.name, check.status] += 1
            self._counts[check.name, "nonvacuous"] += check.status != "vacuous" and check.cases > 0
            self._counts[check.name, "cases"] += check.cases

    def close(
        self,
        complete: bool,
        scope: str,
        record: Callable[[Case, Outcome], Counterexample],
        advice: str = "",
    ) -> Search:
        """The result, which is raised as ``Interrupted`` if the search was.

        ``advice`` says how to test more, should this search have tested little.
        """
        held, refused, unlucky = (self._verdicts[key] for key in ("holds", "refused", "unlucky"))
        if refused and not self.runs and complete:
            raise InputError(f"no case could be run: {self._refusal}")
        if refused:
            scope += f" Of these cases {refused:,} were refused and did not run: {self._refusal}."
        found = record(*self.finding) if self.finding else None
        if self._stray and not found:
            found = record(*self._stray)
            found = replace(found, witness=found.witness + _STRAY)
        rate = binomial_interval(unlucky, self.runs) if self.runs else None
        search = Search(
            "violated" if found else "holds" if complete and held else "undecided",
            *self._head,
            complete=complete,
            scope=scope,
            runs=self.runs,
            held=held,
            unlucky=unlucky,
            exercised=self._exercised,
            refused=refused,
            checks=[
                {"name": name, "kind": check.kind, "statement": check.statement}
                | {key: self._counts[name, key] for key in _COUNTS}
                for name, check in self._checks.items()
            ],
            counterexample=found,
            accepted=tuple(sorted({*self._caveats(), *(found.accepted if found else ())})),
            unlucky_rate=asdict(rate) if rate else None,
            unexamined=tuple(self._unexamined()),
            warnings=() if found else tuple(self._warnings(advice)),
        )
        if self.interrupted:
            raise Interrupted(search)
        return search

    def _unexamined(self) -> list[str]:
        lemmas = (name for name, check in self._checks.items() if check.kind == "lemma")
        return [name for name in lemmas if not self._counts[name, "nonvacuous"]]

    def _caveats(self) -> Iterator[str]:
        yield from self._accepted
        isolated = self._counts[ISOLATION, "nonvacuous"]
        if self._subject and self._subject.is_sampled and isolated < self.runs:
            yield (
                f"isolation beyond a sample of {isolated:,} of the {counted(self.runs, 'run')}, "
                f"drawn with seed {self._head[2]}"
            )
        if self._unended:
            yield "that the runs which crashed or stalled did so because their premise failed"

    def _warnings(self, advice: str) -> Iterator[str]:
        runs, unlucky, thin = self.runs, self._verdicts["unlucky"], []
        if runs and unlucky / runs >= MOSTLY_UNLUCKY:
            yield (
                f"{unlucky / runs:.0%} of the runs were unlucky, so little was tested; "
                "--set parameters at which the premises hold more often."
            )
        if self._unended:
            yield (
                f"{counted(self._unended, 'unlucky run')} crashed or stalled after a premise had "
                f"failed. The first: {self._first_unended}"
            )
        if self._exercised is not None and self._exercised < ENOUGH_EXERCISED * runs:
            thin.append(
                f"{self._exercised:,} of {counted(runs, 'run')} exercised the protocol, which is "
                "under a fifth; the others were unlucky or needed only the local search."
            )
        names, subject = self._unexamined(), self._subject
        if subject and subject.is_own:  # it need not use all that its blocks can do
            own = {checker.name for checker in (*subject.protocol.checkers, *subject.checkers)}
            names = [name for name in names if name in own]
        if names:
            thin.append(f"These lemma checks never had anything to examine: {', '.join(names)}.")
        if thin:
            yield " ".join([*thin, advice]).strip()
