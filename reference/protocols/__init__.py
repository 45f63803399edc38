"""The built-in protocols: the paper's, and our variants after later papers.

Each module here is named after a protocol, and has its program under the same name.
"""

from importlib import import_module
from pkgutil import iter_modules

from ..declaration import Protocol

PROTOCOLS = tuple(module.name.replace("_", "-") for module in iter_modules(__path__))
"""Their names. A module is imported only when its protocol is asked for."""


def built_in(name: str) -> Protocol:
    python_name = name.replace("-", "_")
    found: Protocol = getattr(import_module(f".{python_name}", __package__), python_name)
    return found


def is_built_in(protocol: Protocol) -> bool:
    """Whether this is one of ours. A user's protocol may have taken the name of one."""
    return protocol.name in PROTOCOLS and built_in(protocol.name) == protocol
