"""Tables with a row for each respondent: a node, and then those that it named."""

import re
from collections import Counter, defaultdict
from itertools import chain

import numpy as np

from ..._base.errors import InputError, warn
from ..._graphs.columns import Columns, filled
from .. import cells
from ..codes import Codes
from ..options import Options
from ..reading import Reading, listing
from ..roles import Roles, attribute_names, find_column, heading, how_to_name
from .columns import (
    bare_gaps,
    read_attribute,
    read_ends,
    read_flags,
    refuse_dictionaries,
    warn_of_a_total,
)
from .table import Row, Table

#: How the column of those who answered is headed.
RESPONDENTS = (
    *("ego", "egoid", "respondent", "respondentid", "nominator", "source", "from"),
    *("id", "name", "node", "student", "pupil", "participant", "person"),
)

_ROLES = {"source", "target", "node_observed", "node_missing"}
_FILLER = re.compile(r"0|-\d*|\.|9{2,}|na|(?i:n/a|none|nobody|no one)")


def is_header(row: Row, roles: Roles) -> bool:
    headings = [heading(cell) for cell in row if cell]
    if not (named := heading(str(roles.get("source", 1)))).isdecimal():
        return named in headings
    if len(headings) < 2:
        return False
    families = [members for members in _families(row).values() if len(members) > 1]
    # Nodes may be called p1, p2 and p3 too, but then so is the first of the row.
    return headings[0] in RESPONDENTS or any(members[0] > 0 for members in families)


def read(table: Table, options: Options) -> Reading:
    if options.codes.edge is not None or options.roles.keys() - _ROLES:
        raise InputError(
            "Every nomination is an edge, so no edge code or column of pairs applies. Keep only "
            f"the columns {', '.join(sorted(_ROLES))} and the missing codes."
        )
    start = int(_has_header(table, options.roles))
    header = table.header(start)
    source, slots = _columns(table, header, options.roles)
    egos, *named = read_ends(table, [source, *slots], start)
    if "" in egos:
        table.fail(
            start + egos.index(""), "the respondent is blank. Fill it in, or delete the row."
        )
    _blank_unknown(table, start, slots, named, set(egos))
    texts = list(zip(*(table.column(j, start) for j in slots), strict=True)) or [()] * len(egos)
    answers = _split(list(zip(*named, strict=True)) or [()] * len(egos), set(egos))
    padding = _padding(answers, set(egos), options.codes)
    nobody = {"", *padding}
    lists = [[n for n in row if n not in nobody and n not in options.codes] for row in answers]
    silent = [
        not names and any(cell in options.codes for cell in row)
        for names, row in zip(lists, texts, strict=True)
    ]

    position = {name: i for i, name in enumerate(dict.fromkeys(chain(egos, *lists)))}
    refuse_dictionaries(position)
    rows = np.array([position[name] for name in egos], np.int32)
    pairs = dict.fromkeys((i, position[n]) for i, ns in zip(rows, lists, strict=True) for n in ns)
    first, second = np.array(list(pairs), np.int32).reshape(-1, 2).T
    reading = Reading(Columns(list(position), first, second, None), "nominations")
    reading.sources = np.isin(np.arange(len(position)), rows[~np.array(silent, bool)])
    labels = attribute_names(header) if start else range(1, len(header) + 1)
    slot_labels = listing(labels[j] for j in slots) or "none"
    reading.account = [[f"nominations, by column {labels[source]!r} in the columns {slot_labels}"]]
    reading.say(*(f"{filler!r} is nobody" for filler in sorted(padding)))
    if strangers := len(position) - len(set(egos)):
        reading.say(f"{strangers:,} named node(s) have no row")
    if start:
        _read_attributes(reading, table, rows.tolist(), {source, *slots}, options.roles)
    if any(silent):
        unobserved = np.isin(np.arange(len(position)), rows) & ~reading.sources
        flags = reading.columns.node.setdefault("observed", [None] * len(position))
        for i in np.flatnonzero(unobserved).tolist():
            flags[i] = False
        reading.say(f"{unobserved.sum():,} node(s) gave only missing codes, and are unobserved")
    if egos and not any(egos[-1] in names for names in lists):
        warn_of_a_total(egos[-1])
    is_guessed = start and "source" not in options.roles
    if is_guessed and (rival := _rival_respondents(table, source, lists)) is not None:
        warn(
            f"{labels[source]!r} was read as the respondents, though the nominations name those in "
            f"{labels[rival]!r}. Say which column they are with {how_to_name('source')}."
        )
    else:
        _warn_of_strangers(table, start, lists, named, slots, set(egos))
    return reading


def _has_header(table: Table, roles: Roles) -> bool:
    first = [cell for cell in table.rows[0] if cell]
    below = set(chain.from_iterable(table.rows[1:])) - {""}
    if not below.isdisjoint(first):
        return False
    numbers = [all(map(cells.REAL.fullmatch, texts)) for texts in (first, table.column(0, 1))]
    if is_header(table.rows[0], roles) or (numbers == [False, True] and below):
        return True
    if not numbers[0] and below:
        warn(
            f"Line {table.lines[0]} was read as the nominations of {first[0]!r}. If it is a "
            f"header, name the respondents' column with {how_to_name('source')}."
        )
    return False


def _families(header: Row) -> dict[str, list[int]]:
    """The positions of the numbered columns, such as friend1 and friend2, by their stem."""
    families = defaultdict(list)
    for j, cell in enumerate(header):
        if match := re.fullmatch(r"(.*[^\d\W_].*?)[\W_]*\d{1,3}(\D*)", cell):
            families[heading(match[1] + match[2])].append(j)
    return families


def _columns(table: Table, header: Row, roles: Roles) -> tuple[int, list[int]]:
    """The column of the respondents, and those of the nodes that they named."""
    source = find_column(table.rows[0], "source", roles, any(header))
    if source is None:
        usual = [j for j, cell in enumerate(header) if heading(cell) in RESPONDENTS]
        source = usual[0] if usual else int(any(header) and not header[0])  # past R's row names
    others = [j for j in range(source + 1, len(header)) if j not in _flag_columns(header, roles)]
    families = {
        stem: [j for j in members if j != source] for stem, members in _families(header).items()
    }
    if "target" in roles:
        chosen = families.get(heading(str(roles["target"])))
        return source, chosen or [find_column(table.rows[0], "target", roles, any(header)) or 0]
    families = {stem: members for stem, members in families.items() if len(members) > 1}
    if len(families) > 1:
        table.fail(
            0,
            f"several sets of columns could hold the nominations: {listing(families)}. "
            f"Choose one with {how_to_name('target')}.",
        )
    return source, next(iter(families.values()), others)


def _flag_columns(header: Row, roles: Roles) -> dict[int, str]:
    found = {find_column(header, role, roles): role for role in ("node_observed", "node_missing")}
    return {j: role for j, role in found.items() if j is not None}


def _blank_unknown(
    table: Table, start: int, slots: list[int], named: list[list[str]], egos: set[str]
) -> None:
    """In a slot that may stay empty, a bare NA is a name only if it has a row."""
    for j, names in zip(slots, named, strict=True):
        for row in bare_gaps(table, j, start):
            names[row] = names[row] if names[row] in egos else ""


def list_mark(answers: set[str], egos: set[str]) -> str | None:
    """What separates the respondents, if a form has listed several in one cell."""
    for mark in ";,|":
        lists = (map(str.strip, cell.split(mark)) for cell in answers - egos if mark in cell)
        if not all(map(egos.isdisjoint, lists)) and not any(mark in name for name in egos):
            return mark
    return None


def _split(answers: list[Row], egos: set[str]) -> list[Row]:
    if mark := list_mark(set(chain.from_iterable(answers)), egos):
        return [tuple(map(str.strip, mark.join(row).split(mark))) for row in answers]
    return answers


def _padding(answers: list[Row], known: set[str], codes: Codes) -> set[str]:
    """The fillers of unused slots, which show themselves by coming twice in a row."""
    fillers = (filler for filler in ("0", "-") if filler not in known and filler not in codes)
    return {filler for filler in fillers if any(row.count(filler) > 1 for row in answers)}


def _read_attributes(
    reading: Reading, table: Table, rows: list[int], used: set[int], roles: Roles
) -> None:
    header, columns = table.rows[0], reading.columns
    flags = _flag_columns(header, roles)
    for j, name in enumerate(attribute_names(header)):
        if j in used or not (header[j] or j):
            continue
        if j in flags:
            reading.say(f"{name!r} says who was observed")
            name, values = "observed", read_flags(table, j, 1, flags[j] == "node_missing")
        else:
            values = read_attribute(table, j, 1)
        given = [(i, value) for i, value in zip(rows, values, strict=True) if value is not None]
        by_node = dict(given)
        if any(by_node[i] != value for i, value in given):
            reading.left_out.append(f"a second value of {name!r}")
        columns.node |= filled({name: [by_node.get(i) for i in range(len(columns.nodes))]})
    if others := [name for name in columns.node if name != "observed"]:
        reading.say(f"node attributes: {listing(others)}")
        reading.unexplained = [("node", name) for name in others]


def _rival_respondents(table: Table, source: int, lists: list[list[str]]) -> int | None:
    """A column with a name for each row, which the others name far more often than `source`."""

    def n_named(position: int) -> int:
        own = table.column(position, 1)
        # Lists in one cell were split only if they name the respondents.
        named = {
            part.strip()
            for name, names in zip(own, lists, strict=True)
            for other in names
            if other != name
            for part in (other, *re.split("[;,|]", other))
        }
        return len(named.intersection(map(cells.plain_id, own)))

    columns = (j for j in range(len(table.rows[0])) if j != source)
    distinct = (j for j in columns if len(set(table.column(j, 1)) - {""}) == len(lists))
    least = max(2 * n_named(source), len(lists) / 2)
    return next((j for j in distinct if n_named(j) > least), None)


def _warn_of_strangers(
    table: Table,
    start: int,
    lists: list[list[str]],
    named: list[list[str]],
    slots: list[int],
    egos: set[str],
) -> None:
    """Say so if a filler, or a column of something else, has been taken for nodes."""
    repeats = (name for names in lists for name, count in Counter(names).items() if count > 1)
    fillers = (name for name in chain(*lists) if _FILLER.fullmatch(name))
    numbered = sorted(int(name) for name in egos if name.isdecimal())
    for name in chain(repeats, fillers):
        in_range = name.isdecimal() and numbered and numbered[0] <= int(name) <= numbered[-1]
        if name not in egos and not in_range:
            warn(
                f"{name!r} was read as a node. Leave its cells blank if it means nobody, or pass "
                "it in missing_codes= (--missing-codes) if it means no answer."
            )
            return
    known = [not egos.isdisjoint(names) for names in named]
    for j, names, is_known in zip(slots, named, known, strict=True):
        if start and any(known) and not is_known and sum(map(bool, names)) > max(len(egos) / 2, 2):
            warn(
                f"{table.rows[0][j]!r} was read as nominations, though it names no respondent. "
                "If it is an attribute, head the others alike: friend1, friend2 and so on."
            )
            return
