"""Writing a file so that it appears whole or not at all."""

import errno
import os
import re
import secrets
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from hybridsp.reference.errors import InputError

if sys.platform != "win32":
    import fcntl

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_DESCRIPTOR = re.compile(r"/(?:dev|proc/([0-9]+)(?:/task/[0-9]+)?)/fd/([0-9]{1,9})")
_SCRATCH = re.compile(r"\.(.+)\.[0-9a-f]{8}\.part", re.DOTALL)
_MOST_LINKS = 40
_NAME_BYTES = 200


@contextmanager
def atomic_write(path: str | os.PathLike[str], *, tidy: bool = True) -> Iterator[BinaryIO]:
    """Yield a scratch file that replaces ``path``, and takes its mode, if the block ends normally.

    A pipe or device is written to directly. ``tidy`` removes the scratch files that killed writers
    of this path have left, at the cost of listing its folder.
    """
    require_writable(path)
    if is_stream(path):
        with _with_filename(path), _open_stream(Path(path)) as stream:
            yield stream
        return
    target = Path(os.path.realpath(path))
    name = os.fsdecode(os.fsencode(target.name)[:_NAME_BYTES])
    if tidy:
        clear_scratch(target.parent, name)
    scratch = target.with_name(f".{name}.{secrets.token_hex(4)}.part")
    with ExitStack() as stack:
        try:
            file = scratch.open("x+b")
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from error
        stack.callback(scratch.unlink, missing_ok=True)
        with _with_filename(path), file:
            if sys.platform != "win32":
                held = os.dup(file.fileno())  # keeps the lock until the file is renamed
                stack.callback(os.close, held)
                with suppress(OSError):  # without locks, `clear_scratch` removes nothing
                    fcntl.flock(held, fcntl.LOCK_EX)
                _inherit(target, held)
            yield file
        scratch.replace(target)


def require_writable(*paths: str | os.PathLike[str] | None, keep: object = None) -> None:
    """Refuse outputs that cannot be written, or that would replace ``keep`` or each other.

    Nor is any Python file replaced: it may be a protocol, a checker, or a module that they import.
    """
    taken = {_identity(keep): "the input"} if isinstance(keep, str | os.PathLike) else {}
    for path in map(Path, filter(None, paths)):
        target = Path(os.path.realpath(path))
        if target.is_file() and ".py" in (target.suffix.lower(), path.suffix):
            taken[_identity(path)] = "a Python source file"
        if other := taken.get(_identity(path)):
            raise InputError(f"cannot write {path}: that would replace {other}")
        if target.is_dir():
            raise InputError(f"cannot write {path}: it is a directory")
        if target.is_symlink():
            raise InputError(f"cannot write {path}: its symbolic links form a loop")
        if not target.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no directory {path.parent}")
        if not os.access(path if os.path.exists(path) else target.parent, os.W_OK):
            raise InputError(f"cannot write {path}: permission denied")
        taken[_identity(path)] = "another output"


def _identity(path: str | os.PathLike[str]) -> object:
    """Equal for all names of one file."""
    return os.stat(path)[1:3] if os.path.exists(path) else os.path.realpath(path)  # inode, device


def is_stream(path: str | os.PathLike[str]) -> bool:
    """Whether it is a pipe, a device, or a name such as /dev/stdout for a file that is open."""
    special = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return special or _descriptor(Path(path)) is not None


def is_standard_output(path: str | os.PathLike[str]) -> bool:
    return _descriptor(Path(path)) == (os.getpid(), 1)


def clear_scratch(folder: Path, name: str | None = None) -> None:
    """Remove the scratch files, for that name or for any, whose writer is no longer alive."""
    with suppress(OSError):
        for entry in os.listdir(folder):
            match = _SCRATCH.fullmatch(entry)
            scratch = folder / entry
            if match and name in (None, match[1]) and scratch.is_file():
                with suppress(OSError):
                    if sys.platform != "win32":  # which refuses to remove an open file
                        with scratch.open("rb") as file:
                            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
                    scratch.unlink()


def _inherit(target: Path, descriptor: int) -> None:
    """Take over the old file's owner, group and mode, as far as permissions allow."""
    with suppress(OSError):
        old = target.stat()
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.fchown(descriptor, owner, group)
        os.fchmod(descriptor, stat.S_IMODE(old.st_mode))


def _descriptor(path: Path) -> tuple[int, int] | None:
    """The process and the descriptor that a path stands for, through any links."""
    for _ in range(_MOST_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if match := _DESCRIPTOR.fullmatch(str(path)):
            return int(match[1] or os.getpid()), int(match[2])
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _open_stream(path: Path) -> BinaryIO:
    """Reuse a descriptor of this process, so that later writes to it continue after ours."""
    process, number = _descriptor(path) or (None, 0)
    if process != os.getpid():
        return path.open("ab")
    for printed in filter(None, (sys.stdout, sys.stderr)):
        printed.flush()
    return open(number, "wb", closefd=False)


@contextmanager
def _with_filename(path: str | os.PathLike[str]) -> Iterator[None]:
    """Add the file's name to errors that lack it: a full disk, or a closed descriptor."""
    try:
        yield
    except OSError as error:
        if error.errno in (*_NO_ROOM, errno.EBADF) and error.filename is None:
            error.filename = os.fspath(path)
        raise
