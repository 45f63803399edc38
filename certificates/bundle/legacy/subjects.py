"""Whose statement a piece of evidence is about: the paper's, one of our variants, or the user's.

Each function gives the evidence as one of the three sees it, so that none counts for another.
"""

import re
from collections.abc import Callable, Iterable

from msgspec.structs import replace

from ..evidence import ROUND_BOUND, CheckItem, Evidence, RunItem
from .data import FILES, Statement

VARIANTS: dict[str, str] = FILES[2]["variants"]
EXAMPLES: dict[str, str] = FILES[2]["examples"]
_NUMBERED = re.compile(r"(?=[^:]*[0-9 ])([^:]{1,40}): (.+)", re.S)
_Covers = Callable[[RunItem, CheckItem], tuple[str, ...]]


def of_the_paper(evidence: Evidence) -> Evidence:
    def covers(run: RunItem, check: CheckItem) -> tuple[str, ...]:
        return () if check.own or run.protocol in VARIANTS else check.covers

    return replace(
        evidence,
        runs=_covering(evidence.runs, covers),
        claims=tuple(claim for claim in evidence.claims if not claim.own),
        searches=tuple(search for search in evidence.searches if search.protocol not in VARIANTS),
    )


def of_the_variants(evidence: Evidence) -> Evidence:
    """A variant's statement is named like its protocol."""

    def covers(run: RunItem, check: CheckItem) -> tuple[str, ...]:
        return (run.protocol,) if run.protocol in VARIANTS and not check.own else ()

    searches = tuple(replace(search, covers=(search.protocol,)) for search in evidence.searches)
    return replace(evidence, runs=_covering(evidence.runs, covers), claims=(), searches=searches)


def of_the_user(evidence: Evidence) -> Evidence:
    """With the runs of sweeps, whose rows may know more, such as a leak or a failed premise.

    So a violated sweep only blames, and any other only supports.
    """
    swept = {
        _likeness(run): run
        for sweep in evidence.sweeps
        for run in sweep.own.values()
        if (run.verdict == "violated") == any(fit.violated for fit in sweep.fits)
    }
    for run in evidence.runs:
        swept.pop(_likeness(run), None)
    runs = _covering([*evidence.runs, *swept.values()], _own_statements)
    claims = tuple(claim for claim in evidence.claims if claim.own)
    return replace(evidence, runs=runs, claims=claims, searches=())


def statements_of(user: Evidence) -> list[Statement]:
    """The user's statements, each in the words of the first check or claim that names it."""
    says: dict[str, str] = {}
    for check in (check for run in user.runs for check in run.checks):
        for name in check.covers:
            says.setdefault(name, _split(check)[1])
    for claim in user.claims:
        for name in claim.covers:
            says.setdefault(name, claim.summary)
    return [Statement(name, words) for name, words in says.items()]


def _covering(runs: Iterable[RunItem], covers: _Covers) -> tuple[RunItem, ...]:
    """Only lemma and answer checks are evidence for or against a statement."""

    def narrowed(run: RunItem, check: CheckItem) -> CheckItem:
        counts = check.kind in ("lemma", "answer")
        return replace(check, covers=covers(run, check) if counts else ())

    return tuple(replace(run, checks=tuple(narrowed(run, c) for c in run.checks)) for run in runs)


def _likeness(run: RunItem) -> tuple[object, ...]:
    """Sweeps may overlap each other and the logs. Runs that agree in this count once."""
    checks = tuple(check for check in run.checks if check.statement is not None)
    return run.protocol, run.graph, run.max_weight, run.gamma, run.seed, run.rounds, checks


def _own_statements(run: RunItem, check: CheckItem) -> tuple[str, ...]:
    if not check.own:
        return () if check.statement is None else (f"Answers of {run.protocol}",)
    if check.name == ROUND_BOUND:
        return (f"Rounds of {run.protocol}",)
    return check.covers or (_split(check)[0],)


def _split(check: CheckItem) -> tuple[str, str]:
    """The name and the words in "Lemma 2: words". Without such a name, the check's own serves."""
    text = check.statement or ""
    found = _NUMBERED.fullmatch(text)
    return (found[1], found[2]) if found else (check.name, text)
