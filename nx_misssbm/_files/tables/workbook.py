"""Excel's workbooks, through calamine: a sheet becomes the text of a table."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time
from typing import Any

from ..._base.errors import InputError, warn
from ..._base.limits import require_memory
from ..cells import REAL
from ..reading import listing
from ..roles import heading
from ..text import require_room
from .rows import SHEET

_PAIRS = ("edges", "ties", "links", "pairs", "edgelist", "connections")
_NODES = ("nodes", "vertices", "people", "attributes", "nodelist", "elements")

# calamine holds a sheet as a full rectangle, with this many bytes for each cell.
_BYTES_A_CELL = 48
_REFERENCE = re.compile(rb"""\br\s*=\s*["']([A-Za-z]+)([0-9]{1,10})["']""")


class Workbook:
    def __init__(self, data: bytes) -> None:
        try:
            from python_calamine import CalamineWorkbook, SheetTypeEnum
        except ImportError:
            raise InputError(
                "A workbook needs python-calamine. Install it: pip install 'nx-misssbm[excel]', "
                "or save the sheet as CSV."
            ) from None
        with _blaming_the_file():
            if data.startswith(b"PK"):
                _require_room(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            self.sheets = self._book.sheet_names
            self._filled = [
                sheet.name
                for sheet in self._book.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet
                and self._book.get_sheet_by_name(sheet.name).height
            ]
        if not self._filled:
            raise InputError("The workbook is empty. Save or export it again.")

    def sheet_of_pairs(self, wanted: str | int | None) -> str:
        if wanted is not None:
            return choose(self.sheets, wanted, "sheet")
        names = [name for name in self._filled if heading(name) not in _NODES] or self._filled
        names = [name for name in names if heading(name) in _PAIRS] or names
        if len(names) > 1:
            warn(
                f"Read the sheet {names[0]!r}, and not {listing(names[1:])}. "
                "Choose one with sheet= (--sheet)."
            )
        return names[0]

    def sheet_of_nodes(self, wanted: str | int | None, taken: str | None) -> str:
        if wanted is not None:
            return choose(self.sheets, wanted, "sheet")
        names = [name for name in self._filled if name != taken]
        names = [name for name in names if heading(name) in _NODES] or names
        if len(names) != 1:
            raise InputError(
                f"Cannot tell which of the sheets {listing(self._filled)} lists the nodes. "
                "Call it 'nodes'."
            )
        return names[0]

    def text(self, sheet: str) -> str:
        """The sheet with tabs between its cells, and each row on the line of its number."""
        with _blaming_the_file():
            rows = self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        require_room(sum(len(cell) for row in rows for cell in row if isinstance(cell, str)))
        text = "\n".join("\t".join(map(_cell, row)) for row in rows)
        if not text.strip():
            raise InputError(f"The sheet {sheet!r} is empty. Choose among {listing(self._filled)}.")
        return SHEET + text.replace("\0", "\ufffd")


def choose(names: list[str], wanted: str | int, what: str) -> str:
    """The one of `names` that is `wanted`, by its name in any case or its number from 1."""
    text = str(wanted)
    if isinstance(wanted, str):
        found = [name for name in names if name.strip().casefold() == text.strip().casefold()]
        if found:
            return text if text in found else found[0]
    if text.isdecimal() and 1 <= int(text) <= len(names):
        return names[int(text) - 1]
    raise InputError(f"There is no {what} {wanted!r}. Choose among {listing(names)}.")


def _cell(value: Any) -> str:
    if isinstance(value, str):
        # Quoted, text that looks like a number stays text.
        needs_quotes = REAL.fullmatch(value.strip()) or re.search('["\t\r\n]', value)
        return '"' + value.replace('"', '""') + '"' if needs_quotes else value
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        return str(int(value))
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _require_room(data: bytes) -> None:
    """Measure the unpacked parts, and the rectangle that each sheet's farthest cells span."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_room(sum(part.file_size for part in archive.infolist()))
        if not any(name.lower().endswith("workbook.xml") for name in archive.namelist()):
            raise InputError(
                "This zip archive is no workbook of Excel's. Unzip it, or save as CSV."
            )
        for part in archive.infolist():
            letters, height = set(), 0
            for match in _REFERENCE.finditer(archive.read(part)):
                letters.add(match[1].upper())
                height = max(height, int(match[2]))
            width = max(map(_column_number, letters), default=0)
            require_memory(
                _BYTES_A_CELL * height * width,
                f"A sheet of {height:,} rows and {width:,} columns",
                "Delete any stray cell far from the table",
            )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**k for k, letter in enumerate(letters[:7][::-1]))


@contextmanager
def _blaming_the_file() -> Iterator[None]:
    from python_calamine import CalamineError

    faults = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # A panic in Rust arrives as an exception whose class cannot be imported.
        if (
            not isinstance(error, (*faults, ValueError))
            and type(error).__name__ != "PanicException"
        ):
            raise
        raise InputError(
            f"The workbook cannot be opened ({error}). Save it again as .xlsx, with no password."
        ) from None
