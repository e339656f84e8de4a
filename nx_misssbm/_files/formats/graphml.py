"""GraphML, read in one pass that keeps columns and forgets the elements."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count, repeat
from operator import attrgetter
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from ..._base.types import Ints
from ..._graphs.columns import Attributes, Columns, filled
from ..._graphs.flags import is_blank
from ..direction import declared_direction, direction_named, warn_if_only_drawn_directed
from ..reading import Reading
from .columns import drop_frames, keep_edge_ids
from .xml import Document, children, stray_text, tags, unread_attributes
from .xml_values import typed, typed_column

_DEFAULTS = {"directed": True, "undirected": False}
_SCOPES = {"graph": ("graph", "graphml", "all"), "node": ("node", "all"), "edge": ("edge", "all")}
_KNOWN = {"id", "source", "target", "directed", "yfiles.foldertype"}
_IMPLIED = "\0"  # starts the id of a key that the file implies, as no id in XML can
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
        self._numbers: dict[Any, int] = defaultdict(count().__next__)
        #: The cells in the file's order: how many each element has, their keys and their texts.
        self._sizes, self._keys = array("i"), array("i")
        self._texts: list[str | None] = []
        self.nested: set[str | None] = set()
        self.unread: set[str] = set()

    def add(self, elements: list[Element], cells: list[Element]) -> set[str]:
        """Take the elements' plain `cells`, and return the names of their XML attributes."""
        self._sizes.extend(map(len, elements))
        self._keys.extend(map(self._numbers.__getitem__, map(Element.get, cells, repeat("key"))))
        self._texts += map(attrgetter("text"), cells)
        self.size += len(elements)
        self.unread |= unread_attributes(_attribute_names(cells), "key", "id", "xml:space")
        return _attribute_names(elements)

    def by_key(self) -> Iterator[tuple[Any, Ints, list[Any]]]:
        """Each key, the elements that have it and their texts, which are then forgotten."""
        rows = np.arange(self.size, dtype=np.int32).repeat(self._sizes)
        keys, texts = np.frombuffer(self._keys, np.intc), np.array(self._texts, object)
        self._texts.clear()
        places = np.split(keys.argsort(kind="stable"), np.bincount(keys).cumsum())
        for key, chosen in zip(self._numbers, places, strict=False):
            yield key, rows[chosen], texts[chosen].tolist()
            texts[chosen] = None

    def make_plain(self, element: Element) -> None:
        """Replace the children with what is kept of them, as ``<data>`` that hold only text."""
        element[:] = [data for child in element for data in self._as_data(child)]

    def _as_data(self, child: Element) -> Iterator[Element]:
        found: dict[str, str | None] = {}
        if child.tag == "data" and not len(child):
            yield child
        elif child.tag == "desc":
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
                data = Element("data", key=_IMPLIED + name)
                data.text = text
                yield data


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
        nodes, edges = piece.findall("node"), piece.findall("edge")
        in_nodes, in_edges = children(nodes), children(edges)
        self.cells["graph"].unread |= stray_text("graph", [], piece[:])
        self.cells["node"].unread |= stray_text("node", nodes, in_nodes)
        self.cells["edge"].unread |= stray_text("edge", edges, in_edges)
        cells = in_nodes + in_edges
        if len(nodes) + len(edges) < len(piece) or tags(cells) - {"data"} or any(map(len, cells)):
            return self.take(self._plain(piece))
        self.ids += [node.get("id") for node in nodes]
        for end, numbers in self.ends.items():
            numbers.extend(map(self.names.__getitem__, map(Element.get, edges, repeat(end))))
        before = self.cells["edge"].size
        of_nodes = self.cells["node"].add(nodes, in_nodes)
        of_edges = self.cells["edge"].add(edges, in_edges)
        self.edge_ids += [e.get("id") for e in edges] if "id" in of_edges else [None] * len(edges)
        if "directed" in of_edges:
            key = _Key("directed", "boolean")
            texts = [edge.get("directed") for edge in edges]
            self.directions.update(self._values("edge", key, count(before), texts))
        elif edges:
            self.directions.add(None)
        self.cells["edge"].unread |= unread_attributes(of_nodes | of_edges, *_KNOWN)

    def _plain(self, piece: Element) -> Element:
        """Only its nodes and edges, with plain data, as most pieces of a large file are."""
        self.document.settle(piece)
        plain = Element("piece")
        for element in list(self._flattened(piece, None)):
            if element.tag in ("node", "edge"):
                cells = self.cells[element.tag]
                cells.unread |= stray_text(element.tag, [element], element)
                cells.make_plain(element)
                plain.append(element)
            else:
                self.rest.append(element)
        return plain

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
        self.cells["graph"].make_plain(own)
        self.cells["graph"].add([own], own[:])
        keys = [element for element in outside if element.tag == "key"]
        for element in (document.root, document.graph, *keys):
            self.left_out += stray_text(element.tag, [element], element)
        graph, node, edge = (self._attributes(scope, keys) for scope in self.cells)
        values = {name: value for name, (value,) in graph.items()}
        columns = Columns(self.ids, source, target, declared, values, node, edge)
        self.left_out += sorted(unread_attributes(document.graph.attrib, "id", "edgedefault"))
        if any(key.find("desc") is not None for key in keys):
            self.left_out.append("the <desc> of its keys")
        reading = Reading(columns, left_out=self.left_out, asides=document.asides)
        if document.graph.get("id", "G") != "G":
            reading.asides.append("the id of its graph")
        keep_edge_ids(reading, self.edge_ids)
        drop_frames(reading, self.groups)
        if requested is None and ("SUID" in node or self.is_from_yed):
            warn_if_only_drawn_directed(columns)
        return reading

    def _attributes(self, scope: str, elements: list[Element]) -> Attributes:
        cells = self.cells[scope]
        # Cytoscape uses one id for a node key and an edge key, whose types may differ.
        in_scope = [key for key in elements if _scope(key) in _SCOPES[scope]]
        ranked = sorted(in_scope, key=lambda key: _scope(key) == scope)
        keys = {element.get("id"): _key(element) for element in (*elements[::-1], *ranked)}
        keys |= {_IMPLIED + name: _Key(name) for name in ("desc", *_DRAWN)}
        attributes: Attributes = defaultdict(lambda: [None] * cells.size)
        for name, rows, texts in cells.by_key():
            if (key := keys.get(name)) is None:
                self.document.fail(
                    scope, rows[0], f"the key {name!r} is not declared. Add its <key>."
                )
            if key.is_drawing:
                if any(text and text.strip() for text in texts):
                    self.left_out.append(_DRAWING)
                continue
            values = self._values(scope, key, rows, texts)
            texts.clear()
            if key.name not in attributes and np.array_equal(rows, np.arange(cells.size)):
                attributes[key.name] = values
                continue
            column = attributes[key.name]
            for row, value in zip(rows.tolist(), values, strict=True):
                if value is not None:
                    if column[row] not in (None, "", value):
                        cells.unread.add(f"a second value of {key.name!r}")
                    column[row] = value
        for element in in_scope:
            key, default = _key(element), element.find("default")
            if default is not None and len(default):
                cells.nested.add(element.get("id"))
            elif default is not None and not key.is_drawing:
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


def _attribute_names(elements: list[Element]) -> set[str]:
    return set().union(*map(attrgetter("attrib"), elements))


def _key(element: Element) -> _Key:
    name = element.get("attr.name", element.get("id", ""))
    return _Key(name, element.get("attr.type", "").strip().lower(), "yfiles.type" in element.attrib)


def _scope(key: Element) -> str:
    return key.get("for", "all").strip().lower()


def _fits(text: str | None, key: _Key) -> bool:
    try:
        typed(text, key.kind)
    except ValueError:
        return False
    return True


def _default(graph: Element, inherited: bool | None) -> bool | None:
    return direction_named(graph.get("edgedefault", ""), _DEFAULTS, inherited)
