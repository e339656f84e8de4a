"""What a user's own statistic returns, as numbers."""

from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.types import Graph
from .._io.graphs.view import GraphView
from .statistics import Value


def own_value(name: str, function: Callable[[Graph], Any], H: Graph, view: GraphView) -> Value:
    """A number, several by their keys, or one for each of the nodes that `H` and `view` share."""
    try:
        value = function(H)
    except Exception as error:
        raise InputError(
            f"The statistic {name!r} failed on a completed graph ({error!r}). Make it work on any "
            "graph with these nodes. An imputed edge has only the numbers that all your edges have."
        ) from error
    found = value
    if hasattr(value, "keys") or hasattr(value, "_nodes"):  # a mapping, or NetworkX's degrees
        found = value if isinstance(value, Counter) else _in_order(dict(value), view)
    if isinstance(found, Mapping):
        is_part_of_nodes = all(isinstance(key, str) for key in found) and set(found) < set(
            view.nodes
        )
        if all(isinstance(x, Real) for x in found.values()) and not (found and is_part_of_nodes):
            return found
    elif isinstance(found, Real):
        return np.array(float(found))
    else:
        with suppress(TypeError, ValueError):
            numbers = np.asarray(found)
            if numbers.dtype.kind in "biuf" and numbers.shape in ((), (len(view.nodes),)):
                return numbers.astype(float)
    raise InputError(
        f"The statistic {name!r} returned {repr(value)[:60]}. Make it return one number, a mapping "
        f"of numbers, or one for each of the {len(view.nodes):,} nodes: a mapping, or a list in "
        "their order."
    )


def _in_order(value: dict[Any, Any], view: GraphView) -> Any:
    """A list, if it has a value for each node, and else the mapping itself."""
    nodes = view.nodes
    places = list(range(len(view.nodes)))
    has_indices = view.has_integer_names
    # igraph gives its users indices, even where the vertices have integer names.
    by_name = value.keys() >= set(nodes) and not (has_indices and list(value) == places)
    if by_name and has_indices and value.keys() == set(places) and list(value) != nodes:
        raise InputError(
            "A statistic returned integer keys, which could be the vertices' names or their "
            "indices. Make it return a list in the order of the vertices."
        )
    keys = nodes if by_name else places
    return [value[key] for key in keys] if value.keys() >= set(keys) else value
