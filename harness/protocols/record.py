"""The form of a record: what the harness must know of a protocol beyond its program and suite."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from hybridsp.checkers.costs.cost import Given
from hybridsp.reference.parameters import Value

ValueForSize = Value | Callable[[int], Value]
"""A parameter's value, or a function that computes it from n."""


def values_at(parameters: Mapping[str, ValueForSize], n: int) -> dict[str, Value]:
    return {name: value(n) if callable(value) else value for name, value in parameters.items()}


@dataclass(frozen=True)
class TreeFamily:
    """The rooted trees of ``smallest`` to ``largest`` nodes and of at least this depth.

    They must have more than five nodes, so that the cases of ``exhaust`` go from small to large.
    """

    smallest: int
    largest: int
    depth: int | None
    """None leaves only the path of each size."""
    parameters: Mapping[str, Value] = field(default_factory=dict)
    sources: Literal[0, 1, 2] = 1
    """How many sources a case has: none, the root, or the root with each other node in turn."""
    every_marking: bool = False
    """Whether each tree runs with every set of marked nodes, and not with one drawn set."""


@dataclass(frozen=True)
class Aim:
    """Parameters at which a long random graph needs more than the protocol's local search."""

    parameters: Mapping[str, ValueForSize]
    max_weight: int = 9


@dataclass(frozen=True)
class ExtraRun:
    """A run in the paper's bundle, for a check to which the usual runs give no case."""

    family: str
    parameters: Mapping[str, ValueForSize] = field(default_factory=dict)
    max_weight: int | None = None


@dataclass(frozen=True, kw_only=True)
class Record:
    """How the harness treats one protocol. Every field has a default, so ``Record()`` is valid."""

    memory: tuple[Callable[[Given], float], ...] = ()
    """Each term gives bytes that a run needs besides those for its graph and its answers."""

    exhaust_parameters: Mapping[str, Value] | None = None
    """Parameters at which tiny graphs need more than the local search. None means h = 1 if the
    protocol marks nodes."""
    exhaust_cases: int = 26_000
    """By default ``exhaust`` takes the largest small graphs that give at most so many cases."""
    deep_trees: tuple[TreeFamily, ...] = ()
    """What a default ``exhaust`` adds, if small graphs leave a part of the protocol unused."""
    aims: tuple[Aim, ...] = ()
    """``fuzz`` takes these in turn for its aimed cases. Without any it has general ones."""

    bundle_families: tuple[str, ...] = ()
    """The graphs of its runs in the paper's bundle, if it does not take the usual ones."""
    bundle_exhaust: tuple[int, int] = (4, 3)
    """``--up-to`` and ``--weighted-up-to`` of its exhaustive search in the full bundle."""
    extra_runs: tuple[ExtraRun, ...] = ()
    slow: bool = False
    """Whether the bundle runs and sweeps it on smaller graphs."""
    unweighted: bool = False
    """Whether the bundle's usual runs and its sweep have unit weights."""
    in_table_1: bool = False
    """Whether Table 1 of the paper lists it. The quick bundle sweeps only these."""

    grows_trees: bool = False
    """Whether distances travel from one tree's root to the next, which ``inspect --why`` traces."""
