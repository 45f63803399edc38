"""An output folder that one command at a time may write to."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from hybridsp.certificates.bundle.folder import LOCK
from hybridsp.reference.errors import InputError


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Create the folder if needed, and lock it. The lock ends even if the process is killed."""
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(f"cannot write to {folder}: it is not a directory")
    path = folder / LOCK
    is_new = not folder.exists()
    if os.path.lexists(path) and (path.is_symlink() or not path.is_file() or path.stat().st_size):
        raise not_ours(folder, LOCK, "hybridsp")
    busy = InputError(
        f"{folder} is in use by another hybridsp command; wait for it, or choose another directory"
    )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock_file = path.open("ab")
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None
    with lock_file, ExitStack() as stack:
        try:
            stack.enter_context(FileLock(path, timeout=0))
        except Timeout:
            raise busy from None
        except NotImplementedError:
            raise InputError(f"cannot write to {folder}: its file system has no locks") from None
        # The last holder removes the file, and a lock on a removed file keeps nobody out.
        if not (path.exists() and os.path.samestat(os.fstat(lock_file.fileno()), path.stat())):
            raise busy
        try:
            yield
        finally:
            with suppress(OSError):
                path.unlink()
                if is_new:
                    folder.rmdir()  # only if nothing was written


def not_ours(folder: Path, name: str, command: str) -> InputError:
    """The refusal to replace a file of the user's, or one that they have edited."""
    return InputError(
        f"{folder} holds {name}, which is not as {command} wrote it; "
        "move it away, or choose a new or empty directory"
    )
