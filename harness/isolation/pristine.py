"""The state that a program's objects had before any node ran, in this run or an earlier one.

A ledger keeps what each run changed. Where an object still holds what a run left in it, the value
from before that run counts; what the user has put there since stays.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from operator import is_
from typing import Any

from .contents import ABSENT, Content, is_same
from .reach import Place, Reach

_Changes = dict[Any, tuple[Any, Any]]
"""For each key, the value before any run and the value that the last run left."""

_LEDGER: dict[int, tuple[object, _Changes]] = {}
_OPEN: dict[int, "Pristine"] = {}
_CHEAP_TO_RESTORE = 50_000
"""Values. Looking at more of them for each node takes longer than a fork."""


class Pristine:
    """What a program can reach, as it was at first."""

    def __init__(self, program: object) -> None:
        _forget_the_dead()
        self.reach = Reach(program, _at_first)
        self.is_used = any(id(thing) in _LEDGER for thing, _ in self.reach.opaque)
        """Whether an earlier run may have changed what cannot be put back."""

    @property
    def is_easy(self) -> bool:
        """Whether ``restore`` is quick, and undoes all that a node can do."""
        contents = (place.content for place in self.reach.places)
        size = sum(10 + len(c) + _buffer_size(c) // 100 for c in contents)
        return not self.reach.opaque and size <= _CHEAP_TO_RESTORE

    def restore(self) -> None:
        for cache in self.reach.caches:
            cache.cache_clear()
        for place in self.reach.places:
            _put_back(place, place.content)

    @contextmanager
    def borrowed(self) -> Iterator[None]:
        """Whatever happens to the state in here is undone."""
        before = [(place, place.access.read()) for place in self.reach.places]
        try:
            yield
        finally:
            for cache in self.reach.caches:
                cache.cache_clear()
            for place, content in before:
                _put_back(place, content)

    def changed(self) -> list[str]:
        """The names of what runs have changed. Another program's variables are left out."""
        names: dict[str, None] = {}
        for place in self.reach.places:
            keys = set(_changes(place))
            if isinstance(place.thing, type) or not place.name:
                keys &= self.reach.names
            if isinstance(place.thing, type):
                names |= {f"{place.name}.{key}": None for key in keys}
            elif keys and place.thing is not sys.modules:
                names |= dict.fromkeys([place.name] if place.name else map(str, keys))
        return sorted(names)

    def close(self) -> None:
        for place in self.reach.places:
            if changes := _changes(place):
                known = _LEDGER.get(id(place.thing), (None, {}))[1]
                _LEDGER[id(place.thing)] = place.thing, known | changes
        for thing, _ in self.reach.opaque:
            _LEDGER[id(thing)] = thing, {}


@contextmanager
def pristine(program: object) -> Iterator[Pristine]:
    """Put down to the nodes whatever changes in here. Around many runs, they share one capture."""
    if state := _OPEN.get(id(program)):
        try:
            yield state
        finally:
            state.is_used = True
        return
    state = _OPEN[id(program)] = Pristine(program)
    try:
        yield state
    finally:
        _OPEN.pop(id(program), None)
        state.close()


def _at_first(thing: object, content: Content) -> Content:
    for key, (first, left) in _LEDGER.get(id(thing), (None, {}))[1].items():
        if is_same(content.get(key, ABSENT), left):
            content[key] = first
            if first is ABSENT:
                del content[key]
    return content


def _holds(now: Content, content: Content) -> bool:
    if len(now) != len(content):
        return False
    return not now or (all(map(is_, now.values(), content.values())) and [*now] == [*content])


def _put_back(place: Place, content: Content) -> None:
    if not _holds(place.access.read(), content):
        place.access.write(content)


def _changes(place: Place) -> _Changes:
    first, now = place.content, place.access.read()
    if _holds(now, first):
        return {}
    pairs = ((key, (first.get(key, ABSENT), now.get(key, ABSENT))) for key in first | now)
    return {key: pair for key, pair in pairs if not is_same(*pair)}


def _buffer_size(content: Content) -> int:
    return len(content[0]) if type(content.get(0)) is bytes else 0


def _forget_the_dead() -> None:
    """Drop the objects that only the ledger keeps alive. Few of them allow a weak reference."""
    alone = (object(), None)
    for key, entry in list(_LEDGER.items()):
        if sys.getrefcount(entry[0]) <= sys.getrefcount(alone[0]):
            _LEDGER.pop(key, None)
