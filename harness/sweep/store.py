"""A sweep's directory: its finished runs, one file each, and which other files are its own."""

import csv
import hashlib
import io
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import compress
from pathlib import Path

import msgspec
from msgspec.structs import replace

from hybridsp.certificates.bundle.folder import LOCK
from hybridsp.certificates.bundle.transit import is_litter
from hybridsp.certificates.rows import Row, decode_rows
from hybridsp.certificates.scaling import summarise
from hybridsp.reference.errors import InputError

from ..files.atomic import atomic_write, clear_scratch
from ..files.folders import not_ours
from .plan import Task
from .tables import LATER_COLUMNS, TABLES, file_stem, tables

LEDGER = ".hybridsp-sweep"
"""A line with the digest and the path of each table and plot that a sweep has written here."""
_FOLDERS = ("runs", "logs", "plots")
_ROW = "runs/{}.json"
_ANY_ROW = _ROW.format("[0-9a-f]" * 24)
_LOG = "logs/{}.jsonl.zst"


class Store:
    """Each run is filed under a digest of its settings and code, so only the same run matches.

    The directory must be locked.
    """

    def __init__(self, directory: Path) -> None:
        self._directory = directory
        ledger = directory / LEDGER
        if ledger.is_file():
            self._written = set(ledger.read_text("ascii", "replace").splitlines())
        elif self._is_unused() or any(map(_row_in, directory.glob(_ANY_ROW))):
            self._written = {_entry(n, (directory / n).read_bytes()) for n in self._recognised()}
        else:
            raise InputError(
                f"{directory} holds files but no sweep; choose an empty or new directory"
            )
        self._require_ours(TABLES)
        for name in _FOLDERS:
            if os.path.lexists(directory / name) and not (directory / name).is_dir():
                raise not_ours(directory, name, "a sweep")
        for name in (".", *_FOLDERS):
            clear_scratch(directory / name)
        (directory / "runs").mkdir(exist_ok=True)
        self._write_ledger()

    def load(self, task: Task) -> Row | None:
        """The task's row, unless it is missing, damaged, or lacks the log that is wanted."""
        row = _row_in(self._directory / _ROW.format(task.key))
        if row is None or row.job != task.job:
            return None
        if not task.keep_log:
            return row
        log = _LOG.format(task.key)
        return replace(row, log=log) if (self._directory / log).is_file() else None

    def save(self, task: Task, row: Row, log: bytes | None) -> None:
        """Write the log, and then the row that marks the run as finished."""
        if log is not None:
            self._write(_LOG.format(task.key), log)
        self._write(_ROW.format(task.key), msgspec.json.encode(row))

    def publish(self, files: Mapping[str, bytes]) -> None:
        """Put these tables and plots in place of an earlier sweep's, and touch no other file."""
        self._require_ours(files)
        earlier = [name for name in self._plots() if name not in files and self._is_ours(name)]
        entries = {_entry(name, content) for name, content in files.items()}
        self._written |= entries
        self._write_ledger()  # first, so that the files count as ours after an interruption
        for name, content in files.items():
            self._write(name, content)
        for name in earlier:
            (self._directory / name).unlink()
        self._written = entries
        self._write_ledger()

    def _write_ledger(self) -> None:
        self._write(LEDGER, "".join(f"{entry}\n" for entry in sorted(self._written)).encode())

    def _write(self, name: str, content: bytes) -> None:
        (self._directory / name).parent.mkdir(exist_ok=True)
        with atomic_write(self._directory / name, tidy=False) as file:
            file.write(content)

    def _plots(self) -> list[str]:
        return [f"plots/{path.name}" for path in self._directory.glob("plots/*")]

    def _is_ours(self, name: str) -> bool:
        path = self._directory / name
        is_plain = path.is_file() and not path.is_symlink()
        return is_plain and _entry(name, path.read_bytes()) in self._written

    def _require_ours(self, names: Iterable[str]) -> None:
        for name in names:
            if os.path.lexists(self._directory / name) and not self._is_ours(name):
                raise not_ours(self._directory, name, "a sweep")

    def _is_unused(self) -> bool:
        """A sweep that was stopped before its first run has left an empty ``runs``."""
        paths = [*self._directory.iterdir(), *self._directory.glob("runs/*")]
        return all(
            path.name == LOCK
            or path == self._directory / "runs"
            or is_litter(path.name, path.is_dir())
            for path in paths
            if not path.match(".*.????????.part")
        )

    def _recognised(self) -> Iterator[str]:
        """Earlier releases wrote no ledger. Their files are those that follow from rows.json."""
        try:
            rows = decode_rows((self._directory / "rows.json").read_bytes())
        except (OSError, ValueError):
            return
        series = summarise(rows)
        for name, content in tables(rows, series).items():
            with suppress(OSError, ValueError, csv.Error):
                if name == "rows.json" or _is_same_table(self._directory / name, content):
                    yield name
        stems = {file_stem(each.name) for each in series}
        for name in self._plots():
            match = re.fullmatch(r"plots/[0-9]{2,}-(.+)\.(pdf|png)", name)
            if match and match[1] in stems:
                with suppress(OSError):
                    if b"Matplotlib" in (self._directory / name).read_bytes():
                        yield name


def _entry(name: str, content: bytes) -> str:
    """The line ends do not count, since git may convert them."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest() + " " + name


def _is_same_table(path: Path, table: bytes) -> bool:
    """Earlier releases escaped cells in another way, and had fewer columns."""
    found, cells = (
        list(csv.reader(io.StringIO(text.decode().replace("'", ""), newline="")))
        for text in (path.read_bytes(), table)
    )
    first = [row[: cells[0].index("accepted")] for row in cells]
    is_old = [name not in LATER_COLUMNS for name in cells[0]]
    return found in (cells, first, [list(compress(row, is_old)) for row in cells])


def _row_in(path: Path) -> Row | None:
    try:
        return msgspec.json.decode(path.read_bytes(), type=Row)
    except (FileNotFoundError, ValueError):
        return None
