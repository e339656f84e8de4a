"""The second table, which says who was interviewed and brings attributes and isolated nodes."""

import re

from ..._base.errors import InputError, warn
from ..._graphs.columns import Attributes, Columns
from ..limits import require_cells
from ..options import Options
from ..reading import Reading, listing
from .columns import is_bare_gap, read_attribute, read_flags, warn_of_a_total
from .grid import Grid
from .layouts import close
from .node_rows import are_numbers, match_rows


def add_nodes(reading: Reading, source: str | Grid, options: Options) -> list[int]:
    """Join a table to the graph, and return its nodes. Its values replace those already there."""
    columns, roles = reading.columns, options.roles
    grid, key, names, positions = match_rows(reading, source, options)
    require_cells(len(columns.nodes) * (grid.width - 1))
    role = "node_missing" if "node_missing" in roles else "node_observed"
    flags = grid.find(role, roles)
    if attributes := _attributes(grid, {key, flags}):
        reading.say(f"node attributes: {listing(attributes)}")
        reading.unexplained += [("node", name) for name in attributes]
    if flags is not None:
        attributes["observed"] = read_flags(grid, flags, negated=role == "node_missing")
        reading.say(f"{grid.label(flags)} says who was {'not ' * (role == 'node_missing')}observed")
        rows = zip(names, positions, attributes["observed"], strict=True)
        if stray := next((name for name, i, flag in rows if i is None and flag is None), None):
            warn(
                f"{stray!r} has no flag and no pair, yet counts as a node. Delete it if it is none."
            )
    elif not attributes and "observed" not in columns.node and not options.says_who_was_observed:
        warn("The table of nodes has no 'observed' column, so it marks no node as unobserved.")
    absent = sorted(set(range(len(columns.nodes))) - set(positions))
    only_here = grid.selected_by.keys() - reading.selected_by
    if absent and (options.observed_nodes != "table" or only_here):
        warn(
            f"{len(absent):,} node(s) are not in the table of nodes, such as "
            f"{str(columns.nodes[absent[0]])!r}."
            + f" Only that table has {listing(only_here)}, so their pairs were kept."
            * bool(only_here)
        )
    if flags is None and positions[-1:] == [None]:
        warn_of_a_total(names[-1])
    if added := positions.count(None):
        reading.say(f"it adds {added:,} node(s)")
    close(reading, grid)
    reading.is_changed |= not columns.node.keys().isdisjoint(attributes)
    return _join(columns, names, positions, attributes)


def _attributes(grid: Grid, used: set[int | None]) -> Attributes:
    if grid.header[:1] == ("",):  # the row names of R or pandas
        used = used | {0}
    positions = {name: j for j, name in enumerate(grid.names()) if j not in used}
    attributes = {name: read_attribute(grid, j) for name, j in positions.items()}
    kept = {
        name: value
        for name, j in positions.items()
        for cell, value in zip(grid.column(j), attributes[name], strict=True)
        if is_bare_gap(cell) and value not in (None, "None")  # which is often a true answer
    }
    if kept:
        warn(
            f"{min(kept.values())!r} was read as text in {listing(kept)}. Leave the cell blank if "
            "it means no value, and put it in quotation marks if it is text."
        )
    return attributes


def _join(
    columns: Columns, names: list[str], positions: list[int | None], attributes: Attributes
) -> list[int]:
    numbered, nodes, rows = are_numbers(columns), list(columns.nodes), []
    for name, position in zip(names, positions, strict=True):
        rows.append(len(nodes) if position is None else position)
        if position is None:
            nodes.append(int(name) if numbered and re.fullmatch("[0-9]{1,99}", name) else name)
    if len(set(nodes)) < len(nodes):
        raise InputError("The table names some nodes by id and others by name. Use one of the two.")
    columns.nodes = nodes
    for attribute in [*columns.node, *attributes]:
        values = columns.node.get(attribute, [])
        columns.node[attribute] = values + [None] * (len(nodes) - len(values))
    for attribute, values in attributes.items():
        for i, value in zip(rows, values, strict=True):
            if value is not None:
                columns.node[attribute][i] = value
    return rows
