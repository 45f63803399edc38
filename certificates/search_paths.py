"""Keep a bundle's files from being loaded as a library, a module or a program.

Python, z3 and the shell can each look in the working directory, which may be a bundle. This module
acts before `hybridsp.certificates` imports anything else. Until then it uses only modules that
Python has loaded at its start.
"""

import builtins
import os
import sys

_VARIABLES = ("PATH", "PYTHONPATH", "Z3_LIBRARY_PATH", "LD_LIBRARY_PATH", "COQPATH", "OCAMLPATH")


def _lies_in(bundle: str, path: object) -> bool:
    """An empty path is the working directory. The running Python is trusted, wherever it lies."""
    real = os.path.join(os.path.realpath(str(path)), "")
    own = os.path.join(os.path.realpath(sys.prefix), "")
    return real.startswith(bundle) and not (real.startswith(own) and not bundle.startswith(own))


def _leave(bundle: str) -> None:
    """Take every entry that lies in the bundle off this process's search paths."""
    sys.path[:] = [entry for entry in sys.path if not _lies_in(bundle, entry)]
    for name in _VARIABLES:
        entries = os.environ.get(name, "").split(os.pathsep)
        kept = [entry for entry in entries if not _lies_in(bundle, entry)]
        if not kept:
            os.environ.pop(name, None)
        elif kept != entries:
            os.environ[name] = os.pathsep.join(kept)
    # z3 looks for its library in "." first, unless this name lists other folders.
    packages = [os.path.join(entry, "z3", inner) for entry in sys.path for inner in ("lib", "")]
    folders = vars(builtins).get("Z3_LIB_DIRS", [*packages, os.path.join(sys.prefix, "lib")])
    vars(builtins)["Z3_LIB_DIRS"] = [each for each in folders if not _lies_in(bundle, each)]


class _Imports:
    """Refuses a module that lies in a bundle, whichever entry of `sys.path` leads to it."""

    def __init__(self) -> None:
        self.bundles: set[str] = set()

    def find_spec(self, name: str, path: list[str] | None, target: object = None) -> object:
        from importlib.machinery import PathFinder

        def is_refused(entries: list[str]) -> bool:
            spec = PathFinder.find_spec(name, entries)
            return bool(
                spec and spec.origin and any(_lies_in(b, spec.origin) for b in self.bundles)
            )

        entries = sys.path if path is None else path
        if not is_refused(entries):
            return None  # Python's own finders go on
        if other := PathFinder.find_spec(name, [e for e in entries if not is_refused([e])]):
            return other
        raise ModuleNotFoundError(
            f"{name} lies in the bundle, from which no code is run", name=name
        )


_IMPORTS = _Imports()


def exclude(bundle: str | os.PathLike[str]) -> None:
    """Load nothing from this folder for the rest of the process, since imports can come late."""
    folder = os.path.join(os.path.realpath(bundle), "")
    _leave(folder)
    from importlib.machinery import PathFinder

    _IMPORTS.bundles.add(folder)
    finders: list[object] = sys.meta_path  # type: ignore[assignment]
    if _IMPORTS not in finders:
        finders.insert(finders.index(PathFinder), _IMPORTS)


def _leave_working_directory() -> None:
    """If it is a bundle, or a folder in one."""
    folder = os.getcwd()
    while folder != os.path.dirname(folder):
        manifest = os.path.join(folder, "manifest.json")
        if os.path.isfile(manifest) and os.access(manifest, os.R_OK):
            with open(manifest, "rb") as file:
                if b"hybridsp-bundle" in file.read(1000):
                    _leave(os.path.join(folder, ""))
        folder = os.path.dirname(folder)


try:  # noqa: SIM105 (contextlib could come from the bundle)
    _leave_working_directory()
except FileNotFoundError:  # the working directory was deleted
    pass
