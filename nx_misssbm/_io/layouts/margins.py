"""Whether a table is a matrix, and which of its sides hold names. Both may be numbers."""

import re
from dataclasses import replace
from typing import Any

from ..._base.errors import InputError
from ..codes import Codes
from ..options import END_ROLES, Options
from ..tables import cells
from ..tables.outline import SAMPLE
from ..tables.table import Table

_CORNERS = ("", "id", "node", "name", "row", "label")


def layout_of(table: Table, is_headed: bool, options: Options) -> str:
    """The user's layout, or the one that fits. `is_headed` says: as an edge list would be."""
    codes = Codes(options)
    if options.layout == "bipartite":
        is_list = table.is_bare or options.columns.keys() & END_ROLES
        if is_list or (is_headed and table.width < 4) or _lists_pairs(table, codes):
            return "edges"
    if options.layout or table.is_bare or any(options.columns.values()):
        return options.layout or "edges"
    return "matrix" if _is_matrix(table, is_headed, codes) else "edges"


def _is_matrix(table: Table, is_headed: bool, codes: Codes) -> bool:
    first, body = table.first_row(), _body(table)
    height, width = len(body) + 1, table.width
    if height < 2 or width < 2:
        return False
    if height < 2 * width and _names_both_ways(first, _texts(body, 0)):
        return True
    if is_headed and not re.fullmatch(r"(V|n|node)\d+", first[-1]):  # as R heads a matrix
        return False
    is_square = abs(height - width) <= 1
    # In an edge list the second column holds names.
    if all(cells.is_flag(cell) or cell in codes for cell in body.column(1)[:SAMPLE]):
        if width == 2:
            return height == 2 and all(map(cells.is_flag, first + body.row(0)))
        return is_square or not codes.are_given
    if width > 4:
        return is_square or first.count("0") > 2
    if not is_square or width == 2:
        return False
    # So small a table may as well list pairs, but then its diagonal is not empty.
    entries = split_margins(table, codes, is_square=True)[0].frame.to_numpy(object)
    if len(entries) != entries.shape[1] or any(codes.value(x) > 0 for x in entries.diagonal()):
        return False
    return all(_is_entry(str(cell), codes) for cell in entries.ravel())


def _lists_pairs(table: Table, codes: Codes) -> bool:
    """Whether a table of two kinds of node has a row for each pair, and not for each node."""
    first, body = table.first_row(), _body(table)
    if table.width < 2 or not len(body):
        return False
    down, second = _texts(body, 0), _texts(body, 1)
    if not codes.edge and sum(not _is_entry(cell, codes) for cell in second) > len(second) / 2:
        return True
    are_ids = not _is_entry(down[0], codes) or (table.width < 4 and "0" not in down + second)
    return len(set(down)) < len(down) and are_ids and not _is_entry(first[0], codes)


def split_margins(table: Table, codes: Codes, is_square: bool) -> tuple[Table, Any, Any]:
    """The entries, the names of their rows and those of their columns. A side may have none."""
    top, left = _margins(table, codes, is_square)
    body = _body(table) if top else table
    down: list[Any] = _texts(body, 0) if left else []
    across: list[Any] = table.first_row()[left:] if top else []
    if body.frame.iloc[:, left:].empty:
        raise InputError("The table has no entries. It needs a row and a column for each node.")
    if table.is_typed and cells.Text not in map(type, body.column(0)):
        down, across = _with_integers(down), _with_integers(across)
    return replace(body, frame=body.frame.iloc[:, left:]), down, across


def _with_integers(names: list[str]) -> list[Any]:
    """The last name may be that of the sums."""
    numbers = [int(name) if re.fullmatch(r"0|-?[1-9]\d*", name) else name for name in names]
    return numbers if str not in map(type, numbers[:-1] or numbers) else names


def _body(table: Table) -> Table:
    return table if table.header else table.keeping(slice(1, None))


def _texts(table: Table, j: int) -> list[str]:
    return list(map(cells.text_of, table.column(j)))


def _margins(table: Table, codes: Codes, is_square: bool) -> tuple[int, int]:
    """How many rows above the entries, and how many columns to their left, hold names."""
    first, body = table.first_row(), _body(table)
    if not first:
        return 0, 0
    corner, *across = first
    down = _texts(body, 0)
    may_have_top = bool(table.header) or not table.is_typed
    # A blank corner may start a blank diagonal, but then the entries beside it repeat.
    are_distinct = all(len(set(side) - {""}) == len(side) for side in (across, down))
    is_open = not is_square or len(down) > 2 or not down or body.row(0)[1:2] != [""]
    has_blank_corner = not corner and are_distinct and is_open
    if may_have_top and (has_blank_corner or (is_square and _names_both_ways(first, down))):
        return 1, 1
    top = int(bool(table.header) or (may_have_top and _are_words(across, codes)))
    left = int(_are_words(down if top else [corner, *down], codes))
    if is_square:  # one row or column too many may be numbers that name the others
        excess = len(down) - top - (len(across) - left)
        if excess == 1 and not top and _could_be_names(first[left:]):
            return 1, left
        if excess == -1 and not left and _could_be_names([corner, *down][top:]):
            return top, 1
    elif top != left and may_have_top:
        rest = down if top else across
        if cells.heading(corner) in _CORNERS or _counts_up(rest):
            return 1, 1
        if len(rest) > 3 and _could_be_names(rest):
            raise InputError(
                f"The first {'column' if top else 'row'}, {corner!r}, could hold names or entries. "
                "Give both sides names, and leave the top left cell blank."
            )
    return top, left


def _is_entry(cell: str, codes: Codes) -> bool:
    return cell == "?" or cells.is_flag(cell) or cells.is_number(cell) or cell in codes


def _are_words(side: list[str], codes: Codes) -> bool:
    """Entries repeat and names do not, though a name may be 0, 1 or NA."""
    n_words = sum(not _is_entry(cell, codes) for cell in side)
    if len(set(side)) == len(side):
        return n_words > 0
    return n_words > len(side) / 2 and not codes.edge  # given those codes, any word is an entry


def _could_be_names(side: list[str]) -> bool:
    has_fractions = any(cells.is_number(cell) and cells.number(cell) % 1 for cell in side)
    return len(set(side)) == len(side) and not has_fractions and not all(map(cells.is_flag, side))


def _counts_up(side: list[str]) -> bool:
    if len(side) < 3 or not re.fullmatch("[0-9]{1,9}", side[0]):
        return False
    return side == [str(int(side[0]) + k) for k in range(len(side))]


def _names_both_ways(first: list[str], down: list[str]) -> bool:
    """Whether the first row lists the nodes of the first column, or else most of them."""
    corner, *across = first
    if cells.is_number(corner) and not _counts_up(first):
        return False
    if len(set(down)) < len(down) or not _could_be_names(across):
        return False
    return len(set(down) & set(across)) > max(len(down) / 2, 1)
