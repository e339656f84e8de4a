"""ICL by the number of blocks, and the bound by iteration."""

from itertools import cycle
from typing import TYPE_CHECKING

from .._fitted.fit import Fit
from .._fitted.summary import label
from .canvas import INK, PALETTE, add_key, axes_for

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: They tell lines apart without colour.
_MARKERS = "os^Dv<>PX"
_SIZE = 5.6, 4.2


def plot_icl(fit: Fit, *, ax: "Axes | None" = None) -> "Axes":
    """Draw ICL against the number of blocks, with a line for each model and design.

    The winner is ringed, and the legend says how far each other line's lowest point is behind it.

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
    >>> ax = ms.plot_icl(ms.fit_sbm(nx.karate_club_graph(), range(1, 5), seed=0))
    >>> ax.lines[0].get_xdata().tolist()
    [1, 2, 3, 4]
    """
    ax, winner, key = axes_for(fit, ax, _SIZE), (fit.model, fit.design), []
    kinds = dict.fromkeys((c.model, c.design) for c in fit.candidates)
    for kind, colour, marker in zip(kinds, cycle(PALETTE), cycle(_MARKERS)):
        points = sorted((c.n_blocks, c.icl) for c in fit.candidates if (c.model, c.design) == kind)
        sizes, icl = zip(*points, strict=True)
        name = ", ".join(label(fit._network, fit._search, *kind))
        if kind != winner:
            name += f" ({min(icl) - fit.icl:+,.1f})"
        (line,) = ax.plot(sizes, icl, color=colour, marker=marker, lw=1.2, label=name)
        if name:
            key.append(line)
        line.set_markersize(4.5 if len(sizes) <= 25 else 2.5)
        if kind != winner:  # close rivals show from behind the winner
            line.set(markerfacecolor="none", linestyle="--", linewidth=0.9, zorder=1.9)
    chosen = f"chosen: {fit.n_blocks} block{'s' * (fit.n_blocks > 1)}"
    ring = ax.scatter(fit.n_blocks, fit.icl, 130, fc="none", ec="black", zorder=3, label=chosen)
    add_key(ax, [*key, ring])
    _finish(ax, "Number of blocks", "ICL (lower is better)")
    return ax


def plot_elbo(fit: Fit, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the lower bound on the log-likelihood at each iteration of the winning start.

    That start is often a partition that the search had already refined, so the climb may be short.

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
    >>> fit = ms.fit_sbm(nx.karate_club_graph(), 3, seed=0)
    >>> len(ms.plot_elbo(fit).lines[0].get_ydata()) == len(fit.elbo_trace)
    True
    """
    ax = axes_for(fit, ax, _SIZE)
    marker = "o" if len(fit.elbo_trace) <= 60 else ""
    ax.plot(fit.elbo_trace, color=INK, marker=marker, markersize=3, lw=1.2)
    _finish(ax, "Iteration" + " (not converged)" * (not fit.converged), "Lower bound (ELBO)")
    return ax


def _finish(ax: "Axes", xlabel: str, ylabel: str) -> None:
    from matplotlib.ticker import MaxNLocator

    ax.set(xlabel=xlabel, ylabel=ylabel)
    for axis, set_limits in ((ax.xaxis, ax.set_xlim), (ax.yaxis, ax.set_ylim)):
        low, high = axis.get_data_interval()
        if high - low < 1:  # a change in the last digits is not blown up to fill the picture
            set_limits(low - 0.9, high + 0.9)
        axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5]))
    ax.yaxis.set_major_formatter(lambda y, _: f"{round(y):,}".replace("-", "−"))
    ax.tick_params(labelsize="small")
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="0.92")
    ax.set_axisbelow(True)
