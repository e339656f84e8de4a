"""The two sides of a bipartite graph."""

import numpy as np

from .._base.errors import InputError
from .._base.types import Bools, Ints
from .._observations.observation import EDGE, Observation
from .partitions import read_partition
from .view import GraphView


def read_sides(
    view: GraphView, name: str | None, outcome: Ints
) -> tuple[Bools | None, tuple[str, str]]:
    """Which nodes have the second value of the attribute `name`, and a name for each side.

    By default the attribute is the one that the graph names.
    """
    if name is None and "bipartite" in view.names("graph"):
        named = view.get("graph", "bipartite")[0]
        name = named if isinstance(named, str) and named in view.names("node") else None
    if name is None:
        return None, Observation.side_names
    if not isinstance(name, str):
        raise InputError(
            f"bipartite is {name!r}. Give the name of the node attribute that holds the sides."
        )
    codes, values = read_partition(view, name, "bipartite")
    if len(values) != 2:
        raise InputError(
            f"bipartite names {name!r}, which has {len(values):,} value(s), such as {values[:3]}. "
            "Name a node attribute with two."
        )
    source, target = view.ends
    within = np.flatnonzero((codes[source] == codes[target]) & (outcome == EDGE))
    if len(within):
        raise InputError(
            f"{len(within):,} edge(s) join two nodes of one side, such as "
            f"{view.name_element('edge', within[0])}, whose {name!r} is "
            f"{values[codes[source[within[0]]]]!r} at both ends. Remove them or correct the sides, "
            "or fit the graph as one of a single kind of node."
        )
    # A number or a truth value means nothing without its attribute.
    first, second = (value if isinstance(value, str) else f"{name}={value}" for value in values)
    return codes == 1, (first, second)
