"""Finding a protocol by its name, or a user's own object as ``module:name``."""

import filecmp
import importlib
import inspect
import os
import re
import sys
from collections.abc import Callable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from hybridsp.reference.declaration import NodeProgram, Protocol, protocol
from hybridsp.reference.errors import InputError, guarded
from hybridsp.reference.protocols import PROTOCOLS, built_in

from .records import RECORDS

ProtocolLike = str | Protocol | NodeProgram


def find_protocol(spec: ProtocolLike) -> Protocol:
    """A built-in name, ``module:function``, a declared protocol or a bare node program."""
    if isinstance(spec, str) and spec in PROTOCOLS:
        return built_in(spec)
    if isinstance(spec, str) and _is_graph(spec):
        raise InputError(
            f"{spec} is a graph, not a protocol; "
            "run takes the protocol first, and sweep takes --family and --sizes"
        )
    if isinstance(spec, str) and ":" not in spec:
        if spec.endswith(".py") or os.path.isfile(f"{spec}.py"):
            raise InputError(f"name the node program too, as in {spec}:FUNCTION")
        close = get_close_matches(spec, PROTOCOLS, n=1)
        hint = f" Did you mean {close[0]}?" if close else ""
        raise InputError(
            f"there is no protocol {spec!r}.{hint} Choose from {', '.join(RECORDS)}, "
            "or give your own as module:function"
        )
    found = import_object(spec) if isinstance(spec, str) else spec
    if isinstance(found, Protocol):
        return found
    if not callable(found):
        raise InputError(f"{spec} is not a node program, but of type {type(found).__name__}")
    _require_node_program(found)
    return protocol()(found)


def _is_graph(spec: str) -> bool:
    """Whether this is a family with its size, a TopoHub network, or a file that is not Python."""
    is_file = os.path.isfile(spec) and not spec.endswith(".py")
    return is_file or bool(re.fullmatch(r"[a-z-]+:\d.*|topohub:.*", spec))


def _require_node_program(program: Callable[..., object]) -> None:
    if getattr(program, "__module__", None) == protocol.__module__:
        raise InputError("the decorator needs its parentheses: write @protocol(), not @protocol")
    if inspect.isfunction(program):
        try:
            inspect.signature(program).bind("node")
        except TypeError:
            code = program.__code__
            raise InputError(
                f"{code.co_filename}:{code.co_firstlineno}: a node program takes one argument; "
                f"write def {program.__name__}(node)"
            ) from None


def import_object(spec: str) -> Any:
    """Load ``module:name``, looking in the working directory first, or ``file.py:name``."""
    where, _, name = spec.rpartition(":")
    if not (where and name):
        raise InputError(f"{spec!r} is not of the form module:name")
    folder = os.getcwd()
    module_name = where
    if where.endswith(".py"):
        if not os.path.isfile(where):
            raise InputError(f"cannot import {where}: no such file")
        folder = str(Path(where).resolve().parent)
        module_name = Path(where).stem
    if folder not in sys.path:
        sys.path.insert(0, folder)
    importlib.invalidate_caches()
    module = guarded(f"cannot import {where}", importlib.import_module, module_name)
    own_file = Path(folder, f"{module_name}.py")
    loaded = Path(getattr(module, "__file__", None) or "")  # it may be a copy, but no namesake
    if own_file.is_file() and not (loaded.is_file() and filecmp.cmp(loaded, own_file, False)):
        raise InputError(f"another module is already called {module_name}; rename {own_file.name}")
    if not hasattr(module, name):
        close = get_close_matches(name, dir(module), n=1)
        hint = f"; did you mean {close[0]}?" if close else ""
        raise InputError(f"{where} defines no {name!r}{hint}")
    return getattr(module, name)
