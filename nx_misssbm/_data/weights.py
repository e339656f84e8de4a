"""The weights of a graph's edges."""

from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats, Ints
from .._io.graphs.view import GraphView
from .._observations.observation import EDGE


def read_weights(view: GraphView, name: str, outcome: Ints) -> Floats:
    """One for each edge. Placeholders, non-edges and self-loops need none, and get 0."""
    if not isinstance(name, str) or name not in view.names("edge"):
        raise InputError(
            f"weight is {name!r}, which no edge has. "
            f"Name one of the edge attributes, {sorted(map(str, view.names('edge')))}."
        )
    values, needed = view.get_or_default("edge", name), (outcome == EDGE) & np.not_equal(*view.ends)
    weights = np.fromiter(map(_number, values), float, len(values))
    if len(bad := np.flatnonzero(needed & ~((weights > 0) & np.isfinite(weights)))):
        value = values[bad[0]]
        found = f"has no {name!r}" if value is None else f"has {name}={value!r}"
        raise InputError(
            f"{len(bad):,} edge(s) lack a positive weight: the {view.name_element('edge', bad[0])} "
            f"{found}. Give every edge a positive number. Mark a pair whose count is 0 with "
            "present=False, or remove it."
        )
    return np.where(needed, weights, 0.0)


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan
