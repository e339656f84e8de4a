"""Tables with a row for each respondent: a node, and then those that it named."""

import re
from collections import Counter, defaultdict
from collections.abc import Container
from itertools import chain, islice

import numpy as np

from ..._base.errors import InputError, warn
from ..._graphs.columns import Columns, filled
from .. import cells
from ..limits import require_cells, require_items
from ..options import Options
from ..reading import Reading, listing
from ..roles import Roles, heading, how_to_name
from .columns import is_bare_gap, read_attribute, read_ends, read_flags, warn_of_a_total
from .grid import Grid, Row
from .networkx_lists import refuse_dictionaries

#: How the column of those who answered is headed.
RESPONDENTS = {
    *("ego", "egoid", "respondent", "respondentid", "nominator", "source", "from"),
    *("id", "name", "node", "student", "pupil", "participant", "person"),
}

_MOST_HEADINGS = 16_384  # as many as a spreadsheet has. A longer row is a hub's.
_MOST_UNHEADED = 100
_FLAGS = ("node_observed", "node_missing")
_ROLES = {"source", "target", *_FLAGS}
_NUMBERED = re.compile(r"(.*[^\d\W_].*?)[\W_]*\d{1,3}(\D*)")
_PYTHON_LIST = re.compile(r"\[('.*'|\d+[, ][\d, ]*\d)\]$")
_FILLER = re.compile(r"0|-\d*|\.|9{2,}|na|(?i:n/a|none|nobody|no one)")


def is_header(row: Row, options: Options) -> bool:
    row = row[:_MOST_HEADINGS]
    headings = [heading(cell) for cell in row if cell]
    if named := options.headings("source"):
        return named <= set(headings)
    if len(headings) < 2:
        return False
    # Nodes may be called p1, p2 and p3 too, but then so is the first of the row.
    first = int(RESPONDENTS.isdisjoint(headings))
    is_numbered = any(len(slots) > 1 and slots[0] >= first for slots in _families(row).values())
    return headings[0] in RESPONDENTS or is_numbered or not options.headings().isdisjoint(headings)


def read(grid: Grid, options: Options, is_bare: bool) -> Reading:
    codes, roles = options.codes, options.roles
    if codes.edge is not None or roles.keys() - _ROLES:
        raise InputError(
            "Every nomination is an edge, so no edge code or column of pairs applies. Keep only "
            f"the columns {', '.join(sorted(_ROLES))} and the missing codes."
        )
    grid.take_header(grid.is_headed is None and _has_header(grid, options, is_bare))
    flags = {j: role for role in _FLAGS if (j := grid.find(role, roles)) is not None}
    source, slots = _columns(grid, roles, set(flags))
    grid.select(options.where, besides=(source, *slots))
    slots = slots.intersection(range(grid.width)) - set(grid.selected_by.values())
    texts = [[cell for j, cell in enumerate(row) if j in slots] for row in grid.rows]
    egos, lists = _names(grid, source, texts, options)
    _question_unheaded_cells(grid, slots, set(egos))
    position = {name: i for i, name in enumerate(dict.fromkeys(chain(egos, *lists)))}
    refuse_dictionaries(position)
    rows = [position[name] for name in egos]
    pairs = dict.fromkeys((i, position[n]) for i, ns in zip(rows, lists, strict=True) for n in ns)
    first, second = np.array(list(pairs), np.int32).reshape(-1, 2).T
    columns = Columns(list(position), first, second, None)
    named_in = listing(map(grid.names().__getitem__, sorted(slots))) or "no column"
    account = f"nominations, by {grid.label(source)} in {named_in}"
    reading = Reading(columns, "nominations", [[account]])
    if strangers := len(position) - len(set(egos)):
        reading.say(f"{strangers:,} named node(s) have no row")
    _read_attributes(reading, grid, rows, {source, *slots}, flags)

    reading.sources = {
        i
        for i, names, row in zip(rows, lists, texts, strict=True)
        if names or not (codes and any(cell in codes for cell in row or [""]))
    }
    if silent := set(rows) - reading.sources:
        marks = columns.node.get("observed", [None] * len(position))
        columns.node["observed"] = [False if i in silent else m for i, m in enumerate(marks)]
        reading.say(f"{len(silent):,} node(s) gave only missing codes, and are unobserved")
    if egos and not is_bare and not any(egos[-1] in names for names in lists):
        warn_of_a_total(egos[-1])
    if doubt := _other_respondents(grid, source, lists, roles) or _filler(egos, lists):
        warn(doubt)
    elif grid.header and "target" not in roles:
        _warn_of_an_attribute(grid, slots, set(egos), position)
    return reading


def _has_header(grid: Grid, options: Options, is_bare: bool) -> bool:
    first = [cell for cell in grid.rows[0] if cell]
    below = set(chain.from_iterable(grid.rows[1:])) - {""}
    if not below.isdisjoint(first):
        return bool(options.headings("source", "target") & set(map(heading, first)))
    numbers = [all(map(cells.REAL.fullmatch, texts)) for texts in (first, grid.column(0)[1:])]
    if is_header(grid.rows[0], options) or (numbers == [False, True] and below and not is_bare):
        return True
    if not numbers[0] and below and not is_bare:
        warn(
            f"{grid.place(0)} was read as the nominations of {first[0]!r}. If it is a header, "
            f"name the respondents' column with {how_to_name('source')}."
        )
    return False


def _families(header: Row) -> dict[str, list[int]]:
    """The positions of the numbered columns, such as friend1 and friend2, by their stem."""
    families = defaultdict(list)
    for j, cell in enumerate(header):
        if re.search(r"\d", cell) and (match := _NUMBERED.fullmatch(cell[:400])):
            families[heading(match[1] + match[2])].append(j)
    return families


def _columns(grid: Grid, roles: Roles, flags: set[int]) -> tuple[int, set[int]]:
    """The column of the respondents, and those of the nodes that they named."""
    header = grid.header
    if (source := grid.find("source", roles)) is None:
        usual = (j for j, cell in enumerate(header) if heading(cell) in RESPONDENTS)
        source = next(usual, int(header[:1] == ("",) and len(header) > 1))  # past R's row names
    families = {stem: set(slots) - {source} for stem, slots in _families(header).items()}
    if target := roles.get("target"):
        if not isinstance(target, list) and families.get(heading(str(target))):
            return source, families[heading(str(target))]
        names = target if isinstance(target, list) else [target]
        return source, {grid.find("target", {"target": name}) or 0 for name in names}
    families = {stem: slots for stem, slots in families.items() if len(slots) > 1}
    if len(families) > 1:
        raise InputError(
            f"Several sets of columns could hold the nominations: {listing(families)}. "
            f"Choose one with {how_to_name('target')}."
        )
    return source, next(iter(families.values()), set(range(source + 1, grid.width)) - flags)


def _names(
    grid: Grid, source: int, texts: list[list[str]], options: Options
) -> tuple[list[str], list[list[str]]]:
    """The respondent of each row, and those whom it named."""
    require_items(sum(len(row) - row.count("") for row in texts), "A list of {} nominations")
    names = iter(read_ends(grid, [*grid.column(source), *chain(*texts)]))
    egos = list(islice(names, len(texts)))
    if "" in egos:
        grid.fail(egos.index(""), "the respondent is blank. Fill it in, or delete the row.")
    if listed := next(filter(_PYTHON_LIST.match, chain(*texts)), None):
        raise InputError(
            f"{listed[:40]!r} is a Python list. Give each name a row, as DataFrame.explode does."
        )
    known = set(egos)
    # In a slot that may stay empty, a bare NA is a name only if it has a row.
    lists = [
        [
            name
            for cell, name in zip(row, names, strict=False)
            if name in known or not is_bare_gap(cell)
        ]
        for row in texts
    ]
    if mark := list_mark(set(chain(*lists)), known):
        lists = [[name.strip() for name in mark.join(row).split(mark)] for row in lists]
    nobody = {name for name in set(chain(*lists)) if not name or name in options.codes}
    # The fillers of unused slots show themselves by coming twice in a row.
    for filler in sorted({"0", "-"} - known - nobody):
        if any(row.count(filler) > 1 for row in lists):
            nobody.add(filler)
            grid.notes.append(f"{filler!r} is nobody")
    return egos, [[name for name in row if name not in nobody] for row in lists]


def list_mark(answers: set[str], egos: set[str]) -> str | None:
    """What separates the respondents, if a form has listed several in one cell."""
    for mark in ";,|":
        lists = (map(str.strip, cell.split(mark)) for cell in answers - egos if mark in cell)
        if not all(map(egos.isdisjoint, lists)) and not any(mark in name for name in egos):
            return mark
    return None


def _question_unheaded_cells(grid: Grid, slots: set[int], egos: set[str]) -> None:
    """Past the end of the header, one who named more than the others has only attributes."""
    width, remedy = len(grid.header), "If they are nominations, give their columns headings."
    extra = {k: row[width:] for k, row in enumerate(grid.rows) if width and row[width:]}
    if not extra or width in slots:
        return
    if len(extra[k := max(extra, key=lambda k: len(extra[k]))]) > _MOST_UNHEADED:
        grid.fail(k, f"{len(extra[k]):,} cells have no heading. {remedy}")
    for k, row in extra.items():
        if named := egos.intersection(row):
            warn(
                f"{grid.place(k)} names {min(named)!r} past the end of the header, where cells "
                f"are read as attributes. {remedy}"
            )
            return


def _read_attributes(
    reading: Reading, grid: Grid, rows: list[int], used: set[int], flags: dict[int, str]
) -> None:
    columns, names = reading.columns, grid.names()
    rest = [j for j in range(len(names)) if j not in used and (j or grid.header[:1] != ("",))]
    require_cells(len(rest) * len(columns.nodes))
    for j in rest:
        if j in flags:
            reading.say(f"{grid.label(j)} says who was observed")
            name, values = "observed", read_flags(grid, j, flags[j] == "node_missing")
        else:
            name, values = names[j], read_attribute(grid, j)
        given = [(i, value) for i, value in zip(rows, values, strict=True) if value is not None]
        by_node = dict(given)
        if any(by_node[i] != value for i, value in given):
            reading.left_out.append(f"a second value of {name!r}")
        columns.node |= filled({name: [by_node.get(i) for i in range(len(columns.nodes))]})
    if others := [name for name in columns.node if name != "observed"]:
        reading.say(f"node attributes: {listing(others)}")
        reading.unexplained = [("node", name) for name in others]


def _other_respondents(grid: Grid, source: int, lists: list[list[str]], roles: Roles) -> str:
    """A column with a name for each row, which the others name far more often than `source`."""

    def n_named(own: list[str]) -> int:
        # Lists in one cell were split only if they name the respondents.
        others = {other for n, ns in zip(own, lists, strict=True) for other in ns if other != n}
        parts = (part.strip() for other in others for part in re.split("[;,|]", other))
        return len(others.union(parts).intersection(map(cells.plain_id, own)))

    if not grid.header or "source" in roles:
        return ""
    least = max(2 * n_named(grid.column(source)), len(lists) / 2)
    for j in range(min(map(len, grid.rows), default=0) if least < len(lists) else 0):
        if len(set(own := grid.column(j)) - {""}) == len(lists) and n_named(own) > least:
            return (
                f"{grid.label(source)} was read as the respondents, though the nominations name "
                f"those in {grid.label(j)}. Say which column they are with {how_to_name('source')}."
            )
    return ""


def _filler(egos: list[str], lists: list[list[str]]) -> str:
    """A node without a row that is named twice in one, or looks like a word for nobody."""
    repeats = (name for names in lists for name, count in Counter(names).items() if count > 1)
    known = set(egos)
    numbers = sorted(int(name) for name in egos if name.isdecimal() and len(name) < 19)
    for name in chain(repeats, filter(_FILLER.fullmatch, chain(*lists))):
        in_range = name.isdecimal() and numbers and numbers[0] <= float(name) <= numbers[-1]
        if name not in known and not in_range:
            return (
                f"{name!r} was read as a node. Leave its cells blank if it means nobody, or pass "
                "it in missing_codes= (--missing-codes) if it means no answer."
            )
    return ""


def _warn_of_an_attribute(
    grid: Grid, slots: set[int], egos: set[str], nodes: Container[str]
) -> None:
    """A column that most rows fill, and that names no respondent where others do."""
    answers: dict[int, list[str]] = defaultdict(list)
    for row in grid.rows:
        for j in slots.intersection(range(len(row))):
            answers[j] += [name for name in {row[j], cells.plain_id(row[j])} if name in nodes][:1]
    odd = [j for j in sorted(answers) if egos.isdisjoint(answers[j])]
    for j in odd if len(odd) < len(answers) else ():
        if len(answers[j]) > max(len(egos) / 2, 2):
            warn(
                f"{grid.label(j)} was read as nominations, though it names no respondent. If it is "
                f"an attribute, list the others with {how_to_name('target')}."
            )
            return
