"""Splitting text into rows of cells, at a given separator."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import islice, takewhile

from ..._base.errors import InputError
from .table import Quoted, Row

#: Text that starts so has tabs between its cells, whatever else they hold.
SHEET = "\0"
COMMENT_MARKS = ("#", "%")
# In order of trust: a comma or a space may also be part of a number or a name.
_SEPARATORS = "\t;,| "
# Python's parser drops the quotation marks, so this takes their place. No text holds it.
_MARK = "\0"
_EXCEL_HINT = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)


def prepared(text: str) -> tuple[str, str]:
    """The text to split, and the separators that it may have."""
    text = unicodedata.normalize("NFC", text)
    if text.startswith(SHEET):
        return text.removeprefix(SHEET), "\t"
    hint = _EXCEL_HINT.match(text)
    return (text[hint.end() :], hint[1]) if hint else (text, _SEPARATORS)


def all_rows(text: str, separator: str, first_line: int) -> list[tuple[int, Row]]:
    try:
        found = list(split_rows(text, separator, first_line))
    except InputError:
        # Python's parser allows no space after a closing quotation mark, and people type one.
        tight = re.sub(rf'" +(?=[{re.escape(separator.strip(" "))}\r\n]|$)', '"', text)
        found = list(split_rows(tight, separator, first_line))
    if not found:
        raise InputError("The file holds no rows. Save or export it again.")
    return found


def rows_above(text: str, separator: str, line: int) -> list[Row]:
    rows = split_rows(text, separator, 1, strict=False)
    return [row for _, row in takewhile(lambda row: row[0] < line, rows)]


def split_rows(
    text: str, separator: str, first_line: int, strict: bool = True
) -> Iterator[tuple[int, Row]]:
    """The rows that are not empty, from `first_line` on, each with the line on which it starts."""
    text = text[sum(map(len, islice(_lines(text), first_line - 1))) :]
    if strict and '"' in text:
        before = re.escape(separator) + "\t" * (separator == " ")
        quotation = rf'(?<![^{before}\r\n]) *+"(?:[^"]++|"")*+"'
        text = re.sub(quotation, lambda match: match[0].replace('"', '"' + _MARK, 1), text)
    lines = _lines(text)
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    if not strict:  # a stray quotation mark in a title must not swallow the sample
        lines = (line.replace('"', "") if line.count('"') % 2 else line for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    line, trimmed = first_line, cache(_trimmed) if _MARK in text else str.strip
    try:
        for cells in reader:
            if any(row := tuple(map(trimmed, cells))):
                yield line, row
            line = first_line + reader.line_num
    except csv.Error as error:
        if strict:
            raise InputError(
                f"Line {line}: a quotation mark is unmatched ({error}). "
                "Close the quotation, and double any quotation mark inside it."
            ) from None


def is_comment(row: Row) -> bool:
    return row[0] in COMMENT_MARKS or row[0].startswith(("# ", "% ", "##"))


def _trimmed(cell: str) -> str:
    return Quoted(cell[1:].strip()) if cell.startswith(_MARK) else cell.strip()


def _lines(text: str) -> Iterator[str]:
    # Unlike str.splitlines this is lazy, and breaks only where a spreadsheet would.
    return (match[0] for match in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text))
