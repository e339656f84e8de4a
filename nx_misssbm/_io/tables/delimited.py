"""Text as a frame of cells. We find the separator and the comments, and pandas does the parsing."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import groupby, islice

import numpy as np
import pandas as pd

from ..._base.errors import InputError
from ..limits import require_cells, require_lines
from . import cells
from .outline import SAMPLE, Shape, find_table
from .table import Cells, Table, mapped

# In order of trust: a comma may also be part of a number or a name.
_SEPARATORS = "\t;,|"
_EXCEL_HINT = re.compile(r'"?sep=([^"\n])"?[,;\t]*(?=\n)', re.IGNORECASE)
_COMMENT = r'^(?:(?:[#%]+ (?!\d+[,;\t])|##|%%|```).*|[#%][,;\t]*$|"# [^"\n]*"[,;\t]*$)'
_DECIMAL_COMMA = re.compile(r"(?<= )-?\d+,\d+(?!\S)|(?<!\S)-?\d+,\d+(?= )")
# pandas drops the quotation marks, so this goes inside those that matter. No text holds it.
_IS_TEXT = "\ue000"
_LONGEST_CELL = 131_072


def read_text(text: str, shape: Shape) -> Table:
    require_lines(text)
    hint = _EXCEL_HINT.match(text)
    text = _without_comments(text[hint.end() :] if hint else text, shape)
    separator = hint[1] if hint else _separator(text, shape)
    marks = " \t" if separator == " " else re.escape(separator)
    unquoted = re.sub(_quotation(marks), "_", text) if '"' in text else text
    if '"' in unquoted and (stray := re.search(rf'(?<![^{marks}\n]) *"', unquoted)):
        line = unquoted.count("\n", 0, stray.start()) + 1
        raise InputError(f"Line {line}: a quotation mark is unmatched. Close the quotation.")
    sizes = _sizes(unquoted, separator)
    require_cells((len(sizes) - 1) * int(sizes.max()))
    quotes_its_text = '"' in text and _quotes_its_text(text, unquoted, marks)
    try:
        frame = pd.read_csv(
            io.StringIO(_with_text_marked(text, unquoted, marks)),
            sep=r"\s+" if separator == " " else separator,
            names=range(sizes.max()),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        raise InputError(f"The text is no table ({str(error).strip()}). Save it as CSV.") from None

    def cell(text: str) -> str | cells.Text:
        if len(text) > _LONGEST_CELL:
            raise InputError(f"A cell is longer than {_LONGEST_CELL:,} characters. Shorten it.")
        if text.startswith(_IS_TEXT):
            return cells.Text(text[1:].strip())
        text = cells.trimmed(text)
        return "<NA>" if quotes_its_text and text in cells.NOT_AVAILABLE else text

    return find_table(mapped(frame.to_numpy(), cell), sizes[: len(frame)], separator, shape)


def words_of(lines: Iterable[str], separator: str) -> list[list[str]]:
    """The cells of lines whose lengths differ too much for a frame."""
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    try:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        return [list(map(cells.trimmed, row)) for row in rows]
    except csv.Error as error:
        raise InputError(f"The lines cannot be split ({error}). Export the file again.") from None


def _quotation(marks: str) -> str:
    """The pattern of a quoted cell, which starts after one of `marks`."""
    return rf'(?<![^{marks}\n])(?:(?<! ) ++)?"(?:[^"]++|"")*+"'


def _without_comments(text: str, shape: Shape) -> str:
    """Comments become empty lines, but for a header that is written as one."""

    def kept(match: re.Match[str]) -> str:
        if match["quoted"]:
            return match[0]
        line = match[0].lstrip("#% ")
        return line if shape.is_header(re.split(r"[\s;,|]+", line)) else ""

    if not any(mark in text for mark in "#%`"):
        return text
    return re.sub(f"{_COMMENT}|(?P<quoted>{_quotation(_SEPARATORS + ' ')})", kept, text, flags=re.M)


def _separator(text: str, shape: Shape) -> str:
    """The mark that splits a header, or else the longest run of lines. A space comes last."""
    found = re.finditer(rf"(?:{_quotation(_SEPARATORS + ' ')}|[^\n])+", text)
    lines = [match[0].strip(" ") for match in islice(found, SAMPLE)]
    if not lines:
        raise InputError("The file holds only comments. Save or export it again.")
    bare = [_DECIMAL_COMMA.sub("0", re.sub('"[^"]*"', "_", line)) for line in lines]
    later = bare[len(bare) // 2 :]  # clear of any title

    def run(mark: str, lines: list[str]) -> int:
        return max(sum(group) for _, group in groupby(mark in line for line in lines))

    def splits_a_header(mark: str) -> bool:
        return any(mark in line and shape.is_header(line.split(mark)) for line in lines)

    best = max(_SEPARATORS, key=lambda mark: (splits_a_header(mark), run(mark, bare)))
    if splits_a_header(best) or any(" " in line and line in shape.names for line in lines):
        return best
    if splits_a_header(" ") and run(" ", bare) >= run(best, bare):
        return " "
    most = 0 if shape.is_ragged else run(" ", later) / 2
    if run(" ", later) and run(best, later) <= most:
        return " "
    return best


def _sizes(unquoted: str, separator: str) -> Cells:
    """The number of cells in each line. pandas fills a short line up without a word."""
    lines = unquoted.encode(errors="replace").split(b"\n")
    if separator == " ":
        return np.fromiter(map(len, map(bytes.split, lines)), int)
    mark = separator.encode()
    return np.array([line.count(mark) + 1 if line else 0 for line in lines])


def _with_text_marked(text: str, unquoted: str, marks: str) -> str:
    """Mark each quoted NA, and quoted numbers if others are bare."""
    if '"' not in text:
        return text
    spellings = "|".join(cells.NOT_AVAILABLE)
    if re.search(rf"(?<![^{marks}\n])-?[0-9][0-9.]*(?![^{marks}\n])", unquoted):
        spellings += "|[0-9][0-9.]*"
    return re.sub(rf'(?<![^{marks}\n])"(?=(?:{spellings})")', f'"{_IS_TEXT}', text)


def _quotes_its_text(text: str, unquoted: str, marks: str) -> bool:
    """Whether every word is quoted, needed or not, as R does. A bare NA is then no value."""
    body = unquoted.strip().split("\n", SAMPLE)[1:SAMPLE]
    bare = {cell.strip() for line in body for cell in re.split(f"[{marks}]", line)}
    if not all(cells.is_flag(x) or cells.is_number(x) for x in bare - {"_"}):
        return False
    needless = rf'\n.*(?<![^{marks}\n])"[^"\n{marks}]+"(?!")'
    return bool(re.search(needless, text.strip()[: 1 << 16]))
