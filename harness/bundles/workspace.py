"""The folder of a build. An interrupted build can resume, and no file of the user's is replaced."""

import hashlib
import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from platform import python_version
from typing import TypeVar

import msgspec

from hybridsp.certificates.bundle import evidence, transit
from hybridsp.certificates.bundle.folder import UNFINISHED, Folder
from hybridsp.certificates.bundle.formats import source_digest
from hybridsp.certificates.bundle.manifest import FILE, BundleError, Rejected
from hybridsp.reference.errors import InputError

from ..files.atomic import atomic_write
from ..files.folders import not_ours

_LIBRARIES = ("hybridsp", "networkx", "numpy", "scipy", "z3-solver", "matplotlib")
T = TypeVar("T")
_Owned = set[tuple[str, str]]
"""Paths with the digest that certify gave them."""


class Workspace:
    """All work happens in a sub-folder, and the bundle's files are touched only by `publish`.

    The folder must be locked.
    """

    def __init__(self, out: Path) -> None:
        self._out = out
        self._work = out / UNFINISHED
        if self._work.is_symlink() or self._work.is_file():
            raise InputError(f"{self._work} is not a folder of certify's; move it away")
        self._owned()
        self._work.mkdir(exist_ok=True)
        self.versions = {name: version(name) for name in _LIBRARIES} | {"python": python_version()}
        self._code = source_digest("reference", "checkers", "certificates", "harness")
        self._staged: dict[str, Path] = {}
        self.digests: dict[str, str] = {}
        """Of the files that were added so far."""

    def place(self, *key: object) -> Path:
        """A folder for the work that `key` describes. It changes with hybridsp's code."""
        name = evidence.digest(msgspec.json.encode((self._code, self.versions, key)))[:24]
        (self._work / name).mkdir(exist_ok=True)
        return self._work / name

    def once(
        self,
        kind: type[T],
        key: object,
        work: Callable[[Path], T],
        final: Callable[[T], bool] = lambda _: True,
    ) -> tuple[T, Path]:
        """The result of `work` and its folder, from an earlier attempt if that was `final`."""
        folder = self.place(str(kind), key)
        with suppress(OSError, ValueError):
            return msgspec.json.decode((folder / "done.json").read_bytes(), type=kind), folder
        result = work(folder)
        if final(result):
            _write(folder / "done.json", msgspec.json.encode(result))
        return result, folder

    def add(self, path: str, content: bytes | Path) -> Path:
        """Copy a file into the work folder until `publish`, and return the path of the copy."""
        staged = self._staged[path] = self.place("staged") / evidence.digest(path.encode())
        if isinstance(content, Path):
            shutil.copyfile(content, staged)
        else:
            staged.write_bytes(content)
        with staged.open("rb") as file:
            self.digests[path] = hashlib.file_digest(file, "sha256").hexdigest()
        return staged

    def remove(self, path: str) -> None:
        """Undo `add`."""
        del self._staged[path], self.digests[path]

    def publish(self, manifest: bytes) -> None:
        """Replace an earlier bundle.

        The journal lists the old and the new files first. So after an interruption, the next build
        still knows which files are ours.
        """
        self.add(FILE, manifest)
        old = self._owned()
        _write(self._work / "journal.json", msgspec.json.encode(old | set(self.digests.items())))
        for path in sorted({path for path, _ in old}, key=lambda path: path != FILE):
            (self._out / path).unlink()
            with suppress(OSError):  # it stops at the first folder that is not empty
                os.removedirs((self._out / path).parent)
        for path, staged in self._staged.items():
            (self._out / path).parent.mkdir(parents=True, exist_ok=True)
            staged.replace(self._out / path)
        if not os.path.lexists(self._out / transit.ATTRIBUTES):
            self.add(transit.ATTRIBUTES, transit.KEEP_BYTES).replace(self._out / transit.ATTRIBUTES)
        shutil.rmtree(self._work)

    def abandon_if_idle(self) -> None:
        """Leave no trace of a build that failed before it finished anything."""
        if not any(self._work.rglob("*.json")):
            shutil.rmtree(self._work)

    def _owned(self) -> _Owned:
        """The folder's files, all of which must be as certify left them."""
        known: _Owned = set()
        with suppress(OSError, ValueError):
            known |= msgspec.json.decode((self._work / "journal.json").read_bytes(), type=_Owned)
        try:
            folder = Folder(self._out, skip=UNFINISHED)
            with suppress(Rejected, BundleError):
                known |= set(folder.manifest().files.items())
                known.add((FILE, folder.digest(FILE)))
            digests: dict[str, list[str]] = {}
            for path, digest in known:
                digests.setdefault(path, []).append(digest)
            paths = folder.files.keys() - {transit.ATTRIBUTES}
            ours = {p for p in paths & digests.keys() if folder.matches(p, *digests[p])}
        except Rejected as error:
            raise InputError(f"cannot write to {self._out}: {error}") from None
        if foreign := sorted([*folder.others, *(paths - ours)]):
            raise not_ours(self._out, foreign[0], "certify")
        return {(path, digest) for path, digest in known if path in ours}


def _write(path: Path, content: bytes) -> None:
    with atomic_write(path) as file:
        file.write(content)
