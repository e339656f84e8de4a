"""Whether a grid is a matrix, and which of its sides hold names. Both may be numbers."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain

from ..._base.errors import warn
from .. import cells
from ..codes import UNREADABLE, Codes
from ..options import Options
from ..roles import heading
from .grid import Grid

_CORNERS = ("", "id", "node", "name", "row", "label")


def fits(grid: Grid, names_ends: bool, options: Options) -> bool:
    """`names_ends` says that the header could be an edge list's, as R's V1, V2, V3 could."""
    rows, height, width, codes = grid.rows, len(grid.rows), grid.width, options.codes
    if height < 2 or width < 2:
        return False
    if _names_both_ways(grid, codes):
        return True
    if names_ends and not re.fullmatch(r"(V|n|node)\d+", rows[0][-1]):
        return False
    if width == 2:
        return height == 2 and all(_is_binary(cell, codes) for cell in chain(*rows))
    # In an edge list the second column holds names. A wide table may have a few faulty entries.
    if all(_is_binary(cell, codes) for cell in set(grid.column(1)[1:])):
        return not codes or abs(height - width) <= 1
    if abs(height - width) > 1:
        return sum(row[:2] == ("0", "0") for row in rows) > 1 and width > 4
    top, left = margins(grid, codes, is_square=True)
    if width > 4 or height - top != width - left:
        return width > 4
    inside = [row[left:] for row in rows[top:]]
    has_diagonal = any(codes.value(row[i]) > 0 for i, row in enumerate(inside))
    return all(is_entry(cell, codes) for cell in chain(*inside)) and not has_diagonal


def margins(grid: Grid, codes: Codes, is_square: bool) -> tuple[int, int]:
    """How many rows above the entries, and how many columns to their left, hold names."""
    (corner, *across), down = grid.rows[0], grid.column(0)[1:]
    worded = _are_words(across, codes), _are_words(down, codes)
    # One side of a rectangle may have two nodes, and call them 0 and 1.
    sides = [_are_distinct(side) for side in (across, down) if is_square or side != ["0", "1"]]
    may_be_filled = is_square or "" in (*across, *down)
    is_named = _is_open(grid, codes, may_be_filled) and all(sides) and any(sides)
    if (is_named and not (corner and any(worded))) or (is_square and _names_both_ways(grid, codes)):
        return int(grid.is_headed is not False), 1
    top = int(worded[0] if grid.is_headed is None else grid.is_headed)
    left = int(worded[1] if top else _are_words([corner, *down], codes))
    if is_square:  # one row or column too many may be numbers that name the others
        excess = len(down) - top - (len(across) - left)
        if excess == 1 and not top and _are_numbered(grid.rows[0][left:], grid, codes):
            return 1, left
        if excess == -1 and not left and _are_numbered([corner, *down][top:], grid, codes):
            return top, 1
    elif top != left and (top or grid.is_headed is None):
        rest = down if top else across
        if heading(corner) in _CORNERS or (len(rest) > 2 and _are_numbered(rest, grid, codes)):
            return 1, 1
        if len(set(rest)) == len(rest) > 3:
            warn(
                f"The first {'column' if top else 'row'}, {corner!r}, was read as entries. "
                "If it holds names, leave the top left cell blank."
            )
    return top, left


def is_entry(cell: str, codes: Codes) -> bool:
    return Codes().value(cell) != UNREADABLE or cell in codes or bool(cells.REAL.fullmatch(cell))


def _is_binary(cell: str, codes: Codes) -> bool:
    with suppress(ValueError):
        cells.flag(cell)
        return True
    return cell == "?" or cell in codes


def _names_both_ways(grid: Grid, codes: Codes) -> bool:
    """Whether the first row lists the nodes of the first column, or else most of them."""
    (corner, *across), down = grid.rows[0], grid.column(0)[1:]
    shared = len(set(down) & set(across))
    if shared <= max(len(down) / 2, bool(corner)):
        return False
    if not shared == len(down) == len(across) > 1:
        has_entries = len(across) > 2 or all(is_entry(c, codes) for c in grid.column(1)[1:])
        has_names = len(set(across)) == len(across) or not all(is_entry(c, codes) for c in across)
        return has_entries and has_names and _is_open(grid, codes)
    if not corner or _are_words(down, codes) or _is_open(grid, codes):
        return True
    return len(down) > 2 and _are_numbered(down, grid, codes)


def _is_open(grid: Grid, codes: Codes, may_be_filled: bool = True) -> bool:
    """Whether the top left cell is no entry, nor what the diagonal is filled with."""
    corner, next_on_diagonal = grid.rows[0][0], [row[1:2] for row in grid.rows[1:2]]
    is_filler = may_be_filled and [(corner,)] == next_on_diagonal and not grid.is_headed
    return not (corner and is_entry(corner, codes)) and not is_filler


def _are_words(texts: Sequence[str], codes: Codes) -> bool:
    """Entries repeat and names do not, though a name may be 0, 1 or NA."""
    distinct = len(set(texts)) == len(texts)
    words = sum(not is_entry(cell, codes) for cell in texts)
    # Given the codes of the edges, any other word may be an entry.
    return (words > len(texts) / 2 and (distinct or codes.edge is None)) or (words > 0 and distinct)


def _are_distinct(texts: Sequence[str]) -> bool:
    return len(set(texts)) == len(texts) and not all(_is_binary(cell, Codes()) for cell in texts)


def _are_numbered(texts: Sequence[str], grid: Grid, codes: Codes) -> bool:
    """Whether numbers are names: they count up, or nothing else is above 1."""
    if not _are_distinct(texts) or all(_is_binary(cell, codes) for cell in texts):
        return False
    are_integers = len(texts) > 2 and all(map(cells.INTEGER.fullmatch, texts))
    if are_integers and all(int(text) == int(texts[0]) + k for k, text in enumerate(texts)):
        return True
    inside = set(chain.from_iterable(row[1:] for row in grid.rows[1:]))
    return all(_is_binary(cell, codes) or not is_entry(cell, codes) for cell in inside)
