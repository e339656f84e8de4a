"""From text to a rectangle of cells: separators, titles, comments and padding."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NoReturn, TypeAlias

from ..._base.errors import InputError, warn

Row: TypeAlias = tuple[str, ...]

# In order of trust: a comma or a space may also be part of a number or a name.
_SEPARATORS = "\t;,| "
_COMMENT_MARKS = ("#", "%")
_SAMPLE = 50
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)


@dataclass
class Table:
    """Trimmed rows of one length, each with its line in the file. The first may be a header."""

    rows: list[Row]
    lines: list[int]
    separator: str

    def column(self, position: int, start: int = 0) -> list[str]:
        return [row[position] for row in islice(self.rows, start, None)]

    def fail(self, row: int, message: str) -> NoReturn:
        raise InputError(f"Line {self.lines[row]}: {message}")


def heading(cell: str) -> str:
    """A column's name without case, spacing or punctuation."""
    return re.sub(r"[\W_]", "", cell).casefold()


def read_table(text: str, is_header: Callable[[Row], bool]) -> Table:
    """Split `text` into cells. Whatever stands above a row that `is_header` is a title."""
    text = unicodedata.normalize("NFC", text)
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() :]
    separator, first_line = _layout(text, hint[1] if hint else _SEPARATORS, is_header)
    try:
        found = list(_rows(text, separator, first_line))
    except InputError:
        # Python's parser allows no space after a closing quotation mark, and people type one.
        tight = re.sub(rf'" +(?=[{re.escape(separator.strip(" "))}\r\n]|$)', '"', text)
        found = list(_rows(tight, separator, first_line))
    if not found:
        raise InputError("The file holds no rows. Save or export it again.")
    return _rectangle(found, separator, is_header(found[0][1]))


def _layout(text: str, separators: str, is_header: Callable[[Row], bool]) -> tuple[str, int]:
    """The separator, and the line on which the table starts."""
    samples = {s: list(islice(_rows(text, s, 1, strict=False), _SAMPLE)) for s in separators}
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
    return bool((above & below) - {"", *_COMMENT_MARKS})


def _regularity(sample: list[tuple[int, Row]]) -> float:
    """The share of the later rows, clear of any title, that split into the usual few cells."""
    width, later = _usual_width(sample), sample[len(sample) // 2 :]
    share = sum(len(row) == width for _, row in later) / len(later) if width > 1 else 0
    return 1 if share > 0.6 else share  # one faulty row should not hand the lead to another


def _usual_width(sample: list[tuple[int, Row]]) -> int:
    widths = Counter(len(row) for _, row in sample if not _is_comment(row))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _is_comment(row: Row) -> bool:
    return row[0] in _COMMENT_MARKS or row[0].startswith(("# ", "% ", "##"))


def _is_title(row: Row, width: int) -> bool:
    if _is_comment(row) or (row[0].startswith(_COMMENT_MARKS) and len(row) != width):
        return True
    short = (width > 1 and sum(map(bool, row)) == 1) or len(row) < width - 1
    return short and not any(cell in ("0", "1") for cell in row)


def _rows(
    text: str, separator: str, first_line: int, strict: bool = True
) -> Iterator[tuple[int, Row]]:
    """The rows that are not empty, from `first_line` on, each with the line on which it starts."""
    lines: Iterator[str] = islice(_lines(text), first_line - 1, None)
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    if not strict:  # a stray quotation mark in a title must not swallow the sample
        lines = (line.replace('"', "") if line.count('"') % 2 else line for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    line = first_line
    try:
        for cells in reader:
            if any(row := tuple(map(str.strip, cells))):
                yield line, row
            line = first_line + reader.line_num
    except csv.Error as error:
        if strict:
            raise InputError(
                f"Line {line}: a quotation mark is unmatched, or the file is cut off ({error}). "
                "Close the quotation, and double any quotation mark inside it."
            ) from None


def _lines(text: str) -> Iterator[str]:
    # Unlike str.splitlines this is lazy, and breaks only where a spreadsheet would.
    return (match[0] for match in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text))


def _rectangle(found: list[tuple[int, Row]], separator: str, has_header: bool) -> Table:
    (first_line, first), *body = found
    if separator == " " and first[0] in _COMMENT_MARKS and has_header:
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
                "Complete the row if it is cut off, and quote any name that holds the separator."
            )
        if not (has_header and row == first):  # the header comes again where files were joined
            table.rows.append(row[: len(first)])
            table.lines.append(line)
    return _without_margins(table)


def _without_comments(
    body: list[tuple[int, Row]], width: int, separator: str
) -> list[tuple[int, Row]]:
    """Drop the comments, but not a whole row whose first name only looks like one."""
    marked = {line: row for line, row in body if row[0].startswith(_COMMENT_MARKS)}
    comments = {line for line, row in marked.items() if _is_comment(row)}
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
