"""Read the contents of one mutable object, and write them back into the same object."""

from array import array
from collections import OrderedDict, deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from types import CellType, MemberDescriptorType
from typing import Any, NamedTuple

import numpy as np

Content = dict[Any, Any]
"""What an object holds directly, by key, position or attribute."""

ABSENT: Any = object()


class Access(NamedTuple):
    read: Callable[[], Content]
    write: Callable[[Content], None]


def is_same(one: object, other: object) -> bool:
    """Compare by identity, but bytes by value, since each reading of a buffer makes a new copy."""
    return one is other or (type(one) is type(other) is bytes and one == other)


def access_to(thing: Any) -> Access | None:
    """How to read and write a container or an object's slots. A ``__dict__`` has its own access."""
    kind = type(thing)
    for base in (OrderedDict, dict):
        if issubclass(kind, base):
            return Access(partial(_read_dict, base, thing), partial(_write_dict, base, thing))
    if issubclass(kind, list | deque):
        return Access(lambda: dict(enumerate(thing)), partial(_refill, thing, thing.extend))
    if issubclass(kind, set):
        return Access(lambda: {x: x for x in thing}, partial(_refill, thing, thing.update))
    if issubclass(kind, np.ndarray):
        return _array(np.asarray(thing)) if thing.flags.writeable else None
    if issubclass(kind, bytearray | array):
        return Access(lambda: {0: bytes(thing)}, partial(_write_buffer, thing))
    if kind is CellType:
        return _slots(thing, [vars(CellType)["cell_contents"]])
    members = [
        member
        for base in kind.__mro__
        if "__slots__" in vars(base)
        for member in vars(base).values()
        if type(member) is MemberDescriptorType
    ]
    return _slots(thing, members) if members else None


def by_key(
    read: Callable[[], Content], put: Callable[[Any, Any], object], drop: Callable[[Any], object]
) -> Access:
    """An access that touches only the keys that differ."""

    def write(content: Content) -> None:
        now = read()
        for key in now.keys() - content.keys():
            drop(key)
        for key, value in content.items():
            if now.get(key, ABSENT) is not value:
                put(key, value)

    return Access(read, write)


def class_access(kind: type) -> Access:
    return by_key(vars(kind).copy, partial(type.__setattr__, kind), partial(type.__delattr__, kind))


def _read_dict(base: Any, thing: Any) -> Content:
    return thing.copy() if type(thing) is dict else dict(base.items(thing))


def _write_dict(base: Any, thing: Any, content: Content) -> None:
    """Write key by key, without clearing, since this may be the namespace of running code."""
    put = partial(base.__setitem__, thing)
    drop = partial(base.__delitem__, thing)
    by_key(partial(_read_dict, base, thing), put, drop).write(content)
    if list(base.keys(thing)) != list(content):
        for key, value in content.items():
            drop(key)
            put(key, value)


def _refill(thing: Any, extend: Callable[[Iterable[Any]], None], content: Content) -> None:
    thing.clear()
    extend(content.values())


def _write_buffer(thing: Any, content: Content) -> None:
    thing[:] = array(thing.typecode, content[0]) if isinstance(thing, array) else content[0]


def _array(thing: np.ndarray[Any, Any]) -> Access:
    if thing.dtype.hasobject:
        return by_key(lambda: dict(enumerate(thing.flat)), thing.flat.__setitem__, lambda _: None)

    def write(content: Content) -> None:
        thing[...] = np.ndarray(thing.shape, thing.dtype, content[0])

    return Access(lambda: {0: thing.tobytes()}, write)


def _slots(thing: object, members: list[Any]) -> Access:
    def read() -> Content:
        content = {}
        for member in members:
            with suppress(AttributeError, ValueError):  # an empty slot or cell
                content[member] = member.__get__(thing)
        return content

    return by_key(read, lambda m, value: m.__set__(thing, value), lambda m: m.__delete__(thing))
