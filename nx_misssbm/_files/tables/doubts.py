"""Second readings of an edge list that are plausible enough for a warning."""

import re
from itertools import chain, pairwise

from .. import cells
from ..options import how_to_say
from ..roles import heading, how_to_name
from .ends import headed_pairs
from .nominations import RESPONDENTS, list_mark
from .table import Row, Table

_NOMINATIONS = (
    f"If a row is a node and those that it named, pass {how_to_say('layout', 'nominations')}."
)
_NAME_THE_ENDS = f"name the ends with {how_to_name('source', 'target')}."


def doubt_about_ends(table: Table, header: Row, ends: tuple[int, int], rest: list[int]) -> str:
    """A second reading of a table with a header, whose columns `rest` have no role."""
    chosen = f"{header[ends[0]]!r} and {header[ends[1]]!r} were read as the ends of a pair"
    if objection := _rival_ends(table, header, ends, rest):
        return f"{chosen}, {objection}. To settle it, {_NAME_THE_ENDS}"
    if _has_more_names(table, header, ends, rest):
        return f"{chosen}. {_NOMINATIONS} If not, {_NAME_THE_ENDS}"
    return ""


def doubt_without_header(table: Table, rest: list[int], has_marks: bool) -> str:
    """A second reading of a table whose first two columns were taken for want of a header."""
    names = {*table.column(0), *table.column(1)}
    others = [set(table.column(j)) for j in rest]
    if has_marks:  # the user has looked at the columns, so only more names are a doubt
        others = [texts for texts in others if 2 * len(texts & names) > max(len(texts), 2)]
    if all(texts <= {"1", "1.0", "{}"} for texts in others):
        return ""
    is_square = len(table.rows) == len(table.rows[0])
    if_a_matrix = f" If it is a matrix, pass {how_to_say('layout', 'matrix')}." if is_square else ""
    return (
        "The table has no header, so columns 1 and 2 were read as the ends of a pair, and "
        f"'column_{rest[0] + 1}' as a plain attribute. Give the ends by number, with "
        f"{how_to_name('source', 'target')}, and likewise a column of counts as 'weight', one of "
        f"1, 0 and NA as 'present', or one of flags as 'observed'. "
        f"{_NOMINATIONS}{if_a_matrix}"
    )


def _rival_ends(table: Table, header: Row, ends: tuple[int, int], rest: list[int]) -> str:
    """What speaks for another two columns."""
    rivals = [pair for pair in headed_pairs(header) if set(pair) <= set(rest)]
    # From and to also head years and places, which then follow the two who are tied.
    if heading(header[ends[0]]) == "from":
        if rivals:
            return f"though {_named(header, rivals[0])} could be too"
        before = pairwise(j for j in rest if j < min(ends))
        rivals = [pair for pair in before if _share_names(table, pair)]
    for pair in rivals:
        names = _both(table, ends)
        matches = set(zip(names, _both(table, pair), strict=True))
        if len(matches) == len(set(names)):  # those columns only describe these nodes
            continue
        if len(matches) > len({rival for _, rival in matches}):
            return f"though {_named(header, pair)} could be too"
        one = dict(matches)
        shared = min(name for name, rival in matches if one[name] != rival)
        return f"so {shared!r} is one node, though {_named(header, pair)} tell several apart"
    return ""


def _has_more_names(table: Table, header: Row, ends: tuple[int, int], rest: list[int]) -> bool:
    """Whether a row may name more than two nodes."""
    headings = list(map(heading, header))
    stem = headings[ends[1]].removesuffix("2")
    if any(re.fullmatch(rf"{re.escape(stem)}\d+", headings[j]) for j in rest):
        return True
    sources, targets = (set(table.column(j, 1)) for j in ends)
    if list_mark(set(map(cells.plain_id, targets)), sources):
        return True
    if stem == headings[ends[1]] or 0 not in rest:
        return False
    # The ends are numbered, as slots are, and the first column may hold those who filled them.
    if headings[0] in RESPONDENTS and stem in ("name", "person", "actor"):
        return True
    first = table.column(0, 1)
    # Numbers may as well count the pairs.
    could_be_names = headings[0] in set(RESPONDENTS) - {"id"} or not all(map(str.isdecimal, first))
    return could_be_names and 2 * len(set(first) & (sources | targets)) > len(first)


def _share_names(table: Table, pair: tuple[int, int]) -> bool:
    first, second = ({c for c in table.column(j, 1) if not cells.is_empty(c)} for j in pair)
    return len(first | second) > 2 and not first.isdisjoint(second)


def _both(table: Table, pair: tuple[int, int]) -> list[str]:
    return list(chain.from_iterable(table.column(j, 1) for j in pair))


def _named(header: Row, pair: tuple[int, int]) -> str:
    return f"{header[pair[0]]!r} and {header[pair[1]]!r}"
