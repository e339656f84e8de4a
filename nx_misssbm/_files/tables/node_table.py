"""The second table, which says who was interviewed and brings attributes and isolated nodes."""

from ..._base.errors import InputError, warn
from ..._graphs.columns import Attributes, Columns
from ..options import Options
from ..reading import Reading, listing
from ..roles import attribute_names, find_column, how_to_name
from .columns import bare_gaps, read_attribute, read_flags, read_names, warn_of_a_total
from .node_header import in_order, is_like_the_rest, read_nodes
from .node_keys import Keys, key_column, positions_of, question_the_count
from .table import Row, Table

_TABLE = ("a table of nodes with no header", "a table of nodes")


def add_nodes(reading: Reading, text: str, options: Options) -> None:
    """Join the table in `text` to the graph. Its values replace those already there."""
    columns, roles = reading.columns, options.roles
    table, start, key, names, positions = _match(reading, text, options)
    header = table.header(start)

    role = "node_missing" if "node_missing" in roles else "node_observed"
    flags = find_column(header, role, roles)
    attributes = _attributes(table, header, start, {key, flags})
    if attributes:
        reading.say(f"node attributes: {listing(attributes)}")
        reading.unexplained += [("node", name) for name in attributes]
    if flags is not None:
        attributes["observed"] = read_flags(table, flags, start, negated=role == "node_missing")
        reading.say(
            f"{_label(header, flags)} says who was {'not ' * (role == 'node_missing')}observed"
        )
        rows = zip(names, positions, attributes["observed"], strict=True)
        if stray := next((name for name, i, flag in rows if i is None and flag is None), None):
            warn(
                f"{stray!r} has no flag and no pair, yet counts as a node. Delete it if it is none."
            )
    elif not attributes and "observed" not in columns.node and not options.says_who_was_observed:
        warn("The table of nodes has no 'observed' column, so it marks no node as unobserved.")
    if absent := sorted(set(range(len(columns.nodes))) - set(positions)):
        example = str(columns.nodes[absent[0]])
        warn(f"{len(absent):,} node(s) are not in the table of nodes, such as {example!r}.")
    if flags is None and positions[-1:] == [None]:
        warn_of_a_total(names[-1])
    if added := positions.count(None):
        reading.say(f"it adds {added:,} node(s)")
    reading.say(*table.account())
    reading.is_changed |= not columns.node.keys().isdisjoint(attributes)
    _join(columns, names, positions, attributes)


def _match(
    reading: Reading, text: str, options: Options
) -> tuple[Table, int, int | None, list[str], list[int | None]]:
    """The table, its number of header rows, its key column, and each row's name and node."""
    columns, n = reading.columns, len(reading.columns.nodes)
    by_name, by_id = Keys(columns.nodes), Keys(reading.ids or ())
    table, start = read_nodes(text, options.roles, (by_name, by_id))
    is_matrix = reading.layout in ("matrix", "bipartite")
    has_no_names = is_matrix and _are_numbers(columns) and "node" not in options.roles
    if has_no_names and (top := in_order(table, n)) is not None:
        reading.account.append([_TABLE[top], "its rows are the matrix's rows, in order"])
        return table, top, None, list(by_name), list(range(n))
    header = table.header(start)
    key, keys = key_column(table, header, start, by_name, by_id, options.roles)
    names = read_names(table, key, start)
    positions = positions_of(table, start, names, keys)
    if not start and positions[0] is None and not is_like_the_rest(table):
        warn(
            f"Line {table.lines[0]} was read as the node {names[0]!r}. If it is a header, name its "
            f"column with {how_to_name('node')}."
        )
    joined = f"holds the nodes' {'names' if keys is by_name else 'ids'}"
    if is_matrix and (keys is by_id or _are_numbers(columns)):
        joined = f"counts the matrix's rows from {options.count_from or 0}"
        if options.count_from is None:
            question_the_count(names, n)
    reading.account.append([_TABLE[start], f"{_label(header, key)} {joined}"])
    return table, start, key, names, positions


def _label(header: Row, position: int) -> str:
    return repr(header[position]) if header[position] else f"column {position + 1}"


def _are_numbers(columns: Columns) -> bool:
    return all(isinstance(node, int) for node in columns.nodes)


def _attributes(table: Table, header: Row, start: int, used: set[int | None]) -> Attributes:
    positions = {
        name: j
        for j, name in enumerate(attribute_names(header))
        if j not in used and (header[j] or j or not start)  # not the row names of R or pandas
    }
    attributes = {name: read_attribute(table, j, start) for name, j in positions.items()}
    kept = {
        name: attributes[name][row]
        for name, j in positions.items()
        for row in bare_gaps(table, j, start)
        if attributes[name][row] not in (None, "None")  # which is often a true answer
    }
    if kept:
        warn(
            f"{min(kept.values())!r} was read as text in {listing(kept)}. Leave the cell blank if "
            "it means no value, and put it in quotation marks if it is text."
        )
    return attributes


def _join(
    columns: Columns, names: list[str], positions: list[int | None], attributes: Attributes
) -> None:
    numbered, nodes, rows = _are_numbers(columns), list(columns.nodes), []
    for name, position in zip(names, positions, strict=True):
        rows.append(len(nodes) if position is None else position)
        if position is None:
            nodes.append(int(name) if numbered and name.isascii() and name.isdecimal() else name)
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
