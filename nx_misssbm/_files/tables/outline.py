"""Finding the table among titles, comments, notes and margins, by one rule for every layout."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import chain, takewhile

from ..._base.errors import InputError, warn
from ..options import how_to_say
from .delimited import prepared, skim, split
from .grid import Grid, Quoted, Row

_MARKS = ("#", "%")
_SAMPLE = 50
# A name that starts as a comment does.
_MARKED_NAME = re.compile(r"[#%]( ?\d+)?|##\w+")


@dataclass(frozen=True)
class Shape:
    """What a layout expects of its rows."""

    is_header: Callable[[Row], bool]
    is_ragged: bool = False
    #: Whether the format is one that programs write, so that no row is a title or a note.
    is_bare: bool = False


def table_in(source: str | Grid, shape: Shape) -> Grid:
    """The rows of the table, of which the first may be its header."""
    if isinstance(source, Grid) and source.is_headed is not None:
        return source
    sample = max(samples(source), key=lambda sample: _plausibility(sample, shape))
    first = _first_row(sample, shape) if sample.rows else 0
    if isinstance(source, Grid):
        grid = replace(source, rows=source.rows[first:], lines=source.lines[first:])
    else:
        grid = split(prepared(source)[0], sample.separator, sample.lines[first] if first else 1)
    if not grid.rows:
        raise InputError("The file holds no rows. Save or export it again.")
    if first:
        _account_for_titles(grid, sample, first)
    if grid.rows[0][0] in _MARKS and grid.separator == " " and shape.is_header(grid.rows[0]):
        grid.rows[0] = grid.rows[0][1:]  # a header inside a comment
    _drop_comments(grid, shape)
    if not shape.is_bare:
        _drop_notes(grid)
    if shape.is_ragged:
        grid.rows = list(map(unpadded, grid.rows))
    else:
        _require_rectangle(grid)
    if shape.is_header(header := grid.rows[0]):  # it comes again where files were joined
        grid.keep([row != header or not k for k, row in enumerate(grid.rows)])
    _drop_margins(grid)
    return grid


def samples(source: str | Grid) -> list[Grid]:
    """The first rows, as each separator would split them."""

    def sample(rows: Iterable[tuple[int, Row]], separator: str) -> Grid:
        grid, room = Grid([], [], separator), _SAMPLE
        for line, row in rows:
            grid.rows.append(row)
            grid.lines.append(line)
            if not (room := room - (not is_comment(row))):
                break
        return grid

    if isinstance(source, Grid):
        return [sample(zip(source.lines, source.rows, strict=True), source.separator)]
    text, separators = prepared(source)
    return [sample(skim(text, separator), separator) for separator in separators]


def is_comment(row: Row) -> bool:
    return row[0] in _MARKS or row[0].startswith(("# ", "% ", "##", "```"))


def unpadded(row: Row) -> Row:
    return row if row[-1] else row[: max(j for j, cell in enumerate(row) if cell) + 1]


def _filled(row: Row) -> list[str]:
    return [cell for cell in row if cell]


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row) for row in rows if not is_comment(row))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _plausibility(sample: Grid, shape: Shape) -> tuple[float, ...]:
    """How well a separator does. The later rows count, since they are clear of any title."""
    rows = [row for row in sample.rows if not is_comment(row)]
    later, width = rows[len(rows) // 2 :], _usual_width(rows)
    if not shape.is_ragged:
        share = sum(len(row) == width for row in later) / len(later) if width > 1 else 0
        is_headed = any(_heads(sample, k, width) for k in _headers(sample, shape))
        return is_headed, 1 if share > 0.6 else share  # one faulty row should not decide
    # A title may start as a header does, but it will not number its words.
    stems = ([re.sub("[0-9]", "", c) for c in row if c] for row in filter(shape.is_header, rows))
    named = {cell for row in rows for cell in row[1:]}
    splits = any(len(row) > 1 for row in later) or any(row[0] in named for row in rows)
    is_headed, n_split = any(len(set(s)) < len(s) for s in stems), sum(len(r) > 1 for r in rows)
    return is_headed, splits and sample.separator != " ", splits, n_split


def _headers(sample: Grid, shape: Shape) -> list[int]:
    """The rows that could be the header: it follows no data."""
    # A sample holds any number of comments, and each candidate costs a pass over it.
    found = [k for k, row in enumerate(sample.rows) if shape.is_header(row)][-2 * _SAMPLE :]
    return list(takewhile(lambda k: not _follows_data(sample, k, shape), found))


def _follows_data(sample: Grid, k: int, shape: Shape) -> bool:
    """Whether the rows above the `k`th are no titles, since their names come again."""
    above = [row for row in sample.rows[:k] if not is_comment(row)]
    if not shape.is_ragged:
        above = [row[:2] for row in above if len(row) == len(sample.rows[k])]
    names = set(chain(*above)) - {""}
    below = (row if shape.is_ragged else row[:2] for row in sample.rows[k:])
    return bool(names) and (shape.is_bare or not all(map(names.isdisjoint, below)))


def _comes_again(rows: list[Row], k: int) -> bool:
    return any(row != rows[k] and set(row) & set(_filled(rows[k])) for row in rows[k + 1 :])


def _heads(sample: Grid, k: int, width: int) -> bool:
    """Whether a row is as wide as the table. R leaves out the cell above the row names."""
    row, is_spaced = sample.rows[k], sample.separator == " "
    n = len(row) - (is_spaced and row[0] in _MARKS)
    if n == 1 and is_spaced and type(row[0]) is not Quoted and not sample.rows[-1][0].isdecimal():
        return n == width  # below one heading, a space is part of a name
    return n in (width, width - 1)


def _first_row(sample: Grid, shape: Shape) -> int:
    rows, lines, width = sample.rows, sample.lines, _usual_width(sample.rows)
    headers = _headers(sample, shape)
    if shape.is_ragged:
        headers = [k for k in headers if not is_comment(rows[k]) and not _comes_again(rows, k)]
    else:  # a sentence in a title may hold a header's words, but it will not fit the rows below
        fitting = [k for k in headers if _heads(sample, k, width)]
        headers = fitting or [k for k in headers if not is_comment(rows[k])]
    if headers:
        return headers[0]
    # Above a comment, #word is one too, as NetworkX starts its lists.
    marked = takewhile(lambda row: is_comment(row) or row[0].startswith(_MARKS), rows)
    first = max((k + 1 for k, row in enumerate(marked) if is_comment(row)), default=0)
    if first == len(rows):
        raise InputError("The file holds only comments. Save or export it again.")
    if not shape.is_ragged:
        return next((k for k in range(first, len(rows)) if not _is_title(rows[k], width)), first)
    for k in range(first + 1, len(rows)):
        if len(_filled(rows[k - 1])) == 1 and lines[k] > lines[k - 1] + 1:
            return first if _follows_data(sample, k, shape) else k
    return first


def _is_title(row: Row, width: int) -> bool:
    if is_comment(row) or (row[0].startswith(_MARKS) and len(row) != width):
        return True
    is_short = (width > 1 and len(_filled(row)) == 1) or len(row) < width - 1
    return is_short and {"0", "1"}.isdisjoint(row)


def _account_for_titles(grid: Grid, sample: Grid, first: int) -> None:
    grid.notes.append(f"skipped {first:,} line(s) above the table")
    if sample.lines[first - 1] + 1 == sample.lines[first]:
        grid.above = row = sample.rows[first - 1]
        is_full = len(_filled(row)) == len(_filled(grid.rows[-1])) > 1
        if is_full and not row[0].startswith(_MARKS) and " " not in "".join(row):
            grid.unused.append(f"line {sample.lines[first - 1]} ({row[0]!r}), above the header")


def _drop_comments(grid: Grid, shape: Shape) -> None:
    """A row that starts as a comment is one, unless its first cell shows itself to be a name."""
    if not (marked := {k: row for k, row in enumerate(grid.rows) if k and is_comment(row)}):
        return
    others = set(chain.from_iterable(r for k, r in enumerate(grid.rows) if k not in marked))
    width = 0 if shape.is_ragged else _usual_width(grid.rows[1:_SAMPLE]) or len(grid.rows[0])
    comments: set[int] = set()
    doubtful: set[int] = set()
    for k, row in marked.items():
        name = row[0]
        if len(_filled(row)) == 1 or (name, grid.separator, type(name)) == ("#", " ", str):
            comments.add(k)
        elif type(name) is not Quoted and name not in others:
            is_name = _MARKED_NAME.fullmatch(name) and name[2:] not in others - {""}
            (doubtful if is_name and len(row) == width else comments).add(k)
    if doubtful:
        warn(
            f"{grid.place(min(doubtful))} is a full row, so it was read as one. If it is a "
            "comment, start it with '# ' and a word."
        )
    if comments:
        grid.notes.append(f"skipped {len(comments):,} comment(s)")
        grid.keep([k not in comments for k in range(len(grid.rows))])


def _drop_notes(grid: Grid) -> None:
    """Below the table, a note is wordier than any name, and is punctuated or stands apart."""
    rows, lines = grid.rows, grid.lines
    end = len(rows)
    while end > 1 and " " in _filled(rows[end - 1])[0] and len(rows) - end < _SAMPLE:
        end -= 1
    if end == len(rows):
        return
    names = set(chain.from_iterable(rows[:end]))
    most = max(_filled(row)[0].count(" ") for row in rows[1:end] or rows[:1])
    for k in range(end, len(rows)):
        text, *more = _filled(rows[k])
        is_apart = k > 1 and lines[k] - lines[k - 1] > lines[k - 1] - lines[k - 2] and not more
        is_prose = text.count(" ") > most and (is_apart or re.search(r"^\*|=|: ", text))
        if is_prose and all(names.isdisjoint(_filled(row)) for row in rows[k:]):
            grid.unused.append(f"the notes from line {lines[k]} ({text!r})")
            del rows[k:], lines[k:]
            return
        names.update(rows[k])
        most = max(most, text.count(" "))


def _require_rectangle(grid: Grid) -> None:
    first, *body = grid.rows
    width = _usual_width(body[:_SAMPLE]) or len(first)
    one_short = len(first) == width - 1 and any(row[-1] for row in body)
    if one_short and len({row[0] for row in body}) == len(body):
        first = ("", *first)  # R's write.table leaves no cell above the row names
    n = max(min(width, len(first)), len(unpadded(first)))
    for k, row in enumerate(body, 1):
        if len(row) < n or any(row[n:]):
            raise InputError(
                f"{grid.place(k)} has {len(row):,} cell(s) where line {grid.lines[0]} has {n:,}. "
                "Complete the row, and quote any name that holds the separator. If a row is a node "
                f"and those that it named, pass {how_to_say('layout', 'nominations')}."
            )
    grid.rows = [row[:n] for row in (first, *body)]


def _drop_margins(grid: Grid) -> None:
    """Drop the empty columns on either side of a table that did not fill its sheet."""
    rows, width = grid.rows, grid.width
    if not any(row[0] for row in rows) or not any(row[-1] for row in rows):
        left = min(row.index(_filled(row)[0]) for row in rows)
        right = min(width, max(len(unpadded(row)) for row in rows))
        grid.rows = [row[left:right] for row in rows]
