"""GraphML: repaired for NetworkX's reader, and written so that every tool reads it alike."""

from collections.abc import Iterator
from itertools import repeat
from typing import Any
from xml.etree.ElementTree import Element

from networkx import GraphMLReader

from ..._base.errors import warn
from ..._graphs.columns import Columns
from ..._graphs.flags import is_blank
from ..direction import declared_direction, warn_if_only_drawn_directed
from .columns import columns_in_file_order, keep_edge_ids
from .xml_tree import Document, networkx_type

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}
# A parser turns bare line breaks and tabs into spaces inside a tag, and \r into \n anywhere.
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {c: f"&#{ord(c)};" for c in "\t\n\r"}
)


def read(text: str, directed: bool | None) -> Columns:
    document = Document(text, "graphml", lambda uri: uri if "yworks" in uri else _NAMESPACE)
    nodes, edges = document.all("node"), document.all("edge")
    for hyperedge in document.all("hyperedge"):
        document.fail(hyperedge, "a hyperedge is not a pair. Replace it with edges.")
    document.check_ids(nodes, edges)
    default = {"directed": True, "undirected": False}.get(
        document.graph.get("edgedefault", "").strip().lower()
    )
    own = (document.typed(e, e.attrib.pop("directed", ""), "boolean", "directed") for e in edges)
    declared = declared_direction(default, own, directed)
    _repair_data(document)
    _flatten(document, nodes, edges)

    # Read as directed and numbered, no edge is merged with another or turned round.
    ids = [edge.get("id") for edge in edges]
    document.graph.set("edgedefault", "directed")
    for number, edge in enumerate(edges):
        edge.set("id", str(number))
    reader = GraphMLReader(force_multigraph=True)
    G = reader.make_graph(document.graph, *reader.find_graphml_keys(document.root))
    columns = columns_in_file_order(G, declared)
    keep_edge_ids(columns, ids)
    if directed is None and ("SUID" in columns.node or "yworks.com" in text[:2000]):
        warn_if_only_drawn_directed(columns)
    return columns


def _repair_data(document: Document) -> None:
    """Give each key a name, a known type and an id of its own, and spell its values plainly."""
    keys: dict[tuple[str, str | None], Element] = {}
    for number, key in enumerate(document.all("key")):
        # Cytoscape uses one id for a node key and an edge key, whose types may differ.
        keys[key.get("for", "all"), key.get("id")] = key
        keys.setdefault(("all", key.get("id")), key)
        key.attrib.setdefault("attr.name", key.get("id", ""))
        key.set("attr.type", networkx_type(key.get("attr.type", "").strip().lower()))
        key.set("id", str(number))
        for default in key.findall(document.prefix + "default"):
            if len(default) or not _respell(document, default, key) or is_blank(default.text):
                key.remove(default)
    for scope in ("graph", "node", "edge"):
        for element in document.all(scope):
            for data in element.findall(document.prefix + "data"):
                name = data.get("key")
                if (scope, name) not in keys and ("all", name) not in keys:
                    document.fail(data, f"the key {name!r} is not declared. Add its <key>.")
                key = keys.get((scope, name), keys["all", name])
                data.set("key", key.attrib["id"])
                if not len(data) and not _respell(document, data, key):
                    element.remove(data)
    for key in document.all("key"):
        if key.get("for", "all") == "all":  # NetworkX ignores such a key's default
            for scope in ("node", "edge"):
                twin = Element(key.tag, key.attrib | {"id": scope + key.attrib["id"], "for": scope})
                twin.extend(key)
                document.root.append(twin)


def _respell(document: Document, element: Element, key: Element) -> bool:
    """Rewrite the text of `element` as NetworkX expects it. False if it holds no value."""
    value = document.typed(element, element.text, key.attrib["attr.type"], key.attrib["attr.name"])
    element.text = str(value)
    return value is not None and "yfiles.type" not in key.attrib


def _flatten(document: Document, nodes: list[Element], edges: list[Element]) -> None:
    """Lift the members of nested groups into the graph. A group with no edge is only a frame."""
    ends = {edge.get(end) for edge in edges for end in ("source", "target")}
    members = [
        node
        for node in nodes
        if node.get("id") in ends or node.find(document.prefix + "graph") is None
    ]
    if frames := len(nodes) - len(members):
        warn(f"Left out {frames:,} group node(s), and kept the nodes inside them.")
    data = document.prefix + "data"
    for element in members + edges:
        element.attrib.pop("yfiles.foldertype", None)
        element[:] = element.findall(data)
    document.graph[:] = document.graph.findall(data) + members + edges


def write(columns: Columns) -> Iterator[str]:
    """Unlike NetworkX's writer this streams, puts the graph's data first and declares doubles."""
    graph = {name: [value] for name, value in columns.graph.items()}
    scopes = {"graph": graph, "node": columns.node, "edge": columns.edge}
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="{_NAMESPACE}">\n'
    data = {}
    for scope, attributes in scopes.items():
        cells = []
        for number, (name, values) in enumerate(attributes.items()):
            key = f"{scope[0]}{number}"
            kind = next(_TYPES[type(value)] for value in values if value is not None)
            declaration = f'for="{scope}" attr.name="{_text(name)}" attr.type="{kind}"'
            yield f'  <key id="{key}" {declaration}/>\n'
            cells.append(map(_data, repeat(key), values))
        data[scope] = map("".join, zip(repeat(""), *cells, strict=False))
    direction = "directed" if columns.directed else "undirected"
    yield f'  <graph edgedefault="{direction}">{next(data["graph"])}\n'
    ids = [_text(str(node)) for node in columns.nodes]
    for name, row in zip(ids, data["node"], strict=False):
        yield f'    <node id="{name}">{row}</node>\n'
    for i, j, row in zip(
        columns.source.tolist(), columns.target.tolist(), data["edge"], strict=False
    ):
        yield f'    <edge source="{ids[i]}" target="{ids[j]}">{row}</edge>\n'
    yield "  </graph>\n</graphml>\n"


def _data(key: str, value: Any) -> str:
    return "" if value is None else f'<data key="{key}">{_text(value)}</data>'


# As Java spells them, since GraphML takes its types from there.
_JAVA = {"True": "true", "False": "false", "nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.translate(_ESCAPES)
    text = repr(value)
    return _JAVA.get(text, text)
