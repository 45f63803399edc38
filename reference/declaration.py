"""A node program together with what the engine and the audit need to know about it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from .errors import InputError
from .model import PRESETS
from .network import Network
from .node import Node, Program
from .parameters import Parameter, Value

Problem = Literal["sssp", "multi-source", "apsp", "tokens", "spanner"]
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


@dataclass(frozen=True)
class Protocol:
    """A node program and its description. ``protocol`` makes one and explains the fields."""

    program: NodeProgram
    name: str
    problem: Problem | None = None
    stretch: float = 1
    model: str = "hybrid"
    parameters: tuple[Parameter, ...] = ()
    defaults: Callable[[Setting], Mapping[str, Value]] | None = None
    paper_lambda: Callable[[Setting], int] | None = None
    marks: bool = False
    oriented: bool = False
    printed: bool = False

    def __post_init__(self) -> None:
        if self.problem not in (None, *get_args(Problem)):
            valid = ", ".join(get_args(Problem))
            raise InputError(f"there is no problem {self.problem!r}; choose from {valid}")
        if self.model not in PRESETS:
            raise InputError(f"there is no model {self.model!r}; choose from {', '.join(PRESETS)}")
        if not 1 <= self.stretch < float("inf"):
            raise InputError(f"a stretch is a finite number of at least 1, not {self.stretch}")

    def __call__(self, node: Node) -> Program[Any]:
        """The program itself, so that one protocol can ``yield from`` another."""
        return self.program(node)


def protocol(
    name: str | None = None,
    *,
    problem: Problem | None = None,
    stretch: float = 1,
    model: str = "hybrid",
    parameters: Sequence[Parameter] = (),
    defaults: Callable[[Setting], Mapping[str, Value]] | None = None,
    paper_lambda: Callable[[Setting], int] | None = None,
    marks: bool = False,
    oriented: bool = False,
    printed: bool = False,
) -> Callable[[NodeProgram], Protocol]:
    """Declare a node program as a protocol.

    Args:
        name: Its name in the log; by default ``module:function``.
        problem: Selects the inputs that the nodes get and the checks on their outputs.
        stretch: The approximation factor that it claims.
        model: The preset that it runs in.
        parameters: What ``--set`` may set; nodes read them from ``node.parameters``.
        defaults: Derives values for the parameters, which those that were set override.
        paper_lambda: The λ that ``--set lambda=paper`` selects.
        marks: It samples marked nodes, so a run may give the marking instead.
        oriented: Each edge is known to only one of its ends.
        printed: ``--as-printed`` changes what it does or is held to.
    """

    def declare(program: NodeProgram) -> Protocol:
        module = getattr(program, "__module__", "")
        return Protocol(
            program,
            name or f"{module}:{getattr(program, '__name__', 'program')}",
            problem,
            stretch,
            model,
            tuple(parameters),
            defaults,
            paper_lambda,
            marks,
            oriented,
            printed,
        )

    return declare
