"""Matching the rows of a table of nodes to the nodes of a graph."""

from collections.abc import Iterable
from typing import Any
from unicodedata import normalize

from ..._base.errors import InputError, warn
from .. import cells
from ..options import how_to_say
from ..roles import Roles, find_column, heading, how_to_name
from .table import Row, Table

KEY_HEADINGS = ("node", "id", "name", "nodeid", "vertex", "label")


class Keys(dict[str, int]):
    """The position of each node by its name or id, however a number is spelled."""

    def __init__(self, keys: Iterable[Any]) -> None:
        # A table's accents are composed as it is read, and a graph file's are kept as they are.
        super().__init__({normalize("NFC", str(key)): i for i, key in enumerate(keys)})
        self._plain = {cells.plain_id(key): i for key, i in self.items()}

    def find(self, cell: str) -> int | None:
        name = cells.unguarded(cell)
        return self.get(name, self._plain.get(cells.plain_id(name)))

    def matches(self, texts: Iterable[str]) -> int:
        return len(set(map(self.find, set(texts))) - {None})


def key_column(
    table: Table, header: Row, start: int, by_name: Keys, by_id: Keys, roles: Roles
) -> tuple[int, Keys]:
    """The column that the user names, or else the one that names the most nodes of the graph."""
    named = find_column(header, "node", roles)

    def best(keys: Keys) -> tuple[int, int]:
        matches = [keys.matches(table.column(j, start)) for j in range(len(header))]
        usual = [j for j, cell in enumerate(header) if heading(cell) in KEY_HEADINGS and matches[j]]
        key = max(
            [named] if named is not None else usual or range(len(header)),
            key=lambda j: (matches[j], heading(header[j]) in KEY_HEADINGS, bool(header[j])),
        )
        return key, matches[key]

    (name_column, names), (id_column, ids) = best(by_name), best(by_id)
    if by_name and not names and not ids:
        raise InputError(
            f"No row names a node of the graph, such as {next(iter(by_name))!r}. Spell the names "
            f"alike in both files, and choose their column with {how_to_name('node')}. To number "
            "a matrix's rows instead, pass count_from= (--count-from)."
        )
    if ids > names and (not names or ids == len(table.rows) - start):
        return id_column, by_id
    return name_column, by_name


def positions_of(table: Table, start: int, names: list[str], keys: Keys) -> list[int | None]:
    """Where each row's node is in the graph, or None if it is new."""
    positions = list(map(keys.find, names))
    seen: set[str | int] = set()
    for row, (name, position) in enumerate(zip(names, positions, strict=True), start):
        node = name if position is None else position
        if not name or name in cells.NO_VALUE or node in seen:
            table.fail(row, f"the node {name!r} is blank or repeated. Give each node one row.")
        seen.add(node)
    return positions


def question_the_count(names: list[str], n: int) -> None:
    """A table that does not start at 0 may count from 1, and would then mark the wrong nodes."""
    numbers = set(map(cells.plain_id, names))
    remedy = f"Say which is meant with {how_to_say('count_from', 1)} or count_from=0."
    if "0" not in numbers and str(n) in numbers:
        raise InputError(
            f"The matrix's rows are counted from 0 to {n - 1:,}, and this table has a row {n:,} "
            f"and no row 0. {remedy}"
        )
    if "0" not in numbers:
        warn(f"The matrix's rows were counted from 0, though the table has no row 0. {remedy}")
