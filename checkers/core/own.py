"""The mistakes in a user's checker that would let a run pass unchecked, or end an audit."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from inspect import isfunction, isgeneratorfunction, isroutine
from itertools import chain
from traceback import TracebackException
from types import CodeType

from .checker import Checker

_HOOKS = ("start", "on_tokens", "on_round", "on_output", "on_end")


def cause_of(error: BaseException) -> str:
    """An exception in one short line, even if its `__str__` raises."""
    text = f"{type(error).__name__}: {TracebackException.from_exception(error)}"
    return " ".join(text.split()).strip(":")[:200]


@contextmanager
def guarded(checker: type[Checker], doing: str) -> Iterator[None]:
    """Outside its hooks, a checker that raises has found nothing. That is an error."""
    try:
        yield
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        raise ValueError(f"the checker {checker.__name__} {doing}: {cause_of(error)}") from error


def require_no_misspelt_hook(checker: type[Checker]) -> None:
    """Refuse a method that looks like a hook but is none, unless the class uses it as a helper."""
    for name in _HOOKS:
        if isgeneratorfunction(getattr(checker, name)):
            raise ValueError(f"{checker.__name__}.{name} has a yield, so it would never run")
    bases = checker.__mro__[:-1]  # without `object`
    own = [each for each in bases if not each.__module__.startswith("hybridsp.")]
    members = [item for each in own for item in vars(each).items()]
    family: Iterator[type] = chain(own, *map(type.__subclasses__, own))  # they may share helpers
    callers = [member for each in family for member in vars(each).values()]
    for name, member in members:
        hook = _meant_hook(checker, name) if isroutine(member) else None
        if hook and member not in [getattr(checker, each) for each in _HOOKS]:
            used = set().union(*(_names_in(other) for other in callers if other is not member))
            prefix = name.partition("_")[0] + "_"  # as in getattr(self, "on_" + kind)
            if used.isdisjoint({name, prefix}):
                raise ValueError(
                    f"the checker {checker.__name__} has a method {name}, which nothing calls; "
                    f"did you mean {hook}? The hooks are {', '.join(_HOOKS)}"
                )


def _meant_hook(checker: type[Checker], name: str) -> str | None:
    """The closest hook to any "on_...". Another name must be near one that is not overridden."""
    if hasattr(Checker, name):
        return None
    if name.startswith("on_"):
        return get_close_matches(name, _HOOKS, 1, 0)[0]
    unused = [hook for hook in _HOOKS if getattr(checker, hook) is getattr(Checker, hook)]
    near = get_close_matches(name.lower(), unused, 1, 0.75)
    return next((hook for hook in unused if hook in near or hook == f"on_{name}"), None)


def _names_in(thing: object) -> set[str]:
    """The names that a method, a property or a table of handlers mentions."""
    if isinstance(thing, CodeType):
        texts = {text for text in thing.co_consts if isinstance(text, str)}
        return texts.union(thing.co_names, *map(_names_in, thing.co_consts))
    if isinstance(thing, dict | list | tuple):
        return set(re.findall(r"\w+", repr(thing)))
    if isfunction(thing) and not hasattr(thing, "__wrapped__"):
        names = _names_in(thing.__code__)
        called = filter(isfunction, map(thing.__globals__.get, names))  # it may pass them `self`
        return names.union(*(_names_in(each.__code__) for each in called))
    inner = (getattr(thing, key, None) for key in ("__wrapped__", "fget", "func"))
    return set().union(*map(_names_in, filter(None, inner)))
