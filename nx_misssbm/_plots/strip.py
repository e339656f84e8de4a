"""A node attribute as colours, for the edge of the adjacency matrix."""

from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats
from .._io.graphs.flags import is_blank
from .._io.graphs.levels import MOST_LEVELS, are_numbers, levels_of
from .canvas import GREY, PALETTE, PAPER, swatch


class Strip(NamedTuple):
    #: What to sort the nodes by, and a row of red, green and blue for each.
    rank: Floats
    colours: Floats
    key: list[Any]


def strip_of(values: list[Any]) -> Strip:
    known = np.array([not is_blank(value) for value in values])
    if not known.any():
        raise InputError("strip is empty on every node. Check the name of the attribute.")
    given = [value for value in values if not is_blank(value)]
    is_quantity = are_numbers(given) and len(set(given)) > MOST_LEVELS
    part = (_quantity if is_quantity else _categories)(given)
    rank, colours = np.full(len(values), np.inf), np.ones((len(values), 3))
    rank[known], colours[known] = part.rank, part.colours
    return Strip(rank, colours, part.key + [swatch(PAPER, "no value")] * (not known.all()))


def _quantity(values: list[Any]) -> Strip:
    """Shaded by rank, so that one outlier does not take the whole scale."""
    from matplotlib import colormaps

    x = np.array(values, float)
    levels = np.unique(x)
    ramp = colormaps["viridis"](np.linspace(0, 1, len(levels)))[:, :3]
    samples = np.linspace(0, len(levels) - 1, 5).round().astype(int)
    key = [swatch(ramp[k], f"{levels[k]:.6g}") for k in samples]
    return Strip(x, ramp[np.searchsorted(levels, x)], key)


def _categories(values: list[Any]) -> Strip:
    from matplotlib.colors import to_rgba_array

    codes, levels = levels_of(values)
    kept = sorted(np.argsort(-np.bincount(codes), kind="stable")[:MOST_LEVELS])
    if are_numbers(levels):
        kept.sort(key=levels.__getitem__)
    rank = np.full(len(levels), len(kept))
    rank[kept] = range(len(kept))
    colours, names = [*PALETTE[: len(kept)], GREY], [levels[k] for k in kept]
    if n_rare := len(levels) - len(kept):
        names.append(f"{n_rare:,} more")
    key = list(map(swatch, colours, names))
    return Strip(rank[codes].astype(float), to_rgba_array(colours)[rank[codes], :3], key)
