"""The second table, which says who was interviewed and brings attributes and isolated nodes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._base.errors import InputError, warn
from .. import marks
from ..limits import require_cells
from ..matrices import warn_of_a_total
from ..options import Options, how_to_name, how_to_say, listing
from ..reading import Reading
from ..tables import cells
from ..tables.cells import heading
from ..tables.names import plain_id, refuse_rounded
from ..tables.outline import SAMPLE, with_header
from ..tables.table import Table

_KEYS = {"node", "id", "name", "nodeid", "vertex", "label"}


@dataclass(frozen=True)
class People:
    """A whole table of nodes, and how its rows are matched to a graph's nodes."""

    table: Table
    #: The column that names them, or None if the rows are a matrix's rows in order.
    key: int | None
    #: Whether that column holds the ids of the graph's file, and not the names.
    holds_ids: bool = False


def keys_of(names: Iterable[Any]) -> list[str]:
    """A name matches however its number is spelled, and however its accents are stored."""
    return [plain_id(cells.trimmed(name) if isinstance(name, str) else name) for name in names]


def is_header(row: list[str], options: Options) -> bool:
    named = options.named("node") or [*_KEYS, *options.named()]
    return not set(map(heading, row)).isdisjoint(map(heading, named))


def find_key(table: Table, names: set[str], ids: set[str], n_rows: int, options: Options) -> People:
    """`n_rows` is the size of a matrix that has no names, and else 0."""
    if not table.is_typed and _has_header(table, names | ids, options):
        table = with_header(table)
    named = table.find("node", options.columns)
    keys = {j: set(keys_of(table.distinct(j))) for j in range(table.width) if named in (None, j)}
    usual = [j for j in keys if table.heading(j) in _KEYS]
    if len(table) == n_rows and named is None and not usual:
        numbers = set(map(str, range(n_rows + 1)))
        if not any(len(found) >= 0.9 * n_rows and found & numbers for found in keys.values()):
            return People(table, None)

    def best(known: set[str]) -> tuple[int, int]:
        matches = {j: len(found & known) for j, found in keys.items()}
        choices = [j for j in usual if matches[j] or not known] or list(keys)
        # Row numbers name many nodes by chance, so a column with a heading goes first.
        key = max(
            choices,
            key=lambda j: matches[j] * (2 if table.heading(j) else 1) + bool(table.heading(j)) / 2,
        )
        return key, matches[key]

    (by_name, n_names), (by_id, n_ids) = best(names), best(ids)
    if names and not n_names and not n_ids:
        raise InputError(
            f"No row names a node of the graph, such as {min(names)!r}. Spell the names alike in "
            f"both files, and choose their column with {how_to_name('node')}. To number a "
            "matrix's rows instead, pass count_from= (--count-from)."
        )
    holds_ids = n_ids > n_names and (not n_names or n_ids == len(table))
    key = by_id if holds_ids else by_name
    refuse_rounded(table, [key], names)
    if n_rows and options.count_from is None and "0" not in keys[key]:
        raise InputError(
            "The table has no row 0, and may count the matrix's rows from 1. Say which is meant "
            f"with {how_to_say('count_from', 1)} or count_from=0."
        )
    return People(table, key, holds_ids)


def _has_header(table: Table, known: set[str], options: Options) -> bool:
    """Unless the first row names a node, or its values are like those below them."""
    first, below = table.row(0), table.keeping(slice(1, SAMPLE))
    if is_header(first, options):
        return True
    is_alike = fits = False
    for j, (cell, key) in enumerate(zip(first, keys_of(first), strict=True)):
        column = [cells.text_of(c) for c in below.distinct(j) if not cells.is_gap(c)]
        if key in known and cell not in column and (not j or known & set(keys_of(column))):
            return False
        if column and all(map(cells.is_number, column)):
            if not cells.is_number(cell) and (not cells.is_gap(cell) or not j):
                return True
            fits, is_alike = True, is_alike or not j or cell in column
        elif _pattern(cell) in map(_pattern, column):
            is_alike = True
    if fits and not is_alike:
        warn(
            f"{table.place(0)} was read as the node {first[0]!r}. If it is a header, name its "
            f"column with {how_to_name('node')}."
        )
    return not (fits or is_alike)


def _pattern(cell: str) -> str:
    """What the cells of a column share: p1 with p12, and yes with no."""
    return "true" if cell and cells.is_flag(cell) else re.sub("[0-9]+", "0", cell)


def without_others(reading: Reading, people: People, chosen: Table) -> Reading:
    """Leave out those whom the table has and `chosen` has not, and every report that names one."""
    columns, keys = reading.columns, _node_keys(reading, people)
    ours = set(_row_keys(people, chosen))
    others = set(_row_keys(people, people.table)) - ours
    is_ours, is_other = (np.array([key in group for key in keys], bool) for group in (ours, others))
    ends = np.array([columns.source, columns.target])
    keep = ~is_other[ends].any(axis=0) & is_ours[ends].any(axis=0)
    if n_crossing := np.sum(is_ours[ends].any(axis=0) & ~keep):
        warn(f"Left out {n_crossing:,} tie(s) between the chosen nodes and the table's others.")
    is_ours[ends[:, keep]] = True
    place = np.cumsum(is_ours) - 1
    return replace(
        reading,
        columns=columns.keeping_edges(keep).keeping_nodes(is_ours),
        account=list(reading.account),
        ids=reading.ids and np.array(reading.ids, object)[is_ours].tolist(),
        respondents=reading.respondents and {place[i] for i in reading.respondents if is_ours[i]},
        reporters=None if reading.reporters is None else reading.reporters[:, keep],
    )


def _node_keys(reading: Reading, people: People) -> list[str]:
    return keys_of(reading.ids or [] if people.holds_ids else reading.columns.nodes)


def _row_keys(people: People, chosen: Table, first: int = 0) -> list[str]:
    if people.key is None:
        return list(map(str, first + people.table.frame.index.get_indexer(chosen.frame.index)))
    return keys_of(chosen.column(people.key))


def join(reading: Reading, people: People, chosen: Table, options: Options) -> set[int]:
    """Add the `chosen` rows to the graph, and return their nodes. Their values replace others."""
    columns, n = reading.columns, len(reading.columns.nodes)
    require_cells(n * (chosen.width - 1))
    place = {key: i for i, key in enumerate(_node_keys(reading, people))}
    are_integers = {*map(type, columns.nodes)} == {int} or (not n and chosen.is_typed)
    rows: dict[int, int] = {}
    for k, key in enumerate(_row_keys(people, chosen, options.count_from or 0)):
        if key not in place:
            place[key] = len(columns.nodes)
            columns.nodes.append(
                int(key) if are_integers and re.fullmatch("-?[0-9]{1,99}", key) else key
            )
        if key in cells.BLANKS | cells.ERRORS | {"<NA>"} or rows.setdefault(place[key], k) != k:
            chosen.fail(k, f"the node {key!r} is blank or repeated. Give each node one row.")
    if len(set(columns.nodes)) < len(columns.nodes):
        raise InputError("The table names some nodes by id and others by name. Use one of the two.")

    attributes = marks.of_nodes(chosen, chosen.others(people.key), options)
    for name in dict.fromkeys([*columns.node, *attributes]):
        values = columns.node.get(name, [])
        values = columns.node[name] = values + [None] * (len(columns.nodes) - len(values))
        for i, value in zip(rows, attributes.get(name, []), strict=False):
            values[i] = values[i] if value is None else value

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
    matched = "in the matrix's order" if people.key is None else f"by {chosen.label(people.key)}"
    reading.account_of_nodes = [
        f"a table of nodes, matched {matched}",
        *chosen.notes,
        f"node attributes: {listing(attributes) or 'none'}",
        f"it adds {len(columns.nodes) - n:,} node(s)",
    ]
    return set(rows)
