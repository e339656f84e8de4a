"""Spelling out the flags that a graph leaves implied, since igraph takes them for false."""

from typing import Any

import numpy as np

from .._graphs.flags import UNMARKED, default_flag, read_flags, spelling_of
from .._graphs.read import unobserved_nodes
from .._graphs.view import GraphView, Scope


def explicit_flags(view: GraphView) -> dict[tuple[Scope, str], list[Any]]:
    """A column for each flag that the graph uses anywhere, with None only where it must."""
    columns: dict[tuple[Scope, str], list[Any]] = {}
    if _awaits_its_sides(view):
        # As numbers, since igraph turns an absent boolean into false, but keeps a number absent.
        flags = read_flags(view, "node", "observed", view.names("node"))
        columns["node", "observed"] = [None if x == UNMARKED else x for x in flags.tolist()]
    elif (unobserved := unobserved_nodes(view)) is not None:
        columns["node", "observed"] = (~unobserved).tolist()
    names = view.names("edge")
    for flag in ("observed", "present"):
        default = default_flag(view, "edge", flag)
        if spelling_of("edge", flag, names) or default != UNMARKED:
            flags = read_flags(view, "edge", flag, names)
            flags[flags == UNMARKED] = default
            columns["edge", flag] = (flags != 0).tolist()
    return columns


def _awaits_its_sides(view: GraphView) -> bool:
    """Whether the graph looks like a survey of one side, though it does not name its sides.

    What the other nodes are then depends on `bipartite=`, so no flag can be written for them.
    """
    flags, graph = read_flags(view, "node", "observed", view.names("node")), view.names("graph")
    marked, (source, target) = flags != UNMARKED, view.ends
    if graph & {"bipartite", "observed"} or default_flag(view, "node", "observed") != UNMARKED:
        return False
    # The nodes that a survey's respondents leave unmarked are unobserved on either reading.
    if marked.all() or not (0 in flags or (marked.any() and "reveals" in graph)):
        return False
    for name in view.names("node"):
        values = list(map(repr, view.get("node", name)))
        if len(set(values)) == 2 and "None" not in values:
            side = np.array(values) == values[marked.argmax()]
            if side[marked].all() and (side[source] != side[target]).all() and len(source):
                return True
    return False
