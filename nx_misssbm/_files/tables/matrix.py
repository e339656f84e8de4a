"""Tables that hold an adjacency matrix, with or without the names of its rows and columns."""

import re
from contextlib import suppress
from functools import lru_cache
from itertools import chain

import numpy as np

from ..._base.errors import InputError
from ..._base.types import Ints
from ..._graphs.columns import Columns
from ..._graphs.convert import matrix_columns
from . import cells
from .table import Row, Table

_ZERO, _ONE, _NA, _BLANK, _OTHER = range(5)


def is_matrix(table: Table, names_ends: bool) -> bool:
    """`names_ends` says that the header could be an edge list's, as R's V1, V2, V3 could."""
    height, width = len(table.rows), len(table.rows[0])
    if height < 2 or width < 2:
        return False
    if _corner_has_labels(table):
        return True
    if names_ends and not re.fullmatch(r"(V|n|node)\d+", table.rows[0][-1]):
        return False
    if width == 2:
        return height == 2 and all(_code(cell) != _OTHER for cell in chain(*table.rows))
    # In an edge list the second column holds names. A wide table may have a few faulty entries.
    faults = sum(_code(cell) == _OTHER for cell in set(table.column(1, 1)))
    return faults == 0 or (width > 4 and abs(height - width) <= 1)


def read(table: Table, directed: bool | None) -> Columns:
    top, left = _margins(table)
    height, width = len(table.rows) - top, len(table.rows[0]) - left
    if height != width:
        table.fail(
            -1,
            f"the matrix ends with {height:,} rows and {width:,} columns. It needs one of each "
            "for every node: see whether the file is cut off.",
        )
    entries = chain.from_iterable(row[left:] for row in table.rows[top:])
    codes: Ints = np.fromiter(map(_code, entries), np.int8, width * width).reshape(width, width)
    nodes, order = _nodes(table, top, left)
    codes = codes[:, order]
    np.fill_diagonal(codes, codes.diagonal() == _ONE)
    if (codes == _OTHER).any():
        i, j = np.argwhere(codes == _OTHER)[0].tolist()
        table.fail(
            top + i,
            f"the entry ({nodes[i]!r}, {nodes[j]!r}) is {table.rows[top + i][left + order[j]]!r}. "
            "Use 1 for an edge, 0 for a non-edge and NA for a missing pair. Scores go in an edge "
            "list.",
        )
    codes = codes if directed else _mirrored(codes)
    _require_plain_blanks(table, codes, top)
    row, column = np.nonzero(codes)
    value = np.where(codes[row, column] == _ONE, 1.0, np.nan)
    return matrix_columns(nodes, row, column, value, bool(directed))


@lru_cache(maxsize=256)
def _code(cell: str) -> int:
    with suppress(ValueError):
        flag = None if cell == "?" else cells.flag(cell)
        return int(flag) if flag is not None else _NA if cell else _BLANK
    return _OTHER


def _are_labels(texts: Row | list[str]) -> bool:
    """Entries repeat and names do not, though a name may be 0, 1 or NA."""
    others = sum(_code(cell) == _OTHER for cell in texts)
    return others > len(texts) / 2 or (others > 0 and len(set(texts)) == len(texts))


def _corner_has_labels(table: Table) -> bool:
    (corner, *across), down = table.rows[0], table.column(0, 1)
    same = len(across) == len(down) == len(set(down)) and set(across) == set(down)
    return same and len(down) > 1 and (not corner or _are_labels(down))


def _margins(table: Table) -> tuple[int, int]:
    """How many rows above the entries, and how many columns to their left, hold names."""
    if _corner_has_labels(table):
        return 1, 1
    top = _are_labels(table.rows[0][1:])
    return int(top), int(_are_labels(table.column(0, top)))


def _nodes(table: Table, top: int, left: int) -> tuple[list[str] | list[int], list[int]]:
    """The names of the rows, and the position of each one's column."""
    across = [cells.unguarded(cell) for cell in table.rows[0][left:]]
    order = list(range(len(across)))
    if not top and not left:
        return order, order
    names = cells.read_names(table, 0, top) if left else across
    seen: set[str] = set()
    for i, name in enumerate(names):
        if not name or name in seen:
            table.fail(left * (top + i), f"the name {name!r} is blank or repeated. Rename it.")
        seen.add(name)
    if not top:
        return names, order
    if set(across) == seen:
        position = {name: j for j, name in enumerate(across)}
        return names, [position[name] for name in names]
    numbered = names in ([str(i) for i in order], [str(i + 1) for i in order])
    named_across = len(set(across)) == len(across) and not all(map(_is_alias, across, names, order))
    if numbered and named_across:
        return across, order
    for name, label, j in zip(names, across, order, strict=True):
        if not _is_alias(label, name, j):
            table.fail(
                top + j,
                f"the row is called {name!r} and its column {label!r}. Give the rows and the "
                "columns the same names.",
            )
    return names, order


def _is_alias(label: str, name: str, position: int) -> bool:
    """Whether `label` is what R makes of `name` in a header, or merely numbers the column."""
    syntactic = re.sub(r"[^\w.]", ".", name)
    aliases = map(str.casefold, (name, syntactic, f"X{syntactic}", f"{syntactic}."))
    return label.casefold() in aliases or label.lstrip("VX") == str(position + 1)


def _mirrored(codes: Ints) -> Ints:
    """Fill in a triangle that was left wholly blank."""
    below = np.tri(len(codes), k=-1, dtype=bool)
    for triangle in (below, below.T):
        if (codes[triangle] == _BLANK).all():
            return np.where(triangle, codes.T, codes)
    return codes


def _require_plain_blanks(table: Table, codes: Ints, top: int) -> None:
    """A blank is missing, as pandas writes it, unless it could as well be a 0."""
    blank = codes == _BLANK
    zeros = np.count_nonzero(codes == _ZERO) - np.count_nonzero(codes.diagonal() == _ZERO)
    if blank.any() and (not zeros or (codes == _NA).any()):
        raise InputError(
            f"Line {table.lines[top + int(blank.any(axis=1).argmax())]}: a blank entry could be a "
            "non-edge or a missing pair. Write 0 for the one and NA for the other."
        )
