"""What the text of a cell means: a name, a flag, a number, or just text."""

import re
from collections.abc import Callable
from typing import Any

from ..._base.errors import warn
from ..._graphs.flags import parse_flag
from .table import Table

#: How R, pandas, spreadsheets and databases spell "no value".
NOT_AVAILABLE = frozenset(["na", "n/a", "#n/a", "<na>", "nan", "null", "none"])

# A spreadsheet takes a cell that starts so for a formula, unless an apostrophe comes first.
_FORMULA = r"'*\s*[=+\-@\t\r]"
# A leading zero marks a code, such as 007, rather than a number.
_INTEGER = re.compile(r"[+-]?(0|[1-9][0-9]{0,17})")
_REAL = re.compile(r"[+-]?((0|[1-9][0-9]{0,17})([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# As spreadsheets in other languages save true and false.
_LOCAL_FLAGS = {
    **dict.fromkeys(["wahr", "vrai", "verdadero", "vero", "waar", "verdadeiro"], True),
    **dict.fromkeys(["falsch", "faux", "falso", "onwaar"], False),
}


def guarded(text: str) -> str:
    """`text` as a cell that a spreadsheet will not evaluate."""
    return "'" + text if re.match(_FORMULA, text) else text


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and re.match(_FORMULA, cell) else cell


def is_empty(cell: str) -> bool:
    return not cell or cell.lower() in NOT_AVAILABLE


def number(cell: str) -> float:
    """Raises `ValueError` unless `cell` is a number, with a decimal point or comma."""
    if not _REAL.fullmatch(cell := cell.replace("−", "-")):
        raise ValueError(cell)
    return float(cell.replace(",", "."))


def flag(cell: str) -> bool | None:
    """Raises `ValueError` unless `cell` is true, false or empty."""
    if is_empty(cell):
        return None
    if cell.lower() in _LOCAL_FLAGS:
        return _LOCAL_FLAGS[cell.lower()]
    return parse_flag(number(cell) if _REAL.fullmatch(cell) else cell)


def read_column(
    table: Table, position: int, start: int, parse: Callable[[str], Any], remedy: str
) -> list[Any]:
    """Parse each distinct cell of a column once, and blame a failure on its line."""
    cells, values = table.column(position, start), {}
    for cell in dict.fromkeys(cells):
        try:
            values[cell] = parse(cell)
        except ValueError:
            name = repr(table.rows[0][position]) if start else position + 1
            table.fail(
                start + cells.index(cell), f"cannot read {cell!r} in column {name}. {remedy}"
            )
    return list(map(values.__getitem__, cells))


def read_flags(table: Table, position: int, start: int) -> list[bool | None]:
    remedy = "Use true or false (also 1/0, yes/no, T/F), or leave it empty."
    return read_column(table, position, start, flag, remedy)


def read_names(table: Table, position: int, start: int) -> list[str]:
    remedy = "A name cannot span lines: look for an unmatched quotation mark."
    return read_column(table, position, start, _name, remedy)


def _name(cell: str) -> str:
    if "\n" in cell or "\r" in cell:
        raise ValueError(cell)
    return unguarded(cell)


def read_attribute(table: Table, position: int, start: int) -> list[Any]:
    """A column of integers, reals or booleans if every cell agrees, and else of text."""
    filled = {cell for cell in set(table.column(position, start)) if not is_empty(cell)}
    column = table.rows[0][position] if start else position + 1
    commas, points = ([cell for cell in filled if mark in cell] for mark in ",.")
    # 1,234 is a thousand or about one. Semicolons between the cells say that it is about one,
    # unless the column also has decimal points. Beside decimal commas, 1.234 is in the same doubt.
    ambiguous = _as_thousands(commas) if points or table.separator != ";" else []
    ambiguous = ambiguous or (_as_thousands(points) if commas else [])
    parse: Callable[[str], Any]
    if all(map(_INTEGER.fullmatch, filled)):
        parse = int
    elif all(_REAL.fullmatch(cell.replace("−", "-")) for cell in filled) and not ambiguous:
        parse = number
        if table.separator == ";" and _as_thousands(points):
            warn(
                f"Column {column!r} holds {min(points)!r}, which was read as a decimal. "
                "If the point separates thousands, remove it."
            )
    elif all(cell.lower() in ("true", "false") for cell in filled):
        parse = flag
    else:
        _warn_if_mostly_numbers(column, filled, ambiguous)
        return read_column(table, position, start, lambda cell: unguarded(cell) or None, "")
    return read_column(table, position, start, lambda c: parse(c) if c in filled else None, "")


def _as_thousands(cells: list[str]) -> list[str]:
    """`cells`, if the mark in every one of them could separate thousands."""
    return cells if all(map(_THOUSANDS.fullmatch, cells)) else []


def _warn_if_mostly_numbers(column: str | int, cells: set[str], ambiguous: list[str]) -> None:
    """As a covariate, text would be a category where the user meant a quantity."""
    others = [cell for cell in cells if not _REAL.fullmatch(cell)]
    are_codes = any(cell.isascii() and cell.isdigit() for cell in others)
    if len(others) < len(cells) / 3 and not are_codes:
        warn(
            f"Column {column!r} was read as text because of {min(others or ambiguous)!r}. "
            "If it holds numbers, write them plainly, as in 1234.5."
        )
