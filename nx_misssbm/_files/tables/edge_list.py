"""Tables with a row for each listed pair, STRING's exports among them."""

import re
from collections import Counter
from collections.abc import Collection

import numpy as np

from ..._base.errors import InputError, warn
from ..._graphs.columns import Columns
from .. import cells
from ..codes import mark_pairs
from ..direction import declared_direction
from ..options import Options
from ..reading import Reading, listing
from ..roles import heading, how_to_name
from .columns import is_bare_gap, read_attribute, read_column, read_ends, read_flags
from .ends import find_ends, second_reading
from .grid import Grid
from .networkx_lists import refuse_dictionaries

# Columns in which STRING describes the first protein, and how it names those for the second.
_OF_ONE_END = {r"node1_(.+)": r"node2_\1", r"(stringId|preferredName)_A": r"\1_B"}
_MEANINGS = {
    "observed": "is false for a missing pair",
    "missing": "is true for a missing pair",
    "present": "is false for a non-edge",
    "score": "holds scores",
}


def read(grid: Grid, options: Options, has_node_table: bool, is_bare: bool) -> Reading:
    ends = find_ends(grid, options, is_bare)
    grid.select(options.where, besides=ends)
    rest = {name: j for j, name in enumerate(grid.names()) if j not in ends}
    if grid.header[:1] == ("",) and 0 not in ends and len(set(grid.column(0))) == len(grid.rows):
        del rest["column_1"]  # as R and pandas write them
        grid.notes.append("skipped the row names in column 1")
    marks = _mark_columns(grid, rest.values(), options)
    plain = [j for name, j in rest.items() if j not in marks.values()]
    doubt = second_reading(grid, ends, plain, options)
    reading = _pairs(grid, ends, marks.values())
    _read_marks(reading, grid, marks, options)
    rest = {name: j for name, j in rest.items() if not _is_spent(grid, j, marks)}
    _move_to_nodes(reading.columns, grid, rest)
    _read_attributes(reading, grid, rest, options.directed)
    if doubt:
        warn(doubt)
    elif not marks:
        reading.unexplained = [("edge", name) for name in reading.columns.edge]
    if not has_node_table:
        _warn_if_nobody_is_a_node(reading.columns, grid, ends[1], bool(marks))
    return reading


def _pairs(grid: Grid, ends: tuple[int, int], marks: Collection[int]) -> Reading:
    """A row with a source and no target brings a node, such as one who named nobody."""
    names = read_ends(grid, [row[j] for row in grid.rows for j in ends])
    nodes = [name for name in dict.fromkeys(names) if name]
    refuse_dictionaries(nodes)
    position = {name: i for i, name in enumerate(nodes)} | {"": -1}
    source, target = np.fromiter(map(position.__getitem__, names), np.int32).reshape(-1, 2).T
    lone = (source < 0) | (target < 0)
    for k in np.flatnonzero(lone).tolist():
        if source[k] < 0 or not all(cells.is_empty(grid.rows[k][j]) for j in marks):
            grid.fail(k, "one end of the pair is blank or NA. Fill it in, or delete the row.")
    if lone.any():
        warn(
            f"Read {lone.sum():,} row(s) whose target is blank or NA, from "
            f"{grid.place(int(lone.argmax())).lower()}, as a node without a pair."
        )
        grid.keep((~lone).tolist())
    account = f"an edge list, whose ends are {' and '.join(map(grid.label, ends))}"
    reading = Reading(Columns(nodes, source[~lone], target[~lone], None), "edges", [[account]])
    reading.sources = set(source.tolist())
    return reading


def _mark_columns(grid: Grid, rest: Collection[int], options: Options) -> dict[str, int]:
    """The position of each column that says what a pair is."""
    roles = options.roles
    found = {role: grid.find(role, roles) for role in (*_MEANINGS, "weight")}
    named = {found[role] for role in found if role in roles}
    marks = {
        role: j for role, j in found.items() if j is not None and (role in roles or j not in named)
    }
    if "missing" in marks:
        marks.pop("observed", None)
    if options.codes and not marks.keys() & {"present", "weight"}:
        if len(others := set(rest) - {*marks.values(), *grid.selected_by.values()}) != 1:
            raise InputError(f"Name the column that holds the codes with {how_to_name('present')}.")
        marks["present"] = others.pop()
    return marks


def _is_spent(grid: Grid, position: int, marks: dict[str, int]) -> bool:
    """Whether a column needs no attribute besides the one that its role gives it."""
    roles = {role for role, j in marks.items() if j == position}
    name = heading(grid.header[position]) if grid.header else ""
    return bool(roles) and not (roles <= {"score", "weight"} and name not in {"", *roles})


def _read_marks(reading: Reading, grid: Grid, marks: dict[str, int], options: Options) -> None:
    edge = reading.columns.edge
    coded = "present" if options.codes and "present" in marks else "weight"
    for role, j in marks.items():
        if role == coded:
            continue
        if role in ("score", "weight"):
            edge[role] = _scores(grid, j) if role == "score" else read_attribute(grid, j)
        else:
            edge["observed" if role == "missing" else role] = read_flags(grid, j, role == "missing")
        reading.say(f"{grid.label(j)} {_MEANINGS.get(role, 'holds weights')}")
        if role == "present" and "observed" not in edge:  # 1, 0 and NA, as in a matrix
            has_edges = any(edge[role])  # if not, a blank is simply an unmarked edge
            observed = [not (cells.is_empty(c) and (c or has_edges)) for c in grid.column(j)]
            if not all(observed):
                edge["observed"] = observed
                reading.say("an empty one is a missing pair")
    if coded in marks:
        weights = {"weight": edge["weight"]} if "weight" in edge else {}
        mark_pairs(reading.columns, grid.column(marks[coded]), options.codes)
        edge |= weights
        reading.say(f"in {grid.label(marks[coded])}, {options.codes}")
    if not marks.keys() - {"score"} and options.unlisted == "absent":
        reading.say("no column marks a missing pair")


def _read_attributes(
    reading: Reading, grid: Grid, rest: dict[str, int], directed: bool | None
) -> None:
    columns = reading.columns
    for name, j in rest.items():
        values = read_attribute(grid, j)
        kinds = {str(value).lower() for value in set(values) - {None}}
        if not columns.edge and grid.is_headed is None:
            refuse_dictionaries(kinds := kinds - {"{}"})
        if heading(name) == "type" and kinds and kinds <= {"directed", "undirected"}:  # Gephi
            own = (kind == "directed" for kind in kinds)
            columns.directed = declared_direction(None, own, directed)
            reading.say(f"{name!r} gives the direction")
        elif kinds:
            columns.edge.setdefault(name, values)
    if others := [name for name in columns.edge if name not in _MEANINGS]:
        reading.say(f"edge attributes: {listing(others)}")


def _scores(grid: Grid, position: int) -> list[float | None]:
    def parse(cell: str) -> float | None:
        if cell.endswith("%"):
            return cells.number(cell[:-1].strip()) / 100
        return None if cells.is_empty(cell) else cells.number(cell)

    scores = read_column(grid, position, parse, "A score is a number, such as 0.8.")
    known = set(scores) - {None}
    if scores and not known:
        grid.fail(0, "the column of scores is empty. Fill it in, or delete it.")
    out_of_1000 = all(score.is_integer() for score in known) and max(known, default=0) > 1
    if heading(grid.label(position)) == "combinedscore" and out_of_1000:
        return [None if score is None else score / 1000 for score in scores]
    return scores


def _move_to_nodes(columns: Columns, grid: Grid, rest: dict[str, int]) -> None:
    for name in list(rest):
        for pattern, partner in _OF_ONE_END.items():
            if (match := re.fullmatch(pattern, name)) and match.expand(partner) in rest:
                texts = grid.column(rest.pop(name)) + grid.column(rest.pop(match.expand(partner)))
                ends = np.append(columns.source, columns.target).tolist()
                values = dict(zip(ends, map(str, texts), strict=True))
                columns.node[match[1]] = [values.get(i) for i in range(len(columns.nodes))]


def _warn_if_nobody_is_a_node(columns: Columns, grid: Grid, target: int, has_marks: bool) -> None:
    """Where no text is quoted, NA is a name. Say so if it stands where a gap would."""
    if cells.NOT_AVAILABLE.isdisjoint(columns.nodes):
        return
    sources, texts = set(columns.source.tolist()), grid.column(target)
    rows = [k for k, c in enumerate(texts) if is_bare_gap(c) and columns.target[k] not in sources]
    # One who named nobody has no other row. A pair that is marked is more likely to be one.
    ends = Counter(columns.source.tolist() + columns.target.tolist() * has_marks)
    namers = set(columns.source[rows].tolist())
    if len(namers) > 1 or any(ends[node] == 1 for node in namers):
        warn(
            f"{texts[rows[0]]!r} was read as a node, from {grid.place(rows[0]).lower()}. Leave the "
            "cell blank if it means nobody, and put it in quotation marks if it is a name."
        )
