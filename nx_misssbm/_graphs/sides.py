"""The two sides of a bipartite graph."""

import numpy as np

from .._base.errors import InputError
from .._base.types import Bools, Ints
from .._observations.observation import EDGE, Observation
from .partitions import read_partition
from .view import GraphView


def read_sides(view: GraphView, name: str | None) -> tuple[Bools | None, tuple[str, str]]:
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
    codes, values = read_partition(view, name, "bipartite", gaps=True)
    if (lacking := codes < 0).any():
        raise InputError(
            f"bipartite names {name!r}, which has no value on {lacking.sum():,} node(s), such as "
            f"{view.nodes[lacking.argmax()]!r}. Give every node its side."
        )
    if len(values) != 2:
        raise InputError(
            f"bipartite names {name!r}, which has {len(values):,} value(s), such as {values[:3]}. "
            "Name a node attribute with two."
        )
    # A number or a truth value means nothing without its attribute.
    first, second = (value if isinstance(value, str) else f"{name}={value}" for value in values)
    return codes == 1, (first, second)


def require_edges_across(
    view: GraphView, side: Bools, names: tuple[str, str], outcome: Ints
) -> None:
    source, target = view.ends
    within = np.flatnonzero((side[source] == side[target]) & (outcome == EDGE) & (source != target))
    if len(within):
        raise InputError(
            f"{len(within):,} edge(s) join two nodes of one side, such as "
            f"{view.name_element('edge', within[0])}, with both ends on the side "
            f"{names[int(side[source[within[0]]])]!r}. Remove them or correct the sides, or fit "
            "the graph as one of a single kind of node."
        )
