"""Taking a library's graph apart into columns."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ..._base.types import Graph
from ..._graphs import view_of
from ..._graphs.columns import Attributes, Columns


def columns_of(G: Graph) -> Columns:
    """The columns of a graph of either library, with its attributes in a stable order."""
    view = view_of(G)
    graph, node, edge = (
        {name: view.get(scope, name) for name in sorted(view.names(scope), key=str)}
        for scope in ("graph", "node", "edge")
    )
    values = {name: column[0] for name, column in graph.items()}
    return _with_defaults(Columns(view.nodes, *view.ends, view.directed, values, node, edge))


def columns_in_file_order(G: Graph, directed: bool | None) -> Columns:
    """The columns of a directed NetworkX multigraph whose edge keys number the file's edges."""
    position = {node: i for i, node in enumerate(G)}
    edges = sorted(G.edges(keys=True, data=True), key=lambda edge: int(edge[2]))
    source, target = (np.array([position[edge[k]] for edge in edges], np.int32) for k in (0, 1))
    node, edge = _transposed(list(G.nodes.values())), _transposed([edge[3] for edge in edges])
    return _with_defaults(Columns(list(G), source, target, directed, dict(G.graph), node, edge))


def keep_edge_ids(columns: Columns, ids: Sequence[str | None]) -> None:
    """Store the file's edge ids as an attribute, unless they only count the edges."""
    if any(name and not name.removeprefix("e").isdigit() for name in ids):
        columns.edge.setdefault("id", list(ids))


def _transposed(rows: list[dict[str, Any]]) -> Attributes:
    names = dict.fromkeys(chain.from_iterable(rows))
    return {name: [row.get(name) for row in rows] for name in names}


def _with_defaults(columns: Columns) -> Columns:
    """Apply the file's defaults, which NetworkX only keeps on the graph."""
    for key, attributes, size in (
        ("node_default", columns.node, len(columns.nodes)),
        ("edge_default", columns.edge, len(columns.source)),
    ):
        if isinstance(columns.graph.get(key), Mapping):
            for name, default in columns.graph.pop(key).items():
                values = attributes.get(name, [None] * size)
                attributes[name] = [default if value is None else value for value in values]
    return columns
