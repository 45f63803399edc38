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
_WORDS = {"true", "false", "not", "and", "or", "xor", "implies", "if", "then", "else", "div", "mod"}
_FUNCTIONS = {"distinct": "distinct", "to_int": "floor", "is_int": "is_integer"}
_LOGIC, _COMPARISON, _SUM, _PRODUCT, _ATOM = range(5)
_INFIX = {
    **dict.fromkeys(["and", "or", "xor", "=>"], _LOGIC),
    **dict.fromkeys(["=", "<", "<=", ">", ">="], _COMPARISON),
    **dict.fromkeys(["+", "-"], _SUM),
    **dict.fromkeys(["*", "/", "div", "mod"], _PRODUCT),
}
"""How tightly each operator binds."""
_LONGEST_INLINE = 300
_LONGEST_SHOWN = 1000
_MOST_SHOWN = 8
_DIVISOR_SECONDS = 10


def without_comments(text: str) -> str:
    return re.sub(r";[^\n]*", "", text)


def in_words(text: str) -> str:
    """As in "for all Int n: if n >= 2 then n * n > n". An unusual text is returned as it is."""
    try:
        return _Reader(text).sentence()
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
        left = deadline - time.monotonic()
        return solve(query, solver, left)[0] if left > 0 else "unknown"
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


class _Reader:
    """Reads what `Translation` writes, and raises an error at anything else."""

    def __init__(self, text: str) -> None:
        self._commands = _parse(text)
        self._real_names = {symbol: json.loads(name) for symbol, name in _REAL_NAME.findall(text)}
        self._taken = {*_WORDS, *_FUNCTIONS.values()}
        self._meanings = {"true": ("true", _ATOM), "false": ("false", _ATOM)}
        """The words for each symbol, and how tightly they bind."""

    def sentence(self) -> str:
        *commands, (_, (negation, conclusion)), ending = self._commands
        if negation != "not" or ending != ["check-sat"]:
            raise ValueError("there is no conclusion")
        variables = []
        premises = []
        definitions = []
        for command in commands:
            match command:
                case ["declare-fun", symbol, domain, sort]:
                    arguments = f"({', '.join(domain)})" if domain else ""
                    variables.append(f"{sort} {self._name(symbol)}{arguments}")
                case ["define-fun", symbol, [], _, term]:
                    words, binding = self._term(term)
                    name = self._name(symbol)
                    if len(words) > _LONGEST_INLINE:
                        definitions.append(f"{name} is {words}")
                    else:
                        self._meanings[symbol] = words, binding
                case ["assert", term]:
                    premises.append(self._operand(term, _COMPARISON))
                case _ if command[0] != "set-logic":
                    raise ValueError("an unusual command")
        words = self._term(conclusion)[0]
        if premises:
            words = f"if {' and '.join(premises)} then {words}"
        if variables:
            words = f"for all {', '.join(variables)}: {words}"
        return "; where ".join([words, *definitions])

    def _name(self, symbol: str) -> str:
        """The user's name, unless it could be taken for a number, a term or another name."""
        if not symbol.startswith("$") or symbol in self._meanings:
            raise ValueError("an unusual symbol")
        names = (self._real_names.get(symbol, ""), symbol[1:])
        name = next(
            (n for n in names if _NAME.fullmatch(n) and n not in self._taken), f"|{symbol}|"
        )
        self._taken.add(name)
        self._meanings[symbol] = name, _ATOM
        return name

    def _operand(self, term: Any, least_binding: int) -> str:
        words, binding = self._term(term)
        return words if binding >= least_binding else f"({words})"

    def _term(self, term: Any) -> tuple[str, int]:
        match term:
            case str() if _NUMBER.fullmatch(term):
                return term.removesuffix(".0"), _ATOM
            case str():
                return self._meanings[term]
            case ["to_real", inner]:
                return self._term(inner)
            case ["-", inner]:
                return f"-{self._operand(inner, _ATOM)}", _SUM
            case ["not", inner]:
                return f"not({self._term(inner)[0]})", _ATOM
            case ["ite", *parts]:
                condition, then, otherwise = (self._term(part)[0] for part in parts)
                return f"(if {condition} then {then} else {otherwise})", _ATOM
            case ["forall" | "exists" as quantifier, bound, body]:
                variables = ", ".join(f"{sort} {self._name(symbol)}" for symbol, sort in bound)
                opening = "for all" if quantifier == "forall" else "for some"
                return f"({opening} {variables}: {self._term(body)[0]})", _ATOM
            case [head, first, *others] if head in _INFIX:
                binding = _INFIX[head]
                from_the_left = binding >= _SUM  # a - b - c needs no parentheses
                operands = [self._operand(first, binding if from_the_left else binding + 1)]
                operands += [self._operand(other, binding + 1) for other in others]
                return f" {'implies' if head == '=>' else head} ".join(operands), binding
        head, *arguments = term
        name = _FUNCTIONS.get(head) or self._meanings[head][0]
        return f"{name}({', '.join(self._term(each)[0] for each in arguments)})", _ATOM
