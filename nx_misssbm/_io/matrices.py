"""A matrix of numbers as listed pairs, whether it came from a file or from memory."""

import re
from typing import Any

import numpy as np

from .._base.errors import InputError, warn
from .._base.types import Floats, Ints
from .._data.observation import pair_keys
from .columns import Columns


def matrix_columns(
    nodes: list[Any], row: Ints, column: Ints, value: Floats, directed: bool | None
) -> Columns:
    """The entries that are not 0. If `directed` is False, they must be symmetric."""
    loops = row == column
    are_weights = _are_weights(value[~loops])
    keep = ~loops | ((value == 1) & (not are_weights))
    row, column, value = row[keep], column[keep], value[keep]
    if (odd := (value < 0) | np.isinf(value)).any():
        k = odd.argmax()
        raise InputError(
            f"The entry ({nodes[row[k]]!r}, {nodes[column[k]]!r}) is {value[k]:g}. Use 0 for a "
            "non-edge, 1 or a positive weight for an edge and NaN for a missing pair."
        )
    if directed is False:
        if pair := asymmetric_pair(nodes, row, column, value):
            u, v = pair
            raise InputError(
                f"The matrix is not symmetric: the entries ({u!r}, {v!r}) and ({v!r}, {u!r}) "
                "differ. Pass directed=True (--directed) if ties have a direction, or make the two "
                "agree. If rows are what each node reported, read_graph takes directed=False "
                "(--undirected)."
            )
        row, column, value = (array[row <= column] for array in (row, column, value))
    edge = {"observed": (~np.isnan(value)).tolist()}
    if are_weights:
        edge["weight"] = weights_of(value)
    return Columns(nodes, row, column, directed, edge=edge)


def weights_of(value: Floats) -> list[Any]:
    """The positive values, as integers if all are whole, and None for the rest."""
    positive = np.where(value > 0, value, 0)
    are_whole = (positive % 1 == 0).all() and positive.max(initial=0) < 2**53
    return [weight or None for weight in positive.astype(int if are_whole else float).tolist()]


def _are_weights(value: Floats) -> bool:
    return bool(((value > 0) & (value != 1)).any())


def asymmetric_pair(nodes: list[Any], row: Ints, column: Ints, value: Floats) -> list[Any]:
    """Two nodes whose two entries differ, or nothing."""
    keys, value = pair_keys(row, column, len(nodes), False), np.nan_to_num(value, nan=-1)
    above, below = np.flatnonzero(row < column), np.flatnonzero(row > column)
    unmatched = np.setxor1d(keys[above], keys[below], assume_unique=True)
    if not len(unmatched):
        above, below = (half[np.argsort(keys[half])] for half in (above, below))
        # Two strengths that were computed apart, in single precision, differ in their last digits.
        rtol = 1e-9 if (value % 1 == 0).all() else 1e-5
        unmatched = keys[above][~np.isclose(value[above], value[below], rtol=rtol, atol=0)]
    return [nodes[i] for key in unmatched[:1] for i in divmod(int(key), len(nodes))]


def check_weights(row: Ints, value: Floats, shape: tuple[int, int], remedy: str) -> None:
    """Refuse entries that look like a code for no answer. `shape` counts the pairs."""
    height, width = shape
    if _are_weights(value) and len(value) == height * width > 6:
        warn("No entry is 0, so every pair was read as an edge with a weight.")
        return
    levels, counts = np.unique(value[value > 0], return_counts=True)
    for level in levels[(counts > 1) & (levels > 1)][-3:].tolist():
        # A survey's code fills a row, or is a run of nines that stands clear of the answers.
        fills_a_row = np.bincount(row[value == level]).max() > max(0.8 * width, 3)
        is_nines = re.fullmatch("9+", f"{level:g}") and level >= levels[-1] - 1
        if fills_a_row or (is_nines and level > 2 * levels[levels < level - 1].max(initial=0)):
            raise InputError(f"The entry {level:g} looks like a code, and not a count. {remedy}")


def ends_with_sums(values: Floats, name: Any) -> bool:
    """Whether the last row, called `name`, adds up the others, as a cross table's margin does."""
    counts = np.where(values > 0, values, 0)
    return is_total(name) and np.allclose(counts[:-1].sum(axis=0), counts[-1], rtol=0.01)


def warn_of_a_total(names: list[Any]) -> None:
    """`names` are those of the last rows or columns, where a spreadsheet keeps its sums."""
    for name in filter(is_total, names):
        warn(f"{name!r} was read as a node. If it holds sums, delete it.")


def is_total(name: Any) -> bool:
    return bool(re.fullmatch(r"\W*((grand |row |column )?totals?|sum|all)\W*", str(name).lower()))
