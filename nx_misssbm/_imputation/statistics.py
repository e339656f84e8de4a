"""The statistics of a whole graph: those that have names, and the user's own."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import partial
from math import inf
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats, Graph
from .._data.context import Column
from .._data.observation import Observation
from .._io.graphs.flags import is_blank
from .._io.graphs.view import GraphView
from . import whole
from .whole import Whole


class Statistic(NamedTuple):
    function: Callable[[Whole], Any]
    of_nodes: bool = False
    range: tuple[float, float] = 0.0, inf
    #: Whether a further edge can only raise it.
    grows: bool = False
    #: What it needs: "direction", "triangles" or "paths".
    needs: str = ""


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
    "giant_component": Statistic(whole.giant_component, range=_SHARE, grows=True),
    "degree": Statistic(Whole.degree, of_nodes=True, grows=True),
    "in_degree": Statistic(partial(Whole.degree, ends=1), True, grows=True, needs="direction"),
    "out_degree": Statistic(partial(Whole.degree, ends=0), True, grows=True, needs="direction"),
    "betweenness": Statistic(whole.betweenness, of_nodes=True, needs="paths"),
    "closeness": Statistic(whole.closeness, of_nodes=True, range=_SHARE, needs="paths"),
    "pagerank": Statistic(whole.pagerank, of_nodes=True, range=_SHARE),
}


def homophily_of(column: Column) -> Statistic:
    return Statistic(partial(whole.homophily, column.values, column.is_nominal), range=(-1.0, 1.0))


#: Of the names of a statistic's three columns or attributes.
SUFFIXES = "", "_low", "_high"
#: The columns of `Estimates.node_records`, and the attributes of a fit that are numbers.
_RESERVED = "node", "observed", "block", "confidence", "propensity", "icl", "n_blocks"


class Asked(NamedTuple):
    named: dict[str, Statistic]
    own: dict[str, Callable[[Graph], Any]]
    #: All of both, in the order that they were asked for.
    names: list[str]


def read_asked(
    statistics: Any, homophily: Mapping[str, Column], seen: Observation, with_paths: bool
) -> Asked:
    """`with_paths` says whether the statistics of paths are among the default ones."""
    if statistics is None:
        statistics = [
            name
            for name, statistic in STATISTICS.items()
            if not _objection(statistic, seen) and (with_paths or statistic.needs != "paths")
        ]
    if not isinstance(statistics, Mapping):
        is_list = isinstance(statistics, Iterable) and not isinstance(statistics, str)
        statistics = {_text(name): name for name in (statistics if is_list else [statistics])}
    own = {_text(name): function for name, function in statistics.items() if callable(function)}
    named = {_text(k): _named(name, seen) for k, name in statistics.items() if k not in own}
    for attribute, column in homophily.items():
        if (name := f"homophily:{attribute}") not in own:
            named[name] = homophily_of(column)
    if not (named or own):
        raise InputError(f"statistics is empty. Name some of {', '.join(STATISTICS)}.")
    names = list(dict.fromkeys([*statistics, *named]))
    taken = {*_RESERVED, *(name + suffix for name in names for suffix in SUFFIXES[1:])}
    if clashes := [name for name in names if name in taken]:
        raise InputError(
            f"A statistic cannot be called {clashes[0]!r}, as another column or attribute of the "
            "results is. Rename it."
        )
    return Asked(named, own, names)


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
            f"Unknown statistic {name!r}. Choose from {', '.join(STATISTICS)}; name an attribute "
            "in homophily; or pass statistics={'name': function}."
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


def own_value(name: str, function: Callable[[Graph], Any], H: Graph, view: GraphView) -> Floats:
    """A number, or one for each of the `view`'s nodes, which are those of `H` in its order."""
    nodes = view.nodes
    try:
        value = function(H)
    except Exception as error:
        raise InputError(
            f"The statistic {name!r} failed on a completed graph ({error!r}). Make it work on any "
            "graph with these nodes. An imputed edge has only the numbers that all your edges have."
        ) from error
    try:
        numbers = _in_order(value, nodes, view.has_integer_names)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError):
        numbers = None
    if (
        numbers is None
        or numbers.dtype.kind not in "biuf"
        or numbers.shape not in ((), (len(nodes),))
    ):
        raise InputError(
            f"The statistic {name!r} returned {repr(value)[:60]}. Make it return one number, or "
            f"one for each of the {len(nodes):,} nodes: a mapping, or a list in their order."
        )
    return numbers.astype(float)


def _in_order(value: Any, nodes: list[Hashable], has_indices: bool) -> Any:
    if isinstance(value, Real):
        return np.array(float(value))
    if hasattr(value, "keys") or hasattr(value, "_nodes"):  # a mapping, or NetworkX's degrees
        value, places = dict(value), list(range(len(nodes)))
        # igraph gives its users indices, even where the vertices have integer names.
        by_name = value.keys() >= set(nodes) and not (has_indices and list(value) == places)
        if by_name and has_indices and value.keys() == set(places) and list(value) != nodes:
            raise InputError(
                "A statistic returned integer keys, which could be the vertices' names or their "
                "indices. Make it return a list in the order of the vertices."
            )
        keys = nodes if by_name else places
        value = [value[key] for key in keys]
    return np.asarray(value)
