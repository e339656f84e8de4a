"""ICL by the number of blocks, and the bound by iteration."""

from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.types import Floats
from .._results.fit import Fit
from .._results.summary import label, ranked_by
from .canvas import INK, PALETTE, VOID, add_key, axes_for, drawable, open_frame, swatch

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: They tell lines apart without colour.
_MARKERS = "os^Dv<>PX"
_SIZE = 5.6, 4.2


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
    winner, ax, key = (drawable(fit).model, fit.design), axes_for(ax, _SIZE), []
    kinds = dict.fromkeys((c.model, c.design) for c in fit.candidates)
    for kind, colour, marker in zip(kinds, cycle(PALETTE), cycle(_MARKERS)):
        own = (c for c in fit.candidates if (c.model, c.design) == kind)
        sizes, icl = zip(*sorted((c.n_blocks, c.criterion) for c in own), strict=True)
        name = ", ".join(label(fit._network, fit._search, *kind))
        if kind != winner:
            name += f" ({min(icl) - fit.icl:+,.1f})"
        (line,) = ax.plot(sizes, icl, color=colour, marker=marker, lw=1.2, label=name)
        if name:
            key.append(line)
        line.set_markersize(4.5 if len(sizes) <= 25 else 2.5)
        if kind != winner:  # close rivals show from behind the winner
            line.set(markerfacecolor="none", linestyle="--", linewidth=0.9, zorder=1.9)
    chosen = f"chosen: {fit.n_blocks} block{'s' * (fit.n_blocks > 1)}, ICL {fit.icl:,.1f}"
    ring = ax.scatter(fit.n_blocks, fit.icl, 130, fc="none", ec="black", zorder=3, label=chosen)
    band = []
    if (noise := fit._search.noise) > 0.5:
        ax.axhspan(fit.icl, fit.icl + noise, color=VOID, lw=0, zorder=0)
        band.append(swatch(VOID, "noise of the search"))
    add_key(ax, [*key, ring, *band])
    _finish(ax, "Number of blocks", ranked_by(fit._search))
    _stretch(ax, fit.icl, np.array([c.criterion - fit.icl for c in fit.candidates] + [noise]))
    return ax


def _stretch(ax: "Axes", best: float, gaps: Floats) -> None:
    """Even as far as the nearest rival, and then logarithmic."""
    unit = max(min(abs(gaps[abs(gaps) > 0.05]), default=0), 2.0)

    def height(icl: Any) -> Any:
        return np.arcsinh((icl - best) / unit)

    def icl_at(height: Any) -> Any:
        return best + unit * np.sinh(height)

    low, high = height(best + gaps.min()), max(height(best + gaps.max()), 1)
    sizes = np.outer(10 ** np.arange(12), [1, 2, 5] if high - low < 5 else [1, 3]).ravel()
    sizes = sizes[height(best + sizes) > (high - low) / 12]
    ticks = [*-sizes[::-1], 0, *sizes]
    ax.set_yscale("function", functions=(height, icl_at))
    ax.set_yticks(best + np.array(ticks), [f"{tick:,}".replace("-", "−") for tick in ticks])
    ax.set_ylim(icl_at(low - 0.06 * (high - low)), icl_at(high + 0.06 * (high - low)))


def plot_elbo(fit: Fit, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the lower bound on the log-likelihood at each iteration of the winning start.

    That start is often a partition that the search had already refined, so the climb may be short.

    It draws on `ax`, or on a new figure, and returns the axes.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> fit = ms.fit_sbm(nx.karate_club_graph(), 3, seed=0)
    >>> len(ms.plot_elbo(fit).lines[0].get_ydata()) == len(fit.elbo_trace)
    True
    """
    trace, ax = drawable(fit).elbo_trace, axes_for(ax, _SIZE)
    ax.plot(trace, color=INK, marker="o" * (len(trace) <= 60), markersize=3, lw=1.2)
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
    open_frame(ax, "top", "right")
