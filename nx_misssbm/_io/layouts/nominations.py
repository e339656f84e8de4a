"""Tables with a row for each respondent: a node, and then those that it named."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..._base.errors import InputError, warn
from ..._base.types import Ints
from .. import marks
from ..codes import Codes
from ..columns import Columns, Reading
from ..limits import require_cells, require_items
from ..options import MARK_ROLES, Options, how_to_name, how_to_say, listing, values_of
from ..tables import cells
from ..tables.cells import heading
from ..tables.names import NO_ANSWER, plain_id, read_names, warn_of_a_total
from ..tables.outline import with_header
from ..tables.table import Cells, Table, mapped

_RESPONDENTS = {
    *("ego", "egoid", "respondent", "respondentid", "nominator", "source", "from", "recordid"),
    *("id", "name", "node", "student", "pupil", "participant", "person"),
}
_NUMBERED = re.compile(r"(.*[^\d\W_].*?)[\W_]*\d{1,3}(\D*)")
_MOST_UNHEADED = 100


def is_header(row: list[str], options: Options) -> bool:
    headings = [heading(cell) for cell in row if cell]
    if named := options.headings("source"):
        return named.issubset(headings)
    if len(headings) < 2:
        return False
    # Nodes may be called p1, p2 and p3 too, but then so is the first of the row.
    first = 1 if _RESPONDENTS.isdisjoint(headings) else 0
    is_numbered = any(len(slots) > 1 and slots[0] >= first for slots in _questions(row).values())
    is_named = not options.headings().isdisjoint(headings)
    return headings[0] in _RESPONDENTS or is_numbered or is_named


def find_ends(table: Table, options: Options) -> Table:
    """The ends are the column of respondents, and then those of their answers."""
    roles = options.columns
    if options.edge_codes is not None or any(map(roles.get, (*MARK_ROLES, "reporter"))):
        raise InputError("Every nomination is an edge, so no edge code or column of pairs applies.")
    if not table.is_typed and _has_header(table, options):
        table = with_header(table)
    usual = [j for j in range(table.width) if table.heading(j) in _RESPONDENTS]
    source = table.find("source", roles)
    if source is None:
        source = usual[0] if usual else table.others()[0]
    questions = _questions(table.header)
    target = roles.get("target")
    if isinstance(target, str) and heading(target) in questions:
        slots = questions[heading(target)]
    elif target is not None:
        slots = [table.named(name, "target") for name in values_of(target)]
    else:
        slots = _slots(table, source, questions, options)
    table = replace(table, ends=[source, *(j for j in slots if j != source)])
    if "source" not in roles and table.header:
        _refuse_other_respondents(table)
    return table


def read(table: Table, options: Options) -> Reading:
    source, *slots = table.ends
    rows, answers = _answers(table, Codes(options))
    places, nodes = read_names(table, np.concatenate([table.column(source), answers]))
    ego, named = places[: len(table)], places[len(table) :]
    if (ego < 0).any():
        table.fail(ego.argmin(), "the respondent is blank. Fill it in, or delete the row.")
    ties = pd.DataFrame({"ego": ego[rows], "named": named})[named >= 0].drop_duplicates()
    columns = Columns(nodes, ties["ego"].to_numpy(), ties["named"].to_numpy(), None)

    attributes = marks.of_nodes(table, options)
    require_cells(len(attributes) * len(nodes))
    reading = Reading(columns, "nominations", is_survey=True)
    for name, values in attributes.items():
        kept = columns.put_on_nodes(name, ego.tolist(), values)
        if any(value not in (None, kept[i]) for i, value in zip(ego, values, strict=True)):
            reading.left_out.append(f"a second value of {name!r}")
    each = np.arange(len(table))
    has_names = np.isin(each, rows[named >= 0])
    has_codes = np.isin(each, rows[named == NO_ANSWER])
    reading.note_answers(ego, has_names | ~has_codes)
    warn_of_a_total([nodes[i] for i in ego[-1:] if i not in named])
    layout = f"nominations, by {table.label(source)} in {listing(map(table.name, slots))}"
    reading.account = [layout, *table.notes, f"node attributes: {listing(attributes) or 'none'}"]
    return reading


def _has_header(table: Table, options: Options) -> bool:
    first = [cell for cell in table.row(0) if cell]
    below = table.keeping(slice(1, None))
    if set(map(heading, first)) & options.headings("source", "target"):
        return True
    if below.frame.isin(first).any(axis=None) or all(map(cells.is_number, first)):
        return False
    heads_numbers = len(below) and all(map(cells.is_number, below.column(0)))
    if heads_numbers or is_header(table.row(0), options):
        return True
    if len(below):
        warn(
            f"{table.place(0)} was read as the nominations of {first[0]!r}. If it is a header, "
            f"name the respondents' column with {how_to_name('source')}."
        )
    return False


def _questions(header: list[str]) -> dict[str, list[int]]:
    """The positions of the numbered columns, such as friend1 and friend2, by their stem."""
    questions = defaultdict(list)
    for j, cell in enumerate(header):
        if re.search(r"\d", cell) and (match := _NUMBERED.fullmatch(cell[:400])):
            questions[heading(match[1] + match[2])].append(j)
    for j, name in enumerate(map(heading, header)):
        if name in questions and 0 < j < questions[name][0]:  # the first may have no number
            questions[name].insert(0, j)
    return dict(questions)


def _slots(
    table: Table, source: int, questions: dict[str, list[int]], options: Options
) -> list[int]:
    """The one set of numbered columns, or else the columns that name respondents."""
    questions = {stem: slots for stem, slots in questions.items() if len({*slots} - {source}) > 1}
    named = options.headings()
    later = [j for j in range(source + 1, table.width) if table.heading(j) not in named]
    if not table.header or (len(later) == 1 and not questions):
        return later
    egos = _names(table, source)
    naming = [j for j in later if not egos.isdisjoint(_parts(_names(table, j)))]
    if len(questions) == 1:
        unheaded = [j for j in later if not table.header[j]]
        if len(unheaded) > _MOST_UNHEADED or set(unheaded) & set(naming):
            raise InputError(
                f"{len(unheaded):,} column(s) have no heading. Head them, or delete them."
            )
        return next(iter(questions.values()))
    # An age may equal an id, and a last choice may name no respondent.
    sparse = [j for j in later if j not in naming and 0 < np.mean(table.column(j) != "") < 0.5]
    if questions or sparse or not naming or (len(naming) > 1 and all(map(str.isdecimal, egos))):
        raise InputError(
            f"Cannot tell which of {listing(questions or map(table.name, later))} hold the "
            f"nominations. Name a question or list its columns with {how_to_name('target')}, "
            "and name the respondents' column as the 'source'."
        )
    return naming


def _names(table: Table, *positions: int) -> set[str]:
    return {plain_id(cell) for j in positions for cell in table.distinct(j)}


def _parts(texts: set[str]) -> set[str]:
    return texts | {part.strip() for text in texts for part in re.split("[;,|]", text)}


def _refuse_other_respondents(table: Table) -> None:
    """Refuse if the answers name the rows of another column far more than the respondents."""
    source, *slots = table.ends
    named = _parts(_names(table, *slots))
    own = len(named & _names(table, source))
    if 2 * own >= len(table):
        return
    for j in table.others():
        names = _names(table, j)
        if len(names) == len(table) and len(named & names) > max(2 * own, len(table) / 2):
            raise InputError(
                f"The nominations name those in {table.label(j)}, more than those in "
                f"{table.label(source)}. Name the respondents with {how_to_name('source')}."
            )


def _answers(table: Table, codes: Codes) -> tuple[Ints, Cells]:
    """Each answer on its own, and its row. A code for no answer becomes an error cell."""
    block = table.block(table.ends)[:, 1:]
    egos = _names(table, table.ends[0])
    rows, places = np.nonzero((block != "") | ("" in codes))
    require_items(len(rows), "A list of {} nominations")
    answers = pd.Series(block[rows, places], rows, dtype=object)
    distinct = [cell for cell in answers.unique() if not cells.is_gap(cell)]
    is_repeated = answers.reset_index().duplicated().to_numpy()
    are_ticks = all(cells.is_flag(c) or heading(c).endswith("checked") for c in distinct)
    if are_ticks and distinct and block.shape[1] > 1 and (is_repeated.any() or len(egos) > 3):
        raise InputError(
            "The answers are check boxes, and not names. Head each column with the node that it "
            f"stands for, delete the other columns, and pass {how_to_say('layout', 'matrix')}."
        )
    # Unused slots are filled with NA, or with a 0 that shows itself by coming twice in a row.
    fillers = cells.NOT_AVAILABLE | ({"0"} & set(map(plain_id, answers[is_repeated])))
    if mark := _list_mark([cell for cell in distinct if isinstance(cell, str)], egos):
        lists = answers.map(lambda cell: cell.split(mark) if isinstance(cell, str) else [cell])
        answers = lists.explode()

    def answer(cell: Any) -> Any:
        cell = cell.strip() if isinstance(cell, str) else cell
        if cell in codes:
            return "#N/A"
        is_filler = not isinstance(cell, cells.Text) and plain_id(cell) in fillers - egos
        return "" if is_filler else cell

    return answers.index.to_numpy(), mapped(answers.to_numpy(object), answer)


def _list_mark(answers: list[str], egos: set[str]) -> str | None:
    """What separates the respondents, if a form has listed several in one cell."""
    for mark in ";,| ":
        parts = [part.strip() for cell in answers if mark in cell for part in cell.split(mark)]
        share = np.mean([part in egos for part in parts]) if parts else 0
        # A space also stands inside the name of someone who did not respond.
        if share > (0.5 if mark == " " else 0) and not any(mark in name for name in egos):
            return mark
    return None
