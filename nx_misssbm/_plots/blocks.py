"""The graph whose nodes are the blocks."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.types import Floats, Ints
from .._data.observation import EDGE, NON_EDGE
from .._results.fit import Fit
from .canvas import (
    add_colour_bar,
    add_key,
    axes_for,
    drawable,
    known_connectivity,
    one_digit,
    shades,
    short,
    swatch,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.patches import Circle

#: Every two blocks are linked a little. Drawing all such links would hide the structure.
_WEAKEST, _LINKS_A_BLOCK, _MOST_LINKS = 0.02, 3, 90
_LINE, _SIDES = "#4d4d4d", ("#ffffff", "#a6a6a6")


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
    network, ax = drawable(fit)._network, axes_for(ax)
    from matplotlib.colors import to_rgba_array
    from matplotlib.patches import Circle

    sizes = np.trim_zeros(network.sizes, "b")  # empty blocks are numbered last, and so drop out
    Q, side = len(sizes), network.side[: len(sizes)]
    connectivity = known_connectivity(fit)[:Q, :Q]
    between, title = np.nan_to_num(connectivity), "Probability of an edge between blocks"
    if fit.model == "communities":  # it has one rate for all these, so only the data rank them
        edges, non_edges = network.pairs[[EDGE, NON_EDGE], :Q, :Q]
        if network.observation.directed and not fit.directed:  # these are reports
            edges, non_edges = edges + edges.T, non_edges + non_edges.T
        between, title = edges / np.maximum(edges + non_edges, 1), "Observed density between blocks"
    between *= 1 - np.eye(Q)
    # Each side has its half of the ring, and one runs backwards so that linked blocks face.
    tour = _neighbourly_order(between)
    tour = [q for q in tour if side[q] == side[0]] + [q for q in tour[::-1] if side[q] != side[0]]
    centres, radii = _ring(sizes, tour)
    if fit.directed:
        radii *= 0.7  # room for the arrows' heads

    scale = shades(float(np.nanmax(connectivity.diagonal(), initial=0)))
    fills = scale.to_rgba(np.ma.masked_invalid(connectivity.diagonal()))
    if side.any():  # there are no edges within a block
        fills = to_rgba_array(_SIDES)[side]
    discs = []
    for block, (centre, radius) in enumerate(zip(centres, radii, strict=True)):
        discs.append(Circle(centre, radius, fc=fills[block], ec=_LINE, linewidth=0.7, zorder=2))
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
        add_colour_bar(ax, scale, "Probability of an edge within the block")
    add_key(ax, key, title)
    return ax


def _neighbourly_order(between: Floats) -> list[int]:
    """A tour that always goes on to the most strongly linked block, which keeps lines short."""
    strength = between + between.T
    tour, rest = [0], list(range(1, len(between)))
    while rest:
        tour.append(rest.pop(int(strength[tour[-1], rest].argmax())))
    return tour


def _ring(sizes: Ints, order: list[int]) -> tuple[Floats, Floats]:
    """Centres on the unit circle, and radii. Each disc has an arc of its own, so none overlap."""
    radii = np.sqrt(sizes / sizes.max())
    arcs = radii + radii.mean()
    arcs *= 2 * np.pi / arcs.sum()
    angles = np.empty(len(sizes))
    angles[order] = arcs[order].cumsum() - (arcs[order] + arcs[0]) / 2
    centres = np.column_stack([-np.cos(angles), np.sin(angles)]) * (len(sizes) > 1)
    return centres, radii * min(0.36, 0.48 * arcs.max())


def _add_links(ax: "Axes", between: Floats, discs: list["Circle"], directed: bool) -> list[Any]:
    """Returns the key to them."""
    from matplotlib.lines import Line2D
    from matplotlib.patches import FancyArrowPatch

    Q, strongest = len(between), between.max()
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
        start, end = np.array(discs[q].center), np.array(discs[l].center)
        # Lines bow inwards, clear of the discs between. Arrows bow less, or their heads would
        # meet on the inner side of a disc, and two opposite ones bow apart.
        inwards = (0.18 if directed else 0.3) * (start[1] * end[0] - start[0] * end[1])
        arrow = FancyArrowPatch(
            tuple(start),
            tuple(end),
            patchA=discs[q],
            patchB=discs[l],
            shrinkA=0,
            shrinkB=3 * directed,
            arrowstyle="-|>" if directed else "-",
            mutation_scale=4 + 2 * thickest,
            connectionstyle=f"arc3,rad={inwards + 0.1 * directed}",
            joinstyle="miter",
            **stroke(between[q, l]),
        )
        ax.add_patch(arrow)
    samples = {one_digit(between[*links[k]]) for k in (0, -1)}
    samples.add(one_digit((min(samples) + max(samples)) / 2))
    return [Line2D([], [], label=short(p), **stroke(p)) for p in sorted(samples)]
