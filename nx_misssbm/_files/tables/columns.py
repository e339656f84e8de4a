"""A table's cells as names, flags or an attribute of one type."""

import re
from collections.abc import Callable, Collection
from itertools import chain
from typing import Any

from ..._base.errors import warn
from .. import cells
from ..cells import INTEGER, NO_VALUE, NOT_AVAILABLE, REAL
from ..roles import heading
from .grid import Grid, Quoted

_TOTALS = ("total", "totals", "grandtotal", "sum", "all")
# A code, such as a well of a plate: programs write an exponent with its sign.
_LIKE_A_NUMBER = re.compile(r"[0-9]+[eE][0-9]+")
_WITH_UNIT = re.compile(r"-?[$€£¥] ?-?[0-9][0-9.,\s]*|-?[0-9][0-9.,\s]*[$€£%]")
# Fewer numbers than this do not show that every name is one.
_ENOUGH_NUMBERS = 4


def read_column(grid: Grid, position: int, parse: Callable[[str], Any], remedy: str) -> list[Any]:
    """Parse each distinct cell of a column once, and blame a failure on its line."""
    texts, values = grid.column(position), {}
    for cell in dict.fromkeys(texts):
        try:
            values[cell] = parse(cell)
        except ValueError:
            grid.fail(
                texts.index(cell), f"cannot read {cell!r} in {grid.label(position)}. {remedy}"
            )
    return list(map(values.__getitem__, texts))


def read_flags(grid: Grid, position: int, negated: bool = False) -> list[Any]:
    remedy = "Use true or false (also 1/0, yes/no, T/F), or leave it empty."
    flags = read_column(grid, position, cells.flag, remedy)
    return [not flag for flag in flags] if negated else flags


def read_names(grid: Grid, texts: list[str]) -> list[str]:
    names = {cell: cells.unguarded(cell) for cell in dict.fromkeys(texts)}
    if broken := next((cell for cell in names if "\n" in cell or "\r" in cell), None):
        grid.fail(
            next(k for k, row in enumerate(grid.rows) if broken in row),
            f"the name {broken!r} spans lines. Look for an unmatched quotation mark.",
        )
    return list(map(names.__getitem__, texts))


def read_ends(grid: Grid, texts: list[str]) -> list[str]:
    """The node that each cell names, however its number is spelled, or a blank for nobody."""
    names = _blanked(grid, read_names(grid, texts), texts, "")
    plain = {name: cells.plain_id(name) for name in set(names) - {""}}
    if len(set(plain.values())) == len(plain):
        return names
    if all(text.lstrip("-").isdecimal() for text in plain.values()):
        example = min(name for name, text in plain.items() if name != text)
        grid.notes.append(f"{example!r} is the node {plain[example]!r}, and so on")
        return [plain.get(name, "") for name in names]
    if twin := min((name for name, text in plain.items() if name != text in plain), default=None):
        warn(f"{twin!r} and {plain[twin]!r} were read as two nodes. If one, spell it alike.")
    return names


def is_total(name: str) -> bool:
    return heading(name) in _TOTALS


def warn_of_a_total(*names: str) -> None:
    """`names` are those of the last row or column, where a spreadsheet keeps its sums."""
    if total := next(filter(is_total, names), None):
        warn(f"{total!r} was read as a node. If it holds sums, delete it.")


def is_bare_gap(cell: str) -> bool:
    """Whether `cell` says NA, or the like, without quotation marks."""
    return cell in NOT_AVAILABLE and type(cell) is not Quoted


def _blanked(grid: Grid, values: list[Any], texts: list[str], blank: Any) -> list[Any]:
    """A bare NA means no value where the other cells are quoted by choice, or are numbers."""
    distinct = set(texts)
    if distinct.isdisjoint(NOT_AVAILABLE | NO_VALUE):
        return values
    others = distinct - NOT_AVAILABLE - NO_VALUE - {""}
    words = [cell for cell in others if not REAL.fullmatch(cell)]
    quoted = all(type(cell) is Quoted for cell in words) and _quoted_by_choice(grid, others)
    na_is_gap = quoted or (not words and len(others) >= _ENOUGH_NUMBERS)
    return [
        blank if cell in NO_VALUE or (na_is_gap and is_bare_gap(cell)) else value
        for value, cell in zip(values, texts, strict=True)
    ]


def _quoted_by_choice(grid: Grid, texts: Collection[str]) -> bool:
    needs = {grid.separator, '"', "\n"}
    return any(type(cell) is Quoted and needs.isdisjoint(cell) for cell in texts)


def read_attribute(grid: Grid, position: int) -> list[Any]:
    """A column of integers, reals or booleans if every cell agrees, and else of text."""
    texts = grid.column(position)
    filled = {cell for cell in set(texts) if not cells.is_empty(cell)}
    if all(cell.lower() in ("true", "false") for cell in filled):
        parse: Callable[[str], Any] | None = cells.flag
    else:
        parse = None if _is_text(grid, filled) else _numbers(grid, filled, grid.label(position))
    if parse:
        return read_column(grid, position, lambda cell: parse(cell) if cell in filled else None, "")
    values = read_column(grid, position, lambda cell: cells.unguarded(cell) or None, "")
    return _blanked(grid, values, texts, None)


def _is_text(grid: Grid, filled: set[str]) -> bool:
    """Whether quotation marks say so. They say little in a file that puts them everywhere."""
    if not all(type(cell) is Quoted and "," not in cell for cell in filled):
        return False
    if grid.is_headed is not None or any(map(_LIKE_A_NUMBER.fullmatch, filled)):
        return True
    sample = chain.from_iterable(row[:50] for row in grid.rows[:50])
    return any(type(cell) is not Quoted and REAL.fullmatch(cell) for cell in sample)


def _numbers(grid: Grid, filled: set[str], label: str) -> Callable[[str], Any] | None:
    """What reads every cell as a number, or None if they are not all beyond doubt."""
    if all(map(INTEGER.fullmatch, filled)):
        return int
    if others := [cell for cell in filled if not REAL.fullmatch(cell)]:
        if parse := cells.grouped(filled):
            return parse
        # As a covariate, text would be a category where the user meant a quantity.
        are_slips = len(others) < len(filled) / 3 or all(map(_WITH_UNIT.fullmatch, others))
        are_codes = any(cell.isascii() and cell.isdigit() for cell in others)
        doubtful = others if are_slips and not are_codes else []
    else:
        commas, points = ([cell for cell in filled if mark in cell] for mark in ",.")
        # 1,234 is a thousand or about one. Semicolons between the cells say that it is about one,
        # unless the column has decimal points. Beside decimal commas, 1.234 is in the same doubt.
        doubtful = cells.as_thousands(commas) if points or grid.separator != ";" else []
        doubtful = doubtful or (cells.as_thousands(points) if commas else [])
        if not doubtful and grid.separator == ";" and cells.as_thousands(points):
            warn(
                f"{label} holds {min(points)!r}, which was read as a decimal. "
                "If the point separates thousands, remove it."
            )
    if doubtful:
        warn(
            f"{label} was read as text because of {min(doubtful)!r}. "
            "If it holds numbers, write them plainly, as in 1234.5."
        )
    return None if others or doubtful else cells.number
