"""The axes of a matrix, which is a rectangle if the graph is bipartite."""

from typing import TYPE_CHECKING

import numpy as np

from .._base.tables import plain
from .._base.types import Bools
from .._data.observation import EDGE
from .._results.network import FittedNetwork
from .canvas import LITERAL

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: A rectangle's cells are stretched, rather than let it become a sliver.
_FLATTEST, _TALLEST = 0.6, 1.4


def blocks_on_axes(network: FittedNetwork) -> tuple[Bools, Bools]:
    """Which blocks have a row, and which a column."""
    if (first := _side_in_rows(network)) is None:
        return np.ones(network.n_blocks, bool), np.ones(network.n_blocks, bool)
    return network.side == first, network.side != first


def name_axes(ax: "Axes", network: FittedNetwork, names: tuple[str, ...], template: str) -> None:
    """The `names` of the rows and the columns give way to those of a rectangle's sides."""
    if (first := _side_in_rows(network)) is not None:
        names = tuple(plain(network.observation.side_names[k]) for k in (first, 1 - first))
    ax.set_ylabel(template.format(names[0]), **LITERAL)
    ax.set_xlabel(template.format(names[1]), **LITERAL)


def shape_box(ax: "Axes", n_rows: int, n_columns: int) -> float:
    """Returns the height over the width."""
    height = float(np.clip(n_rows / n_columns, _FLATTEST, _TALLEST))
    ax.set_aspect(height * n_columns / n_rows)
    return height


def _side_in_rows(network: FittedNetwork) -> int | None:
    seen = network.observation
    if seen.side is None:
        return None
    # A rectangle shows one direction, so it serves only if all edges have it.
    sides = set(seen.side[seen.listed(EDGE)[0]].tolist()) if seen.directed else set()
    return None if len(sides) == 2 else int(any(sides))
