"""The check ``isolation``: which nodes it runs, and what it says."""

import io
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Literal, get_args

from hybridsp.checkers import Audit, Check
from hybridsp.reference.errors import InputError
from hybridsp.reference.instance import Instance
from hybridsp.reference.protocols import is_built_in

from .child import CannotRun, Child, can_fork
from .pristine import Pristine, pristine
from .trial import Finding, Trial

Mode = Literal["all", "sample", "off"]

ALL_UP_TO = 1024
SAMPLE = 128
_LEAST_PATIENCE = 20
"""Seconds for one node, beside ten times what the whole run took."""
_NAMES_SHOWN = 4
_UNCHECKED = "that the nodes share no state"

_check = partial(Check, "isolation", "Model: a node acts on its own input and mail", kind="model")


class Isolation:
    """Made before the run. ``begin`` takes the log, and ``conclude`` extends its audit."""

    def __init__(self, caveats: Sequence[str] = ()) -> None:
        self.nodes: Sequence[int] = ()
        self._caveats = list(caveats)

    def begin(self, log: Path | io.BytesIO, seconds: float) -> None:
        """The run is over, after so many seconds."""

    def conclude(self, audit: Audit, progress: Callable[[str], None] | None = None) -> Audit:
        return audit.extended(accepted=self._caveats) if self._caveats else audit


class _Active(Isolation):
    """A fork from before the run does the work. Without one, this process does it afterwards."""

    def __init__(
        self, instance: Instance, nodes: Sequence[int], state: Pristine, stack: ExitStack
    ) -> None:
        super().__init__()
        self.nodes, self._instance, self._state = nodes, instance, state
        self._trial, self._child = Trial(instance, nodes, state), None
        if can_fork():
            with suppress(OSError):
                self._child = Child(self._trial)
                stack.callback(self._child.close)

    def begin(self, log: Path | io.BytesIO, seconds: float) -> None:
        source = log.absolute() if isinstance(log, Path) else log.getvalue()
        self._task = source, _LEAST_PATIENCE + 10 * seconds
        if self._child:
            self._child.begin(*self._task)

    def conclude(self, audit: Audit, progress: Callable[[str], None] | None = None) -> Audit:
        if any(check.name == "isolation" for check in audit.checks):
            raise InputError("there is a check named 'isolation' already; rename yours")
        try:
            finding = self._finding(progress or (lambda _: None))
        except CannotRun as reason:
            vacuous = _check("vacuous", 0, witness=f"It cannot tell: {reason}.")
            return audit.extended([vacuous], [f"{_UNCHECKED} (isolation could not run)"])
        if not (found := finding.difference):
            return audit.extended([_check("holds", len(self.nodes))], list(self._limits(finding)))
        witness = self._witness(finding)
        check = _check("violated", len(self.nodes), None, witness, found.round, (found.node,))
        return audit.extended([check], list(self._limits(Finding())))

    def _finding(self, progress: Callable[[str], None]) -> Finding:
        report = partial(progress, f"running {len(self.nodes):,} nodes alone")
        report()
        if self._child:
            finding: Finding = self._child.result(report)
            return finding
        return self._trial(*self._task)

    def _witness(self, finding: Finding) -> str:
        found = finding.difference
        assert found
        text = found.sentence(self._instance.network.names[found.node - 1])
        if finding.chance:
            text += f" It reads {_listed(finding.chance)}; draw from node.random."
        if shared := self._state.changed():
            text += f" Nodes have changed {_listed(shared)}, which they share."
        return text

    def _limits(self, finding: Finding) -> Iterator[str]:
        n, state = self._instance.network.n, self._state
        if len(self.nodes) < n:
            shared = state.changed()
            yield (
                f"isolation beyond a sample of {len(self.nodes):,} of the {n:,} nodes, "
                f"drawn with seed {self._instance.seed}"
            ) + (f", though nodes have changed {_listed(shared)}" if shared else "")
        if finding.chance:
            yield f"that nothing rests on {_listed(finding.chance)}, which the program reads"
        if state.reach.opaque and (state.is_used or not self._child):
            names = _listed({name for _, name in state.reach.opaque})
            yield f"that nodes share nothing through {names}, which isolation cannot reset"


def require_mode(mode: object) -> None:
    if mode not in (None, *get_args(Mode)):
        raise InputError(f"isolation is 'all', 'sample' or 'off', not {mode!r}")


@contextmanager
def isolating(instance: Instance, mode: Mode | Literal["skip"] | None) -> Iterator[Isolation]:
    """Put this around a run. Even if it is off, it notes what the nodes leave for a later run."""
    require_mode(None if mode == "skip" else mode)
    if mode in (None, "skip", "off") and is_built_in(instance.protocol):
        yield Isolation()
        return
    with ExitStack() as stack:
        state = stack.enter_context(pristine(instance.protocol.program))
        if mode in ("skip", "off"):
            yield Isolation([f"{_UNCHECKED} (isolation is off)"] * (mode == "off"))
            return
        n = instance.network.n
        everyone = mode == "all" or (mode is None and n <= ALL_UP_TO)
        yield _Active(instance, range(1, n + 1) if everyone else _sample(instance), state, stack)


def _sample(instance: Instance) -> list[int]:
    """Seeded nodes, after those that programs tend to single out."""
    n = instance.network.n
    drawn = random.Random(f"{instance.seed}/isolation").sample(range(1, n + 1), min(n, SAMPLE))
    special = (1, n, *(instance.inputs.sources or ())[: SAMPLE // 4])
    return sorted(list(dict.fromkeys((*special, *drawn)))[:SAMPLE])


def _listed(names: Sequence[str] | set[str]) -> str:
    shown = sorted(names)[:_NAMES_SHOWN] + ["more"] * (len(names) > _NAMES_SHOWN)
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))
