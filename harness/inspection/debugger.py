"""One node, run again alone on its logged mail, under pdb."""

import dis
import inspect
import os
import sys
from bdb import BdbQuit
from collections.abc import Hashable, Iterator
from contextlib import ExitStack, closing
from pdb import Pdb
from types import FrameType, TracebackType
from typing import Any

from hybridsp.checkers.log.reader import read_log
from hybridsp.reference.errors import InputError, ProgramError
from hybridsp.reference.protocols import is_built_in
from hybridsp.reference.scheduler import neighbours_of, starts_of

from ..isolation.alone import LoneNode
from ..isolation.difference import play_round
from ..isolation.environment import StandIns, tracked_state
from ..isolation.excerpt import LogExcerpt
from ..isolation.stored import instance_of
from ..protocols.lookup import ProtocolLike, find_protocol

_SKIPPED_MODULES = [
    "contextlib",
    "numpy.*",
    "hybridsp.checkers.*",
    "hybridsp.harness.*",
    *(f"hybridsp.reference.{module}" for module in ("names", "node", "scheduler", "tokens")),
]


def debug_node(
    log: str | os.PathLike[str], protocol: ProtocolLike, node: Hashable, round: int = 1
) -> None:
    """Run one node alone, and open pdb where its program stands at the start of a round.

    Stepping goes on with the node's logged mail, through this round and the later ones.
    """
    found = find_protocol(protocol)
    with read_log(log) as opened:
        instance = instance_of(opened.header, found)
    v = instance.network.id_of(node)
    neighbours = neighbours_of(instance.network)
    excerpt = LogExcerpt(log, [v], neighbours)
    if not 1 <= round <= excerpt.end:
        raise InputError(f"there is no round {round:,}; the log has rounds 1 to {excerpt.end:,}")
    alone = LoneNode(instance, neighbours, v, starts_of(instance, neighbours)[v], excerpt)
    with tracked_state(found.program) as state, state.preserved(), closing(alone):
        state.restore()
        rounds = alone.rounds(excerpt.end, also=round)
        with ExitStack() as undo, StandIns(state.reach, False, undo).installed("debug"):
            departure = _advance(alone, rounds, round)
        blocks = [] if is_built_in(found) else ["hybridsp.reference.*"]
        debugger = _Debugger(alone, _SKIPPED_MODULES + blocks)
        if departure:
            debugger.message(departure)
        debugger.message(f"Node {node} {'resumes' if alone.due else 'waits'} in round {round:,} at")
        debugger.take_over(rounds)


def _advance(alone: LoneNode, rounds: Iterator[int], target: int) -> str:
    """Replay the rounds before the target. Describe the first difference from the log, if any."""
    departure = ""
    while next(rounds) < target:
        difference = play_round(alone)
        if difference and not departure:
            departure = difference.sentence(alone.name)
        if alone.has_ended:
            ends = f"node {alone.name} ended in round {alone.round:,}, before round {target:,}"
            raise InputError(f"{ends}. {departure}" if departure else ends)
    if target == 1:
        alone.start()
    alone.nodes[alone.id].round = target
    return departure


class _Debugger(Pdb):
    """A pdb that starts in a paused program, and does not stop in the engine's code."""

    def __init__(self, alone: LoneNode, skip: list[str]) -> None:
        super().__init__(skip=skip, nosigint=True)
        frames = alone.frames()
        own = [f for f in frames if not self.is_skipped_module(f.f_globals.get("__name__", ""))]
        self._alone = alone
        self._paused = own or frames

    def take_over(self, rounds: Iterator[int]) -> None:
        self.reset()
        self.botframe = inspect.currentframe()
        self.interaction(self._paused[-1], None)
        if self.quitting:
            return
        self._paused = []
        outer_trace = sys.gettrace()
        sys.settrace(self.trace_dispatch)
        try:
            self._alone.act()
            for _ in rounds:
                self._alone.act()
        except ProgramError as error:
            if not isinstance(error.__cause__, BdbQuit):
                raise
        finally:
            sys.settrace(outer_trace)

    def dispatch_return(self, frame: FrameType, arg: Any) -> Any:
        """Make ``next`` stop in the caller of a sub-protocol that returns; pdb assumes a yield."""
        returns = dis.opname[frame.f_code.co_code[frame.f_lasti]].startswith("RETURN")
        if returns and frame is self.stopframe and frame.f_back:
            frame.f_back.f_trace = self.trace_dispatch
            self.set_next(frame.f_back)
            return None
        return super().dispatch_return(frame, arg)

    def get_stack(
        self, f: FrameType | None, t: TracebackType | None
    ) -> tuple[list[tuple[FrameType, int]], int]:
        """Give ``up`` and ``where`` the paused generators, whose frames have no ``f_back``."""
        if self._paused:
            return [(frame, frame.f_lineno) for frame in self._paused], len(self._paused) - 1
        return super().get_stack(f, t)
