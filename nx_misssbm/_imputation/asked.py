"""The statistics that a user asked for: by name, or as functions of their own."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats, Graph
from .._data.context import Column
from .._data.observation import Observation
from .._io.graphs.flags import is_blank
from .statistics import STATISTICS, Statistic, homophily_of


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
    return Asked(named, own, list(dict.fromkeys([*statistics, *named])))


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


def own_value(
    name: str, function: Callable[[Graph], Any], H: Graph, nodes: list[Hashable]
) -> Floats:
    """A number, or one for each of `nodes`, which are those of `H` in its order."""
    try:
        value = function(H)
    except Exception as error:
        raise InputError(
            f"The statistic {name!r} failed on a completed graph ({error!r}). Make it work on any "
            "graph with these nodes, in which an imputed edge has no attributes of yours."
        ) from error
    try:
        numbers = _in_order(value, nodes)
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


def _in_order(value: Any, nodes: list[Hashable]) -> Any:
    if isinstance(value, Real):
        return np.array(float(value))
    if hasattr(value, "keys") or hasattr(value, "_nodes"):  # a mapping, or NetworkX's degrees
        value = dict(value)
        keys = nodes if nodes[0] in value and nodes[-1] in value else range(len(nodes))
        value = [value[key] for key in keys]
    return np.asarray(value)
