"""What git, file browsers and editors do to a bundle on its way to a referee."""

import codecs
import io
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from .evidence import digest

ATTRIBUTES = ".gitattributes"
KEEP_BYTES = b"# From hybridsp certify: the manifest has the digest of each file.\n* -text\n"
TEXTS = (".bib", ".json", ".jsonl", ".md", ".smt2", ".tex", ".v", "_CoqProject")
"""The endings of the files that mean the same with either kind of line end."""
_FILES = {".ds_store", "thumbs.db", "ehthumbs.db", "desktop.ini", ".directory", "icon\r"}
_GIT_FILES = {".git", ".gitignore", ".gitkeep", ATTRIBUTES}
_FOLDERS = {".git", "__MACOSX", ".AppleDouble", ".ipynb_checkpoints"}
_LFS = b"version https://git-lfs"


def is_litter(name: str, is_folder: bool) -> bool:
    """Whether git or a file browser leaves such a thing. No document can refer to one."""
    if is_folder:
        return name in _FOLDERS
    return name.lower() in _FILES or name in _GIT_FILES or name.startswith("._")


class WithoutCarriageReturns(io.RawIOBase):
    """A file as it was before git turned each LF into CRLF."""

    def __init__(self, file: io.BufferedReader) -> None:
        self._file = file

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._file.read(len(buffer))
        if data.endswith(b"\r") and self._file.peek(1).startswith(b"\n"):
            data += self._file.read(1)
        data = data.replace(b"\r\n", b"\n")
        buffer[: len(data)] = data
        return len(data)

    def close(self) -> None:
        self._file.close()
        super().close()


def evident_cause(content: bytes) -> str | None:
    """A change that shows without the original, since certify writes no such file."""
    if content.startswith(_LFS):
        return "it is a Git LFS pointer; run 'git lfs pull'"
    if content.startswith(codecs.BOM_UTF8):
        return "an editor gave it a byte-order mark"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "an editor saved it as UTF-16"
    return None


def cause(content: bytes, wanted: str) -> str | None:
    """What changed the file, found by undoing common accidents until the digest is right."""
    if not content:
        return "it is empty"
    found = (why for original, why in _originals(content) if digest(original) == wanted)
    return evident_cause(content) or next(found, None)


def _originals(content: bytes) -> Iterator[tuple[bytes, str]]:
    unix = content.replace(b"\r\n", b"\n")
    yield unix, "it is binary, but git or a transfer in text mode converted its line ends to CRLF"
    yield unix.replace(b"\r", b"\n"), "its line ends were converted to CR"
    yield unix + b"\n", "its last line end was removed"
    for ending in (b"\n", b""):
        yield unix.rstrip() + ending, "blank space was added at its end"
    with suppress(UnicodeError):
        yield unix.decode("cp1252").encode(), "an editor saved it in a Windows code page"
