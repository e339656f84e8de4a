"""Excel's workbooks as frames of cells.

calamine is called directly, since `pandas.read_excel` reads an error as a blank, and cannot ask
for the merged cells.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._base.errors import InputError, warn
from ..._base.limits import require_memory
from ..limits import require_room
from ..options import choose, listing
from .cells import NOT_AVAILABLE, cell_of, heading
from .outline import Shape, find_table
from .table import Table

_PAIRS = ("edges", "ties", "links", "pairs", "edgelist", "connections")
_NODES = ("nodes", "vertices", "people", "attributes", "nodelist", "elements")

# calamine holds a sheet as a full rectangle, with this many bytes for each cell.
_BYTES_A_CELL = 48
_MOST_EMPTY_CELLS = 2_000_000
_PLACE = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']([A-Za-z]{1,7})([0-9]{1,10})["'][^<>]*(?<!/)>"""
)
# A formula with no value. Empty text is a value, and has the type "str".
_UNCALCULATED = re.compile(
    rb"""<(\w+:|)c\s(?![^<>]*\bt=["']str)[^<>]*?\b(r=["']\w+["'])[^<>]*>\s*"""
    rb"""<\1f\b[^<>]*(?:/>|>[^<]*</\1f>)\s*(?:<\1v\s*/>|<\1v></\1v>)?\s*</\1c>"""
)
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def read_sheet(
    data: bytes, wanted: str | int | None, default: Callable[[list[str]], str], shape: Shape
) -> tuple[Table, str]:
    """The `wanted` sheet, or else the `default` among those that are filled, and its name."""
    try:
        import python_calamine as calamine
    except ImportError:
        raise InputError(
            "A workbook needs python-calamine. Install it: pip install 'nx-misssbm[excel]', "
            "or save the sheet as CSV."
        ) from None
    try:
        data = _checked(data) if data.startswith(b"PK") else data
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [x.name for x in book.sheets_metadata if x.typ == calamine.SheetTypeEnum.WorkSheet]
        sheets = {name: book.get_sheet_by_name(name, load_merged_cells=True) for name in names}
        filled = [name for name in names if sheets[name].height]
        if not filled:
            raise InputError("The workbook is empty. Save or export it again.")
        name = choose(book.sheet_names, wanted or default(filled), "sheet")
        if name not in filled:
            raise InputError(f"The sheet {name!r} is empty. Choose among {listing(filled)}.")
        rows = sheets[name].to_python(skip_empty_area=False, preserve_errors=True)
    except BaseException as error:
        # A panic in Rust arrives as an exception whose class cannot be imported.
        is_panic = type(error).__name__ == "PanicException"
        is_damaged = is_panic or isinstance(error, (calamine.CalamineError, *_FAULTS))
        if isinstance(error, InputError) or not is_damaged:
            raise
        raise InputError(
            f"The workbook cannot be opened ({error}). Save it again as .xlsx, with no password."
        ) from None
    require_room(sum(len(cell) for row in rows for cell in row if isinstance(cell, str)))
    grid = np.array([list(map(_cell, row)) for row in rows], object)
    for (top, left), (bottom, right) in sheets[name].merged_cell_ranges:
        # A range that has its row to itself is a title, and stays one cell.
        if np.count_nonzero(grid[top : top + 1] != "") > 1 and left < grid.shape[1]:
            grid[top : bottom + 1, left : right + 1] = grid[top, left]
    table = find_table(grid, np.full(len(grid), grid.shape[1]), "\t", shape)
    table.notes.insert(0, f"sheet {name!r}")
    return table, name


def sheet_of_pairs(names: list[str]) -> str:
    names = [name for name in names if heading(name) not in _NODES] or names
    first, *others = [name for name in names if heading(name) in _PAIRS] or names
    if others:
        warn(f"Read the sheet {first!r}, and not {listing(others)}. Choose with sheet= (--sheet).")
    return first


def sheet_of_nodes(names: list[str], taken: str | None) -> str:
    free = [name for name in names if name != taken]
    found = [name for name in free if heading(name) in _NODES] or free
    if len(found) != 1:
        sheets = f"the sheets {listing(names)}"
        raise InputError(f"Cannot tell which of {sheets} lists the nodes. Call it 'nodes'.")
    return found[0]


def _cell(value: Any) -> Any:
    """A typed NA is no value, as in any table. So is each of calamine's errors."""
    if type(value).__name__ == "CellError":
        return "#N/A"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:  # Excel's 15 digits
        return int(value)
    if isinstance(value, bool):  # as a boolean it would be equal to 1 or 0
        return str(value)
    return value if value in NOT_AVAILABLE else cell_of(value)


def _checked(data: bytes) -> bytes:
    """The archive, if it is small enough, with an error in each formula that has no value."""
    n_formulas = 0
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(new := io.BytesIO(), "w") as copy,
    ):
        require_room(sum(part.file_size for part in old.infolist()))
        if not any(name.lower().endswith("workbook.xml") for name in old.namelist()):
            raise InputError("This archive is no workbook of Excel's. Unzip it, or save as CSV.")
        for name in dict.fromkeys(old.namelist()):
            _require_compact(part := old.read(name))
            part, n = _UNCALCULATED.subn(rb'<\1c \2 t="e"><\1v>#N/A</\1v></\1c>', part)
            copy.writestr(name, part)
            n_formulas += n
    if n_formulas:
        warn(
            f"{n_formulas:,} formula(s) have no stored value, and were read as #N/A. "
            "Open the file in a spreadsheet and save it."
        )
    return new.getvalue()


def _require_compact(sheet: bytes) -> None:
    """calamine fills the whole rectangle that the farthest cells span."""
    letters, lines = set(), set()
    for match in _PLACE.finditer(sheet):
        letters.add(match[1])
        lines.add(match[2])
    height = max(map(int, lines), default=0)
    width = max(map(_column_number, letters), default=0)
    size = f"A sheet of {height:,} rows and {width:,} columns"
    if height * width - len(lines) * len(letters) > _MOST_EMPTY_CELLS:
        raise InputError(f"{size} has mostly empty ones. Delete any stray cell far from the table.")
    require_memory(_BYTES_A_CELL * height * width, size, "Delete any stray cell, or save as CSV")


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number
