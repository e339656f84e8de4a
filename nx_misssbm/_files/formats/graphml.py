"""GraphML, read in one pass that keeps columns and forgets the elements."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count, repeat
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from ..._graphs.columns import Attributes, Columns, filled
from ..._graphs.flags import is_blank
from ..direction import declared_direction, warn_if_only_drawn_directed
from ..reading import Reading
from .columns import drop_frames, keep_edge_ids
from .xml import Document
from .xml_values import typed, typed_column

_DEFAULTS = {"directed": True, "undirected": False}
_KNOWN = {"id", "source", "target", "directed", "yfiles.foldertype"}
_DRAWING = "yEd's drawing"
# What is kept of a drawing, under the names that NetworkX gives it.
_DRAWN: dict[str, list[tuple[str, str | None]]] = {
    "shape_type": [("GenericNode", "configuration"), ("*/Shape", "type")],
    "x": [("*/Geometry", "x")],
    "y": [("*/Geometry", "y")],
    "label": [(".//NodeLabel", None), ("*/EdgeLabel", None)],
}


@dataclass(frozen=True)
class _Key:
    name: str
    kind: str = "string"
    is_drawing: bool = False


class _Cells:
    """The data of all nodes, of all edges or of the graph, as text until the keys are known."""

    def __init__(self) -> None:
        self.size = 0
        #: By the id of a key, or by a key that the file implies: the elements and their texts.
        self.texts: dict[Any, tuple[array[int], list[Any]]] = defaultdict(lambda: (array("i"), []))
        self.nested: set[str | None] = set()
        self.unread: set[str] = set()

    def add(self, elements: list[Element]) -> set[str]:
        """Take the elements' data, and return the names of their XML attributes."""
        for row, element in enumerate(elements, self.size):
            for child in element[:]:
                if child.tag == "data" and not len(child):
                    rows, texts = self.texts[child.get("key")]
                    rows.append(row)
                    texts.append(child.text)
                else:
                    self._add_other(row, child)
        self.size += len(elements)
        return set().union(*[element.attrib for element in elements])

    def _add_other(self, row: int, child: Element) -> None:
        found: dict[str, str | None] = {}
        if child.tag == "desc":
            found["desc"] = "".join(child.itertext())
        elif child.tag == "data":
            self.nested.add(child.get("key"))
            for name, places in _DRAWN.items():
                for path, attribute in places:
                    if (part := child.find(path)) is not None:
                        found[name] = part.get(attribute) if attribute else part.text
        elif child.tag != "graph":
            self.unread.add(f"<{child.tag}>")
        for name, text in found.items():
            if text is not None:
                rows, texts = self.texts[_Key(name)]
                rows.append(row)
                texts.append(text)


class _Reader:
    def __init__(self, text: str) -> None:
        self.document = Document(text, "graphml")
        self.cells = {"graph": _Cells(), "node": _Cells(), "edge": _Cells()}
        self.ids: list[Any] = []
        self.groups: list[str | None] = []
        self.edge_ids: list[str | None] = []
        # An edge may come before its nodes, so its ends are numbered as they are met.
        self.names: dict[str | None, int] = defaultdict(count().__next__)
        self.ends = {"source": array("i"), "target": array("i")}
        self.directions: set[bool | None] = set()
        self.rest = Element("graph")
        self.left_out: list[str] = []
        self.is_from_yed = "yworks.com" in text[:2000]

    def take(self, piece: Element) -> None:
        if next(piece.iter("graph"), None) is not None:
            piece[:] = list(self._flattened(piece, None))
        nodes, edges = piece.findall("node"), piece.findall("edge")
        if len(nodes) + len(edges) < len(piece):
            self.rest.extend(e for e in piece if e.tag not in ("node", "edge"))
        self.ids += [node.get("id") for node in nodes]
        for end, numbers in self.ends.items():
            numbers.extend(map(self.names.__getitem__, map(Element.get, edges, repeat(end))))
        before = self.cells["edge"].size
        of_nodes, of_edges = self.cells["node"].add(nodes), self.cells["edge"].add(edges)
        self.edge_ids += [e.get("id") for e in edges] if "id" in of_edges else [None] * len(edges)
        if "directed" in of_edges:
            key = _Key("directed", "boolean")
            texts = [edge.get("directed") for edge in edges]
            self.directions.update(self._values("edge", key, count(before), texts))
        elif edges:
            self.directions.add(None)
        for name in (of_nodes | of_edges) - _KNOWN:
            if not name.startswith(("parse.", "xmlns")):
                self.cells["edge"].unread.add(f"the XML attribute {name!r}")

    def _flattened(self, elements: Iterable[Element], direction: bool | None) -> Iterator[Element]:
        """Lift the members of nested graphs, whose edges keep the direction that they had there."""
        for element in elements:
            if element.tag == "edge" and direction is not None:
                element.attrib.setdefault("directed", str(direction))
            yield element
            for graph in element.findall("graph"):
                if element.tag == "node":
                    self.groups.append(element.get("id"))
                members = [child for child in graph if child.tag not in ("data", "desc")]
                self.left_out.append("the nesting of its graphs")
                yield from self._flattened(members, _default(graph, direction))

    def finish(self, requested: bool | None) -> Reading:
        document = self.document
        if self.rest.find("hyperedge") is not None:
            document.fail("hyperedge", 0, "a hyperedge is not a pair. Replace it with edges.")
        ends = (np.frombuffer(numbers, np.intc) for numbers in self.ends.values())
        source, target = document.positions(self.ids, list(self.names), *ends)
        declared = declared_direction(_default(document.graph, None), self.directions, requested)
        outside = [*document.root, *self.rest]
        own = Element("graph")
        own.extend(element for element in outside if element.tag not in ("key", "graph"))
        self.cells["graph"].add([own])
        keys = [element for element in outside if element.tag == "key"]
        graph, node, edge = (self._attributes(scope, keys) for scope in self.cells)
        values = {name: value for name, (value,) in graph.items()}
        columns = Columns(self.ids, source, target, declared, values, node, edge)
        keep_edge_ids(columns, self.edge_ids)
        if any(key.find("desc") is not None for key in keys):
            self.left_out.append("the <desc> of its keys")
        reading = Reading(columns, left_out=self.left_out)
        drop_frames(reading, self.groups)
        if requested is None and ("SUID" in node or self.is_from_yed):
            warn_if_only_drawn_directed(columns)
        return reading

    def _attributes(self, scope: str, elements: list[Element]) -> Attributes:
        cells = self.cells[scope]
        # Cytoscape uses one id for a node key and an edge key, whose types may differ.
        in_scope = [key for key in elements if key.get("for", "all") in (scope, "all")]
        ranked = sorted(in_scope, key=lambda key: key.get("for") == scope)
        keys = {element.get("id"): _key(element) for element in (*elements[::-1], *ranked)}
        attributes: Attributes = defaultdict(lambda: [None] * cells.size)
        for name, (rows, texts) in cells.texts.items():
            if (key := name if isinstance(name, _Key) else keys.get(name)) is None:
                self.document.fail(
                    scope, rows[0], f"the key {name!r} is not declared. Add its <key>."
                )
            if key.is_drawing:
                continue
            values = self._values(scope, key, rows, texts)
            texts.clear()
            if key.name not in attributes and np.array_equal(rows, np.arange(cells.size)):
                attributes[key.name] = values
                continue
            column = attributes[key.name]
            for row, value in zip(rows, values, strict=True):
                if value is not None:
                    if column[row] not in (None, "", value):
                        cells.unread.add(f"a second value of {key.name!r}")
                    column[row] = value
        for element in in_scope:
            key, default = _key(element), element.find("default")
            if default is not None and not (len(default) or key.is_drawing):
                (value,) = self._values("key", key, [elements.index(element)], [default.text])
                if not is_blank(value):
                    attributes[key.name] = [value if v is None else v for v in attributes[key.name]]
        for name in sorted(cells.nested, key=str):
            key = keys.get(name, _Key(str(name)))
            is_drawing = key.is_drawing or self.is_from_yed
            self.left_out.append(_DRAWING if is_drawing else f"the XML inside {key.name!r}")
        self.left_out += sorted(cells.unread)
        return filled(attributes)

    def _values(self, tag: str, key: _Key, rows: Iterable[int], texts: list[Any]) -> list[Any]:
        try:
            return typed_column(texts, key.kind)
        except ValueError:
            row, text = next(c for c in zip(rows, texts, strict=False) if not _fits(c[1], key))
            problem = f"cannot read {key.name}={text!r} as {key.kind}. Correct or remove it."
            self.document.fail(tag, row, problem)


def read(text: str, directed: bool | None) -> Reading:
    reader = _Reader(text)
    for piece in reader.document.pieces():
        reader.take(piece)
    return reader.finish(directed)


def _key(element: Element) -> _Key:
    name = element.get("attr.name", element.get("id", ""))
    return _Key(name, element.get("attr.type", "").strip().lower(), "yfiles.type" in element.attrib)


def _fits(text: str | None, key: _Key) -> bool:
    try:
        typed(text, key.kind)
    except ValueError:
        return False
    return True


def _default(graph: Element, inherited: bool | None) -> bool | None:
    return _DEFAULTS.get(graph.get("edgedefault", "").strip().lower(), inherited)
