"""Run the chosen nodes alone, one after the other, and keep the earliest difference."""

import io
import os
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import partial
from itertools import cycle, islice
from pathlib import Path

from hybridsp.checkers.core.loop import rare_collections
from hybridsp.reference.blame import cause_of
from hybridsp.reference.instance import Instance
from hybridsp.reference.log import FORMAT_VERSION
from hybridsp.reference.scheduler import neighbours_of, starts_of

from .alone import Alone
from .child import CannotRun, Child, Overdue, patience
from .difference import Difference, first_difference
from .pristine import Pristine
from .script import Script
from .surroundings import Surroundings, unheard

_NODES_PER_PASS = 256
"""The log is read once for so many nodes, so that only their share of it is in memory."""
_MORE_THROWS = 32
"""Further turns for the nodes that use dice or the clock, since one throw may agree by chance."""


@dataclass
class Finding:
    difference: Difference | None = None
    chance: set[str] = field(default_factory=set)
    """The sources of chance that the differing node has read, or without one, any node."""


class Trial:
    """Every node starts from the pristine state, which is put back between them."""

    def __init__(self, instance: Instance, nodes: Sequence[int], state: Pristine) -> None:
        self._instance, self._nodes, self._state = instance, nodes, state
        self._caller = os.getpid()

    def __call__(self, log: Path | bytes, seconds: float) -> Finding:
        """``seconds`` is the time allowed for one node."""
        try:
            return self._find(log, seconds)
        except CannotRun:
            raise
        except Exception as error:  # such as an object of the user's that refuses to be reset
            raise CannotRun(f"running the nodes alone failed with {cause_of(error)}") from error

    def _find(self, log: Path | bytes, seconds: float) -> Finding:
        self._seconds, self._is_fork = seconds, os.getpid() != self._caller
        self._parent = os.getppid()
        self._forks_again = self._is_fork and not self._state.is_easy
        self._neighbours = neighbours_of(self._instance.network)
        self._starts = starts_of(self._instance, self._neighbours)
        self._finding = Finding()
        with ExitStack() as stack:
            stack.enter_context(rare_collections())
            nowhere = stack.enter_context(unheard(self._state.reach, self._is_fork))
            self._world = Surroundings(self._state.reach, nowhere)
            if self._is_fork:
                self._state.restore()
            else:
                stack.enter_context(self._state.borrowed())
                stack.enter_context(self._world.borrowed())
            # Against the run's order, so that state which is not put back flows the other way.
            nodes = sorted(self._nodes, reverse=True)
            for first in range(0, len(nodes), _NODES_PER_PASS):
                source = io.BytesIO(log) if isinstance(log, bytes) else log
                group = nodes[first : first + _NODES_PER_PASS]
                self._try_all(Script(source, group, self._neighbours))
        return self._finding

    def _try_all(self, script: Script) -> None:
        nodes = list(script.parts)
        if not self._forks_again and len(nodes) > 2:
            # State that was not found stays for the next node. If that is a maximum, the last
            # node sets it as in the run, so one from the middle goes first.
            self._try(script, nodes[len(nodes) // 2], 0)
        gamblers = [v for v in nodes if self._try(script, v, 0)]
        for throw, v in enumerate(islice(cycle(gamblers), _MORE_THROWS), 1):
            if not self._finding.difference:
                self._try(script, v, throw)

    def _try(self, script: Script, v: int, throw: int) -> bool:
        """Give a node its turn, and tell whether it read a source of chance."""
        if self._is_fork and os.getppid() != self._parent:
            raise CannotRun("the run has ended")
        known = self._finding.difference
        found = self._apart(script, v, throw, known.round if known else script.last_round)
        if difference := found.difference:
            watched = self._apart(script, v, throw, difference.round, difference.round)
            self._finding = watched if watched.difference else found
        elif not known:
            self._finding.chance |= found.chance
        return bool(found.chance)

    def _apart(
        self, script: Script, v: int, throw: int, last: int, watch: int | None = None
    ) -> Finding:
        turn = partial(self._turn, script, v, throw, last, watch)
        try:
            if not self._forks_again:
                self._state.restore()
                return turn()
            with closing(Child(turn)) as child:
                child.begin()
                found: Finding = child.result()
                return found
        except CannotRun:
            if self._finding.difference:  # which needs no further node
                self._seconds = min(self._seconds, 0.1)
                return Finding()
            raise

    def _turn(self, script: Script, v: int, throw: int, last: int, watch: int | None) -> Finding:
        alone = Alone(self._instance, self._neighbours, v, self._starts[v], script)
        try:
            with (
                self._world.afresh(f"{self._instance.seed}/{v}/{throw}"),
                patience(self._seconds),
            ):
                try:
                    difference = first_difference(alone, last, watch)
                    if difference and script.version < FORMAT_VERSION and alone.is_in_block:
                        raise CannotRun(
                            "the log is from an earlier release, whose blocks may have sent "
                            f"other messages, as here in round {difference.round}"
                        )
                finally:
                    alone.close()
        except Overdue:
            raise CannotRun(
                f"alone, node {self._instance.network.names[v - 1]} was still in round "
                f"{alone.round} after {self._seconds:.0f} seconds"
            ) from None
        return Finding(difference, self._world.used)
