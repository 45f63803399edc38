"""From the bytes of a log to its lines: decompression, size limits and the digest."""

import codecs
import hashlib
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, repeat
from typing import IO

import msgspec
import zstandard

from . import limits
from .records import Footer

_FRAME = re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18")
_MAGIC_BYTES = 4
_READ_BYTES = 2**16
_INFLATE_BYTES = 2**10  # Zstandard expands this to 32 MiB at most
_FOOTER = msgspec.json.Decoder(Footer)


class LogError(ValueError):
    """The log cannot be audited: it is unreadable, cut, damaged, ill-formed or too large."""


def is_compressed(start: bytes) -> bool:
    """Whether a file that starts so is Zstandard. pzstd begins with a skippable frame."""
    return bool(_FRAME.match(start))


def verified_lines(stream: IO[bytes]) -> Iterator[bytes]:
    """Yield the lines before the footer, and then raise unless they match the footer's digest."""
    digest = hashlib.sha256()
    last = None  # each line is held back until the next shows that it is not the footer
    crlf = False
    for line in _lines(_content(stream)):
        crlf = crlf or line.endswith(b"}\r")
        if last is not None:
            digest.update(last)
            digest.update(b"\n")
            yield last
        last = line
    if last is None:
        raise LogError("the log is empty")
    if not last.strip():
        raise _rewritten("it ends with an empty line", "remove that")
    try:
        footer = _FOOTER.decode(last)
    except (ValueError, RecursionError):
        raise LogError("the log is cut short or damaged: it does not end with a footer") from None
    if footer.sha256 != digest.hexdigest():
        if crlf:
            fix = "convert them to LF (for git, put `*.jsonl -text` in .gitattributes)"
            raise _rewritten("it has Windows line ends (CRLF)", fix)
        raise LogError("the log is damaged: its content does not match the digest in its footer")


def _lines(chunks: Iterator[tuple[bytes, int]]) -> Iterator[bytes]:
    """Split chunks into lines. A line that would be too costly to decode is refused as it arrives.

    `pieces` make up the unfinished line, which has `pending` bytes. Once it is long, its brackets,
    commas and quotes are counted, as an estimate of the objects that decoding would allocate.
    """
    pieces: list[bytes] = []
    pending = lines = counted = lists = commas = quotes = 0
    for chunk, stored in chunks:
        *whole, rest = chunk.split(b"\n") if b"\n" in chunk else [chunk]  # `in` is faster
        if pending + len(whole[0] if whole else rest) > limits.LINE_BYTES:
            raise LogError(f"the log has a line of more than {limits.LINE_BYTES:,} bytes")
        if whole:
            whole[0] = b"".join([*pieces, whole[0]])
            pieces = []
            lines += len(whole)
            pending = counted = lists = commas = quotes = 0
            yield from whole
        pieces.append(rest)
        pending += len(rest)
        if pending > limits.LINE_LISTS:
            for piece in pieces[counted:]:
                lists += piece.count(b"[") + piece.count(b"{")
                commas += piece.count(b",")
                quotes += piece.count(b'"')
            counted = len(pieces)
            _check_cost(lines + 1, lists - quotes, lists + commas, pending, stored)
    if pending:
        if pieces[-1].endswith(b"}\r") and not lines:
            raise _rewritten("its lines end in CR", "convert that to LF")
        raise LogError("the log is cut short or damaged: its last line has no line end")


def _check_cost(number: int, lists: int, values: int, length: int, stored: int) -> None:
    if lists > limits.LINE_LISTS + length // limits.BYTES_PER_LIST:
        raise LogError(
            f"line {number} of the log has more lists than the limit of {limits.LINE_LISTS:,}, "
            f"two for each text and one for every {limits.BYTES_PER_LIST} of its bytes"
        )
    if values > limits.LINE_VALUES + stored * limits.VALUES_PER_BYTE:
        raise LogError(
            f"line {number} of the log has more values than the limit of {limits.LINE_VALUES:,} "
            f"and {limits.VALUES_PER_BYTE} for each compressed byte; "
            "if you trust the log, decompress it first"
        )


def _content(stream: IO[bytes]) -> Iterator[tuple[bytes, int]]:
    """The uncompressed bytes, which must begin like a log, with the bytes read so far."""
    start = b""
    while len(start) < _MAGIC_BYTES and (more := stream.read(_READ_BYTES)):
        start += more
    blocks = chain([start], iter(partial(stream.read, _READ_BYTES), b""))
    total = 0
    for chunk, packed in _inflate(blocks) if is_compressed(start) else zip(blocks, repeat(0)):
        if not total:
            _check_start(chunk)
        total += len(chunk)
        if total > limits.TOTAL_BYTES:
            raise LogError(f"the log has more than {limits.TOTAL_BYTES:,} bytes uncompressed")
        if packed and total > max(limits.LINE_BYTES, packed * limits.COMPRESSION):
            raise LogError(f"the log expands more than {limits.COMPRESSION:,} times")
        yield chunk, packed or total


def _check_start(chunk: bytes) -> None:
    if chunk.startswith(codecs.BOM_UTF8):
        raise _rewritten("it starts with a byte-order mark", "save it as UTF-8 without one")
    if chunk.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, b"{\0", b"\0{")):
        raise _rewritten("it is in UTF-16 or UTF-32", "convert it to UTF-8")
    if chunk.lstrip()[:1] not in (b"{", b""):
        raise LogError("this is not a hybridsp log, or it is damaged: it is not JSON Lines")


def _rewritten(cause: str, fix: str) -> LogError:
    return LogError(f"the log is damaged: {cause}; {fix}, or use the file as it was written")


def _inflate(blocks: Iterator[bytes]) -> Iterator[tuple[bytes, int]]:
    """Decompress one Zstandard frame after another, in steps too small to exhaust memory."""
    decompressor = zstandard.ZstdDecompressor()
    frame = decompressor.decompressobj()
    packed = 0
    for block in blocks:
        packed += len(block)
        for offset in range(0, len(block), _INFLATE_BYTES):
            piece = block[offset : offset + _INFLATE_BYTES]
            while piece:
                if frame.eof:
                    frame = decompressor.decompressobj()
                try:
                    chunk = frame.decompress(piece)
                except zstandard.ZstdError as error:
                    raise LogError(f"the log is damaged: {error}") from None
                for start in range(0, len(chunk), _READ_BYTES):
                    yield chunk[start : start + _READ_BYTES], packed
                piece = frame.unused_data
    if not frame.eof:
        raise LogError("the log is cut short or damaged: its compressed stream does not end")
