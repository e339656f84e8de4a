"""The connectivity matrix, under the sizes of the blocks."""

from typing import TYPE_CHECKING

import numpy as np

from .._base.tables import SMALL
from .._base.types import Ints
from .._results.fit import Fit
from .canvas import (
    GREY,
    PAPER,
    SAND,
    VOID,
    add_colour_bar,
    add_key,
    axes_for,
    darkness,
    drawable,
    known_connectivity,
    shades,
    short,
    swatch,
)
from .sides import blocks_on_axes, name_axes, shape_box

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The most blocks that leave room for a number in each cell, and for one on each bar and tick.
_MOST_WRITTEN, _MOST_NUMBERED = 8, 16


def plot_connectivity(fit: Fit, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the probability of an edge between each two blocks, with the blocks' sizes above.

    Cells of an empty block, and those that the data do not identify, are marked as unknown. A
    bipartite graph has one side's blocks in the rows and the other's in the columns.

    It draws on `ax`, or on a new figure, and returns the axes.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> ax = ms.plot_connectivity(ms.fit_sbm(nx.complete_bipartite_graph(5, 3), seed=0))
    >>> [text.get_text() for text in ax.texts]
    ['0', '1', '1', '0']
    """
    network = drawable(fit)._network
    from matplotlib.colors import to_rgba

    ax, (rows, columns) = axes_for(ax), map(np.flatnonzero, blocks_on_axes(network))
    cells = np.ix_(rows, columns)
    connectivity, exists = known_connectivity(fit)[cells], network.exists[cells]
    scale = shades(float(np.nanmax(connectivity, initial=0)))
    image = ax.imshow(connectivity, scale.cmap, interpolation="none", origin="upper")
    image.set_norm(scale.norm)
    ax.grid(False)
    add_colour_bar(ax, scale, "Probability of an edge" + ", covariates at 0" * bool(fit.effects))
    key = [swatch(SAND, "unknown")] if np.isnan(connectivity[exists]).any() else []
    if not exists.all():
        void = np.where(exists[..., None], 0, to_rgba(VOID))
        ax.imshow(void, interpolation="none", origin="upper")
        key.append(swatch(VOID, "same side"))
    add_key(ax, key)
    shape_box(ax, *connectivity.shape)
    if (most := max(connectivity.shape)) <= _MOST_WRITTEN:
        for q, l in np.argwhere(exists & ~np.isnan(connectivity)):
            p, size = float(connectivity[q, l]), min(10, 52 / most)
            colour = PAPER if darkness(scale, p) > 0.65 else "black"
            is_faint = 1e-9 < p < SMALL < scale.get_clim()[1] / 10  # beside the other cells
            text = f"<{SMALL}" if is_faint else short(p)
            ax.text(l, q, text, color=colour, fontsize=size, ha="center", va="center")

    for axis, blocks in ((ax.yaxis, rows), (ax.xaxis, columns)):
        step = 1 if len(blocks) <= _MOST_NUMBERED else 5 * -(-len(blocks) // 60)
        axis.set_ticks(range(0, len(blocks), step), map(str, blocks[::step]))
    ax.tick_params(length=2, labelsize="small")
    names = ("Source's block", "Target's block") if fit.directed else ("Block", "Block")
    name_axes(ax, network, names, "{}")
    sizes = network.sizes
    if len(rows) < fit.n_blocks and len(rows) <= _MOST_NUMBERED:  # these have no bar above
        ax.set_yticks(range(len(rows)), [f"{q} (n = {sizes[q]:,})" for q in rows])
    _add_sizes(ax, sizes[columns])
    return ax


def _add_sizes(ax: "Axes", sizes: Ints) -> None:
    top = ax.inset_axes((0, 1.015, 1, 0.14))
    bars = top.bar(range(len(sizes)), sizes, color=GREY, alpha=0.6)
    top.set(xlim=ax.get_xlim(), ylim=(0, 1.45 * sizes.max()), xticks=[], yticks=[], ylabel="Nodes")
    top.set_frame_on(False)
    top.grid(False)
    labels = [f"{size:,}" for size in sizes]
    if len(sizes) * max(map(len, labels)) <= 3 * _MOST_NUMBERED:
        top.bar_label(bars, labels, fontsize="x-small", padding=1)
    else:
        top.set_yticks([sizes.max()], [labels[sizes.argmax()]], fontsize="small")
