"""GraphML, read in one pass that keeps columns and forgets the elements."""

from collections import defaultdict
from functools import cache, partial
from itertools import count
from typing import Any
from xml.etree.ElementTree import Element

from ..._base.errors import InputError, warn
from ..columns import Attributes, Columns, Reading, filled
from ..graphs.flags import is_blank
from ..options import Options
from ..pairs import SAY_WHICH, declared_direction
from .repairs import drop_frames, keep_edge_ids, positions
from .xml import note_the_rest, parse, require_depth, typed, unread_parts

_SCOPES = {"graph": ("graph", "graphml", "all"), "node": ("node", "all"), "edge": ("edge", "all")}
_KNOWN = {
    "node": "id yfiles.foldertype",
    "edge": "id source target directed",
    "graph": "id edgedefault parse.nodes parse.edges parse.order parse.nodeids parse.edgeids",
    "key": "id for attr.name attr.type yfiles.type",
    "data": "id key",
    "default": "",
    "desc": "",
}
_USUAL = {"node": {"id"}, "edge": {"id", "source", "target"}}
# What is kept of yEd's drawing, under the names that NetworkX gives it.
_DRAWN: dict[str, list[tuple[str, str | None]]] = {
    "shape_type": [("GenericNode", "configuration"), ("*/Shape", "type")],
    "x": [("*/Geometry", "x")],
    "y": [("*/Geometry", "y")],
    "label": [(".//NodeLabel", None), ("*/EdgeLabel", None)],
}


class _Reader:
    """Values stay text until the end, since a key may follow its use, as a node may its edges."""

    def __init__(self) -> None:
        self.ids: dict[str, list[Any]] = {"graph": [None], "node": [], "edge": []}
        #: By scope and key, the elements that have a value and their texts. A key that the file
        #: only implies is a tuple.
        self.data: dict[str, dict[Any, tuple[list[int], list[Any]]]] = {
            scope: defaultdict(lambda: ([], [])) for scope in _SCOPES
        }
        self.names: dict[Any, int] = defaultdict(count().__next__)
        self.ends: list[int] = []
        self.directions: set[Any] = set()
        self.keys: list[Element] = []
        self.groups: list[Any] = []
        self.left_out: set[str] = set()

    def take(self, elements: list[Element], direction: bool | None = None, depth: int = 3) -> None:
        """The members of a graph, whose edges have `direction` unless they say otherwise."""
        for element in elements:
            scope = element.tag
            given = element.attrib
            if scope == "edge":
                self.ends += self.names[given.get("source")], self.names[given.get("target")]
                self.directions.add(given.get("directed", direction))
            elif scope != "node":
                self._take_other(element)
                continue
            ids = self.ids[scope]
            if not given.keys() <= _USUAL[scope]:
                self.left_out |= unread_parts([Element(scope, given)], _KNOWN)
            ids.append(given.get("id"))
            row = len(ids) - 1
            data = self.data[scope]
            for child in element:
                if child.tag == "data" and not len(child):
                    rows, texts = data[child.get("key")]
                    rows.append(row)
                    texts.append(child.text)
                elif child.tag == "graph":
                    require_depth(depth + 1)
                    self.groups.append(given.get("id") if scope == "node" else None)
                    self.left_out.add("the nesting of its graphs")
                    members = [each for each in child if each.tag not in ("data", "desc")]
                    self.take(members, _direction(child, direction), depth + 2)
                else:
                    self._take_other(child, scope, row)

    def _take_other(self, element: Element, scope: str = "graph", row: int = 0) -> None:
        found: dict[Any, str | None] = {}
        unread = unread_parts([element], _KNOWN)
        if element.tag == "hyperedge":
            raise InputError("A hyperedge is not a pair. Replace it with edges.")
        if element.tag == "key":
            self.keys.append(element)
        elif element.tag == "desc":
            found["desc",] = "".join(element.itertext())
        elif element.tag == "data" and not len(element):
            found[element.get("key")] = element.text
        elif element.tag == "data":
            unread = {"the XML inside its data, such as yEd's drawing"}
            for name, places in _DRAWN.items():
                for path, attribute in places:
                    if (part := element.find(path)) is not None:
                        found[name,] = part.get(attribute) if attribute else part.text
        self.left_out |= unread
        for key, text in found.items():
            rows, texts = self.data[scope][key]
            rows.append(row)
            texts.append(text)

    def attributes(self, scope: str) -> Attributes:
        # Cytoscape uses one id for a node key and an edge key, whose types may differ.
        in_scope = [key for key in self.keys if _scope(key) in _SCOPES[scope]]
        keys = {key.get("id"): key for key in (*self.keys[::-1], *in_scope)}
        size = len(self.ids[scope])
        attributes: Attributes = defaultdict(lambda: [None] * size)
        while self.data[scope]:
            key_id = next(iter(self.data[scope]))
            rows, texts = self.data[scope].pop(key_id)
            key = Element("key", id=key_id[0]) if isinstance(key_id, tuple) else keys.get(key_id)
            if key is None:
                raise InputError(f"The key {key_id!r} is not declared. Add its <key>.")
            if "yfiles.type" in key.attrib:
                continue
            name, kind = _declaration(key)
            value_of: Any = partial(typed, kind=kind, name=name)
            values = map(value_of if kind == "double" else cache(value_of), texts)
            column = attributes[name]
            for row, value in zip(rows, values, strict=True):
                if column[row] not in (None, "", value):
                    self.left_out.add(f"a second value of {name!r}")
                column[row] = value
        for key in in_scope:
            name, kind = _declaration(key)
            default = typed(key.findtext("default"), kind, name)
            if not is_blank(default) and "yfiles.type" not in key.attrib:
                attributes[name] = [default if x is None else x for x in attributes[name]]
        return filled(attributes)


def read(text: str, options: Options) -> Reading:
    reader = _Reader()
    root = parse(text, "graphml", reader.take)
    reader.take([element for element in root if element.tag != "graph"])
    top = root.findall("graph")[0]
    own = (typed(x, "boolean", "directed") if isinstance(x, str) else x for x in reader.directions)
    declared = declared_direction(_direction(top, None), own, options.directed)
    source, target = positions(reader.ids["node"], list(reader.names))[reader.ends].reshape(-1, 2).T
    graph, node, edge = map(reader.attributes, _SCOPES)
    values = {name: value for name, (value,) in graph.items()}
    columns = Columns(reader.ids["node"], source, target, declared, values, node, edge)
    reading = Reading(columns, left_out=sorted(reader.left_out | unread_parts([top], _KNOWN)))
    note_the_rest(reading, text)
    keep_edge_ids(reading, reader.ids["edge"])
    drop_frames(reading, reader.groups)
    if options.directed is None and declared and ("SUID" in node or "yworks.com" in text[:2000]):
        pairs = set(zip(source.tolist(), target.tolist(), strict=True))
        if pairs and not any((v, u) in pairs for u, v in pairs if u != v):
            warn(
                "Read as directed, as the file declares, though no pair is listed both ways. "
                f"Cytoscape and yEd declare every graph so. {SAY_WHICH}"
            )
    return reading


def _declaration(key: Element) -> tuple[str, str]:
    return key.get("attr.name", key.get("id", "")), key.get("attr.type", "").strip().lower()


def _scope(key: Element) -> str:
    return key.get("for", "all").strip().lower()


def _direction(graph: Element, inherited: bool | None) -> bool | None:
    word = graph.get("edgedefault", "").strip().lower()
    if word not in ("", "directed", "undirected"):
        raise InputError(f"The direction {word!r} is unknown. Write directed or undirected.")
    return word == "directed" if word else inherited
