"""GML, through NetworkX's writer."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import networkx as nx

from ..columns import Columns
from ..graphs.igraph_view import NX_NAME

_RESERVED = {
    "graph": {"directed", "multigraph", "node", "edge"},
    "node": {"id", "label"},
    "edge": {"source", "target", "key"},
}


def holds(scope: str, name: str, values: list[Any]) -> bool:
    """Whether an attribute is a drawing of yEd's or Cytoscape's, which GML can hold as it is."""
    is_drawing = name in ("graphics", "LabelGraphics")
    return is_drawing and all(isinstance(value, dict | None) for value in values)


def write(columns: Columns, losses: list[str]) -> Iterator[str]:
    node = dict(columns.node)
    if node.get("label") == columns.nodes:
        del node["label"]
    changed = [name for name, value in columns.graph.items() if _changes_type(value)]
    for name, values in [*node.items(), *columns.edge.items()]:
        if any(map(_changes_type, values)):
            changed.append(name)
    changed = [name for name in changed if name not in ("observed", "present")]
    if changed:
        losses.append(
            f"GML writes booleans as 0 and 1 and integers past 32 bits as text, which changes "
            f"{', '.join(map(repr, changed))}. Write GraphML to keep them."
        )
    graph = _with_keys("graph", columns.graph, losses)
    edge = _with_keys("edge", columns.edge, losses)
    node = _with_keys("node", node, losses)
    G = replace(columns, graph=graph, node=node, edge=edge).build("networkx")
    # igraph knows an entity by its name, and not by its number.
    lines = nx.generate_gml(G)
    return (line.replace("&#34;", "&quot;").replace("&#38;", "&amp;") + "\n" for line in lines)


def _changes_type(value: Any) -> bool:
    return isinstance(value, bool) or (isinstance(value, int) and not -(2**31) <= value < 2**31)


def _with_keys(scope: str, attributes: dict[str, Any], losses: list[str]) -> dict[str, Any]:
    """Rename the attributes whose names GML reserves or cannot spell."""
    renamed: dict[str, Any] = {}
    for name, values in attributes.items():
        key = re.sub(r"\W", "_", name, flags=re.ASCII).lstrip("_")
        key = key if key[:1].isalpha() else "x" + key
        while key in _RESERVED[scope] or key in renamed or (key != name and key in attributes):
            key += "_"
        if name not in (key, NX_NAME):
            losses.append(
                f"GML cannot name the {scope} attribute {name!r}, so it is written as {key!r}."
            )
        renamed[key] = values
    return renamed
