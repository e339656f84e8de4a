"""Tables with an entry for each pair: nodes by nodes, baits by preys, or one kind by another."""

import re
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from ..._base.errors import InputError, warn
from ..._base.pairs import pair_keys
from ..._base.types import Bools, Floats, Ints
from ..codes import BLANK, HOW_TO_CODE, UNREADABLE, Codes, are_weights, weights_of
from ..columns import Attributes, Columns, Reading, two_sided
from ..limits import require_items
from ..options import Options, how_to_say, listing
from ..tables.names import is_total, warn_of_a_total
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
    codes, first = Codes(options), options.count_from or 0
    values = codes.values(entries.frame.to_numpy(object), entries.separator)
    if down and ends_with_sums(values, down[-1]):
        values, down = values[:-1], down[:-1]
    if across and ends_with_sums(values.T, across[-1]):
        values, across = values[:, :-1], across[:-1]
    for names in (down, across):
        if len(set(names) - {""}) < len(names):
            name = next(name for name in names if name == "" or names.count(name) > 1)
            raise InputError(f"The name {name!r} is blank or repeated. Rename it. {_OTHER_LAYOUTS}")
    height, width = values.shape
    numbers = list(range(first, first + height + width))
    if not down and not across:  # with two kinds, the numbers run on through the columns
        down = numbers[:height]
        across = numbers[height:] if has_two_kinds else []

    if has_two_kinds:
        down = down or list(map(str, numbers[:height]))
        across = across or list(map(str, numbers[:width]))
        values = _settled(entries, values, np.ones(values.shape, bool), down, across, codes)
        columns = two_sided(down, across, *np.nonzero(values))
        columns.edge = _attributes(values[values != 0])
        reading = Reading(columns, "bipartite", respondents=set(range(height)))
    else:
        reading = _square(entries, *_matched(values, down, across, options), options)
    warn_of_a_total([x for x in {*down[-1:], *across[-1:]} if x in reading.columns.nodes])
    if options.count_from is not None:
        reading.ids = numbers[: len(reading.columns.nodes)]
    size = f"a matrix of {height:,} rows and {width:,} columns"
    reading.account = [size, *entries.notes, str(codes)]
    return reading


def ends_with_sums(values: Floats, name: Any) -> bool:
    """Whether the last row, called `name`, adds up the others, as a cross table's margin does."""
    counts = np.where(values > 0, values, 0)
    return is_total(name) and np.allclose(counts[:-1].sum(axis=0), counts[-1], rtol=0.01)


def _square(entries: Table, nodes: list[Any], values: Floats, options: Options) -> Reading:
    """The rows are those of the first nodes. With baits, there are fewer rows than nodes."""
    height, n = values.shape
    loops = values.diagonal() == 1
    values = _mirrored(values, options) if height == n else values
    values = _settled(entries, values, ~np.eye(height, n, dtype=bool), nodes, nodes, Codes(options))
    is_silent = np.isnan(values).sum(axis=1) == n - 1
    was_named = np.isnan(values).sum(axis=0)[:height] < height - 1
    np.fill_diagonal(values, loops)
    row, column = np.nonzero(values)
    value = values[row, column]

    are_rows_reports = options.directed is False or options.observed_nodes == "sources"
    if not (options.directed or (are_rows_reports and _asymmetric_pair(nodes, row, column, value))):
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
    place = {name: j for j, name in enumerate(across)}
    rows = set(down)
    n_shared = len(rows & place.keys())
    if 2 * n_shared > height or (n_shared and height < width):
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
        odd = f", unlike {listing(sorted(rows ^ place.keys(), key=str))}" if n_shared else ""
        raise InputError(
            f"The matrix has {height:,} rows and {width:,} columns, and needs one of each for "
            f"every node{odd}. {_OTHER_LAYOUTS}"
        )
    unlike = [k for k in range(height) if down and across and not _is_alias(down[k], across[k], k)]
    unlike += [k for k, name in enumerate(across) if name in rows and name != down[k]]
    if not unlike:
        return down or across, values
    counts = list(map(str, range(height + 1)))
    if list(map(str, down)) in (counts[1:], counts[:-1]) and not n_shared:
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


def _settled(
    entries: Table, values: Floats, pairs: Bools, down: list[Any], across: list[Any], codes: Codes
) -> Floats:
    """`values` as weights, 0 and NaN, and 0 outside the entries that are `pairs`."""

    def fail(k: int, remedy: str) -> NoReturn:
        i, j = np.argwhere(pairs)[k]
        words = listing(cell for cell in entries.row(i) if codes.value(cell) == UNREADABLE)
        cell = "blank" if values[i, j] == BLANK else words
        entries.fail(i, f"the entry ({down[i]!r}, {across[j]!r}) is {cell}. {remedy}")

    settled = np.zeros(values.shape)
    settled[pairs] = codes.settled(values[pairs], fail)
    row, column = np.nonzero(settled)
    n_pairs = len(row) if pairs.all() else len(row) // 2  # at the least
    require_items(n_pairs, "A matrix of {} listed pairs", "List fewer pairs")
    if not codes.edge and "NA" not in codes:
        remedy = f"Say what the entries mean with {HOW_TO_CODE}, if only with missing_codes='NA'."
        check_weights(row, settled[row, column], (len(pairs), int(pairs[0].sum())), remedy)
    return settled


def check_weights(row: Ints, value: Floats, shape: tuple[int, int], remedy: str) -> None:
    """Refuse entries that look like a code for no answer. `shape` counts the pairs."""
    height, width = shape
    if are_weights(value) and len(value) == height * width > 6:
        warn("No entry is 0, so every pair was read as an edge with a weight.")
        return
    levels, counts = np.unique(value[value > 0], return_counts=True)
    for level in levels[(counts > 1) & (levels > 1)][-3:].tolist():
        # A survey's code fills a row, or is a run of nines that stands clear of the answers.
        fills_a_row = np.bincount(row[value == level]).max() > max(0.8 * width, 3)
        is_nines = re.fullmatch("9+", f"{level:g}") and level >= levels[-1] - 1
        if fills_a_row or (is_nines and level > 2 * levels[levels < level - 1].max(initial=0)):
            raise InputError(f"The entry {level:g} looks like a code, and not a count. {remedy}")


def matrix_columns(
    nodes: list[Any], row: Ints, column: Ints, value: Floats, directed: bool | None
) -> Columns:
    """The entries that are not 0. If `directed` is False, they must be symmetric."""
    keep = row != column
    if not are_weights(value[keep]):
        keep |= value == 1  # a self-loop
    row, column, value = row[keep], column[keep], value[keep]
    if (odd := (value < 0) | np.isinf(value)).any():
        k = odd.argmax()
        raise InputError(
            f"The entry ({nodes[row[k]]!r}, {nodes[column[k]]!r}) is {value[k]:g}. Use 0 for a "
            "non-edge, 1 or a positive weight for an edge and NaN for a missing pair."
        )
    if directed is False:
        if pair := _asymmetric_pair(nodes, row, column, value):
            raise InputError(
                f"The matrix is not symmetric: the entries {pair} and {pair[::-1]} differ. Pass "
                "directed=True (--directed) if ties have a direction, or make the two agree. If "
                "rows are what each node reported, read_graph takes directed=False (--undirected)."
            )
        row, column, value = (array[row <= column] for array in (row, column, value))
    return Columns(nodes, row, column, directed, edge=_attributes(value))


def _attributes(value: Floats) -> Attributes:
    edge = {"observed": (~np.isnan(value)).tolist()}
    if are_weights(value):
        edge["weight"] = weights_of(value)
    return edge


def _asymmetric_pair(nodes: list[Any], row: Ints, column: Ints, value: Floats) -> tuple[Any, ...]:
    """Two nodes whose two entries differ, or nothing."""
    n, value = len(nodes), np.nan_to_num(value, nan=-1)
    entries = pd.Series(value, pair_keys(row, column, n, True))
    opposite = entries.reindex(pair_keys(column, row, n, True), fill_value=0)
    # Two strengths that were computed apart, in single precision, differ in their last digits.
    rtol = 1e-9 if (value % 1 == 0).all() else 1e-5
    differ = np.flatnonzero(~np.isclose(value, opposite, rtol=rtol, atol=0))
    if not len(differ):
        return ()
    return nodes[row[differ[0]]], nodes[column[differ[0]]]
