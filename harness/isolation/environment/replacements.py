"""Stand-ins for the random generators, the clocks and the output streams during a replay.

A replayed node gets other draws and other times than in the run, so one that depends on them acts
differently. Its output is discarded, since the run has printed and written it already.
Without a fork, each stand-in acts in the node's thread alone: the user's other threads go on.
"""

import builtins
import datetime
import io
import os
import random
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from copy import deepcopy
from functools import partial
from importlib import import_module
from logging import Logger
from os import urandom, write
from threading import get_ident
from time import strftime
from typing import Any, Self

import numpy as np

from .reach import Reach

_CLOCKS = ("time", "monotonic", "perf_counter", "process_time", "thread_time")
_CALENDARS = ("localtime", "gmtime", "ctime")
_LONGEST_JUMP = 1e6
"""The most seconds by which the replaced clock advances between two readings."""

_Swap = tuple[dict[str, Any], str, object]
"""Variables, the name of one, and what to put there."""


class StandIns:
    """Replaces what a program can reach until ``undo`` is closed, and records its use."""

    def __init__(self, reach: Reach, is_fork: bool, undo: ExitStack) -> None:
        undo.callback(sys.settrace, sys.gettrace())
        sys.settrace(None)
        self.used: set[str] = set()
        """The names of the clocks and generators that the last replayed node has read."""
        self._is_fork = is_fork
        self._node_thread: int | None = None
        self._random = random.Random()
        self._scratch: set[str] = set()
        self.generators = {random.seed.__self__: "the global random"}  # type: ignore[attr-defined]
        self.generators[np.random.mtrand._rand] = "numpy's global random"
        for generator in reach.generators:
            if not isinstance(generator, random.SystemRandom):
                self.generators.setdefault(generator, "a shared random generator")
        self._swaps = self._input_swaps(reach) + self._output_swaps(reach, undo)
        self._swaps += self._spare_generators(undo)
        self._swaps += _aliases(reach, self._swaps)
        for variables, key, stand_in in self._swaps:
            if key in variables:
                undo.callback(variables.__setitem__, key, variables[key])
            else:  # a file's method
                undo.callback(variables.pop, key, None)
            variables[key] = stand_in
        seed = partial(self._seed, random.Random.seed)
        for kind, key, new in ((random.Random, "seed", seed), (Logger, "isEnabledFor", _ignore)):
            undo.callback(setattr, kind, key, vars(kind)[key])
            setattr(kind, key, self._for_node(new, vars(kind)[key]))

    @contextmanager
    def installed(self, seed: str) -> Iterator[None]:
        """Put this around the replay of one node. The seed fixes the generators and the clocks."""
        for variables, key, stand_in in self._swaps:  # Restoring the program's state undid some.
            variables[key] = stand_in
        self.used = set()
        self._clock_offset = 0.0
        self._random.seed(seed)
        for generator in self.generators:
            _reseed(generator, self._random.getrandbits(32))
        states = list(map(_state, self.generators))
        self._node_thread = get_ident()
        try:
            yield
        finally:
            self._node_thread = None
            while self._scratch:
                with suppress(OSError):
                    os.remove(self._scratch.pop())
        for (generator, name), state in zip(self.generators.items(), states, strict=True):
            if _state(generator) != state:
                self.used.add(name)

    def _is_node(self) -> bool:
        """Whether a replayed node is calling. In a fork, it has started any other thread."""
        return bool(self._node_thread) if self._is_fork else self._node_thread == get_ident()

    def _for_node(self, stand_in: Any, for_others: Any) -> Callable[..., Any]:
        return lambda *a, **k: (stand_in if self._is_node() else for_others)(*a, **k)

    def _swap(self, owner: Any, name: str, stand_in: object) -> _Swap:
        return vars(owner), name, self._for_node(stand_in, getattr(owner, name))

    def _input_swaps(self, reach: Reach) -> list[_Swap]:
        """The stand-ins for clocks, entropy and debuggers."""
        jump_ahead = self._for_node(self._jump_ahead, lambda: 0)

        class Datetime(datetime.datetime):
            @classmethod
            def now(cls, tz: datetime.tzinfo | None = None) -> Self:
                return super().now(tz) + datetime.timedelta(seconds=jump_ahead())

            @classmethod
            def utcnow(cls) -> Self:
                return cls.now(datetime.UTC).replace(tzinfo=None)

        swaps = [
            self._swap(os, "urandom", self._entropy),
            self._swap(random, "_urandom", self._entropy),  # behind secrets, and unseeded numpy
            self._swap(sys, "breakpointhook", _ignore),
            self._swap(time, "strftime", lambda form, t=(): strftime(form, t or time.localtime())),
        ]
        if reach.names & {"now", "utcnow"}:
            swaps.append((vars(datetime), "datetime", Datetime))
        if "set_trace" in reach.names:
            swaps.append(self._swap(import_module("pdb"), "set_trace", _ignore))
        for clock in filter(partial(hasattr, time), _CLOCKS):
            for name, ticks in ((clock, 1), (f"{clock}_ns", 10**9)):
                swaps.append(self._swap(time, name, self._clock(getattr(time, name), ticks)))
        return swaps + [self._swap(time, n, self._calendar(getattr(time, n))) for n in _CALENDARS]

    def _output_swaps(self, reach: Reach, undo: ExitStack) -> list[_Swap]:
        """The stand-ins that discard prints, and writes to files.

        A fork must not flush: its buffers are the parent's, and a thread may have held their locks.
        """
        swaps = [self._swap(module, "open", partial(self._open, open)) for module in (builtins, io)]
        descriptors = {1, 2}
        for file in (sys.stdout, sys.stderr, *reach.files):
            with suppress(OSError, ValueError, AttributeError):  # it is closed, or no real file
                if not hasattr(file, "writable") or file.writable():
                    if isinstance(file, io.TextIOWrapper) and not self._is_fork:
                        # Catch the text in the buffer, since a csv.writer keeps the file's method.
                        undo.callback(file.reconfigure, write_through=file.write_through)
                        file.reconfigure(write_through=True)
                        file = file.buffer
                    swaps.append(self._swap(file, "write", len))
                    swaps += [self._swap(file, name, lambda *_: 0) for name in ("seek", "truncate")]
                    descriptors.add(file.fileno())
        if self._is_fork:  # It has descriptors of its own, so even code in C can be silenced.
            devnull = undo.enter_context(open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
            for descriptor in descriptors:
                os.dup2(devnull.fileno(), descriptor)
            return [*swaps, (vars(sys), "stdout", devnull), (vars(sys), "stderr", devnull)]
        quiet = self._swap(os, "write", lambda fd, b: len(b) if fd in descriptors else write(fd, b))
        return [*swaps, quiet]

    def _spare_generators(self, undo: ExitStack) -> Iterator[_Swap]:
        """Let other threads draw from a copy of each generator, whose state it gets afterwards."""
        for generator in self.generators:
            spare = deepcopy(generator)
            undo.callback(lambda old, new: old.__setstate__(new.__getstate__()), generator, spare)
            for variables in (vars(random), vars(np.random)):
                for name, draw in variables.items():
                    if getattr(draw, "__self__", None) is generator:
                        yield variables, name, self._for_node(draw, getattr(spare, draw.__name__))

    def _open(self, real: Callable[..., Any], file: Any, mode: str = "r", *a: Any, **k: Any) -> Any:
        """Discard writes to a file that exists. A new file is removed after this replay."""
        if not set(mode) & set("wax") or isinstance(file, int) or "opener" in k:
            return real(file, mode, *a, **k)
        path = os.path.abspath(os.fsdecode(file))
        if path not in self._scratch and os.path.lexists(path):
            return real(os.devnull, mode.replace("x", "w"), *a, **k)
        self._scratch.add(path)
        return real(file, mode, *a, **k)

    def _entropy(self, size: int) -> bytes:
        self.used.add("the system's randomness")
        return urandom(size)

    def _seed(self, real: Any, generator: object, a: object = None, version: int = 2) -> None:
        """``Random.seed``, changed to record that a call without a seed reads system entropy."""
        real(generator, self._entropy(16) if a is None else a, version)

    def _jump_ahead(self) -> float:
        self.used.add("the clock")
        self._clock_offset += self._random.uniform(0, _LONGEST_JUMP)
        return self._clock_offset

    def _clock(self, real: Callable[[], float], ticks_per_second: int) -> object:
        start = real()
        return lambda: start + type(start)(ticks_per_second * self._jump_ahead())

    def _calendar(self, real: Callable[[float], object]) -> object:
        return lambda seconds=None: real(time.time() if seconds is None else seconds)


def _aliases(reach: Reach, swaps: list[_Swap]) -> Iterator[_Swap]:
    """The program's own variables for what is replaced, as after ``from time import time``."""
    by_id = {id(variables[key]): new for variables, key, new in swaps if variables.get(key)}
    for place in reach.places:
        if type(place.thing) is dict:
            for key, value in place.content.items():
                if type(key) is str and key == "open":  # IPython has its own
                    value = getattr(value, "__wrapped__", value)
                if id(value) in by_id:
                    yield place.thing, key, by_id[id(value)]


def _ignore(*_: object, **__: object) -> None:
    pass


def _reseed(generator: Any, seed: int) -> None:
    if isinstance(generator, np.random.BitGenerator):
        generator.state = type(generator)(seed).state
    else:
        generator.seed(seed)


def _state(generator: Any) -> object:
    """Something that changes with each draw."""
    if isinstance(generator, random.Random):
        return hash(generator.getstate()[1])
    is_legacy = isinstance(generator, np.random.RandomState)
    state = generator.get_state(legacy=False) if is_legacy else generator.state
    return [part.tobytes() if np.ndim(part) else part for part in state["state"].values()]
