"""Tables with a row for each listed pair, and which two of their columns hold its ends."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..._base.errors import InputError, warn
from .. import marks
from ..codes import Codes
from ..columns import Columns, Reading, two_sided
from ..graphs.reporters import BOTH_ENDS, REPORTER, name_reporters
from ..options import END_ROLES, Options, how_to_name, how_to_say, listing
from ..pairs import declared_direction
from ..tables import cells
from ..tables.cells import heading
from ..tables.names import NO_ANSWER, NOBODY, looks_like_a_code, plain_id, read_names
from ..tables.outline import SAMPLE, with_header
from ..tables.table import Table, mapped

_STEMS = "node protein gene vertex id name actor person item interactor v n"
#: The headings of the two ends, in order of trust: from and to may also head years.
_ENDS = [
    ("preferrednamea", "preferrednameb"),  # STRING's API, which also has the ids below
    *(("source", "target"), ("ego", "alter"), ("sender", "receiver"), ("bait", "prey")),
    *(("from", "to"), ("src", "dst"), ("fromnodeid", "tonodeid"), ("sourceid", "targetid")),
    *(("sourcenode", "targetnode"), ("stringida", "stringidb"), ("u", "v"), ("i", "j")),
    *((stem + a, stem + b) for stem in _STEMS.split() for a, b in ("12", "ab")),
    ("node1stringid", "node2stringid"),
]
#: What tells the heading of one end's column from the other's.
_SIDES = [("source", "target"), ("ego", "alter"), ("from", "to"), ("1", "2"), ("a$", "b")]
_REMEDY = (
    f"Name the ends with {how_to_name(*END_ROLES)}, where NAME may be a number from 1. If a row "
    f"is a node and those that it named, pass {how_to_say('layout', 'nominations')}."
)


def is_header(row: list[str], options: Options) -> bool:
    headings = set(map(heading, row))
    if named := options.headings(*END_ROLES):
        return named <= headings
    is_known = any(map(headings.issuperset, _ENDS))
    return is_known or (len(row) > 2 and not headings.isdisjoint(options.headings()))


def find_ends(table: Table, options: Options) -> Table:
    if not table.is_typed and _has_header(table, options):
        table = with_header(table)
    named = [table.find(role, options.columns) for role in END_ROLES]
    usual = _usual_ends(table, options) if None in named else []
    source, target = named
    if len(usual) > 1:
        source = usual[0] if source is None else source
        target = usual[1] if target is None else target
    if source is None or target is None or source == target:
        raise InputError(
            f"Cannot tell which two columns of {table.first_row()[:10]} hold the ends of a pair. "
            f"{_REMEDY} A matrix takes layout='matrix' or 'bipartite' (--layout)."
        )
    table = replace(table, ends=[source, target])
    if None in named:
        _refuse_other_ends(table, options)
    elif not table.header and not _starts_with_a_pair(table, table.ends):
        pair = table.row(0)[source], table.row(0)[target]
        warn(f"{table.place(0)} was read as the pair {pair}. If it is a header, use its names.")
    return table


def _has_header(table: Table, options: Options) -> bool:
    if not is_header(table.row(0), options) and options.layout != "bipartite":
        return False
    if not _starts_with_a_pair(table, [0, 1]):
        return True
    # Nodes too may be called v1 and v2, or u and v.
    is_generic = all(re.fullmatch("[a-z]+[12ab]|[a-z]", heading(x)) for x in table.row(0)[:2])
    is_certain = bool(options.headings(*END_ROLES)) or not is_generic
    return is_certain and is_header(table.row(0), options)


def _starts_with_a_pair(table: Table, ends: list[int]) -> bool:
    """Whether the first row's names come again below, or are of a kind with those there."""
    if table.is_typed or table.width < 2:
        return table.is_typed
    names = table.block(ends)
    first = list(map(cells.text_of, names[0]))
    below = list(map(str, names[1:SAMPLE].ravel()))
    if len({re.sub(r"\d+$", "0", name) for name in first + below}) == 1:
        return bool(below) or table.is_bare or first[0].isdecimal()
    heads_numbers = bool(below) and all(map(str.isdigit, below))
    is_short = table.is_bare and len("".join(first)) <= 4 and not heads_numbers
    return all(first) and (is_short or pd.Series(names[1:].ravel()).isin(names[0]).any())


def _usual_ends(table: Table, options: Options) -> list[int]:
    """The columns that are headed as ends, or else the first two where that is safe."""
    headings = set(map(heading, table.header))
    headed = next(filter(headings.issuperset, _ENDS), None)
    if headed:
        return [j for j in map(table.position, headed) if j is not None]
    if not table.header:
        return table.others() if table.is_bare or _starts_with_a_pair(table, [0, 1]) else []
    if options.layout != "bipartite":
        return []
    worded = [j for j in table.others() if not all(map(cells.is_number, table.distinct(j)))]
    return worded if len(worded) == 2 else table.others()


def _twin_columns(table: Table) -> list[tuple[int, int]]:
    """The further columns whose headings differ only as those of a pair's two ends do."""
    place = {table.heading(j): j for j in table.others()}
    twins = ((j, re.sub(a, b, name, count=1)) for name, j in place.items() for a, b in _SIDES)
    return [(j, place[twin]) for j, twin in twins if place.get(twin, j) != j]


def _refuse_other_ends(table: Table, options: Options) -> None:
    """Refuse a table in which other columns name nodes too, or name them better."""
    rest = table.others()
    chosen = " and ".join(map(table.label, table.ends))
    if not rest or not len(table):
        return
    names = table.block(table.ends).ravel()
    for a, b in _twin_columns(table):
        matches = pd.DataFrame({"name": names, "id": table.block([a, b]).ravel()}).drop_duplicates()
        shared = matches["name"][matches["name"].duplicated()]
        if len(shared) and matches["id"].is_unique and re.search("id[a1]?$", table.heading(a)):
            raise InputError(
                f"In {chosen}, {str(shared.iloc[0])!r} would be one node, but {table.label(a)} and "
                f"{table.label(b)} tell several apart. {_REMEDY}"
            )
    times = (re.match(r"(19|20)\d\d(-|$)", cells.text_of(name)) for name in names[:SAMPLE])
    if table.heading(table.ends[0]) == "from" and len(rest) > 1 and all(times):
        raise InputError(f"{chosen} hold times, and not the ends of a pair. {_REMEDY}")
    if options.layout is None and (further := [j for j in rest if _names_nodes(table, j)]):
        raise InputError(
            f"{table.label(further[0])} may name nodes, as {chosen} do. {_REMEDY} If it is an "
            f"attribute, pass {how_to_say('layout', 'edges')}."
        )
    if not table.header and not options.columns and any(table.distinct(j) != ["1"] for j in rest):
        warn(
            f"The table has no header, so {chosen} were read as the ends of a pair, and the rest "
            f"as plain attributes. Name a column of counts with {how_to_name('weight')}. {_REMEDY}"
        )


def _names_nodes(table: Table, j: int) -> bool:
    """Whether a column continues the numbered targets, or has the respondents before them."""
    target = table.heading(table.ends[1])
    if table.header and re.fullmatch(rf"{target.removesuffix('2')}\d+", table.heading(j)):
        return True
    if table.header and not (j == 0 and target.endswith("2")):
        return False
    ends = table.block(table.ends)
    others = set(table.column(j)[(table.column(j) != ends.T).all(axis=0)])
    if table.heading(j) in ("ego", "respondent"):
        return bool(others)
    named = others.intersection(ends.ravel())
    if all(map(cells.is_number, named)):  # which may as well be counts, or number the rows
        return bool(table.header) and len(named) > len(table) / 2
    return True


def read(table: Table, options: Options) -> Reading:
    """A row with a source and no target brings a node, such as one who named nobody."""
    entries = table.block(table.ends)
    codes = _codes_among_targets(table, options)
    if codes is not None:
        entries[:, 1] = mapped(entries[:, 1], lambda cell: "#N/A" if cell in codes else cell)
        options = replace(options, missing_codes=None)
    places, nodes = read_names(table, entries.ravel())
    source, target = places.reshape(-1, 2).T
    if (source < 0).any():
        table.fail(source.argmin(), "one end of the pair is blank or NA. Fill it in, or delete it.")
    is_pair, is_lone = target >= 0, target == NOBODY
    if is_lone.any():
        warn(
            f"Read {is_lone.sum():,} row(s) whose target is blank or NA, from "
            f"{table.place(is_lone.argmax()).lower()}, as a node without a pair."
        )
    columns = Columns(nodes, source[is_pair], target[is_pair], table.is_directed or None)
    if options.layout == "bipartite":  # the two kinds may share names
        down, source = np.unique(source, return_inverse=True)
        across, column = np.unique(columns.target, return_inverse=True)
        sides = [nodes[i] for i in down], [nodes[i] for i in across]
        columns = two_sided(*sides, source[is_pair], column)
    reading = Reading(columns, "edges")
    reading.note_answers(source, target != NO_ANSWER)

    table = table if is_pair.all() else table.keeping(is_pair)
    used = _read_reporters(reading, table, options) + _read_direction(columns, table, options)
    used += _move_to_nodes(columns, table)
    attributes = marks.of_pairs(table, table.others(*used), options)
    columns.edge = attributes | columns.edge
    if options.columns.get("score", "") is not None:
        marks.note_low_scores(columns)
    layout = f"an edge list, whose ends are {' and '.join(map(table.label, table.ends))}"
    reading.account = [layout, *table.notes, f"edge attributes: {listing(attributes) or 'none'}"]
    return reading


def _codes_among_targets(table: Table, options: Options) -> set[Any] | None:
    """The targets that stand for no answer, or None if the missing codes are another column's."""
    codes = Codes(replace(options, edge_codes=None))
    source, target = table.ends
    elsewhere = (cell for j in (source, *table.values()) for cell in table.distinct(j))
    if not codes.are_given or any(cell in codes for cell in elsewhere):
        return None
    found = {cell for cell in table.distinct(target) if cell in codes}
    if not table.values():
        return found
    return set(filter(looks_like_a_code, found)) or None


def _read_reporters(reading: Reading, table: Table, options: Options) -> list[int]:
    """Keep who reported each row, which must be one of its ends. Returns the column, if any."""
    is_named = "reporter" in options.columns
    headed = (j for j in table.others() if table.heading(j) in ("reporter", "respondent", "ego"))
    j = table.find("reporter", options.columns) if is_named else next(headed, None)
    if j is None:
        return []
    reporter, source, target = mapped(table.block([j, *table.ends]), plain_id).T
    reported = (reporter == BOTH_ENDS) | np.array([reporter == source, reporter == target])
    is_stranger = ~reported.any(axis=0)
    if is_stranger.any():
        if not is_named and is_stranger.mean() >= 0.5:
            return []
        problem = f"the reporter {reporter[is_stranger][0]!r} is neither end of the pair"
        table.fail(is_stranger.argmax(), f"{problem}. Correct it, or delete the row.")
    columns = reading.columns
    columns.edge[REPORTER] = name_reporters(columns.nodes, columns.source, columns.target, reported)
    ends = np.array([columns.source, columns.target])
    alone = (reading.respondents or set()) - set(columns.source.tolist())
    reading.respondents = alone | set(ends[reported].tolist())
    reading.is_survey = True
    table.notes.append(f"{table.label(j)} says who reported each row")
    return [j]


def _read_direction(columns: Columns, table: Table, options: Options) -> list[int]:
    """Gephi gives it in the column ``Type``. Returns that column, if any."""
    for j in [j for j in table.others() if table.heading(j) == "type"]:
        kinds = set(map(heading, table.distinct(j))) - {""}
        if kinds and kinds <= {"directed", "undirected"}:
            own = (kind == "directed" for kind in kinds)
            if columns.directed is None:
                columns.directed = declared_direction(None, own, options.directed)
            return [j]
    return []


def _move_to_nodes(columns: Columns, table: Table) -> list[int]:
    """STRING gives each end's id in a column of its own. Returns those columns."""
    used = []
    for a, b in _twin_columns(table):
        if re.search("stringid|preferredname", table.heading(a)):
            name = table.name(a).removeprefix("node1_").removesuffix("_A")
            for j, end in ((a, columns.source), (b, columns.target)):
                columns.put_on_nodes(name, end.tolist(), map(str, table.column(j)))
            used += [a, b]
    return used
