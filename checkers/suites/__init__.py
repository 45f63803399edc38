"""Which checks a log gets: the model's, and a suite or those of its problem and its blocks.

Each module here is named after a built-in protocol, and has its `SUITE`.
"""

from collections.abc import Sequence
from importlib import import_module
from pkgutil import iter_modules

from ..core.checker import Checker
from ..log.records import Problem
from ..protocols.declared import RoundBound
from ..protocols.suite import Law, Suite, Vocabulary

BUILT_IN = tuple(module.name.replace("_", "-") for module in iter_modules(__path__))
"""The protocols that have a suite."""

# The modules in `blocks` whose `CHECKERS` start at a note `@name`.
BLOCKS = (
    "convergecast",
    "randomness",
    "butterfly",
    "multi_aggregation",
    "multicast",
    "flooding",
    "dissemination",
    "skeleton",
    "clique",
    "pointer_jumping",
    "ruling_set",
    "token_routing",
)


def checkers_of_block(name: str) -> Sequence[type[Checker]]:
    """The checks that a block brings, imported on first use; none for any other name."""
    if name not in BLOCKS:
        return ()
    return getattr(import_module(f"..blocks.{name}", __package__), "CHECKERS", ())


def find_suite(protocol: str) -> Suite | None:
    """The suite of a built-in protocol, imported on first use; None for any other name."""
    if protocol not in BUILT_IN:
        return None
    suite: Suite = import_module(f".{protocol.replace('-', '_')}", __package__).SUITE
    return suite


def law_of(protocol: str) -> Law | None:
    """How the rounds of a built-in protocol grow; None for any other name."""
    suite = find_suite(protocol)
    return suite.law if suite else None


def checkers_for(suite: Suite | None, problem: Problem | None) -> list[type[Checker]]:
    """The checkers of a suite, or without one those of a problem, after the model's."""
    # Imported here because they bring in scipy, which reading a log does not need.
    from ..model.capacity import Capacity
    from ..model.integrity import Completion, Integrity
    from ..model.provenance import Provenance, TokenProvenance
    from ..problems.answers import PROBLEMS

    chosen = [Integrity, Completion, Capacity, TokenProvenance, Provenance, RoundBound]
    if suite:
        chosen += [Vocabulary, *suite.checkers]
    elif problem:
        chosen.append(PROBLEMS[problem])
    # A suite's checker replaces the model's of the same name, and keeps its place in the list.
    return list({checker.name: checker for checker in chosen}.values())
