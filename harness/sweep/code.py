"""A digest of all the code that decides a row, so that a sweep resumes only its own work."""

import ast
import hashlib
import sys
from contextlib import suppress
from functools import cache, partial
from importlib.metadata import version
from importlib.util import find_spec, resolve_name
from pathlib import Path

from hybridsp.certificates.bundle.formats import source_digest

from ..batches.subject import Subject

_PACKAGES = ("reference", "checkers", "certificates", "harness.graphs", "harness.isolation")
"""Those that decide a row. So does networkx, which generates graphs."""
_own_digest = cache(partial(source_digest, *_PACKAGES))
_READ: dict[Path, tuple[object, bytes]] = {}
"""Each file's module spec and text as imported. An edit counts only from the next import."""


def code_of(subject: Subject) -> str | None:
    """A digest of hybridsp, of the user's files, and of the files that those import.

    None if some of the code is in no file, as in a notebook, or has no name there.
    """
    source = source_of(subject)
    if not (source and subject.is_importable):
        return None
    return hashlib.sha256(f"{version('networkx')} {_own_digest()} {source}".encode()).hexdigest()


def source_of(subject: Subject) -> str | None:
    """A digest of the user's files alone. Their folder and their line ends do not count."""
    protocol = subject.protocol
    things = (protocol.program, *protocol.checkers, *subject.checkers)
    modules = {getattr(thing, "__module__", "") for thing in things}
    for spec in (subject.spec, *subject.checker_specs):
        where = spec.rpartition(":")[0]
        modules.add(Path(where).stem if where.endswith(".py") else where)
    own = {name for name in modules if name and name.partition(".")[0] != "hybridsp"}
    if not all(map(_file_of, own)):
        return None
    digests = sorted(hashlib.sha256(text).digest() for text in _texts(own))
    return hashlib.sha256(b"".join(digests)).hexdigest()


def _texts(roots: set[str]) -> list[bytes]:
    """Imports are followed up to installed libraries, unless the user's code is one of them."""
    own_packages = {name.partition(".")[0] for name in roots}
    texts: dict[Path, bytes] = {}
    waiting = list(roots)
    seen = set(roots)
    while waiting:
        name = waiting.pop()
        if file := _file_of(name):
            texts[file] = _text(name, file)
            package = name if file.stem == "__init__" else name.rpartition(".")[0]
            new = set(_imports(texts[file], package)) - seen
            seen |= new
            waiting += [each for each in new if _is_watched(each, own_packages)]
    return list(texts.values())


def _is_watched(module: str, own_packages: set[str]) -> bool:
    package = module.partition(".")[0]
    if package == "hybridsp" or package in sys.stdlib_module_names:
        return False
    parts = (_file_of(package) or Path()).parts
    return package in own_packages or not {"site-packages", "dist-packages"} & set(parts)


def _file_of(name: str) -> Path | None:
    file = getattr(sys.modules.get(name), "__file__", None)
    if name not in sys.modules:  # it is imported inside a function, or is not a module
        with suppress(ImportError, ValueError, AttributeError):
            file = getattr(find_spec(name), "origin", None)
    return Path(file) if file and Path(file).is_file() else None


def _text(name: str, file: Path) -> bytes:
    loaded = getattr(sys.modules.get(name), "__spec__", None)
    if name not in sys.modules or file not in _READ or _READ[file][0] is not loaded:
        _READ[file] = loaded, file.read_bytes().replace(b"\r\n", b"\n")
    return _READ[file][1]


@cache
def _imports(text: bytes, package: str) -> tuple[str, ...]:
    """Every name in an import statement that may be a module, and the packages around it."""
    names: list[str] = []
    with suppress(SyntaxError, ValueError):  # a compiled module
        for statement in ast.walk(ast.parse(text)):
            if isinstance(statement, ast.Import):
                names += [alias.name for alias in statement.names]
            elif isinstance(statement, ast.ImportFrom):
                with suppress(ImportError):
                    module = resolve_name("." * statement.level + (statement.module or ""), package)
                    names += [f"{module}.{alias.name}" for alias in statement.names]
    paths = (name.split(".") for name in names)
    return tuple(".".join(path[:end]) for path in paths for end in range(1, len(path) + 1))
