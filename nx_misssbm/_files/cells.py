"""What the text of a cell means: a flag, a number, no value, or just text."""

import re
from collections.abc import Callable
from typing import Any
from unicodedata import normalize

from .._graphs.flags import parse_flag

_FAILED_FORMULAS = ("#NULL!", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#SPILL!", "#CALC!")
#: How R, pandas, spreadsheets and databases spell "no value".
NOT_AVAILABLE = frozenset(["NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None"])
#: The spellings of it that nobody means as text.
NO_VALUE = frozenset(["<NA>", "#N/A", "#n/a", "#NV", "#N/D", "#N/B", *_FAILED_FORMULAS])

# A leading zero marks a code, such as 007, rather than a number.
INTEGER = re.compile(r"[+-]?(0|[1-9][0-9]{0,17})")
REAL = re.compile(r"[+−-]?((0|[1-9][0-9]{0,17})([.,][0-9]*)?|[.,][0-9]+)([eE][+−-]?[0-9]+)?")

_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# The marks between thousands, and the decimal marks that go with them.
_GROUPINGS = {",": ".", ".": ",", " \u00a0\u202f'’": ".,"}
_EMPTY = frozenset(map(str.lower, {"", *NOT_AVAILABLE, *NO_VALUE}))
# A spreadsheet takes a cell that starts so for a formula, unless an apostrophe comes first.
_FORMULA = r"'*\s*[=+\-@\t\r]"
# A whole number as pandas and R print it from a column of floats.
_AS_FLOAT = re.compile(r"-?(0|[1-9][0-9]{0,14})[.,]0+|-?[1-9]([.,][0-9]+)?[eE]\+(0[0-9]|1[0-4])")
# As spreadsheets in other languages save true and false.
_LOCAL_FLAGS = {
    **dict.fromkeys(["wahr", "vrai", "verdadero", "vero", "waar", "verdadeiro"], True),
    **dict.fromkeys(["falsch", "faux", "falso", "onwaar"], False),
}


def composed(text: str) -> str:
    """`text` with each accent joined to its letter, as not every system stores it."""
    return normalize("NFC", text)


def guarded(text: str) -> str:
    """`text` as a cell that a spreadsheet will not evaluate."""
    return "'" + text if re.match(_FORMULA, text) else text


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and re.match(_FORMULA, cell) else str(cell)


def is_empty(cell: str) -> bool:
    return cell.lower() in _EMPTY


def number(cell: str) -> float:
    """Raises `ValueError` unless `cell` is a number, with a decimal point or comma."""
    if not REAL.fullmatch(cell):
        raise ValueError(cell)
    return float(cell.replace("−", "-").replace(",", "."))


def grouped(filled: set[str]) -> Callable[[str], Any] | None:
    """What reads numbers such as 1,200.50, of which at least one can be nothing else."""
    for between, decimal in _GROUPINGS.items():
        whole = rf"([1-9][0-9]{{0,2}}([{between}][0-9]{{3}}){{1,4}}|0|[1-9][0-9]{{0,14}})"
        if all(map(re.compile(rf"[+-]?{whole}([{decimal}][0-9]+)?").fullmatch, filled)):
            plain = {cell: re.sub(f"[{between}]", "", cell) for cell in filled}
            parse = int if all(map(INTEGER.fullmatch, plain.values())) else number
            # With spaces alone, these could as well be telephone numbers or postcodes.
            if between in ",." or parse is not int:
                return {cell: parse(text) for cell, text in plain.items()}.__getitem__
    return None


def as_thousands(texts: list[str]) -> list[str]:
    """`texts`, if the mark in every one of them could separate thousands."""
    return texts if all(map(_THOUSANDS.fullmatch, texts)) else []


def flag(cell: str) -> bool | None:
    """Raises `ValueError` unless `cell` is true, false or empty."""
    if is_empty(cell):
        return None
    if cell.lower() in _LOCAL_FLAGS:
        return _LOCAL_FLAGS[cell.lower()]
    return parse_flag(number(cell) if REAL.fullmatch(cell) else cell)


def plain_id(name: str) -> str:
    """``2`` for ``2.0`` and ``100000`` for ``1e+05``. Any other name is as it was."""
    if _AS_FLOAT.fullmatch(name) and (value := number(name)).is_integer():
        return str(int(value))
    return name
