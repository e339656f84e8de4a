"""The adjacency matrix, ordered by block."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.tables import plain
from .._base.types import Floats
from .._results.fit import Fit
from .canvas import (
    GREY,
    INK,
    LITERAL,
    PAPER,
    SAND,
    VOID,
    add_colour_bar,
    add_key,
    axes_for,
    drawable,
    shades,
    swatch,
)
from .grid import Grid
from .sides import name_axes, shape_box
from .strip import strip_of
from .values import node_values

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable

_MOST_NAMES = 40
_LEFT_OUT = "#c2185b"
#: The breadth of a strip, as a share of the matrix's.
_STRIP = 0.04


def plot_adjacency(
    fit: Fit, *, imputed: bool = False, strip: Any = None, ax: "Axes | None" = None
) -> "Axes":
    """Draw the adjacency matrix by block, with edges, non-edges and missing pairs told apart.

    Within a block the observed nodes come first. Up to 40 nodes, the rows are named. Beyond 800,
    a cell holds many pairs and shows the share of them that are edges. A bipartite graph has one
    side in the rows and the other in the columns, which are named likewise.

    Parameters
    ----------
    fit : Fit
        The result of `fit_sbm`.
    imputed : bool, default False
        Whether to shade each missing pair by its chance of being an edge.
    strip : mapping or sequence, optional
        A value for each node, such as ``G.nodes(data="class")`` or ``g.vs["class"]``, to show in
        colour along the matrix's edges. The nodes of a block are then sorted by it.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on and to return. By default, those of a new figure.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> G = ms.observe(nx.les_miserables_graph(), "node", rho=0.6, seed=0)
    >>> ax = ms.plot_adjacency(ms.fit_sbm(G, 4, "node", seed=0))
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['edge', 'non-edge', 'missing']
    """
    network = drawable(fit)._network
    directed = network.observation.directed  # as reports are
    band = None if strip is None else strip_of(node_values(fit, strip, "strip"))
    ax, grid = axes_for(ax), Grid(network, band.rank if band else None)
    rows, columns = grid.rows, grid.columns
    colours, key = _as_imputed(ax, grid) if imputed else _as_observed(ax, grid)
    if (left_out := grid.left_out() > 0).any():
        colours[left_out] = _rgb(_LEFT_OUT)
        key.append(swatch(_LEFT_OUT, "edge left out"))
    if (no_pairs := grid.pairs() == 0).any() and network.side.any():
        colours[no_pairs] = _rgb(VOID)
        key.append(swatch(VOID, "same side"))
    # The last run may be short, and the limits crop it.
    extent = 0, columns.size * columns.width, rows.size * rows.width, 0
    # Cells stay sharp, unless they may be smaller than a pixel and would be dropped.
    ax.imshow(colours, extent=extent, interpolation="none" if max(grid.shape) <= 300 else None)
    ax.grid(False)
    n, width = len(rows.order), len(columns.order)
    left, top = _add_strips(ax, grid, band.colours) if band else (0, 0)
    ax.set(xlim=(left, width), ylim=(n, top))
    height = shape_box(ax, n, width)
    _mark_blocks(ax, grid, network.n_blocks)
    name_axes(ax, network, ("Sources", "Targets") if directed else ("Nodes",) * 2, "{}, by block")
    if n <= _MOST_NAMES:
        names = [plain(network.nodes[i]) for i in rows.order]
        size = min(9, 220 * min(1, height) / n)
        ax.set_yticks(np.arange(n) + 0.5, names, fontsize=size, **LITERAL)
        if not network.side.any():
            ax.set_ylabel("Source" if directed else "")
    if width <= _MOST_NAMES and not (rows.chosen & columns.chosen).any():
        names = [plain(network.nodes[i]) for i in columns.order]
        size = min(9, 220 / max(1, height) / width)
        above = ax.secondary_xaxis("top")
        above.set_ticks(np.arange(width) + 0.5, names, fontsize=size, rotation=90, **LITERAL)
        above.tick_params(length=2)
    add_key(ax, key + (band.key if band else []))
    return ax


def _as_observed(ax: "Axes", grid: Grid) -> tuple[Floats, list[Any]]:
    """The colour of each cell, and the key to those that no colour bar explains."""
    pairs, missing, left_out = grid.pairs(), grid.missing(), grid.left_out()
    density = (grid.edges() - left_out) / np.maximum(pairs - missing - left_out, 1)
    key = [swatch(SAND, "missing")] if missing.any() else []
    if not grid.is_binned:
        scale = shades(1)
        key = [swatch(INK, "edge"), swatch(PAPER, "non-edge"), *key]
    else:
        # A cell with only a few observed pairs may be all edges, and must not set the scale.
        scale = shades(np.max(density, where=2 * missing < pairs, initial=0) or density.max())
        add_colour_bar(ax, scale, "Share of the observed pairs that are edges")
    return _on_sand(scale, density, missing / np.maximum(pairs, 1)), key


def _as_imputed(ax: "Axes", grid: Grid) -> tuple[Floats, list[Any]]:
    pairs, unknown = np.maximum(grid.pairs(), 1), grid.unknown()
    density = (grid.edges() - grid.left_out() + grid.imputed()) / pairs
    if not grid.is_binned:
        scale, label = shades(1), "Probability of an edge"
    else:
        scale, label = shades(density.max()), "Expected share of edges"
    add_colour_bar(ax, scale, label)
    key = [swatch(SAND, "unknown")] if (unknown > 0.5).any() else []
    return _on_sand(scale, density, unknown / pairs), key


def _on_sand(scale: "ScalarMappable", density: Floats, share: Floats) -> Floats:
    """Sand takes the place of paper, so that edges show even where few pairs were observed."""
    paper = share * (1 - np.asarray(scale.norm(density)).clip(0, 1))
    return (scale.to_rgba(density)[..., :3] * (1 - paper[..., None] * (1 - _rgb(SAND)))).clip(0, 1)


def _rgb(colour: str) -> Floats:
    from matplotlib.colors import to_rgb

    return np.array(to_rgb(colour))


def _add_strips(ax: "Axes", grid: Grid, colours: Floats) -> tuple[float, float]:
    """Along the left and the top. Returns how far they reach."""
    rows, columns = colours[grid.rows.order], colours[grid.columns.order]
    left, top = -_STRIP * len(columns), -_STRIP * len(rows)
    ax.imshow(rows[:, None], extent=(left, left / 5, len(rows), 0), interpolation="nearest")
    ax.imshow(columns[None], extent=(0, len(columns), top / 5, top), interpolation="nearest")
    return left, top


def _mark_blocks(ax: "Axes", grid: Grid, Q: int) -> None:
    for own, other, draw, axis in (
        (grid.rows, grid.columns, ax.hlines, ax.yaxis),
        (grid.columns, grid.rows, ax.vlines, ax.xaxis),
    ):
        blocks, sizes = np.unique(own.labels, return_counts=True)
        ends, width = sizes.cumsum(), np.clip(8 / len(sizes), 0.05, 0.4)
        draw(ends[:-1], 0, len(other.order), colors=GREY, linewidth=width)
        middles, numbered = ends - sizes / 2, [0]
        for k in range(1, len(sizes)):
            room = 0.015 + 0.02 * len(str(blocks[k]))
            if middles[k] - middles[numbered[-1]] > ends[-1] * room:
                numbered.append(k)
        axis.set_ticks(middles[numbered], [str(q) if q < Q else "?" for q in blocks[numbered]])
    ax.tick_params(length=2, labelsize="small")
