"""A solver's counterexample, stored so that any solver can confirm it."""

import re
from fractions import Fraction

from msgspec.structs import replace

from ..claims import Claim, ClaimResult
from ..claims.claim import Query
from ..claims.runner import files
from ..claims.solvers import Answer, SolverName, solve
from .evidence import ClaimItem

_CONSTANT = re.compile(r"\(declare-fun (\S+) \(\) (Bool|Int|Real)\)")


def with_model(claim: Claim, item: ClaimItem, result: ClaimResult) -> ClaimItem:
    """The item of a refuted claim, with its counterexample in words and as values."""
    file = result.queries[-1].file
    goal = _goal(claim, item, file)
    if goal is None or item.own:
        return replace(item, counterexample=result.counterexample)
    _, model = solve(goal.text)
    values = {name: str(value) for name, value in sorted(model.items())}
    return replace(item, counterexample=goal.explain(model), query=file, model=values)


def confirm(
    claim: Claim, item: ClaimItem, solver: SolverName, timeout: float
) -> tuple[Answer, str | None]:
    """Whether the stored values satisfy the rebuilt goal, and if so, what they say in words."""
    goal = _goal(claim, item, item.query)
    constants = dict(_CONSTANT.findall(goal.text)) if goal else {}
    if goal is None or constants.keys() != item.model.keys():
        return "unsat", None
    model = {name: Fraction(item.model[name]) for name in constants}
    pins = "".join(
        f"(assert {_pin(name, sort, model[name])})\n" for name, sort in constants.items()
    )
    answer, found = solve(goal.text.replace("(check-sat)", f"{pins}(check-sat)"), solver, timeout)
    if answer != "sat":
        return answer, None
    return ("sat", goal.explain(model)) if found == model else ("unsat", None)


def _goal(claim: Claim, item: ClaimItem, file: str | None) -> Query | None:
    query = files(claim, item.size).get(file or "")
    return query if query and query.role == "goal" else None


def _pin(name: str, sort: str, value: Fraction) -> str:
    if sort == "Bool":
        return name if value else f"(not {name})"
    size = abs(value.numerator)
    number = f"(/ {size} {value.denominator})" if sort == "Real" else str(size)
    return f"(= {name} {f'(- {number})' if value < 0 else number})"
