"""Tables with an entry for each pair: nodes by nodes, baits by proteins, or one kind by another."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, NoReturn

import numpy as np

from ..._base.errors import InputError, warn
from ..._base.types import Bools, Floats, Ints
from ..._graphs.adjacency import doubt_about_weights, matrix_columns, weight_column
from ..._graphs.columns import Columns
from .. import cells
from ..codes import BLANK, HOW_TO_CODE
from ..limits import require_cells, require_items
from ..options import Options, how_to_say
from ..reading import Reading, listing
from .columns import is_total, read_names, warn_of_a_total
from .grid import Grid
from .margins import is_entry, margins

_NAMED = ["no names", "names in the first column", "names in the first row", "names on both sides"]
_OTHER_LAYOUTS = (
    f"If they are two kinds of node, pass {how_to_say('layout', 'bipartite')}, and if the rows are "
    f"the baits among the columns, {how_to_say('observed_nodes', 'sources')}. If the table lists "
    f"pairs, pass {how_to_say('layout', 'edges')}."
)


def read(grid: Grid, options: Options, two_kinds: bool) -> Reading:
    top, left = margins(grid, options.codes, is_square=not two_kinds)
    entries = Grid([row[left:] for row in grid.rows[top:]], grid.lines[top:], unit=grid.unit)
    if not entries.width:
        grid.fail(0, "the table has no entries. It needs a row and a column for each node.")
    down = _distinct(entries, read_names(grid, grid.column(0)[top:])) if left else []
    across = list(map(cells.unguarded, grid.rows[0][left:])) if top else []
    if two_kinds:
        reading = rectangle(entries, down, _distinct(grid, across, in_a_row=True), options)
    else:
        reading = _one_kind(grid, entries, down, across, options)
    warn_of_a_total(*(name for name in down[-1:] + across[-1:] if name in reading.columns.nodes))
    reading.say(_NAMED[2 * top + left])
    return reading


def _distinct(grid: Grid, names: list[str], in_a_row: bool = False) -> list[str]:
    seen = {""}
    for k, name in enumerate(names):
        if name in seen:
            grid.fail(
                0 if in_a_row else k,
                f"the name {name!r} is blank or repeated. Rename it. If the table lists pairs, "
                f"pass {how_to_say('layout', 'edges')}.",
            )
        seen.add(name)
    return names


def _one_kind(
    grid: Grid, entries: Grid, down: list[str], across: list[str], options: Options
) -> Reading:
    """Rows and columns are matched by their names, or by position if one side has none."""
    rows, height, width = set(down), len(entries.rows), entries.width
    if 2 * len(rows.intersection(across)) > len(rows) and not _are_aliases(down, across):
        extra = ((name, j) for j, name in enumerate(across) if name not in rows)
        remarks = {n for n, j in extra if is_total(n) or _are_remarks(entries.column(j), options)}
        place = {name: j for j, name in enumerate(across) if name not in remarks}
        if place.keys() == rows or (options.observed_nodes == "sources" and place.keys() - rows):
            _distinct(grid, [name for name in across if name in place], in_a_row=True)
            grid.unused += [f"the column(s) {listing(sorted(remarks))}"] * bool(remarks)
            return _by_name(entries, down, place, options)
    if height != width:
        odd = sorted(rows.symmetric_difference(across)) if rows.intersection(across) else []
        entries.fail(
            -1,
            f"the matrix ends with {height:,} rows and {width:,} columns, and needs one of each "
            f"for every node{f', unlike {listing(odd)}' * bool(odd)}. {_OTHER_LAYOUTS}",
        )
    if down and across and not _are_aliases(down, across):
        is_counted = down in ([str(i + first) for i in range(height)] for first in (0, 1))
        # pandas counts from 0 under a blank corner, but a cross table's numbers are names.
        is_index = down[0] == "0" and not grid.rows[0][0]
        if is_counted and (is_index or rows.isdisjoint(across)):
            is_alike = all(map(_is_alias, down, across, range(height)))
            return square(entries, down if is_alike else _distinct(grid, across, True), options)
        k = next((k for k in range(height) if not _is_alias(down[k], across[k], k)), 0)
        entries.fail(
            k,
            f"the row is called {down[k]!r} and its column {across[k]!r}. Give the rows and the "
            f"columns the same names. {_OTHER_LAYOUTS}",
        )
    return square(entries, down or _distinct(grid, across, in_a_row=True), options)


def _are_remarks(texts: list[str], options: Options) -> bool:
    """Given the codes of the edges, any word may be an entry."""
    has_entries = any(is_entry(cell, options.codes) for cell in set(texts) - {""})
    return any(texts) and not has_entries and options.codes.edge is None


def _are_aliases(down: list[str], across: list[str]) -> bool:
    rows = set(down)
    is_shuffled = any(
        name != label and label in rows for name, label in zip(down, across, strict=False)
    )
    is_alike = all(map(_is_alias, down, across, range(len(down))))
    return len(down) == len(across) and is_alike and not is_shuffled


def _is_alias(name: str, label: str, position: int) -> bool:
    """Whether `label` is what R makes of `name` in a header, or merely numbers the column."""
    syntactic = re.sub(r"[^\w.]", ".", name)
    aliases = map(str.casefold, (name, syntactic, f"X{syntactic}", f"{syntactic}."))
    return label.casefold() in aliases or label.lstrip("VX") == str(position + 1)


def _by_name(entries: Grid, down: list[str], place: dict[str, int], options: Options) -> Reading:
    """Put the columns in the order of the rows. A bait without one is seen from its own row."""
    nodes, row_of = list(dict.fromkeys([*down, *place])), dict(zip(down, entries.rows, strict=True))
    require_cells(len(down) * len(nodes))

    def entry(u: str, v: str) -> str:
        if v in place:
            return row_of[u][place[v]]
        return row_of[v][place[u]] if u in place and not options.directed else "NA"

    rows = [tuple(entry(u, v) for v in nodes) for u in down]
    return square(replace(entries, rows=rows), nodes, options)


def square(entries: Grid, names: Sequence[str] | None, options: Options) -> Reading:
    """The graph of a matrix without its margins, whose rows are those of its first nodes."""
    height, n, first = len(entries.rows), entries.width, options.count_from or 0
    numbers = list(range(first, first + n))
    nodes: list[Any] = list(names or numbers)
    values = options.codes.values(chain.from_iterable(entries.rows)).reshape(height, n)
    loops, has_diagonal = values.diagonal() == 1, (values.diagonal() > 1).any()
    values = _mirrored(values, options) if height == n else values
    values = _settled(entries, values, ~np.eye(height, n, dtype=bool), nodes, nodes, options)
    np.fill_diagonal(values, loops)
    row, column = np.nonzero(values)
    value = values[row, column]
    if not options.directed:  # the other half of a pair of a bait and a prey
        prey = column >= height
        row, column = np.append(row, column[prey]), np.append(column, row[prey])
        value = np.append(value, value[prey])
    columns = matrix_columns(nodes, row, column, value, bool(options.directed))
    reading = _reading(columns, "matrix", f"a matrix of {n:,} nodes", numbers, options)
    if height < n:
        reading.sources = set(range(height))
        columns.graph |= {"reveals": "row"} if options.directed else {}
    elif options.directed:
        reading.sources = set(row[value > 0].tolist())
    if has_diagonal:
        reading.say("the diagonal is ignored")
    return reading


def rectangle(
    entries: Grid, rows: list[str] | None, columns: list[str] | None, options: Options
) -> Reading:
    """The graph of rows by columns. With no names at all, the numbers run on through both."""
    height, width, first = len(entries.rows), entries.width, options.count_from or 0
    numbers = list(range(first, first + height + width))
    down: list[Any] = numbers[:height]
    across: list[Any] = numbers[height:]
    if rows or columns:
        down, across = rows or list(map(str, down)), columns or list(map(str, numbers[:width]))
    values = options.codes.values(chain.from_iterable(entries.rows)).reshape(height, width)
    values = _settled(entries, values, np.ones_like(values, bool), down, across, options)
    row, column = np.nonzero(values)
    found, value = two_sided(down, across, row, column, options), values[row, column]
    found.edge = {"observed": (~np.isnan(value)).tolist()} | weight_column(value)
    phrase = f"{height:,} rows by {width:,} columns of nodes"
    reading = _reading(found, "bipartite", phrase, numbers, options)
    reading.sources = set(range(height))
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


def tell_sides_apart(reading: Reading, options: Options) -> None:
    """Make two kinds of node of a list's sources and targets, though they share their names."""
    listed = reading.columns
    (down, row), (across, column) = (
        np.unique(end, return_inverse=True) for end in (listed.source, listed.target)
    )
    rows, columns = ([listed.nodes[i] for i in side] for side in (down, across))
    reading.columns = replace(two_sided(rows, columns, row, column, options), edge=listed.edge)
    reading.sources = set(range(len(rows)))
    reading.say("its header says that the ends are two kinds of node")


def _reading(
    columns: Columns, layout: str, phrase: str, ids: list[int], options: Options
) -> Reading:
    reading = Reading(columns, layout, [[phrase, str(options.codes)]])
    reading.ids = None if options.count_from is None else ids
    if "weight" in columns.edge:
        reading.say("the edges' entries are the edge attribute 'weight'")
    return reading


def _settled(
    entries: Grid,
    values: Floats,
    pairs: Bools,
    down: list[Any],
    across: list[Any],
    options: Options,
) -> Floats:
    """`values` as weights, 0 and NaN, and 0 outside the entries that are `pairs`."""

    def fail(k: int, remedy: str) -> NoReturn:
        i, j = divmod(int(np.flatnonzero(pairs)[k]), len(across))
        pair, cell = f"({down[i]!r}, {across[j]!r})", entries.rows[i][j]
        entry = f"the entry {pair} is {cell!r}" if cell else f"a blank entry stands at {pair}"
        entries.fail(i, f"{entry}. {remedy}")

    codes = options.codes
    values[pairs] = codes.settled(values[pairs], fail)
    values[~pairs] = 0
    m = int(np.count_nonzero(values)) // (1 if options.directed or pairs.all() else 2)
    require_items(m, "A matrix of {} listed pairs", "List fewer pairs")
    row, column = np.nonzero(values)
    shape = len(values), int(pairs[0].sum())
    is_explained = codes.edge is not None or "NA" in codes
    if not is_explained and (doubt := doubt_about_weights(row, values[row, column], shape)):
        warn(f"{doubt}. Say what the entries mean with {HOW_TO_CODE}, if only with NA.")
    return values


def _mirrored(values: Floats, options: Options) -> Floats:
    """Fill in a triangle that was left wholly blank."""
    below = np.tri(len(values), k=-1, dtype=bool)
    for triangle in (below, below.T):
        if (values[triangle] == BLANK).all():
            if not options.directed:
                return np.where(triangle, values.T, values)
            if len(values) > 2 and (values[triangle.T] == 0).any() and not options.codes.blank:
                raise InputError(
                    "Half of the matrix is blank, as if ties had no direction. Leave out "
                    "directed=True (--directed), or say what a blank is with blank= (--blank)."
                )
    return values
