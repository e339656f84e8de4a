"""Tables with an entry for each pair: nodes by nodes, baits by preys, or one kind by another."""

import re
from typing import Any, NoReturn

import numpy as np

from ..._base.errors import InputError, warn
from ..._base.types import Bools, Floats
from ..codes import BLANK, HOW_TO_CODE, UNREADABLE, Codes
from ..columns import two_sided
from ..limits import require_items
from ..matrices import (
    asymmetric_pair,
    check_weights,
    ends_with_sums,
    is_total,
    matrix_columns,
    warn_of_a_total,
    weights_of,
)
from ..options import Options, how_to_say, listing
from ..reading import Reading
from ..tables.table import Table
from .margins import split_margins

_OTHER_LAYOUTS = (
    f"If they are two kinds of node, pass {how_to_say('layout', 'bipartite')}, and if the rows are "
    f"the baits among the columns, {how_to_say('observed_nodes', 'sources')}. If the table lists "
    f"pairs, pass {how_to_say('layout', 'edges')}."
)


def read(table: Table, options: Options) -> Reading:
    if any(options.columns.values()):
        raise InputError("A matrix has no columns to name. Leave out columns= (--column).")
    has_two_kinds = options.layout == "bipartite"
    entries, down, across = split_margins(table, Codes(options), is_square=not has_two_kinds)
    return read_entries(entries, down, across, has_two_kinds, options)


def read_entries(
    entries: Table, down: list[Any], across: list[Any], has_two_kinds: bool, options: Options
) -> Reading:
    """The graph of a matrix whose rows are called `down` and its columns `across`, if anything."""
    values = Codes(options).values(entries.frame.to_numpy(object), entries.separator)
    if down and ends_with_sums(values, down[-1]):
        values, down = values[:-1], down[:-1]
    if across and ends_with_sums(values.T, across[-1]):
        values, across = values[:, :-1], across[:-1]
    for names in (down, across):
        if len(set(names) - {""}) < len(names):
            name = next(name for name in names if name == "" or names.count(name) > 1)
            raise InputError(f"The name {name!r} is blank or repeated. Rename it. {_OTHER_LAYOUTS}")
    reading = (_rectangle if has_two_kinds else _square)(entries, values, down, across, options)
    warn_of_a_total([x for x in {*down[-1:], *across[-1:]} if x in reading.columns.nodes])
    if options.count_from is not None:
        reading.ids = _numbers(len(reading.columns.nodes), options)
    size = f"a matrix of {values.shape[0]:,} rows and {values.shape[1]:,} columns"
    reading.account = [size, *entries.notes, str(Codes(options))]
    return reading


def _numbers(n: int, options: Options) -> list[Any]:
    return [i + (options.count_from or 0) for i in range(n)]


def _rectangle(
    entries: Table, values: Floats, down: list[Any], across: list[Any], options: Options
) -> Reading:
    """With no names at all, the numbers run on from the rows through the columns."""
    height, width = values.shape
    if down or across:
        down = down or list(map(str, _numbers(height, options)))
        across = across or list(map(str, _numbers(width, options)))
    else:
        numbers = _numbers(height + width, options)
        down, across = numbers[:height], numbers[height:]
    values = _settled(entries, values, np.ones(values.shape, bool), down, across, options)
    row, column = np.nonzero(values)
    columns, value = two_sided(down, across, row, column), values[row, column]
    columns.edge["observed"] = (~np.isnan(value)).tolist()
    if (value[value > 0] != 1).any():
        columns.edge["weight"] = weights_of(value)
    return Reading(columns, "bipartite", respondents=set(range(height)))


def _square(
    entries: Table, values: Floats, down: list[Any], across: list[Any], options: Options
) -> Reading:
    """The rows are those of the first nodes. With baits, there are fewer rows than nodes."""
    nodes, values = _matched(values, down, across, options)
    height, n = values.shape
    loops = values.diagonal() == 1
    values = _mirrored(values, options) if height == n else values
    values = _settled(entries, values, ~np.eye(height, n, dtype=bool), nodes, nodes, options)
    is_silent = np.isnan(values).sum(axis=1) == n - 1
    was_named = np.isnan(values).sum(axis=0)[:height] < height - 1
    np.fill_diagonal(values, loops)
    row, column = np.nonzero(values)
    value = values[row, column]

    are_rows_reports = options.directed is False or options.observed_nodes == "sources"
    if not (options.directed or (are_rows_reports and asymmetric_pair(nodes, row, column, value))):
        return Reading(matrix_columns(nodes, row, column, value, False), "matrix")
    has_non_respondents = (is_silent & was_named).any()
    if has_non_respondents and not options.directed:  # the other end's entry speaks for the pair
        row, column, value = (array[~is_silent[row]] for array in (row, column, value))
    columns = matrix_columns(nodes, row, column, value, None)
    if has_non_respondents:
        columns.node["observed"] = (~is_silent).tolist() + [False] * (n - height)
    if has_non_respondents or height < n:
        columns.graph["reveals"] = "row"
    respondents = np.flatnonzero(~is_silent) if height < n else row[value > 0]
    return Reading(columns, "matrix", respondents=set(respondents.tolist()), is_survey=True)


def _matched(
    values: Floats, down: list[Any], across: list[Any], options: Options
) -> tuple[list[Any], Floats]:
    """The nodes, and the columns in their order: by name, or by position if one side has none."""
    height, width = values.shape
    place, rows = {name: j for j, name in enumerate(across)}, set(down)
    if 2 * len(rows & place.keys()) > len(rows) or (rows & place.keys() and height < width):
        are_words = ((values == UNREADABLE) | (values == BLANK)).all(axis=0)
        are_words &= (values == UNREADABLE).any(axis=0)
        remarks = [x for x in across if x not in rows and (are_words[place[x]] or is_total(x))]
        nodes = list(dict.fromkeys(name for name in down + across if name not in remarks))
        has_baits = options.observed_nodes == "sources" and len(nodes) > height
        if has_baits or len(nodes) == height == width - len(remarks):
            if remarks:
                warn(f"Skipped the column(s) {listing(remarks)}. Delete what is no data.")
            # A bait that has no column is known from its own row alone.
            padded = np.column_stack([values, np.full(height, np.nan if options.directed else 0)])
            return nodes, padded[:, [place.get(name, -1) for name in nodes]]
    if height != width:
        odd = sorted(rows ^ place.keys(), key=str) if rows & place.keys() else []
        raise InputError(
            f"The matrix has {height:,} rows and {width:,} columns, and needs one of each for "
            f"every node{f', unlike {listing(odd)}' if odd else ''}. {_OTHER_LAYOUTS}"
        )
    unlike = [k for k in range(height) if down and across and not _is_alias(down[k], across[k], k)]
    unlike += [k for k, x in enumerate(across) if x in rows and x != down[k]]
    if not unlike:
        return down or across or _numbers(height, options), values
    counts = list(map(str, range(height + 1)))
    if list(map(str, down)) in (counts[1:], counts[:-1]) and rows.isdisjoint(across):
        return across, values
    raise InputError(
        f"The row {down[unlike[0]]!r} has the column {across[unlike[0]]!r}. Give the rows and the "
        f"columns the same names. {_OTHER_LAYOUTS}"
    )


def _is_alias(name: Any, label: Any, position: int) -> bool:
    """Whether `label` is what R makes of `name` in a header, or merely numbers the column."""
    syntactic = re.sub(r"[^\w.]", ".", str(name))
    aliases = map(str.casefold, (str(name), syntactic, f"X{syntactic}", f"{syntactic}."))
    return str(label).casefold() in aliases or str(label).lstrip("VX") == str(position + 1)


def _settled(
    entries: Table,
    values: Floats,
    pairs: Bools,
    down: list[Any],
    across: list[Any],
    options: Options,
) -> Floats:
    """`values` as weights, 0 and NaN, and 0 outside the entries that are `pairs`."""

    def fail(k: int, remedy: str) -> NoReturn:
        i, j = divmod(int(np.flatnonzero(pairs)[k]), len(across))
        words = listing(cell for cell in entries.row(i) if codes.value(cell) == UNREADABLE)
        cell = "blank" if values[i, j] == BLANK else words
        entries.fail(i, f"the entry ({down[i]!r}, {across[j]!r}) is {cell}. {remedy}")

    codes, settled = Codes(options), np.zeros(values.shape)
    settled[pairs] = codes.settled(values[pairs], fail)
    m = int(np.count_nonzero(settled)) // (1 if options.directed or pairs.all() else 2)
    require_items(m, "A matrix of {} listed pairs", "List fewer pairs")
    if not codes.edge and "NA" not in codes:
        row, column = np.nonzero(settled)
        remedy = f"Say what the entries mean with {HOW_TO_CODE}, if only with missing_codes='NA'."
        check_weights(row, settled[row, column], (len(pairs), int(pairs[0].sum())), remedy)
    return settled


def _mirrored(values: Floats, options: Options) -> Floats:
    """Fill in a triangle that was left wholly blank."""
    below = np.tri(len(values), k=-1, dtype=bool)
    for triangle in (below, below.T):
        if (values[triangle] == BLANK).all():
            if not options.directed:
                return np.where(triangle, values.T, values)
            if len(values) > 2 and (values[triangle.T] == 0).any() and not options.blank:
                raise InputError(
                    "Half of the matrix is blank, as if ties had no direction. Leave out "
                    "directed=True (--directed), or say what a blank is with blank= (--blank)."
                )
    return values
