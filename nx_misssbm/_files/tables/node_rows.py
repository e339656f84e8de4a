"""Matching the rows of a table of nodes to the nodes of a graph."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from ..._base.errors import InputError, warn
from ..._graphs.columns import Columns
from .. import cells
from ..options import Options, how_to_say
from ..reading import Reading
from ..roles import Roles, heading, how_to_name
from .columns import read_names
from .grid import Grid, Quoted, Row
from .outline import Shape, table_in

_KEYS = {"node", "id", "name", "nodeid", "vertex", "label"}


class _Keys(dict[str, int]):
    """The position of each node by its name or id, however a number is spelled."""

    def __init__(self, keys: Iterable[Any]) -> None:
        # A table's accents are composed as it is read, and a graph file's are kept as they are.
        super().__init__({cells.composed(str(key)): i for i, key in enumerate(keys)})
        self._plain = {cells.plain_id(key): i for key, i in self.items()}

    def find(self, cell: str) -> int | None:
        name = cells.unguarded(cell)
        return self.get(name, self._plain.get(cells.plain_id(name)))

    def matches(self, texts: Iterable[str]) -> int:
        return len(set(map(self.find, set(texts))) - {None})


def match_rows(
    reading: Reading, source: str | Grid, options: Options
) -> tuple[Grid, int | None, list[str], list[int | None]]:
    """The table, its column of nodes, and each row's name and position, which is None if new."""
    columns, roles, n = reading.columns, options.roles, len(reading.columns.nodes)
    by_name, by_id = _Keys(columns.nodes), _Keys(reading.ids or ())
    wanted = options.headings("node") or _KEYS | options.headings()

    def is_header(row: Row) -> bool:
        return not wanted.isdisjoint(map(heading, row))

    grid = table_in(source, Shape(is_header))
    is_headed = is_header(grid.rows[0]) or not _is_data(grid, (by_name, by_id))
    # R heads a single column with a single name, which looks like a title.
    above = [cell for cell in grid.above if cell]
    has_one = len(above) == 1 and (type(above[0]) is Quoted or not grid.above[0])
    if has_one and not is_headed and grid.width == 2:
        grid.header = ("", *above)
    is_matrix = reading.layout in ("matrix", "bipartite")
    if is_matrix and are_numbers(columns) and "node" not in roles and _is_in_order(grid, n):
        grid.take_header(len(grid.rows) > n)
        place = {line: i for i, line in enumerate(grid.lines)}
        grid.select(options.where)
        reading.account.append([_title(grid), "its rows are the matrix's rows, in order"])
        return grid, None, [""] * len(grid.rows), [place[line] for line in grid.lines]
    grid.take_header(is_headed)
    key, keys = _key_column(grid, by_name, by_id, roles)
    is_unsure = not grid.header and grid.is_headed is None and not _is_like_the_rest(grid)
    if is_unsure and keys.find(grid.rows[0][key]) is None:
        warn(
            f"{grid.place(0)} was read as the node {grid.rows[0][key]!r}. If it is a header, name "
            f"its column with {how_to_name('node')}."
        )
    grid.select(options.where, besides=(key,))
    names = read_names(grid, grid.column(key))
    positions = list(map(keys.find, names))
    seen: set[str | int] = {"", *cells.NO_VALUE}
    for k, (name, position) in enumerate(zip(names, positions, strict=True)):
        if (node := name if position is None else position) in seen:
            grid.fail(k, f"the node {name!r} is blank or repeated. Give each node one row.")
        seen.add(node)
    joined = f"holds the nodes' {'names' if keys is by_name else 'ids'}"
    if is_matrix and (keys is by_id or are_numbers(columns)):
        joined = f"counts the matrix's rows from {options.count_from or 0}"
        if options.count_from is None:
            _question_the_count(set(map(cells.plain_id, names)), n)
    reading.account.append([_title(grid), f"{grid.label(key)} {joined}"])
    return grid, key, names, positions


def _title(grid: Grid) -> str:
    return "a table of nodes" + " with no header" * (not grid.header)


def are_numbers(columns: Columns) -> bool:
    return all(isinstance(node, int) for node in columns.nodes)


def _is_data(grid: Grid, known: tuple[_Keys, ...]) -> bool:
    """Whether the first row is like the others: it names a node, or its values fit below."""
    fits = []
    for j, cell in enumerate(grid.rows[0]):
        below = set(grid.column(j)[1:])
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
    return any(fits) or (len(grid.rows) == 1 and bool(grid.above))


def _is_like_the_rest(grid: Grid) -> bool:
    """Whether more than a number among numbers shows that the first row is no header."""
    for j, cell in enumerate(grid.rows[0]):
        below, is_value = grid.column(j)[1:], j and cells.REAL.fullmatch(cell)
        if cell in below or (not is_value and _pattern(cell) in map(_pattern, below)):
            return True
    return False


def _pattern(cell: str) -> str:
    """What the cells of a column share: p1 with p12, and yes with no."""
    with suppress(ValueError):
        if cells.flag(cell) is not None:
            return "true"
    return re.sub("[0-9]+", "0", cell)


def _is_in_order(grid: Grid, n: int) -> bool:
    """Whether the table has a row for each of `n` nodes, and names none."""
    top = int(not _is_data(grid, ()) if grid.is_headed is None else grid.is_headed)
    if len(grid.rows) - top != n or (top and _KEYS.intersection(map(heading, grid.rows[0]))):
        return False
    numbers, columns = _Keys(range(n + 1)), (set(grid.column(j)[top:]) for j in range(grid.width))
    # A column of row numbers with a slip in it is still one, and has to be refused.
    return not any(len(texts) >= 0.9 * n and numbers.matches(texts) for texts in columns)


def _key_column(grid: Grid, by_name: _Keys, by_id: _Keys, roles: Roles) -> tuple[int, _Keys]:
    """The column that the user names, or else the one that names the most nodes of the graph."""
    named, headings = grid.find("node", roles), list(map(heading, grid.header)) or [""] * grid.width

    def best(keys: _Keys) -> tuple[int, int]:
        matches = {j: keys.matches(grid.column(j)) for j in range(len(headings))}
        usual = [j for j in matches if headings[j] in _KEYS and matches[j]]
        # A frame's index of integers names many nodes by chance, so a column goes first.
        if grid.is_headed and not headings[0] and all(map(str.isdecimal, grid.column(0))):
            rivals = (j for j in matches if j and 2 * matches[j] >= matches[0] and matches[j])
            usual = usual or [j for j in rivals if len(set(grid.column(j))) == len(grid.rows)]
        choices = [named] if named is not None else usual or matches
        key = max(choices, key=lambda j: (matches[j], bool(headings[j])))
        return key, matches[key]

    (name_column, names), (id_column, ids) = best(by_name), best(by_id)
    if by_name and not names and not ids:
        raise InputError(
            f"No row names a node of the graph, such as {next(iter(by_name))!r}. Spell the names "
            f"alike in both files, and choose their column with {how_to_name('node')}. To number "
            "a matrix's rows instead, pass count_from= (--count-from)."
        )
    if ids > names and (not names or ids == len(grid.rows)):
        return id_column, by_id
    return name_column, by_name


def _question_the_count(numbers: set[str], n: int) -> None:
    """A table that does not start at 0 may count from 1, and would then mark the wrong nodes."""
    remedy = f"Say which is meant with {how_to_say('count_from', 1)} or count_from=0."
    if "0" not in numbers and str(n) in numbers:
        raise InputError(
            f"The matrix's rows are counted from 0 to {n - 1:,}, and this table has a row {n:,} "
            f"and no row 0. {remedy}"
        )
    if "0" not in numbers:
        warn(f"The matrix's rows were counted from 0, though the table has no row 0. {remedy}")
