"""Temporary folders, for the harness and the certificates. The audit itself writes nothing."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

_LOCK = ".hybridsp-lock"
_MARK = ".hybridsp-scratch"
"""Says that the folder is ours. It is made once the lock is held, so a new folder is safe."""


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A folder that ends with the block, or with a later command if this process is killed."""
    clear_abandoned_folders()
    with tempfile.TemporaryDirectory(prefix="hybridsp-", ignore_cleanup_errors=True) as name:
        lock = FileLock(Path(name, _LOCK))
        with suppress(OSError, NotImplementedError):  # without locks, nobody else removes it
            lock.acquire()
            Path(name, _MARK).touch()
        try:
            yield Path(name)
        finally:
            lock.release()


def clear_abandoned_folders() -> None:
    """Remove those of our folders whose lock has ended with its process."""
    with suppress(OSError):
        for mark in Path(tempfile.gettempdir()).glob(f"hybridsp-*/{_MARK}"):
            with suppress(OSError):  # it is in use, or another user's
                FileLock(mark.with_name(_LOCK), timeout=0).acquire().lock.release()
                shutil.rmtree(mark.parent)
