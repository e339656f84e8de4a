"""The statistics of a whole graph: those that have names, and which of them were asked for."""

from collections.abc import Callable, Container, Iterable, Mapping
from functools import partial
from math import inf
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats, Graph
from .._constants import MOST_CODES
from .._data.context import Column
from .._data.observation import Observation
from .._data.read_context import read_columns
from .._io.graphs.flags import is_blank, parse_flag
from .._io.graphs.view import GraphView
from . import whole
from .whole import Whole

#: A number, one for each node, or several by their keys. A `Counter` has 0 for any other key.
Value: TypeAlias = Floats | Mapping[Any, float]


class Statistic(NamedTuple):
    function: Callable[[Whole], Any]
    of_nodes: bool = False
    range: tuple[float, float] = 0.0, inf
    #: Whether a further edge can only raise it.
    grows: bool = False
    #: What it needs: "direction", "triangles" or "paths".
    needs: str = ""
    is_default: bool = True
    #: Whether some nodes are expected to have no value.
    may_lack: bool = False


_SHARE = 0.0, 1.0
# No function is a lambda, which some of joblib's backends could not send.
STATISTICS = {
    "density": Statistic(whole.density, range=_SHARE, grows=True),
    "mean_degree": Statistic(whole.mean_degree, grows=True),
    "reciprocity": Statistic(whole.reciprocity, range=_SHARE, needs="direction"),
    "transitivity": Statistic(whole.transitivity, range=_SHARE, needs="triangles"),
    "clustering": Statistic(whole.clustering, range=_SHARE, needs="triangles"),
    "efficiency": Statistic(whole.efficiency, range=_SHARE, grows=True, needs="paths"),
    "degree_spread": Statistic(whole.degree_spread),
    "in_degree_spread": Statistic(partial(whole.degree_spread, ends=1), needs="direction"),
    "out_degree_spread": Statistic(partial(whole.degree_spread, ends=0), needs="direction"),
    "degree_distribution": Statistic(whole.degree_distribution, range=_SHARE, is_default=False),
    "giant_component": Statistic(whole.giant_component, range=_SHARE, grows=True),
    "degree": Statistic(Whole.degree, of_nodes=True, grows=True),
    "in_degree": Statistic(partial(Whole.degree, ends=1), True, grows=True, needs="direction"),
    "out_degree": Statistic(partial(Whole.degree, ends=0), True, grows=True, needs="direction"),
    "betweenness": Statistic(whole.betweenness, of_nodes=True, needs="paths"),
    "closeness": Statistic(whole.closeness, of_nodes=True, range=_SHARE, needs="paths"),
    "pagerank": Statistic(whole.pagerank, of_nodes=True, range=_SHARE),
    "eigenvector": Statistic(whole.eigenvector, of_nodes=True, range=_SHARE, is_default=False),
}


def _homophily(name: str, column: Column, raw: list[Any]) -> Statistic:
    return Statistic(partial(whole.homophily, column.values, column.is_nominal), range=(-1.0, 1.0))


def _mixing(name: str, column: Column, raw: list[Any]) -> Statistic:
    known = np.flatnonzero(~np.isnan(column.values))
    _, first, code = np.unique(column.values[known], return_index=True, return_inverse=True)
    if len(first) > 4 * MOST_CODES or not column.is_nominal:
        raise InputError(
            f"mixing:{name} needs a few categories, and {name!r} has {len(first):,} values. Group "
            f"them, or ask for homophily:{name}."
        )
    codes = column.values.copy()
    codes[known], levels = code, [str(raw[i]).removesuffix(".0") for i in known[first]]
    return Statistic(partial(whole.mixing, codes, levels), range=_SHARE)


def _exposure(name: str, column: Column, raw: list[Any]) -> Statistic:
    values = column.values
    if column.is_category:
        try:
            values = np.array(list(map(parse_flag, raw)), float)
        except ValueError as error:
            raise InputError(
                f"exposure:{name} is a mean, and {name!r} holds {error.args[0]!r}. Give it "
                "numbers, or yes and no."
            ) from None
    ends = np.fmin.reduce(values), np.fmax.reduce(values)
    return Statistic(partial(whole.exposure, values), of_nodes=True, range=ends, may_lack=True)


#: The statistics that are written KIND:ATTRIBUTE.
OF_ATTRIBUTES = {"homophily": _homophily, "mixing": _mixing, "exposure": _exposure}


#: Of the names of a statistic's three columns or attributes.
SUFFIXES = "", "_low", "_high"
#: The columns of `Estimates.node_records`, and the attributes of a fit that are numbers.
_RESERVED = "network", "node", "observed", "block", "confidence", "propensity", "icl", "n_blocks"


class Asked(NamedTuple):
    named: dict[str, Statistic]
    own: dict[str, Callable[[Graph], Any]]
    #: All of both, in the order that they were asked for.
    names: list[str]
    #: The attributes that they need, which also help to complete the graph.
    columns: dict[str, Column]


def read_asked(
    statistics: Any,
    homophily: Any,
    view: GraphView,
    seen: Observation,
    with_paths: bool,
    elsewhere: Container[str] = (),
) -> Asked:
    """Paths are followed by default only `with_paths`. `elsewhere` is as in `read_columns`."""
    if statistics is None:
        statistics = [
            name
            for name, x in STATISTICS.items()
            if x.is_default and not _objection(x, seen) and (with_paths or x.needs != "paths")
        ]
    columns = read_columns(view, homophily, "homophily", elsewhere)
    statistics = by_name(statistics)
    statistics |= {k: k for name in columns if (k := f"homophily:{name}") not in statistics}
    own = {label: function for label, function in statistics.items() if callable(function)}
    named = {}
    for label, name in statistics.items():
        kind, _, attribute = str(name).partition(":")
        if kind in OF_ATTRIBUTES and attribute:
            if attribute not in columns:
                columns |= read_columns(view, attribute, kind, elsewhere)
            raw = view.get_or_default("node", attribute)
            named[label] = OF_ATTRIBUTES[kind](attribute, columns[attribute], raw)
        elif label not in own:
            named[label] = _named(name, seen)
    if not statistics:
        raise InputError(f"statistics is empty. Name some of {', '.join(STATISTICS)}.")
    return Asked(named, own, list(statistics), columns)


def by_name(statistics: Any) -> dict[str, Any]:
    """From the name of each result to the name of a statistic, or to a function."""
    if not isinstance(statistics, Mapping):
        is_list = isinstance(statistics, Iterable) and not isinstance(statistics, str)
        statistics = {_text(name): name for name in (statistics if is_list else [statistics])}
    endings = *SUFFIXES[1:], "_standard_error"
    taken = {*_RESERVED, *(_text(name) + ending for name in statistics for ending in endings)}
    if clashes := [name for name in statistics if name in taken]:
        raise InputError(
            f"A statistic cannot be called {clashes[0]!r}, as another column or attribute of the "
            "results is. Rename it."
        )
    return dict(statistics)


def _text(name: Any) -> str:
    if not isinstance(name, str) or is_blank(name):
        raise InputError(
            f"A statistic needs a name, and {name!r} is none. List names, or pass "
            "statistics={'name': function}."
        )
    return name


def _named(name: Any, seen: Observation) -> Statistic:
    if not isinstance(name, str) or name not in STATISTICS:
        raise InputError(
            f"Unknown statistic {name!r}. Choose from {', '.join(STATISTICS)}; write homophily:, "
            "mixing: or exposure: before an attribute; or pass statistics={'name': function}."
        )
    if reason := _objection(STATISTICS[name], seen):
        raise InputError(f"The statistic {name!r} does not apply: {reason}. Leave it out.")
    return STATISTICS[name]


def _objection(statistic: Statistic, seen: Observation) -> str | None:
    if statistic.needs == "direction" and not seen.directed:
        return "the graph is undirected"
    if statistic.needs == "triangles" and seen.side is not None:
        return "a graph with two sides has no triangles"
    return None
