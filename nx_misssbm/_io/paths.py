"""What a file's name says about its format."""

import os
from pathlib import Path
from typing import TypeAlias

from .._base.errors import InputError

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
