"""The adjacency matrix, ordered by block."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.tables import plain
from .._base.types import EDGE, Floats, Ints
from .._constants import MOST_CODES
from .._fitted.network import FittedNetwork
from .._io.graphs.flags import is_blank
from .._io.graphs.levels import are_numbers, levels_of
from .._results.fit import Fit
from .._sampling import design_named
from . import canvas
from .canvas import AMBER, GREY, INK, LITERAL, MOST_LABELS, PALE, PALETTE, PAPER, swatch
from .grid import Grid

with suppress(ImportError):
    from matplotlib import colormaps
    from matplotlib.axes import Axes
    from matplotlib.colors import to_rgba, to_rgba_array

_CRIMSON = "#c2185b"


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
    canvas.require_drawable(fit)
    network = fit._network
    seen = fit._network.observation
    rank: Floats = np.zeros(seen.n_nodes)
    strip_key: list[Any] = []
    if strip is not None:
        rank, strip_colours, strip_key = _strip(canvas.node_values(fit, strip, "strip"))
    ax = ax or canvas.new_axes()
    labels = ("Sources", "Targets") if seen.directed else ("Nodes", "Nodes")
    down, across = canvas.matrix_axes(ax, network, *labels)
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set_text(f"{axis.label.get_text()}, by block")
    # With the observed nodes first, a survey's missing pairs form rectangles.
    blocks = np.where(network.placed, network.labels, fit.n_blocks)
    keys = [rank, seen.unobserved, blocks]
    grid = Grid(seen, down[network.labels], across[network.labels], keys)
    key = _add_cells(ax, network, grid, imputed)

    n_rows = len(grid.rows)
    n_columns = len(grid.columns)
    left = top = 0.0
    if strip is not None:
        left = -n_columns / 25
        top = -n_rows / 25
        beside = strip_colours[grid.rows, None]
        above = strip_colours[None, grid.columns]
        ax.imshow(beside, extent=(left, left / 5, n_rows, 0), interpolation="nearest")
        ax.imshow(above, extent=(0, n_columns, top / 5, top), interpolation="nearest")
    ax.set(xlim=(left, n_columns), ylim=(n_rows, top))
    height = canvas.shape_box(ax, n_rows, n_columns)
    _mark_blocks(ax.yaxis, ax.hlines, blocks[grid.rows], n_columns, fit.n_blocks)
    _mark_blocks(ax.xaxis, ax.vlines, blocks[grid.columns], n_rows, fit.n_blocks)
    if n_rows <= MOST_LABELS:
        names = [plain(network.nodes[i]) for i in grid.rows]
        size = min(9, 220 * min(1, height) / n_rows)
        ax.set_yticks(np.arange(n_rows) + 0.5, names, fontsize=size, **LITERAL)
        if seen.side is None:
            ax.set_ylabel("Source" if seen.directed else "")
    if n_columns <= MOST_LABELS and not down.all():
        names = [plain(network.nodes[i]) for i in grid.columns]
        size = min(9, 220 / max(1, height) / n_columns)
        upper = ax.secondary_xaxis("top")
        upper.set_ticks(np.arange(n_columns) + 0.5, names, fontsize=size, rotation=90, **LITERAL)
        upper.tick_params(length=2)
    canvas.add_key(ax, key + strip_key)
    return ax


def _add_cells(ax: "Axes", network: FittedNetwork, grid: Grid, imputed: bool) -> list[Any]:
    """Returns the key to the colours that no colour bar explains."""
    seen = network.observation
    is_edge = seen.outcome == EDGE
    # A design that samples nodes could not have revealed these, so the fit did not use them.
    is_left_out = seen.overrides_missing & design_named(network.design).node_centred
    edges = grid.over_listed(is_edge & ~is_left_out)
    left_out = grid.over_listed(is_edge & is_left_out)
    pairs = grid.over_pairs(seen.is_pair)
    if imputed:
        chances = network.if_missing
        known = replace(chances, odds=chances.odds * ~network.unknown)
        density = (edges + grid.over_missing(known)) / np.maximum(pairs, 1)
        blank = grid.over_missing(network.of_being_unknown)
        highest = density.max()
        label = "Expected share of edges" if grid.is_binned else "Probability of an edge"
    else:
        blank = grid.over_missing(seen.is_pair)
        density = edges / np.maximum(pairs - blank - left_out, 1)
        # A cell with only a few observed pairs may be all edges, and must not set the scale.
        highest = np.max(density, where=2 * blank < pairs, initial=0) or density.max()
        label = "Share of the observed pairs that are edges"

    scale = canvas.shades(min(highest, 1) if grid.is_binned else 1)
    key = []
    if imputed or grid.is_binned:
        canvas.add_colour_bar(ax, scale, label)
    else:
        key = [swatch(INK, "edge"), swatch(PAPER, "non-edge")]
    if (blank > 0.5).any():
        key.append(swatch(AMBER, "unknown" if imputed else "missing"))
    # Amber takes the place of paper, so that edges show even where few pairs were observed.
    paper = 1 - scale.norm(density).clip(0, 1)
    amber = paper * (blank / np.maximum(pairs, 1)).clip(0, 1)
    colours = scale.to_rgba(density) * (1 - amber[..., None] * (1 - to_rgba_array(AMBER)))
    if left_out.any():
        colours[left_out > 0] = to_rgba(_CRIMSON)
        key.append(swatch(_CRIMSON, "edge left out"))
    if seen.side is not None and not pairs.all():
        colours[pairs == 0] = to_rgba(PALE)
        key.append(swatch(PALE, "same side"))
    # Cells stay sharp, unless they may be smaller than a pixel and would be dropped.
    interpolation = "none" if max(grid.shape) <= 300 else None
    extent = 0, len(grid.columns), len(grid.rows), 0
    ax.imshow(colours[..., :3], extent=extent, interpolation=interpolation)
    return key


def _mark_blocks(axis: Any, draw_lines: Any, labels: Ints, length: int, n_blocks: int) -> None:
    """Lines between the blocks, and their numbers where there is room."""
    blocks, sizes = np.unique(labels, return_counts=True)
    ends = sizes.cumsum()
    draw_lines(ends[:-1], 0, length, colors=GREY, linewidth=np.clip(8 / len(sizes), 0.05, 0.4))
    ticks: dict[float, str] = {}
    for block, middle in zip(blocks, ends - sizes / 2, strict=True):
        room = len(labels) * (0.015 + 0.02 * len(str(block)))
        if not ticks or middle - max(ticks) > room:
            ticks[middle] = str(block) if block < n_blocks else "?"
    axis.set_ticks(list(ticks), list(ticks.values()))


def _strip(values: list[Any]) -> tuple[Floats, Floats, list[Any]]:
    """What to sort the nodes by, their colours, and the key to those."""
    given = [value for value in values if not is_blank(value)]
    if not given:
        raise InputError("strip is empty on every node. Check the name of the attribute.")
    codes: Ints
    if are_numbers(given):
        numbers, codes = np.unique(given, return_inverse=True)
        levels = numbers.tolist()
    else:
        codes, levels = levels_of(given)
    if are_numbers(given) and len(levels) > MOST_CODES:
        # By rank, so that one outlier does not take the whole scale.
        colours = colormaps["viridis"](np.linspace(0, 1, len(levels)))
        samples = np.linspace(0, len(levels) - 1, 5).round().astype(int)
        key = [swatch(colours[k], f"{levels[k]:.6g}") for k in samples]
    else:
        common = np.sort(np.argsort(-np.bincount(codes), kind="stable")[:MOST_CODES])
        codes = np.where(np.isin(codes, common), common.searchsorted(codes), len(common))
        colours = to_rgba_array([*PALETTE[: len(common)], GREY])
        key = [swatch(colours[k], levels[code]) for k, code in enumerate(common)]
        if len(levels) > len(common):
            key.append(swatch(GREY, f"{len(levels) - len(common):,} more"))
    if len(given) < len(values):
        key.append(swatch(PAPER, "no value"))
    rank = np.full(len(values), len(colours))
    rank[[not is_blank(value) for value in values]] = codes
    return rank, np.vstack([colours, to_rgba(PAPER)])[rank, :3], key
