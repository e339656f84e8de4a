"""From a path to text: the one place that decompresses and decodes."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .._base.errors import InputError, warn
from .limits import require_room

_CHUNK = 1 << 22

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_REMEDY = "Name its encoding with encoding= (--encoding), or save it as UTF-8."


@contextmanager
def blaming(path: Path | str) -> Iterator[None]:
    """Put the file's name before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from error.__cause__


def read_bytes(path: Path) -> bytes:
    try:
        require_room(path.stat().st_size)
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{error.strerror}. Give the path of a file that you may read.") from error
    return _gunzip(data) if data.startswith(b"\x1f\x8b") else data


def is_archive(data: bytes) -> bool:
    """Whether `data` is in one of the two containers that Excel uses."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def text_of(data: bytes, encoding: str | None, name: str) -> str:
    if is_archive(data):
        raise InputError("This is a workbook or a zip archive. Call it .xlsx, or unzip it.")
    text = _decode(data, encoding, name).lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise InputError(f"Line {line_of(text, text.index(chr(0)))} holds binary data. {_REMEDY}")
    if not text or text.isspace():
        raise InputError("The file is empty. Save or export it again.")
    return text


def line_of(text: str, offset: int) -> int:
    lf, cr, both = (text.count(end, 0, offset) for end in ("\n", "\r", "\r\n"))
    return lf + cr - both + 1


def _gunzip(data: bytes) -> bytes:
    size = 0
    try:
        # Measured first and kept later, so that a refusal costs no memory.
        with gzip.open(io.BytesIO(data)) as stream:
            while chunk := stream.read1(_CHUNK):
                size += len(chunk)
                require_room(size)
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error):
        raise InputError(
            f"The compressed data are cut off or damaged after {size:,} bytes of text. "
            "Copy or download the file again."
        ) from None


def _decode(data: bytes, requested: str | None, name: str) -> str:
    marked = next((codec for marks, codec in _MARKS.items() if data.startswith(marks)), None)
    encoding = marked or requested or _evident_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"The encoding {encoding!r} is unknown. {_REMEDY}") from None
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding or "utf-8", "replace")
        line = line_of(before, len(before))
        if encoding or not _looks_western(data):
            fault = "is cut off, or is not" if error.end == len(data) else "is not"
            raise InputError(
                f"Line {line} {fault} valid {encoding or 'UTF-8'}. {_REMEDY}"
            ) from None
        # Latin-1 keeps the five bytes that Windows-1252 leaves undefined distinct.
        text = data.decode("latin-1").translate(_WINDOWS_1252)
        sample = text[max(error.start - 12, 0) : error.start + 12]
        warn(
            f"{name} is not UTF-8 and was read as Windows-1252, which gives {sample!r} near line "
            f"{line}. If that is wrong: {_REMEDY}"
        )
        return text


_WINDOWS_1252 = {b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(0x80, 0xA0)}


def _looks_western(data: bytes) -> bool:
    """Accented letters come one or two at a time, and sound UTF-8 elsewhere means damage."""
    return not re.search(rb"[\x80-\xff]{4}", data) and data.decode("utf-8", "ignore").isascii()


def _evident_encoding(data: bytes) -> str | None:
    """The encoding that an XML declaration names, or UTF-16 by its zero bytes."""
    even, odd = data[0:64:2].count(0), data[1:64:2].count(0)
    if max(even, odd) > 2 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARED.match(data)
    # A declaration that reads as ASCII is not in UTF-16, whatever it says.
    if declared and not declared[1].lower().startswith((b"utf-16", b"utf-32")):
        return declared[1].decode()
    return None
