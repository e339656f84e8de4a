"""GEXF, with weights, times and drawings in the places that the format has for them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..._base.errors import warn
from ..._graphs.columns import Attributes, Columns
from .gexf import LABELS, OF_THE_GRAPH, OF_THE_META
from .storable import NOT_IN_XML
from .xml_values import TYPES, spelled

# NetworkX reads version 1.3 only since its 3.5, so that is kept for the files that need it.
_NAMESPACES = {"1.2": "http://www.gexf.net/1.2draft", "1.3": "http://gexf.net/1.3"}
_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ][\d:.+Z-]+)?")
# The parts of a drawing, and the shapes, that the schema allows.
_DRAWING = {
    "node": ("color", "position", "size", "shape"),
    "edge": ("color", "thickness", "shape"),
}
_SHAPES = {
    "node": ("disc", "square", "triangle", "diamond", "image"),
    "edge": ("solid", "dotted", "dashed", "double"),
}
_INFINITE = {"Infinity": "INF", "-Infinity": "-INF"}
_SETTINGS = {
    "mode": "static|dynamic|slice",
    "timerepresentation": "interval|timestamp",
    **dict.fromkeys(["start", "end", "timestamp"], rf"{_DATE.pattern}|-?(INF|[\d.]+(e[+-]?\d+)?)"),
}


def holds(scope: str, name: str, values: list[Any]) -> bool:
    """Whether GEXF has a place for an attribute whose values are not plain."""
    given = [value for value in values if value is not None]
    if name == "viz":
        return all(isinstance(value, dict) and _is_drawing(scope, value) for value in given)
    if not all(isinstance(value, list) for value in given):
        return False
    items = [item for value in given for item in value]
    if all(map(_is_text, items)) or set(map(type, items)) in ({bool}, {int}, {float}):
        return True
    width = 2 if name == "spells" else 3
    if not all(given) or not all(isinstance(item, tuple) and len(item) == width for item in items):
        return False
    kinds = {type(value) for item in items for value in item[:-2]}
    plain = kinds <= {bool, int, float} or all(_is_text(item[0]) for item in items)
    times = [time for item in items for time in item[-2:]]
    return len(kinds) <= 1 and plain and _time_format(times) is not None


def _is_text(value: Any) -> bool:
    return type(value) is str and not NOT_IN_XML.search(value)


def _is_drawing(scope: str, viz: dict[str, Any]) -> bool:
    def is_within(value: Any, low: float, high: float = np.inf, kind: Any = Real) -> bool:
        return isinstance(value, kind) and not isinstance(value, bool) and low <= value <= high

    def fits(part: str, value: Any) -> bool:
        if part == "shape":
            is_image = scope == "node" and _is_text(value) and re.search("[./]", value)
            return bool(is_image) or (_is_text(value) and value in _SHAPES[scope])
        if part in ("size", "thickness") or not isinstance(value, dict):
            return part in ("size", "thickness") and is_within(value, 0)
        if part == "position":
            is_point = {*"xy"} <= value.keys() <= {*"xyz"}
            return is_point and all(is_within(x, -np.inf) for x in value.values())
        are_bytes = all(is_within(value.get(channel), 0, 255, Integral) for channel in "rgb")
        return are_bytes and value.keys() <= {*"rgba"} and is_within(value.get("a", 1), 0, 1)

    return all(part in _DRAWING[scope] and fits(part, value) for part, value in viz.items())


def _time_format(times: list[Any]) -> str | None:
    """The format that holds all of `times`, if one does."""
    kinds = set(map(type, times)) - {type(None)}
    if kinds <= {int, float}:
        return "integer" if kinds == {int} else "double"
    if kinds == {str} and all(_DATE.fullmatch(time) for time in times if time is not None):
        return "dateTime" if any(len(time or "") > 10 for time in times) else "date"
    return None


def write(columns: Columns) -> Iterator[str]:
    graph = {name: str(value) for name, value in columns.graph.items()}
    settings = {name: graph.pop(name) for name in OF_THE_GRAPH if name in graph}
    meta = {name: graph.pop(name) for name in OF_THE_META if name in graph}
    for name, pattern in _SETTINGS.items():
        if name in settings and not re.fullmatch(pattern, settings[name]):
            graph[name] = settings.pop(name)
    if "timestamp" in settings:  # a graph has an interval or a moment
        graph |= {name: settings.pop(name) for name in ("start", "end") if name in settings}
    settings.setdefault("mode", "static")
    # The nodes carry `observed` by now, so the graph's own flag is no loss.
    if lost := sorted(graph.keys() - {"observed"}):
        warn(
            f"GEXF has no graph attributes, so the file lacks {', '.join(map(repr, lost))}. "
            "Write GraphML to keep them."
        )
    columns = replace(columns, node=dict(columns.node), edge=dict(columns.edge))
    own = _own_parts(columns, settings)
    settings["defaultedgetype"] = "directed" if columns.directed else "undirected"
    return _lines(columns, own, settings, meta)


def _own_parts(columns: Columns, settings: dict[str, str]) -> dict[str, Attributes]:
    """Take out the attributes for which GEXF has a place, and set the format of the times."""
    own: dict[str, Attributes] = {"node": {}, "edge": {}}
    scopes = {"node": columns.node, "edge": columns.edge}

    def move(scope: str, name: str, *kinds: type) -> None:
        if name in scopes[scope] and set(map(type, scopes[scope][name])) <= set(kinds):
            own[scope][name] = scopes[scope].pop(name)

    gap = type(None)
    if columns.node.get("label") != columns.nodes:
        move("node", "label", str)
    move("edge", "label", str, gap)
    move("edge", "weight", float)
    # NetworkX passes over a kind, so it is used only for its purpose: to tell parallel edges apart.
    if len(np.unique(columns.pair_keys())) < len(columns.source):
        move("edge", "kind", str, gap)
    times = [
        time
        for attributes in scopes.values()
        for values in attributes.values()
        if _is_timed(values)
        for value in filter(None, values)
        for item in value
        for time in item[-2:]
    ]
    bounds = [
        (scope, name) for scope in scopes for name in ("start", "end") if name in scopes[scope]
    ]
    with_bounds = times + [time for scope, name in bounds for time in scopes[scope][name]]
    # In a graph that was not read as dynamic, start and end may mean anything.
    if settings["mode"] != "static" and _time_format(with_bounds):
        times = with_bounds
        for scope, name in bounds:
            move(scope, name, int, float, str, gap)
    for scope, attributes in scopes.items():
        move(scope, "viz", dict, gap)
        if _is_timed(attributes.get("spells", [])):
            move(scope, "spells", list, gap)
    if times:
        settings["mode"] = settings["mode"].replace("static", "dynamic")
        settings |= {"timeformat": form} if (form := _time_format(times)) else {}
    return own


def _is_timed(values: list[Any]) -> bool:
    return any(isinstance(value, list) and value and type(value[0]) is tuple for value in values)


def _lines(
    columns: Columns, own: dict[str, Attributes], settings: dict[str, str], meta: dict[str, str]
) -> Iterator[str]:
    kinds = {_kind(values) for values in (*columns.node.values(), *columns.edge.values())}
    is_recent = (
        "kind" in own["edge"]
        or settings.keys() & {"timestamp", "timerepresentation", "timezone"}
        or settings["mode"] == "slice"
        or kinds - {*TYPES.values()}
    )
    version = "1.3" if is_recent else "1.2"
    uri, stamped = _NAMESPACES[version], settings.get("timerepresentation") == "timestamp"
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    for found in (settings, meta):
        for name in found.keys() & set(LABELS):
            yield f"<?nx-misssbm{_fields({name: found.pop(name)})}?>\n"
    yield f'<gexf xmlns="{uri}" xmlns:viz="{uri}/viz" version="{version}">\n'
    if meta:
        parts = (f"<{name}>{spelled(text)}</{name}>" for name, text in meta.items())
        yield f"  <meta>{''.join(parts)}</meta>\n"
    yield f"  <graph{_fields(settings)}>\n"
    scopes = {"node": columns.node, "edge": columns.edge}
    keys = {scope: _keys(scope, attributes) for scope, attributes in scopes.items()}
    for scope, attributes in scopes.items():
        yield from _declarations(scope, attributes, keys[scope])
    ids = list(map(str, columns.nodes))
    ends = zip(columns.source.tolist(), columns.target.tolist(), strict=True)
    heads: dict[str, Iterator[dict[str, Any]]] = {
        "node": ({"id": name, "label": name} for name in ids),
        "edge": ({"id": k, "source": ids[i], "target": ids[j]} for k, (i, j) in enumerate(ends)),
    }
    for scope, attributes in scopes.items():
        yield f"    <{scope}s>\n"
        for k, head in enumerate(heads[scope]):
            head |= {name: values[k] for name, values in own[scope].items()}
            cells = "".join(
                _attvalues(keys[scope][name], values[k], stamped)
                for name, values in attributes.items()
            )
            spells = "".join(
                f"<spell{_times(a, b, stamped)}/>" for a, b in head.pop("spells", None) or ()
            )
            body = _wrapped("attvalues", cells) + _wrapped("spells", spells)
            body += "".join(map(_drawn, (head.pop("viz", None) or {}).items()))
            times = _times(head.pop("start", None), head.pop("end", None), stamped)
            yield f"      <{scope}{_fields(head)}{times}>{body}</{scope}>\n"
        yield f"    </{scope}s>\n"
    yield "  </graph>\n</gexf>\n"


def _keys(scope: str, attributes: Attributes) -> dict[str, str]:
    """An id for each attribute. Gephi knows a weight that changes by its id."""
    keys = {name: str(k) for k, name in enumerate(attributes)}
    weights = attributes.get("weight", [])
    if scope == "edge" and _is_timed(weights) and _kind(weights) == "double":
        keys["weight"] = "weight"
    return keys


def _declarations(scope: str, attributes: Attributes, keys: dict[str, str]) -> Iterator[str]:
    for mode in ("static", "dynamic"):
        names = [name for name in attributes if _is_timed(attributes[name]) == (mode == "dynamic")]
        if names:
            yield f'    <attributes class="{scope}" mode="{mode}">\n'
            for name in names:
                fields = {"id": keys[name], "title": name, "type": _kind(attributes[name])}
                yield f"      <attribute{_fields(fields)}/>\n"
            yield "    </attributes>\n"


def _kind(values: list[Any]) -> str:
    first = next(value for value in values if value is not None)
    if _is_timed(values):
        return TYPES[type(first[0][0])]
    if not isinstance(first, list):
        return TYPES[type(first)]
    return "list" + TYPES[next((type(value[0]) for value in values if value), str)]


def _attvalues(key: str, value: Any, stamped: bool) -> str:
    if value is None:
        return ""
    if not _is_timed([value]):
        plain = f"[{', '.join(map(_item, value))}]" if isinstance(value, list) else value
        value = [(plain, None, None)]
    return "".join(
        f"<attvalue{_fields({'for': key, 'value': item})}{_times(start, end, stamped)}/>"
        for item, start, end in value
    )


def _item(value: Any) -> str:
    if not isinstance(value, str):
        return _spelled(value)
    is_plain = re.fullmatch(r"\w([\w .-]*\w)?", value)
    return value if is_plain else '"' + re.sub(r'(["\\])', r"\\\1", value) + '"'


def _times(start: Any, end: Any, stamped: bool) -> str:
    start, end = (t.replace(" ", "T") if isinstance(t, str) else t for t in (start, end))
    return _fields(
        {"timestamp": start} if stamped and start == end else {"start": start, "end": end}
    )


def _drawn(part: tuple[str, Any]) -> str:
    name, value = part
    if name == "shape" and re.search("[./]", str(value)):
        value = {"value": "image", "uri": value}
    if name == "position":
        value = value | {"z": value.get("z", 0.0)}
    return f"<viz:{name}{_fields(value if isinstance(value, dict) else {'value': value})}/>"


def _wrapped(tag: str, body: str) -> str:
    return body and f"<{tag}>{body}</{tag}>"


def _fields(fields: dict[str, Any]) -> str:
    return "".join(f' {name}="{_spelled(v)}"' for name, v in fields.items() if v is not None)


def _spelled(value: Any) -> str:
    text = spelled(value.item() if isinstance(value, np.number) else value)
    return text if isinstance(value, str) else _INFINITE.get(text, text)
