"""GEXF 1.1 to 1.3, under the names that NetworkX gives to its parts.

A time is an interval, and a timestamp one that ends where it starts. `spells` holds a list of
``(start, end)``, and an attribute that changes a list of ``(value, start, end)``.
"""

import re
from dataclasses import dataclass
from html import unescape
from typing import Any, NoReturn
from xml.etree.ElementTree import Element

import numpy as np

from ..._graphs.columns import Attributes, Columns, filled
from ..direction import declared_direction, direction_named
from ..reading import Reading
from .columns import drop_frames, keep_edge_ids, transposed
from .xml import Document, children, stray_text, tags, unread_attributes
from .xml_values import typed

#: The graph's attributes that have a place in the tag <graph>, and those that have one in <meta>.
OF_THE_GRAPH = ("name", "mode", "start", "end", "timestamp", "timerepresentation", "timezone")
OF_THE_META = ("title", "description", "keywords")
#: The schema has no place for these, so they are written as instructions that other tools skip.
LABELS = ("name", "title")

_LABEL = re.compile(r'<\?nx-misssbm (name|title)="([^"<]*)"\?>')
_MUTUAL = ("mutual", "dou")  # the short words are GEXF 1.0's
_DIRECTED = dict.fromkeys(["directed", "dir", *_MUTUAL], True)
_DIRECTED |= dict.fromkeys(["undirected", "sim"], False)
_SETTINGS = (*OF_THE_GRAPH, "defaultedgetype", "timeformat", "idtype", "type")
_PARTS = {"meta", "creator", *OF_THE_META, "graph", "attributes", "nodes", "node", "edges", "edge"}
_HOLD_NO_TEXT = {
    *("gexf", "meta", "graph", "attributes", "attribute"),
    *("nodes", "node", "edges", "edge", "attvalues", "attvalue"),
}
_ITEM = r"""\s*(?:"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|([^{0}]*?))\s*(?:[{0}]|$)"""


@dataclass(frozen=True)
class _Attribute:
    title: str
    kind: str
    default: Any = None


class _Reader:
    """Reads the values of nodes and edges, and notes each part that it has no place for."""

    def __init__(self, text: str) -> None:
        self.document = Document(text, "gexf")
        self.labels = _LABEL.findall(text, 0, max(text.find("<gexf"), 0))
        self.graph = Element("graph")
        for piece in self.document.pieces():
            self.document.settle(piece)
            self.graph.extend(piece)
        self.settings = self.document.graph.attrib
        self.time_kind = self.settings.get("timeformat", "").lower()
        self.has_times = False
        self.unread = unread_attributes(self.settings, *_SETTINGS)
        self.declared: dict[str, dict[str | None, _Attribute]] = {"node": {}, "edge": {}}
        for group in self.graph.iter("attributes"):
            if group.get("class") == "graph":
                self.unread.add("the <attributes> of its graph")
                continue
            if group.get("class") not in self.declared:
                self.fail(group, "attributes need the class 'node' or 'edge'. Add it.")
            for element in group.iterfind("attribute"):
                self.declared[group.attrib["class"]][element.get("id")] = self._declaration(element)
        # Gephi keeps the edges' own weight under this id, above all if it changes.
        weight = self.declared["edge"].get("weight", _Attribute("weight", "double"))
        changes = self.graph.find("attributes[@class='edge'][@mode='dynamic']/*[@id='weight']")
        if weight.title.lower() == "weight" or changes is not None:
            self.declared["edge"]["weight"] = _Attribute("weight", "double", weight.default)

    def fail(self, element: Element, message: str) -> NoReturn:
        self.document.fail(element.tag, list(self.graph.iter(element.tag)).index(element), message)

    def _declaration(self, element: Element) -> _Attribute:
        title, kind = element.get("title") or element.get("id", ""), element.get("type", "").lower()
        if element.find("options") is not None:
            self.unread.add(f"the <options> of {title!r}")
        text = element.findtext("default")
        return _Attribute(title, kind, self.value(element, text, kind, title) if text else None)

    def value(self, element: Element, text: str | None, kind: str, name: str) -> Any:
        try:
            if kind.startswith("list"):
                return [typed(item, kind[4:]) for item in _items(text)] if text else None
            return typed(text, kind)
        except ValueError:
            self.fail(element, f"cannot read {name}={text!r} as {kind}. Correct or remove it.")

    def attributes(self, elements: list[Element], scope: str) -> Attributes:
        """The format's own attributes, and then the user's, which win where names clash."""
        attributes = filled(transposed([self._own_parts(element) for element in elements]))
        if "weight" in attributes:  # Gephi leaves out the default
            attributes["weight"] = [1.0 if w is None else w for w in attributes["weight"]]
        if attributes.get("label") == [element.get("id") for element in elements]:
            del attributes["label"]
        users = transposed([self._attvalues(element, scope) for element in elements])
        for attribute in self.declared[scope].values():
            if attribute.default is not None:
                column = users.get(attribute.title, [None] * len(elements))
                users[attribute.title] = [v or [(attribute.default, None, None)] for v in column]
        for name, column in users.items():
            if all(len(timed) == 1 and timed[0][1:] == (None, None) for timed in column if timed):
                column = [timed and timed[0][0] for timed in column]
            own = attributes.get(name, column)
            if own != column and any(
                a is not None and b is not None for a, b in zip(own, column, strict=True)
            ):
                self.unread.add(f"GEXF's own {name!r}, which an attribute of that name replaces")
            attributes[name] = column
        return attributes

    def _own_parts(self, element: Element) -> dict[str, Any]:
        given = dict(element.attrib)
        parts: dict[str, Any] = {name: given.pop(name, None) for name in ("label", "pid", "kind")}
        parts["weight"] = self.value(element, given.pop("weight", None), "double", "weight")
        parts["start"], parts["end"] = self._interval(element, given)
        spells, viz = [], {}
        for name in ("timestamps", "intervals"):
            for group in re.findall(r"[\[(]([^\])]*)", given.pop(name, "")):
                times = [self._time(element, text.strip()) for text in group.split(",")]
                if name == "timestamps":
                    spells += [(t, t) for t in times]
                else:
                    spells.append((times[0], times[-1]))
        for child in element:
            if child.tag in ("spells", "slices"):
                spells += [self._timing_of(spell) for spell in child]
            elif child.tag == "parents":
                parts["parents"] = [parent.get("for") for parent in child]
            elif child.tag in ("color", "position", "size", "thickness", "shape"):
                viz[child.tag] = self._drawing(child)
                if len(child) or "start" in child.attrib or "end" in child.attrib:
                    self.unread.add(f"the times of <viz:{child.tag}>")
            elif child.tag == "attvalues":
                self.unread |= {f"<{cell.tag}>" for cell in child if cell.tag != "attvalue"}
            elif child.tag not in ("attvalue", "nodes", "edges"):
                self.unread.add(f"<{child.tag}>")
        self.unread |= unread_attributes(given, "id", "source", "target", "type")
        return parts | {"spells": spells or None, "viz": viz or None}

    def _attvalues(self, element: Element, scope: str) -> dict[str, list[tuple[Any, Any, Any]]]:
        found: dict[str, list[tuple[Any, Any, Any]]] = {}
        for cell in element.findall("attvalues/attvalue") + element.findall("attvalue"):
            key = cell.get("for", cell.get("id"))  # GEXF 1.0 says id
            if (attribute := self.declared[scope].get(key)) is None:
                self.fail(cell, f"the attribute {key!r} is not declared. Add its <attribute>.")
            value = self.value(cell, cell.get("value"), attribute.kind, attribute.title)
            if value is not None:
                timing = self._timing_of(cell, "for", "id", "value")
                found.setdefault(attribute.title, []).append((value, *timing))
        return found

    def _timing_of(self, element: Element, *known: str) -> tuple[Any, Any]:
        given = dict(element.attrib)
        interval = self._interval(element, given)
        self.unread |= unread_attributes(given, *known)
        return interval

    def _interval(self, element: Element, given: dict[str, str]) -> tuple[Any, Any]:
        stamp = given.pop("timestamp", None)
        # An open bound is kept as a closed one, and stays in `given` to be named as unread.
        start, end = (given.pop(b, given.get(f"{b}open", stamp)) for b in ("start", "end"))
        return self._time(element, start), self._time(element, end)

    def _time(self, element: Element, text: str | None) -> Any:
        if not text:
            return None
        self.has_times = True
        is_date = not self.time_kind and re.match(r"\d{4}-\d", text)
        return self.value(element, text, "date" if is_date else self.time_kind or "double", "time")

    def _drawing(self, element: Element) -> Any:
        def number(name: str, default: str | None = None, kind: str = "double") -> Any:
            value = self.value(element, element.get(name, default), kind, name)
            if value is None:
                self.fail(element, f"<viz:{element.tag}> has no {name}. Add it.")
            return value

        if element.tag == "shape":
            return element.get("uri") or element.get("value", "")
        if element.tag == "position":
            return {axis: number(axis, "0") for axis in "xyz"}
        if element.tag != "color":
            return number("value")
        digits = re.fullmatch(r"#?([0-9a-fA-F]{6})", element.get("hex", "").strip())
        if "hex" in element.attrib and not digits and "r" not in element.attrib:
            self.fail(element, f"cannot read hex={element.get('hex')!r}. Write six digits.")
        channels = bytes.fromhex(digits[1]) if digits else [number(c, kind="int") for c in "rgb"]
        alpha = number("a", element.get("alpha", "1"))
        return dict(zip("rgba", (*channels, alpha), strict=True))


def read(text: str, directed: bool | None) -> Reading:
    reader = _Reader(text)
    nodes, edges = list(reader.graph.iter("node")), list(reader.graph.iter("edge"))
    ids = [node.get("id") for node in nodes]
    names = [edge.get(end) for end in ("source", "target") for edge in edges]
    source, target = reader.document.positions(ids, names, *np.arange(len(names)).reshape(2, -1))
    default = reader.settings.get("defaultedgetype", "undirected").lower()
    kinds = [edge.get("type", default).lower() for edge in edges]
    own = [direction_named(kind, _DIRECTED, None) for kind in dict.fromkeys(kinds)]
    declared = declared_direction(_DIRECTED.get(default), own, directed)
    for parent in nodes:
        for child in parent.iterfind("nodes/node"):
            child.attrib.setdefault("pid", parent.attrib["id"])
    node, edge = reader.attributes(nodes, "node"), reader.attributes(edges, "edge")
    columns = Columns(ids, source, target, declared, _graph_attributes(reader), node, edge)
    reading = Reading(columns, left_out=sorted(reader.unread), asides=reader.document.asides)
    keep_edge_ids(reading, [element.get("id") for element in edges])
    _list_both_ways(columns, [kind in _MUTUAL for kind in kinds])
    _name_the_rest(reader, reading)
    groups = {element.get("pid") for element in nodes} - {None}
    if groups or any(element.find("parents") is not None for element in nodes):
        reading.left_out.append("the nesting of its nodes")
    drop_frames(reading, groups)
    return reading


def _graph_attributes(reader: _Reader) -> dict[str, Any]:
    found = {name: reader.settings.get(name) for name in OF_THE_GRAPH}
    found |= {name: reader.document.root.findtext(f"meta/{name}") for name in OF_THE_META}
    found |= {name: unescape(value) for name, value in reader.labels}
    if found["mode"] in (None, "static"):
        found["mode"] = "dynamic" if reader.has_times else None
    return {name: text for name, text in found.items() if text and text.strip()}


def _name_the_rest(reader: _Reader, reading: Reading) -> None:
    """The parts outside the nodes and the edges that nothing has read, and any stray text."""
    root, graph = reader.document.root, reader.graph
    found = tags([*root, *root.findall("meta/*"), *graph])
    found |= tags([*graph.findall("nodes/*"), *graph.findall("edges/*")])
    reading.left_out += [f"<{tag}>" for tag in sorted(found - _PARTS)]
    if "creator" in found:
        reading.asides.append("its <creator>")
    for tag in sorted(_HOLD_NO_TEXT):
        alike = [*root.iter(tag), *graph.iter(tag)]
        reading.left_out += stray_text(tag, alike, children(alike))


def _list_both_ways(columns: Columns, mutual: list[bool]) -> None:
    """List each mutual edge again, turned round."""
    if not any(mutual):
        return
    rows = np.repeat(np.arange(len(mutual)), np.add(mutual, 1))
    turned = np.diff(rows, prepend=-1) == 0
    source, target = columns.source[rows], columns.target[rows]
    columns.source, columns.target = np.where(turned, [target, source], [source, target])
    columns.edge = {name: [values[k] for k in rows] for name, values in columns.edge.items()}


def _items(text: str) -> list[str]:
    """The items of ``[a, "b, c"]``, or of ``a|b`` as versions before 1.3 have it."""
    text = text.strip()
    if text.startswith("[") and text.endswith("]"):
        text, marks = text[1:-1], ","
    else:
        marks = "|" if "|" in text else ",;"
    matches = (m for m in re.finditer(_ITEM.format(marks), text, re.DOTALL) if m[0].strip())
    return [
        m[3] if m[3] is not None else re.sub(r"\\(.)", r"\1", m[1] or m[2] or "") for m in matches
    ]
