"""A node program together with what the engine and the audit need to know about it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from random import Random
from typing import Any, Literal, get_args

import networkx as nx

from .errors import InputError
from .model import PRESETS
from .network import Network
from .node import Node, Program
from .parameters import Parameter, Value

ProblemName = Literal["sssp", "multi-source", "apsp", "tokens", "spanner", "diameter"]
Constants = Literal["practical", "proof"]
NodeProgram = Callable[[Node], Program[Any]]


@dataclass(frozen=True)
class Setting:
    """What a protocol's defaults may depend on."""

    network: Network
    constants: Constants
    values: Mapping[str, Any]
    """The parameters that are fixed so far."""
    marked: tuple[int, ...] | None = None
    """The marking, if the run gives it."""
    limits: Mapping[str, Any] | None = None
    """The log's `model`. Only a ``round_bound`` gets it, since λ may depend on the defaults."""

    @cached_property
    def graph(self) -> "nx.Graph[int]":
        """The graph on the ids 1..n, with the edge attribute ``weight``."""
        return self.network.as_graph()


@dataclass(frozen=True)
class Problem:
    """A problem of one's own.

    Args:
        name: What the log calls it.
        check: The ``Checker`` class that judges the outputs.
        inputs: From the setting and a seeded ``random.Random``, the JSON data that some nodes get
            as ``node.input.value``, by id.
    """

    name: str
    check: type[Any]
    inputs: Callable[[Setting, Random], Mapping[int, Any]] | None = None


@dataclass(frozen=True)
class Protocol:
    """A node program and its description. ``protocol`` makes one and explains the fields."""

    program: NodeProgram
    name: str
    problem: ProblemName | None = None
    stretch: float | Callable[[Setting], float] = 1
    model: str = "hybrid"
    parameters: tuple[Parameter, ...] = ()
    defaults: Callable[[Setting], Mapping[str, Value]] | None = None
    paper_lambda: Callable[[Setting], int] | None = None
    marks: bool = False
    oriented: bool = False
    printed: bool = False
    own_problem: Problem | None = None
    checkers: tuple[type[Any], ...] = ()
    """The check of its own problem, if it has one, and then the checkers that it declares."""
    round_bound: Callable[[Setting], float] | None = None
    figures: tuple[str, ...] = ()
    refuses: Callable[["nx.Graph[int]"], str | None] | None = None
    claims: tuple[Any, ...] = ()
    covers: str | None = None

    def __post_init__(self) -> None:
        if self.problem not in (None, *get_args(ProblemName)):
            valid = ", ".join(get_args(ProblemName))
            raise InputError(
                f"there is no problem {self.problem!r}; choose from {valid}, or give a Problem"
            )
        if self.model not in PRESETS:
            raise InputError(f"there is no model {self.model!r}; choose from {', '.join(PRESETS)}")
        if not callable(self.stretch):
            require_stretch(self.stretch)
        for parameter in self.parameters:
            if not isinstance(parameter, Parameter):
                raise InputError(f"{parameter!r} is not a Parameter, such as Parameter('k', int)")
        for checker in self.checkers:
            if not (isinstance(checker, type) and isinstance(getattr(checker, "name", 0), str)):
                raise InputError(f"{checker!r} is not a Checker class with a name")
        for claim in self.claims:
            if not hasattr(claim, "queries"):
                raise InputError(f"{claim!r} is not a claim; make one with @claim")
        if self.round_bound is not None and not callable(self.round_bound):
            raise InputError("round_bound is a function of the setting, such as lambda s: 100")
        if self.covers is not None and not (isinstance(self.covers, str) and self.covers.strip()):
            raise InputError(f"covers names one statement, as 'Theorem 1', not {self.covers!r}")
        if self.covers and not (self.problem or self.round_bound):
            raise InputError("covers needs a built-in problem or a round_bound")

    def __call__(self, node: Node) -> Program[Any]:
        """The program itself, so that one protocol can ``yield from`` another."""
        return self.program(node)


def require_stretch(stretch: object) -> float:
    """The stretch as a number, or an error if it is not a finite one of at least 1."""
    if not (isinstance(stretch, Real) and 1 <= float(stretch) < float("inf")):
        raise InputError(f"a stretch is a finite number of at least 1, not {stretch}")
    return stretch if isinstance(stretch, int) else float(stretch)


def protocol(
    name: str | None = None,
    *,
    problem: ProblemName | Problem | None = None,
    stretch: float | Callable[[Setting], float] = 1,
    model: str = "hybrid",
    parameters: Sequence[Parameter] = (),
    defaults: Callable[[Setting], Mapping[str, Value]] | None = None,
    paper_lambda: Callable[[Setting], int] | None = None,
    marks: bool = False,
    oriented: bool = False,
    printed: bool = False,
    checkers: Sequence[type[Any]] = (),
    round_bound: Callable[[Setting], float] | None = None,
    figures: Sequence[str] = (),
    refuses: Callable[["nx.Graph[int]"], str | None] | None = None,
    claims: Sequence[Any] = (),
    covers: str | None = None,
) -> Callable[[NodeProgram], Protocol]:
    """Declare a node program as a protocol.

    Args:
        name: Its name in the log; by default ``module:function``.
        problem: Selects the inputs that the nodes get and the checks on their outputs.
        stretch: The approximation factor that it claims, or a function of the setting.
        model: The preset that it runs in.
        parameters: What ``--set`` may set; nodes read them from ``node.parameters``.
        defaults: Derives values for the parameters, which those that were set override.
        paper_lambda: The λ that ``--set lambda=paper`` selects.
        marks: It samples marked nodes, so a run may give the marking instead.
        oriented: Each edge is known to only one of its ends.
        printed: ``--as-printed`` changes what it does or is held to.
        checkers: Its own checks and premises, which every command then runs.
        round_bound: The most rounds that it claims to take in a setting.
        figures: Those of its checkers' figures that sweeps tabulate and plot.
        refuses: Why it does not take a graph, or ``None`` if it does.
        claims: Its solver claims, made with ``@claim``, which ``certify`` decides and stores.
        covers: The statement of one's own that its built-in problem and round bound stand for.
    """
    fields = dict(locals())  # each argument is the field of the same name
    del fields["name"]
    for key in ("parameters", "checkers", "figures", "claims"):
        is_several = isinstance(fields[key], Iterable) and not isinstance(fields[key], str)
        fields[key] = tuple(fields[key]) if is_several else (fields[key],)
    if isinstance(problem, Problem):
        fields["checkers"] = (problem.check, *fields["checkers"])
        fields |= {"problem": None, "own_problem": problem}

    def declare(program: NodeProgram) -> Protocol:
        own_name = f"{getattr(program, '__module__', '')}:{getattr(program, '__name__', 'program')}"
        return Protocol(program, name or own_name, **fields)

    return declare
