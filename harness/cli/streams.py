"""Standard output and error, when they are closed, full, not Unicode, or reserved for JSON."""

import codecs
import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TextIO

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


def spell_out_symbols() -> None:
    """Have both streams write what their encoding lacks in ASCII, as in "gamma <= sqrt n"."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=_SPELL)


def as_written(text: str) -> str:
    """The text as standard output will have it, so that its width can be measured."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, _SPELL).decode(encoding)


def write_line(text: str, stream: TextIO | None) -> None:
    """Write at once. A pipe that is closed early, as by ``head``, changes no file or verdict."""
    if stream is None:
        return
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if stream is sys.stdout and not isinstance(error, BrokenPipeError):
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
