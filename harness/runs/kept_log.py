"""Where a run's log is written, and how a `Run` keeps it for its report.

Running again would not do, since a faulty program may behave differently the second time.
"""

import io
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from operator import attrgetter
from pathlib import Path
from typing import IO, Any, BinaryIO

import zstandard

from hybridsp.checkers.scratch import scratch_folder
from hybridsp.reference.errors import InputError, ProgramError

from ..files.atomic import atomic_write, is_stream
from ..messages.pointers import LogName

_IN_MEMORY_UP_TO = 2**21
"""Bytes. A longer log goes to a file without a name, which not even a crash leaves behind."""
_NODES_IN_MEMORY = 16
"""Searches make so many tiny runs that a temporary file for each would show."""


@contextmanager
def place_for(log: LogName, n: int) -> Iterator[Path | io.BytesIO]:
    """The file that the user named, if an audit can read it back. Else one for this block."""
    if log is not None and not is_stream(log):
        yield Path(log)
    elif n <= _NODES_IN_MEMORY:
        yield io.BytesIO()
    else:
        with scratch_folder() as folder:
            yield folder / "run.jsonl.zst"


@contextmanager
def writing(place: Path | io.BytesIO, log: LogName) -> Iterator[BinaryIO]:
    """The stream for a run. Its log is kept even after a crash, and copied if ``log`` is a pipe."""
    crash = None
    with log_file(place) if isinstance(place, Path) else nullcontext(place) as stream:
        try:
            yield stream
        except ProgramError as error:
            crash = error
    if isinstance(place, io.BytesIO):
        place.seek(0)
    if log is not None and is_stream(log):
        with suppress(BrokenPipeError), log_file(log) as target:
            if isinstance(place, Path):
                with zstandard.open(place, "rb") as source:
                    shutil.copyfileobj(source, target)
            else:
                target.write(place.getvalue())
    if crash:
        raise crash


@contextmanager
def log_file(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream for a log, compressed if the name ends in ``.zst``, that appears only when whole."""
    with atomic_write(path) as file:
        if os.fspath(path).endswith(".zst"):
            with zstandard.ZstdCompressor(level=1).stream_writer(file, closefd=False) as stream:
                yield stream
        else:
            yield file


class NamedLog:
    """The file that the user named. A later run may overwrite it, which is then an error."""

    def __init__(self, path: Path) -> None:
        self._path = path.absolute()
        self._then = path.stat()

    def source(self) -> Path:
        stamp = attrgetter("st_size", "st_mtime_ns")
        if not self._path.exists() or stamp(self._path.stat()) != stamp(self._then):
            raise InputError(f"the log {self._path} was removed or replaced after this run")
        return self._path


class CopiedLog:
    """A temporary copy of the log, which is removed with this object."""

    def __init__(self, log: Path | io.BytesIO) -> None:
        self._copy = tempfile.SpooledTemporaryFile(_IN_MEMORY_UP_TO)  # noqa: SIM115
        weakref.finalize(self, self._copy.close)
        with log.open("rb") if isinstance(log, Path) else io.BytesIO(log.getvalue()) as stream:
            shutil.copyfileobj(stream, self._copy)
        self._copy.flush()  # or a forked process might write the buffer again

    def __reduce__(self) -> tuple[Any, ...]:
        return CopiedLog, (io.BytesIO(self.source().read()),)

    def source(self) -> IO[bytes]:
        self._copy.seek(0)
        return self._copy
