"""Names beside the nodes of a network, where they cover neither each other nor a named node."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.types import Floats
from .canvas import LITERAL, PAPER

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The ways from a node to its name, and the gaps in points. Beyond the first, a line joins them.
_WAYS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_GAPS = np.array([1, 9, 18, 28, 40])
#: How far a block's number stands above its node, and half its height, in points.
BADGE_RISE, _BADGE = 9, 7


def add_names(
    ax: "Axes", names: list[str], xy: Floats, dots: Floats, radius: float, badges: Floats
) -> None:
    """The first names get the best places, and one that finds none is left out.

    They are for the nodes at `xy`, and keep off the `badges`, and where they can off the other
    `dots`, whose `radius` is in points.
    """
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    ax.autoscale_view()
    ax.apply_aspect()
    points = 72 / ax.figure.dpi
    at, dots, badges = (ax.transData.transform(each) * points for each in (xy, dots, badges))
    low, high = ax.bbox.get_points() * points
    size = 8 if len(names) <= 40 else 6.5
    font = FontProperties(size=size)
    veil = {"boxstyle": "round,pad=0.08", "fc": PAPER, "alpha": 0.8, "lw": 0}  # over the edges
    centres = np.vstack([at, badges + np.array([0, BADGE_RISE])])
    halves = np.repeat([[0.8 * radius] * 2, [_BADGE] * 2], [len(at), len(badges)], axis=0)
    gaps = _GAPS if len(xy) == len(dots) else _GAPS[1:]  # among nameless nodes, only a line tells
    ways, gaps = np.tile(_WAYS, (len(gaps), 1)), gaps.repeat(len(_WAYS))
    steps = ways / np.hypot(*ways.T)[:, None] * (radius + gaps[:, None])
    for name, anchor, node in zip(names, xy, at, strict=True):
        width = text_to_path.get_text_width_height_descent(name, font, ismath=False)[0]
        half = np.array([width + 2, size + 1]) / 2
        places = node + steps + ways * half
        is_free = _n_covered(places, half, centres, halves) == 0
        is_free &= ((places - half >= low) & (places + half <= high)).all(axis=1)
        if not is_free.any():
            continue
        cost = gaps + 20 * np.sqrt(_n_covered(places, half, dots, 0.8 * radius))
        best = np.where(is_free, cost, np.inf).argmin()
        line: dict[str, Any] = {"arrowstyle": "-", "lw": 0.5, "shrinkA": 0, "shrinkB": radius}
        line |= {"relpos": (1 - ways[best]) / 2, "patchA": None}
        ax.annotate(
            name,
            anchor,
            places[best] - node,
            textcoords="offset points",
            arrowprops=line if gaps[best] > _GAPS[0] else None,
            **LITERAL,
        ).set(ha="center", va="center", fontsize=size, bbox=veil, in_layout=False)
        centres, halves = np.vstack([centres, places[best]]), np.vstack([halves, half])


def _n_covered(places: Floats, half: Floats, centres: Floats, halves: Floats | float) -> Any:
    """For a box at each of the `places`, how many of those at the `centres` it meets."""
    meets = abs(places[:, None] - centres) < half + halves
    return meets.all(axis=2).sum(axis=-1)
