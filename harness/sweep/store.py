"""The finished runs of a sweep's directory, one file each."""

from pathlib import Path

import msgspec
from msgspec.structs import replace

from hybridsp.certificates.rows import Row
from hybridsp.reference.atomic import atomic_write
from hybridsp.reference.errors import InputError

from .tasks import Outcome, Task


class Store:
    """A run is filed under a digest of its settings and code, so no other can be taken for it."""

    def __init__(self, directory: Path) -> None:
        self._directory = directory
        if directory.exists() and not directory.is_dir():
            raise InputError(f"cannot write to {directory}: it is not a directory")
        if directory.is_dir() and any(directory.iterdir()) and not (directory / "runs").is_dir():
            raise InputError(
                f"{directory} holds files but no sweep; choose an empty or new directory"
            )
        (directory / "runs").mkdir(parents=True, exist_ok=True)

    def load(self, task: Task) -> Row | None:
        """The task's row, unless it is missing, damaged, or lacks the log that is wanted."""
        try:
            row = msgspec.json.decode(self._path(task.key).read_bytes(), type=Row)
        except (FileNotFoundError, ValueError):
            return None
        if row.job != task.job:
            return None
        if not task.keep_log:
            return row
        log = _log_name(task.key)
        return replace(row, log=log) if (self._directory / log).is_file() else None

    def save(self, outcome: Outcome) -> None:
        """Write the log, and then the row that marks the run as finished."""
        if outcome.log is not None:
            (self._directory / "logs").mkdir(exist_ok=True)
            with atomic_write(self._directory / _log_name(outcome.key)) as file:
                file.write(outcome.log)
        with atomic_write(self._path(outcome.key)) as file:
            file.write(msgspec.json.encode(outcome.row))

    def _path(self, key: str) -> Path:
        return self._directory / "runs" / f"{key}.json"


def _log_name(key: str) -> str:
    return f"logs/{key}.jsonl.zst"
