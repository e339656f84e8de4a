"""GraphML, written so that every tool reads it alike."""

from collections.abc import Iterator
from itertools import repeat
from typing import Any

from ..columns import Columns
from .xml import TYPES, spelled

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"


def write(columns: Columns, losses: list[str]) -> Iterator[str]:
    """Unlike NetworkX's writer this streams, puts the graph's data first and declares doubles."""
    graph = {name: [value] for name, value in columns.graph.items()}
    scopes = {"graph": graph, "node": columns.node, "edge": columns.edge}
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="{_NAMESPACE}">\n'
    data = {}
    for scope, attributes in scopes.items():
        cells = []
        for number, (name, values) in enumerate(attributes.items()):
            key = f"{scope[0]}{number}"
            kind = next(TYPES[type(value)] for value in values if value is not None)
            declaration = f'for="{scope}" attr.name="{spelled(name)}" attr.type="{kind}"'
            yield f'  <key id="{key}" {declaration}/>\n'
            cells.append(map(_data, repeat(key), values))
        data[scope] = map("".join, zip(repeat(""), *cells, strict=False))
    direction = "directed" if columns.directed else "undirected"
    yield f'  <graph edgedefault="{direction}">{next(data["graph"])}\n'
    ids = [spelled(str(node)) for node in columns.nodes]
    for name, row in zip(ids, data["node"], strict=False):
        yield f'    <node id="{name}">{row}</node>\n'
    for i, j, row in zip(
        columns.source.tolist(), columns.target.tolist(), data["edge"], strict=False
    ):
        yield f'    <edge source="{ids[i]}" target="{ids[j]}">{row}</edge>\n'
    yield "  </graph>\n</graphml>\n"


def _data(key: str, value: Any) -> str:
    return "" if value is None else f'<data key="{key}">{spelled(value)}</data>'
