"""A table's column as names, flags or an attribute of one type."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import chain
from typing import Any

from ..._base.errors import InputError, warn
from .. import cells
from ..cells import INTEGER, NO_VALUE, NOT_AVAILABLE, REAL
from ..roles import heading
from .table import Quoted, Table

_TOTALS = ("total", "totals", "grandtotal", "sum", "all")
# A code, such as a well of a plate: programs write an exponent with its sign.
_LIKE_A_NUMBER = re.compile(r"[0-9]+[eE][0-9]+")
_WITH_UNIT = re.compile(r"-?[$€£¥] ?-?[0-9][0-9.,\s]*|-?[0-9][0-9.,\s]*[$€£%]")
# Fewer numbers than this do not show that every name is one.
_ENOUGH_NUMBERS = 4


def read_column(
    table: Table, position: int, start: int, parse: Callable[[str], Any], remedy: str
) -> list[Any]:
    """Parse each distinct cell of a column once, and blame a failure on its line."""
    texts, values = table.column(position, start), {}
    for cell in dict.fromkeys(texts):
        try:
            values[cell] = parse(cell)
        except ValueError:
            name = repr(table.rows[0][position]) if start else position + 1
            table.fail(
                start + texts.index(cell), f"cannot read {cell!r} in column {name}. {remedy}"
            )
    return list(map(values.__getitem__, texts))


def read_flags(table: Table, position: int, start: int, negated: bool = False) -> list[Any]:
    remedy = "Use true or false (also 1/0, yes/no, T/F), or leave it empty."
    flags = read_column(table, position, start, cells.flag, remedy)
    return [not flag for flag in flags] if negated else flags


def read_names(table: Table, position: int, start: int) -> list[str]:
    remedy = "A name cannot span lines: look for an unmatched quotation mark."
    return read_column(table, position, start, _name, remedy)


def _name(cell: str) -> str:
    if "\n" in cell or "\r" in cell:
        raise ValueError(cell)
    return cells.unguarded(cell)


def warn_of_a_total(*names: str) -> None:
    """`names` are those of the last row or column, where a spreadsheet keeps its sums."""
    if total := next((name for name in names if heading(name) in _TOTALS), None):
        warn(f"{total!r} was read as a node. If it holds sums, delete it.")


def refuse_dictionaries(texts: Iterable[str]) -> None:
    """NetworkX writes an edge's attributes so, and their words would pass for cells."""
    if any(text.startswith("{'") or text == "{}" for text in texts):
        raise InputError("The rows hold Python dictionaries. Save the graph as GraphML.")


def read_ends(table: Table, positions: Sequence[int], start: int) -> list[list[str]]:
    """Columns that name the same nodes, with a blank where a cell names nobody."""
    texts = [table.column(j, start) for j in positions]
    names = [read_names(table, j, start) for j in positions]
    distinct = set(chain.from_iterable(texts))
    if gaps := _gaps(table, distinct):
        names = [_blanked(*column, gaps, "") for column in zip(names, texts, strict=True)]
    plain = {name: cells.plain_id(name) for name in distinct - gaps - {""}}
    if len(set(plain.values())) == len(plain):
        return names
    if all(text.lstrip("-").isdecimal() for text in plain.values()):
        example = min(name for name, text in plain.items() if name != text)
        table.notes.append(f"{example!r} is the node {plain[example]!r}, and so on")
        return [[str(plain.get(name, name)) for name in column] for column in names]
    if twin := min((name for name, text in plain.items() if name != text in plain), default=None):
        warn(f"{twin!r} and {plain[twin]!r} were read as two nodes. If one, spell it alike.")
    return names


def _gaps(table: Table, distinct: set[str]) -> set[str]:
    """The cells that mean no value when bare. NA does where text is quoted or there is none."""
    others = distinct - NOT_AVAILABLE - NO_VALUE - {""}
    if not distinct & NOT_AVAILABLE:
        return distinct & NO_VALUE
    words = [cell for cell in others if not REAL.fullmatch(cell)]
    quoted = all(type(cell) is Quoted for cell in words) and _quoted_by_choice(table, others)
    numbered = not words and len(others) >= _ENOUGH_NUMBERS
    return distinct & (NO_VALUE | NOT_AVAILABLE if quoted or numbered else NO_VALUE)


def _quoted_by_choice(table: Table, texts: Collection[str]) -> bool:
    needs = {table.separator, '"', "\n"}
    return any(type(cell) is Quoted and needs.isdisjoint(cell) for cell in texts)


def _blanked(values: list[Any], texts: list[str], gaps: set[str], blank: Any) -> list[Any]:
    return [
        blank if cell in gaps and (cell in NO_VALUE or type(cell) is not Quoted) else value
        for value, cell in zip(values, texts, strict=True)
    ]


def bare_gaps(table: Table, position: int, start: int) -> list[int]:
    """The rows in which a column says NA, or the like, without quotation marks."""
    return [
        row
        for row, cell in enumerate(table.column(position, start))
        if cell in NOT_AVAILABLE and type(cell) is not Quoted
    ]


def read_attribute(table: Table, position: int, start: int) -> list[Any]:
    """A column of integers, reals or booleans if every cell agrees, and else of text."""
    texts = table.column(position, start)
    distinct = set(texts)
    filled = {cell for cell in distinct if not cells.is_empty(cell)}
    column = table.rows[0][position] if start else position + 1
    if all(cell.lower() in ("true", "false") for cell in filled):
        parse: Callable[[str], Any] | None = cells.flag
    else:
        parse = None if _is_text(table, filled, start) else _numbers(table, filled, column)
    if parse:
        return read_column(table, position, start, lambda c: parse(c) if c in filled else None, "")
    values = read_column(table, position, start, lambda cell: cells.unguarded(cell) or None, "")
    gaps = _gaps(table, distinct)
    return _blanked(values, texts, gaps, None) if gaps else values


def _is_text(table: Table, filled: set[str], start: int) -> bool:
    """Whether quotation marks say so. They say little in a file that puts them everywhere."""
    if not all(type(cell) is Quoted and "," not in cell for cell in filled):
        return False
    sample = chain.from_iterable(table.rows[start : start + 50])
    selective = any(type(cell) is not Quoted and REAL.fullmatch(cell) for cell in sample)
    return selective or any(map(_LIKE_A_NUMBER.fullmatch, filled))


def _numbers(table: Table, filled: set[str], column: str | int) -> Callable[[str], Any] | None:
    """What reads every cell as a number, or None if they are not all beyond doubt."""
    if all(map(INTEGER.fullmatch, filled)):
        return int
    if not all(map(REAL.fullmatch, filled)):
        if not (parse := cells.grouped(filled)):
            _warn_if_mostly_numbers(column, filled)
        return parse
    commas, points = ([cell for cell in filled if mark in cell] for mark in ",.")
    # 1,234 is a thousand or about one. Semicolons between the cells say that it is about one,
    # unless the column also has decimal points. Beside decimal commas, 1.234 is in the same doubt.
    ambiguous = cells.as_thousands(commas) if points or table.separator != ";" else []
    if ambiguous := ambiguous or (cells.as_thousands(points) if commas else []):
        _warn_of_text(column, min(ambiguous))
        return None
    if table.separator == ";" and cells.as_thousands(points):
        warn(
            f"Column {column!r} holds {min(points)!r}, which was read as a decimal. "
            "If the point separates thousands, remove it."
        )
    return cells.number


def _warn_if_mostly_numbers(column: str | int, filled: set[str]) -> None:
    """As a covariate, text would be a category where the user meant a quantity."""
    others = [cell for cell in filled if not REAL.fullmatch(cell)]
    are_codes = any(cell.isascii() and cell.isdigit() for cell in others)
    if (len(others) < len(filled) / 3 or all(map(_WITH_UNIT.fullmatch, others))) and not are_codes:
        _warn_of_text(column, min(others))


def _warn_of_text(column: str | int, cell: str) -> None:
    warn(
        f"Column {column!r} was read as text because of {cell!r}. "
        "If it holds numbers, write them plainly, as in 1234.5."
    )
