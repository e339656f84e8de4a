"""GEXF, through NetworkX's reader and writer."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element, indent, tostring

from networkx.readwrite.gexf import GEXFReader, GEXFWriter

from ..._base.errors import InputError, warn
from ..._graphs.columns import Attributes, Columns
from ..direction import declared_direction
from .columns import columns_in_file_order, keep_edge_ids
from .xml_tree import Document, networkx_type

# NetworkX gives a meaning to attributes called id, key, type, start and so on. The user's pass
# through it behind this prefix.
_SHIELD = "user:"
_NAMESPACE = "http://www.gexf.net/1.2draft"
_DIRECTED = {"directed": True, "mutual": True, "undirected": False}


def read(text: str, directed: bool | None) -> Columns:
    document = Document(text, "gexf", lambda uri: _NAMESPACE + "/viz" * uri.endswith("viz"))
    edges, default = document.all("edge"), document.graph.get("defaultedgetype", "undirected")
    document.check_ids(document.all("node"), edges)
    _repair_attributes(document)
    kinds = [edge.attrib.pop("type", default).lower() for edge in edges]
    declared = declared_direction(_DIRECTED.get(default), map(_DIRECTED.get, kinds), directed)

    for edge in edges:
        if (
            weight := document.typed(edge, edge.attrib.pop("weight", ""), "double", "weight")
        ) is not None:
            edge.set("weight", str(weight))

    # Read as directed and numbered, no edge is merged with another or turned round.
    ids = [edge.get("id") for edge in edges]
    document.graph.set("defaultedgetype", "directed")
    for number, (edge, kind) in enumerate(zip(edges, kinds, strict=True)):
        edge.attrib.update(id=str(number), type="mutual" if kind == "mutual" else "directed")
    reader = GEXFReader()
    reader.simple_graph = False
    try:
        G = reader.make_graph(document.graph)
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"A time or a visual setting cannot be read ({error}). Export the file again."
        ) from None
    columns = columns_in_file_order(G, declared)
    numbers = columns.edge.pop("id", [])
    if columns.graph.get("mode") == "static":
        del columns.graph["mode"]
    if columns.node.get("label") in (columns.nodes, [None] * len(columns.nodes)):
        del columns.node["label"]
    columns.node, columns.edge = _unshielded(columns.node), _unshielded(columns.edge)
    keep_edge_ids(columns, [ids[int(number)] for number in numbers])
    return columns


def _repair_attributes(document: Document) -> None:
    """Shield the titles, reduce the types to those that NetworkX knows, and respell the values."""
    declared: dict[tuple[str | None, str | None], tuple[str, str]] = {}
    for group in document.all("attributes"):
        if group.get("class") not in ("node", "edge"):
            document.fail(group, "attributes need the class 'node' or 'edge'. Add it.")
        for attribute in group:
            title = attribute.get("title") or attribute.get("id", "")
            kind = networkx_type(attribute.get("type", "").lower())
            attribute.attrib.update(title=_SHIELD + title, type=kind)
            declared[group.get("class"), attribute.get("id")] = kind, title
            for default in attribute.findall(document.prefix + "default"):
                default.text = _spelling(document.typed(default, default.text, kind, title))
                if not default.text:
                    attribute.remove(default)
    declared.setdefault(("edge", "weight"), ("double", "weight"))
    for scope in ("node", "edge"):
        for element in document.all(scope):
            for values in element.findall(document.prefix + "attvalues"):
                values[:] = [cell for cell in values if _respell(document, cell, scope, declared)]


def _respell(
    document: Document, cell: Element, scope: str, declared: dict[Any, tuple[str, str]]
) -> bool:
    """Rewrite one value as NetworkX expects it. False if it is blank."""
    key = cell.attrib.setdefault("for", cell.get("id", ""))  # GEXF 1.0 says id
    if (scope, key) not in declared:
        document.fail(cell, f"the attribute {key!r} is not declared. Add its <attribute>.")
    value = document.typed(cell, cell.get("value"), *declared[scope, key])
    cell.set("value", _spelling(value))
    return value is not None


def _spelling(value: Any) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _unshielded(attributes: Attributes) -> Attributes:
    ordered = sorted(attributes, key=lambda name: name.startswith(_SHIELD))  # the user's win
    return {name.removeprefix(_SHIELD): attributes[name] for name in ordered}


def write(columns: Columns) -> Iterator[str]:
    # The nodes carry `observed` by now, so the graph's own flag is no loss.
    if lost := sorted(columns.graph.keys() - {"name", "observed"}):
        warn(
            f"GEXF has no graph attributes, so the file lacks {', '.join(map(repr, lost))}. "
            "Write GraphML to keep them."
        )
    graph = {"name": str(columns.graph.get("name", ""))}
    node, edge = _shielded(columns.node, "label", str), _shielded(columns.edge, "weight", float)
    writer = GEXFWriter(replace(columns, graph=graph, node=node, edge=edge).build("networkx"))
    for attribute in writer.xml.iter("attribute"):
        attribute.set("title", attribute.attrib["title"].removeprefix(_SHIELD))
    indent(writer.xml)
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield tostring(writer.xml, encoding="unicode") + "\n"


def _shielded(attributes: Attributes, native: str, kind: type) -> Attributes:
    """Shield all but the layout and `native`, for which GEXF has a place if it is of `kind`."""
    return {
        name
        if (name == "viz" and any(isinstance(value, dict) for value in values))
        or (name == native and all(isinstance(value, kind) for value in values))
        else _SHIELD + name: values
        for name, values in attributes.items()
    }
