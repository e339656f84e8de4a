"""Finding the table in a text: its separator, and the titles, comments and padding around it."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import islice, takewhile

from ..._base.errors import InputError, warn
from ..._base.limits import require_memory
from ..options import how_to_say
from .rows import COMMENT_MARKS, all_rows, is_comment, prepared, rows_above, split_rows
from .table import Row, Table

_SAMPLE = 50


def read_table(text: str, is_header: Callable[[Row], bool]) -> Table:
    """Split `text` into cells. Whatever stands above a row that `is_header` is a title."""
    text, separators = prepared(text)
    separator, first_line = _layout(text, separators, is_header)
    found = all_rows(text, separator, first_line)
    table = _rectangle(found, separator, is_header(found[0][1]))
    table.titles = rows_above(text, separator, first_line)
    return table


def read_ragged(text: str, is_header: Callable[[Row], bool]) -> Table:
    """As `read_table`, for rows of any length. The short ones are filled with blanks."""
    text, separators = prepared(text)
    samples = {s: list(islice(split_rows(text, s, 1, strict=False), _SAMPLE)) for s in separators}

    def splits(separator: str) -> tuple[bool, bool, bool, int]:
        rows = [row for _, row in samples[separator]]
        # A title may start as a header does, but it will not number its words.
        stems = (
            [re.sub("[0-9]", "", cell) for cell in row if cell] for row in filter(is_header, rows)
        )
        is_headed = any(len(set(row)) < len(row) for row in stems)
        split = [len(row) > 1 for row in rows]
        return is_headed, any(split[len(split) // 2 :]), separator != " ", sum(split)

    separator = max(separators, key=splits)
    first_line = _first_ragged_line(samples[separator], is_header)
    found = all_rows(text, separator, first_line)
    # Above a comment, #word is one too, as NetworkX starts its lists.
    preamble = takewhile(lambda row: row[1][0].startswith(COMMENT_MARKS), found)
    last = max((line for line, row in preamble if is_comment(row)), default=0)
    found = [(line, row) for line, row in found if line > last and not is_comment(row)]
    if not found:
        raise InputError("The file holds only comments. Save or export it again.")
    width = max(len(row) for _, row in found)
    require_memory(8 * width * len(found), f"A table of {width:,} columns", "Use an edge list")
    rows = [row + ("",) * (width - len(row)) for _, row in found]
    titles = rows_above(text, separator, first_line)
    return _without_margins(Table(rows, [line for line, _ in found], separator, titles))


def _first_ragged_line(sample: list[tuple[int, Row]], is_header: Callable[[Row], bool]) -> int:
    """Titles stand above a header or an empty line, and none of their words comes again."""
    for k, (line, row) in enumerate(sample):
        above = {cell for _, title in sample[:k] for cell in title if cell}
        if any(not above.isdisjoint(below) for _, below in sample[k:]):
            break
        after_a_title = k and sum(map(bool, sample[k - 1][1])) == 1 and line > sample[k - 1][0] + 1
        if is_header(row) or after_a_title:
            return line
    return 1


def _layout(text: str, separators: str, is_header: Callable[[Row], bool]) -> tuple[str, int]:
    """The separator, and the line on which the table starts."""
    samples = {s: list(islice(split_rows(text, s, 1, strict=False), _SAMPLE)) for s in separators}
    regularity = {separator: _regularity(sample) for separator, sample in samples.items()}
    ranked = sorted(separators, key=lambda separator: -regularity[separator])
    headers = [
        (len(row) - _usual_width(sample) not in (-1, 0), rank, line, separator)
        for rank, separator in enumerate(ranked)
        for sample in [samples[separator]]
        for line, row in sample
        if is_header(row) and not _follows_data(sample, line, len(row))
    ]
    if headers:
        # A sentence in a title may hold the right words, but it will not fit the rows below.
        *_, line, separator = min(headers)
        return separator, line
    separator = ranked[0] if regularity[ranked[0]] else separators[0]
    sample = samples[separator]
    width = _usual_width(sample)
    filled = (line for line, row in sample if not _is_title(row, width))
    return separator, next(filled, 1)


def _follows_data(sample: list[tuple[int, Row]], line: int, width: int) -> bool:
    """Whether the rows above `line` are no title, since their names come again."""
    above = {cell for k, row in sample if k < line and len(row) == width for cell in row[:2]}
    below = {cell for k, row in sample if k >= line for cell in row[:2]}
    return bool((above & below) - {"", *COMMENT_MARKS})


def _regularity(sample: list[tuple[int, Row]]) -> float:
    """The share of the later rows, clear of any title, that split into the usual few cells."""
    width, later = _usual_width(sample), sample[len(sample) // 2 :]
    share = sum(len(row) == width for _, row in later) / len(later) if width > 1 else 0
    return 1 if share > 0.6 else share  # one faulty row should not hand the lead to another


def _usual_width(sample: list[tuple[int, Row]]) -> int:
    widths = Counter(len(row) for _, row in sample if not is_comment(row))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _is_title(row: Row, width: int) -> bool:
    if is_comment(row) or (row[0].startswith(COMMENT_MARKS) and len(row) != width):
        return True
    short = (width > 1 and sum(map(bool, row)) == 1) or len(row) < width - 1
    return short and not any(cell in ("0", "1") for cell in row)


def _rectangle(found: list[tuple[int, Row]], separator: str, has_header: bool) -> Table:
    (first_line, first), *body = found
    if separator == " " and first[0] in COMMENT_MARKS and has_header:
        first = first[1:]  # a header inside a comment
    width = _usual_width(body[:_SAMPLE]) or len(first)
    body = _without_comments(body, width, separator)
    one_short = len(first) == width - 1 and any(row[-1] for _, row in body)
    if one_short and len({row[0] for _, row in body}) == len(body):
        first = ("", *first)  # R's write.table leaves no cell above the row names
    while len(first) > width and not first[-1]:
        first = first[:-1]
    table = Table([first], [first_line], separator)
    for line, row in body:
        if len(row) < len(first) or any(row[len(first) :]):
            raise InputError(
                f"Line {line} has {len(row):,} cell(s) where line {first_line} has {len(first):,}. "
                "Complete the row, and quote any name that holds the separator. If a row is a node "
                f"and those that it named, pass {how_to_say('layout', 'nominations')}."
            )
        if not (has_header and row == first):  # the header comes again where files were joined
            table.rows.append(row[: len(first)])
            table.lines.append(line)
    return _without_margins(table)


def _without_comments(
    body: list[tuple[int, Row]], width: int, separator: str
) -> list[tuple[int, Row]]:
    """Drop the comments, but not a whole row whose first name only looks like one."""
    marked = {line: row for line, row in body if row[0].startswith(COMMENT_MARKS)}
    comments = {line for line, row in marked.items() if is_comment(row)}
    whole = {
        line
        for line in comments
        if len(marked[line]) == width
        and sum(map(bool, marked[line])) > 1
        and (separator, marked[line][0]) != (" ", "#")
    }
    if whole:
        warn(
            f"Line {min(whole)} is a full row, so it was read as one. Delete it if it is a comment."
        )
    comments -= whole
    return [(line, row) for line, row in body if line not in comments] if comments else body


def _without_margins(table: Table) -> Table:
    """Drop the empty columns on either side of a table that did not fill its sheet."""
    positions = range(len(table.rows[0]))
    left, right = (
        next((j for j in order if any(row[j] for row in table.rows)), 0)
        for order in (positions, reversed(positions))
    )
    if right - left + 1 < len(positions):
        table.rows = [row[left : right + 1] for row in table.rows]
    return table
