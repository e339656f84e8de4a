"""Which two columns of an edge list hold the ends of a pair."""

import re

from ..._base.errors import warn
from ..roles import Roles, find_column, heading, how_to_name, position_of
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
    source, target = (
        find_column(table.rows[0], end, roles, any(header)) for end in ("source", "target")
    )
    for a, b in headed_pairs(header):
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


def headed_pairs(header: Row) -> list[tuple[int, int]]:
    found = ((position_of(header, a), position_of(header, b)) for a, b in _ENDS)
    return [(a, b) for a, b in found if a is not None and b is not None]


def _starts_with_a_pair(table: Table) -> bool:
    """Whether the first row is no header: its names are numbers, or come again below."""
    first = table.rows[0][:2]
    if len(first) < 2 or not all(first):
        return False
    below = {*table.column(0, 1), *table.column(1, 1)}
    numbers = all(map(str.isdigit, first)) and all(map(str.isdigit, below))
    return numbers or not below.isdisjoint(first)
