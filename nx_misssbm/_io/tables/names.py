"""The nodes that cells name, and the one check of names that are no nodes."""

import re
from collections.abc import Container
from typing import Any

import numpy as np
import pandas as pd

from ..._base.errors import InputError, warn
from ..._base.types import Ints
from ..columns import Reading
from ..graphs.levels import near_twins
from ..options import how_to_say
from . import cells
from .table import Cells, Table

#: In place of a node's position: the cell is empty, or says that no answer was given.
NOBODY, NO_ANSWER = -1, -2

# A whole number as pandas, R and spreadsheets print it from a column of floats.
_AS_FLOAT = re.compile(r"-?(0|[1-9][0-9]*)[.,]0+|-?[1-9]([.,][0-9]+)?[eE]\+[0-9][0-9]")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]?"
#: The kinds of name that are no nodes, unless most names are like them.
_ODD = {
    "a code": r"[\W_]+|-[0-9][0-9.,]*|\.[a-z]|none|n/?a|nobody|no one|refused|don.?t know",
    "a date": r"\d{1,4}([-/.])\d\d?\1\d{1,4}([ T].*)?"
    rf"|\d\d?[-. ]+{_MONTH}([-. ]+\d+)?|{_MONTH}-\d\d",
    "a question": r".* .*\?.*",
}
_REMEDIES = {
    "a code": "Leave it blank if it means nobody, or pass missing_codes= (--missing-codes)",
    "a date": "If a spreadsheet turned a name into a date, restore it",
    "a question": "If its row belongs to the header, delete the row",
    "several names": f"Put semicolons between them, and pass {how_to_say('layout', 'nominations')}",
}
_ANY_ODD = re.compile("|".join(_ODD.values()), re.IGNORECASE)
_ROUND_CODE = re.compile(r"0|9+[789]|8{2,}|7{2,}")


def read_names(table: Table, entries: Cells) -> tuple[Ints, list[Any]]:
    """The position among the nodes that each of `entries` names, and those nodes."""
    codes, distinct = pd.factorize(entries)
    gaps = dict.fromkeys(cells.NO_NAMES, NOBODY)
    gaps |= dict.fromkeys(cells.ERRORS, NO_ANSWER)
    no_values = cells.NO_NAMES | cells.NOT_AVAILABLE
    others = [cell for cell in distinct if cell not in no_values]
    if 3 < len(others) < len(distinct) and all(map(cells.is_number, others)):
        gaps |= dict.fromkeys(cells.NOT_AVAILABLE, NOBODY)
    is_name = np.array([cell not in gaps for cell in distinct], bool)
    places = np.empty(len(distinct), np.int32)
    places[~is_name] = [gaps[cell] for cell in distinct[~is_name]]
    places[is_name], nodes = pd.factorize(np.fromiter(_spelled(table, distinct[is_name]), object))
    return places[codes], nodes.tolist()


def _spelled(table: Table, distinct: Cells) -> list[Any]:
    """Text, with one spelling of each whole number, or the integers of a user's frame."""
    names = list(map(cells.text_of, distinct))
    if table.is_typed and {*map(type, distinct)} <= {int, float} and all(map(_is_whole, names)):
        return list(map(int, names))
    if all(map(str.isalnum, names)):
        return names
    for name in names:
        if "\n" in name or re.fullmatch(r"\[('.*'|[\d, ]*)\]|\{('.*)?\}?|.*['\d]\}", name):
            raise InputError(
                f"{name[:40]!r} is no name. Give each name of a list its own row, as "
                "DataFrame.explode does, close any quotation, and save dictionaries as GraphML."
            )
    plain = list(map(plain_id, names))
    if len(set(plain)) < len(set(names)):
        if all(map(_is_whole, plain)):
            return plain
        twin = next(name for name in names if plain_id(name) != name)
        warn(f"{twin!r} and {plain_id(twin)!r} were read as two nodes. If one, spell it alike.")
    return names


def _is_whole(name: str) -> bool:
    return name.removeprefix("-").isdecimal()


def plain_id(name: Any) -> str:
    """``2`` for ``2.0`` and ``100000`` for ``1e+05``. Any other name is its text."""
    text = cells.text_of(name)
    return cells.text_of(cells.number(text)) if _AS_FLOAT.fullmatch(text) else text


def refuse_rounded(table: Table, known: Container[str] = ()) -> None:
    """Refuse ids that a spreadsheet shortened, or that are too long for their floats."""
    distinct = [cell for j in table.ends for cell in table.distinct(j)]
    exact = {cell for cell in distinct if type(cell) is int}
    large = [cell for cell in distinct if type(cell) is float and abs(cell) > 2**24]
    large = [x for x in large if x not in exact and cells.text_of(x) not in known]
    rounded: list[Any] = [x for x in large if abs(x) >= 1e15]
    if not rounded and all(float(np.float32(x)) == x for x in large):
        rounded = large
    rounded += [x for x in distinct if type(x) is str and "+" in x and _is_shortened(x)]
    if rounded:
        raise InputError(
            f"The id {cells.text_of(rounded[0])!r} seems to have been rounded, so that several "
            "nodes may share it. Export the ids again, as text or as long integers."
        )


def _is_shortened(text: str) -> bool:
    match = re.fullmatch(r"\d[.,](\d{2,})[eE]\+(\d\d)", text)
    return match is not None and len(match[1]) < int(match[2])


def looks_like_a_code(cell: Any) -> bool:
    name = plain_id(cell)
    return not name[:1].isdigit() or bool(_ROUND_CODE.fullmatch(name))


def is_total(name: Any) -> bool:
    return bool(re.fullmatch(r"\W*((grand |row |column )?totals?|sum|all)\W*", str(name).lower()))


def warn_of_a_total(names: list[Any]) -> None:
    """`names` are those of the last rows or columns, where a spreadsheet keeps its sums."""
    for name in filter(is_total, names):
        warn(f"{name!r} was read as a node. If it holds sums, delete it.")


def check_names(table: Table, reading: Reading, listed: set[int]) -> None:
    """Refuse a name that is unlike the others, unless it is `listed` in the table of nodes."""
    if not table.ends:
        return
    names = list(map(str, reading.columns.nodes))
    only_named = set(range(len(names))) - (reading.respondents or set()) - listed
    _question_na(table, reading, {names[i] for i in only_named})
    if table.is_bare:
        return
    kinds = _odd_names(names, only_named)
    if odd := kinds.keys() - listed:
        name, kind = names[min(odd)], kinds[min(odd)]
        raise InputError(
            f"{name!r} looks like {kind}, and is unlike the other names. {_REMEDIES[kind]}. If it "
            "is a node, list it in a table of nodes, with nodes= (--nodes)."
        )
    if twins := near_twins([name for name in names if not name.isdecimal()]):
        warn(f"{twins[0]!r} and {twins[1]!r} were read as two nodes. If one, spell it alike.")


def _question_na(table: Table, reading: Reading, only_named: set[str]) -> None:
    """Where no text is quoted, NA is a name. Say so if it stands only where a gap would."""
    for name in cells.NOT_AVAILABLE & only_named:
        rows = np.flatnonzero(table.column(table.ends[-1]) == name)
        n_sources = len(set(table.column(table.ends[0])[rows]))
        if n_sources > 1 or (n_sources and "observed" not in reading.columns.edge):
            warn(
                f"{name!r} was read as a node, from {table.place(rows[0]).lower()}. Leave the cell "
                "blank if it means nobody, and put it in quotation marks if it is a name."
            )


def _odd_names(names: list[str], only_named: set[int]) -> dict[int, str]:
    """The kind of each odd name, by its position. Those `only_named` are no row's source."""
    odd = dict.fromkeys(_outlying_codes(names, only_named), "a code")
    words = [i for i, name in enumerate(names) if not name.isdecimal()]
    named_words = [i for i in words if i in only_named and not cells.is_number(names[i])]
    known = set(names)
    for i in named_words:
        cuts = re.finditer(r"\s*[;,|]\s*", names[i])
        if any(names[i][: cut.start()] in known or names[i][cut.end() :] in known for cut in cuts):
            odd[i] = "several names"
    if 3 * len(words) < len(names) and len(named_words) <= max(len(only_named) / 2, 2):
        odd = {i: "a code" for i in named_words if names[i] != "NA"} | odd
    suspects = [i for i in words if _ANY_ODD.fullmatch(names[i])]
    suspects = [i for i in suspects if names[i] not in cells.NOT_AVAILABLE]  # which may be names
    for kind, pattern in _ODD.items():
        alike = [i for i in suspects if re.fullmatch(pattern, names[i], re.IGNORECASE)]
        if 2 * len(alike) < len(names):
            odd |= dict.fromkeys(alike, kind)
    return odd


def _outlying_codes(names: list[str], only_named: set[int]) -> list[int]:
    """Numbers such as 99 and 0 that lie far from every other id."""
    codes = [i for i in only_named if _ROUND_CODE.fullmatch(names[i])]
    if not codes:
        return []
    ids = np.sort([float(x) for x in names if x.isdecimal() and not _ROUND_CODE.fullmatch(x)])
    if not len(ids):
        return codes if 3 * len(codes) < len(names) else []
    spacing = np.median(np.diff(ids)) if len(ids) > 1 else 1
    return [i for i in codes if abs(ids - float(names[i])).min() > 10 * spacing]
