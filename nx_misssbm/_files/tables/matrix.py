"""Tables with an entry for each pair: nodes by nodes, or one kind of node by another."""

import re
from collections.abc import Sequence
from itertools import chain
from typing import Any, NoReturn

import numpy as np

from ..._base.errors import InputError, warn
from ..._base.types import Bools, Floats, Ints
from ..._graphs.adjacency import doubt_about_weights, matrix_columns, weight_column
from ..._graphs.columns import Columns
from ..codes import BLANK, HOW_TO_CODE, Codes
from ..options import Options, how_to_say
from ..reading import Reading
from . import margins
from .columns import warn_of_a_total
from .margins import is_binary, is_entry
from .table import Table

_NAMED_BY = [
    "no names",
    "names in the first column",
    "names in the first row",
    "names on both sides",
]


def is_matrix(table: Table, names_ends: bool, codes: Codes) -> bool:
    """`names_ends` says that the header could be an edge list's, as R's V1, V2, V3 could."""
    height, width = len(table.rows), len(table.rows[0])
    if height < 2 or width < 2:
        return False
    if margins.names_both_ways(table, codes):
        return True
    if names_ends and not re.fullmatch(r"(V|n|node)\d+", table.rows[0][-1]):
        return False
    if width == 2:
        return height == 2 and all(is_binary(cell, codes) for cell in chain(*table.rows))
    # In an edge list the second column holds names. A wide table may have a few faulty entries.
    if all(is_binary(cell, codes) for cell in set(table.column(1, 1))):
        return not codes or abs(height - width) <= 1
    if abs(height - width) > 1:
        return sum(row[:2] == ("0", "0") for row in table.rows) > 1 and width > 4
    top, left = margins.square_margins(table, codes)
    if width > 4 or height - top != width - left:
        return width > 4
    diagonal = (row[left + i] for i, row in enumerate(table.rows[top:]))
    inside = chain.from_iterable(row[left:] for row in table.rows[top:])
    return all(is_entry(cell, codes) for cell in inside) and not any(
        codes.value(cell) > 0 for cell in diagonal
    )


def read_square(table: Table, options: Options) -> Reading:
    top, left = margins.square_margins(table, options.codes)
    height, width = len(table.rows) - top, len(table.rows[0]) - left
    if height != width or not width:
        table.fail(
            -1,
            f"the matrix ends with {height:,} rows and {width:,} columns, and needs one of each "
            f"for every node. {margins.IF_TWO_KINDS} If it lists pairs, pass "
            f"{how_to_say('layout', 'edges')}.",
        )
    nodes, order = margins.square_names(table, top, left) if top or left else (None, range(width))
    reading = square(_inside(table, top, left, order), nodes, options)
    reading.say(_NAMED_BY[2 * top + left])
    return reading


def read_rectangle(table: Table, options: Options) -> Reading:
    top, left = margins.rectangle_margins(table, options.codes)
    height, width = len(table.rows) - top, len(table.rows[0]) - left
    if not height or not width:
        table.fail(0, "the table has no entries. It needs a row and a column for each node.")
    rows = margins.row_names(table, top) if left else None
    columns = margins.column_names(table, left) if top else None
    reading = rectangle(_inside(table, top, left, range(width)), rows, columns, options)
    reading.say(_NAMED_BY[2 * top + left])
    return reading


def _inside(table: Table, top: int, left: int, order: Sequence[int]) -> Table:
    if list(order) == sorted(order):
        rows = [row[left:] for row in table.rows[top:]]
    else:
        rows = [tuple(row[left + j] for j in order) for row in table.rows[top:]]
    return Table(rows, table.lines[top:], table.separator)


def square(entries: Table, names: list[str] | None, options: Options) -> Reading:
    """The graph of a matrix without its margins. Nodes without `names` are numbered."""
    n, first = len(entries.rows), options.count_from or 0
    numbers = list(range(first, first + n))
    nodes: list[Any] = names or numbers
    values = options.codes.values(chain.from_iterable(entries.rows)).reshape(n, n)
    loops = values.diagonal() == 1
    has_diagonal = (values.diagonal() > 1).any()
    values = values if options.directed else _mirrored(values)
    values = _settled(entries, values, ~np.eye(n, dtype=bool), nodes, nodes, options)
    np.fill_diagonal(values, loops)
    row, column = np.nonzero(values)
    columns = matrix_columns(nodes, row, column, values[row, column], bool(options.directed))
    reading = Reading(columns, "matrix", [[f"a matrix of {n:,} nodes"]])
    reading.ids = None if options.count_from is None else numbers
    reading.sources = np.count_nonzero(values > 0, axis=1) > 0 if options.directed else None
    _account_for_entries(reading, options)
    if has_diagonal:
        reading.say("the diagonal is ignored")
    return reading


def rectangle(
    entries: Table, rows: list[str] | None, columns: list[str] | None, options: Options
) -> Reading:
    """The graph of rows by columns. With no names at all, the numbers run on through both."""
    height, width, first = len(entries.rows), len(entries.rows[0]), options.count_from or 0
    numbers = list(range(first, first + height + width))
    down: list[Any] = numbers[:height]
    across: list[Any] = numbers[height:]
    if rows or columns:
        down, across = rows or list(map(str, down)), columns or list(map(str, numbers[:width]))
        warn_of_a_total(down[-1], across[-1])
    values = options.codes.values(chain.from_iterable(entries.rows)).reshape(height, width)
    values = _settled(entries, values, np.ones_like(values, bool), down, across, options)
    row, column = np.nonzero(values)
    found, value = two_sided(down, across, row, column, options), values[row, column]
    found.edge = {"observed": (~np.isnan(value)).tolist()} | weight_column(value)
    reading = Reading(found, "bipartite", [[f"{height:,} rows by {width:,} columns of nodes"]])
    reading.ids = None if options.count_from is None else numbers
    reading.sources = np.arange(height + width) < height
    _account_for_entries(reading, options)
    return reading


def two_sided(
    rows: list[Any], columns: list[Any], row: Ints, column: Ints, options: Options
) -> Columns:
    """Pairs of a row and a column, with NetworkX's attribute for the two sides."""
    if options.directed:
        raise InputError(
            "Ties between rows and columns have no direction. Leave out directed=True (--directed)."
        )
    while not set(rows).isdisjoint(columns):
        columns = [f"column {name}" for name in columns]
    graph, sides = {"bipartite": "bipartite"}, {"bipartite": [0] * len(rows) + [1] * len(columns)}
    return Columns(rows + columns, row, len(rows) + column, False, graph, sides)


def _settled(
    entries: Table,
    values: Floats,
    pairs: Bools,
    rows: list[Any],
    columns: list[Any],
    options: Options,
) -> Floats:
    """`values` as weights, 0 and NaN, and 0 outside the entries that are `pairs`."""

    def fail(k: int, remedy: str) -> NoReturn:
        i, j = divmod(int(np.flatnonzero(pairs)[k]), len(columns))
        pair, cell = f"({rows[i]!r}, {columns[j]!r})", entries.rows[i][j]
        entry = f"the entry {pair} is {cell!r}" if cell else f"a blank entry stands at {pair}"
        entries.fail(i, f"{entry}. {remedy}")

    values[pairs] = options.codes.settled(values[pairs], fail)
    values[~pairs] = 0
    row, column = np.nonzero(values)
    shape = len(rows), int(pairs[0].sum())
    if not options.codes and (doubt := doubt_about_weights(row, values[row, column], shape)):
        warn(f"{doubt}. Say what the entries mean with {HOW_TO_CODE}, if only with NA.")
    return values


def _account_for_entries(reading: Reading, options: Options) -> None:
    reading.say(str(options.codes))
    if "weight" in reading.columns.edge:
        reading.say("the edges' entries are the edge attribute 'weight'")


def _mirrored(values: Floats) -> Floats:
    """Fill in a triangle that was left wholly blank."""
    below = np.tri(len(values), k=-1, dtype=bool)
    for triangle in (below, below.T):
        if (values[triangle] == BLANK).all():
            return np.where(triangle, values.T, values)
    return values
