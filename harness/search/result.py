"""What a search has seen, and what it may claim."""

import math
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, Literal

from hybridsp.reference.errors import InputError

from .counterexample import Counterexample
from .subject import Outcome

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Search:
    """The result of ``fuzz`` or ``exhaust``. Runs made while shrinking are not counted."""

    verdict: Literal["holds", "violated", "undecided"]
    """Undecided if the search was cut short, or if not one run held."""
    protocol: str
    as_printed: bool
    seed: int
    complete: bool
    """Whether it examined all that it was asked to."""
    scope: str
    """What was examined, in words. It never says more than was done."""
    runs: int
    held: int
    unlucky: int
    exercised: int | None
    """The runs that held and needed more than the local search; None if that is not measured."""
    refused: int
    """Cases that are no input for the protocol with the given parameters, and did not run."""
    checks: list[dict[str, Any]]
    """Per check, the runs in which it was ``nonvacuous`` and had each status, and its ``cases``."""
    counterexample: Counterexample | None

    def to_json(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        data = {field.name: getattr(self, field.name) for field in fields(self)}
        return data | {"counterexample": self.counterexample and self.counterexample.to_json()}


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. ``search`` is what it had done by then."""

    def __init__(self, search: Search) -> None:
        super().__init__()
        self.search = search


class Tally:
    """Counts the outcomes of a search, and keeps its time."""

    def __init__(self, protocol: str, as_printed: bool, seed: int, seconds: float | None) -> None:
        if type(seed) is not int or not 0 <= seed < 2**62:
            raise InputError(f"the seed must be an integer from 0 to 2^62 − 1, not {seed!r}")
        if seconds is not None and not 0 < seconds < math.inf:
            raise InputError(f"--seconds must be a positive number, not {seconds}")
        self._head = protocol, as_printed, seed
        self._deadline = time.monotonic() + (seconds or math.inf)
        self._verdicts: Counter[str] = Counter()
        self._exercised: int | None = None
        self._statements: dict[str, str] = {}
        self._counts: Counter[tuple[str, str]] = Counter()
        self._refusal = ""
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

    def add(self, outcome: Outcome) -> None:
        self._verdicts[outcome.verdict] += 1
        if outcome.verdict == "refused":
            self._refusal = outcome.error
        if outcome.figures and "exercised" in outcome.figures:
            needed = outcome.verdict == "holds" and outcome.figures["exercised"] > 0
            self._exercised = (self._exercised or 0) + needed
        for check in outcome.checks:
            self._statements[check.name] = check.statement
            self._counts[check.name, check.status] += 1
            self._counts[check.name, "nonvacuous"] += check.status != "vacuous" and check.cases > 0
            self._counts[check.name, "cases"] += check.cases

    def close(self, complete: bool, scope: str, found: Counterexample | None) -> Search:
        """The result, which is raised as ``Interrupted`` if the search was."""
        held, refused = self._verdicts["holds"], self._verdicts["refused"]
        if refused and not self.runs and complete:
            raise InputError(f"no case could be run: {self._refusal}")
        if refused:
            scope += f" Of these cases {refused:,} were refused and did not run: {self._refusal}."
        keys = ("nonvacuous", "holds", "unlucky", "violated", "vacuous", "cases")
        search = Search(
            "violated" if found else "holds" if complete and held else "undecided",
            *self._head,
            complete=complete,
            scope=scope,
            runs=self.runs,
            held=held,
            unlucky=self._verdicts["unlucky"],
            exercised=self._exercised,
            refused=refused,
            checks=[
                {"name": name, "statement": text} | {key: self._counts[name, key] for key in keys}
                for name, text in self._statements.items()
            ],
            counterexample=found,
        )
        if self.interrupted:
            raise Interrupted(search)
        return search


def require_range(option: str, value: int, low: int, high: int) -> None:
    if type(value) is not int or not low <= value <= high:
        raise InputError(f"{option} takes an integer from {low:,} to {high:,}, not {value!r}")
