"""Stand-ins for the random generators, the clocks and the output streams during a replay.

A replayed node gets other draws and other times than in the run, so one that depends on them acts
differently. Its output is discarded, since the run has printed and written it already.
"""

import builtins
import datetime
import io
import logging
import os
import random
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from os import urandom
from typing import Any, Self, TextIO

import numpy as np

from .reach import Reach

_CLOCKS = ("time", "monotonic", "perf_counter", "process_time", "thread_time")
_CALENDARS = ("localtime", "gmtime", "ctime")
_LONGEST_JUMP = 1e6
"""The most seconds by which the replaced clock advances between two readings."""


@contextmanager
def stand_ins(reach: Reach, is_fork: bool) -> Iterator["StandIns"]:
    """Put this around all replays. It discards prints, log records and writes to open files.

    A fork must not flush: its buffers are the parent's, and a thread may have held their locks.
    """
    descriptors = {1, 2}
    for file in reach.files:
        with suppress(OSError, ValueError):
            if file.writable():
                descriptors.add(file.fileno())
    if not is_fork:
        _flush(reach)
    with open(os.devnull, "w", encoding="utf-8") as devnull, ExitStack() as undo:
        for descriptor in descriptors:
            with suppress(OSError):  # it is closed
                saved = os.dup(descriptor)
                undo.callback(os.close, saved)
                undo.callback(os.dup2, saved, descriptor)
                os.dup2(devnull.fileno(), descriptor)
        undo.callback(logging.disable, logging.root.manager.disable)
        logging.disable(sys.maxsize)
        undo.callback(sys.settrace, sys.gettrace())
        sys.settrace(None)
        replacements = StandIns(reach, devnull)
        if not is_fork:
            undo.callback(_flush, reach)
            for generator in replacements.generators:
                undo.callback(generator.__setstate__, generator.__getstate__())
        yield replacements


class StandIns:
    """Replaces the clocks and generators that a program can reach, and records their use."""

    def __init__(self, reach: Reach, devnull: TextIO) -> None:
        self.used: set[str] = set()
        """The names of the clocks and generators that the last replayed node has read."""
        self._random = random.Random()
        self._clock_offset = 0.0
        self._scratch: set[str] = set()
        self.generators = {random.seed.__self__: "the global random"}  # type: ignore[attr-defined]
        self.generators[np.random.mtrand._rand] = "numpy's global random"
        for generator in reach.generators:
            if not isinstance(generator, random.SystemRandom):
                self.generators.setdefault(generator, "a shared random generator")
        self._swaps = self._find_swaps(reach, devnull)

    @contextmanager
    def installed(self, seed: str) -> Iterator[None]:
        """Put this around the replay of one node. The seed fixes the generators and the clocks."""
        self.used = set()
        self._clock_offset = 0.0
        self._random.seed(seed)
        for generator in self.generators:
            _reseed(generator, self._random.getrandbits(32))
        states = list(map(_state, self.generators))
        with ExitStack() as undo:
            undo.callback(self._remove_scratch)
            for variables, key, stand_in in self._swaps:
                undo.callback(variables.__setitem__, key, variables[key])
                variables[key] = stand_in
            undo.callback(setattr, random.Random, "seed", random.Random.seed)
            random.Random.seed = self._seeding(random.Random.seed)  # type: ignore[method-assign]
            yield
        for (generator, name), state in zip(self.generators.items(), states, strict=True):
            if _state(generator) != state:
                self.used.add(name)

    def _find_swaps(
        self, reach: Reach, devnull: TextIO
    ) -> list[tuple[dict[str, Any], str, object]]:
        """Each variable that holds a clock, entropy, ``open`` or a debugger, and its stand-in."""
        jump_ahead = self._jump_ahead

        class Datetime(datetime.datetime):
            @classmethod
            def now(cls, tz: datetime.tzinfo | None = None) -> Self:
                return super().now(tz) + datetime.timedelta(seconds=jump_ahead())

            @classmethod
            def utcnow(cls) -> Self:
                return cls.now(datetime.UTC).replace(tzinfo=None)

        swaps: list[tuple[Any, str, object]] = [
            (builtins, "open", partial(self._open, open)),
            (io, "open", partial(self._open, open)),
            (os, "urandom", self._entropy),
            (random, "_urandom", self._entropy),  # behind secrets, and numpy's unseeded generators
            (sys, "breakpointhook", _do_nothing),
            (sys, "stdout", devnull),
            (sys, "stderr", devnull),
        ]
        if reach.names & {"now", "utcnow"}:
            swaps.append((datetime, "datetime", Datetime))
        if "set_trace" in reach.names:
            import pdb

            swaps.append((pdb, "set_trace", _do_nothing))
        for name in filter(partial(hasattr, time), _CLOCKS):
            swaps.append((time, name, self._clock(getattr(time, name), 1)))
            swaps.append((time, f"{name}_ns", self._clock(getattr(time, f"{name}_ns"), 10**9)))
        swaps += [(time, name, self._calendar(getattr(time, name))) for name in _CALENDARS]
        swaps.append((time, "strftime", partial(_strftime, time.strftime)))
        by_id = {id(getattr(module, key)): stand_in for module, key, stand_in in swaps}
        aliases = [
            (place.thing, key, by_id[id(value)])
            for place in reach.places
            if type(place.thing) is dict
            for key, value in place.content.items()
            if value is not None and id(value) in by_id
        ]
        return [(vars(module), key, stand_in) for module, key, stand_in in swaps] + aliases

    def _open(self, real: Callable[..., Any], file: Any, mode: str = "r", *a: Any, **k: Any) -> Any:
        """Discard writes to a file that exists. A new file is removed after this replay."""
        if not set(mode) & set("wax") or isinstance(file, int) or "opener" in k:
            return real(file, mode, *a, **k)
        path = os.path.abspath(os.fsdecode(file))
        if path not in self._scratch and os.path.lexists(path):
            return real(os.devnull, mode.replace("x", "w"), *a, **k)
        self._scratch.add(path)
        return real(file, mode, *a, **k)

    def _remove_scratch(self) -> None:
        while self._scratch:
            with suppress(OSError):
                os.remove(self._scratch.pop())

    def _entropy(self, size: int) -> bytes:
        self.used.add("the system's randomness")
        return urandom(size)

    def _seeding(self, real: Callable[..., None]) -> Any:
        """``Random.seed``, changed to record that a call without a seed reads system entropy."""

        def seed(generator: random.Random, a: object = None, version: int = 2) -> None:
            real(generator, self._entropy(16) if a is None else a, version)

        return seed

    def _jump_ahead(self) -> float:
        self.used.add("the clock")
        self._clock_offset += self._random.uniform(0, _LONGEST_JUMP)
        return self._clock_offset

    def _clock(self, real: Callable[[], float], ticks_per_second: int) -> object:
        start = real()
        return lambda: start + type(start)(ticks_per_second * self._jump_ahead())

    def _calendar(self, real: Callable[[float], object]) -> object:
        return lambda seconds=None: real(time.time() if seconds is None else seconds)


def _strftime(real: Callable[..., str], form: str, moment: object = None) -> str:
    return real(form, moment or time.localtime())


def _do_nothing(*_: object, **__: object) -> None:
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


def _flush(reach: Reach) -> None:
    for file in filter(None, (*reach.files, sys.__stdout__, sys.__stderr__)):
        with suppress(OSError, ValueError):
            file.flush()
