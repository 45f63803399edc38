"""From a file's bytes to its text: decompression, encoding and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from contextlib import suppress
from pathlib import Path

from hybridsp.reference.errors import InputError

from . import limits

_ZSTD_CHUNK = 1024  # small, since a byte of input can make 32 KiB of output


def read_text(path: Path, encoding: str | None, notices: list[str]) -> str:
    """The file's text with "\\n" line ends, whatever its compression and encoding."""
    try:
        with path.open("rb") as file:
            data = _within_limit(file.read(limits.MAX_BYTES + 1))
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    for _ in range(2):  # a download is sometimes compressed twice
        data = _within_limit(_decompressed(data))
    if data.startswith(b"PK\x03\x04") or data[257:263] in (b"ustar\0", b"ustar "):
        raise InputError("this is an archive or a workbook; unpack it, or save the sheet as CSV")
    text = _decoded(data, encoding, notices).replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("this is not a text file, or its encoding needs --encoding NAME")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _within_limit(data: bytes) -> bytes:
    if len(data) > limits.MAX_BYTES:
        raise InputError(f"the content is over the size limit of {limits.MAX_BYTES // 2**20} MiB")
    return data


def _decompressed(data: bytes) -> bytes:
    """The content, cut off soon after the limit. The first bytes name the compression."""
    most = limits.MAX_BYTES + 1
    try:
        if data.startswith(b"\x1f\x8b"):
            return gzip.GzipFile(fileobj=io.BytesIO(data)).read(most)
        if re.match(rb"BZh[1-9](1AY&SY|\x17rE8P)", data):
            return bz2.BZ2File(io.BytesIO(data)).read(most)
        if data.startswith(b"\xfd7zXZ\0"):
            return lzma.LZMAFile(io.BytesIO(data)).read(most)
        if re.match(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", data):
            return _unzstd(data, most)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"the compressed data is damaged or cut short ({error})") from None
    return data


def _unzstd(data: bytes, most: int) -> bytes:
    """Frame by frame, because zstandard's stream reader takes a cut file for a whole one."""
    import zstandard

    decompressor = zstandard.ZstdDecompressor()
    frame = decompressor.decompressobj()
    content = io.BytesIO()
    for start in range(0, len(data), _ZSTD_CHUNK):
        chunk = data[start : start + _ZSTD_CHUNK]
        while chunk:
            if frame.eof:
                frame = decompressor.decompressobj()
            try:
                content.write(frame.decompress(chunk))
            except zstandard.ZstdError as error:
                raise OSError(error) from None
            chunk = frame.unused_data
        if content.tell() >= most:
            return content.getvalue()
    if not frame.eof:
        raise EOFError("the last frame is unfinished")
    return content.getvalue()


def _decoded(data: bytes, encoding: str | None, notices: list[str]) -> str:
    if encoding := encoding or _wide_encoding(data):
        try:
            return data.decode(encoding)
        except LookupError:
            raise InputError(f"--encoding {encoding} is unknown; try utf-8 or cp1252") from None
        except UnicodeError as error:
            raise InputError(f"this is not {encoding} ({error}); pass --encoding NAME") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    if declared := re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", data):
        with suppress(LookupError, UnicodeError):  # a wrong declaration is like none
            return data.decode(declared[1].decode())
    salvaged = data.decode(errors="ignore").encode()
    wide = len(salvaged) - len(salvaged.decode().encode("ascii", errors="ignore"))
    guess = "UTF-8" if wide > 2 * (len(data) - len(salvaged)) else "Windows-1252"
    notices.append(
        f"Line {line} is not UTF-8; the file is read as {guess}, and "
        "if names look wrong, give its code page with --encoding."
    )
    # Escaping the bytes that have no letter keeps distinct names distinct.
    return data.decode(guess, errors="backslashreplace")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by where the zero bytes stand."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):  # one starts like UTF-16's
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(data[:400]) // 8):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
