"""Estimates with their intervals: of one network, of many, and a regression's slopes."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from .._base.arguments import whole_number
from .._base.errors import InputError
from .._base.tables import plain
from .._results.estimates import Estimates
from .._results.estimates_summary import cells
from .._results.networks import NetworkEstimates
from .._results.regression import Regression
from .canvas import INK, LITERAL, MOST_LABELS, PALETTE, add_key, new_axes, require_drawable
from .charts import open_frame

with suppress(ImportError):
    from matplotlib.axes import Axes

_FIELDS = "observed", "value", "low", "high"


class _Rows(NamedTuple):
    names: list[Any]
    #: For each row, its numbers by the `_FIELDS`.
    records: list[dict[str, Any]]
    notes: list[str]
    #: What the axis shows, or None if each row has a scale of its own.
    axis: str | None
    level: float
    #: What the crosses are called, if there are any.
    crosses: str | None


def plot_estimates(
    result: Estimates | NetworkEstimates | Regression,
    statistic: str | None = None,
    *,
    k: int = 10,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw estimates with their intervals.

    A cross is the value as observed, with the missing pairs taken for non-edges.

    Parameters
    ----------
    result : Estimates, NetworkEstimates or Regression
        Of one network, its statistics are drawn, each on a scale of its own that starts at 0. Of
        many, one statistic of each, in order. Of a regression, the slopes but for the intercept.
    statistic : str, optional
        For one network, a statistic of the nodes, whose leaders are drawn. For many, a statistic of
        the networks: by default the first.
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
    kinds = Estimates, NetworkEstimates, Regression
    require_drawable(result, kinds, "estimate, estimate_networks or regress")
    if isinstance(result, Regression):
        rows = _slopes(result)
    elif isinstance(result, NetworkEstimates):
        rows = _networks(result, statistic)
    else:
        rows = _statistics(result, statistic, whole_number("k", k))
    numbers = np.array([[each[field] for each in rows.records] for field in _FIELDS], float)
    if rows.axis is None:
        numbers /= np.fmax(np.fmax.reduce(abs(numbers)), 1e-300)

    places, is_crowded = np.arange(len(rows.names)), len(rows.names) > MOST_LABELS
    ax = ax or new_axes(6.4, 1.2 + min(0.42 * len(places), 8))
    observed, value, low, high = numbers
    size = 2.5 if is_crowded else 6
    ax.axvline(0, color="0.8", lw=0.8)
    ax.hlines(places, low, high, color=INK, lw=size / 3)
    key = ax.plot(value, places, "o", color=INK, markersize=size)
    key[0].set_label(f"estimate and {100 * rows.level:g}% interval")
    if rows.crosses:
        key += ax.plot(observed, places, "x", color=PALETTE[1], markersize=size, label=rows.crosses)
        add_key(ax, key)
    beside = ax.get_yaxis_transform()
    for place, note in enumerate([] if is_crowded else rows.notes):
        ax.text(1.02, place, note, transform=beside, va="center", fontsize="small", **LITERAL)
    step = -(-len(places) // MOST_LABELS)
    ax.set_yticks(places[::step], map(plain, rows.names[::step]), **LITERAL)
    ax.set_ylim(len(places) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)
    open_frame(ax, "top", "right", "left")
    if rows.axis is None:
        ax.set_xticks([0])
        ax.set_xlabel("each on its own scale", fontsize="small")
    else:
        ax.set_xlabel(plain(rows.axis), **LITERAL)
    return ax


def _statistics(result: Estimates, statistic: str | None, k: int) -> _Rows:
    records, crosses = result.records(), "as observed" if result.n_draws else None
    if statistic is None and records:
        notes = [f"{x} ({ends})" if result.n_draws else x for _, x, ends in map(cells, records)]
        return _Rows([x["statistic"] for x in records], records, notes, None, result.level, crosses)
    statistic = next(iter(result)) if statistic is None else statistic
    leaders = dict(result.top(statistic, k))
    numbers = result._statistics[statistic]
    records = [{x: numbers[x][result.nodes.index(node)] for x in _FIELDS} for node in leaders]
    notes = [f"{p:.0%} in the first {len(leaders)}" for p in leaders.values() if result.n_draws]
    return _Rows(list(leaders), records, notes, statistic, result.level, crosses)


def _networks(results: NetworkEstimates, statistic: str | None) -> _Rows:
    frame = results.to_frame()
    choices = frame["statistic"].unique().tolist()
    if not choices or (statistic := statistic or choices[0]) not in choices:
        raise InputError(
            f"{statistic!r} is not among the statistics of the networks: "
            f"{', '.join(choices) or 'none'}. Choose one, or estimate it."
        )
    frame = frame[frame["statistic"] == statistic].sort_values("value", ascending=False)
    crosses = "as observed" if any(each.n_draws for each in results.values()) else None
    level = next(iter(results.values())).level
    return _Rows(frame["network"].tolist(), frame.to_dict("records"), [], statistic, level, crosses)


def _slopes(result: Regression) -> _Rows:
    frame = result.to_frame().rename(columns={"uncorrected": "observed"})
    frame = frame[(frame["term"] != "Intercept") | (len(frame) == 1)]
    records = frame.to_dict("records")
    notes = [f"{x} ({ends})" for _, x, ends in map(cells, records)]
    return _Rows(
        frame["term"].tolist(), records, notes, None, result._record["level"], "uncorrected"
    )
