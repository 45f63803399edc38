"""Which checks a log gets: the model's, and a suite or those of its problem and its blocks."""

from collections.abc import Sequence
from importlib import import_module

from .core.checker import Checker
from .log.records import Problem
from .protocols.declared import RoundBound
from .protocols.suite import Suite, Vocabulary

# The module in `protocols` that has the protocol in its dict `SUITES`.
PACKAGES = {
    "bellman-ford": "bellman_ford",
    "exact-sssp": "exact_sssp",
    "multi-source": "multi_source",
    "token-dissemination": "token_dissemination",
    "exact-apsp": "apsp.suite",
    "approx-apsp": "apsp.suite",
    "eps-apsp": "apsp.suite",
    "bcc-sssp": "bcc.suite",
    "baswana-sen": "spanners.suite",
    "skeleton-spanner": "spanners.suite",
    "recursive-sssp": "spanners.suite",
    "routing-apsp": "routing.apsp",
    "oracle-sssp": "routing.oracle",
    "tree-sssp": "tree_sssp",
}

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
    return getattr(import_module(f".blocks.{name}", __package__), "CHECKERS", ())


def find_suite(protocol: str) -> Suite | None:
    """The suite of a built-in protocol, imported on first use; None for any other name."""
    if protocol not in PACKAGES:
        return None
    suite: Suite = import_module(f".protocols.{PACKAGES[protocol]}", __package__).SUITES[protocol]
    return suite


def checkers_for(suite: Suite | None, problem: Problem | None) -> list[type[Checker]]:
    """The checkers of a suite, or without one those of a problem, after the model's."""
    # Imported here because they bring in scipy, which reading a log does not need.
    from .model.capacity import Capacity
    from .model.integrity import Completion, Integrity
    from .model.provenance import Provenance, TokenProvenance
    from .problems.answers import PROBLEMS

    chosen = [Integrity, Completion, Capacity, TokenProvenance, Provenance, RoundBound]
    if suite:
        chosen += [Vocabulary, *suite.checkers]
    elif problem:
        chosen.append(PROBLEMS[problem])
    return list({checker.name: checker for checker in chosen}.values())
