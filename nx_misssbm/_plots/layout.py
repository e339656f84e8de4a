"""Where the nodes of a network go on the page, and where their names do."""

from contextlib import suppress
from typing import Any

import numpy as np

from .._base.types import Bools, Floats, Ints
from .._fitted.network import FittedNetwork
from .canvas import LITERAL, MOST_LABELS, PAPER

with suppress(ImportError):
    from matplotlib.axes import Axes
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

#: The pairs of nodes that the layout may visit in all its iterations: a few seconds' work.
_WORK = 8e8
#: The pairs that are taken at a time, which a processor's cache can hold.
_TILE = 1 << 16
#: How far a block's number stands above its node, in points.
RISE = 9


def positions(network: FittedNetwork, shown: Bools, edges: Ints, strength: Floats) -> Floats:
    """A row for each node, of which the `shown` are filled in, and the same on every call."""
    xy = np.zeros((len(shown), 2))
    inner = shown & network.placed
    blocks = np.unique(network.labels[inner], return_inverse=True)[1]
    xy[inner] = _by_forces(blocks, (inner.cumsum() - 1)[edges], strength)
    # Nothing is known of the others' places, so they fill a band around the rest.
    outer = shown & ~inner
    k = np.arange(outer.sum())
    spiral = np.sqrt(1.2 + 0.5 * k / shown.sum()) * np.exp(2.39996j * k)  # the golden angle
    xy[outer] = np.column_stack([spiral.real, spiral.imag])
    return xy


def _by_forces(blocks: Ints, edges: Ints, strength: Floats) -> Floats:
    """Places within the unit disc.

    An unseen node for each block pulls on its members, and one more on those, so that nodes without
    edges and small components stay with their blocks.
    """
    n = len(blocks)
    Q = int(blocks.max()) + 1
    tethers = np.column_stack([np.arange(n + Q), n + np.append(blocks, np.full(Q, Q))])
    # The edges of well-connected nodes pull less, or a dense block would shrink to a dot.
    pull = strength / np.sqrt(np.bincount(edges.ravel())[edges].prod(axis=1))
    # Long edges pull hardest, and among many blocks they would tear each one apart.
    pull[blocks[edges[:, 0]] != blocks[edges[:, 1]]] /= max(2, Q / 4)
    weights = np.append(pull, np.append(np.full(n, 0.3), np.ones(Q)))
    edges = np.vstack([edges, tethers])

    # The blocks are placed first. From there, few iterations suffice.
    rng = np.random.default_rng(0)
    home = np.append(blocks, np.arange(Q + 1))
    links, link = np.unique(np.sort(home[edges], axis=1), axis=0, return_inverse=True)
    totals = np.bincount(link.ravel(), weights).astype(float)
    coarse = _relaxed(links, totals, rng.normal(size=(Q + 1, 2)))
    start = _within_disc(coarse)[home] + rng.normal(size=(len(home), 2)) * 0.3 / Q**0.5
    return _within_disc(_relaxed(edges, weights, start * len(home) ** 0.5)[:n])


def _relaxed(edges: Ints, weights: Floats, start: Floats) -> Floats:
    """Fruchterman and Reingold's forces.

    igraph's own draws from the user's global generator, and NetworkX's is 20 times as slow on
    4,000 nodes.
    """
    n = len(start)
    xy = start.copy()
    source, target = edges.T
    for reach in np.linspace(n**0.5 / 10, 0, int(np.clip(_WORK / n**2, 50, 500)), endpoint=False):
        along = xy[target] - xy[source]
        force = _repulsion(xy)
        for k, pull in enumerate(along.T * np.hypot(*along.T) * weights):
            force[:, k] += np.bincount(source, pull, n) - np.bincount(target, pull, n)
        xy += force * reach / np.maximum(np.hypot(*force.T), reach)[:, None]
    return xy


def _repulsion(xy: Floats) -> Floats:
    """The sum over j of (x_i − x_j) / |x_i − x_j|², by products of matrices."""
    squares = np.square(xy).sum(axis=1) + 1e-6
    ones = np.ones(len(xy))
    left = np.column_stack([xy, ones, squares])
    right = np.vstack([-2 * xy.T, squares, ones])
    tiles = np.array_split(left, len(xy) ** 2 // _TILE + 1)
    sums = np.vstack([(1 / (tile @ right)) @ left[:, :3] for tile in tiles])
    return xy * sums[:, 2:] - sums[:, :2]


def _within_disc(xy: Floats) -> Floats:
    xy = xy - (xy.min(axis=0) + xy.max(axis=0)) / 2
    return xy / (np.hypot(*xy.T).max() or 1)


def add_names(
    ax: "Axes", names: list[str], xy: Floats, dots: Floats, radius: float, numbered: Floats
) -> None:
    """Name the nodes at `xy`. The first get the best places, and one that finds none is left out.

    A name keeps off other names, named nodes and the blocks' numbers above the `numbered` nodes.
    Where it can it keeps off the other `dots` too, whose `radius` is in points.
    """
    ax.autoscale_view()
    ax.apply_aspect()
    points = 72 / ax.figure.dpi
    nodes, dots, numbered = (ax.transData.transform(each) * points for each in (xy, dots, numbered))
    low, high = ax.bbox.get_points() * points
    font = FontProperties(size=8 if len(names) <= MOST_LABELS else 6.5)
    # The boxes that are taken, by their centres and half their sizes.
    centres = np.vstack([nodes, numbered + np.array([0, RISE])])
    halves = 0.8 * np.repeat([[radius] * 2, [RISE] * 2], [len(nodes), len(numbered)], axis=0)
    # Beyond a gap of one point, a line joins a name to its node. Among nameless nodes it must.
    choices = [1, 9, 18, 28, 40] if len(xy) == len(dots) else [9, 18, 28, 40]
    compass = [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)]
    ways = np.tile(compass, (len(choices), 1))
    gaps = np.repeat(choices, len(compass))
    steps = ways / np.hypot(*ways.T)[:, None] * (radius + gaps[:, None])
    for name, anchor, node in zip(names, xy, nodes, strict=True):
        width = text_to_path.get_text_width_height_descent(name, font, ismath=False)[0]
        half = np.array([width + 2, font.get_size() + 1]) / 2
        places = node + steps + ways * half
        is_free = _n_covered(places, half, centres, halves) == 0
        is_free &= ((places - half >= low) & (places + half <= high)).all(axis=1)
        if not is_free.any():
            continue
        cost = gaps + 20 * np.sqrt(_n_covered(places, half, dots, 0.8 * radius))
        best = np.where(is_free, cost, np.inf).argmin()
        line: dict[str, Any] = {"arrowstyle": "-", "lw": 0.5, "shrinkA": 0, "shrinkB": radius}
        line |= {"relpos": (1 - ways[best]) / 2, "patchA": None}
        offset = places[best] - node
        arrow = line if gaps[best] > 1 else None
        text = ax.annotate(name, anchor, offset, textcoords="offset points", arrowprops=arrow)
        text.set(ha="center", va="center", fontproperties=font, in_layout=False, **LITERAL)
        text.set_bbox({"boxstyle": "round,pad=0.08", "fc": PAPER, "alpha": 0.8, "lw": 0})
        centres = np.vstack([centres, places[best]])
        halves = np.vstack([halves, half])


def _n_covered(places: Floats, half: Floats, centres: Floats, halves: Floats | float) -> Any:
    """For a box at each of the `places`, how many of those at the `centres` it meets."""
    meets = abs(places[:, None] - centres) < half + halves
    return meets.all(axis=2).sum(axis=-1)
