"""The values that stand for an edge, a non-edge or a missing pair."""

import math
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from .._base.errors import InputError
from .._base.types import Floats
from .options import Options, Values, listing, values_of
from .tables import cells
from .tables.table import Cells

#: Beside weights, 0 for a non-edge and NaN for a missing pair, a cell may be one of these.
BLANK, UNREADABLE = -1.0, -2.0
HOW_TO_CODE = "missing_codes= (--missing-codes) or edge_codes= (--edge-codes)"


class Codes:
    """The user's codes. Given those of the edges, any other value is a non-edge."""

    def __init__(self, options: Options) -> None:
        self.missing = _keys(options.missing_codes)
        self.edge = _keys(options.edge_codes)
        self.are_given = options.missing_codes is not None or options.edge_codes is not None
        self.blank = options.blank
        if both := self.missing & self.edge:
            raise InputError(f"{listing(both)} cannot mean both missing and an edge. Choose one.")
        if self.blank and ("" in self.edge or (self.blank == "absent" and "" in self.missing)):
            raise InputError(f"A blank is among the codes, so it is not {self.blank}. Choose one.")

    def __contains__(self, cell: Any) -> bool:
        return self.are_given and _key(cell) in self.missing | self.edge

    def __str__(self) -> str:
        edges = listing(sorted(self.edge, key=str)) or "any positive number"
        missing = listing(["NA", *sorted(self.missing - {"na"}, key=str)])
        return f"{edges} is an edge, and {missing} a missing pair"

    def value(self, cell: Any) -> float:
        key, text = _key(cell), str(cell)
        weight = float(key) if not isinstance(key, str) and 0 < key < math.inf else None
        if key in self.missing:
            return math.nan
        if key in self.edge:
            return weight or 1.0
        if text == "?" or cells.is_gap(text):
            return BLANK if text in cells.BLANKS else math.nan
        if self.edge:
            return 0.0
        if cells.is_flag(cell):
            return 1.0 if cells.flag(cell) else 0.0
        return weight or UNREADABLE

    def values(self, entries: Cells, separator: str) -> Floats:
        codes, distinct = pd.factorize(entries.ravel())
        found = cells.numbers(distinct, separator)
        if found and not self.are_given and min(found) >= 0:
            return np.array(found, float)[codes].reshape(entries.shape)
        counts = [cell for cell in distinct if cells.is_number(cell)]
        found = found or cells.numbers(counts, separator) or counts
        number = dict(zip(counts, found, strict=True))
        values = np.array([self.value(number.get(cell, cell)) for cell in distinct], float)
        return values[codes].reshape(entries.shape)

    def settled(self, values: Floats, fail: Callable[[int, str], NoReturn]) -> Floats:
        """`values` with no blank. `fail` is given the position of one that cannot be settled."""
        if (unreadable := values == UNREADABLE).any():
            fail(
                int(unreadable.argmax()),
                "Use 0 for a non-edge, 1 or a count for an edge and NA for a missing pair, or say "
                f"what the values mean with {HOW_TO_CODE}.",
            )
        if self.edge and not (values > 0).any():
            raise InputError(f"No pair has the edge code {listing(self.edge)}. Spell it as there.")
        blank, has_zeros = values == BLANK, (values == 0).any()
        if self.blank or not blank.any():
            return np.where(blank, np.nan if self.blank == "missing" else 0, values)
        if has_zeros and not np.isnan(values).any():  # as pandas writes NaN
            return np.where(blank, np.nan, values)
        if not has_zeros and self.missing:
            return np.where(blank, 0, values)
        fail(
            int(blank.argmax()),
            "A blank could be a non-edge or a missing pair. Say which with blank='absent' or "
            "blank='missing' (--blank).",
        )


def are_weights(values: Floats) -> bool:
    return bool((values[values > 0] != 1).any())


def weights_of(values: Floats) -> list[Any]:
    """The positive values, as integers if all are whole, and None for the rest."""
    positive = np.where(values > 0, values, 0)
    are_whole = (positive % 1 == 0).all() and positive.max(initial=0) < 2**53
    return [weight or None for weight in positive.astype(int if are_whole else float).tolist()]


def _key(cell: Any) -> Any:
    """Numbers match by their value, and words in any case."""
    key = cells.comparable(cell)
    return key.strip().casefold() if isinstance(key, str) else key


def _keys(values: Values | None) -> set[Any]:
    return set() if values is None else {_key(str(value).strip()) for value in values_of(values)}
