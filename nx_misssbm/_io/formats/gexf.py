"""GEXF 1.1 to 1.3, under the names that NetworkX gives to its parts.

NetworkX's own reader fails on open spells, lists of numbers and colours in hex. Here `spells` is a
list of ``(start, end)``, and an attribute that changes a list of ``(value, start, end)``.
"""

import json
import re
from html import unescape
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from ..._base.errors import InputError
from ..columns import Attributes, Columns, Reading, transposed
from ..options import Options
from ..pairs import declared_direction
from .repairs import drop_frames, keep_edge_ids, positions
from .xml import note_the_rest, parse, typed, unread_parts

#: GEXF has no graph attributes, so ours are an attribute of the first node, as JSON.
GRAPH = "graph_attributes"
#: Those that have a place in the tag <graph>, and those that have one in <meta>.
OF_THE_GRAPH = ("mode", "start", "end", "timestamp", "timerepresentation", "timezone")
OF_THE_META = ("description", "keywords")

_TIMES = "start end timestamp timestamps intervals"
_DRAWING = {"color": "r g b a alpha hex", "position": "x y z", "shape": "value uri"}
_DRAWING |= {"size": "value", "thickness": "value"}
_KNOWN = {
    "graph": f"defaultedgetype timeformat idtype type name {' '.join(OF_THE_GRAPH)}",
    "node": f"id label pid {_TIMES}",
    "edge": f"id label source target type kind weight {_TIMES}",
    "attributes": "class mode",
    "attribute": "id title type",
    "attvalue": f"for id value {_TIMES}",
    "meta": "lastmodifieddate",
    **dict.fromkeys(["spell", "slice"], _TIMES),
    **dict.fromkeys(["nodes", "edges", "attvalues", "spells", "slices", "default"], "count"),
    **dict.fromkeys(["creator", "title", *OF_THE_META], ""),
    **_DRAWING,
}
_DIRECTED = {"directed": True, "mutual": True, "undirected": False}
_ITEM = r"""\s*(?:"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|([^{0}]*?))\s*(?:[{0}]|$)"""


class _Attribute(NamedTuple):
    title: str
    kind: str
    default: str | None


def read(text: str, options: Options) -> Reading:
    members: list[Element] = []
    root = parse(text, "gexf", members.extend)
    graph = root.findall("graph")[0]
    graph.extend(members)
    left_out = sorted(unread_parts(list(root), _KNOWN))
    for parent in graph.iter("node"):
        for child in parent.iterfind("nodes/node"):
            child.attrib.setdefault("pid", parent.get("id", ""))
    nodes = list(graph.iter("node"))
    edges = []
    default = graph.get("defaultedgetype", "undirected").lower()
    directions = set()
    for edge in graph.iter("edge"):
        kind = edge.get("type", default).lower()
        if kind not in _DIRECTED:
            raise InputError(f"The direction {kind!r} is unknown. Write directed or undirected.")
        directions.add(_DIRECTED[kind])
        edges.append(edge)
        if kind == "mutual":
            turned = {"source": edge.get("target", ""), "target": edge.get("source", "")}
            edges.append(Element("edge", edge.attrib | turned))
            edges[-1].extend(edge)
    declared = declared_direction(_DIRECTED.get(default), directions, options.directed)
    ids = [node.get("id") for node in nodes]
    ends = positions(ids, [edge.get(end) for end in ("source", "target") for edge in edges])
    node = _attributes(graph, nodes, "node")
    edge_attributes = _attributes(graph, edges, "edge")
    values = _graph_attributes(text, root, node.pop(GRAPH, []))
    source, target = ends.reshape(2, -1)
    reading = Reading(Columns(ids, source, target, declared, values, node, edge_attributes))
    reading.left_out = left_out
    note_the_rest(reading, text)
    keep_edge_ids(reading, [edge.get("id") for edge in edges])
    drop_frames(reading, node.get("pid", []))
    return reading


def _graph_attributes(text: str, root: Element, stored: list[str | None]) -> dict[str, Any]:
    graph = root.findall("graph")[0]
    found = {name: graph.get(name) for name in ("name", *OF_THE_GRAPH)}
    found |= {name: root.findtext(f"meta/{name}") for name in ("title", *OF_THE_META)}
    # Files of format 3 have these two in instructions.
    labels = re.findall(r'<\?nx-misssbm (name|title)="([^"<]*)"\?>', text[: text.find("<gexf")])
    found |= {name: unescape(value) for name, value in labels}
    if found["mode"] in (None, "static"):
        found["mode"] = "dynamic" if graph.find("*/*[@start]") is not None else None
    values = {name: value for name, value in found.items() if value and value.strip()}
    try:
        return values | json.loads(next(filter(None, stored), "{}"))
    except (ValueError, TypeError):
        raise InputError(f"The attribute {GRAPH!r} is damaged. Restore or remove it.") from None


def _attributes(graph: Element, elements: list[Element], scope: str) -> Attributes:
    """The format's own attributes, and then the user's, which win where names clash."""
    # Gephi keeps a weight that changes under this id.
    declared = {"weight": _Attribute("weight", "double", None)}
    for group in graph.iterfind(f"attributes[@class='{scope}']"):
        for each in group.iterfind("attribute"):
            key = each.get("id", "")
            kind = each.get("type", "").lower()
            is_weight = key == "weight" and group.get("mode") == "dynamic"
            title = "weight" if is_weight else each.get("title") or key
            declared[key] = _Attribute(title, kind, each.findtext("default") or None)
    time_kind = graph.get("timeformat", "").lower()
    own = transposed([_own_parts(element, time_kind) for element in elements])
    if "weight" in own:  # Gephi leaves out the default
        own["weight"] = [1.0 if weight is None else weight for weight in own["weight"]]
    if own.get("label") == [element.get("id") for element in elements]:
        del own["label"]
    users = transposed([_attvalues(element, declared, time_kind) for element in elements])
    for name, column in users.items():
        if all(len(timed) == 1 and timed[0][1:] == (None, None) for timed in column if timed):
            users[name] = [timed[0][0] if timed else None for timed in column]
    return own | users


def _own_parts(element: Element, time_kind: str) -> dict[str, Any]:
    parts: dict[str, Any] = {name: element.get(name) for name in ("label", "pid", "kind")}
    parts["weight"] = typed(element.get("weight"), "double", "weight")
    parts["start"], parts["end"] = _interval(element, time_kind)
    spells = [
        _interval(spell, time_kind)
        for spell in element.findall("spells/*") + element.findall("slices/*")
    ]
    for name in ("timestamps", "intervals"):
        for group in re.findall(r"[\[(]([^\])]*)", element.get(name, "")):
            times = [_time(text.strip(), time_kind) for text in group.split(",")]
            spells += [(t, t) for t in times] if name == "timestamps" else [(times[0], times[-1])]
    viz = {child.tag: _drawing(child) for child in element if child.tag in _DRAWING}
    return parts | {"spells": spells or None, "viz": viz or None}


def _attvalues(element: Element, declared: dict[str, _Attribute], time_kind: str) -> dict[str, Any]:
    """For each attribute, a list of ``(value, start, end)``."""
    found: dict[str, list[Any]] = {}
    for cell in element.findall("attvalues/attvalue"):
        key = cell.get("for", cell.get("id", ""))
        if key not in declared:
            raise InputError(f"The attribute {key!r} is not declared. Add its <attribute>.")
        value = _value(cell.get("value"), declared[key])
        if value is not None:
            found.setdefault(declared[key].title, []).append((value, *_interval(cell, time_kind)))
    for attribute in declared.values():
        if attribute.default is not None and attribute.title not in found:
            found[attribute.title] = [(_value(attribute.default, attribute), None, None)]
    return found


def _value(text: str | None, attribute: _Attribute) -> Any:
    """A list is ``[a, "b, c"]``, or ``a|b`` as versions before 1.3 have it."""
    if not attribute.kind.startswith("list"):
        return typed(text, attribute.kind, attribute.title)
    if not text:
        return None
    text, marks = text.strip(), "|" if "|" in text else ",;"
    if text.startswith("[") and text.endswith("]"):
        text, marks = text[1:-1], ","
    items = [
        re.sub(r"\\(.)", r"\1", match[1] or match[2] or "") if match[3] is None else match[3]
        for match in re.finditer(_ITEM.format(marks), text, re.DOTALL)
        if match[0].strip()
    ]
    return [typed(item, attribute.kind.removeprefix("list"), attribute.title) for item in items]


def _interval(element: Element, time_kind: str) -> tuple[Any, Any]:
    """An open bound is kept as a closed one."""
    stamp = element.get("timestamp")
    start, end = (element.get(x, element.get(f"{x}open", stamp)) for x in ("start", "end"))
    return _time(start, time_kind), _time(end, time_kind)


def _time(text: str | None, kind: str) -> Any:
    if not text or (not kind and re.match(r"\d{4}-\d", text)):
        return text or None
    return typed(text, kind or "double", "time")


def _drawing(element: Element) -> Any:
    def number(name: str, default: str = "0", kind: str = "double") -> Any:
        return typed(element.get(name, default), kind, name)

    if element.tag == "shape":
        return element.get("uri") or element.get("value", "")
    if element.tag == "position":
        return {axis: number(axis) for axis in "xyz"}
    if element.tag != "color":
        return number("value")
    digits = re.fullmatch(r"#?([0-9a-fA-F]{6})", element.get("hex", "").strip())
    channels = bytes.fromhex(digits[1]) if digits else [number(c, kind="int") for c in "rgb"]
    return dict(zip("rgba", (*channels, number("a", element.get("alpha", "1"))), strict=True))
