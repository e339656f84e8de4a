"""The adjacency matrix, ordered by block."""

from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np

from .._base.types import Floats
from .._fitted.fit import Fit
from .canvas import GREY, INK, PAPER, SAND, add_colour_bar, add_key, axes_for, shades, swatch
from .grid import Grid

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMES = 40
_LONGEST_NAME = 20


def plot_adjacency(fit: Fit, *, imputed: bool = False, ax: "Axes | None" = None) -> "Axes":
    """Draw the adjacency matrix by block, with edges, non-edges and missing pairs told apart.

    Within a block the observed nodes come first. Up to 40 nodes, the rows are named. Beyond 800,
    a cell holds many pairs and shows the share of them that are edges.

    Parameters
    ----------
    fit : Fit
        The result of `fit_sbm`.
    imputed : bool, default False
        Whether to shade each missing pair by its chance of being an edge.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> G = ms.observe(nx.les_miserables_graph(), "node", rho=0.6, seed=0)
    >>> ax = ms.plot_adjacency(ms.fit_sbm(G, 4, "node", seed=0))
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['edge', 'non-edge', 'missing']
    """
    ax = axes_for(fit, ax)
    grid = Grid(fit._network)
    rows, columns = grid.rows, grid.columns
    colours = _as_imputed(ax, grid) if imputed else _as_observed(ax, grid)
    # The last run may be short, and the limits crop it.
    extent = 0, columns.size * columns.width, rows.size * rows.width, 0
    # Cells stay sharp, unless they may be smaller than a pixel and would be dropped.
    ax.imshow(colours, extent=extent, interpolation="none" if max(grid.shape) <= 300 else None)
    ax.set(xlim=(0, len(columns.order)), ylim=(n := len(rows.order), 0))
    ax.grid(False)
    _mark_blocks(ax, grid, fit.directed)
    if n <= _MOST_NAMES:
        names = [_plain(fit._network.nodes[i]) for i in rows.order]
        size = min(9, 220 / n)
        ax.set_yticks(np.arange(n) + 0.5, names, fontsize=size, parse_math=False, usetex=False)
        ax.set_ylabel("Source" if fit.directed else "")
    return ax


def _as_observed(ax: "Axes", grid: Grid) -> Floats:
    """The colour of each cell, once the key to it is on `ax`."""
    pairs, missing = grid.pairs(), grid.missing()
    density = grid.edges() / np.maximum(pairs - missing, 1)
    key = [swatch(SAND, "missing")] if missing.any() else []
    if not grid.is_binned:
        scale = shades(1)
        key = [swatch(INK, "edge"), swatch(PAPER, "non-edge"), *key]
    else:
        # A cell with only a few observed pairs may be all edges, and must not set the scale.
        scale = shades(np.max(density, where=2 * missing < pairs, initial=0) or density.max())
        add_colour_bar(ax, scale, "Share of the observed pairs that are edges")
    if key:
        add_key(ax, key)
    return _on_sand(scale.to_rgba(density), missing / np.maximum(pairs, 1))


def _on_sand(colours: Floats, share: Floats) -> Floats:
    """Sand takes the place of paper, so that edges show even where few pairs were observed."""
    from matplotlib.colors import to_rgb

    ground = (1 - share[..., None]) + share[..., None] * np.array(to_rgb(SAND))
    return (ground * colours[..., :3]).clip(0, 1)


def _as_imputed(ax: "Axes", grid: Grid) -> Floats:
    pairs, unknown = np.maximum(grid.pairs(), 1), grid.unknown()
    density = (grid.edges() + grid.imputed()) / pairs
    if (unknown > 0.5).any():
        add_key(ax, [swatch(SAND, "unknown")])
    if not grid.is_binned:
        scale, label = shades(1), "Probability of an edge"
    else:
        scale, label = shades(density.max()), "Expected share of edges"
    add_colour_bar(ax, scale, label)
    return _on_sand(scale.to_rgba(density), unknown / pairs)


def _mark_blocks(ax: "Axes", grid: Grid, directed: bool) -> None:
    for own, other, draw, axis in (
        (grid.rows, grid.columns, ax.hlines, ax.yaxis),
        (grid.columns, grid.rows, ax.vlines, ax.xaxis),
    ):
        blocks, sizes = np.unique(own.labels, return_counts=True)
        ends, width = sizes.cumsum(), 0.4 if len(sizes) <= 20 else 0.2
        draw(ends[:-1], 0, len(other.order), colors=GREY, linewidth=width)
        middles, numbered = ends - sizes / 2, [0]
        for k in range(1, len(sizes)):
            if middles[k] - middles[numbered[-1]] > ends[-1] * (0.035 if blocks[k] < 10 else 0.055):
                numbered.append(k)
        axis.set_ticks(middles[numbered], [str(blocks[k]) for k in numbered])
    ax.tick_params(length=2, labelsize="small")
    ax.set_xlabel("Targets, by block" if directed else "Nodes, by block")
    ax.set_ylabel("Sources, by block" if directed else "Nodes, by block")


def _plain(node: Hashable) -> str:
    """A name on one short line, without the control characters that SVG cannot hold."""
    name = "".join(c if c.isprintable() else " " for c in str(node))
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
