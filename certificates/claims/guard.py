"""Refuse the Python that would silently change a user's claim while its z3 terms are built.

z3 answers ``bool(x == 0)`` with False, since the two sides are different terms. So Python turns
``x == 0 or x == 1`` into ``x == 1``, and the finished formula shows no trace of the mistake. It
can only be seen while it happens, and so we replace some of z3's functions for that time.
"""

import ast
import dis
import inspect
import linecache
import math
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from numbers import Number, Rational, Real
from types import FrameType
from typing import Any

import z3

_CHAIN = r"([<>]|[=!]=)((?!\b(and|or|if|else)\b)[^,])+([<>]|[=!]=)"
_SPELLINGS = {
    r"\bor\b|\bany\(": "z3.Or(a, b) for `or` or `any`",
    r"\band\b|\ball\(": "z3.And(a, b) for `and` or `all`",
    r"\bnot\b": "z3.Not(a) for `not`",
    r"\bin\b": "z3.Or(x == 0, x == 1) for `x in (0, 1)`",
    r"\bif\b|\belif\b|\bwhile\b": "z3.If(a, x, y) or z3.Implies(a, b) for `if` or `while`",
    _CHAIN: "z3.And(x == y, y == z) for a chain of comparisons",
    r"\b(max|min|sorted|sort)\(": "z3.If(x >= y, x, y) for `max`, `min` or `sorted`",
}
"""What to write, by a pattern in the user's line."""
COMPARES_TERMS = (
    "this compares z3 terms and not their values, and the claim has a Python bool; write "
    "z3.Distinct(x, y) or z3.Or(x == y, x == z), or z3.BoolVal(b) if you mean the bool b"
)
_LIBRARIES = {"z3", "hybridsp", "numpy", "networkx", *sys.stdlib_module_names}
_DICT_ACCESS = {"BUILD_MAP", "MAP_ADD", "STORE_SUBSCR", "BINARY_SUBSCR", "BINARY_OP"}
"""The bytecodes of ``{x: 1}`` and ``table[x]``."""
_DECIMAL = re.compile(r"\d*\.\d+(?:e[-+]?\d+)?")


class Mistake(ValueError):
    """Its message starts with the user's file and line."""


@dataclass(eq=False)
class Guard:
    """One open `guarded` block."""

    other_threads: set[threading.Thread]
    """Those that ran before it, which it leaves alone."""
    mistake: Mistake | None = None
    compared_at: str | None = None
    """The file and line that last asked whether terms are the same, by a set, a dict or `eq`."""


_guards: list[Guard] = []
_lock = threading.Lock()
_restore = ExitStack()


@contextmanager
def guarded() -> Iterator[Guard]:
    """Raise the first `Mistake` of this thread or of a new one, even if the block catches it."""
    guard = Guard(set(threading.enumerate()) - {threading.current_thread()})
    with _lock:
        if not _guards:
            _watch(z3.AstRef, "__bool__", _truth_value)
            _watch(z3.AstRef, "eq", _note_comparison)
            _watch(z3.ExprRef, "__hash__", _hashing)
            _watch(z3.z3, "BoolVal", _cast_bool)  # z3's own calls, and not the user's z3.BoolVal
            _watch(z3.z3, "Z3_mk_numeral", _numeral)
        _guards.append(guard)
    try:
        yield guard
    finally:
        with _lock:
            _guards.remove(guard)
            if not _guards:
                _restore.close()
        if guard.mistake:
            raise guard.mistake


def is_guarded() -> bool:
    return bool(_guards)


def check_globals(function: Callable[..., object]) -> None:
    """Evaluate again each top-level assignment of terms, or of a bool made from terms.

    A caller in Python has imported the function's file already, and no guard saw it.
    """
    scope = getattr(inspect.unwrap(function), "__globals__", {})
    file = scope.get("__file__") or ""
    linecache.checkcache(file)
    for statement in ast.parse("".join(linecache.getlines(file))).body:
        if isinstance(statement, ast.Assign | ast.AnnAssign | ast.AugAssign) and statement.value:
            names = [node for node in ast.walk(statement) if isinstance(node, ast.Name)]
            stored = [scope.get(name.id) for name in names if isinstance(name.ctx, ast.Store)]
            uses_terms = any(_has_terms(scope.get(name.id)) for name in names)
            if uses_terms and any(_has_terms(value) or type(value) is bool for value in stored):
                with suppress(Exception):  # a name may be gone by now; the guard keeps a Mistake
                    eval(compile(ast.Expression(statement.value), file, "eval"), dict(scope))


def _has_terms(value: object) -> bool:
    if isinstance(value, dict):
        value = list(value.values())
    return any(map(z3.is_expr, value if isinstance(value, list | tuple | set) else [value]))


def _watch(owner: object, name: str, objection: Callable[..., str | None]) -> None:
    """Until `_restore` closes, `objection` sees each call first, with the caller's frame."""
    original = getattr(owner, name)

    def watched(*arguments: Any, **keywords: Any) -> Any:
        guard = _current_guard()
        caller = sys._getframe(1)
        if guard and (problem := objection(caller, *arguments)):
            guard.mistake = guard.mistake or Mistake(f"{_users_place(caller)}: {problem}")
            raise guard.mistake
        return original(*arguments, **keywords)

    setattr(owner, name, watched)
    _restore.callback(setattr, owner, name, original)


def _current_guard() -> Guard | None:
    thread = threading.current_thread()
    return next((g for g in reversed(_guards.copy()) if thread not in g.other_threads), None)


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def _users_frame(frame: FrameType) -> FrameType:
    while frame.f_back and _package(frame) in _LIBRARIES:
        frame = frame.f_back
    return frame


def _users_place(frame: FrameType) -> str:
    frame = _users_frame(frame)
    return f"{frame.f_code.co_filename}:{frame.f_lineno}"


def _users_line(frame: FrameType) -> str:
    frame = _users_frame(frame)
    return linecache.getline(frame.f_code.co_filename, frame.f_lineno).partition("#")[0]


def _truth_value(caller: FrameType, term: Any) -> str | None:
    if _package(caller) == "z3" or z3.is_true(term) or z3.is_false(term):
        return None
    if z3.is_eq(term):
        left, right = term.children()
        are_numbers = all(z3.is_int_value(x) or z3.is_rational_value(x) for x in (left, right))
        if are_numbers or left.hash() == right.hash():  # a dict or a set compares equal hashes
            return None
    line = _users_line(caller)
    fitting = [spelling for pattern, spelling in _SPELLINGS.items() if re.search(pattern, line)]
    return (
        f"Python cannot tell whether the z3 term {' '.join(str(term).split()):.80} is true; write "
        f"{', '.join(fitting or _SPELLINGS.values())}, or x.eq(y) to ask if two terms are the same"
    )


def _note_comparison(caller: FrameType, *_: object) -> None:
    guard = _current_guard()
    if guard and _package(caller) not in ("z3", "hybridsp"):
        guard.compared_at = _users_place(caller)


def _cast_bool(caller: FrameType, *_: object) -> str | None:
    """As in ``z3.And(x > 0, x not in seen)``, for a set of terms."""
    guard = _current_guard()
    return COMPARES_TERMS if guard and guard.compared_at == _users_place(caller) else None


def _hashing(caller: FrameType, term: Any) -> str | None:
    operation = dis.opname[caller.f_code.co_code[caller.f_lasti]]
    problem = _membership(caller, term) if operation == "CONTAINS_OP" else None
    if operation not in _DICT_ACCESS:
        _note_comparison(caller)  # last, since `_membership` hashes terms too
    return problem


def _membership(caller: FrameType, term: Any) -> str | None:
    """``x in {0, 1}`` is False without any comparison, so look at the set that is searched."""
    with suppress(Exception):  # the source may be missing
        source = "".join(linecache.getlines(caller.f_code.co_filename))
        place: Any = inspect.getframeinfo(caller, context=0).positions
        test: Any = ast.parse(f"({ast.get_source_segment(source, place)})", mode="eval").body
        container = test.comparators[-1]
        members = eval(ast.unparse(container), {**caller.f_globals, **caller.f_locals})
        has_numbers = all(isinstance(m, Number | tuple) and not _has_terms(m) for m in members)
        lacks_it = isinstance(container, ast.Set) and not any(
            isinstance(m, tuple) or (z3.is_expr(m) and m.eq(term)) for m in members
        )
        if members and (has_numbers or lacks_it):
            return f"Python cannot tell whether {term} is in a set; write z3.Or(x == 0, x == 1)"
    return None


def _numeral(caller: FrameType, *_: object) -> str | None:
    """z3's `IntVal` and `RealVal` make every number, from their argument `val`."""
    value = caller.f_locals.get("val")
    if not isinstance(value, Real) or isinstance(value, int):
        return None
    if isinstance(value, Fraction) and abs(value) < 2**30:
        meant = value.limit_denominator(10**5)
        if meant != value == float(meant):  # as in Fraction(1 / 3)
            return f"{meant} was rounded; write z3.Q({meant.numerator}, {meant.denominator})"
    if not (isinstance(value, Rational) or _is_as_written(float(value), _users_line(caller))):
        near = Fraction(float(value)).limit_denominator(10**5) if math.isfinite(value) else None
        fraction = near if near and float(near) == value else Fraction(1, 3)
        return (
            f"the float {value} is not exact; write a fraction as in "
            f"z3.Q({fraction.numerator}, {fraction.denominator}), and for a root of x take a "
            "variable r with the premises r >= 0 and r * r == x"
        )
    if caller.f_code.co_name == "IntVal" and math.trunc(value) != Fraction(str(value)):
        return f"z3 would round {value} to an integer; use z3.ToReal(n) and z3.Q(1, 2)"
    return None


def _is_as_written(value: float, line: str) -> bool:
    """Whether the decimal that z3 reads for this float is the number that the user meant.

    Rounding leaves 16 or 17 digits, and by chance a few less. So we accept up to 12 digits, up to
    15 of a float that is exactly this decimal, such as 2 ** -20, and any that stand in the line.
    """
    if not math.isfinite(value):
        return False
    decimal = Fraction(repr(value))
    digits = 15 if decimal == value else 12
    return decimal in map(Fraction, [f"{value:.{digits}g}", *_DECIMAL.findall(line)])
