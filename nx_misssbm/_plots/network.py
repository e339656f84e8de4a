"""The graph itself, coloured by block."""

from contextlib import suppress
from typing import Any

import numpy as np

from .._base.arguments import whole_number
from .._base.errors import InputError
from .._base.tables import plain
from .._base.types import EDGE, Bools, Floats, Ints
from .._data.observation import Observation
from .._fitted.network import FittedNetwork
from .._results.fit import Fit
from . import canvas
from .canvas import FEW_BLOCKS, GREY, MOST_LABELS, PALETTE, PAPER
from .layout import RISE, add_names, positions

with suppress(ImportError):
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection
    from matplotlib.colors import to_rgba_array
    from matplotlib.lines import Line2D

#: More nodes or edges than these would only blacken the page, and take minutes.
_MOST_NODES, _MOST_EDGES = 5_000, 40_000
#: Up to this many edges, arrows can be told apart, and a vector file stays small.
_FEW_EDGES = 1_500
#: Up to this many nodes all are named, and of more only the leaders.
_MOST_NAMED, _N_LEADERS = 80, 15


def plot_network(
    fit: Fit,
    *,
    top_missing: int = 0,
    pos: Any = None,
    names: int | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the observed edges, with the nodes coloured by block and the unobserved ones hollow.

    Nodes of which no pair was observed are grey. Of a graph with over 5,000 nodes, those with the
    most edges are drawn, and of over 40,000 edges a sample: the key then says so.

    Parameters
    ----------
    fit : Fit
        The result of `fit_sbm`.
    top_missing : int, default 0
        How many of the likeliest missing edges to add, as dashed lines.
    pos : mapping or sequence, optional
        Two coordinates for each node, as NetworkX's and igraph's layouts give them. By default
        Fruchterman and Reingold's layout, with each block's nodes drawn towards each other.
    names : int, optional
        How many nodes to name, as far as there is room: the best connected of each block, then the
        second best, and so on. By default all of up to 80 nodes, and else 15.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on and to return. By default, those of a new figure.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> G = ms.observe(nx.les_miserables_graph(), "node", rho=0.6, seed=0)
    >>> ax = ms.plot_network(ms.fit_sbm(G, 2, "node", seed=0), top_missing=10)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['block 0', 'block 1', 'unobserved', 'likely missing edge']
    """
    canvas.require_drawable(fit)
    network = fit._network
    seen = fit._network.sample.ties
    if names is None:
        names = _MOST_NAMED if len(fit.nodes) <= _MOST_NAMED else _N_LEADERS
    names = whole_number("names", names, least=0)
    likely = fit.top_missing(whole_number("top_missing", top_missing, least=0))
    guessed = np.array([(network.places[u], network.places[v]) for u, v, _ in likely], int)
    shown = np.zeros(seen.n_nodes, bool)
    shown[np.argsort(-seen.degrees.sum(axis=0), kind="stable")[:_MOST_NODES]] = True
    shown[guessed] = True
    edges, strength = _edges_among(seen, shown)
    xy = positions(network, shown, edges, strength) if pos is None else _given(fit, pos)

    is_own = ax is None
    ax = ax or canvas.new_axes(height=6.2)
    ax.set_axis_off()
    ax.set_aspect("equal", "datalim")
    _add_edges(ax, xy[edges], strength, fit.directed)
    area = float(np.clip(6_000 / shown.sum(), 4, 50))
    key, numbered = _add_nodes(ax, network, xy, shown, area)
    if likely:
        dashed: dict[str, Any] = {"color": "black", "linewidth": 0.9, "linestyle": (0, (3, 2))}
        ax.add_collection(LineCollection(list(xy[guessed]), zorder=2.5, gapcolor=PAPER, **dashed))
        key.append(Line2D([], [], label="likely missing edge", **dashed))
        if fit.directed:
            _add_heads(ax, xy[guessed], 6, color="black")
    ax.margins(0.06 if names else 0.03)
    counts = f"{shown.sum():,} of {seen.n_nodes:,} nodes, {len(edges):,} of {seen.totals[EDGE]:,}"
    is_whole = shown.all() and len(edges) == seen.totals[EDGE]
    canvas.add_key(ax, key, "" if is_whole else f"Showing {counts} edges")
    engine = ax.figure.get_layout_engine()
    if is_own and engine:  # the names need the final scale
        engine.execute(ax.figure.figure)
    named = _in_turns(network, shown)[:names]
    labels = [plain(network.nodes[i], 26) for i in named]
    add_names(ax, labels, xy[named], xy[shown], area**0.5 / 2, numbered)
    return ax


def _in_turns(network: FittedNetwork, shown: Bools) -> Ints:
    """The first node of each block, then the second, and so on. Those in no block come last."""
    leaders = network.leaders[shown[network.leaders]]
    leaders = leaders[np.argsort(network.labels[leaders], kind="stable")]
    blocks = network.labels[leaders]
    turn = np.arange(len(leaders)) - np.searchsorted(blocks, blocks)
    return np.append(leaders[turn.argsort(kind="stable")], np.flatnonzero(shown & ~network.placed))


def _given(fit: Fit, pos: Any) -> Floats:
    values = canvas.node_values(fit, pos, "pos")
    with suppress(TypeError, ValueError):
        xy = np.array(values, float)
        if xy.shape == (len(values), 2) and np.isfinite(xy).all():
            return xy
    raise InputError("pos does not place every node. Give each two finite coordinates.")


def _edges_among(seen: Observation, shown: Bools) -> tuple[Ints, Floats]:
    """The ends of the edges to draw, and the ranks of their weights, scaled to a mean of 1."""
    chosen = np.flatnonzero((seen.outcome == EDGE) & shown[seen.source] & shown[seen.target])
    if len(chosen) > _MOST_EDGES:
        chosen = np.random.default_rng(0).choice(chosen, _MOST_EDGES, replace=False)
    strength = np.ones(len(chosen))
    if seen.weight is not None and len(chosen):
        weight = seen.weight[chosen]
        strength = (np.searchsorted(np.sort(weight), weight, "right") / len(weight)) ** 2
        strength /= strength.mean()
    return np.column_stack([seen.source[chosen], seen.target[chosen]]), strength


def _add_edges(ax: "Axes", segments: Floats, strength: Floats, directed: bool) -> None:
    crowding = np.sqrt(max(len(segments), 1))
    width = np.clip(14 / crowding, 0.2, 0.9)
    opacity = np.clip(11 / crowding, 0.07, 0.6)
    lines = LineCollection(list(segments), colors="0.3", alpha=opacity, zorder=1)
    lines.set(linewidth=width * (0.3 + 0.7 * strength), rasterized=len(segments) > _FEW_EDGES)
    ax.add_collection(lines)
    if directed and 0 < len(segments) <= _FEW_EDGES:
        _add_heads(ax, segments, 6 * width**0.5, color="0.3", alpha=opacity)


def _add_heads(ax: "Axes", segments: Floats, points: float, **style: Any) -> None:
    """Two thirds of the way along, where the heads of two opposite edges do not meet."""
    along = segments[:, 1] - segments[:, 0]
    angle = np.arctan2(along[:, 1], along[:, 0])
    tips = segments[:, 0] + 2 / 3 * along
    style |= {"headwidth": 3, "headlength": 5, "headaxislength": 4, "pivot": "mid"}
    style |= {"units": "inches", "width": points / 72 / 5, "scale": 72 / points}
    ax.quiver(*tips.T, np.cos(angle), np.sin(angle), **style)


def _add_nodes(
    ax: "Axes", network: FittedNetwork, xy: Floats, shown: Bools, area: float
) -> tuple[list[Any], Floats]:
    """Returns the key to them, and the places of the nodes that bear their block's number."""

    def mark(label: str, marker: str, face: str, edge: str) -> Any:
        return Line2D([], [], ls="", marker=marker, mfc=face, mec=edge, label=plain(label))

    seen = network.observation
    placed = network.placed
    blocks = np.unique(network.labels[shown & placed])
    tops = np.array([_top(xy[shown & placed & (network.labels == q)]) for q in blocks])
    of_block = np.full(network.n_blocks, GREY)
    of_block[blocks] = _colours(blocks, tops)
    key = [canvas.swatch(of_block[q], f"block {q}") for q in blocks]
    numbered = tops[:0]
    if len(blocks) > FEW_BLOCKS:
        key = []
        numbered = tops[:MOST_LABELS]
    for q, top in zip(blocks, numbered, strict=False):
        box = {"boxstyle": "square,pad=0.15", "fc": PAPER, "ec": of_block[q], "lw": 1.2}
        number = ax.annotate(str(q), top, (0, RISE), textcoords="offset points", bbox=box)
        number.set(ha="center", va="center", fontsize=7, fontweight="bold")

    rims = np.where(placed, of_block[network.labels], GREY)
    # Where only pairs were tested, no node counts as observed, and all would be hollow.
    hollow = ~placed if seen.unobserved.all() else seen.unobserved
    faces = np.where(hollow, PAPER, rims)
    width = min(1.3, area**0.5 / 5)
    for side in np.unique(network.side):
        own = shown & (network.side[network.labels] == side)
        marker = "s" if side else "o"
        x, y = xy[own].T
        ax.scatter(x, y, area, marker=marker, fc=faces[own], ec=rims[own], lw=width, zorder=2)
        if seen.side is not None:
            key.append(mark(seen.side_names[side], marker, "0.3", "0.3"))
    if (hollow & placed).any():
        key.append(mark("unobserved", "o", PAPER, "black"))
    if (shown & ~placed).any():
        key.append(mark("no pair observed", "o", PAPER, GREY))
    return key, numbered


def _top(xy: Floats) -> Floats:
    """One of a block's own nodes, since the top of a scattered block may lie in another."""
    aim = np.median(xy[:, 0]), np.quantile(xy[:, 1], 0.97)
    return xy[np.square(xy - aim).sum(axis=1).argmin()]


def _colours(blocks: Ints, tops: Floats) -> list[str]:
    """The first blocks keep theirs. A later one gets a colour that is unlike its neighbours'."""
    rgb = to_rgba_array(PALETTE)[:, :3] * [1.2, 1.5, 1]  # about as the eye weighs them
    likeness = np.exp(-8 * np.linalg.norm(rgb[:, None] - rgb, axis=2))
    chosen = blocks[blocks < FEW_BLOCKS].tolist()
    for k in range(len(chosen), len(blocks)):
        nearness = 1 / (np.square(tops[:k] - tops[k]).sum(axis=1) + 1e-12)
        clash = likeness[:, chosen] @ nearness
        if k < len(PALETTE):
            clash[chosen] = np.inf
        chosen.append(clash.argmin())
    return [PALETTE[k] for k in chosen]
