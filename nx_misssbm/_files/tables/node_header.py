"""Telling whether a table of nodes has a header."""

import re
from contextlib import suppress
from dataclasses import replace

from .. import cells
from ..roles import Roles, heading
from .node_keys import KEY_HEADINGS, Keys
from .rows import SHEET
from .shape import read_table
from .table import Row, Table


def read_nodes(text: str, roles: Roles, known: tuple[Keys, ...]) -> tuple[Table, int]:
    """The table, and the number of its header rows."""
    named = heading(str(roles.get("node", "")))
    wanted = {named} if named and not named.isdecimal() else set(KEY_HEADINGS)

    def is_header(row: Row) -> bool:
        return not wanted.isdisjoint(map(heading, row))

    table = read_table(text, is_header)
    if is_header(table.rows[0]) or not _is_data(table, known):
        return table, 1
    # R heads a single column with a single name, which looks like a title.
    above = [cell for cell in (table.titles or [()])[-1] if cell]
    if len(table.rows[0]) == 2 and len(above) == 1 and _stands_right_above(text, table):
        rows, lines = [("", above[0]), *table.rows], [table.lines[0] - 1, *table.lines]
        return replace(table, rows=rows, lines=lines, titles=table.titles[:-1]), 1
    return table, 0


def _stands_right_above(text: str, table: Table) -> bool:
    """Whether the last title is next to the table, and quoted or over the second column."""
    line = text.splitlines()[table.lines[0] - 2].strip(" " + SHEET)
    return line.startswith(('"', table.separator)) and bool(line.strip(table.separator))


def _is_data(table: Table, known: tuple[Keys, ...]) -> bool:
    """Whether the first row is like the others: it names a node, or its values fit below."""
    fits = []
    for j, cell in enumerate(table.rows[0]):
        below = set(table.column(j, 1))
        for keys in known:
            if keys.find(cell) is not None and cell not in below and (keys.matches(below) or not j):
                return True
        values = {text for text in below if not cells.is_empty(text)}
        if values and all(map(cells.REAL.fullmatch, values)):
            if not cells.REAL.fullmatch(cell) and (not cells.is_empty(cell) or not j):
                return False
            low, high = min(map(cells.number, values)), max(map(cells.number, values))
            room = max(high - low, abs(high))
            fits.append(cells.is_empty(cell) or low - room <= cells.number(cell) <= high + room)
        else:
            fits.append(_pattern(cell) in set(map(_pattern, values)))
    return any(fits) or (len(table.rows) == 1 and bool(table.titles))


def is_like_the_rest(table: Table) -> bool:
    """Whether more than a number among numbers shows that the first row is no header."""
    for j, cell in enumerate(table.rows[0]):
        if cell in (below := table.column(j, 1)):
            return True
        if not (j and cells.REAL.fullmatch(cell)) and _pattern(cell) in map(_pattern, below):
            return True
    return False


def _pattern(cell: str) -> str:
    """What the cells of a column share: p1 with p12, and yes with no."""
    with suppress(ValueError):
        if cells.flag(cell) is not None:
            return "true"
    return re.sub("[0-9]+", "0", cell)


def in_order(table: Table, n: int) -> int | None:
    """The number of header rows, if `table` has a row for each of `n` nodes and names none."""
    start = int(not _is_data(table, ()))
    if len(table.rows) - start != n or (
        start and set(map(heading, table.rows[0])) & {*KEY_HEADINGS}
    ):
        return None
    numbers = Keys(range(n + 1))
    columns = (set(table.column(j, start)) for j in range(len(table.rows[0])))
    # A column of row numbers with a slip in it is still one, and has to be refused.
    has_key = any(len(texts) >= 0.9 * n and numbers.matches(texts) for texts in columns)
    return None if has_key else start
