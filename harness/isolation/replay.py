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
from hybridsp.reference.errors import cause_of
from hybridsp.reference.instance import Instance
from hybridsp.reference.log import FORMAT_VERSION
from hybridsp.reference.scheduler import neighbours_of, starts_of

from .alone import LoneNode
from .child import CannotRun, Child, TimedOut, time_limit
from .difference import Difference, first_difference
from .environment import ProgramState, StandIns
from .excerpt import LogExcerpt

_NODES_PER_PASS = 256
"""The log is read once for each group of this size, so that only its excerpt is in memory."""
_MORE_ATTEMPTS = 32
"""Extra replays for nodes that read a clock or a shared generator: one may match by chance."""


@dataclass
class Finding:
    difference: Difference | None = None
    outside_sources: set[str] = field(default_factory=set)
    """The clocks and generators read by the node that differs, or by any node if none differs."""


class Replayer:
    """Replays nodes, each from the state that the program's objects had before the run."""

    def __init__(self, instance: Instance, nodes: Sequence[int], state: ProgramState) -> None:
        self._instance = instance
        self._nodes = nodes
        self._state = state
        self._caller = os.getpid()

    def __call__(self, log: Path | bytes, seconds_per_node: float) -> Finding:
        self._seconds = seconds_per_node
        self._is_fork = os.getpid() != self._caller
        self._parent = os.getppid()
        self._forks_each_node = self._is_fork and not self._state.is_easy_to_restore
        self._finding = Finding()
        # The run resumes nodes in rising order. In falling order, shared state that we fail to
        # restore passes between them the other way, and so still causes a difference.
        nodes = sorted(self._nodes, reverse=True)
        try:
            self._neighbours = neighbours_of(self._instance.network)
            self._starts = starts_of(self._instance, self._neighbours)
            with rare_collections(), ExitStack() as undo:
                self._stand_ins = StandIns(self._state.reach, self._is_fork, undo)
                if not self._is_fork:
                    undo.enter_context(self._state.preserved())
                self._state.restore()
                for first in range(0, len(nodes), _NODES_PER_PASS):
                    source = io.BytesIO(log) if isinstance(log, bytes) else log
                    group = nodes[first : first + _NODES_PER_PASS]
                    self._replay_group(LogExcerpt(source, group, self._neighbours))
        except CannotRun:
            raise
        except Exception as error:  # such as an object of the user's that cannot be reset
            raise CannotRun(f"running the nodes alone failed with {cause_of(error)}") from error
        return self._finding

    def _replay_group(self, excerpt: LogExcerpt) -> None:
        self._excerpt = excerpt
        nodes = list(excerpt.nodes)
        if not self._forks_each_node and len(nodes) > 2:
            # If state that we fail to restore holds a maximum, the highest id would set it just
            # as in the run. So a node from the middle goes first.
            self._compare(nodes[len(nodes) // 2], 0)
        nondeterministic_nodes = [v for v in nodes if self._compare(v, 0)]
        for attempt, v in enumerate(islice(cycle(nondeterministic_nodes), _MORE_ATTEMPTS), 1):
            if not self._finding.difference:
                self._compare(v, attempt)

    def _compare(self, v: int, attempt: int) -> bool:
        """Replay v and update the finding. Return whether v read a clock or a shared generator."""
        if self._is_fork and os.getppid() != self._parent:
            raise CannotRun("the process of the run has ended")
        known = self._finding.difference
        last = known.round if known else self._excerpt.last_round
        found = self._from_initial_state(v, attempt, last)
        if difference := found.difference:
            # Replay it once more, to find the line of the program that caused the difference.
            traced = self._from_initial_state(v, attempt, difference.round, trace=True)
            self._finding = traced if traced.difference else found
        elif not known:
            self._finding.outside_sources |= found.outside_sources
        return bool(found.outside_sources)

    def _from_initial_state(self, v: int, attempt: int, last: int, trace: bool = False) -> Finding:
        replay = partial(self._replay, v, attempt, last, trace)
        try:
            if not self._forks_each_node:
                self._state.restore()
                return replay()
            with closing(Child(replay)) as child:
                child.begin()
                found: Finding = child.result()
                return found
        except CannotRun:
            if self._finding.difference:  # The check is violated anyway, so stop waiting long.
                self._seconds = min(self._seconds, 0.1)
                return Finding()
            raise

    def _replay(self, v: int, attempt: int, last: int, trace: bool) -> Finding:
        alone = LoneNode(self._instance, self._neighbours, v, self._starts[v], self._excerpt)
        seed = f"{self._instance.seed}/{v}/{attempt}"
        is_older = self._excerpt.version < FORMAT_VERSION
        try:
            with self._stand_ins.installed(seed), time_limit(self._seconds), closing(alone):
                difference = first_difference(alone, last, trace)
                if difference and is_older and alone.depends_on_blocks:
                    raise CannotRun(
                        f"node {alone.name} differs in round {difference.round}, in or after a "
                        "block, and the blocks have changed since the release that wrote the log"
                    )
        except TimedOut:
            raise CannotRun(
                f"when run alone, node {alone.name} was still in round {alone.round} "
                f"after {self._seconds:.0f} seconds"
            ) from None
        return Finding(difference, self._stand_ins.used)
