"""Find the state that a program can reach through globals, closures, defaults and attributes."""

import functools
import gc
import io
import logging
import random
import re
import sys
import threading
import types
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from hybridsp.reference.model import Model
from hybridsp.reference.node import Input, Node
from hybridsp.reference.tokens import TokenSet, TokenTable

from .contents import Access, Content, access_to, by_key, class_access

_MOST_OBJECTS = 200_000
_TRUSTED_LIBRARIES = {"numpy", "scipy", "networkx", "hybridsp", *sys.stdlib_module_names}
"""Libraries whose functions are trusted to carry nothing from one node to another."""
_INSTALLED = re.compile(r"[/\\](site|dist)-packages[/\\]")
_WITHOUT_STATE = {int, float, str, bytes, bool, complex, range, types.NoneType, types.EllipsisType}
_WITHOUT_STATE |= {types.NotImplementedType, types.CodeType, types.FrameType}
_WITHOUT_STATE |= {types.MemberDescriptorType, types.GetSetDescriptorType}
_FILES = (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom, io.FileIO)
_IGNORED = (logging.Filterer, threading.Thread, type(threading.Lock()), type(threading.RLock()))
_GENERATORS = (random.Random, np.random.RandomState, np.random.BitGenerator)
_WRAPPERS = (property, classmethod, types.MappingProxyType, types.SimpleNamespace, threading.local)
_NUMPY_TYPES = (np.random.Generator, np.generic, np.dtype, np.ndarray)
_CACHE = type(functools.cache(print))
_WRITTEN_IN_C = 1 << 8  # Py_TPFLAGS_IMMUTABLETYPE


class Place(NamedTuple):
    """A mutable object, the name through which it was reached, and its initial contents."""

    thing: object
    name: str
    access: Access
    content: Content


class Reach:
    """A breadth-first search of the heap, starting at a program.

    In a module it follows only the variables in ``names``, which the code found so far mentions.
    ``before_any_run`` turns what an object holds now into what it held before any node ran.
    """

    def __init__(
        self, program: object, before_any_run: Callable[[object, Content], Content]
    ) -> None:
        self.places: list[Place] = []
        self.caches: list[Any] = []
        self.generators: list[Any] = []
        self.files: list[Any] = []
        self.opaque: list[tuple[object, str]] = []
        """Objects whose state cannot be restored, such as iterators, with their names."""
        self.names: set[str] = set()
        self._before_any_run = before_any_run
        self._own_module = str(getattr(program, "__module__", None))
        self._seen: dict[int, object] = {id(sys.modules): sys.modules}
        self._namespaces: dict[int, Content] = {}
        self._modules: list[types.ModuleType] = []
        self._queue = deque([(program, "the program's own object")])
        self._walk()
        for shared in (Node, Input, Model, TokenSet, TokenTable):
            if id(shared) not in self._seen:
                self._record(shared, shared.__name__, class_access(shared))
        for module in self._modules:
            if self._is_library(module.__name__):
                self._record(vars(module), module.__name__, self._named_part(vars(module)))
        self._record(sys.modules, "", self._late_imports())

    def _walk(self) -> None:
        while self._queue:
            while self._queue:
                thing, name = self._queue.popleft()
                if id(thing) in self._seen:
                    continue
                if len(self._seen) > _MOST_OBJECTS:
                    self.opaque.append((thing, f"{name} (too large)"))
                    return
                self._seen[id(thing)] = thing
                try:
                    self._visit(thing, name)
                except Exception:  # Any attribute of a user's object may raise.
                    self.opaque.append((thing, name))
            for module in self._modules:
                held = vars(module)
                if self._is_library(module.__name__):
                    held = self._before_any_run(held, held.copy())
                else:
                    held = self._namespace(held)
                for key in self.names & held.keys():
                    self._follow([held[key]], f"{module.__name__}.{key}")

    def _follow(self, things: Iterable[object], name: str) -> None:
        seen = self._seen
        self._queue += [
            (x, name) for x in things if type(x) not in _WITHOUT_STATE and id(x) not in seen
        ]

    def _record(self, thing: object, name: str, access: Access) -> Content:
        content = self._before_any_run(thing, access.read())
        self.places.append(Place(thing, name, access, content))
        return content

    def _visit(self, thing: Any, name: str) -> None:
        kind = type(thing)
        if issubclass(kind, types.ModuleType):
            self._modules.append(thing)
        elif issubclass(kind, _FILES) or thing is sys.stdout or thing is sys.stderr:
            self.files.append(thing)
        elif issubclass(kind, _GENERATORS):
            self.generators.append(thing)
        elif issubclass(kind, (types.MethodType, types.BuiltinFunctionType)):
            if not isinstance(thing.__self__, types.ModuleType):
                self._follow([thing.__self__, getattr(thing, "__func__", None)], name)
        elif issubclass(kind, _IGNORED) or self._is_library_code(thing):
            pass
        elif kind.__module__ == "typing" and kind.__flags__ & _WRITTEN_IN_C:
            pass  # a TypeVar or a type alias
        elif kind is types.FunctionType:
            self._visit_function(thing)
        elif issubclass(kind, type):
            for key, value in self._record(thing, thing.__name__, class_access(thing)).items():
                if callable(value) or not key.startswith(("__", "_abc_")):
                    self._follow([value], f"{thing.__name__}.{key}")
            self._follow([*thing.__bases__, kind], name)
        elif kind is _CACHE:
            self.caches.append(thing)
            self._follow([thing.__wrapped__], name)
        else:
            self._visit_object(thing, name)

    def _visit_function(self, function: types.FunctionType) -> None:
        code = function.__code__
        name = function.__name__
        self._follow([vars(function)], f"an attribute of {name}")
        self._follow([function.__defaults__, function.__kwdefaults__], f"a default of {name}")
        for variable, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            self._follow([cell], variable)
        if self._is_library(str(function.__globals__.get("__name__"))):
            return  # a library's wrapper around the user's function
        names = _names_in(code)
        held = self._namespace(function.__globals__)
        for key in names & held.keys():
            self._follow([held[key]], key)
        if not str(held.get("__name__")).startswith("hybridsp."):  # it may import as it runs
            paths = [*names, *(f"{held.get('__package__')}.{key}" for key in names)]
            self._follow(map(sys.modules.get, paths), "")
        self.names |= names

    def _visit_object(self, thing: Any, name: str) -> None:
        kind = type(thing)
        if access := access_to(thing):
            content = self._record(thing, name, access)
            self._follow([*content, *content.values()], name)
        elif issubclass(kind, np.random.Generator):
            self._follow([thing.bit_generator], name)
        elif not kind.__dictoffset__ or _base_in_c(kind) is not object:
            self._follow(gc.get_referents(thing), name)
        if kind.__dictoffset__ or issubclass(kind, threading.local):
            self._follow([vars(thing)], name)
        self._follow([kind, thing.default_factory if issubclass(kind, defaultdict) else None], name)
        if not access and _hides_state(kind):
            self.opaque.append((thing, name))

    def _namespace(self, variables: dict[str, Any]) -> Content:
        if id(variables) not in self._namespaces:
            self._seen[id(variables)] = variables
            access = access_to(variables)
            assert access
            self._namespaces[id(variables)] = self._record(variables, "", access)
        return self._namespaces[id(variables)]

    def _named_part(self, variables: dict[str, Any]) -> Access:
        """Access to those variables of a library that the program mentions, other than modules."""
        names = self.names

        def read() -> Content:
            named = ((key, variables[key]) for key in names & variables.keys())
            return {key: value for key, value in named if not isinstance(value, types.ModuleType)}

        return by_key(read, variables.__setitem__, variables.__delitem__)

    def _late_imports(self) -> Access:
        """Access to the user's modules that nodes import, so that each replay imports them anew."""
        early = set(self._before_any_run(sys.modules, sys.modules.copy()))

        def read() -> Content:
            late = sys.modules.keys() - early if len(sys.modules) != len(early) else ()
            own = (key for key in late if not (key.startswith("hybridsp") or self._is_library(key)))
            return {key: sys.modules[key] for key in own}

        return by_key(read, sys.modules.__setitem__, sys.modules.__delitem__)

    def _is_library(self, module: str) -> bool:
        package = module.partition(".")[0]
        if module == self._own_module or module.startswith("hybridsp.reference"):
            return False
        if package in _TRUSTED_LIBRARIES:
            return True
        if package == self._own_module.partition(".")[0]:
            return False
        found = (getattr(sys.modules.get(name), "__dict__", {}) for name in (module, package))
        return any(_INSTALLED.search(str(each.get("__file__"))) for each in found)

    def _is_library_code(self, thing: Any) -> bool:
        if not callable(thing) or issubclass(type(thing), functools.partial):
            return False
        module = getattr(thing, "__module__", None)
        has_name = hasattr(thing, "__qualname__")
        if not (has_name and type(module) is str and self._is_library(module)):
            return False
        package = module.partition(".")[0]
        if package not in _TRUSTED_LIBRARIES:
            self.opaque.append((thing, f"the library {package}"))
        return not (type(thing) is types.FunctionType and "<locals>" in thing.__qualname__)


@functools.lru_cache(maxsize=4096)
def _names_in(code: types.CodeType) -> frozenset[str]:
    """The globals, attributes and modules that code can name, also through ``getattr``."""
    texts = (c for c in code.co_consts if type(c) is str and c.replace(".", "").isidentifier())
    inner = (_names_in(c) for c in code.co_consts if type(c) is types.CodeType)
    return frozenset(code.co_names).union(texts, *inner)


def _base_in_c(kind: type) -> type:
    return next(base for base in kind.__mro__ if base.__flags__ & _WRITTEN_IN_C)


def _hides_state(kind: type) -> bool:
    """Whether a type is written in C, and is not an immutable value, a wrapper or a function.

    A callable with ``close``, such as a connection of sqlite3, does not count as a function.
    """
    base = _base_in_c(kind)
    is_value = vars(base).get("__hash__") and "__eq__" in vars(base)
    is_wrapper = issubclass(base, _WRAPPERS + _NUMPY_TYPES)
    is_code = "__get__" in vars(base) or ("__call__" in vars(base) and "close" not in vars(base))
    return not (is_value or is_wrapper or is_code)
