"""What a search examines, and what one audited run of it comes to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from hybridsp.checkers import Check, Checker, LogError
from hybridsp.reference.declaration import Protocol
from hybridsp.reference.errors import InputError, ProgramError
from hybridsp.reference.instance import ENGINE_PARAMETERS, parameters_of, prepare
from hybridsp.reference.network import Network
from hybridsp.reference.parameters import Value, parse_all
from hybridsp.reference.protocols import PROTOCOLS, built_in

from ..lookup import ProtocolLike, find_protocol
from ..runs import CheckerLike, find_checkers, run_instance
from .case import Case

PROGRAM = "program"
"""Stands for the check's name when a run ends before it can be audited."""


@dataclass(frozen=True)
class Outcome:
    """What a search keeps of one run. A case is refused if it is no input for the protocol."""

    verdict: Literal["holds", "violated", "unlucky", "refused"]
    checks: Sequence[Check] = ()
    figures: Mapping[str, Any] | None = None
    error: str = ""

    @property
    def fault(self) -> tuple[str, str]:
        """The first violated check and its witness."""
        violated = ((c.name, c.witness or "") for c in self.checks if c.status == "violated")
        return next(violated, (PROGRAM, self.error))


@dataclass(frozen=True)
class Subject:
    """A protocol with the choices that are the same in every run of a search."""

    protocol: Protocol
    spec: str
    """What the command line calls the protocol."""
    as_printed: bool
    fixed: Mapping[str, Value]
    checkers: Sequence[type[Checker]]
    checker_specs: Sequence[str]

    @classmethod
    def of(
        cls,
        protocol: ProtocolLike,
        as_printed: bool = False,
        parameters: Mapping[str, object] | None = None,
        checkers: Sequence[CheckerLike] = (),
    ) -> "Subject":
        found = find_protocol(protocol)
        known = (*parameters_of(found), *ENGINE_PARAMETERS)
        is_built_in = found.name in PROTOCOLS and built_in(found.name) is found
        own_spec = _spec(protocol if isinstance(protocol, str) else found.program)
        return cls(
            found,
            found.name if is_built_in else own_spec,
            as_printed,
            parse_all(found.name, known, parameters or {}),
            find_checkers(checkers),
            [_spec(each) for each in checkers],
        )

    @property
    def needs_complete_graph(self) -> bool:
        return self.fixed.get("model", self.protocol.model) == "congested-clique"

    def examine(self, case: Case) -> Outcome:
        """Run and audit one case. A program that crashes or breaks the model is violated too."""
        network = Network(tuple(range(1, case.n + 1)), case.edges)
        try:
            instance = prepare(self.protocol, network, as_printed=self.as_printed, **case.choices())
        except InputError as error:
            return Outcome("refused", error=str(error))
        try:
            audit = run_instance(instance, checkers=self.checkers).audit
        except (ProgramError, LogError) as error:
            return Outcome("violated", error=str(error))
        return Outcome(audit.verdict, audit.checks, audit.figures)


def _spec(thing: object) -> str:
    if isinstance(thing, str):
        return thing
    return f"{getattr(thing, '__module__', '')}:{getattr(thing, '__qualname__', '')}"
