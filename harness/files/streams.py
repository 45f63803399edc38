"""Standard output and error, when they are closed, full, not Unicode, or reserved for JSON."""

import codecs
import io
import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any, TextIO

_SPELL = "hybridsp-spell"
_SYMBOLS = {
    "λ": "lambda",
    "∞": "inf",
    "√": "sqrt ",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "→": "->",
    "−": "-",
    "×": "x",
    "·": "*",
    "²": "^2",
    "³": "^3",
    "⌈": "ceil(",
    "⌊": "floor(",
    "⌉": ")",
    "⌋": ")",
    "ℓ": "l",
    "Õ": "O~",
}


def _in_ascii(character: str) -> str:
    name = unicodedata.name(character, "")
    if character not in _SYMBOLS and name.startswith("GREEK"):
        return name.split()[-1].lower()
    return _SYMBOLS.get(character) or ascii(character)[1:-1]


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


codecs.register_error(_SPELL, _spell)


class _Pipe(io.FileIO):
    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except ConnectionError:
            return len(data)


def prepare_streams() -> None:
    """Let no ``print`` fail, since a user's program or checker would be blamed for that.

    What goes into a pipe that was closed early, as by ``head``, is discarded. What the encoding
    lacks is written in ASCII, as in "gamma <= sqrt n".
    """
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream and stream is getattr(sys, f"__{name}__") and not stream.isatty():
            pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
            by_line = stream.line_buffering or stream.write_through
            stream = io.TextIOWrapper(pipe, stream.encoding, line_buffering=by_line)
            setattr(sys, name, stream)
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=_SPELL)


def as_written(text: str) -> str:
    """The text as standard output will have it, so that its width can be measured."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, _SPELL).decode(encoding)


def write_line(text: str, stream: TextIO | None) -> None:
    if stream is None:
        return
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if stream is sys.stdout:
            raise ValueError(f"cannot write to standard output: {error.strerror}") from None


@contextmanager
def prints_on_stderr() -> Iterator[None]:
    """Send what users' code prints to standard error, also from worker processes."""
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
