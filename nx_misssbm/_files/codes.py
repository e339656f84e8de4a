"""The values that stand for an edge, a non-edge or a missing pair."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NoReturn, Self, TypeAlias

import numpy as np

from .._base.errors import InputError, warn
from .._base.types import Floats
from .._graphs.adjacency import weight_column
from .._graphs.columns import Columns
from . import cells
from .roles import values_of

#: One value, or several.
Values: TypeAlias = str | float | Iterable[str | float]

HOW_TO_CODE = "missing_codes= (--missing-codes) or edge_codes= (--edge-codes)"

#: Beside weights, 0 for a non-edge and NaN for a missing pair, a cell may be one of these.
BLANK, UNREADABLE = -1.0, -2.0

_Key: TypeAlias = str | float


@dataclass(frozen=True)
class Codes:
    """The user's codes. None where none were given."""

    missing: frozenset[_Key] | None = None
    edge: frozenset[_Key] | None = None
    #: What an empty cell is: "missing" or "absent".
    blank: str | None = None

    @classmethod
    def of(cls, missing: Values | None, edge: Values | None, blank: str | None) -> Self:
        codes = cls(_keys(missing), _keys(edge), blank)
        if blank not in ("missing", "absent", None):
            raise InputError(f"blank is {blank!r}. Use 'missing' or 'absent'.")
        if blank and ("" in (codes.edge or ()) or (blank == "absent" and "" in codes)):
            raise InputError(f"A blank is among the codes, so it cannot be {blank}. Choose one.")
        if both := codes.missing and codes.edge and codes.missing & codes.edge:
            raise InputError(f"{_spelled(both)} cannot mean both missing and an edge. Choose one.")
        return codes

    def __bool__(self) -> bool:
        return self.missing is not None or self.edge is not None

    def __contains__(self, cell: str) -> bool:
        return any(_key(cell) in keys for keys in (self.missing, self.edge) if keys)

    def value(self, cell: str) -> float:
        key = _key(cell)
        if key in (self.missing or ()):
            return math.nan
        if key in (self.edge or ()):
            return key if isinstance(key, float) and 0 < key < math.inf else 1.0
        if cell == "?" or cells.is_empty(cell):
            return math.nan if cell else BLANK
        if self.edge is not None:
            return 0.0
        with suppress(ValueError):
            return float(bool(cells.flag(cell)))
        return key if isinstance(key, float) and 0 < key < math.inf else UNREADABLE

    def values(self, texts: Iterable[str]) -> Floats:
        texts = list(texts)
        value = {text: self.value(text) for text in set(texts)}
        if self.edge is None:
            value |= _large_counts({t for t, v in value.items() if v > 0 or v == UNREADABLE})
        return np.fromiter(map(value.__getitem__, texts), float)

    def settled(self, values: Floats, fail: Callable[[int, str], NoReturn]) -> Floats:
        """`values` with no blank. `fail` is given the position of one that cannot be settled."""
        if (unreadable := values == UNREADABLE).any():
            fail(
                int(unreadable.argmax()),
                "Use 0 for a non-edge, 1 or a count for an edge and NA for a missing pair, or say "
                f"what the values mean with {HOW_TO_CODE}.",
            )
        if self.edge is not None and not (values > 0).any():
            raise InputError(f"No pair has the edge code {_spelled(self.edge)}. Spell it as there.")
        if not (blank := values == BLANK).any():
            return values
        if self.blank:
            return np.where(blank, np.nan if self.blank == "missing" else 0, values)
        has_zeros = (values == 0).any()
        if has_zeros and not np.isnan(values).any():  # as pandas writes NaN
            return np.where(blank, np.nan, values)
        if not has_zeros and self.missing is not None:
            return np.where(blank, 0, values)
        fail(
            int(blank.argmax()),
            "It could be a non-edge or a missing pair. Say which with blank='absent' or "
            "blank='missing' (--blank).",
        )

    def __str__(self) -> str:
        missing = _spelled({"na", *(self.missing or ())})
        blank = f", and a blank is {self.blank}" * bool(self.blank)
        if self.edge is None:
            return f"0 is a non-edge and {missing} a missing pair{blank}"
        edge = _spelled(self.edge)
        return f"{edge} is an edge, {missing} a missing pair and the rest non-edges{blank}"


def mark_pairs(columns: Columns, texts: list[str], codes: Codes) -> None:
    """Flag and weigh each listed pair by its text, which is read as a matrix's entry is."""

    def fail(k: int, remedy: str) -> NoReturn:
        u, v = (columns.nodes[end[k]] for end in (columns.source, columns.target))
        raise InputError(f"The pair ({u!r}, {v!r}) has the value {texts[k]!r}. {remedy}")

    values = codes.settled(codes.values(texts), fail)
    for name, flags in (("observed", ~np.isnan(values)), ("present", values != 0)):
        if name in columns.edge:
            flags &= np.array([flag is not False for flag in columns.edge[name]], bool)
        if not flags.all():
            columns.edge[name] = flags.tolist()
    columns.edge |= weight_column(values)


def _large_counts(texts: set[str]) -> dict[str, float]:
    """The values of `texts` if they have marks between thousands, with a warning if they may."""
    if not all(map(cells.REAL.fullmatch, texts)):
        parse = cells.grouped(texts)
        return {text: parse(text) for text in texts if parse(text) > 0} if parse else {}
    whole = set(filter(cells.INTEGER.fullmatch, texts))
    # Whatever writes three decimals would not leave a bare 12 beside them.
    for text in sorted(cells.as_thousands(list(texts - whole)))[:1]:
        if whole - {"1"} or "," in text:
            warn(
                f"{text!r} was read as {cells.number(text):g}. "
                "If the mark in it separates thousands, remove it."
            )
    return {}


def _key(cell: str) -> _Key:
    """Numbers match by their value, and words in any case."""
    with suppress(ValueError):
        return cells.number(cell)
    word = cell.casefold()
    return {"true": 1.0, "false": 0.0}.get(word, word)


def _keys(values: Any) -> frozenset[_Key] | None:
    return None if values is None else frozenset(_key(str(v).strip()) for v in values_of(values))


def _spelled(keys: Iterable[_Key]) -> str:
    words = {"": "a blank", "na": "NA"}
    texts = (words.get(key, repr(key)) if isinstance(key, str) else f"{key:g}" for key in keys)
    *some, last = sorted(texts, key=lambda t: (not t[-1].isdigit(), len(t), t)) or ["nothing"]
    return f"{', '.join(some)} or {last}" if some else last
