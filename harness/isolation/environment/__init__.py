"""Keeps a replayed node apart from the Python process in which the whole run took place.

``tracked_state`` records what each run changed in the objects that a program can reach, so that
each node finds them as they were before any run. A value that the user has assigned since a run is
kept. ``StandIns`` replaces the generators, the clocks and the output streams during a replay.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from operator import is_
from typing import Any

from .contents import ABSENT, Content, is_same
from .reach import Place, Reach
from .replacements import StandIns

__all__ = ["ProgramState", "StandIns", "tracked_state"]

_Changes = dict[Any, tuple[Any, Any]]
"""For each key, the value before any run and the value that the last run left."""

_CHANGES_BY_RUNS: dict[int, tuple[object, _Changes]] = {}
_BEING_TRACKED: dict[int, "ProgramState"] = {}
_CHEAP_TO_RESTORE = 50_000
"""Comparing more values than this for each node takes longer than a fork."""


class ProgramState:
    """The objects that a program can reach, with what they held before any node ran."""

    def __init__(self, program: object) -> None:
        _forget_unreferenced()
        self.reach = Reach(program, _before_any_run)
        self.unrestorable = {name for _, name in self.reach.opaque}
        self.was_used = any(id(thing) in _CHANGES_BY_RUNS for thing, _ in self.reach.opaque)
        """Whether an earlier run may have changed the objects that are ``unrestorable``."""

    @property
    def is_easy_to_restore(self) -> bool:
        """Whether ``restore`` is quick, and undoes all that a node can do."""
        contents = (place.content for place in self.reach.places)
        size = sum(10 + len(c) + _buffer_size(c) // 100 for c in contents)
        return not self.reach.opaque and size <= _CHEAP_TO_RESTORE

    def restore(self) -> None:
        self._write([place.content for place in self.reach.places])

    def _write(self, contents: list[Content]) -> None:
        for cache in self.reach.caches:
            cache.cache_clear()
        for place, content in zip(self.reach.places, contents, strict=True):
            if not _is_unchanged(place.access.read(), content):
                place.access.write(content)

    @contextmanager
    def preserved(self) -> Iterator[None]:
        """Undo, at the end of the block, all changes that were made to the objects in it."""
        before = [place.access.read() for place in self.reach.places]
        try:
            yield
        finally:
            self._write(before)

    def changed(self) -> list[str]:
        """The names of the variables that runs have changed, among those that this program uses."""
        names: set[str] = set()
        for place in self.reach.places:
            keys = set(_changes(place))
            if isinstance(place.thing, type) or not place.name:
                keys &= self.reach.names
            if isinstance(place.thing, type):
                names |= {f"{place.name}.{key}" for key in keys}
            elif keys and place.thing is not sys.modules:
                names.update([place.name] if place.name else map(str, keys))
        return sorted(names)

    def record_changes(self) -> None:
        for place in self.reach.places:
            if changes := _changes(place):
                known = _CHANGES_BY_RUNS.get(id(place.thing), (None, {}))[1]
                _CHANGES_BY_RUNS[id(place.thing)] = place.thing, known | changes
        for thing, _ in self.reach.opaque:
            _CHANGES_BY_RUNS[id(thing)] = thing, {}


@contextmanager
def tracked_state(program: object) -> Iterator[ProgramState]:
    """Attribute all changes in this block to the nodes. Nested blocks share one state."""
    if state := _BEING_TRACKED.get(id(program)):
        try:
            yield state
        finally:
            state.was_used = True
        return
    state = _BEING_TRACKED[id(program)] = ProgramState(program)
    try:
        yield state
    finally:
        _BEING_TRACKED.pop(id(program), None)
        state.record_changes()


def _before_any_run(thing: object, content: Content) -> Content:
    for key, (initial, left_by_run) in _CHANGES_BY_RUNS.get(id(thing), (None, {}))[1].items():
        if is_same(content.get(key, ABSENT), left_by_run):
            content[key] = initial
            if initial is ABSENT:
                del content[key]
    return content


def _is_unchanged(now: Content, content: Content) -> bool:
    if len(now) != len(content):
        return False
    return not now or (all(map(is_, now.values(), content.values())) and [*now] == [*content])


def _changes(place: Place) -> _Changes:
    first = place.content
    now = place.access.read()
    if _is_unchanged(now, first):
        return {}
    pairs = ((key, (first.get(key, ABSENT), now.get(key, ABSENT))) for key in first | now)
    return {key: pair for key, pair in pairs if not is_same(*pair)}


def _buffer_size(content: Content) -> int:
    return len(content[0]) if type(content.get(0)) is bytes else 0


def _forget_unreferenced() -> None:
    """Drop the objects that only our record keeps alive. Most types allow no weak reference."""
    unreferenced = (object(), None)
    for key, entry in list(_CHANGES_BY_RUNS.items()):
        if sys.getrefcount(entry[0]) <= sys.getrefcount(unreferenced[0]):
            _CHANGES_BY_RUNS.pop(key, None)
