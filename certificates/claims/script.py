"""Standard SMT-LIB 2, written as plain text.

No solver takes part in writing, so a script is the same in every process and with every version.
"""

from collections.abc import Iterable, Sequence
from hashlib import sha256

Option = str | tuple[str, str]
"""A term, or a (condition, term) that counts only under its condition."""


def all_of(terms: Iterable[str]) -> str:
    return _fold("and", terms, "true")


def any_of(terms: Iterable[str]) -> str:
    return _fold("or", terms, "false")


def product(terms: Iterable[object]) -> str:
    return _fold("*", map(str, terms), "1")


def is_least(value: str, options: Iterable[Option]) -> str:
    """The value is the least of the options. It is false if no option's condition holds."""
    guarded = [("true", option) if isinstance(option, str) else option for option in options]
    bounds = [f"(=> {guard} (<= {value} {term}))" for guard, term in guarded]
    attained = any_of(f"(and {guard} (>= {value} {term}))" for guard, term in guarded)
    return all_of([*bounds, attained])


def sealed(text: str) -> str:
    """The text below a line with its digest, so that a later export can tell if it was edited."""
    return f"; sha256 {sha256(text.encode()).hexdigest()}\n{text}"


def is_sealed(content: bytes) -> bool:
    _, _, text = content.partition(b"\n")
    return sealed(text.decode(errors="replace")).encode() == content


def _fold(operator: str, terms: Iterable[str], neutral: str) -> str:
    """Apply the operator. SMT-LIB allows that only for two arguments or more."""
    arguments = list(terms) or [neutral]
    return arguments[0] if len(arguments) == 1 else f"({operator} {' '.join(arguments)})"


class Script:
    """Declarations and premises, to which `against` adds a conclusion."""

    def __init__(self, logic: str) -> None:
        self._lines = [f"(set-logic {logic})"]

    def note(self, text: str) -> None:
        """Add a comment for the person who reads the file."""
        self._lines += [f"; {line}" for line in text.splitlines()]

    def declare_sort(self, name: str) -> None:
        self._lines.append(f"(declare-sort {name} 0)")

    def declare(self, name: str, sort: str, arguments: Sequence[str] = ()) -> str:
        self._lines.append(f"(declare-fun {name} ({' '.join(arguments)}) {sort})")
        return name

    def assume(self, *terms: str) -> None:
        self._lines += [f"(assert {term})" for term in terms]

    def let(self, name: str, sort: str, term: str) -> str:
        """Name a term, so that models show its value."""
        self.declare(name, sort)
        self.assume(f"(= {name} {term})")
        return name

    def least(self, name: str, options: Iterable[Option]) -> str:
        """Name the least of some reals."""
        self.assume(is_least(self.declare(name, "Real"), options))
        return name

    def against(self, conclusion: str) -> str:
        """The text that is unsatisfiable exactly if the premises imply the conclusion."""
        ending = ["; The conclusion, negated.", f"(assert (not {conclusion}))", "(check-sat)"]
        return "\n".join([*self._lines, *ending, ""])
