"""The check ``isolation``: which nodes it replays, and its status, witness and caveats."""

import io
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from threading import RLock
from typing import Literal, get_args

from hybridsp.checkers import Audit, Check
from hybridsp.checkers.core.run import with_and
from hybridsp.reference.errors import InputError
from hybridsp.reference.instance import Instance
from hybridsp.reference.protocols import is_built_in

from .child import CannotRun, Child, can_fork
from .environment import ProgramState, tracked_state
from .replay import Finding, Replayer

Mode = Literal["all", "sample", "off"]

ALL_UP_TO = 1024
SAMPLE = 128
_LEAST_SECONDS = 20
"""A node may take this long, plus ten times as long as the whole run took."""
_NAMES_SHOWN = 4
_ONE_AT_A_TIME = RLock()
_UNCHECKED = "not checked: that the nodes share no state"

_check = partial(Check, "isolation", "Model: a node acts on its own input and mail", kind="model")


class Isolation:
    """Isolation that is off. Call ``begin`` after the run, and ``conclude`` after its audit."""

    def __init__(self, caveats: Sequence[str] = ()) -> None:
        self.nodes: Sequence[int] = ()
        self._caveats = list(caveats)

    def begin(self, log: Path | io.BytesIO, seconds: float) -> None:
        """Start on the log of a run that took this many seconds."""

    def conclude(self, audit: Audit, progress: Callable[[str], None] | None = None) -> Audit:
        return audit.extended(accepted=self._caveats) if self._caveats else audit


class _ActiveIsolation(Isolation):
    """Replays the nodes in a fork made before the run, or without one, here after the audit."""

    def __init__(
        self, instance: Instance, nodes: Sequence[int], state: ProgramState, stack: ExitStack
    ) -> None:
        super().__init__()
        self.nodes = nodes
        self._instance = instance
        self._state = state
        self._replayer = Replayer(instance, nodes, state)
        self._child = None
        if can_fork():
            with suppress(OSError):
                self._child = Child(self._replayer)
                stack.callback(self._child.close)

    def begin(self, log: Path | io.BytesIO, seconds: float) -> None:
        source = log.absolute() if isinstance(log, Path) else log.getvalue()
        self._task = source, _LEAST_SECONDS + 10 * seconds
        if self._child:
            self._child.begin(*self._task)

    def conclude(self, audit: Audit, progress: Callable[[str], None] | None = None) -> Audit:
        if any(check.name == "isolation" for check in audit.checks):
            raise InputError("there is a check named 'isolation' already; rename yours")
        report = partial(progress or (lambda _: None), f"running {len(self.nodes):,} nodes alone")
        report()
        try:
            finding = self._child.result(report) if self._child else self._replayer(*self._task)
        except CannotRun as reason:
            vacuous = _check("vacuous", 0, witness=f"It cannot tell: {reason}.")
            return audit.extended([vacuous], [f"{_UNCHECKED}, since isolation could not run"])
        check = _check("holds", len(self.nodes))
        if found := finding.difference:
            witness = found.sentence(self._instance.network.names[found.node - 1])
            if sources := finding.outside_sources:
                witness += f" It reads {_join_names(sources)}; use node.random and node.round."
            if shared := self._state.changed():
                witness += f" Nodes have changed {_join_names(shared)}, which they share."
            check = _check("violated", len(self.nodes), None, witness, found.round, (found.node,))
        return audit.extended([check], list(self._caveats_of(finding)))

    def _caveats_of(self, finding: Finding) -> Iterator[str]:
        n = self._instance.network.n
        if len(self.nodes) < n:
            shared = self._state.changed()
            yield (
                "not checked: the isolation of every node, since --isolation took a sample of "
                f"{len(self.nodes):,} of the {n:,} nodes, drawn with seed {self._instance.seed}"
            ) + (f", though nodes have changed {_join_names(shared)}" if shared else "")
        if finding.outside_sources and not finding.difference:
            yield (
                f"not checked: that no node depends on {_join_names(finding.outside_sources)}, "
                "which the program reads, since isolation tried only a few other values"
            )
        if self._state.unrestorable and (self._state.was_used or not self._child):
            yield (
                "not checked: that the nodes share nothing through "
                f"{_join_names(self._state.unrestorable)}, which isolation cannot reset"
            )


def require_mode(mode: object) -> None:
    if mode not in (None, *get_args(Mode)):
        raise InputError(f"isolation must be 'all', 'sample' or 'off', not {mode!r}")


@contextmanager
def isolating(instance: Instance, mode: Mode | Literal["skip"] | None) -> Iterator[Isolation]:
    """Put this around a run. ``skip`` is ``off`` without the caveat.

    Changes to a user's objects are tracked even then, so that a later run's check can undo them.
    """
    require_mode(None if mode == "skip" else mode)
    if mode in (None, "skip", "off") and is_built_in(instance.protocol):
        yield Isolation()
        return
    with ExitStack() as stack:
        if not can_fork():  # Runs in two threads would see and undo each other's stand-ins.
            stack.enter_context(_ONE_AT_A_TIME)
        state = stack.enter_context(tracked_state(instance.protocol.program))
        if mode in ("skip", "off"):
            yield Isolation([f"{_UNCHECKED}, since --isolation is off"] if mode == "off" else [])
            return
        n = instance.network.n
        everyone = mode == "all" or (mode is None and n <= ALL_UP_TO)
        nodes = range(1, n + 1) if everyone else _sample(instance)
        yield _ActiveIsolation(instance, nodes, state, stack)


def _sample(instance: Instance) -> list[int]:
    """Nodes 1 and n and some sources, which often have special roles, and then random nodes."""
    n = instance.network.n
    drawn = random.Random(f"{instance.seed}/isolation").sample(range(1, n + 1), min(n, SAMPLE))
    special = (1, n, *(instance.inputs.sources or ())[: SAMPLE // 4])
    return sorted(list(dict.fromkeys((*special, *drawn)))[:SAMPLE])


def _join_names(names: Sequence[str] | set[str]) -> str:
    shown = sorted(names)[:_NAMES_SHOWN]
    return with_and([*shown, "more"] if len(names) > _NAMES_SHOWN else shown)
