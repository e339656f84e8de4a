"""Tables with a row for each listed pair."""

from dataclasses import replace

import numpy as np

from ..._base.errors import warn
from .. import marks
from ..codes import Codes
from ..columns import Columns
from ..graphs.reporters import BOTH_ENDS
from ..options import Options, listing
from ..pairs import declared_direction
from ..reading import Reading
from ..tables import cells
from ..tables.names import NO_ANSWER, NOBODY, looks_like_a_code, plain_id, read_names
from ..tables.table import Cells, Table, mapped
from .ends import twin_columns


def read(table: Table, ends: list[int], options: Options) -> Reading:
    """A row with a source and no target brings a node, such as one who named nobody."""
    rest = table.others(*ends)
    entries, options = _with_codes_as_errors(table, ends, rest, options)
    places, nodes = read_names(table, entries.ravel())
    source, target = places.reshape(-1, 2).T
    if (source < 0).any():
        table.fail(source.argmin(), "one end of the pair is blank or NA. Fill it in, or delete it.")
    is_pair = target >= 0
    if (is_lone := target == NOBODY).any():
        warn(
            f"Read {is_lone.sum():,} row(s) whose target is blank or NA, from "
            f"{table.place(is_lone.argmax()).lower()}, as a node without a pair."
        )
    columns = Columns(nodes, source[is_pair], target[is_pair], None)
    reading = Reading(columns, "edges", may_hold_codes=True)
    reading.note_answers(source, target != NO_ANSWER)

    table = table if is_pair.all() else table.keeping(is_pair)
    rest = _read_reporters(reading, table, ends, rest, options)
    rest = _read_direction(columns, table, rest, options)
    rest = _move_to_nodes(columns, table, rest)
    columns.edge |= marks.of_pairs(table, rest, options)
    _question_na(reading, table, ends[1])
    layout = f"an edge list, whose ends are {' and '.join(map(table.label, ends))}"
    reading.account = [layout, *table.notes, f"edge attributes: {listing(columns.edge) or 'none'}"]
    return reading


def _with_codes_as_errors(
    table: Table, ends: list[int], rest: list[int], options: Options
) -> tuple[Cells, Options]:
    """Codes for no answer among the targets become errors. The options then have none left."""
    entries, missing = table.block(ends), Codes(replace(options, edge_codes=None))
    rest = [j for j in rest if j not in table.chosen_by]
    elsewhere = (cell for j in (ends[0], *rest) for cell in table.distinct(j))
    if not missing.are_given or any(cell in missing for cell in elsewhere):
        return entries, options
    targets = table.distinct(ends[1])
    coded = [cell for cell in targets if cell in missing and (looks_like_a_code(cell) or not rest)]
    if rest and not coded:
        return entries, options
    entries[:, 1] = mapped(entries[:, 1], lambda cell: "#N/A" if cell in coded else cell)
    return entries, replace(options, missing_codes=None)


def _read_reporters(
    reading: Reading, table: Table, ends: list[int], rest: list[int], options: Options
) -> list[int]:
    """Keep who reported each row, which must be one of its ends. Returns the other columns."""
    is_named = "reporter" in options.columns
    headed = (j for j in rest if table.heading(j) in ("reporter", "respondent", "ego"))
    j = table.find("reporter", options.columns) if is_named else next(headed, None)
    if j is None:
        return rest
    reporter, source, target = mapped(table.block([j, *ends]), plain_id).T
    is_stranger = (reporter != source) & (reporter != target) & (reporter != BOTH_ENDS)
    if is_stranger.any():
        if is_named or is_stranger.mean() < 0.5:
            problem = f"the reporter {reporter[is_stranger][0]!r} is neither end of the pair"
            table.fail(is_stranger.argmax(), f"{problem}. Correct it, or delete the row.")
        return rest
    columns = reading.columns
    reading.reporters = np.array([reporter != target, (reporter != source) | (source == target)])
    reporting = np.array([columns.source, columns.target])[reading.reporters]
    alone = (reading.respondents or set()) - set(columns.source.tolist())
    reading.respondents = alone | set(reporting.tolist())
    reading.is_survey = True
    table.notes.append(f"{table.label(j)} says who reported each row")
    return [k for k in rest if k != j]


def _read_direction(columns: Columns, table: Table, rest: list[int], options: Options) -> list[int]:
    """Gephi gives it in the column ``Type``. Returns the other columns."""
    for j in (j for j in rest if table.heading(j) == "type"):
        kinds = set(map(cells.heading, table.distinct(j))) - {""}
        if kinds and kinds <= {"directed", "undirected"}:
            own = (kind == "directed" for kind in kinds)
            columns.directed = declared_direction(None, own, options.directed)
            return [k for k in rest if k != j]
    return rest


def _move_to_nodes(columns: Columns, table: Table, rest: list[int]) -> list[int]:
    """STRING gives each end's id in a column of its own. Returns the other columns."""
    ends = np.append(columns.source, columns.target).tolist()
    for a, b in twin_columns(table, rest):
        if "stringid" in table.heading(a) or "preferredname" in table.heading(a):
            values = dict(zip(ends, map(str, table.block([a, b]).ravel("F")), strict=True))
            name = table.name(a).removeprefix("node1_").removesuffix("_A")
            columns.node[name] = [values.get(i) for i in range(len(columns.nodes))]
            rest = [j for j in rest if j not in (a, b)]
    return rest


def _question_na(reading: Reading, table: Table, target: int) -> None:
    """Where no text is quoted, NA is a name. Say so if it stands only where a gap would."""
    columns = reading.columns
    for name in cells.NOT_AVAILABLE.intersection(columns.nodes):
        rows, node = np.flatnonzero(table.column(target) == name), columns.nodes.index(name)
        is_marked = "observed" in columns.edge and len(set(columns.source[rows])) == 1
        if len(rows) and not is_marked and node not in columns.source:
            reading.doubts[name] = (
                f"{name!r} was read as a node, from {table.place(rows[0]).lower()}. Leave the cell "
                "blank if it means nobody, and put it in quotation marks if it is a name."
            )
