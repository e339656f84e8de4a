"""Excel's workbooks, through calamine: a sheet becomes a grid."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..._base.errors import InputError, warn
from ..._base.limits import require_memory
from ..cells import REAL
from ..limits import require_room
from ..reading import listing
from ..roles import heading
from .grid import Grid, cell_of

_PAIRS = ("edges", "ties", "links", "pairs", "edgelist", "connections")
_NODES = ("nodes", "vertices", "people", "attributes", "nodelist", "elements")

# calamine holds a sheet as a full rectangle, with this many bytes for each cell.
_BYTES_A_CELL = 48
_MOST_EMPTY_CELLS = 2_000_000
_PLACE = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']([A-Za-z]{1,7})([0-9]{1,10})["'][^<>]*(?<!/)>"""
)
# calamine gives an error, and a formula that was never calculated, as an empty cell.
_ERROR = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*?\bt=["'])e(?=["'])""")
_NO_RESULT = re.compile(
    rb"""<(\w+:|)c\s[^<>]*?\b(r=["']\w+["'])[^<>]*>\s*<\1f\b[^<>]*(?:/>|>[^<]*</\1f>)\s*"""
    rb"""(<\1v\s*/>|<\1v></\1v>)?\s*</\1c>"""
)
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_UNCALCULATED = "#UNCALCULATED!"
# The records of the older format for an error, and for a formula that gave one.
_XLS_ERROR = re.compile(rb"(?s)\x05\x02\x08\x00.{7}\x01|\x06\x00.{8}\x02\x00.\x00{3}\xff\xff")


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
                data = _checked(data)
            elif _XLS_ERROR.search(data):
                warn(
                    "The workbook has cells with errors such as #N/A, and in .xls they are read as "
                    "empty. Save it as .xlsx."
                )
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

    def grid(self, sheet: str) -> Grid:
        with _blaming_the_file():
            found = self._book.get_sheet_by_name(sheet)
            values, first = found.to_python(), (found.start or (0,))[0] + 1
        require_room(sum(len(cell) for row in values for cell in row if isinstance(cell, str)))
        if lines := [line for line, row in enumerate(values, first) if _UNCALCULATED in row]:
            warn(
                f"{len(lines):,} row(s) of {sheet!r}, from line {lines[0]}, have a formula with no "
                "stored value, which was read as #N/A. Open the file in a spreadsheet and save it."
            )
        rows = {line: tuple(map(_cell, row)) for line, row in enumerate(values, first)}
        if not (rows := {line: row for line, row in rows.items() if any(row)}):
            raise InputError(f"The sheet {sheet!r} is empty. Choose among {listing(self._filled)}.")
        return Grid(list(rows.values()), list(rows))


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
    """Text that looks like a number stays text, and a typed NA is no value as in any table."""
    cell = "#N/A" if value == _UNCALCULATED else cell_of(value)
    return cell if REAL.fullmatch(cell) else str(cell).replace("\0", "\ufffd")


def _checked(data: bytes) -> bytes:
    """The archive, if it is small enough, with text in the cells that calamine would lose."""
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(new := io.BytesIO(), "w") as copy,
    ):
        require_room(sum(part.file_size for part in old.infolist()))
        if not any(name.lower().endswith("workbook.xml") for name in old.namelist()):
            raise InputError(
                "This zip archive is no workbook of Excel's. Unzip it, or save as CSV."
            )
        for name in dict.fromkeys(old.namelist()):
            _require_compact(part := old.read(name))
            copy.writestr(name, _NO_RESULT.sub(_with_a_result, _ERROR.sub(rb"\1str", part)))
    return new.getvalue()


def _with_a_result(formula: re.Match[bytes]) -> bytes:
    if formula[3] and re.match(rb"""[^>]*\bt=["']str""", formula[0]):  # empty text is a result
        return formula[0]
    return formula.expand(rb'<\1c \2 t="str"><\1v>%b</\1v></\1c>' % _UNCALCULATED.encode())


def _require_compact(sheet: bytes) -> None:
    """calamine fills the whole rectangle that the farthest cells span."""
    letters, lines = set(), set()
    for match in _PLACE.finditer(sheet):
        letters.add(match[1])
        lines.add(match[2])
    height, width = max(map(int, lines), default=0), max(map(_column_number, letters), default=0)
    size = f"A sheet of {height:,} rows and {width:,} columns"
    if height * width - len(lines) * len(letters) > _MOST_EMPTY_CELLS:
        raise InputError(f"{size} has mostly empty ones. Delete any stray cell far from the table.")
    require_memory(_BYTES_A_CELL * height * width, size, "Delete any stray cell, or save as CSV")


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**k for k, letter in enumerate(letters.upper()[::-1]))


@contextmanager
def _blaming_the_file() -> Iterator[None]:
    from python_calamine import CalamineError

    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # A panic in Rust arrives as an exception whose class cannot be imported.
        is_panic = type(error).__name__ == "PanicException"
        if not (is_panic or isinstance(error, (CalamineError, *_FAULTS))):
            raise
        raise InputError(
            f"The workbook cannot be opened ({error}). Save it again as .xlsx, with no password."
        ) from None
