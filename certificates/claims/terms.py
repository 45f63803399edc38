"""Translate z3's terms to standard SMT-LIB, with the user's names made safe as symbols."""

import json
import re
from collections.abc import Iterable
from typing import Any

import z3

from .script import all_of, any_of, product
from .solvers import Model

_OPERATORS = {
    z3.Z3_OP_TRUE: "true",
    z3.Z3_OP_FALSE: "false",
    z3.Z3_OP_NOT: "not",
    z3.Z3_OP_XOR: "xor",
    z3.Z3_OP_IMPLIES: "=>",
    z3.Z3_OP_ITE: "ite",
    z3.Z3_OP_EQ: "=",
    z3.Z3_OP_DISTINCT: "distinct",
    z3.Z3_OP_LE: "<=",
    z3.Z3_OP_LT: "<",
    z3.Z3_OP_GE: ">=",
    z3.Z3_OP_GT: ">",
    z3.Z3_OP_ADD: "+",
    z3.Z3_OP_SUB: "-",
    z3.Z3_OP_UMINUS: "-",
    z3.Z3_OP_MUL: "*",
    z3.Z3_OP_DIV: "/",
    z3.Z3_OP_IDIV: "div",
    z3.Z3_OP_MOD: "mod",
    z3.Z3_OP_TO_REAL: "to_real",
    z3.Z3_OP_TO_INT: "to_int",
    z3.Z3_OP_IS_INT: "is_int",
}
_SORTS = {z3.Z3_BOOL_SORT: "Bool", z3.Z3_INT_SORT: "Int", z3.Z3_REAL_SORT: "Real"}
_PRODUCTS = (z3.Z3_OP_MUL, z3.Z3_OP_DIV, z3.Z3_OP_POWER)
_LARGEST_POWER = 64
_LONGEST_INLINE = 100


class Translation:
    """One query: premises, and a conclusion to refute."""

    def __init__(self, premises: Iterable[Any], conclusion: Any) -> None:
        self._lines: list[str] = []
        self._symbols: dict[Any, str] = {}
        self._taken: set[str] = set()
        self._texts: dict[Any, str] = {}
        self._nonlinear = False
        self._only_reals = True
        terms = [z3.BoolVal(t) if isinstance(t, bool) else t for t in (*premises, conclusion)]
        *assumed, concluded = map(self._term, terms)
        assertions = [f"(assert {premise})" for premise in assumed]
        logic = "QF_NRA" if self._nonlinear and self._only_reals else "ALL"
        ending = ["; The conclusion, negated.", f"(assert (not {concluded}))", "(check-sat)", ""]
        self.text = "\n".join([f"(set-logic {logic})", *self._lines, *assertions, *ending])

    def explain(self, model: Model) -> str:
        """A counterexample, with the user's names for the variables."""
        constants = [(x.name(), symbol, x) for x, symbol in self._symbols.items() if not x.arity()]
        values = [
            f"{name} = {bool(model[symbol]) if z3.is_bool(constant()) else model[symbol]}"
            for name, symbol, constant in sorted(constants)
        ]
        return ", ".join(values) or "the conclusion is false"

    def _term(self, root: Any, bound: tuple[str, ...] = ()) -> str:
        """The text of a term, in which `bound` names the variables of enclosing quantifiers.

        This uses a stack and no recursion, since the ``sum`` of k terms is nested k deep.
        """
        texts: dict[Any, str] = {} if bound else self._texts
        waiting = [root]
        while waiting:
            term = waiting.pop()
            if term.get_id() in texts:
                continue
            children = term.children() if z3.is_app(term) else []
            if missing := [child for child in children if child.get_id() not in texts]:
                waiting += [term, *reversed(missing)]
                continue
            text = self._write(term, [texts[child.get_id()] for child in children], bound)
            if len(text) > _LONGEST_INLINE and not bound:
                # Name a long term, or the text could double with each use of a shared subterm.
                symbol = self._fresh("term")
                self._lines.append(f"(define-fun {symbol} () {_sort(term.sort())} {text})")
                text = symbol
            texts[term.get_id()] = text
        return texts[root.get_id()]

    def _write(self, term: Any, parts: list[str], bound: tuple[str, ...]) -> str:
        sort = _sort(term.sort())
        self._only_reals &= sort != "Int" and not z3.is_quantifier(term)
        if z3.is_var(term):
            return bound[-1 - int(z3.get_var_index(term))]
        if z3.is_quantifier(term):
            names = [self._fresh(term.var_name(i)) for i in range(term.num_vars())]
            variables = " ".join(f"({x} {_sort(term.var_sort(i))})" for i, x in enumerate(names))
            body = self._term(term.body(), (*bound, *names))
            return f"({'forall' if term.is_forall() else 'exists'} ({variables}) {body})"
        if _is_number(term):
            return _number(term.as_string(), sort)
        kind = term.decl().kind()
        if kind in _PRODUCTS:
            factors = [child for child in term.children() if not _is_number(child)]
            self._nonlinear |= kind != z3.Z3_OP_MUL or len(factors) > 1
        if kind in (z3.Z3_OP_AND, z3.Z3_OP_OR):
            return (all_of if kind == z3.Z3_OP_AND else any_of)(parts)
        if kind == z3.Z3_OP_POWER:
            power = product([parts[0]] * _exponent(term.arg(1)))
            return power if term.sort() == term.arg(0).sort() else f"(to_real {power})"
        if len(parts) == 1 and kind in (z3.Z3_OP_ADD, z3.Z3_OP_MUL, z3.Z3_OP_DISTINCT):
            return "true" if kind == z3.Z3_OP_DISTINCT else parts[0]
        if kind != z3.Z3_OP_UNINTERPRETED and kind not in _OPERATORS:
            raise ValueError(f"{term.decl().name()} is not allowed: use only logic and arithmetic")
        head = _OPERATORS.get(kind) or self._declare(term.decl())
        return f"({head} {' '.join(parts)})" if parts else head

    def _declare(self, unknown: Any) -> str:
        if unknown not in self._symbols:
            symbol = self._symbols[unknown] = self._fresh(unknown.name())
            domain = " ".join(_sort(unknown.domain(i)) for i in range(unknown.arity()))
            self._lines.append(f"(declare-fun {symbol} ({domain}) {_sort(unknown.range())})")
            self._only_reals &= not domain
        return self._symbols[unknown]

    def _fresh(self, name: str) -> str:
        """An unused symbol for this name. It starts with $, as no keyword of SMT-LIB does."""
        symbol = "$" + re.sub(r"[^A-Za-z0-9]", "_", name)
        is_altered = symbol[1:] != name
        if symbol in self._taken:
            symbol += f".{len(self._taken)}"
        if is_altered and not re.search(r"[\s;]", name):  # so that `reading` can show ε as ε
            self._lines.append(f"; {symbol} is {json.dumps(name)}")
        self._taken.add(symbol)
        return symbol


def _sort(sort: Any) -> str:
    if sort.kind() not in _SORTS:
        raise ValueError(f"a claim may use Bool, Int and Real, but not {sort}")
    return _SORTS[sort.kind()]


def _is_number(term: Any) -> bool:
    return bool(z3.is_int_value(term) or z3.is_rational_value(term))


def _number(value: str, sort: str) -> str:
    if value.startswith("-"):
        return f"(- {_number(value[1:], sort)})"
    if "/" in value:
        return "(/ {}.0 {}.0)".format(*value.split("/"))
    return value if sort == "Int" else f"{value}.0"


def _exponent(term: Any) -> int:
    text = term.as_string() if _is_number(term) else ""
    if not (text.isdigit() and 1 <= int(text) <= _LARGEST_POWER):
        raise ValueError(
            f"an exponent must be a whole number from 1 to {_LARGEST_POWER}, not {term}; "
            "for a root of x, take a variable r with the premises r >= 0 and r * r == x"
        )
    return int(text)
