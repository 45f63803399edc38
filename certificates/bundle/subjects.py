"""Whose statement a piece of evidence is about: the paper's, one of our variants, or the user's.

Each `of_the_*` function narrows the evidence to one of the three, so that none counts for another.
"""

import re
from collections.abc import Callable, Collection, Iterable

from msgspec.structs import replace

from ..statements import Statement
from .evidence import ROUND_BOUND, CheckItem, Evidence, RunItem

_NUMBERED = re.compile(r"(?=[^:]*[0-9 ])([^:]{1,40}): (.+)", re.S)
"""A statement that starts with a name, as "Lemma 2: words" does and "Declared: words" does not."""
_Covers = Callable[[RunItem, CheckItem], tuple[str, ...]]


def of_the_paper(evidence: Evidence, ours: Collection[str]) -> Evidence:
    """`ours` are the names of our variants."""
    return replace(
        evidence,
        runs=_covering(evidence.runs, lambda r, c: () if c.own or r.protocol in ours else c.covers),
        claims=tuple(claim for claim in evidence.claims if not claim.own),
        searches=tuple(search for search in evidence.searches if search.protocol not in ours),
    )


def of_the_variants(evidence: Evidence, ours: Collection[str]) -> Evidence:
    runs = [run for run in evidence.runs if run.protocol in ours]
    return replace(
        evidence,
        runs=_covering(runs, lambda run, check: () if check.own else (run.protocol,)),
        claims=(),
        searches=tuple(replace(search, covers=(search.protocol,)) for search in evidence.searches),
    )


def of_the_user(evidence: Evidence, outcome: Callable[[CheckItem], object]) -> Evidence:
    """The runs of sweeps count too, but only those that agree with their sweep's verdict.

    A sweep's rows can know more than its logs show, such as shared state or a failed premise. So a
    violated sweep counts only against a statement, and any other sweep only for one.
    """

    def key(run: RunItem) -> tuple[object, ...]:
        """Sweeps may overlap each other and the logs. Runs with the same key count once."""
        checks = tuple(outcome(check) for check in run.checks if check.statement is not None)
        return run.protocol, run.graph, run.max_weight, run.gamma, run.seed, run.rounds, checks

    swept = {
        key(run): run
        for sweep in evidence.sweeps
        for run in sweep.own.values()
        if (run.verdict == "violated") == any(fit.violated for fit in sweep.fits)
    }
    for run in evidence.runs:
        swept.pop(key(run), None)
    runs = _covering([*evidence.runs, *swept.values()], _own_statements)
    claims = tuple(claim for claim in evidence.claims if claim.own)
    return replace(evidence, runs=runs, claims=claims, searches=(), theorems=())


def statements_of_the_user(user: Evidence) -> list[Statement]:
    """Each is in the words of the first check or claim that names it, the user's own if any."""
    says: dict[str, str] = {}
    for run in user.runs:
        checks = list(run.checks)
        if run.own_statement:
            checks.sort(key=lambda check: not check.own or check.name == ROUND_BOUND)
        for check in checks:
            for name in check.covers:
                says.setdefault(name, _name_and_words(check)[1])
    for claim in user.claims:
        for name in claim.covers:
            says.setdefault(name, claim.summary)
    return [Statement(name, words) for name, words in says.items()]


def own_checks(evidence: Evidence) -> dict[str, list[str]]:
    """Each own check, and the user's statements that rest on it."""
    swept = [run for sweep in evidence.sweeps for run in sweep.own.values()]
    found: dict[str, set[str]] = {}
    for run in _covering([*evidence.runs, *swept], _own_statements):
        for check in (check for check in run.checks if check.own):
            found.setdefault(check.name, set()).update(check.covers)
    return {name: sorted(statements) for name, statements in found.items()}


def _covering(runs: Iterable[RunItem], covers: _Covers) -> tuple[RunItem, ...]:
    """The runs, with `covers` for each lemma and answer check. No other check is evidence."""

    def narrowed(run: RunItem, check: CheckItem) -> CheckItem:
        is_evidence = check.kind in ("lemma", "answer")
        return replace(check, covers=covers(run, check) if is_evidence else ())

    return tuple(replace(run, checks=tuple(narrowed(run, c) for c in run.checks)) for run in runs)


def _own_statements(run: RunItem, check: CheckItem) -> tuple[str, ...]:
    if not check.own:
        answers = run.own_statement or f"Answers of {run.protocol}"
        return () if check.statement is None else (answers,)
    if check.name == ROUND_BOUND:
        return (run.own_statement or f"Rounds of {run.protocol}",)
    return check.covers or (_name_and_words(check)[0],)


def _name_and_words(check: CheckItem) -> tuple[str, str]:
    """The two parts of "Lemma 2: words". Without such a name, the check's own serves."""
    text = check.statement or ""
    found = _NUMBERED.fullmatch(text)
    return (found[1], found[2]) if found else (check.name, text)
