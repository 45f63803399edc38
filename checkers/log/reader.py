"""Read a log as a stream of well-formed records."""

import os
from collections.abc import Generator, Iterator
from typing import IO, NoReturn, Self

from . import limits
from .decoding import BodyDecoder, decode_header
from .lines import LogError, verified_lines
from .records import End, Record

Source = str | os.PathLike[str] | IO[bytes]

_DIGEST_SEARCH_BYTES = 2**28
_LINE_COST = 2**6  # in bytes, so that a flood of empty lines ends the search as quickly


class Log:
    """An open log: its `header`, the `tokens` defined so far, and one pass over its records.

    The digest is known only at the end, so trust nothing until the `End` record has come: it is
    handed out after the whole file has been verified.
    """

    def __init__(self, source: Source) -> None:
        self._lines = _lines_of(source)
        first = next(self._lines, b"")
        try:
            self.header = decode_header(first)
        except LogError:
            self._lines.close()
            raise
        except (ValueError, RecursionError) as error:
            self._refuse(1, error)
        self._body = BodyDecoder(self.header.graph.n)
        self.tokens = self._body.tokens

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._lines.close()

    def __iter__(self) -> Iterator[Record]:
        for number, line in enumerate(self._lines, start=2):
            try:
                record = self._body.decode(line)
            except (ValueError, RecursionError) as error:
                self._refuse(number, error)
            if type(record) is End:
                if next(self._lines, None) is not None:
                    self._refuse(number + 1, ValueError("only the footer may follow the end"))
                yield record
                return
            yield record
        raise LogError("the log is ill-formed: it has no end record")

    def _refuse(self, number: int, error: Exception) -> NoReturn:
        """Report an ill-formed line, unless the file was damaged after it was written.

        To find that out, read on to the footer: `verified_lines` raises if the digest is wrong.
        """
        verdict = "ill-formed"
        searched = 0
        for line in self._lines:
            searched += len(line) + _LINE_COST
            if searched > _DIGEST_SEARCH_BYTES:
                verdict = "damaged or ill-formed"
                self._lines.close()
        if isinstance(error, RecursionError):
            error = ValueError(f"values are nested more than {limits.NESTING} deep")
        reason = "".join(c if c.isprintable() else " " for c in str(error)[:200])
        raise LogError(f"the log is {verdict} in line {number}: {reason}") from None


def read_log(source: Source) -> Log:
    """Open a log, plain or compressed, from a path or a binary stream.

    Iterating over the result gives `NewTokens`, `Round`, `Output` and at last `End` records. Both
    opening and iterating raise `LogError` if the log is cut, damaged, ill-formed or too large.
    """
    return Log(source)


def _lines_of(source: Source) -> Generator[bytes, None, None]:
    try:
        if isinstance(source, str | os.PathLike):
            with open(source, "rb") as stream:
                yield from verified_lines(stream)
        else:
            yield from verified_lines(source)
    except OSError as error:
        name = f" {error.filename!r}" if error.filename else ""
        raise LogError(f"cannot read the log{name}: {error.strerror or error}") from None
