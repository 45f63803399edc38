"""A protocol that a search or a sweep runs many times, and which of those runs are isolated."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from copy import copy
from dataclasses import dataclass
from multiprocessing import get_start_method
from sys import modules
from typing import Literal

from hybridsp.checkers import Checker
from hybridsp.checkers.arguments import as_list
from hybridsp.reference.declaration import Protocol
from hybridsp.reference.instance import ENGINE_PARAMETERS, parameters_of
from hybridsp.reference.parameters import Value, parse_all
from hybridsp.reference.protocols import is_built_in

from ..isolation import Mode, require_mode, tracked_state
from ..protocols.lookup import ProtocolLike, find_protocol
from ..protocols.record import Record
from ..protocols.records import record_of
from ..runs.audited import CheckerLike, find_checkers

RunMode = Mode | Literal["skip"] | None


@dataclass(frozen=True)
class Subject:
    """A protocol with the choices that are the same in every run."""

    protocol: Protocol
    spec: str
    """What the command line calls the protocol."""
    as_printed: bool
    fixed: Mapping[str, Value]
    checkers: Sequence[type[Checker]]
    checker_specs: Sequence[str]
    isolation: Mode | None
    """Which runs are isolated. None means a sample for a user's protocol, and otherwise none."""

    @classmethod
    def of(
        cls,
        protocol: ProtocolLike,
        as_printed: bool = False,
        parameters: Mapping[str, object] | None = None,
        checkers: Sequence[CheckerLike] = (),
        isolation: Mode | None = None,
    ) -> "Subject":
        require_mode(isolation)
        found = find_protocol(protocol)
        checkers = as_list(checkers)
        known = (*parameters_of(found), *ENGINE_PARAMETERS)
        return cls(
            found,
            found.name if is_built_in(found) else _spec(protocol),
            as_printed,
            parse_all(found.name, known, parameters or {}),
            find_checkers(checkers),
            [_spec(each) for each in checkers],
            isolation,
        )

    def __reduce__(self) -> tuple[Callable[..., "Subject"], tuple[object, ...]]:
        """Another process gets it by name, since node programs cannot be pickled."""
        return self.of, (self.spec, self.as_printed, self.fixed, self.checker_specs, self.isolation)

    @property
    def is_importable(self) -> bool:
        """Whether another process can rebuild this by name. For a closure it cannot."""
        lacks_main = get_start_method() != "fork" and not hasattr(modules["__main__"], "__file__")
        if lacks_main and any(s.startswith("__main__:") for s in (self.spec, *self.checker_specs)):
            return False  # A notebook's cells are in no file, so only a fork has them.
        try:
            return copy(self) == self
        except ValueError:
            return False

    @property
    def is_own(self) -> bool:
        return not is_built_in(self.protocol)

    @property
    def record(self) -> Record:
        """A user's protocol gets the defaults, even if it has taken a built-in name."""
        return record_of(self.spec)

    @property
    def needs_complete_graph(self) -> bool:
        return self.fixed.get("model", self.protocol.model) == "congested-clique"

    @property
    def is_sampled(self) -> bool:
        """Whether the sample of runs is isolated."""
        return self.mode(sampled=True) not in ("skip", "off")

    def mode(self, sampled: bool) -> RunMode:
        """The isolation of one run. None is the default of `run`; ``skip`` adds no caveat."""
        if self.isolation == "all" or (self.isolation == "off" and self.is_own):
            return self.isolation
        if sampled and self.is_own:
            return None
        return "sample" if sampled and self.isolation == "sample" else "skip"

    def watched(self) -> AbstractContextManager[object]:
        """Put this around many runs, so that the program's state is captured only once."""
        needed = self.is_own or self.is_sampled
        return tracked_state(self.protocol.program) if needed else nullcontext()

    @contextmanager
    def afresh(self) -> Iterator[None]:
        """Within this block, the program's global state is as it was before its first run."""
        if not self.is_own:
            yield
            return
        with tracked_state(self.protocol.program) as state, state.preserved():
            state.restore()
            yield


def _spec(thing: object) -> str:
    if isinstance(thing, str):
        return thing
    thing = thing.program if isinstance(thing, Protocol) else thing
    return f"{getattr(thing, '__module__', '')}:{getattr(thing, '__qualname__', '')}"
