"""What a bundle stores for any solver: an own claim's formulas, and a counterexample's values."""

import re
from fractions import Fraction

from msgspec.structs import replace

from ..claims import Claim, ClaimResult
from ..claims.claim import Query
from ..claims.reading import without_comments
from ..claims.runner import files
from ..claims.solvers import Answer, SolverName, solve
from .evidence import ClaimItem
from .manifest import Rejected

_COMMANDS = {
    *("set-logic", "declare-sort", "declare-fun", "declare-const", "define-fun", "assert"),
    "check-sat",
}
_PLAIN = re.compile(r"[A-Za-z0-9~!@$%^&*_+=<>.?/:()\n\t -]*(#[xb][0-9A-Fa-f]+)?")
_CONSTANT = re.compile(r"\(declare-fun (\S+) \(\) (Bool|Int|Real)\)")
_PARENTHESIS = re.compile(r"\(\s*([^\s()]*)|\)")


def harmless(content: bytes) -> str:
    """The formula without its comments, if it only declares and asserts, and then asks once.

    Other SMT-LIB commands can read and write files. Without strings and quoted symbols, every
    solver finds the same commands as we do.
    """
    text = without_comments(content.decode(errors="replace"))
    if odd := _PLAIN.sub("", text):
        raise Rejected(f"a formula has the character {odd[0]!r}")
    commands = []
    depth = 0
    for mark in _PARENTHESIS.finditer(text):
        if depth == 0:
            commands.append(mark[1])
        depth += -1 if mark[0] == ")" else 1
    if unknown := [command for command in commands if command not in _COMMANDS]:
        raise Rejected(f"a formula has the command {unknown[0]!r:.50}, which is not allowed")
    if depth or commands[-1:] != ["check-sat"] or commands.count("check-sat") > 1:
        raise Rejected("a formula does not end with its only (check-sat)")
    return text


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
