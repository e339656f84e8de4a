"""Finding the table among titles, notes and margins, by one rule for every layout."""

import re
from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from statistics import multimode

import numpy as np
import pandas as pd

from ..._base.errors import InputError, warn
from ..options import how_to_say
from . import cells
from .table import Cells, Table

#: The first so many rows show what a table is like.
SAMPLE = 50


@dataclass(frozen=True)
class Shape:
    """What a layout expects of its rows."""

    is_header: Callable[[list[str]], bool]
    is_ragged: bool = False
    #: The names of nodes, if they are known already.
    names: Container[str] = ()


def find_table(grid: Cells, sizes: Cells, separator: str, shape: Shape) -> Table:
    """The rows of the table, of which the first may be its header. `sizes` counts their cells."""
    lines = np.flatnonzero((grid != "").any(axis=1)) + 1
    if not len(lines):
        raise InputError("The file holds no rows. Save or export it again.")
    grid, sizes = grid[lines - 1], sizes[lines - 1]
    margin = (grid != "").any(axis=0).argmax()
    grid, sizes = grid[:, margin:], sizes - margin

    top = [list(map(cells.text_of, row)) for row in grid[:SAMPLE]]
    first = _first_row(top, lines, sizes, shape)
    end = _end(grid, lines, first)
    grid, lines, sizes = grid[first:end], lines[first:end], sizes[first:end]
    if not shape.is_ragged:
        grid = _rectangle(grid, lines, sizes)
    used = np.flatnonzero((grid != "").any(axis=0))
    frame = pd.DataFrame(grid[:, used[0] : used[-1] + 1], lines, dtype=object)
    notes = [f"skipped {first:,} line(s) above the table"] if first else []
    return Table(frame, separator=separator, notes=notes)


def _filled(row: list[str]) -> list[str]:
    return [cell for cell in row if cell]


def _first_row(rows: list[list[str]], lines: Cells, sizes: Cells, shape: Shape) -> int:
    """The header, unless data come before it, or else the first row that is no title."""
    width = max(multimode(sizes[:SAMPLE].tolist()))
    reach = None if shape.is_ragged else 2

    def is_data(k: int) -> bool:
        below = {cell for row in rows[k + 1 :] if row != rows[k] for cell in row[:reach]}
        return bool(rows[k][0]) and not below.isdisjoint(_filled(rows[k][:2]))

    def is_title(k: int) -> bool:
        words = _filled(rows[k])
        is_alone = len(words) == 1 and not cells.is_number(words[0])
        stands_apart = k + 1 < len(rows) and lines[k + 1] > lines[k] + 1
        if shape.is_ragged:
            return is_alone and stands_apart
        if any(rows[k][width:]) or sizes[k] < width - 1 or (sizes[k] < width and stands_apart):
            return True
        return is_alone and bool(rows[k][0]) and sizes[k] >= width > 1

    first_data = next(filter(is_data, range(len(rows))), len(rows))
    headers = [k for k in range(min(first_data + 1, len(rows))) if shape.is_header(rows[k])]
    # A sentence in a title may hold a header's words, but it will not fit the rows below.
    headers = [k for k in headers if not is_title(k)] or headers
    if not headers:
        return next((k for k in range(len(rows)) if k == first_data or not is_title(k)), 0)
    k = headers[0]
    if k and not is_title(k - 1):
        if k == first_data:
            return 0
        if len(_filled(rows[k - 1])) == len(_filled(rows[k])) > 1:
            _warn_of_skipping(f"line {lines[k - 1]} ({rows[k - 1][0]!r}), above the header")
    return k


def _end(grid: Cells, lines: Cells, first: int) -> int:
    """Below the table, a note is wordier than any name, and is punctuated or stands apart."""
    for k in range(max(first + 1, len(grid) - SAMPLE), len(grid)):
        text, *more = filter(None, map(cells.text_of, grid[k]))
        stands_apart = k > first + 1 and lines[k] - lines[k - 1] > lines[k - 1] - lines[k - 2]
        is_set_off = (stands_apart and not more) or re.search(r"^\*|=|: ", text)
        if " " not in text or not is_set_off:
            continue
        names = pd.unique(grid[first + 1 : k, :2].ravel())
        is_wordy = all(str(name).count(" ") < text.count(" ") for name in names)
        if is_wordy and set(names).isdisjoint(_filled(grid[k:].ravel().tolist())):
            _warn_of_skipping(f"the notes from line {lines[k]} ({text!r})")
            return k
    return len(grid)


def _rectangle(grid: Cells, lines: Cells, sizes: Cells) -> Cells:
    """Refuse a row that is longer or shorter than the others."""
    width = max(multimode(sizes[1:SAMPLE].tolist() or sizes.tolist()))
    heads_row_names = sizes[0] == width - 1 and (grid[1:, width - 1] != "").any()
    if heads_row_names and len(set(grid[1:, 0])) == len(grid) - 1:
        sizes[0] = width
        grid[0] = np.roll(grid[0], 1)  # R leaves no cell above the row names
    width = max(min(width, sizes[0]), np.flatnonzero(grid[0] != "")[-1] + 1)
    if (odd := (sizes < width) | (grid[:, width:] != "").any(axis=1)).any():
        k = odd.argmax()
        raise InputError(
            f"Line {lines[k]} has {sizes[k]:,} cell(s) where line {lines[0]} has {width:,}. "
            "Complete the row, and quote any name that holds the separator. If a row is a node "
            f"and those that it named, pass {how_to_say('layout', 'nominations')}."
        )
    return grid


def with_header(table: Table) -> Table:
    """Set the first row apart as the header, and drop the rows that continue or repeat it."""
    alike = table.frame[table.frame[0] == table.frame.iat[0, 0]]
    headers = alike.index[(alike == alike.iloc[0]).all(axis=1)]  # joined files have several
    table = replace(table, frame=table.frame.drop(headers), header=table.row(0))
    top = [_filled(table.row(k)) for k in range(min(len(table), 3))]
    for k, row in enumerate(top):
        if all(cell.startswith('{"') for cell in row):  # Qualtrics ends its header with import ids
            table.notes.append(f"skipped {k + 1} further header row(s)")
            return table.keeping(slice(k + 1, None))
    if len(table) > 3 and _labels_numbers(table):
        _warn_of_skipping(f"{table.place(0).lower()} ({top[0][0]!r}), as a second header")
        return table.keeping(slice(1, None))
    return table


def _labels_numbers(table: Table) -> bool:
    """Whether the first row has words that never come again, above every column of numbers."""
    row, below = table.row(0), table.keeping(slice(1, SAMPLE))
    if any(map(cells.is_number, row)):
        return False
    columns = [[cell for cell in below.column(j) if not cells.is_gap(cell)] for j in table.frame]
    labels = [row[j] for j, x in enumerate(columns) if x and all(map(cells.is_number, x))]
    if not labels or any(map(cells.is_gap, labels)):
        return False
    return not table.frame.iloc[1:].isin(_filled(row)).any(axis=None)


def _warn_of_skipping(part: str) -> None:
    warn(f"Skipped {part}. Delete what is no data, and write the rest as the other rows are.")
