"""Tables with a row for each listed pair, STRING's exports among them."""

import re
from itertools import chain
from typing import Any

import numpy as np

from ..._base.errors import InputError, warn
from ..._graphs.columns import Columns
from ..direction import declared_direction
from ..roles import Roles, attribute_names, find_column, how_to_name, position_of
from . import cells
from .table import Row, Table, heading

_STEMS = "node protein gene vertex id name actor person item interactor v n"
_ENDS = [
    ("preferrednamea", "preferrednameb"),  # STRING's API, which also has the ids below
    ("source", "target"),
    ("from", "to"),
    ("ego", "alter"),
    ("sender", "receiver"),
    ("src", "dst"),
    ("fromnodeid", "tonodeid"),
    ("sourceid", "targetid"),
    ("sourcenode", "targetnode"),
    ("stringida", "stringidb"),
    ("u", "v"),
    *((stem + a, stem + b) for stem in _STEMS.split() for a, b in ("12", "ab")),
]
# Columns in which STRING describes the first protein, and how it names those for the second.
_OF_ONE_END = {r"node1_(.+)": r"node2_\1", r"(stringId)_A": r"\1_B"}


def is_header(row: Row, roles: Roles) -> bool:
    headings = set(map(heading, row))
    named = {heading(str(roles[end])) for end in ("source", "target") if end in roles}
    if named and not all(map(str.isdecimal, named)):
        return named <= headings
    return any(a in headings and b in headings for a, b in _ENDS)


def read(table: Table, roles: Roles, directed: bool | None) -> Columns:
    start = int(_has_header(table, roles))
    header = table.rows[0] if start else ("",) * len(table.rows[0])
    ends = _end_columns(table, header, roles)
    sources, targets = (cells.read_names(table, end, start) for end in ends)
    both = chain.from_iterable(zip(sources, targets, strict=True))
    nodes = [name for name in dict.fromkeys(both) if name]
    position = {name: i for i, name in enumerate(nodes)} | {"": -1}
    source, target = (np.array([position[n] for n in end], np.int32) for end in (sources, targets))
    columns = Columns(nodes, source, target, None)

    names = attribute_names(header)
    rest = {name: j for j, name in enumerate(names) if j not in ends}
    if start and not header[0] and len(set(table.column(0))) == len(table.rows):
        rest.pop(names[0], None)  # the row names of R or pandas
    for role in ("observed", "present"):
        if (j := find_column(header, role, roles)) is not None:
            columns.edge[role] = cells.read_flags(table, j, start)
            rest.pop(names[j], None)
            if role == "present":
                _mark_unknown_as_missing(columns, table.column(j, start))
    if (j := find_column(header, "score", roles)) is not None:
        columns.edge["score"] = _scores(table, j, start)
        if heading(header[j]) in ("score", ""):
            rest.pop(names[j], None)
    if not columns.edge:
        _warn_of_unread_columns(table, rest, start)
    _move_to_nodes(columns, table, rest)
    for name, j in rest.items():
        values = cells.read_attribute(table, j, start)
        kinds = {str(value).lower() for value in set(values) - {None}}
        if heading(name) == "type" and kinds and kinds <= {"directed", "undirected"}:  # Gephi
            own = (kind == "directed" for kind in kinds)
            columns.directed = declared_direction(None, own, directed)
        elif kinds - {"{}"}:  # NetworkX writes {} for an edge without attributes
            columns.edge.setdefault(name, values)
    return _without_lone_names(columns, table, start)


def _has_header(table: Table, roles: Roles) -> bool:
    """Nodes may be called v1 and v2 too, but then they come again."""
    first = table.rows[0]
    if not is_header(first, roles):
        return False
    generic = all(re.fullmatch(r"[a-z]+[12ab]|u|v", heading(cell)) for cell in first[:2])
    return not (generic and _starts_with_a_pair(table))


def _end_columns(table: Table, header: Row, roles: Roles) -> tuple[int, int]:
    source, target = (find_column(table.rows[0], end, roles) for end in ("source", "target"))
    for pair in _ENDS:
        a, b = (position_of(header, name) for name in pair)
        if a is not None and b is not None:
            source, target = a if source is None else source, b if target is None else target
    if source is None and target is None and _starts_with_a_pair(table):
        return 0, 1
    if source is None or target is None or source == target:
        table.fail(
            0,
            f"cannot tell which two columns of {list(table.rows[0][:10])} hold the ends of a "
            f"pair. Head them source and target, or name them with "
            f"{how_to_name('source', 'target')}. If there is no header, NAME is a number from 1.",
        )
    first = table.rows[0]
    names = {first[source], first[target]}
    if not any(header) and names.isdisjoint(table.column(source, 1) + table.column(target, 1)):
        warn(
            f"Line {table.lines[0]} was read as the pair ({first[source]!r}, {first[target]!r}). "
            "If it is a header, give the columns by their names."
        )
    return source, target


def _starts_with_a_pair(table: Table) -> bool:
    """Whether the first row is no header: its names are numbers, or come again below."""
    first = table.rows[0][:2]
    if len(first) < 2 or not all(first):
        return False
    below = {*table.column(0, 1), *table.column(1, 1)}
    numbers = all(map(str.isdigit, first)) and all(map(str.isdigit, below))
    return numbers or not below.isdisjoint(first)


def _scores(table: Table, position: int, start: int) -> list[float | None]:
    def parse(cell: str) -> float | None:
        if cell.endswith("%"):
            return cells.number(cell[:-1].strip()) / 100
        return None if cells.is_empty(cell) else cells.number(cell)

    scores = cells.read_column(table, position, start, parse, "A score is a number, such as 0.8.")
    known = set(scores) - {None}
    if scores and not known:
        table.fail(0, "the column of scores is empty. Fill it in, or delete it.")
    out_of_1000 = all(score.is_integer() for score in known) and max(known, default=0) > 1
    if heading(table.rows[0][position]) == "combinedscore" and out_of_1000:
        return [None if score is None else score / 1000 for score in scores]
    return scores


def _mark_unknown_as_missing(columns: Columns, present: list[str]) -> None:
    """Read a column of 1, 0 and NA as a matrix is read."""
    if "observed" in columns.edge:
        return
    has_edges = any(columns.edge["present"])  # if not, a blank is simply an unmarked edge
    observed = [not (cells.is_empty(cell) and (cell or has_edges)) for cell in present]
    if not all(observed):
        columns.edge["observed"] = observed


def _warn_of_unread_columns(table: Table, rest: dict[str, int], start: int) -> None:
    """Every row is about to count as an edge: say so if a column may have meant otherwise."""
    for name, j in rest.items():
        values = set(table.column(j, start)) - {"{}"}
        if any(value.startswith("{'") for value in values):
            raise InputError("The rows hold Python dictionaries. Save the graph as GraphML.")
        try:
            flags = set(map(cells.flag, values))
            suspect = False in flags or flags == {True, None}
        except ValueError:
            suspect = not start or any(heading(value) == "missing" for value in values)
        if suspect:
            warn(
                f"Every row was read as an edge, and {name!r} as a plain attribute. If it says "
                f"which pairs were observed, name it with {how_to_name('observed')}; if it "
                "holds 1, 0 and NA for edges, non-edges and missing pairs, name it as 'present'."
            )


def _move_to_nodes(columns: Columns, table: Table, rest: dict[str, int]) -> None:
    for name in list(rest):
        for pattern, partner in _OF_ONE_END.items():
            if (match := re.fullmatch(pattern, name)) and match.expand(partner) in rest:
                values: dict[int, Any] = {}
                for end, column in (
                    (columns.source, name),
                    (columns.target, match.expand(partner)),
                ):
                    values.update(zip(end.tolist(), table.column(rest.pop(column), 1), strict=True))
                columns.node[match[1]] = [values.get(i) for i in range(len(columns.nodes))]


def _without_lone_names(columns: Columns, table: Table, start: int) -> Columns:
    """A row with a source and nothing else brings a node, such as one who named nobody."""
    lone = (columns.source < 0) | (columns.target < 0)
    if not lone.any():
        return columns
    for k in np.flatnonzero(lone).tolist():
        if columns.source[k] < 0 or any(values[k] is not None for values in columns.edge.values()):
            table.fail(start + k, "one end of the pair is blank. Fill it in, or delete the row.")
    line = table.lines[start + int(lone.argmax())]
    warn(f"Read {lone.sum():,} row(s) with no target, from line {line}, as a node without a pair.")
    return columns.keeping_edges(~lone)
