"""The second table, which says who was interviewed and brings attributes and isolated nodes."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ..._base.errors import InputError, warn
from .. import marks
from ..columns import Reading
from ..limits import require_cells
from ..options import Options, how_to_name, how_to_say, listing
from ..tables import cells
from ..tables.names import plain_id, refuse_rounded, warn_of_a_total
from ..tables.outline import SAMPLE, with_header
from ..tables.table import Table

_KEYS = {"node", "id", "name", "nodeid", "vertex", "label"}


def keys_of(names: Iterable[Any]) -> list[str]:
    """A name matches however its number is spelled, and however its accents are stored."""
    return [plain_id(cells.trimmed(name) if isinstance(name, str) else name) for name in names]


def is_header(row: list[str], options: Options) -> bool:
    known = options.headings("node") or _KEYS | options.headings()
    return not known.isdisjoint(map(cells.heading, row))


def find_key(table: Table, names: set[str], whole: Reading | None, options: Options) -> Table:
    """The table, whose one end is the column that best matches the `names`, or the file's ids.

    `whole` is the reading of a file that holds one network. It keeps its ids only if they match.
    """
    ids = set(keys_of(whole.ids or [])) if whole else set()
    if not table.is_typed and _has_header(table, names | ids, options):
        table = with_header(table)
    named = table.find("node", options.columns)
    keys = {j: set(keys_of(table.distinct(j))) for j in range(table.width) if named in (None, j)}

    n, first = len(names), options.count_from or 0
    counted = range(first, first + n)
    is_nameless = whole and whole.is_matrix and set(whole.columns.nodes) == set(counted)
    if is_nameless and len(table) == n and named is None and not is_header(table.header, Options()):
        numbers = set(map(str, range(n + 1)))
        if not any(len(found) >= 0.9 * n and found & numbers for found in keys.values()):
            frame = table.frame.copy()
            frame[table.width] = counted
            header = [*table.header, ""] if table.header else []
            notes = ["a table of nodes, matched in the matrix's order", *table.notes]
            return replace(table, frame=frame, header=header, notes=notes, ends=[table.width])

    key, n_names = _best_column(table, keys, names)
    by_id, n_ids = _best_column(table, keys, ids)
    if names and not n_names and not n_ids:
        raise InputError(
            f"No row names a node of the graph, such as {min(names)!r}. Spell the names alike in "
            f"both files, and choose their column with {how_to_name('node')}. To number a "
            "matrix's rows instead, pass count_from= (--count-from)."
        )
    if n_ids > n_names and (not n_names or n_ids == len(table)):
        key = by_id
    elif whole:
        whole.ids = None
    if is_nameless and options.count_from is None and "0" not in keys[key]:
        raise InputError(
            "The table has no row 0, and may count the matrix's rows from 1. Say which is meant "
            f"with {how_to_say('count_from', 1)} or count_from=0."
        )
    notes = [f"a table of nodes, matched by {table.label(key)}", *table.notes]
    table = replace(table, notes=notes, ends=[key])
    refuse_rounded(table, names)
    return table


def _best_column(table: Table, keys: dict[int, set[str]], known: set[str]) -> tuple[int, int]:
    """The column that should name the `known` nodes, and how many of them it does."""
    matches = {j: len(found & known) for j, found in keys.items()}
    usual = [j for j in keys if table.heading(j) in _KEYS and (matches[j] or not known)]

    def merit(j: int) -> float:
        """Row numbers name many nodes by chance, so a column with a heading goes first."""
        return 2 * matches[j] + 0.5 if table.heading(j) else matches[j]

    key = max(usual or keys, key=merit)
    return key, matches[key]


def _has_header(table: Table, known: set[str], options: Options) -> bool:
    """Unless the first row names a node, or its values are like those below them."""
    first, below = table.row(0), table.keeping(slice(1, SAMPLE))
    if is_header(first, options):
        return True
    is_alike = fits = False
    for j, (cell, key) in enumerate(zip(first, keys_of(first), strict=True)):
        column = [cells.text_of(c) for c in below.distinct(j) if not cells.is_gap(c)]
        if key in known and cell not in column and (j == 0 or known & set(keys_of(column))):
            return False
        if column and all(map(cells.is_number, column)):
            if not cells.is_number(cell) and (j == 0 or not cells.is_gap(cell)):
                return True
            fits = True
            is_alike |= j == 0 or cell in column
        else:
            is_alike |= _pattern(cell) in map(_pattern, column)
    if fits and not is_alike:
        warn(
            f"{table.place(0)} was read as the node {first[0]!r}. If it is a header, name its "
            f"column with {how_to_name('node')}."
        )
    return not (fits or is_alike)


def _pattern(cell: str) -> str:
    """What the cells of a column share: p1 with p12, and yes with no."""
    return "true" if cell and cells.is_flag(cell) else re.sub("[0-9]+", "0", cell)


def without_others(reading: Reading, people: Table, chosen: Table) -> Reading:
    """Leave out the `people` who are not `chosen`, and every report that names one of them."""
    columns = reading.columns
    keys = keys_of(reading.ids or reading.columns.nodes)
    ours = set(keys_of(chosen.column(people.ends[0])))
    everyone = set(keys_of(people.column(people.ends[0])))
    is_ours = np.array([key in ours for key in keys], bool)
    is_other = np.array([key in everyone for key in keys], bool) & ~is_ours
    ends = np.array([columns.source, columns.target])
    has_ours = is_ours[ends].any(axis=0)
    has_other = is_other[ends].any(axis=0)
    if n_crossing := np.sum(has_ours & has_other):
        warn(f"Left out {n_crossing:,} tie(s) between the chosen nodes and the table's others.")
    keep = has_ours & ~has_other
    is_ours[ends[:, keep]] = True
    place = np.cumsum(is_ours) - 1
    return replace(
        reading,
        columns=columns.keeping_edges(keep).keeping_nodes(is_ours),
        account=list(reading.account),
        ids=reading.ids and np.array(reading.ids, object)[is_ours].tolist(),
        respondents=reading.respondents and {place[i] for i in reading.respondents if is_ours[i]},
    )


def join(reading: Reading, table: Table, options: Options) -> set[int]:
    """Add the table's rows to the graph, and return their nodes. Their values replace others."""
    columns, n = reading.columns, len(reading.columns.nodes)
    require_cells(n * (table.width - 1))
    place = {key: i for i, key in enumerate(keys_of(reading.ids or columns.nodes))}
    are_integers = {*map(type, columns.nodes)} == {int} or (not n and table.is_typed)
    rows: dict[int, int] = {}
    for k, key in enumerate(keys_of(table.column(table.ends[0]))):
        if key not in place:
            place[key] = len(columns.nodes)
            is_integer = are_integers and re.fullmatch("-?[0-9]{1,99}", key)
            columns.nodes.append(int(key) if is_integer else key)
        if key in cells.NO_NAMES or rows.setdefault(place[key], k) != k:
            table.fail(k, f"the node {key!r} is blank or repeated. Give each node one row.")
    if len(set(columns.nodes)) < len(columns.nodes):
        raise InputError("The table names some nodes by id and others by name. Use one of the two.")

    attributes = marks.of_nodes(table, options)
    for name in columns.node | attributes:
        columns.put_on_nodes(name, rows, attributes.get(name, []))
    absent = [i for i in range(n) if i not in rows]
    if absent and options.observed_nodes != "table":
        example = columns.nodes[absent[0]]
        warn(f"{len(absent):,} node(s) are not in the table of nodes, such as {example!r}.")
    if {True, False} <= set(attributes.get("observed", [])):  # else they take the opposite flag
        for i in absent:
            has_answered = reading.is_survey and i in (reading.respondents or ())
            columns.node["observed"][i] = columns.node["observed"][i] or has_answered
    is_settled = options.observed_nodes or reading.layout == "nominations"
    if not attributes and "observed" not in columns.node and not is_settled:
        warn("The table of nodes has no 'observed' column, so it marks no node as unobserved.")
    warn_of_a_total(columns.nodes[n:][-1:])
    reading.account_of_nodes = [
        *table.notes,
        f"node attributes: {listing(attributes) or 'none'}",
        f"it adds {len(columns.nodes) - n:,} node(s)",
    ]
    return set(rows)
