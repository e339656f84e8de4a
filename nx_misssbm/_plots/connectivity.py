"""The connectivity matrix, under the sizes of the blocks."""

from typing import TYPE_CHECKING

import numpy as np

from .._base.types import Ints
from .._fitted.fit import Fit
from .canvas import (
    GREY,
    PAPER,
    SAND,
    add_colour_bar,
    add_key,
    axes_for,
    darkness,
    known_connectivity,
    shades,
    short,
    swatch,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The most blocks that leave room for a number in each cell, and for one on each bar and tick.
_MOST_WRITTEN, _MOST_NUMBERED = 8, 16


def plot_connectivity(fit: Fit, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the probability of an edge between each two blocks, with the blocks' sizes above.

    Cells of an empty block, and those that the data do not identify, are marked as unknown.

    Parameters
    ----------
    fit : Fit
        The result of `fit_sbm`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> ax = ms.plot_connectivity(ms.fit_sbm(nx.complete_bipartite_graph(5, 3), seed=0))
    >>> [text.get_text() for text in ax.texts]
    ['0', '1', '1', '0']
    """
    ax = axes_for(fit, ax)
    connectivity, Q = known_connectivity(fit), fit.n_blocks
    scale = shades(float(np.nanmax(connectivity, initial=0)))
    image = ax.imshow(connectivity, scale.cmap, interpolation="none", origin="upper")
    image.set_norm(scale.norm)
    ax.grid(False)
    add_colour_bar(ax, scale, "Probability of an edge" + ", covariates at 0" * bool(fit.effects))
    if np.isnan(connectivity).any():
        add_key(ax, [swatch(SAND, "unknown")])
    if Q <= _MOST_WRITTEN:
        for (q, l), p in np.ndenumerate(connectivity):
            if not np.isnan(p):
                colour = PAPER if darkness(scale, float(p)) > 0.65 else "black"
                size = min(10, 52 / Q)
                ax.text(
                    l, q, short(float(p)), color=colour, fontsize=size, ha="center", va="center"
                )

    ticks = range(0, Q, 1 if Q <= _MOST_NUMBERED else 5 * -(-Q // 60))
    ax.set(xticks=ticks, yticks=ticks)
    ax.tick_params(length=2, labelsize="small")
    ax.set_xlabel("Target's block" if fit.directed else "Block")
    ax.set_ylabel("Source's block" if fit.directed else "Block")
    _add_sizes(ax, np.bincount(fit.labels, minlength=Q))
    return ax


def _add_sizes(ax: "Axes", sizes: Ints) -> None:
    top = ax.inset_axes((0, 1.015, 1, 0.14))
    bars = top.bar(range(len(sizes)), sizes, color=GREY, alpha=0.6)
    top.set(xlim=ax.get_xlim(), ylim=(0, 1.45 * sizes[0]), xticks=[], yticks=[], ylabel="Nodes")
    top.set_frame_on(False)
    top.grid(False)
    labels = [f"{size:,}" for size in sizes]
    if len(sizes) * len(labels[0]) <= 3 * _MOST_NUMBERED:
        top.bar_label(bars, labels, fontsize="x-small", padding=1)
    else:
        top.set_yticks([sizes[0]], labels[:1], fontsize="small")
