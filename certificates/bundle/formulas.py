"""Solve the stored formulas of a user's claim, without the code that wrote them."""

import re
import time
from collections.abc import Sequence

from ..claims.reading import without_comments
from ..claims.solvers import Answer, SolverName, solve
from .manifest import Rejected

_COMMANDS = {
    *("set-logic", "declare-sort", "declare-fun", "declare-const", "define-fun", "assert"),
    "check-sat",
}
_PLAIN = re.compile(r"[A-Za-z0-9~!@$%^&*_+=<>.?/:()\n\t -]*(#[xb][0-9A-Fa-f]+)?")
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


def status_of(
    formulas: Sequence[tuple[str, str]], solver: SolverName, timeout: float
) -> tuple[str, bool]:
    """From each formula's role and text: the claim's status, and whether the solver gave up."""
    deadline = time.monotonic() + timeout
    found = set()
    for role, text in formulas:
        left = deadline - time.monotonic()
        answer: Answer = _solved(text, solver, left) if left > 0 else "unknown"
        if (role, answer) == ("goal", "sat"):
            return "refuted", False
        if answer == "unknown":
            return "undecided", True
        found.add((role, answer))
    return "proved" if found == {("goal", "unsat"), ("twin", "sat")} else "undecided", False


def _solved(text: str, solver: SolverName, timeout: float) -> Answer:
    try:
        return solve(text, solver, timeout)[0]
    except Exception as error:  # each solver raises its own type for a text that it cannot parse
        raise Rejected(f"{solver} cannot read a formula: {str(error).strip():.200}") from None
