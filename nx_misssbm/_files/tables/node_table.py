"""The second table, which says who was interviewed and brings attributes and isolated nodes."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any
from unicodedata import normalize

from ..._base.errors import InputError, warn
from ..._graphs.columns import Attributes, Columns
from .. import cells
from ..options import Options, how_to_say
from ..reading import Reading, listing
from ..roles import Roles, attribute_names, find_column, heading, how_to_name
from .columns import bare_gaps, read_attribute, read_flags, read_names
from .table import SHEET, Row, Table, read_table

_NAMES = ("node", "id", "name", "nodeid", "vertex", "label")


class _Keys(dict[str, int]):
    """The position of each node by its name or id, however a number is spelled."""

    def __init__(self, keys: Iterable[Any]) -> None:
        # A table's accents are composed as it is read, and a graph file's are kept as they are.
        super().__init__({normalize("NFC", str(key)): i for i, key in enumerate(keys)})
        self._plain = {cells.plain_id(key): i for key, i in self.items()}

    def find(self, cell: str) -> int | None:
        name = cells.unguarded(cell)
        return self.get(name, self._plain.get(cells.plain_id(name)))

    def matches(self, texts: Iterable[str]) -> int:
        return len(set(map(self.find, set(texts))) - {None})


def add_nodes(reading: Reading, text: str, options: Options) -> None:
    """Join the table in `text` to the graph. Its values replace those already there."""
    columns, roles = reading.columns, options.roles
    by_name, by_id = _Keys(columns.nodes), _Keys(reading.ids or ())
    table, start = _read(text, roles, (by_name, by_id))
    header = table.rows[0] if start else ("",) * len(table.rows[0])
    labels = [repr(cell) if cell else f"column {j + 1}" for j, cell in enumerate(header)]
    key, keys = _key_column(table, header, start, by_name, by_id, roles)
    names = read_names(table, key, start)
    positions = _positions(table, start, names, keys)
    if not start and positions[0] is None and not _is_like_the_rest(table):
        warn(
            f"Line {table.lines[0]} was read as the node {names[0]!r}. If it is a header, name its "
            f"column with {how_to_name('node')}."
        )
    joined = f"{labels[key]} holds the nodes' {'names' if keys is by_name else 'ids'}"
    if reading.layout in ("matrix", "bipartite") and (keys is by_id or _are_numbers(columns)):
        joined = f"{labels[key]} counts the matrix's rows from {options.count_from or 0}"
        if options.count_from is None:
            _question_the_count(names, len(columns.nodes))
    reading.account.append([f"a table of nodes{'' if start else ' with no header'}", joined])

    role = "node_missing" if "node_missing" in roles else "node_observed"
    flags = find_column(header, role, roles)
    attributes = _attributes(table, header, start, {key, flags})
    if attributes:
        reading.say(f"node attributes: {listing(attributes)}")
        reading.unexplained += [("node", name) for name in attributes]
    if flags is not None:
        attributes["observed"] = read_flags(table, flags, start, negated=role == "node_missing")
        reading.say(f"{labels[flags]} says who was {'not ' * (role == 'node_missing')}observed")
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
    if added := positions.count(None):
        reading.say(f"it adds {added:,} node(s)")
    reading.say(*table.account())
    reading.is_changed |= not columns.node.keys().isdisjoint(attributes)
    _join(columns, names, positions, attributes)


def _read(text: str, roles: Roles, known: tuple[_Keys, _Keys]) -> tuple[Table, int]:
    """The table, and the number of its header rows."""
    named = heading(str(roles.get("node", "")))
    wanted = {named} if named and not named.isdecimal() else set(_NAMES)

    def is_header(row: Row) -> bool:
        return not wanted.isdisjoint(map(heading, row))

    table = read_table(text, is_header)
    if is_header(table.rows[0]) or not _is_data(table, known):
        return table, 1
    # R heads a single column with a single name, which looks like a title.
    above = [cell for cell in (table.titles or [()])[-1] if cell]
    if len(table.rows[0]) == 2 and len(above) == 1 and _stands_right_above(text, table):
        rows, lines = [("", above[0]), *table.rows], [table.lines[0] - 1, *table.lines]
        return replace(table, rows=rows, lines=lines, titles=table.titles[:-1]), 1
    return table, 0


def _stands_right_above(text: str, table: Table) -> bool:
    """Whether the last title is next to the table, and quoted or over the second column."""
    line = text.splitlines()[table.lines[0] - 2].strip(" " + SHEET)
    return line.startswith(('"', table.separator)) and bool(line.strip(table.separator))


def _is_data(table: Table, known: tuple[_Keys, _Keys]) -> bool:
    """Whether the first row is like the others: it names a node, or its values fit below."""
    fits = []
    for j, cell in enumerate(table.rows[0]):
        below = set(table.column(j, 1))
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
    return any(fits) or (len(table.rows) == 1 and bool(table.titles))


def _is_like_the_rest(table: Table) -> bool:
    """Whether more than a number among numbers shows that the first row is no header."""
    for j, cell in enumerate(table.rows[0]):
        if cell in (below := table.column(j, 1)):
            return True
        if not (j and cells.REAL.fullmatch(cell)) and _pattern(cell) in map(_pattern, below):
            return True
    return False


def _pattern(cell: str) -> str:
    """What the cells of a column share: p1 with p12, and yes with no."""
    with suppress(ValueError):
        if cells.flag(cell) is not None:
            return "true"
    return re.sub("[0-9]+", "0", cell)


def _key_column(
    table: Table, header: Row, start: int, by_name: _Keys, by_id: _Keys, roles: Roles
) -> tuple[int, _Keys]:
    """The column that the user names, or else the one that names the most nodes of the graph."""
    named = find_column(header, "node", roles)

    def best(keys: _Keys) -> tuple[int, int]:
        matches = [keys.matches(table.column(j, start)) for j in range(len(header))]
        usual = [j for j, cell in enumerate(header) if heading(cell) in _NAMES and matches[j]]
        key = max(
            [named] if named is not None else usual or range(len(header)),
            key=lambda j: (matches[j], heading(header[j]) in _NAMES, bool(header[j])),
        )
        return key, matches[key]

    (name_column, names), (id_column, ids) = best(by_name), best(by_id)
    if by_name and not names and not ids:
        raise InputError(
            f"No row names a node of the graph, such as {next(iter(by_name))!r}. Spell the names "
            f"alike in both files, and choose their column with {how_to_name('node')}. To number "
            "a matrix's rows instead, pass count_from= (--count-from)."
        )
    if ids > names and (not names or ids == len(table.rows) - start):
        return id_column, by_id
    return name_column, by_name


def _positions(table: Table, start: int, names: list[str], keys: _Keys) -> list[int | None]:
    """Where each row's node is in the graph, or None if it is new."""
    positions = list(map(keys.find, names))
    seen: set[str | int] = set()
    for row, (name, position) in enumerate(zip(names, positions, strict=True), start):
        node = name if position is None else position
        if not name or name in cells.NO_VALUE or node in seen:
            table.fail(row, f"the node {name!r} is blank or repeated. Give each node one row.")
        seen.add(node)
    return positions


def _are_numbers(columns: Columns) -> bool:
    return all(isinstance(node, int) for node in columns.nodes)


def _question_the_count(names: list[str], n: int) -> None:
    """A table that does not start at 0 may count from 1, and would then mark the wrong nodes."""
    numbers = set(map(cells.plain_id, names))
    remedy = f"Say which is meant with {how_to_say('count_from', 1)} or count_from=0."
    if "0" not in numbers and str(n) in numbers:
        raise InputError(
            f"The matrix's rows are counted from 0 to {n - 1:,}, and this table has a row {n:,} "
            f"and no row 0. {remedy}"
        )
    if "0" not in numbers:
        warn(f"The matrix's rows were counted from 0, though the table has no row 0. {remedy}")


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
