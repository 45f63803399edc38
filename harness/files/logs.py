"""The file that a round log is written to."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

import zstandard

from .atomic import atomic_write


@contextmanager
def log_file(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream for a log, compressed if the name ends in ``.zst``, that appears only when whole."""
    with atomic_write(path) as file:
        if os.fspath(path).endswith(".zst"):
            with zstandard.ZstdCompressor(level=1).stream_writer(file, closefd=False) as stream:
                yield stream
        else:
            yield file
