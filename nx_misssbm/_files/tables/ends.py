"""Which two columns of an edge list hold the ends of a pair, and whether others might."""

import re
from itertools import chain

from ..._base.errors import warn
from ..options import how_to_say
from ..roles import Roles, find_column, heading, how_to_name, position_of
from .nominations import RESPONDENTS
from .table import Row, Table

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
    ("node1stringid", "node2stringid"),
    ("bait", "prey"),
]
_NOMINATIONS = (
    f"If a row is a node and those that it named, pass {how_to_say('layout', 'nominations')}."
)


def is_header(row: Row, roles: Roles) -> bool:
    headings = set(map(heading, row))
    named = {heading(str(roles[end])) for end in ("source", "target") if end in roles}
    if named and not all(map(str.isdecimal, named)):
        return named <= headings
    return any(a in headings and b in headings for a, b in _ENDS)


def has_header(table: Table, roles: Roles) -> bool:
    """Nodes may be called v1 and v2 too, but then they come again."""
    first = table.rows[0]
    if not is_header(first, roles):
        return False
    generic = all(re.fullmatch(r"[a-z]+[12ab]|u|v", heading(cell)) for cell in first[:2])
    return not (generic and _starts_with_a_pair(table))


def end_columns(table: Table, header: Row, roles: Roles) -> tuple[int, int]:
    source, target = (find_column(table.rows[0], end, roles) for end in ("source", "target"))
    for a, b in _headed_pairs(header):
        source, target = a if source is None else source, b if target is None else target
    if source is None and target is None and _starts_with_a_pair(table):
        return 0, 1
    if source is None or target is None or source == target:
        table.fail(
            0,
            f"cannot tell which two columns of {list(table.rows[0][:10])} hold the ends of a "
            f"pair. Head them source and target, or name them with "
            f"{how_to_name('source', 'target')}. If there is no header, NAME is a number from 1. "
            "If this is no edge list, say what it is with layout= (--layout matrix, nominations "
            "or bipartite).",
        )
    first = table.rows[0]
    names = {first[source], first[target]}
    if not any(header) and names.isdisjoint(table.column(source, 1) + table.column(target, 1)):
        below = (table.rows[-1][source], table.rows[-1][target])
        if not all(map(str.isdecimal, (*names, *below))):
            warn(
                f"Line {table.lines[0]} was read as the pair ({first[source]!r}, "
                f"{first[target]!r}). If it is a header, give the columns by their names."
            )
    return source, target


def doubt_about_ends(table: Table, header: Row, ends: tuple[int, int], rest: list[int]) -> str:
    """A second reading of a table with a header, if one is plausible."""
    chosen = f"{header[ends[0]]!r} and {header[ends[1]]!r} were read as the ends of a pair"
    remedy = f"name the ends with {how_to_name('source', 'target')}."
    for pair in _headed_pairs(header):
        if not set(pair) <= set(rest):
            continue
        rivals = f"{header[pair[0]]!r} and {header[pair[1]]!r}"
        names = _both(table, ends)
        matches = set(zip(names, _both(table, pair), strict=True))
        if len(matches) == len(set(names)):  # those columns only describe these nodes
            continue
        if len(matches) > len({rival for _, rival in matches}):
            return f"{chosen}, though {rivals} could be too. To settle it, {remedy}"
        one = dict(matches)
        shared = min(name for name, rival in matches if one[name] != rival)
        merged = f"{shared!r} is one node, though {rivals} tell several apart"
        return f"{chosen}, so {merged}. To settle it, {remedy}"
    stem, headings = heading(header[ends[0]]).removesuffix("1"), list(map(heading, header))
    names_people = stem in ("name", "person", "actor") and 0 in rest and headings[0] in RESPONDENTS
    if stem + "3" in headings or names_people:
        return f"{chosen}. {_NOMINATIONS} If not, {remedy}"
    return ""


def doubt_without_header(table: Table, rest: list[int], has_marks: bool) -> str:
    """A second reading of a table whose first two columns were taken for want of a header."""
    names = {*table.column(0), *table.column(1)}
    others = [set(table.column(j)) for j in rest]
    if has_marks:  # the user has looked at the columns, so only more names are a doubt
        others = [cells for cells in others if 2 * len(cells & names) > max(len(cells), 2)]
    if all(cells <= {"1", "1.0", "{}"} for cells in others):
        return ""
    return (
        "The table has no header, so columns 1 and 2 were read as the ends of a pair, and "
        f"'column_{rest[0] + 1}' as a plain attribute. Give the ends by number, with "
        f"{how_to_name('source', 'target')}, and likewise a column of counts as 'weight', one of "
        f"1, 0 and NA as 'present', or one of flags as 'observed'. {_NOMINATIONS}"
    )


def _headed_pairs(header: Row) -> list[tuple[int, int]]:
    found = ((position_of(header, a), position_of(header, b)) for a, b in _ENDS)
    return [(a, b) for a, b in found if a is not None and b is not None]


def _both(table: Table, pair: tuple[int, int]) -> list[str]:
    return list(chain.from_iterable(table.column(j, 1) for j in pair))


def _starts_with_a_pair(table: Table) -> bool:
    """Whether the first row is no header: its names are numbers, or come again below."""
    first = table.rows[0][:2]
    if len(first) < 2 or not all(first):
        return False
    below = {*table.column(0, 1), *table.column(1, 1)}
    numbers = all(map(str.isdigit, first)) and all(map(str.isdigit, below))
    return numbers or not below.isdisjoint(first)
