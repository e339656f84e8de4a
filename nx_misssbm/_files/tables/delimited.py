"""Splitting text into rows of cells, at a given separator."""

import csv
import re
from collections.abc import Iterator
from functools import cache
from itertools import islice

from ..._base.errors import InputError
from .. import cells
from ..limits import require_cells, require_lines
from .grid import Grid, Quoted, Row

# In order of trust: a comma or a space may also be part of a number or a name.
_SEPARATORS = "\t;,| "
# Python's parser drops the quotation marks, so this takes their place. No text holds it.
_MARK = "\0"
_EXCEL_HINT = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)


def prepared(text: str) -> tuple[str, str]:
    """The text to split, and the separators that it may have."""
    require_lines(text)
    text = cells.composed(text)
    hint = _EXCEL_HINT.match(text)
    return (text[hint.end() :], hint[1]) if hint else (text, _SEPARATORS)


def split(text: str, separator: str, first_line: int = 1) -> Grid:
    """The rows that are not empty, from `first_line` on."""
    require_cells(text.count(separator) - text.count("  ") * (separator == " "))
    text = text[sum(map(len, islice(lines_of(text), first_line - 1))) :]
    try:
        found = dict(_rows(lines_of(_marked(text, separator)), separator, first_line, True))
    except InputError:
        # Python's parser allows no space after a closing quotation mark, and people type one.
        text = re.sub(rf'" +(?=[{re.escape(separator.strip(" "))}\r\n]|$)', '"', text)
        found = dict(_rows(lines_of(_marked(text, separator)), separator, first_line, True))
    return Grid(list(found.values()), list(found), separator)


def skim(text: str, separator: str) -> Iterator[tuple[int, Row]]:
    """As `split`, but lazily, and past a stray quotation mark such as a title may hold."""
    lines = (line.replace('"', "") if line.count('"') % 2 else line for line in lines_of(text))
    return _rows((_marked(line, separator) for line in lines), separator, 1, False)


def lines_of(text: str) -> Iterator[str]:
    # Unlike str.splitlines this is lazy, and breaks only where a spreadsheet would.
    return (match[0] for match in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text))


def _marked(text: str, separator: str) -> str:
    if '"' not in text:
        return text
    before = re.escape(separator) + "\t" * (separator == " ")
    quotation = rf'(?<![^{before}\r\n])(?:(?<! ) ++)?"(?:[^"]++|"")*+"'
    return re.sub(quotation, lambda match: match[0].replace('"', '"' + _MARK, 1), text)


def _rows(
    lines: Iterator[str], separator: str, first_line: int, strict: bool
) -> Iterator[tuple[int, Row]]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    line, trimmed = first_line, cache(_trimmed)  # so that equal cells share their memory
    try:
        for texts in reader:
            if any(row := tuple(map(trimmed, texts))):
                yield line, row
            line = first_line + reader.line_num
    except csv.Error as error:
        if strict and "limit" in str(error) and first_line + reader.line_num == line + 1:
            limit = f"{csv.field_size_limit():,} characters"
            raise InputError(f"Line {line}: a cell is longer than {limit}. Shorten it.") from None
        if strict:
            raise InputError(
                f"Line {line}: a quotation mark is unmatched ({error}). "
                "Close the quotation, and double any quotation mark inside it."
            ) from None


def _trimmed(cell: str) -> str:
    return Quoted(cell[1:].strip()) if cell.startswith(_MARK) else cell.strip()
