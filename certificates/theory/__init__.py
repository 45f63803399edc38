"""The Coq development: its sources, the table of its theorems, and having Coq check them."""

from collections.abc import Callable, Sequence
from importlib.resources import files

from hybridsp.checkers.arguments import as_list

from .compiler import has_coq
from .results import TheoremResult, check
from .table import Premise, Theorem, theorems

__all__ = [
    "Premise",
    "Theorem",
    "TheoremResult",
    "check",
    "has_coq",
    "prove_theorems",
    "sources",
    "theorems",
]


def sources() -> dict[str, bytes]:
    """The shipped ``*.v`` files and ``_CoqProject``, by name."""
    return {
        file.name: file.read_bytes()
        for file in sorted(files(__name__).iterdir(), key=lambda file: file.name)
        if file.name.endswith(".v") or file.name == "_CoqProject"
    }


def prove_theorems(
    names: Sequence[str] = (),
    *,
    timeout: float = 300,
    progress: Callable[[str], None] | None = None,
) -> list[TheoremResult]:
    """Compile the shipped sources with Coq, and check the named theorems, or all of them.

    `timeout` is in seconds per file. `progress` gets one line before each file.
    """
    return check(sources(), as_list(names), timeout=timeout, progress=progress)
