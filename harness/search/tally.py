"""Counting the outcomes of a search, and deriving its verdict, caveats and warnings."""

import math
import os
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from msgspec.structs import asdict

from hybridsp.certificates.estimates import binomial_interval
from hybridsp.reference.errors import InputError

from ..batches.subject import Subject
from ..graphs.values import counted
from ..messages.caveats import MOSTLY_UNLUCKY
from .case import Case
from .counterexample import Counterexample, record, require_folder
from .outcome import ISOLATION, Outcome
from .result import Interrupted, Search, Verdict

Finding = tuple[Case, Outcome]

ENOUGH_EXERCISED = 1 / 5
_COUNTS = ("nonvacuous", "holds", "unlucky", "violated", "vacuous", "cases")
_NOT_REPEATED = (
    " This did not recur from a fresh state, so the program depends on unseeded randomness or on "
    "state from its earlier runs."
)


@dataclass
class Tally:
    """Counts the outcomes of a search, and watches its deadline."""

    subject: Subject | None
    """None stands for the splitting code."""
    as_printed: bool
    seed: int
    seconds: float | None
    out: str | os.PathLike[str] | None = None

    def __post_init__(self) -> None:
        if type(self.seed) is not int or not 0 <= self.seed < 2**62:
            raise InputError(f"the seed must be an integer from 0 to 2^62 − 1, not {self.seed!r}")
        if self.seconds is not None and not 0 < self.seconds < math.inf:
            raise InputError(f"--seconds must be a positive number, not {self.seconds}")
        require_folder(self.out)
        self.protocol = self.subject.protocol.name if self.subject else "splitting"
        self._deadline = time.monotonic() + (self.seconds or math.inf)
        self._verdicts: Counter[str] = Counter()
        self._exercised: int | None = None
        self._rows: dict[str, dict[str, Any]] = {}
        self._worst: dict[str, Any] | None = None
        self._accepted: set[str] = set()
        self._refusal = ""
        self._unfinished: list[str] = []  # the errors of unlucky runs that crashed or stalled
        self._unrepeated: Finding | None = None
        self.finding: Finding | None = None
        self.interrupted = False
        self.largest = 0
        self.heaviest = 1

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
        if outcome.verdict == "refused":
            self._refusal = outcome.error
            return
        self.largest = max(self.largest, case.n)
        self.heaviest = max([self.heaviest, *case.weights.values()])
        if outcome.verdict == "violated":
            self.finding = case, outcome
        elif outcome.error:
            self._unfinished.append(outcome.error)
        if outcome.unrepeated and not self._unrepeated:
            self._unrepeated = case, outcome.unrepeated
        if "exercised" in outcome.figures:
            needed = outcome.verdict == "holds" and outcome.figures["exercised"] > 0
            self._exercised = (self._exercised or 0) + bool(needed)
        so_far = self._worst["stretch"] if self._worst else 1
        if outcome.verdict != "unlucky" and so_far < outcome.stretch < math.inf:
            bound = outcome.figures["stretch_bound"]
            self._worst = {"stretch": outcome.stretch, "stretch_bound": bound, **case.to_json()}
        for check in outcome.checks:
            if check.name not in self._rows:
                about = {"name": check.name, "kind": check.kind, "statement": check.statement}
                self._rows[check.name] = about | dict.fromkeys(_COUNTS, 0) | {"margin": None}
            row = self._rows[check.name]
            row[check.status] += 1
            row["nonvacuous"] += check.status != "vacuous" and check.cases > 0
            row["cases"] += check.cases
            margin = check.margin if check.status in ("holds", "violated") else None
            if margin is not None and math.isfinite(margin):
                row["margin"] = margin if row["margin"] is None else min(margin, row["margin"])

    def close(self, complete: bool, scope: str, advice: str) -> Search:
        """Return the result, or raise it as ``Interrupted`` after Ctrl-C.

        ``advice`` says how to test more, should this search have tested little.
        """
        held, refused, unlucky = (self._verdicts[key] for key in ("holds", "refused", "unlucky"))
        if refused and not self.runs and complete:
            raise InputError(f"no case could be run: {self._refusal}")
        if refused:
            scope += f" Of these cases {refused:,} were refused and did not run: {self._refusal}."
        found = self._record(*self.finding) if self.finding else None
        if self._unrepeated and not found:
            found = self._record(*self._unrepeated)
            found = replace(found, witness=found.witness + _NOT_REPEATED)
        rate = binomial_interval(unlucky, self.runs) if self.runs else None
        verdict: Verdict = "holds" if complete and held else "undecided"
        search = Search(
            "violated" if found else verdict,
            self.protocol,
            self.as_printed,
            self.seed,
            complete=complete,
            scope=scope,
            runs=self.runs,
            held=held,
            unlucky=unlucky,
            exercised=self._exercised,
            refused=refused,
            checks=list(self._rows.values()),
            counterexample=found,
            accepted=tuple(sorted({*self._caveats(), *(found.accepted if found else ())})),
            unlucky_rate=asdict(rate) if rate else None,
            unexamined=tuple(self._unexamined()),
            warnings=() if found else tuple(self._warnings(advice)),
            worst=self._worst,
        )
        if self.interrupted:
            raise Interrupted(search)
        return search

    def _record(self, case: Case, outcome: Outcome) -> Counterexample:
        if self.subject:
            return record(self.subject, case, outcome, self.out)
        command = f"hybridsp exhaust {self.protocol} --up-to {case.n}"
        if self.as_printed:
            command += " --as-printed"
        return Counterexample(case, *outcome.fault, command=command)

    def _unexamined(self) -> list[str]:
        lemmas = (row for row in self._rows.values() if row["kind"] == "lemma")
        return [row["name"] for row in lemmas if not row["nonvacuous"]]

    def _caveats(self) -> Iterator[str]:
        yield from self._accepted
        isolated = self._rows.get(ISOLATION, {}).get("nonvacuous", 0)
        if self.subject and self.subject.is_sampled and isolated < self.runs:
            yield (
                f"not checked: that the nodes share no state, except in a sample of {isolated:,} "
                f"of the {counted(self.runs, 'run')}, drawn with seed {self.seed} "
                "(--isolation sample)"
            )
        if self._unfinished:
            yield (
                "not checked: why some runs crashed or stalled, since a premise had failed in "
                "them and they count as unlucky"
            )

    def _warnings(self, advice: str) -> Iterator[str]:
        runs = self.runs
        unlucky = self._verdicts["unlucky"]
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
        if self._exercised is not None and self._exercised < ENOUGH_EXERCISED * runs:
            gaps.append(
                f"{self._exercised:,} of {counted(runs, 'run')} exercised the protocol, which is "
                "under a fifth; the others were unlucky or needed only the local search."
            )
        names = self._unexamined()
        subject = self.subject
        if subject and subject.is_own:  # it may leave parts of a block unused
            own = {checker.name for checker in (*subject.protocol.checkers, *subject.checkers)}
            names = [name for name in names if name in own]
        if names:
            gaps.append(f"These lemma checks never had anything to examine: {', '.join(names)}.")
        if gaps:
            yield " ".join([*gaps, advice]).strip()
