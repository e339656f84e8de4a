"""The second table, which says who was interviewed and brings attributes and isolated nodes."""

from typing import Any
from unicodedata import normalize

from ..._base.errors import InputError, warn
from ..._graphs.columns import Columns
from ..roles import Roles, attribute_names, find_column, how_to_name
from . import cells
from .table import Row, Table, heading, read_table

_NAMES = ("node", "id", "name", "nodeid", "vertex", "label")


def add_nodes(columns: Columns, text: str, roles: Roles) -> None:
    """Join the table in `text` to `columns`. Its values replace those already there."""
    # A table's accents are composed as it is read, and a graph file's are kept as they are.
    position = {normalize("NFC", str(node)): i for i, node in enumerate(columns.nodes)}
    wanted = {heading(str(roles["node"]))} if "node" in roles else set(_NAMES)

    def is_header(row: Row) -> bool:
        return not wanted.isdisjoint(map(heading, row))

    table = read_table(text, is_header)
    header = table.rows[0]
    key = _name_column(table, position, roles)
    names = cells.read_names(table, key, 1)
    seen: set[str] = set()
    for row, name in enumerate(names, 1):
        if not name or name in seen:
            table.fail(row, f"the node {name!r} is blank or repeated. Give each node one row.")
        seen.add(name)

    flags = find_column(header, "node_observed", roles)
    attributes: dict[str, list[Any]] = {
        name: cells.read_attribute(table, j, 1)
        for j, name in enumerate(attribute_names(header))
        if j not in (key, flags) and (header[j] or j)  # not the row names of R or pandas
    }
    if flags is not None:
        attributes["observed"] = cells.read_flags(table, flags, 1)
        unmarked = (
            n for n, flag in zip(names, attributes["observed"], strict=True) if flag is None
        )
        if stray := next((name for name in unmarked if name not in position), None):
            warn(
                f"{stray!r} has no flag and no pair, yet counts as a node. Delete it if it is none."
            )
    elif "observed" not in columns.node:
        _warn_of_unread_flags(table, key)
    if absent := [name for name in position if name not in seen]:
        warn(f"{len(absent):,} node(s) are not in the table of nodes, such as {absent[0]!r}.")

    added = [name for name in names if name not in position]
    position.update({name: i for i, name in enumerate(added, len(columns.nodes))})
    numbered = all(isinstance(node, int) for node in columns.nodes)
    columns.nodes = columns.nodes + [int(n) if numbered and n.isdecimal() else n for n in added]
    for name in [*columns.node, *attributes]:
        values = columns.node.get(name, [])
        columns.node[name] = values + [None] * (len(columns.nodes) - len(values))
    for attribute, values in attributes.items():
        for name, value in zip(names, values, strict=True):
            if value is not None:
                columns.node[attribute][position[name]] = value


def _name_column(table: Table, known: dict[str, int], roles: Roles) -> int:
    """The column that the user names, or else the one that names the most nodes of the graph."""
    header = table.rows[0]

    def rank(j: int) -> tuple[int, bool, bool]:
        matches = len(known.keys() & map(cells.unguarded, table.column(j, 1)))
        return matches, heading(header[j]) in _NAMES, bool(header[j])

    key = find_column(header, "node", roles)
    usual = [j for j, cell in enumerate(header) if heading(cell) in _NAMES and rank(j)[0]]
    key = max(usual or range(len(header)), key=rank) if key is None else key
    if known and not rank(key)[0]:
        raise InputError(
            f"No row names a node of the graph, such as {next(iter(known))!r}. Spell the names "
            f"alike in both files, and choose their column with {how_to_name('node')}."
        )
    if header[key] in known and header[key] not in table.column(key, 1):
        table.fail(0, "the table of nodes has no header. Add one, such as: node,observed")
    return key


def _warn_of_unread_flags(table: Table, key: int) -> None:
    """Every node is about to count as observed: say so if the table may have meant otherwise."""
    header = table.rows[0]
    if len(header) == 1:
        warn("The table of nodes has no 'observed' column, so it marks no node as unobserved.")
    for j, name in enumerate(header):
        try:
            flags = set(map(cells.flag, set(table.column(j, 1))))
        except ValueError:
            continue
        if j != key and flags >= {True, False} and name != "block":
            warn(
                f"No node was marked as unobserved, and {name!r} was read as a plain attribute. "
                f"If it says who was observed, name it with {how_to_name('node_observed')}."
            )
