"""The log that a `Run` keeps for its report.

Running again would not do, since a faulty program may behave differently the second time.
"""

import io
import os
import shutil
import tempfile
import weakref
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import zstandard

from hybridsp.reference.errors import InputError

from ..files.logs import log_file

_IN_MEMORY_UP_TO = 2**21
"""Bytes. A longer log goes to a file without a name, which not even a crash leaves behind."""


class NamedLog:
    """The file that the user named. A later run may overwrite it, which is then an error."""

    def __init__(self, path: Path) -> None:
        self._path = path.absolute()
        self._stamp = self._current_stamp()

    def _current_stamp(self) -> tuple[int, int]:
        status = os.stat(self._path)
        return status.st_size, status.st_mtime_ns

    def source(self) -> Path:
        if not self._path.exists() or self._current_stamp() != self._stamp:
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


def copy_to_stream(log: Path | io.BytesIO, stream: str | os.PathLike[str]) -> None:
    """Copy a run's temporary log to a pipe or a device, from which no audit could read it back."""
    with suppress(BrokenPipeError), log_file(stream) as target:
        if isinstance(log, Path):
            with zstandard.open(log, "rb") as source:
                shutil.copyfileobj(source, target)
        else:
            target.write(log.getvalue())
