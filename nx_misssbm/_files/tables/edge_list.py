"""Tables with a row for each listed pair, STRING's exports among them."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import chain
from typing import Any

import numpy as np

from ..._base.errors import InputError, warn
from ..._graphs.columns import Columns
from .. import cells
from ..codes import mark_pairs
from ..direction import declared_direction
from ..options import Options
from ..reading import Reading, listing
from ..roles import Roles, attribute_names, find_column, heading, how_to_name
from .columns import (
    bare_gaps,
    read_attribute,
    read_column,
    read_ends,
    read_flags,
    refuse_dictionaries,
)
from .doubts import doubt_about_ends, doubt_without_header
from .ends import end_columns, has_header
from .table import Row, Table

# Columns in which STRING describes the first protein, and how it names those for the second.
_OF_ONE_END = {r"node1_(.+)": r"node2_\1", r"(stringId|preferredName)_A": r"\1_B"}
_MEANINGS = {
    "observed": "is false for a missing pair",
    "missing": "is true for a missing pair",
    "present": "is false for a non-edge",
    "score": "holds scores",
}


def read(table: Table, options: Options, has_node_table: bool) -> Reading:
    start = int(has_header(table, options.roles))
    header = table.header(start)
    names = attribute_names(header)
    labels = [repr(name) if start else f"column {j + 1}" for j, name in enumerate(names)]
    ends = end_columns(table, header, options.roles)
    reading = _pairs(table, ends, start)
    reading.account = [[f"an edge list, whose ends are {labels[ends[0]]} and {labels[ends[1]]}"]]

    rest = {name: j for j, name in enumerate(names) if j not in ends}
    if start and not header[0] and 0 not in ends and len(set(table.column(0))) == len(table.rows):
        del rest[names[0]]  # as R and pandas write them
        table.notes.append("skipped the row names in column 1")
    marks = _mark_columns(header, list(rest.values()), options)
    rest = {name: j for name, j in rest.items() if not _is_spent(header, j, marks)}
    table = _without_lone_names(reading, table, start, marks.values())
    doubt = _doubt(table, header, ends, list(rest.values()), marks, options.roles)
    _read_marks(reading, table, start, marks, labels, options)
    _move_to_nodes(reading.columns, table, rest)
    _read_attributes(reading, table, start, rest, options.directed)
    if doubt:
        warn(doubt)
    elif not marks:
        reading.unexplained = [("edge", name) for name in reading.columns.edge]
    if not has_node_table:
        _warn_if_nobody_is_a_node(reading.columns, table, ends[1], start, bool(marks))
    return reading


def _pairs(table: Table, ends: tuple[int, int], start: int) -> Reading:
    """The pairs as listed, with -1 for an end that is blank."""
    sources, targets = read_ends(table, ends, start)
    both = chain.from_iterable(zip(sources, targets, strict=True))
    nodes = [name for name in dict.fromkeys(both) if name]
    position = {name: i for i, name in enumerate(nodes)} | {"": -1}
    source, target = (np.array([position[n] for n in end], np.int32) for end in (sources, targets))
    reported = np.isin(np.arange(len(nodes)), source)
    return Reading(Columns(nodes, source, target, None), "edges", sources=reported)


def _mark_columns(header: Row, rest: list[int], options: Options) -> dict[str, int]:
    """The position of each column that says what a pair is."""
    roles = options.roles
    found = {role: find_column(header, role, roles) for role in (*_MEANINGS, "weight")}
    named = {found[role] for role in found if role in roles}
    marks = {
        role: j for role, j in found.items() if j is not None and (role in roles or j not in named)
    }
    if "missing" in marks:
        marks.pop("observed", None)
    if options.codes and not marks.keys() & {"present", "weight"}:
        if len(others := [j for j in rest if j not in marks.values()]) != 1:
            raise InputError(f"Name the column that holds the codes with {how_to_name('present')}.")
        marks["present"] = others[0]
    return marks


def _is_spent(header: Row, position: int, marks: dict[str, int]) -> bool:
    """Whether a column needs no attribute besides the one that its role gives it."""
    roles = {role for role, j in marks.items() if j == position}
    kept_by_name = roles <= {"score", "weight"} and heading(header[position]) not in {"", *roles}
    return bool(roles) and not kept_by_name


def _doubt(
    table: Table,
    header: Row,
    ends: tuple[int, int],
    rest: list[int],
    marks: dict[str, int],
    roles: Roles,
) -> str:
    rest = [j for j in rest if j not in marks.values()]
    if roles.keys() >= {"source", "target"}:
        return ""
    if any(header):
        return doubt_about_ends(table, header, ends, rest)
    return doubt_without_header(table, rest, bool(marks))


def _read_marks(
    reading: Reading,
    table: Table,
    start: int,
    marks: dict[str, int],
    labels: list[str],
    options: Options,
) -> None:
    edge = reading.columns.edge
    coded = "present" if options.codes and "present" in marks else "weight"
    for role, j in marks.items():
        if role == coded:
            continue
        if role == "score":
            edge[role] = _scores(table, j, start)
        elif role == "weight":
            edge[role] = read_attribute(table, j, start)
        else:
            flag = "observed" if role == "missing" else role
            edge[flag] = read_flags(table, j, start, negated=role == "missing")
        reading.say(f"{labels[j]} {_MEANINGS.get(role, 'holds weights')}")
        if role == "present" and _mark_unknown_as_missing(reading.columns, table.column(j, start)):
            reading.say("an empty one is a missing pair")
    if coded in marks:
        weights = {"weight": edge["weight"]} if "weight" in edge else {}
        mark_pairs(reading.columns, table.column(marks[coded], start), options.codes)
        edge |= weights
        reading.say(f"in {labels[marks[coded]]}, {options.codes}")
    if not marks.keys() - {"score"} and options.unlisted == "absent":
        reading.say("no column marks a missing pair")


def _read_attributes(
    reading: Reading, table: Table, start: int, rest: dict[str, int], directed: bool | None
) -> None:
    columns = reading.columns
    for name, j in rest.items():
        values = read_attribute(table, j, start)
        kinds = {str(value).lower() for value in set(values) - {None}}
        if not columns.edge:
            refuse_dictionaries(kinds - {"{}"})
        if heading(name) == "type" and kinds and kinds <= {"directed", "undirected"}:  # Gephi
            own = (kind == "directed" for kind in kinds)
            columns.directed = declared_direction(None, own, directed)
            reading.say(f"{name!r} gives the direction")
        elif kinds - {"{}"}:  # NetworkX writes {} for an edge without attributes
            columns.edge.setdefault(name, values)
    if others := [name for name in columns.edge if name not in _MEANINGS]:
        reading.say(f"edge attributes: {listing(others)}")


def _scores(table: Table, position: int, start: int) -> list[float | None]:
    def parse(cell: str) -> float | None:
        if cell.endswith("%"):
            return cells.number(cell[:-1].strip()) / 100
        return None if cells.is_empty(cell) else cells.number(cell)

    scores = read_column(table, position, start, parse, "A score is a number, such as 0.8.")
    known = set(scores) - {None}
    if scores and not known:
        table.fail(0, "the column of scores is empty. Fill it in, or delete it.")
    out_of_1000 = all(score.is_integer() for score in known) and max(known, default=0) > 1
    if heading(table.rows[0][position]) == "combinedscore" and out_of_1000:
        return [None if score is None else score / 1000 for score in scores]
    return scores


def _mark_unknown_as_missing(columns: Columns, present: list[str]) -> bool:
    """Read a column of 1, 0 and NA as a matrix is read. True if that leaves a pair missing."""
    has_edges = any(columns.edge["present"])  # if not, a blank is simply an unmarked edge
    observed = [not (cells.is_empty(cell) and (cell or has_edges)) for cell in present]
    if "observed" in columns.edge or all(observed):
        return False
    columns.edge["observed"] = observed
    return True


def _move_to_nodes(columns: Columns, table: Table, rest: dict[str, int]) -> None:
    for name in list(rest):
        for pattern, partner in _OF_ONE_END.items():
            if (match := re.fullmatch(pattern, name)) and match.expand(partner) in rest:
                values: dict[int, Any] = {}
                for end, column in (
                    (columns.source, name),
                    (columns.target, match.expand(partner)),
                ):
                    texts = map(str, table.column(rest.pop(column), 1))
                    values.update(zip(end.tolist(), texts, strict=True))
                columns.node[match[1]] = [values.get(i) for i in range(len(columns.nodes))]


def _warn_if_nobody_is_a_node(
    columns: Columns, table: Table, target: int, start: int, has_marks: bool
) -> None:
    """Where no text is quoted, NA is a name. Say so if it stands where a gap would."""
    if cells.NOT_AVAILABLE.isdisjoint(columns.nodes):
        return
    sources = set(columns.source.tolist())
    rows = [row for row in bare_gaps(table, target, start) if columns.target[row] not in sources]
    # One who named nobody has no other row. A pair that is marked is more likely to be one.
    ends = Counter(columns.source.tolist() + columns.target.tolist() * has_marks)
    namers = set(columns.source[rows].tolist())
    if len(namers) > 1 or any(ends[node] == 1 for node in namers):
        warn(
            f"{table.rows[start + rows[0]][target]!r} was read as a node, from line "
            f"{table.lines[start + rows[0]]}. Leave the cell blank if it means nobody, and put it "
            "in quotation marks if it is a name."
        )


def _without_lone_names(
    reading: Reading, table: Table, start: int, marks: Collection[int]
) -> Table:
    """A row with a source and no target brings a node, such as one who named nobody."""
    columns = reading.columns
    lone = (columns.source < 0) | (columns.target < 0)
    if not lone.any():
        return table
    for k in np.flatnonzero(lone).tolist():
        if columns.source[k] < 0 or not all(
            cells.is_empty(table.rows[start + k][j]) for j in marks
        ):
            table.fail(
                start + k, "one end of the pair is blank or NA. Fill it in, or delete the row."
            )
    line = table.lines[start + int(lone.argmax())]
    warn(
        f"Read {lone.sum():,} row(s) whose target is blank or NA, from line {line}, as a node "
        "without a pair."
    )
    reading.columns = columns.keeping_edges(~lone)
    return table.keeping([True] * start + (~lone).tolist())
