"""What a cell means: a flag, a number, no value, or text.

A cell is a `str` that has yet to be interpreted, `Text`, or a value that came with its type.
"""

import re
from collections.abc import Collection, Hashable
from dataclasses import dataclass
from datetime import date, time
from numbers import Real
from typing import Any
from unicodedata import normalize

import numpy as np

from ..._base.errors import warn
from ..graphs.flags import parse_flag

#: How R, pandas and databases spell "no value". A node may be called so too.
NOT_AVAILABLE = frozenset(["NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None"])
#: A spreadsheet's errors, in several languages.
ERRORS = frozenset(
    {"#N/A", "#n/a", "#NV", "#N/D", "#N/B"}
    | {"#NULL!", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#SPILL!", "#CALC!"}
)
#: What people, BioGRID, Stata and SPSS put in an empty cell.
BLANKS = frozenset(["", "-", "--", "–", "—", "."])
NO_NAMES = ERRORS | BLANKS | {"<NA>"}
_GAPS = {spelling.lower() for spelling in NOT_AVAILABLE | NO_NAMES}
_STATA_GAP = re.compile(r"\.[a-z]")

# A leading zero marks a code such as 007, and an exponent without a sign one such as 1E5.
_NUMBER = (
    r"[+−-]?(?=[.,]?[0-9])(0|[1-9][0-9]{{0,17}}|[1-9][0-9]{{0,2}}([{between}][0-9]{{3}})+)?"
    r"([{decimal}][0-9]*([eE][0-9]+)?)?([eE][+−-][0-9]+)?"
)
#: For each decimal mark, the numbers that have it. Other marks then stand between thousands.
_STYLES = {
    ".": re.compile(_NUMBER.format(decimal=".", between=",\u00a0\u202f'’")),
    ",": re.compile(_NUMBER.format(decimal=",", between=".\u00a0\u202f'’ ")),
}
_REALS = re.compile(r"(?:-?[0-9]++\.[0-9]++(?:e[+-][0-9]++)?\n|[1-9]e-[0-9]++\n)++")
_PLAIN = {
    ".": str.maketrans("−", "-", ",\u00a0\u202f'’"),
    ",": str.maketrans("−,", "-.", ".\u00a0\u202f'’ "),
}
_LOCAL_FLAGS = {
    **dict.fromkeys(["wahr", "vrai", "verdadero", "vero", "waar", "verdadeiro"], True),
    **dict.fromkeys(["falsch", "faux", "falso", "onwaar"], False),
}
# A spreadsheet takes a cell that starts so for a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")


@dataclass(frozen=True)
class Text:
    """A cell that looks like a number or like NA, and is known to be text."""

    text: str

    def __str__(self) -> str:
        return self.text


def trimmed(text: str) -> str:
    """With each accent joined to its letter, and without the apostrophe that `guarded` adds."""
    text = normalize("NFC", text).strip()
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def guarded(text: str) -> str:
    """`text` as a cell that a spreadsheet will not evaluate."""
    return "'" + text if _FORMULA.match(text) else text


def cell_of(value: Any) -> Any:
    """The cell for a value of a frame or a workbook."""
    if isinstance(value, str):
        text = trimmed(value)
        return Text(text) if text in NOT_AVAILABLE or is_number(text) else text
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, np.generic):
        return value.item()
    return value if isinstance(value, Hashable) else str(value)


def text_of(cell: Any) -> str:
    """A whole number has no decimals, even if a gap in its column made it a float."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def heading(cell: Any) -> str:
    """A column's name without case, spacing or punctuation."""
    return re.sub(r"[\W_]", "", str(cell)).casefold()


def is_gap(cell: Any) -> bool:
    return isinstance(cell, str) and (cell.lower() in _GAPS or bool(_STATA_GAP.fullmatch(cell)))


def is_number(cell: Any) -> bool:
    if isinstance(cell, Real):
        return True
    return any(style.fullmatch(str(cell)) for style in _STYLES.values())


def number(cell: Any, mark: str = "") -> Any:
    """An integer or a float. By default, a lone point or comma is the decimal `mark`."""
    if isinstance(cell, Real):
        return cell
    text = str(cell)
    mark = mark or ("," if text.rfind(",") > text.rfind(".") else ".")
    if not _STYLES[mark].fullmatch(text):
        mark = "." if mark == "," else ","
    plain = text.translate(_PLAIN[mark])
    return int(plain) if plain.lstrip("+-").isdecimal() else float(plain)


def numbers(cells: Collection[Any], separator: str) -> list[Any] | None:
    """Every cell as a number with one decimal mark, or None if they are not all such."""
    texts = [str(cell) for cell in cells if type(cell) not in (int, float, bool)]
    if len(texts) == len(cells) and separator != ";" and _REALS.fullmatch("\n".join(texts) + "\n"):
        return list(map(float, texts))  # the usual column with many distinct values, quickly
    marks = [mark for mark, style in _STYLES.items() if all(map(style.fullmatch, texts))]
    if not marks:
        return None
    mark = marks[0]
    if len(marks) == 2:  # as with 1,200. Files with decimal commas split at semicolons or spaces.
        doubtful = [text for text in texts if "," in text]
        if doubtful and separator in "; ":
            return [number(cell, ",") for cell in cells]
        if separator == ";":
            doubtful = [text for text in texts if "." in text]
        if doubtful:
            warn(
                f"{doubtful[0]!r} was read as {number(doubtful[0], mark):g}. If that is wrong, "
                "write the numbers with a decimal point and no mark between thousands."
            )
    return [number(cell, mark) for cell in cells]


def comparable(cell: Any) -> Any:
    """Numbers match by their value, and true and false in any case."""
    if is_number(cell):
        return number(cell)
    return {"true": True, "false": False}.get(str(cell).lower(), str(cell))


def flag(cell: Any) -> bool | None:
    """Raises `ValueError` unless `cell` is true, false or empty."""
    if is_gap(str(cell)):
        return None
    if str(cell).lower() in _LOCAL_FLAGS:
        return _LOCAL_FLAGS[str(cell).lower()]
    return parse_flag(comparable(cell))


def is_flag(cell: Any) -> bool:
    try:
        flag(cell)
    except ValueError:
        return False
    return True
