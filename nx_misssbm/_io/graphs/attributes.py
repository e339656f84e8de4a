"""Writing results and flags to a graph."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..._base.errors import warn
from ..._base.types import MISSING, NON_EDGE, Bools, Ints
from .flags import UNMARKED, default_flag, spelling_of
from .view import ABSENT, GraphView, Scope


def replace_attributes(
    view: GraphView, columns: Mapping[tuple[Scope, str], Sequence[Any] | None]
) -> None:
    """Set each column, or delete it if it is None. Any failure, Ctrl-C too, restores the graph."""
    if (parent := view.detach()) and _has_results(parent, columns):
        warn(
            "The graph is a view, whose nodes and edges are its parent's and already have results. "
            "Those were kept. Pass G.subgraph(...).copy(), or another prefix, to store these."
        )
        columns = {key: values for key, values in columns.items() if key[0] == "graph"}
    names = {scope: view.names(scope) for scope in {scope for scope, _ in columns}}
    for shared in filter(view.shares_attributes, sorted(names)):
        warn(
            f"No result was written to the {shared}s, which share their attributes. Pass a graph "
            f"whose {shared}s have their own, such as nx.Graph(G) or nx.DiGraph(G), or write=False."
        )
        columns = {key: values for key, values in columns.items() if key[0] != shared}
    before = {
        (scope, name): view.get(scope, name, ABSENT) if name in names[scope] else None
        for scope, name in columns
    }
    try:
        _apply(view, columns)
    except BaseException:
        _apply(view, before)
        raise


def _has_results(graph: GraphView, columns: Iterable[tuple[Scope, str]]) -> bool:
    """Whether every node has one of these columns, as after a call on the whole graph."""
    held = [name for scope, name in columns if scope == "node" and name in graph.names("node")]
    return any(None not in graph.get("node", name) for name in held)


def _apply(view: GraphView, columns: Mapping[tuple[Scope, str], Sequence[Any] | None]) -> None:
    for (scope, name), values in columns.items():
        if values is None:
            view.delete(scope, name)
        else:
            view.put(scope, name, values)


def write_flags(view: GraphView, unobserved: Bools | None, outcome: Ints) -> None:
    """Flag every edge, and every node unless `unobserved` is None: igraph takes a gap for false."""
    flags: dict[tuple[Scope, str], Bools] = {("edge", "observed"): outcome != MISSING}
    if unobserved is not None:
        flags["node", "observed"] = ~unobserved
        view.delete("graph", spelling_of("graph", "observed", view.names("graph")) or "observed")
    if (
        (outcome == NON_EDGE).any()
        or spelling_of("edge", "present", view.names("edge"))
        or default_flag(view, "edge", "present") != UNMARKED
    ):
        flags["edge", "present"] = outcome != NON_EDGE
    for (scope, flag), values in flags.items():
        view.put(scope, spelling_of(scope, flag, view.names(scope)) or flag, values.tolist())
