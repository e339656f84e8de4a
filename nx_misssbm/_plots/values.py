"""A value for each node, in any of the forms that NetworkX, igraph and pandas hold one."""

from collections.abc import Mapping
from typing import Any

from .._base.errors import InputError
from .._results.fit import Fit


def node_values(fit: Fit, given: Any, argument: str) -> list[Any]:
    """In the order of the fitted network, with None where a mapping lacks the node."""
    nodes = fit._network.nodes
    # NetworkX's views, such as G.degree, yield pairs of a node and its value.
    is_view = type(given).__module__.startswith("networkx.")
    try:
        if isinstance(given, Mapping) or is_view or hasattr(given, "to_dict"):
            by_node = dict(given)
        else:
            by_node = {} if isinstance(given, str) else dict(zip(fit.nodes, given, strict=True))
    except (TypeError, ValueError):
        by_node = {}
    if by_node.keys().isdisjoint(nodes):
        raise InputError(
            f"{argument} has no value for the fit's {len(nodes):,} nodes. Give a mapping from "
            "them, such as G.nodes(data='age'), or a list in their order, such as g.vs['age']."
        )
    return list(map(by_node.get, nodes))
