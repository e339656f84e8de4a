"""Spelling out the flags that a graph leaves implied, since igraph takes them for false."""

from .._graphs.flags import UNMARKED, default_flag, read_flags, spelling_of
from .._graphs.read import unobserved_nodes
from .._graphs.view import GraphView, Scope


def explicit_flags(view: GraphView) -> dict[tuple[Scope, str], list[bool]]:
    """A full column for each flag that the graph uses anywhere."""
    columns: dict[tuple[Scope, str], list[bool]] = {}
    if (unobserved := unobserved_nodes(view)) is not None:
        columns["node", "observed"] = (~unobserved).tolist()
    names = view.names("edge")
    for flag in ("observed", "present"):
        default = default_flag(view, "edge", flag)
        if spelling_of("edge", flag, names) or default != UNMARKED:
            flags = read_flags(view, "edge", flag, names)
            flags[flags == UNMARKED] = default
            columns["edge", flag] = (flags != 0).tolist()
    return columns
