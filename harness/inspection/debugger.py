"""One node, run again alone on its logged mail, under pdb."""

import dis
import inspect
import os
import sys
from bdb import BdbQuit
from collections.abc import Hashable, Iterator
from contextlib import closing
from pdb import Pdb
from types import FrameType, TracebackType
from typing import Any

from hybridsp.checkers.log.reader import read_log
from hybridsp.reference.errors import InputError, ProgramError
from hybridsp.reference.protocols import is_built_in
from hybridsp.reference.scheduler import neighbours_of, starts_of

from ..isolation import pristine
from ..isolation.alone import Alone
from ..isolation.difference import play_round
from ..isolation.script import Script
from ..isolation.stored import instance_of
from ..isolation.surroundings import Surroundings, unheard
from ..protocols.lookup import ProtocolLike, find_protocol

_MACHINERY = [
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
    v, neighbours = instance.network.id_of(node), neighbours_of(instance.network)
    script = Script(log, [v], neighbours)
    if not 1 <= round <= script.end:
        raise InputError(f"the log has the rounds 1 to {script.end:,}, and no round {round:,}")
    alone = Alone(instance, neighbours, v, starts_of(instance, neighbours)[v], script)
    with pristine(found.program) as state, state.borrowed(), closing(alone):
        state.restore()
        rounds = alone.rounds(script.end, also=round)
        with unheard(state.reach, is_fork=False) as nowhere:
            world = Surroundings(state.reach, nowhere)
            with world.borrowed(), world.afresh("debug"):
                departure = _advance(alone, rounds, round)
        blocks = [] if is_built_in(found) else ["hybridsp.reference.*"]
        debugger = _Debugger(alone, _MACHINERY + blocks)
        if departure:
            debugger.message(departure)
        debugger.message(f"Node {node} {'resumes' if alone.due else 'waits'} in round {round:,} at")
        debugger.take_over(rounds)


def _advance(alone: Alone, rounds: Iterator[int], target: int) -> str:
    """Play the rounds before the target. Returns how the node has left the log, if it has."""
    departure, name = "", alone.instance.network.names[alone.id - 1]
    while next(rounds) < target:
        if (difference := play_round(alone)) and not departure:
            departure = difference.sentence(name)
        if alone.has_ended:
            ends = f"node {name} has ended in round {alone.round:,}, before round {target:,}"
            raise InputError(f"{ends}. {departure}" if departure else ends)
    if target == 1:
        alone.start()
    alone.nodes[alone.id].round = target
    return departure


class _Debugger(Pdb):
    """Opens on a paused program, and steps over the engine."""

    def __init__(self, alone: Alone, skip: list[str]) -> None:
        super().__init__(skip=skip, nosigint=True)
        frames = alone.frames()
        own = [f for f in frames if not self.is_skipped_module(f.f_globals.get("__name__", ""))]
        self._alone, self._paused = alone, own or frames

    def take_over(self, rounds: Iterator[int]) -> None:
        self.reset()
        self.botframe = inspect.currentframe()
        self.interaction(self._paused[-1], None)
        if self.quitting:
            return
        outer, self._paused = sys.gettrace(), []
        sys.settrace(self.trace_dispatch)
        try:
            self._alone.act()
            for _ in rounds:
                self._alone.act()
        except ProgramError as error:
            if not isinstance(error.__cause__, BdbQuit):
                raise
        finally:
            sys.settrace(outer)

    def dispatch_return(self, frame: FrameType, arg: Any) -> Any:
        """``next`` leads out of a sub-protocol that returns, which pdb takes for one more yield."""
        returns = dis.opname[frame.f_code.co_code[frame.f_lasti]].startswith("RETURN")
        if returns and frame is self.stopframe and frame.f_back:
            frame.f_back.f_trace = self.trace_dispatch
            self.set_next(frame.f_back)
            return None
        return super().dispatch_return(frame, arg)

    def get_stack(
        self, f: FrameType | None, t: TracebackType | None
    ) -> tuple[list[tuple[FrameType, int]], int]:
        """Paused generators do not know their callers, which ``up`` and ``where`` need."""
        if self._paused:
            return [(frame, frame.f_lineno) for frame in self._paused], len(self._paused) - 1
        return super().get_stack(f, t)
