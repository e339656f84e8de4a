"""Which two columns of an edge list hold the ends of a pair."""

import re

import pandas as pd

from ..._base.errors import InputError, warn
from ..options import END_ROLES, Options, how_to_name, how_to_say
from ..tables import cells
from ..tables.cells import heading
from ..tables.outline import SAMPLE, with_header
from ..tables.table import Table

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
    if named := options.named(*END_ROLES):
        return headings.issuperset(map(heading, named))
    is_known = any(a in headings and b in headings for a, b in _ENDS)
    return is_known or (len(row) > 2 and not headings.isdisjoint(map(heading, options.named())))


def find_ends(table: Table, options: Options, is_bare: bool) -> tuple[Table, list[int]]:
    """The table with any header set apart, and its columns of sources and of targets.

    A list `is_bare` if its format seldom has a header.
    """
    starts_with_a_pair = False
    if not table.is_typed:
        first, starts_with_a_pair = table.row(0), _starts_with_a_pair(table, is_bare)
        is_generic = all(re.fullmatch(r"[a-z]+[12ab]|[a-z]", heading(cell)) for cell in first[:2])
        could_be_names = is_generic and starts_with_a_pair and not options.named(*END_ROLES)
        has_two_kinds = options.layout == "bipartite" and not starts_with_a_pair
        if (is_header(first, options) and not could_be_names) or has_two_kinds:
            table = with_header(table)
    found = [table.find(role, options.columns) for role in END_ROLES]
    is_named = None not in found
    default = next(iter(_headed_ends(table)), None)
    is_plain = options.layout == "bipartite" or not table.header
    if (
        not default
        and is_plain
        and (starts_with_a_pair or is_bare or table.is_typed or table.header)
    ):
        worded = [j for j in table.others() if not all(map(cells.is_number, table.distinct(j)))]
        default = tuple(worded if table.header and len(worded) == 2 else table.others()[:2])
    ends = [j if j is not None else k for j, k in zip(found, default or found, strict=False)]
    if len(set(ends) - {None}) < 2:
        raise InputError(
            f"Cannot tell which two columns of {(table.header or table.row(0))[:10]} hold the ends "
            f"of a pair. {_REMEDY} A matrix takes layout='matrix' or 'bipartite' (--layout)."
        )
    source, target = (j for j in ends if j is not None)
    if not is_named:
        _refuse_other_ends(table, source, target, options)
    elif not (
        table.header or table.is_typed or _starts_with_a_pair(table, is_bare, source, target)
    ):
        pair = table.row(0)[source], table.row(0)[target]
        warn(f"{table.place(0)} was read as the pair {pair}. If it is a header, use its names.")
    return table, [source, target]


def _starts_with_a_pair(table: Table, is_bare: bool, source: int = 0, target: int = 1) -> bool:
    """Whether the first row's names come again below, or are of a kind with those there."""
    if table.width < 2:
        return False
    names = table.block([source, target])
    first, below = list(map(cells.text_of, names[0])), list(map(str, names[1:SAMPLE].ravel()))
    if len({re.sub(r"\d+$", "0", name) for name in first + below}) == 1:
        return bool(below) or is_bare or first[0].isdecimal()
    is_short = is_bare and len("".join(first)) <= 4 and not (below and all(map(str.isdigit, below)))
    return all(first) and (is_short or pd.Series(names[1:].ravel()).isin(names[0]).any())


def _headed_ends(table: Table) -> list[tuple[int, ...]]:
    headings = set(map(heading, table.header))
    found = (map(table.position, pair) for pair in _ENDS if headings.issuperset(pair))
    return [tuple(j for j in pair if j is not None) for pair in found]


def twin_columns(table: Table, positions: list[int]) -> list[tuple[int, int]]:
    """The columns whose headings differ only as those of a pair's two ends do."""
    place = {table.heading(j): j for j in positions}
    twins = ((j, re.sub(a, b, name, count=1)) for name, j in place.items() for a, b in _SIDES)
    return [(j, place[twin]) for j, twin in twins if place.get(twin, j) != j]


def _refuse_other_ends(table: Table, source: int, target: int, options: Options) -> None:
    """Refuse a table in which other columns name nodes too, or name them better."""
    rest, chosen = table.others(source, target), f"{table.label(source)} and {table.label(target)}"
    if not rest or not len(table):
        return
    names = table.block([source, target]).ravel()
    for a, b in twin_columns(table, rest):
        matches = pd.DataFrame({"name": names, "id": table.block([a, b]).ravel()}).drop_duplicates()
        shared = matches["name"][matches["name"].duplicated()]
        if len(shared) and matches["id"].is_unique and re.search("id$|id[a1]$", table.heading(a)):
            raise InputError(
                f"In {chosen}, {str(shared.iloc[0])!r} would be one node, but {table.label(a)} and "
                f"{table.label(b)} tell several apart. {_REMEDY}"
            )
    times = (re.match(r"(19|20)\d\d(-|$)", cells.text_of(name)) for name in names[:SAMPLE])
    if table.heading(source) == "from" and len(rest) > 1 and all(times):
        raise InputError(f"{chosen} hold times, and not the ends of a pair. {_REMEDY}")
    if options.layout is None and (j := _further_names(table, source, target, rest)) is not None:
        raise InputError(
            f"{table.label(j)} may name nodes, as {chosen} do. {_REMEDY} If it is an attribute, "
            f"pass {how_to_say('layout', 'edges')}."
        )
    if not table.header and not options.columns and any(set(table.column(j)) - {"1"} for j in rest):
        warn(
            f"The table has no header, so {chosen} were read as the ends of a pair, and the rest "
            f"as plain attributes. Name a column of counts with {how_to_name('weight')}. {_REMEDY}"
        )


def _further_names(table: Table, source: int, target: int, rest: list[int]) -> int | None:
    """A column that continues the numbered targets, or that has the respondents before them."""
    stem, ends = table.heading(target).removesuffix("2"), table.block([source, target])
    for j in rest:
        if table.header and re.fullmatch(rf"{re.escape(stem)}\d+", table.heading(j)):
            return j
        if not table.header or (j == 0 and stem != table.heading(target)):
            others = set(table.column(j)[(table.column(j) != ends.T).all(axis=0)])
            if others and table.heading(j) in ("ego", "respondent"):
                return j
            named = others.intersection(ends.ravel())
            # Numbers may as well be counts, or number the rows.
            if not all(map(cells.is_number, named)) or (
                table.header and len(named) > len(table) / 2
            ):
                return j
    return None
