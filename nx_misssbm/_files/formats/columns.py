"""What the formats share in making columns."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ..._base.types import Graph
from ..._graphs import view_of
from ..._graphs.columns import Attributes, Columns
from ..reading import Reading


def columns_of(G: Graph) -> Columns:
    """The columns of a graph of either library, with its attributes in a stable order."""
    view = view_of(G)
    graph, node, edge = (
        {name: view.get(scope, name) for name in sorted(view.names(scope), key=str)}
        for scope in ("graph", "node", "edge")
    )
    values = {name: column[0] for name, column in graph.items()}
    return _with_defaults(Columns(view.nodes, *view.ends, view.directed, values, node, edge))


def keep_edge_ids(reading: Reading, ids: Sequence[str | None]) -> None:
    """Store the file's edge ids as an attribute, unless they only number the edges."""
    numbers = [name.removeprefix("e") for name in filter(None, ids)]
    if not all(map(str.isdigit, numbers)):
        if reading.columns.edge.setdefault("id", list(ids)) != list(ids):
            reading.left_out.append("the ids of its edges, which the attribute 'id' replaces")
    elif any(float(number) > len(ids) for number in filter(str.isascii, numbers)):
        reading.asides.append("the ids of its edges")


def drop_frames(reading: Reading, groups: Collection[Any]) -> None:
    """Leave out the `groups` that have no edge, since those only frame the nodes inside them."""
    columns, ids = reading.columns, set(groups)
    frames = np.array([node in ids for node in columns.nodes], bool)
    frames[columns.source] = frames[columns.target] = False
    if frames.any():
        reading.columns = columns.keeping_nodes(~frames)
        reading.left_out.append(f"{frames.sum():,} group node(s), but not the nodes inside them")


def transposed(rows: list[dict[str, Any]]) -> Attributes:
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
