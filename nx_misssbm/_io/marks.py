"""The columns that say what is missing. One that looks so is used or refused, never left aside."""

import re
from typing import Any, NoReturn

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats
from .codes import BLANK, Codes
from .columns import Attributes, filled
from .matrices import weights_of
from .options import MARK_ROLES, Options, how_to_name, how_to_waive
from .tables import cells
from .tables.table import Table

_TOOK_PART = (
    "observed|interview(ed)?|sampled|surv(ey(ed)?)?|respond(ed|ent)|answered|participa(ted|nt)"
)
#: The headings that give a column its role. All but the role's own name need flags below them.
_HEADINGS = {
    "observed": "observed|tested",
    "missing": "missing|na|un(observed|tested)",
    "present": "present|tie|result",
    "node_observed": f"(did|has|is|was)?({_TOOK_PART})",
    "node_missing": f"missing|na|refused|(un|non|not)({_TOOK_PART})",
}
_SCORES = ("combinedscore", "score", "stringdbscore")
# Words that only suggest a role.
_ABOUT_SAMPLING = re.compile(
    "interview|respon[dts]|sampled|surveyed|particip|observed|answered|asked|tested|missing|absent"
)
_ABOUT_TIES = re.compile(
    "freq|count(?!r?y)|weight|visits|number|total|result"
    "|^(|n|w|value|times|strength|tie|edge|link|interaction|outcome|status)$"
)
_NO_TIE = re.compile("no|none|false|negative|absent|missing|(not|un)tested")
_NO_ANSWER = re.compile("(un|non|not)(interviewed|respon.*|surveyed|sampled)|refus(ed|al)")


def of_nodes(table: Table, rest: list[int], options: Options) -> Attributes:
    """The columns `rest` as attributes of nodes, with ``observed`` if one says who was."""
    j, observed = observed_nodes(table, rest, options)
    if observed is not None:
        return _attributes(table, [k for k in rest if k != j]) | {"observed": observed}
    says_already = options.observed_nodes or options.unlisted == "missing"
    if not says_already and not options.columns.keys() & {"node_observed", "node_missing"}:
        _refuse_unread_answers(table, rest)
    return _attributes(table, rest)


def observed_nodes(table: Table, rest: list[int], options: Options) -> tuple[Any, Any]:
    """The column that says who was observed and its flags, or None for both."""
    return _observed(table, rest, "node_observed", "node_missing", options)


def names_a_flag(heading: str) -> bool:
    return bool(re.fullmatch(f"{_HEADINGS['node_observed']}|{_HEADINGS['node_missing']}", heading))


def _observed(table: Table, rest: list[int], role: str, opposite: str, options: Options) -> Any:
    found, j = _flag_column(table, rest, (role, opposite), options)
    if j is None:
        return None, None
    table.notes.append(f"{table.label(j)} is read as {found}")
    return j, table.flags(j) if found == role else [not flag for flag in table.flags(j)]


def of_pairs(table: Table, rest: list[int], options: Options) -> Attributes:
    """The columns `rest` as attributes of pairs, with the flags, weights and scores they hold."""
    flagged, observed = _observed(table, rest, "observed", "missing", options)
    rest = [j for j in rest if j != flagged]
    marks: Attributes = {} if observed is None else {"observed": observed}

    codes = Codes(options)
    present = _flag_column(table, rest, ("present",), options)[1]
    weight = _column(table, rest, "weight", ["weight"], options)
    score = _column(table, rest, "score", list(_SCORES), options)
    if codes.are_given and present is None and weight is None:
        present = _column_of_codes(table, rest)
    if present is not None:
        _mark(marks, _values(table, present, codes, marks, is_weight=False))
    if weight is not None:
        _mark(marks, _values(table, weight, codes, marks, is_weight=True), has_weights=True)
    if score is not None:
        marks["score"] = _scores(table, score)
    if {present, weight, score} == {None} and not options.columns.keys() & set(MARK_ROLES):
        _refuse_unread_values(table, rest)
    spent = [
        present,
        *(
            j
            for j in (weight, score)
            if j is not None and table.heading(j) in ("", "weight", "score")
        ),
    ]
    return _attributes(table, [j for j in rest if j not in spent]) | filled(marks)


def _attributes(table: Table, positions: list[int]) -> Attributes:
    return filled({table.name(j): table.attribute(j) for j in positions})


def _column(
    table: Table, rest: list[int], role: str, headings: list[str], options: Options
) -> int | None:
    """The column that the user names for `role`, or else one of `rest` with such a heading."""
    if role in options.columns:
        return table.find(role, options.columns)
    named = {table.find(other, options.columns) for other in MARK_ROLES}
    found = (table.position(name) for name in headings)
    return next((j for j in found if j in rest and j not in named), None)


def _flag_column(
    table: Table, rest: list[int], roles: tuple[str, ...], options: Options
) -> tuple[str, int | None]:
    """Which of `roles`, each the opposite of the other, a column has, and its position."""
    for role in roles:
        if role in options.columns:
            return role, table.find(role, options.columns)
    for role in roles:
        own = role.removeprefix("node_")
        headings = [
            table.heading(j) for j in rest if re.fullmatch(_HEADINGS[role], table.heading(j))
        ]
        for name in sorted(headings, key=lambda name: name != own):
            j = _column(table, rest, role, [name], options)
            if j is not None and (name in ("observed", "present") or _are_flags(table, j)):
                return role, j
    return roles[0], None


def _are_flags(table: Table, j: int) -> bool:
    distinct = table.distinct(j)
    return all(map(cells.is_flag, distinct)) and not all(map(cells.is_gap, distinct))


def _column_of_codes(table: Table, rest: list[int]) -> int:
    others = [j for j in rest if j not in table.chosen_by]
    if len(others) != 1:
        raise InputError(f"Name the column that holds the codes with {how_to_name('present')}.")
    return others[0]


def _values(table: Table, j: int, codes: Codes, marks: Attributes, is_weight: bool) -> Floats:
    """A weight, 0 or NaN for each row, read as a matrix's entries are."""

    def fail(k: int, remedy: str) -> NoReturn:
        waiver = how_to_waive("weight" if is_weight else "present")
        problem = f"cannot read {str(table.column(j)[k])!r} in {table.label(j)}"
        table.fail(k, f"{problem}. {remedy} If every row is an edge, pass {waiver}.")

    table.notes.append(f"in {table.label(j)}, {codes}")
    values = codes.values(table.column(j), table.separator)
    if codes.are_given or codes.blank:
        return codes.settled(values, fail)
    gaps = (values == BLANK) | np.isnan(values)
    if marks or not (values > 0).any():  # other flags decide, or only the non-edges are marked
        gaps &= bool(marks) | (values == BLANK)
        return np.where(gaps, np.inf, codes.settled(np.where(gaps, 1, values), fail))
    return codes.settled(values if is_weight else np.where(gaps, np.nan, values), fail)


def _mark(marks: Attributes, values: Floats, has_weights: bool = False) -> None:
    """An infinite value is an edge whose weight is unknown."""
    for name, flags in (("observed", ~np.isnan(values)), ("present", values != 0)):
        if name in marks:
            flags &= np.array([flag is not False for flag in marks[name]], bool)
        if not flags.all():
            marks[name] = flags.tolist()
    weights = np.where(np.isinf(values), np.nan, values)
    if has_weights or (weights[weights > 0] != 1).any():
        marks["weight"] = weights_of(weights)


def _scores(table: Table, j: int) -> list[float | None]:
    def parse(cell: Any) -> float | None:
        if cells.is_gap(cell):
            return None
        if str(cell).endswith("%"):
            return cells.number(cell[:-1].strip()) / 100
        return float(cells.number(cell))

    scores = table.parse(j, parse, f"A score is a number, or else pass {how_to_waive('score')}.")
    table.notes.append(f"{table.label(j)} holds scores")
    known = {score for score in scores if score is not None}
    out_of_1000 = max(known, default=0) > 1 and all(score.is_integer() for score in known)
    if table.heading(j) == "combinedscore" and out_of_1000:  # as in STRING's downloads
        return [None if score is None else score / 1000 for score in scores]
    return scores


def _refuse_unread_answers(table: Table, rest: list[int]) -> None:
    for j in rest:
        distinct = table.distinct(j)
        is_flagged = _ABOUT_SAMPLING.search(table.heading(j)) and _are_flags(table, j)
        has_refusals = len(distinct) < 7 and any(
            map(_NO_ANSWER.fullmatch, map(cells.heading, distinct))
        )
        if len(distinct) > 1 and (is_flagged or (has_refusals and _tells_of_answers(table, j))):
            raise InputError(
                f"{table.label(j)} may say who was observed. If so, write it as yes and no, and "
                f"name it with {how_to_name('node_observed')}, or as 'node_missing' if it says who "
                f"was not. If every node was observed, pass {how_to_waive('node_observed')}."
            )


def _tells_of_answers(table: Table, j: int) -> bool:
    """One who refused a single question, such as that of income, still took part."""
    words = [table.heading(j), *map(cells.heading, table.distinct(j))]
    return any(_ABOUT_SAMPLING.search(word) or word.startswith("complete") for word in words)


def _refuse_unread_values(table: Table, rest: list[int]) -> None:
    """Refuse a column that may hold the ties' values, if one of those is no edge."""
    rest, codes = [j for j in rest if j not in table.chosen_by], Codes(Options())
    for j in rest:
        name = table.heading(j)
        is_telling = _ABOUT_TIES.search(name) or _ABOUT_SAMPLING.search(name)
        if not is_telling and not (len(rest) == 1 and _are_flags(table, j)):
            continue
        distinct = table.distinct(j)
        are_values = all(cells.is_number(cell) or cells.is_flag(cell) for cell in distinct)
        for cell in distinct:
            is_no_edge = are_values and not codes.value(cell) > 0 and codes.value(cell) != BLANK
            if is_no_edge or _NO_TIE.fullmatch(cells.heading(cell)):
                raise InputError(
                    f"{table.label(j)} holds {str(cell)!r}, so some rows may be no edges. Name it "
                    f"with {how_to_name('weight')} if it holds counts, as 'present' if it holds 1, "
                    "0 and NA or your codes, or as 'observed' if it says what was tested. If every "
                    f"row is an edge, pass {how_to_waive('present')}."
                )
