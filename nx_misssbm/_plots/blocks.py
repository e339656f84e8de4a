"""The connectivity: as a matrix, and as a graph whose nodes are the blocks."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from .._base.tables import SMALL
from .._base.types import EDGE, NON_EDGE, Floats, Ints
from .._results.fit import Fit
from . import canvas
from .canvas import AMBER, FEW_BLOCKS, GREY, PALE, PAPER, one_digit, short, swatch

with suppress(ImportError):
    from matplotlib.axes import Axes
    from matplotlib.colors import to_rgba, to_rgba_array
    from matplotlib.lines import Line2D
    from matplotlib.patches import Circle, FancyArrowPatch

#: Every two blocks are linked a little. Drawing all such links would hide the structure.
_WEAKEST, _LINKS_A_BLOCK, _MOST_LINKS = 0.02, 3, 90
_SIDES = PAPER, "#a6a6a6"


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
    canvas.require_drawable(fit)
    network = fit._network
    ax = ax or canvas.new_axes()
    labels = ("Source's block", "Target's block") if fit.directed else ("Block", "Block")
    rows, columns = map(np.flatnonzero, canvas.matrix_axes(ax, network, *labels))
    cells = np.ix_(rows, columns)
    connectivity = _known_connectivity(fit)[cells]
    exists = network.exists[cells]
    scale = canvas.shades(np.nanmax(connectivity, initial=0))
    ax.imshow(connectivity, scale.cmap, scale.norm, interpolation="none", origin="upper")
    condition = ", covariates at 0" if fit.effects else ""
    canvas.add_colour_bar(ax, scale, f"Probability of an edge{condition}")
    key = [swatch(AMBER, "unknown")] if np.isnan(connectivity[exists]).any() else []
    if not exists.all():
        cover = np.where(exists[..., None], 0, to_rgba(PALE))
        ax.imshow(cover, interpolation="none", origin="upper")
        key.append(swatch(PALE, "same side"))
    canvas.add_key(ax, key)
    canvas.shape_box(ax, len(rows), len(columns))

    most = max(len(rows), len(columns))
    darkest = scale.get_clim()[1]
    if most < FEW_BLOCKS:
        for q, l in np.argwhere(exists & ~np.isnan(connectivity)):
            p = connectivity[q, l]
            is_faint = 1e-9 < p < SMALL < darkest / 10  # beside the other cells
            text = ax.text(l, q, f"<{SMALL}" if is_faint else short(p), ha="center", va="center")
            text.set(color=PAPER if p > 0.42 * darkest else "black", fontsize=min(10, 52 / most))
    for axis, blocks in ((ax.yaxis, rows), (ax.xaxis, columns)):
        step = 1 if len(blocks) <= 16 else 5 * math.ceil(len(blocks) / 60)
        axis.set_ticks(range(0, len(blocks), step), map(str, blocks[::step]))
    if len(rows) < fit.n_blocks and len(rows) <= 16:  # these have no bar above
        ax.set_yticks(range(len(rows)), [f"{q} (n = {network.sizes[q]:,})" for q in rows])
    _add_sizes(ax, network.sizes[columns])
    return ax


def _add_sizes(ax: "Axes", sizes: Ints) -> None:
    top = ax.inset_axes((0, 1.015, 1, 0.14), frame_on=False)
    bars = top.bar(range(len(sizes)), sizes, color=GREY, alpha=0.6)
    top.set(xlim=ax.get_xlim(), ylim=(0, 1.45 * sizes.max()), xticks=[], yticks=[], ylabel="Nodes")
    top.grid(False)
    labels = [f"{size:,}" for size in sizes]
    if len(sizes) * max(map(len, labels)) <= 48:  # the digits that fit across
        top.bar_label(bars, labels, fontsize="x-small", padding=1)
    else:
        top.set_yticks([sizes.max()], [labels[sizes.argmax()]], fontsize="small")


def _known_connectivity(fit: Fit) -> Floats:
    """With NaN where a block is empty or the data say nothing."""
    low, high = fit.intervals()["connectivity"]
    occupied = fit._network.sizes > 0
    known = np.outer(occupied, occupied) & (np.subtract(high, low) < 1 - 1e-8)
    return np.where(known, fit.connectivity, np.nan)


def plot_blocks(fit: Fit, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the blocks as discs on a ring, joined by their strongest links.

    A disc's area shows the block's size, and its shade the probability of an edge within it, or its
    side in a bipartite graph. Empty blocks are left out.

    A line's width shows the probability between two blocks. Under ``"communities"``, which has one
    rate between all blocks, it shows the observed density. The strongest are drawn: at most three
    times as many as there are blocks, at most 90, and none under a fiftieth of the first.

    It draws on `ax`, or on a new figure, and returns the axes.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> ax = ms.plot_blocks(ms.fit_sbm(nx.complete_bipartite_graph(5, 3), seed=0))
    >>> [text.get_text() for text in ax.texts]
    ['0', '1']
    """
    canvas.require_drawable(fit)
    network = fit._network
    ax = ax or canvas.new_axes()
    sizes = np.trim_zeros(network.sizes, "b")  # empty blocks are numbered last, and so drop out
    Q = len(sizes)
    side = network.side[: len(sizes)]
    connectivity = _known_connectivity(fit)[:Q, :Q]
    between = np.nan_to_num(connectivity)
    title = "Probability of an edge between blocks"
    if fit.model == "communities":  # it has one rate for all these, so only the data rank them
        edges, non_edges = network.pairs[[EDGE, NON_EDGE], :Q, :Q]
        if network.observation.directed and not fit.directed:  # these are reports
            edges = edges + edges.T
            non_edges = non_edges + non_edges.T
        between = edges / np.maximum(edges + non_edges, 1)
        title = "Observed density between blocks"
    np.fill_diagonal(between, 0)
    centres, radii = _ring(sizes, _tour(between + between.T, side))
    if fit.directed:
        radii *= 0.7  # room for the arrows' heads

    scale = canvas.shades(np.nanmax(connectivity.diagonal(), initial=0))
    fills = scale.to_rgba(np.ma.masked_invalid(connectivity.diagonal()))
    if side.any():  # there are no edges within a block
        fills = to_rgba_array(_SIDES)[side]
    discs = []
    for block, (centre, radius) in enumerate(zip(centres, radii, strict=True)):
        discs.append(Circle(centre, radius, fc=fills[block], ec="0.3", linewidth=0.7, zorder=2))
        ax.add_patch(discs[-1])
        x, y = centre * (1 + radius + 0.09) if Q > 1 else (0, radius + 0.09)
        ax.text(x, y, str(block), ha="center", va="center", fontsize=np.clip(380 / Q, 3, 9))

    reach = 1.17 + radii.max()
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    ax.set_axis_off()
    key = _add_links(ax, between, discs, fit.directed)
    title = title if key else ""
    if side.any():
        key += map(swatch, _SIDES, network.observation.side_names)
    else:
        canvas.add_colour_bar(ax, scale, "Probability of an edge within the block")
    canvas.add_key(ax, key, title)
    return ax


def _tour(strength: Floats, side: Ints) -> list[int]:
    """An order that always goes on to the most strongly linked block, which keeps lines short."""
    tour = [0]
    rest = list(range(1, len(side)))
    while rest:
        tour.append(rest.pop(strength[tour[-1], rest].argmax()))
    # Each side has its half of the ring, and one runs backwards so that linked blocks face.
    first = [q for q in tour if side[q] == side[0]]
    return first + [q for q in reversed(tour) if q not in first]


def _ring(sizes: Ints, order: list[int]) -> tuple[Floats, Floats]:
    """Centres on the unit circle, and radii. Each disc has an arc of its own, so none overlap."""
    radii = np.sqrt(sizes / sizes.max())
    arcs = radii + radii.mean()
    arcs *= 2 * np.pi / arcs.sum()
    angles = np.empty(len(sizes))
    angles[order] = arcs[order].cumsum() - (arcs[order] + arcs[0]) / 2
    centres = np.column_stack([-np.cos(angles), np.sin(angles)])
    if len(sizes) == 1:
        centres[:] = 0
    return centres, radii * min(0.36, 0.48 * arcs.max())


def _add_links(ax: "Axes", between: Floats, discs: list[Any], directed: bool) -> list[Any]:
    """Returns the key to them."""
    Q = len(between)
    strongest = between.max()
    if strongest < 1e-9:
        return []
    strong = np.argwhere((between if directed else np.triu(between)) >= _WEAKEST * strongest)
    links = sorted(strong.tolist(), key=lambda link: between[*link])
    links = links[-min(_LINKS_A_BLOCK * Q, _MOST_LINKS) :]
    thickest = np.clip(60 / Q, 2, 5)

    def stroke(p: float) -> dict[str, Any]:
        share = p / strongest
        # Weak links fade, since a line cannot be printed much thinner than this.
        return {"linewidth": max(0.4, thickest * share), "color": str(0.75 - 0.5 * share**0.5)}

    for q, l in links:
        start = tuple(discs[q].center)
        end = tuple(discs[l].center)
        arrow = FancyArrowPatch(start, end, patchA=discs[q], patchB=discs[l])
        arrow.shrinkA = 0
        arrow.shrinkB = 3 if directed else 0
        # Lines bow inwards, clear of the discs between. Arrows bow less, or their heads would
        # meet on the inner side of a disc, and two opposite ones bow apart.
        inwards = start[1] * end[0] - start[0] * end[1]
        bow = 0.18 * inwards + 0.1 if directed else 0.3 * inwards
        arrow.set_connectionstyle("arc3", rad=bow)
        arrow.set(arrowstyle="-|>" if directed else "-", mutation_scale=4 + 2 * thickest)
        arrow.set(joinstyle="miter", **stroke(between[q, l]))
        ax.add_patch(arrow)
    samples = {one_digit(between[*links[k]]) for k in (0, -1)}
    samples.add(one_digit((min(samples) + max(samples)) / 2))
    return [Line2D([], [], label=short(p), **stroke(p)) for p in sorted(samples)]
