"""The columns that say what is missing. One that looks so is used or refused, never left aside."""

import re
from typing import Any, NoReturn

import numpy as np

from .._base.errors import InputError
from .codes import BLANK, Codes, are_weights, weights_of
from .columns import Attributes, Columns, filled
from .graphs.marks import UNTHRESHOLDED
from .options import MARK_ROLES, Options, how_to_name, how_to_waive
from .tables import cells
from .tables.table import Table

#: The headings that give a column its role, in order of trust.
_HEADINGS = {
    "observed": ["observed"],
    "present": ["present"],
    "weight": ["weight"],
    "score": ["combinedscore", "score", "stringdbscore"],
    "node_observed": ["observed"],
}
_TOOK_PART = (
    "observed|interview(ed)?|sampled|surv(ey(ed)?)?|respond(ed|ent)|answered|participa(ted|nt)"
)
#: The headings that do so above a column of flags.
_ABOVE_FLAGS = {
    "observed": "tested",
    "missing": "missing|na|un(observed|tested)",
    "present": "tie|result",
    "node_observed": f"(did|has|is|was)?({_TOOK_PART})",
    "node_missing": f"missing|na|refused|(un|non|not)({_TOOK_PART})",
}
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


def of_nodes(table: Table, options: Options) -> Attributes:
    """The columns as attributes of nodes, with ``observed`` if one says who was."""
    j, observed = observed_nodes(table, table.others(), options)
    if observed is not None:
        return _attributes(table, table.others(j)) | {"observed": observed}
    says_already = options.observed_nodes or options.unlisted == "missing"
    if not says_already and not options.columns.keys() & {"node_observed", "node_missing"}:
        for j in table.others():
            _refuse_unread_answers(table, j)
    return _attributes(table, table.others())


def observed_nodes(table: Table, rest: list[int], options: Options) -> tuple[Any, Any]:
    """The column that says who was observed and its flags, or None for both."""
    return _observed(table, rest, ["node_observed", "node_missing"], options)


def names_a_flag(heading: str) -> bool:
    return any(re.fullmatch(_ABOVE_FLAGS[x], heading) for x in ("node_observed", "node_missing"))


def of_pairs(table: Table, rest: list[int], options: Options) -> Attributes:
    """The columns `rest` as attributes of pairs, with the flags, weights and scores they hold."""
    flagged, observed = _observed(table, rest, ["observed", "missing"], options)
    marks: Attributes = {} if observed is None else {"observed": observed}
    rest = [j for j in rest if j != flagged]
    values = [j for j in rest if j in table.values()]
    present = _find(table, rest, "present", options)
    weight = _find(table, rest, "weight", options)
    score = _find(table, rest, "score", options)
    if Codes(options).are_given and present is None and weight is None:
        if len(values) != 1:
            raise InputError(f"Name the column that holds the codes with {how_to_name('present')}.")
        present = values[0]

    if present is not None:
        _mark(marks, table, present, "present", Codes(options))
    if weight is not None:
        _mark(marks, table, weight, "weight", Codes(options))
    if score is not None:
        marks["score"] = _scores(table, score)
    if {present, weight, score} == {None} and options.columns.keys().isdisjoint(MARK_ROLES):
        for j in values:
            _refuse_unread_values(table, j, is_alone=len(values) == 1)
    # Weights and scores stay under their own headings too.
    plain = {j for j in rest if table.heading(j) in ("", "weight", "score")}
    spent = {present} | (plain & {weight, score})
    rest = [j for j in rest if j not in spent]
    return _attributes(table, rest) | filled(marks)


def _attributes(table: Table, positions: list[int]) -> Attributes:
    return filled({table.name(j): table.attribute(j) for j in positions})


def _find(table: Table, rest: list[int], role: str, options: Options) -> int | None:
    """The column that the user names for `role`, or else one of `rest` that is headed so."""
    if role in options.columns:
        return table.find(role, options.columns)
    named = {table.find(other, options.columns) for other in MARK_ROLES if role in MARK_ROLES}
    headings = list(_HEADINGS.get(role, []))
    if role in _ABOVE_FLAGS:
        found = [j for j in rest if re.fullmatch(_ABOVE_FLAGS[role], table.heading(j))]
        headings += [table.heading(j) for j in found if _are_flags(table, j)]
    return next((j for j in map(table.position, headings) if j in rest and j not in named), None)


def _are_flags(table: Table, j: int) -> bool:
    distinct = table.distinct(j)
    return all(map(cells.is_flag, distinct)) and not all(map(cells.is_gap, distinct))


def _observed(table: Table, rest: list[int], roles: list[str], options: Options) -> Any:
    """The column that has the first of `roles` or its opposite, the second, and what it says."""
    for role in [role for role in roles if role in options.columns] or roles:
        if (j := _find(table, rest, role, options)) is not None:
            table.notes.append(f"{table.label(j)} is read as {role}")
            return j, table.flags(j) if role == roles[0] else [not flag for flag in table.flags(j)]
    return None, None


def _mark(marks: Attributes, table: Table, j: int, role: str, codes: Codes) -> None:
    """Add the flags and weights of a column whose cells are read as a matrix's entries are."""

    def fail(k: int, remedy: str) -> NoReturn:
        problem = f"cannot read {str(table.column(j)[k])!r} in {table.label(j)}"
        table.fail(k, f"{problem}. {remedy} If every row is an edge, pass {how_to_waive(role)}.")

    table.notes.append(f"in {table.label(j)}, {codes}")
    values = codes.values(table.column(j), table.separator)
    if not codes.are_given and not codes.blank:  # infinity is an edge whose weight is unknown
        if marks:
            values[(values == BLANK) | np.isnan(values)] = np.inf
        elif not (values > 0).any():  # only the non-edges are marked
            values[values == BLANK] = np.inf
        elif role == "present":
            values[values == BLANK] = np.nan
    values = codes.settled(values, fail)
    for name, flags in (("observed", ~np.isnan(values)), ("present", values != 0)):
        if name in marks:
            flags &= np.array([flag is not False for flag in marks[name]], bool)
        if not flags.all():
            marks[name] = flags.tolist()
    values[np.isinf(values)] = np.nan
    if role == "weight" or are_weights(values):
        marks["weight"] = weights_of(values)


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


def note_low_scores(columns: Columns) -> None:
    """A pair that is more likely absent than not must not pass for an edge."""
    scores = columns.edge.get("score") or [None]
    are_chances = all(isinstance(score, float) and 0 <= score <= 1 for score in scores)
    if are_chances and min(scores) < 0.5 and not columns.edge.keys() & {"observed", "present"}:
        columns.graph[UNTHRESHOLDED] = "score"


def _refuse_unread_answers(table: Table, j: int) -> None:
    distinct, name = table.distinct(j), table.heading(j)
    words = list(map(cells.heading, distinct)) if len(distinct) < 7 else []
    is_flagged = _ABOUT_SAMPLING.search(name) and _are_flags(table, j)
    # One who refused a single question, such as that of income, still took part.
    is_status = any(_ABOUT_SAMPLING.search(x) or x.startswith("complete") for x in [name, *words])
    if len(distinct) > 1 and (is_flagged or (is_status and any(map(_NO_ANSWER.fullmatch, words)))):
        raise InputError(
            f"{table.label(j)} may say who was observed. If so, write it as yes and no, and "
            f"name it with {how_to_name('node_observed')}, or as 'node_missing' if it says who "
            f"was not. If every node was observed, pass {how_to_waive('node_observed')}."
        )


def _refuse_unread_values(table: Table, j: int, is_alone: bool) -> None:
    """Refuse a column that may hold the ties' values, if one of those is no edge."""
    is_telling = _ABOUT_TIES.search(table.heading(j)) or _ABOUT_SAMPLING.search(table.heading(j))
    if not is_telling and not (is_alone and _are_flags(table, j)):
        return
    distinct, codes = table.distinct(j), Codes(Options())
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
