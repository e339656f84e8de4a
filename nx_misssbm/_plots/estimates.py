"""Estimates and their intervals, beside the values as observed."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arguments import whole_number
from .._base.errors import InputError
from .._base.tables import plain
from .._results.estimates import Estimates
from .._results.estimates_summary import cells
from .canvas import INK, LITERAL, PALETTE, axes_for, open_frame

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROW_INCHES = 0.42


def plot_estimates(
    result: Estimates, statistic: str | None = None, *, k: int = 10, ax: "Axes | None" = None
) -> "Axes":
    """Draw each statistic of the network with its interval, or the leaders by one of the nodes.

    A cross is the value as observed, with the missing pairs taken for non-edges.

    Parameters
    ----------
    result : Estimates
        The result of `estimate`.
    statistic : str, optional
        A statistic of the nodes. By default those of the network are drawn, if there are any, each
        on a scale of its own that starts at 0.
    k : int, default 10
        How many leaders to draw.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on and to return. By default, those of a new figure.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> ax = ms.plot_estimates(ms.estimate(nx.karate_club_graph()), "betweenness", k=2)
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['0', '33']
    """
    if not isinstance(result, Estimates):
        raise InputError(f"Cannot draw a {type(result).__name__}. Pass the result of estimate.")
    fields, records = ("observed", "value", "low", "high"), result.records()
    if statistic is None and records:
        labels = [plain(each["statistic"]) for each in records]
        numbers = np.array([[each[field] for each in records] for field in fields])
        texts = [("{1} ({2})" if result.n_draws else "{1}").format(*cells(x)) for x in records]
        numbers /= np.fmax(np.fmax.reduce(abs(numbers)), 1e-300)
    else:
        statistic = next(iter(result)) if statistic is None else statistic
        places, chances = result._leaders(statistic, whole_number("k", k))
        labels = [plain(result.nodes[i]) for i in places]
        numbers = np.array([result._statistics[statistic][field][places] for field in fields])
        texts = [f"{p:.0%} in the first {len(places)}" * bool(result.n_draws) for p in chances]

    ax = axes_for(ax, (6.4, 1.2 + _ROW_INCHES * len(labels)))
    _draw_rows(ax, labels, numbers, texts, result)
    if statistic is None:
        ax.set_xticks([0])
        ax.set_xlabel("each on its own scale", fontsize="small")
    else:
        ax.set_xlabel(plain(statistic), **LITERAL)
    return ax


def _draw_rows(
    ax: "Axes", labels: list[str], numbers: Any, texts: list[str], result: Estimates
) -> None:
    rows, (observed, value, low, high) = np.arange(len(labels)), numbers
    ax.axvline(0, color="0.8", lw=0.8)
    ax.hlines(rows, low, high, color=INK, lw=2)
    ax.plot(value, rows, "o", color=INK, label=f"estimate and {100 * result.level:g}% interval")
    if result.n_draws:
        ax.plot(observed, rows, "x", color=PALETTE[1], label="as observed")
        ax.legend(
            loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False, fontsize="small"
        )
    beside = ax.get_yaxis_transform()
    for row, text in enumerate(texts):
        ax.text(1.02, row, text, transform=beside, va="center", fontsize="small", **LITERAL)
    ax.set_yticks(rows, labels, **LITERAL)
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)
    open_frame(ax, "top", "right", "left")
