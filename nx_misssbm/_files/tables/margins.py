"""Telling the names around a matrix from its entries. Both may be numbers."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, islice

from ..._base.errors import warn
from .. import cells
from ..codes import UNREADABLE, Codes
from ..options import how_to_say
from ..roles import heading
from .columns import read_names
from .table import Table

IF_TWO_KINDS = f"If they are two kinds of node, pass {how_to_say('layout', 'bipartite')}."

_CORNERS = ("", "id", "node", "name", "row", "label")


def is_entry(cell: str, codes: Codes) -> bool:
    readable = Codes().value(cell) != UNREADABLE
    return readable or cell in codes or bool(cells.REAL.fullmatch(cell))


def is_binary(cell: str, codes: Codes) -> bool:
    with suppress(ValueError):
        cells.flag(cell)
        return True
    return cell == "?" or cell in codes


def names_both_ways(table: Table, codes: Codes) -> bool:
    """Whether the first row and the first column list the same nodes."""
    (corner, *across), down = table.rows[0], table.column(0, 1)
    if not (len(across) == len(down) == len(set(down)) > 1 and set(across) == set(down)):
        return False
    if not corner or _are_words(down, codes) or _is_open(table, codes):
        return True
    return len(down) > 2 and _are_numbered(down, table, codes)


def square_margins(table: Table, codes: Codes) -> tuple[int, int]:
    """How many rows above the entries, and how many columns to their left, hold names."""
    across, down = table.rows[0], table.column(0)
    if names_both_ways(table, codes):
        return 1, 1
    top, left = _worded_margins(table, codes)
    excess = len(down) - top - (len(across) - left)
    if excess == 1 and not top and _are_numbered(across[left:], table, codes):
        return 1, left
    if excess == -1 and not left and _are_numbered(down[top:], table, codes):
        return top, 1
    return top, left


def rectangle_margins(table: Table, codes: Codes) -> tuple[int, int]:
    """As `square_margins`, where the shape is no guide."""
    top, left = _worded_margins(table, codes)
    if top == left:
        return top, left
    rest = table.column(0, 1) if top else table.rows[0][1:]
    if heading(table.rows[0][0]) in _CORNERS or (
        len(rest) > 2 and _are_numbered(rest, table, codes)
    ):
        return 1, 1
    if len(set(rest)) == len(rest) > 3:
        warn(
            f"The first {'column' if top else 'row'}, {table.rows[0][0]!r}, was read as entries. "
            "If it holds names, leave the top left cell blank."
        )
    return top, left


def _worded_margins(table: Table, codes: Codes) -> tuple[int, int]:
    across, down = table.rows[0][1:], table.column(0, 1)
    if _is_open(table, codes) and all(_are_distinct(texts) for texts in (across, down)):
        numbers = not _are_words(across, codes) and not _are_words(down, codes)
        if numbers or not table.rows[0][0]:
            return 1, 1
    top = int(_are_words(across, codes))
    return top, int(_are_words(table.column(0, top), codes))


def _is_open(table: Table, codes: Codes) -> bool:
    """Whether the top left cell is no entry, nor what the diagonal is filled with."""
    corner = table.rows[0][0]
    next_on_diagonal = table.rows[1][1:2] if len(table.rows) > 1 else ()
    return not (corner and is_entry(corner, codes)) and corner not in next_on_diagonal


def _are_words(texts: Sequence[str], codes: Codes) -> bool:
    """Entries repeat and names do not, though a name may be 0, 1 or NA."""
    distinct = len(set(texts)) == len(texts)
    words = sum(not is_entry(cell, codes) for cell in texts)
    # Given the codes of the edges, any other word may be an entry.
    return (words > len(texts) / 2 and (distinct or codes.edge is None)) or (words > 0 and distinct)


def _are_distinct(texts: Sequence[str]) -> bool:
    return len(set(texts)) == len(texts) and not all(is_binary(cell, Codes()) for cell in texts)


def _are_numbered(texts: Sequence[str], table: Table, codes: Codes) -> bool:
    """Whether numbers are names: they count up, or nothing else is above 1."""
    if not _are_distinct(texts):
        return False
    if all(map(cells.INTEGER.fullmatch, texts)) and len(texts) > 2:
        first = int(texts[0])
        if list(map(int, texts)) == list(range(first, first + len(texts))):
            return True
    inside = set(chain.from_iterable(row[1:] for row in islice(table.rows, 1, None)))
    return all(is_binary(cell, codes) or not is_entry(cell, codes) for cell in inside)


def row_names(table: Table, top: int) -> list[str]:
    return _distinct(table, read_names(table, 0, top), range(top, len(table.rows)))


def column_names(table: Table, left: int) -> list[str]:
    names = [cells.unguarded(cell) for cell in table.rows[0][left:]]
    return _distinct(table, names, [0] * len(names))


def _distinct(table: Table, names: list[str], rows: Sequence[int]) -> list[str]:
    seen: set[str] = set()
    for name, row in zip(names, rows, strict=True):
        if not name or name in seen:
            table.fail(
                row,
                f"the name {name!r} is blank or repeated. Rename it. If the table lists pairs, "
                f"pass {how_to_say('layout', 'edges')}.",
            )
        seen.add(name)
    return names


def square_names(table: Table, top: int, left: int) -> tuple[list[str], list[int]]:
    """The names of the nodes in the order of the rows, and the position of each one's column."""
    across = [cells.unguarded(cell) for cell in table.rows[0][left:]]
    order = list(range(len(across)))
    names = row_names(table, top) if left else column_names(table, left)
    if not top:
        return names, order
    if set(across) == set(names):
        position = {name: j for j, name in enumerate(across)}
        return names, [position[name] for name in names]
    numbered = names in ([str(i) for i in order], [str(i + 1) for i in order])
    named_across = len(set(across)) == len(across) and not all(map(_is_alias, across, names, order))
    if numbered and named_across:
        return across, order
    for name, label, j in zip(names, across, order, strict=True):
        if not _is_alias(label, name, j):
            table.fail(
                top + j,
                f"the row is called {name!r} and its column {label!r}. Give the rows and the "
                f"columns the same names. {IF_TWO_KINDS}",
            )
    return names, order


def _is_alias(label: str, name: str, position: int) -> bool:
    """Whether `label` is what R makes of `name` in a header, or merely numbers the column."""
    syntactic = re.sub(r"[^\w.]", ".", name)
    aliases = map(str.casefold, (name, syntactic, f"X{syntactic}", f"{syntactic}."))
    return label.casefold() in aliases or label.lstrip("VX") == str(position + 1)
