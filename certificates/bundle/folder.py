"""Read a folder's regular files and nothing else, and compare them with the manifest's digests."""

import hashlib
import io
import os
import stat
from pathlib import Path

from . import transit
from .escaping.text import some
from .manifest import FILE, MOST_BYTES, BundleError, Manifest, Rejected, decode
from .notes import Notes

LOCK = ".hybridsp-lock"
"""The empty file by which a command keeps others out of its folder."""
UNFINISHED = ".hybridsp-unfinished"
"""The folder in which `certify` keeps its work until it is done."""
MOST_ENTRIES = 2**20
MOST_DEPTH = 3
MOST_FILE_BYTES = 2**34
_EVIDENCE_FOLDERS = ("logs/", "smt/", "coq/", "sweeps/")
_CAUTIOUS = sum(getattr(os, flag, 0) for flag in ("O_NOFOLLOW", "O_NONBLOCK", "O_BINARY"))
"""A file may become a link or a pipe after it was listed. Opening it must not follow or block."""


class Folder:
    """A path is opened only if the folder's own listing has it, whatever a manifest says."""

    def __init__(self, root: Path, skip: str | None = None) -> None:
        self._root = root
        self.files: dict[str, int] = {}
        """The size of each regular file."""
        self.others: list[str] = []
        """Links, pipes, devices, and folders that lie too deep. None is followed."""
        self.litter: list[str] = []
        """What git and file browsers left. It is no part of the bundle."""
        self.converted: set[str] = set()
        """The files that are read with LF for CRLF."""
        self._list("", skip)

    def _list(self, prefix: str, skip: str | None) -> None:
        with os.scandir(self._root / prefix) as entries:
            for entry in entries:
                path = prefix + entry.name
                if len(self.files) + len(self.others) + len(self.litter) >= MOST_ENTRIES:
                    raise Rejected(f"the folder has more than {MOST_ENTRIES:,} files")
                is_file = entry.is_file(follow_symlinks=False)
                is_folder = entry.is_dir(follow_symlinks=False)
                size = entry.stat(follow_symlinks=False).st_size
                if path == skip or (path == LOCK and is_file and not size):
                    continue
                is_litter = path != transit.ATTRIBUTES and transit.is_litter(entry.name, is_folder)
                if is_litter and (is_file or is_folder):
                    self.litter.append(path)
                elif is_file:
                    self.files[path] = size
                elif is_folder and path.count("/") < MOST_DEPTH:
                    self._list(path + "/", skip)
                else:
                    self.others.append(path)

    def open(self, path: str, most: int = MOST_FILE_BYTES) -> io.BufferedReader:
        if path not in self.files:
            raise Rejected(f"{path} is missing")
        if self.files[path] > most:
            raise Rejected(f"{path} has more than {most:,} bytes")
        file = os.fdopen(os.open(self._root / path, os.O_RDONLY | _CAUTIOUS), "rb")
        if not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
            file.close()
            raise Rejected(f"{path} is not a regular file")
        if path in self.converted:
            return io.BufferedReader(transit.WithoutCarriageReturns(file))
        return file

    def read(self, path: str) -> bytes:
        with self.open(path, MOST_BYTES) as file:
            return file.read(MOST_BYTES)

    def digest(self, path: str) -> str:
        with self.open(path) as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    def matches(self, path: str, *digests: str) -> bool:
        """Whether the file has one of the digests, if need be with LF for CRLF.

        In that case it is read with LF from now on, so that the bytes used are the bytes checked.
        """
        self.converted.discard(path)
        if self.digest(path) in digests:
            return True
        if path.endswith(transit.TEXTS):
            self.converted.add(path)
            if self.digest(path) in digests:
                return True
            self.converted.discard(path)
        return False

    def manifest(self) -> Manifest:
        """`certify` writes no CR into it, so any CRLF comes from git."""
        content = self.read(FILE)
        if cause := transit.evident_cause(content):
            raise Rejected(f"{FILE} was changed: {cause}")
        if b"\r\n" in content:
            self.converted.add(FILE)
        return decode(content.replace(b"\r\n", b"\n"))


def open_bundle(root: Path) -> Folder:
    if not root.is_dir():
        raise BundleError(f"{root} is not a bundle: there is no such directory")
    if os.path.lexists(root / UNFINISHED):
        raise BundleError(f"{root} is an unfinished bundle; run certify again to complete it")
    if not os.path.lexists(root / FILE):
        raise BundleError(f"{root} is not a bundle: it has no {FILE}")
    folder = Folder(root)
    if FILE not in folder.files:
        raise Rejected(f"{FILE} is not a regular file")
    return folder


def check_files(folder: Folder, manifest: Manifest, notes: Notes) -> None:
    expected = manifest.files
    present = folder.files.keys() - {FILE, transit.ATTRIBUTES}
    # A document may stay unchecked. Evidence never may, so none can be listed as a document.
    for path in manifest.documents:
        if path in manifest.evidence.files or path.startswith(_EVIDENCE_FOLDERS):
            notes.problems.append(f"{path} is listed as a document, but is evidence")
    notes.problems += [f"{path} is not a regular file" for path in sorted(folder.others)]
    notes.problems += [f"{path} is not in the manifest" for path in sorted(present - set(expected))]
    for path, digest in expected.items():
        if path not in present:
            notes.problems.append(f"{path} is missing")
        elif not folder.matches(path, digest):
            small = folder.files[path] <= MOST_BYTES
            cause = transit.cause(folder.read(path), digest) if small else None
            notes.problems.append(
                f"{path} was changed: {cause}" if cause else f"{path} was changed"
            )
    notes.checked["files"] = len(present)
    _remark_on_transit(folder, notes)


def _remark_on_transit(folder: Folder, notes: Notes) -> None:
    ignored = list(folder.litter)
    if transit.ATTRIBUTES in folder.files:
        rules = folder.read(transit.ATTRIBUTES).replace(b"\r\n", b"\n")
        if not rules.startswith(transit.KEEP_BYTES):
            ignored.append(transit.ATTRIBUTES)
        elif rules != transit.KEEP_BYTES:
            notes.problems.append(f"{transit.ATTRIBUTES} was changed: later rules can undo it")
    if folder.converted:
        notes.remarks.append(
            "read with LF for their Windows line ends (CRLF), which git's core.autocrlf makes: "
            + some(sorted(folder.converted))
        )
    if ignored:
        notes.remarks.append(
            f"from git or a file browser, and not verified: {some(sorted(ignored))}"
        )
