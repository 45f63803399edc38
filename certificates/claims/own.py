"""Claims of a user's own, written with z3's Python terms."""

import inspect
import re
import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any, Literal

from hybridsp.checkers.arguments import as_list
from hybridsp.checkers.core.own import cause_of

from . import CLAIMS
from .claim import Claim, Query, Role, Sizes
from .script import sealed

_NO_LIMIT = 10**6


@dataclass(frozen=True, eq=False)
class Implication:
    """The premises imply the conclusion, for all values of their variables.

    The `twin` is a stronger conclusion, which is false. A proof counts only if the twin has a
    counterexample, since contradictory premises would prove both.
    """

    premises: Iterable[Any]
    conclusion: Any
    _: KW_ONLY
    twin: Any

    def __post_init__(self) -> None:
        # Copy the premises now: a loop may go on to change their list, or a generator's variables.
        object.__setattr__(self, "premises", as_list(self.premises))


Formulas = Callable[..., Implication | Iterable[Implication]]


def claim(
    *statements: str, sizes: range | Literal["all"] | None = None, given: str | None = None
) -> Callable[[Formulas], Claim]:
    """Make a claim about `statements` of a function that returns or yields `Implication`s.

    With ``sizes="all"`` the formulas hold for all n, and the function takes no argument. With a
    range it is called for each n in it. `given` says in words what the premises take for granted.
    The function's name names the claim, and its docstring says what it claims.
    """
    if not statements or not all(isinstance(text, str) and text.strip() for text in statements):
        raise ValueError('name the statement that the claim is about, as in @claim("Theorem 1")')
    bounded = isinstance(sizes, range) and len(sizes) > 0 and sizes.start >= 1 and sizes.step == 1
    if not bounded and sizes != "all":
        raise ValueError(
            f'say for which n the claim holds: sizes="all", or consecutive sizes of at least 1, '
            f"as in sizes=range(2, 7); not {sizes!r}"
        )
    span = sizes if isinstance(sizes, range) else None
    scope = f"Each n from {span[0]} to {{size}}" if span else "All n: the arithmetic"
    words = " ".join(str(given or "the premises of its formulas").split()).removesuffix(".")
    escaped = words.replace("{", "{{").replace("}", "}}")  # the scope is a format string
    scope += f", given {escaped}."

    def declare(formulas: Formulas) -> Claim:
        from .guard import is_guarded

        name = _name(formulas)
        example_arguments = [1] if span else []
        try:
            inspect.signature(formulas).bind(*example_arguments)
        except TypeError:
            wanted = "one argument, the size n" if span else 'no argument, since sizes="all"'
            raise ValueError(f"the function of the claim {name} must take {wanted}") from None
        return Claim(
            name,
            ", ".join(" ".join(text.split()) for text in statements),
            " ".join((inspect.getdoc(formulas) or name).split("\n\n")[0].split()),
            scope,
            partial(_queries, name, formulas, span, is_guarded()),
            Sizes("", span[0], span[-1], span[-1], _NO_LIMIT) if span else None,
            own=True,
        )

    return declare


def _name(formulas: Formulas) -> str:
    name = getattr(formulas, "__name__", "").lower().strip("_").replace("_", "-")
    if not re.fullmatch(r"[a-z0-9-]{1,100}", name):
        raise ValueError(f"name a claim's function with ASCII letters, digits and _, not {name!r}")
    if name in CLAIMS:
        raise ValueError(f"a built-in claim is called {name}; give your function another name")
    return name


def _queries(
    name: str, formulas: Formulas, span: range | None, was_guarded: bool, size: int
) -> Iterator[Query]:
    """The goals of every size, and the twins of the largest, since a small twin may be true.

    `was_guarded` says whether a guard watched the import of the claim's file.
    """
    from .guard import COMPARES_TERMS, Mistake, check_globals, guarded

    sizes = range(span[0], size + 1) if span else [size]
    for n in sizes:
        try:
            with guarded() as guard:
                steps = as_list(formulas(n) if span else formulas())
                has_bool = any(type(getattr(step, "conclusion", None)) is bool for step in steps)
                if has_bool or (n == sizes[0] and not was_guarded):
                    check_globals(formulas)
            if has_bool and guard.compared_at:  # as in len({x, y}) == 2
                raise Mistake(f"{guard.compared_at}: {COMPARES_TERMS}")
            queries = [
                query
                for number, step in enumerate(steps, 1)
                for query in _goal_and_twin(f"n{n}-{number}" if span else str(number), step)
            ]
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            cause = error if isinstance(error, Mistake) else _locate(error, formulas)
            raise ValueError(f"cannot build the claim {name}: {cause}") from error
        yield from (query for query in queries if query.role == "goal" or n == size)


def _goal_and_twin(number: str, step: object) -> Iterator[Query]:
    import z3

    from .terms import Translation

    if not isinstance(step, Implication):
        raise ValueError(f"its function must return or yield Implications, not {step!r}")
    for term in (*step.premises, step.conclusion, step.twin):
        if not (isinstance(term, bool) or z3.is_bool(term)):
            raise ValueError(f"{term!r} is not a z3 formula, such as x <= y")
    conclusions: dict[Role, object] = {"goal": step.conclusion, "twin": step.twin}
    for role, conclusion in conclusions.items():
        query = Translation(step.premises, conclusion)
        yield Query(f"{role}-{number}", role, sealed(query.text), query.explain)


def _locate(error: BaseException, formulas: Formulas) -> str:
    """The error, with the last line of the user's own file that led to it."""
    file = getattr(getattr(formulas, "__code__", None), "co_filename", None)
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    return f"{file}:{lines[-1]}: {cause_of(error)}" if lines else str(error)
