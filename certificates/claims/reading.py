"""Read a user's claim back from its SMT-LIB text: the formulas in words, and their caveats.

Only the text counts, which is what the solver decided. A bundle stores these words, and `verify`
makes them again from the bundle's files, so they may change only with the bundle's format.
"""

import json
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from .script import any_of
from .solvers import Answer, SolverName, solve

_TOKEN = re.compile(r"[()]|[^\s()]+")
_REAL_NAME = re.compile(r'^; (\$\S+) is (".*")$', re.MULTILINE)
_NAME = re.compile(r"[^\W\d][\w.'′]*(\[[\w,]+\])*")
_NUMBER = re.compile(r"\d+(\.\d+)?")
_WORDS = {"true", "false", "and", "or", "xor", "implies", "if", "then", "div", "mod"}
_FUNCTIONS = {"not", "distinct", "ite", "to_int", "is_int"}
_LOGIC, _COMPARISON, _SUM, _PRODUCT, _ATOM = range(5)
_INFIX = {
    **dict.fromkeys(["and", "or", "xor", "=>"], _LOGIC),
    **dict.fromkeys(["=", "<", "<=", ">", ">="], _COMPARISON),
    **dict.fromkeys(["+", "-"], _SUM),
    **dict.fromkeys(["*", "/", "div", "mod"], _PRODUCT),
}
"""How tightly each operator binds."""
_LONGEST_SHOWN = 1000
_MOST_SHOWN = 8
_DIVISOR_SECONDS = 10


def without_comments(text: str) -> str:
    return re.sub(r";[^\n]*", "", text)


def in_words(text: str) -> str:
    """As in "for all Int n: if n >= 2 then n * n > n". An unusual text is returned as it is."""
    try:
        return _sentence(_parse(text), _names(text))
    except (LookupError, TypeError, ValueError, RecursionError):
        return " ".join(without_comments(text).split())


def excerpt(formulas: Sequence[tuple[str, str]]) -> tuple[str, ...]:
    """The lines to show for a claim, from the role and the words of each formula."""
    lines = []
    half = _LONGEST_SHOWN // 2
    for role, words in formulas:
        if len(words) > _LONGEST_SHOWN:
            words = f"{words[:half]} [… cut short …] {words[-half:]}"
        lines.append(f"{role}: {words}")
    if len(lines) > _MOST_SHOWN:
        lines[_MOST_SHOWN // 2 : -_MOST_SHOWN // 2] = [f"[… {len(lines) - _MOST_SHOWN:,} more …]"]
    return tuple(lines)


def caveats(
    claim: str, texts: Sequence[str], solver: SolverName, *, only_certain: bool = False
) -> tuple[str, ...]:
    """What the claim's divisions leave open. A solver may not know whether a divisor can be 0."""
    found = []
    texts = [without_comments(text) for text in texts]
    if any("div" in _TOKEN.findall(text) for text in texts):
        found.append(
            f"not checked: the claim {claim} with exact quotients, since its division of integers "
            "(div) rounds, where z3.ToReal(a) / b would not"
        )
    deadline = time.monotonic() + _DIVISOR_SECONDS
    doubts = ("sat",) if only_certain else ("sat", "unknown")
    if any(_zero_divisor(text, solver, deadline) in doubts for text in texts):
        found.append(
            f"not checked: that the claim {claim} never divides by 0, which for the solver gives "
            "an unknown number (a premise such as b > 0 rules it out)"
        )
    return tuple(found)


def _zero_divisor(text: str, solver: SolverName, deadline: float) -> Answer:
    """Whether the premises allow some divisor to be 0."""
    # Each solver raises its own error if a divisor has the variable of a quantifier.
    with suppress(Exception):
        zeros = dict.fromkeys(_zeros(_parse(text)))
        if not zeros:
            return "unsat"
        premises = text[: text.rindex("(assert")]
        query = f"{premises}(assert {any_of(zeros)})\n(check-sat)\n"
        return solve(query, solver, deadline - time.monotonic())[0]
    return "sat"


def _zeros(terms: list[Any]) -> Iterator[str]:
    """For each divisor that is not a positive number, the formula that it is 0."""
    waiting = [terms]
    while waiting:
        term = waiting.pop()
        waiting += [part for part in term if isinstance(part, list)]
        if term and term[0] in ("/", "div", "mod"):
            for divisor in map(_unparse, term[2:]):
                if not (_NUMBER.fullmatch(divisor) and divisor.strip("0.")):
                    yield f"(= {divisor} {'0.0' if term[0] == '/' else '0'})"


def _parse(text: str) -> list[Any]:
    """The commands, as nested lists of tokens."""
    stack: list[list[Any]] = [[]]
    for token in _TOKEN.findall(without_comments(text)):
        if token == "(":
            stack.append([])
        else:
            finished = stack.pop() if token == ")" else token
            stack[-1].append(finished)
    return stack[0]


def _unparse(term: Any) -> str:
    return term if isinstance(term, str) else f"({' '.join(map(_unparse, term))})"


def _names(text: str) -> dict[str, str]:
    """Each symbol's name: the user's, unless it could be taken for a number, a term or another."""
    real_names = {symbol: json.loads(name) for symbol, name in _REAL_NAME.findall(text)}
    names = {word: word for word in (*_WORDS, *_FUNCTIONS)}
    taken = set(names)
    for symbol in _TOKEN.findall(without_comments(text)):
        if symbol.startswith("$") and symbol not in names:
            choices = (real_names.get(symbol, ""), symbol[1:])
            free = (name for name in choices if _NAME.fullmatch(name) and name not in taken)
            names[symbol] = next(free, f"|{symbol}|")
            taken.add(names[symbol])
    return names


def _sentence(commands: list[Any], names: dict[str, str]) -> str:
    """Read what `Translation` writes, and raise an error at anything else."""
    *commands, (_, (negation, conclusion)), ending = commands
    if negation != "not" or ending != ["check-sat"]:
        raise ValueError("there is no conclusion")
    variables = []
    premises = []
    definitions = []
    for command in commands:
        match command:
            case ["declare-fun", symbol, domain, sort]:
                arguments = f"({', '.join(domain)})" if domain else ""
                variables.append(f"{sort} {names[symbol]}{arguments}")
            case ["define-fun", symbol, [], _, term]:
                definitions.append(f"{names[symbol]} is {_words(term, names)}")
            case ["assert", term]:
                premises.append(_words(term, names, _COMPARISON))
            case _ if command[0] != "set-logic":
                raise ValueError("an unusual command")
    words = _words(conclusion, names)
    if premises:
        words = f"if {' and '.join(premises)} then {words}"
    if variables:
        words = f"for all {', '.join(variables)}: {words}"
    return "; where ".join([words, *definitions])


def _words(term: Any, names: dict[str, str], least: int = _LOGIC) -> str:
    """The term, in parentheses if it binds less tightly than ``least``."""
    match term:
        case str():
            return term.removesuffix(".0") if _NUMBER.fullmatch(term) else names[term]
        case ["to_real", inner]:
            return _words(inner, names, least)
        case ["forall" | "exists" as quantifier, bound, body]:
            variables = ", ".join(f"{sort} {names[symbol]}" for symbol, sort in bound)
            opening = "for all" if quantifier == "forall" else "for some"
            return f"({opening} {variables}: {_words(body, names)})"
        case ["-", inner]:
            binding = _SUM
            words = f"-{_words(inner, names, _ATOM)}"
        case [head, first, *others] if head in _INFIX:
            binding = _INFIX[head]
            from_the_left = binding >= _SUM  # a - b - c needs no parentheses
            operands = [_words(first, names, binding if from_the_left else binding + 1)]
            operands += [_words(other, names, binding + 1) for other in others]
            words = f" {'implies' if head == '=>' else head} ".join(operands)
        case _:
            return f"{names[term[0]]}({', '.join(_words(each, names) for each in term[1:])})"
    return words if binding >= least else f"({words})"
