"""Which two columns of an edge list hold the ends of a pair, and what speaks against them."""

import re
from itertools import chain, pairwise

from ..._base.errors import InputError, warn
from .. import cells
from ..options import Options, how_to_say
from ..roles import heading, how_to_name, position_of
from .grid import Grid, Row
from .nominations import RESPONDENTS, list_mark

_STEMS = "node protein gene vertex id name actor person item interactor v n"
_ENDS = [
    ("preferrednamea", "preferrednameb"),  # STRING's API, which also has the ids below
    *(("source", "target"), ("from", "to"), ("ego", "alter"), ("sender", "receiver")),
    *(("src", "dst"), ("fromnodeid", "tonodeid"), ("sourceid", "targetid")),
    *(("sourcenode", "targetnode"), ("stringida", "stringidb"), ("u", "v")),
    *((stem + a, stem + b) for stem in _STEMS.split() for a, b in ("12", "ab")),
    *(("node1stringid", "node2stringid"), ("bait", "prey")),
]
_IF_NOMINATIONS = (
    f"If a row is a node and those that it named, pass {how_to_say('layout', 'nominations')}."
)
_NAME_THE_ENDS = f"name the ends with {how_to_name('source', 'target')}."


def is_header(row: Row, options: Options) -> bool:
    headings = set(map(heading, row))
    if named := options.headings("source", "target"):
        return named <= headings
    is_known = any(a in headings and b in headings for a, b in _ENDS)
    return is_known or (len(row) > 2 and not options.headings().isdisjoint(headings))


def find_ends(grid: Grid, options: Options, is_bare: bool) -> tuple[int, int]:
    """The columns of the source and the target. Any header is taken off the rows."""
    first, place, roles = grid.rows[0], grid.place(0), options.roles
    is_pair = not grid.is_headed and _starts_with_a_pair(grid, is_bare)
    # Nodes may be called v1 and v2 too.
    generic = all(re.fullmatch(r"[a-z]+[12ab]|u|v", heading(cell)) for cell in first[:2])
    is_named = bool(options.headings("source", "target"))
    grid.take_header(is_header(first, options) and (is_named or not (generic and is_pair)))
    source, target = grid.find("source", roles), grid.find("target", roles)
    for a, b in _headed_pairs(grid.header):
        source, target = a if source is None else source, b if target is None else target
    is_plain = (is_bare or grid.is_headed is False) and len(first) > 1 and not grid.header
    if source is None and target is None and (is_pair or is_plain):
        source, target = 0, 1
    if source is None or target is None or source == target:
        raise InputError(
            f"{place}: cannot tell which two columns of {list(first[:10])} hold the ends of a "
            "pair. Head them source and target, or name them with "
            f"{how_to_name('source', 'target')}. If there is no header, NAME is a number from 1. "
            "If this is no edge list, say what it is with layout= (--layout matrix, nominations "
            "or bipartite)."
        )
    if not grid.header and grid.is_headed is None:
        pair, last = (first[source], first[target]), (grid.rows[-1][source], grid.rows[-1][target])
        recurs = any(row[source] in pair or row[target] in pair for row in grid.rows[1:])
        if not recurs and not all(map(str.isdecimal, pair + last)):
            warn(
                f"{grid.place(0)} was read as the pair ({pair[0]!r}, {pair[1]!r}). If it is a "
                "header, give the columns by their names."
            )
    return source, target


def _starts_with_a_pair(grid: Grid, is_bare: bool) -> bool:
    """Whether the first row's names come again below, or are of a kind with those there."""
    first, below = grid.rows[0][:2], {cell for row in grid.rows[1:] for cell in row[:2]}
    if len(first) < 2 or not all(first):
        return False
    if is_bare and len("".join(first)) <= 4 and not (below and all(map(str.isdigit, below))):
        return True
    stems = {re.sub(r"\d+$", "0", name) for name in (*first, *below)}
    are_alike = len(stems) == 1 and bool(below) and all(map(cells.REAL.fullmatch, grid.rows[0][2:]))
    return not below.isdisjoint(first) or stems == {"0"} or are_alike


def _headed_pairs(header: Row) -> list[tuple[int, int]]:
    headings = set(map(heading, header))
    found = ((position_of(header, a), position_of(header, b)) for a, b in _ENDS if a in headings)
    return [(a, b) for a, b in found if a is not None and b is not None]


def second_reading(grid: Grid, ends: tuple[int, int], rest: list[int], options: Options) -> str:
    """Another way to read the table, whose columns `rest` have no role, if one is plausible."""
    if options.roles.keys() >= {"source", "target"}:
        return ""
    if not grid.header:
        return _without_header(grid, rest, has_marks=len(rest) < grid.width - 2)
    chosen = f"{_both(grid, ends)} were read as the ends of a pair"
    if objection := _rival_ends(grid, ends, rest):
        return f"{chosen}, {objection}. To settle it, {_NAME_THE_ENDS}"
    if options.layout is None and _has_more_names(grid, ends, rest):
        return f"{chosen}. {_IF_NOMINATIONS} If not, {_NAME_THE_ENDS}"
    return ""


def _without_header(grid: Grid, rest: list[int], has_marks: bool) -> str:
    others = [set(grid.column(j)) for j in rest]
    if has_marks:  # the user has looked at the columns, so only more names are a doubt
        names = {*grid.column(0), *grid.column(1)}
        others = [texts for texts in others if 2 * len(texts & names) > max(len(texts), 2)]
    if all(texts <= {"1", "1.0"} for texts in others):
        return ""
    if_a_matrix = f" If it is a matrix, pass {how_to_say('layout', 'matrix')}."
    return (
        "The table has no header, so columns 1 and 2 were read as the ends of a pair, and "
        f"'column_{rest[0] + 1}' as a plain attribute. Give the ends by number, with "
        f"{how_to_name('source', 'target')}, and likewise a column of counts as 'weight', one of "
        f"1, 0 and NA as 'present', or one of flags as 'observed'. "
        f"{_IF_NOMINATIONS}{if_a_matrix * (len(grid.rows) == grid.width)}"
    )


def _rival_ends(grid: Grid, ends: tuple[int, int], rest: list[int]) -> str:
    """What speaks for another two columns."""
    rivals = [pair for pair in _headed_pairs(grid.header) if set(pair) <= set(rest)]
    # From and to also head years and places, which then follow the two who are tied.
    if heading(grid.header[ends[0]]) == "from":
        if rivals:
            return f"though {_both(grid, rivals[0])} could be too"
        before = pairwise(j for j in rest if j < min(ends))
        rivals = [pair for pair in before if _share_names(grid, pair)]
    for pair in rivals:
        names, others = (list(chain(*map(grid.column, two))) for two in (ends, pair))
        matches = set(zip(names, others, strict=True))
        if len(matches) == len(set(names)):  # those columns only describe these nodes
            continue
        if len(matches) > len(set(others)):
            return f"though {_both(grid, pair)} could be too"
        one = dict(matches)
        shared = min(name for name, rival in matches if one[name] != rival)
        return f"so {shared!r} is one node, though {_both(grid, pair)} tell several apart"
    return ""


def _has_more_names(grid: Grid, ends: tuple[int, int], rest: list[int]) -> bool:
    """Whether a row may name more than two nodes. Raises if that is as likely as not."""
    headings = list(map(heading, grid.header))
    stem = headings[ends[1]].removesuffix("2")
    if any(re.fullmatch(rf"{re.escape(stem)}\d+", headings[j]) for j in rest):
        return True
    sources, targets = (set(grid.column(j)) for j in ends)
    if list_mark(set(map(cells.plain_id, targets)), sources):
        return True
    if stem == headings[ends[1]] or 0 not in rest:
        return False
    # The ends are numbered, as slots are, and the first column may hold those who filled them.
    first = grid.column(0)
    are_named = 2 * len(set(first) & (sources | targets)) > len(first)
    if are_named and all(row[0] not in (row[ends[0]], row[ends[1]]) for row in grid.rows):
        if headings[0] == stem:
            raise InputError(
                f"{_both(grid, ends)} could be the ends of a pair, or those whom {grid.label(0)} "
                f"named. Pass {how_to_say('layout', 'edges')} or "
                f"{how_to_say('layout', 'nominations')}."
            )
        return True
    if headings[0] in RESPONDENTS and stem in ("name", "person", "actor"):
        return True
    # Numbers may as well count the pairs.
    return are_named and (headings[0] in RESPONDENTS - {"id"} or not all(map(str.isdecimal, first)))


def _share_names(grid: Grid, pair: tuple[int, int]) -> bool:
    first, second = ({c for c in grid.column(j) if not cells.is_empty(c)} for j in pair)
    return len(first | second) > 2 and not first.isdisjoint(second)


def _both(grid: Grid, pair: tuple[int, int]) -> str:
    return f"{grid.label(pair[0])} and {grid.label(pair[1])}"
