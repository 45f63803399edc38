"""Decide one claim. It is proved if no goal has a counterexample and every twin has one."""

import re
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

from .claim import Claim, Computed, Query, Role, Row
from .reading import caveats, in_words
from .solvers import Answer, SolverName, solve

Status = Literal["proved", "refuted", "undecided"]


@dataclass(frozen=True)
class QueryResult:
    name: str
    role: Role
    file: str | None
    """Its key in `smtlib`; None if no solver was needed."""
    answer: Answer
    example: str | None
    """The counterexample in words, if the answer is "sat"."""
    formula: str | None = None
    """What the solver was asked, in words. Only a user's claim has it."""


@dataclass(frozen=True)
class ClaimResult:
    """The outcome of one claim. `to_json` gives it as plain data."""

    name: str
    statement: str
    summary: str
    status: Status
    expected: Status
    scope: str
    size: int | None
    """None for a claim about all n."""
    twin: Answer | None
    """ "sat" if every twin has a counterexample, as a proof requires; None if none was tried."""
    counterexample: str | None
    reason: str | None
    """Why the claim is undecided."""
    solver: SolverName
    seconds: float
    queries: tuple[QueryResult, ...]
    rows: tuple[Row, ...]
    """The table behind a probability claim."""
    accepted: tuple[str, ...] = ()
    """The caveats of a user's claim."""

    @property
    def as_expected(self) -> bool:
        return self.status == self.expected

    def to_json(self) -> dict[str, Any]:
        return {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}


def _encode(claim: Claim, size: int | None) -> Iterator[Query | Computed]:
    """The claim's queries, with a first line that names the claim, as in the exported files."""
    for query in claim.queries(size or 0):
        if isinstance(query, Query):
            statement = re.sub(r"[^\w .,-]", "?", claim.statement, flags=re.ASCII)
            heading = f"; {claim.name} ({statement}), {query.role} {query.name}\n"
            query = replace(query, text=heading + query.text)
        yield query


def files(claim: Claim, size: int | None) -> dict[str, Query]:
    """The queries that need a solver, by the name of their file."""
    queries = (query for query in _encode(claim, size) if isinstance(query, Query))
    return {_file_name(claim, query): query for query in queries}


def _file_name(claim: Claim, query: Query) -> str:
    return f"{claim.name}.{query.name}.smt2"


def decide(claim: Claim, size: int | None, solver: SolverName, timeout: float) -> ClaimResult:
    """Run the queries in order, until one refutes the claim or `timeout` seconds have passed."""
    start = time.monotonic()
    results: list[QueryResult] = []
    rows: list[Row] = []
    own_texts = []
    for query in _encode(claim, size):
        seconds = start + timeout - time.monotonic()
        if isinstance(query, Computed):
            answer = query.answer if seconds > 0 else "unknown"
            result = QueryResult(query.name, query.role, None, answer, query.example)
            rows += query.rows
        else:
            answer, model = solve(query.text, solver, seconds)
            example = query.explain(model) if answer == "sat" else None
            result = QueryResult(query.name, query.role, _file_name(claim, query), answer, example)
            if claim.own:
                own_texts.append(query.text)
                result = replace(result, formula=in_words(query.text))
        results.append(result)
        if answer == "unknown" or (query.role, answer) == ("goal", "sat"):
            break
    example = next((r.example for r in results if (r.role, r.answer) == ("goal", "sat")), None)
    status: Status = "refuted"
    reason = None
    if example is None:
        reason = _why_undecided(claim, size, results, timeout)
        status = "undecided" if reason else "proved"
    twins = {result.answer for result in results if result.role == "twin"}
    worst_first: tuple[Answer, ...] = ("unsat", "unknown", "sat")
    return ClaimResult(
        name=claim.name,
        statement=claim.statement,
        summary=claim.summary,
        status=status,
        expected=claim.expected,
        scope=claim.scope.format(size=size),
        size=size,
        twin=next((answer for answer in worst_first if answer in twins), None),
        counterexample=example,
        reason=reason,
        solver=solver,
        seconds=round(time.monotonic() - start, 3),
        queries=tuple(results),
        rows=tuple(rows),
        accepted=caveats(claim.name, own_texts, solver),
    )


def _why_undecided(
    claim: Claim, size: int | None, results: list[QueryResult], timeout: float
) -> str | None:
    """Why a claim that was not refuted is not proved either, or None if it is proved."""
    if results and results[-1].answer == "unknown":
        last = results[-1]
        late = f"its {last.role} {last.name!r} got no answer within the time-out of {timeout:g} s"
        return last.example or late
    advice = ""
    if claim.sizes and size is not None and size < claim.sizes.least:
        enough = f"{claim.sizes.least} {claim.sizes.unit}".strip()
        advice = f"; raise the size (--up-to) from {size} to at least {enough}"
    if claim.expected == "refuted":
        return f"the expected counterexample was not found{advice}"
    twins = [result for result in results if result.role == "twin"]
    if not twins or any(twin.answer != "sat" for twin in twins):
        return (
            "its twin, a variant that is meant to be false, has no counterexample either, "
            f"so the claim may hold only vacuously{advice}"
        )
    if len(twins) == len(results):
        return f"it has only twins, and no goal to prove{advice}"
    return None
