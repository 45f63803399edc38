"""Read the regular files in a folder, and nothing else."""

import hashlib
import io
import os
import stat
from pathlib import Path

from .manifest import MOST_BYTES, Rejected

MOST_ENTRIES = 2**20
MOST_DEPTH = 3
MOST_FILE_BYTES = 2**34
_CAUTIOUS = sum(getattr(os, flag, 0) for flag in ("O_NOFOLLOW", "O_NONBLOCK", "O_BINARY"))


class Folder:
    """A path is opened only if the folder's own listing has it, whatever a manifest says."""

    def __init__(self, root: Path, skip: str | None = None) -> None:
        self._root = root
        self.files: dict[str, int] = {}
        """The size of each regular file."""
        self.others: list[str] = []
        """Links, pipes, devices, and folders that lie too deep. None is followed."""
        self._list("", skip)

    def _list(self, prefix: str, skip: str | None) -> None:
        with os.scandir(self._root / prefix) as entries:
            for entry in entries:
                path = prefix + entry.name
                if len(self.files) + len(self.others) >= MOST_ENTRIES:
                    raise Rejected(f"the folder has more than {MOST_ENTRIES:,} files")
                if path == skip:
                    continue
                if entry.is_file(follow_symlinks=False):
                    self.files[path] = entry.stat(follow_symlinks=False).st_size
                elif entry.is_dir(follow_symlinks=False) and path.count("/") < MOST_DEPTH:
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
        return file

    def read(self, path: str) -> bytes:
        with self.open(path, MOST_BYTES) as file:
            return file.read(MOST_BYTES)

    def digest(self, path: str) -> str:
        with self.open(path) as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
