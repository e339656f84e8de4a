"""Replacing a file whole or not at all."""

import gzip
import io
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from .._base.errors import InputError
from .text import split_name


def require_writable(path: Path) -> None:
    """Raise now what writing `path` would raise later, and leave nothing behind."""
    with _draft_of(path):
        pass


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a new file beside `path`, which takes its place if the block succeeds."""
    with _draft_of(path) as (draft, target):
        yield draft
        with draft.open("rb+") as stream:
            os.fsync(stream.fileno())
        os.replace(draft, target)


def write_text(path: Path, pieces: Iterable[str]) -> None:
    """Write `pieces` to `path` atomically, compressed if its name says so."""
    is_gzipped = path.suffix.lower() in (".gz", ".graphmlz")
    with replacing(path) as draft, draft.open("wb") as file:
        # Without a name and a time in the header, equal graphs give equal files.
        raw = gzip.GzipFile("", "wb", 6, file, mtime=0) if is_gzipped else file
        with io.TextIOWrapper(raw, "utf-8", "backslashreplace", newline="") as stream:
            stream.writelines(pieces)


def keep_copy(path: Path) -> Path:
    """Copy ``a.gml`` to ``a.original.gml``, or to a numbered name if that is taken."""
    stem, ending = split_name(path)
    copy = path.with_name(f"{stem}.original{ending}")
    numbers = count(2)
    while os.path.lexists(copy):
        copy = path.with_name(f"{stem}.original-{next(numbers)}{ending}")
    with replacing(copy) as draft:
        shutil.copymode(path, draft)
        shutil.copy2(path, draft)
    return copy


@contextmanager
def _draft_of(path: Path) -> Iterator[tuple[Path, Path]]:
    target = Path(os.path.realpath(path))  # so that a link stays a link
    draft = target.parent / f".nx-misssbm-{secrets.token_hex(6)}{path.suffix}"
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            problem = "read-only" if target.is_file() else "not a plain file"
            raise InputError(f"Cannot write {path}: it is {problem}. Choose another name.")
        try:
            draft.touch(exist_ok=False)
            if target.exists():
                shutil.copymode(target, draft)  # a private file's draft is private too
            yield draft, target
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. "
            "Choose a folder that exists, is writable and has room."
        ) from error
