"""Pictures with a numeric axis: ICL and the lower bound."""

from contextlib import suppress
from itertools import cycle
from typing import Any

import numpy as np

from .._results.fit import Fit
from .._results.summary import label, ranked_by
from .canvas import INK, PALE, PALETTE, add_key, new_axes, require_drawable, swatch

with suppress(ImportError):
    from matplotlib.axes import Axes
    from matplotlib.ticker import FixedLocator, MaxNLocator

#: They tell lines apart without colour.
_MARKERS = "os^Dv<>PX"


def plot_icl(fit: Fit, *, ax: "Axes | None" = None) -> "Axes":
    """Draw ICL against the number of blocks, with a line for each model and design.

    The axis reads the gap to the winner, which is ringed, and is stretched near it so that close
    rivals can be told apart. A grey band is the noise of the search. The legend says how far each
    other line's lowest point is behind.

    It draws on `ax`, or on a new figure, and returns the axes.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> ax = ms.plot_icl(ms.fit_sbm(nx.karate_club_graph(), range(1, 5), seed=0))
    >>> ax.lines[0].get_xdata().tolist()
    [1, 2, 3, 4]
    """
    require_drawable(fit)
    ax = ax or new_axes(height=4.4)
    key: list[Any] = []
    kinds = dict.fromkeys((c.model, c.design) for c in fit.candidates)
    for kind, colour, marker in zip(kinds, cycle(PALETTE), cycle(_MARKERS)):
        own = [c for c in fit.candidates if (c.model, c.design) == kind]
        sizes, gaps = zip(*sorted((c.n_blocks, c.criterion - fit.icl) for c in own), strict=True)
        name = ", ".join(label(fit._network, *kind))
        (line,) = ax.plot(sizes, gaps, color=colour, marker=marker, lw=1.2, label=name)
        line.set_markersize(4.5 if len(sizes) <= 25 else 2.5)
        if kind != (fit.model, fit.design):  # close rivals show from behind the winner
            line.set(markerfacecolor="none", linestyle="--", linewidth=0.9, zorder=1.9)
            line.set_label(f"{name} ({min(gaps):+,.1f})")
        if name:
            key.append(line)
    blocks = "1 block" if fit.n_blocks == 1 else f"{fit.n_blocks} blocks"
    chosen = f"chosen: {blocks}, ICL {fit.icl:,.1f}"
    key.append(ax.scatter(fit.n_blocks, 0, 130, fc="none", ec="black", zorder=3, label=chosen))
    if fit._network.noise > 0.5:
        ax.axhspan(0, fit._network.noise, color=PALE, lw=0, zorder=0)
        key.append(swatch(PALE, "noise of the search"))
    add_key(ax, key)
    _finish(ax, "Number of blocks", ranked_by(fit._network))
    # The axis is even as far as the nearest rival, and then logarithmic.
    apart = (abs(c.criterion - fit.icl) for c in fit.candidates)
    nearest = min((gap for gap in apart if gap > 0.05), default=0)
    ax.set_yscale("asinh", linear_width=max(nearest, 2))
    ticks = np.outer(10 ** np.arange(12), [1, 2, 5]).ravel()
    ticks = ticks[ticks >= max(nearest / 3, 2)]
    ax.yaxis.set_major_locator(FixedLocator([*-ticks[::-1], 0, *ticks]))
    ax.yaxis.set_major_formatter("{x:,.0f}")
    ax.minorticks_off()
    return ax


def plot_elbo(fit: Fit, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the lower bound on the log-likelihood at each iteration of the winning start.

    That start is often a partition that the search had already refined, so the curve may be short.

    It draws on `ax`, or on a new figure, and returns the axes.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> fit = ms.fit_sbm(nx.karate_club_graph(), 3, seed=0)
    >>> len(ms.plot_elbo(fit).lines[0].get_ydata()) == len(fit.elbo_trace)
    True
    """
    require_drawable(fit)
    trace = fit.elbo_trace
    ax = ax or new_axes(height=4.4)
    ax.plot(trace, color=INK, marker="o" if len(trace) <= 60 else "", markersize=3, lw=1.2)
    _finish(ax, "Iteration" if fit.converged else "Iteration (not converged)", "Lower bound (ELBO)")
    return ax


def _finish(ax: "Axes", xlabel: str, ylabel: str) -> None:
    ax.set(xlabel=xlabel, ylabel=ylabel)
    for axis, set_limits in ((ax.xaxis, ax.set_xlim), (ax.yaxis, ax.set_ylim)):
        low, high = axis.get_data_interval()
        if high - low < 1:  # a change in the last digits is not blown up to fill the picture
            set_limits(low - 0.9, high + 0.9)
        axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5]))
    ax.yaxis.set_major_formatter("{x:z,.0f}")
    ax.tick_params(labelsize="small")
    open_frame(ax, "top", "right")


def open_frame(ax: "Axes", *sides: str) -> None:
    """Faint rules across the picture, in place of these `sides` of its frame."""
    ax.spines[list(sides)].set_visible(False)
    ax.grid(axis="y", color="0.92")
    ax.set_axisbelow(True)
