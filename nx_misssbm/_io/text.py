"""From a path to its format and its text: the one place that decompresses and decodes."""

import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from pathlib import Path
from typing import TypeAlias

from charset_normalizer import from_bytes

from .._base.errors import InputError, warn
from .limits import require_room

PathLike: TypeAlias = str | os.PathLike[str]


def as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file, not {type(path).__name__}.")
    return Path(os.path.expanduser(path))


def extension(path: Path) -> str:
    """The extension that names the format, in lower case and past any compression."""
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    return ".graphml" if suffix in (".graphmlz", ".xml") else suffix


def split_name(path: Path) -> tuple[str, str]:
    """A file's name before and from its extension, with any ``.gz`` as part of that."""
    stem = Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem
    return stem, path.name.removeprefix(stem)


_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252", "utf_16_le", "utf_16_be"]
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf|UTF)([\w.-]+)""")
_REMEDY = "name its encoding with encoding= (--encoding), or save it as UTF-8."


@contextmanager
def blaming(name: Path | str) -> Iterator[None]:
    """Put the file's name before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from error.__cause__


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


def text_of(data: bytes, encoding: str | None) -> str:
    """The text, with one kind of line end."""
    if is_archive(data):
        raise InputError("This is a workbook or a zip archive. Call it .xlsx, or unzip it.")
    if not encoding and (declaration := _XML_DECLARATION.match(data)):
        encoding = declaration[1].decode()
    candidates = [encoding] if encoding else _ENCODINGS
    matches = from_bytes(data, cp_isolation=candidates, threshold=inf, preemptive_behaviour=False)
    # Its own ranking, by how natural the text looks, can put Windows-1252 before valid UTF-8.
    sound = [x for x in matches if "\0" not in str(x) and ("\n" in str(x) or b"\n" not in data)]
    sound.sort(key=lambda x: (not x.bom, x.encoding != "utf_8", x.encoding != "cp1252"))
    if not sound:
        raise InputError(f"This is no text in {encoding or 'Unicode'}. If it is text, {_REMEDY}")
    found = sound[0]
    text = str(found).lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    is_guessed = not encoding and found.encoding == "cp1252"
    if is_guessed and (word := re.search(r"\w*[^\0-~]\w*", text)):
        warn(f"The file was read as Windows-1252, which gives {word[0]!r}. If wrong, {_REMEDY}")
    if not text or text.isspace():
        raise InputError("The file is empty. Save or export it again.")
    return text


def line_of(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def _gunzip(data: bytes) -> bytes:
    size = 0
    try:
        # Measured first and kept later, so that a refusal costs no memory.
        with gzip.open(io.BytesIO(data)) as stream:
            while chunk := stream.read1():
                size += len(chunk)
                require_room(size)
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error):
        raise InputError(
            f"The compressed data are cut off or damaged after {size:,} bytes of text. "
            "Copy or download the file again."
        ) from None
