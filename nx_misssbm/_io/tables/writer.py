"""Writing tables that a spreadsheet opens without running or garbling them."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from ..atomic import write_text
from ..text import extension
from .cells import guarded


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    separator = "\t" if extension(path) == ".tsv" else ","
    buffer = io.StringIO()
    # Quoted, text stays in one cell also where a spreadsheet splits at semicolons.
    writer = csv.writer(buffer, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC)
    for row in chain([header], rows):
        writer.writerow([guarded(cell) if isinstance(cell, str) else cell for cell in row])
    # Excel needs the mark to recognise UTF-8, and other readers are spared it where they can be.
    text = buffer.getvalue()
    write_text(path, [text if text.isascii() else "\ufeff" + text])
