"""GEXF, with weights, times and drawings in the places that the format has for them."""

import json
import re
from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np

from ..columns import Attributes, Columns
from .gexf import GRAPH, OF_THE_META
from .storable import NOT_IN_XML
from .xml import TYPES, spelled

# NetworkX reads version 1.3 only since its 3.5, so that is kept for the files that need it.
_NAMESPACES = {"1.2": "http://www.gexf.net/1.2draft", "1.3": "http://gexf.net/1.3"}
_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ][\d:.+Z-]+)?")
#: The parts of a drawing that are a mapping, with the keys that each needs.
_COMPOUND = {"color": "rgb", "position": "xy"}
_SHAPES = "disc|square|triangle|diamond|solid|dotted|dashed|double|.*[./].*"


def holds(scope: str, name: str, values: list[Any]) -> bool:
    """Whether GEXF has a place for an attribute whose values are not plain."""
    given = [value for value in values if value is not None]
    if name == "viz":
        are_mappings = all(isinstance(viz, dict) for viz in given)
        return are_mappings and all(_is_drawn(scope, *x) for viz in given for x in viz.items())
    if not all(isinstance(value, list) for value in given):
        return False
    items = [item for value in given for item in value]
    width = 2 if name == "spells" else 3
    if not (all(given) and all(isinstance(item, tuple) and len(item) == width for item in items)):
        return _are_plain(items)
    times = [time for item in items for time in item[-2:]]
    return _are_plain([x for item in items for x in item[:-2]]) and bool(_time_format(times))


def _are_plain(values: list[Any]) -> bool:
    kinds = set(map(type, values))
    has_one_type = len(kinds) <= 1 and kinds <= TYPES.keys()
    return has_one_type and not NOT_IN_XML.search("".join(map(str, values)))


def _is_drawn(scope: str, part: str, value: Any) -> bool:
    if part in _COMPOUND:
        has_keys = isinstance(value, dict) and {*_COMPOUND[part]} <= value.keys() <= {*"rgbaxyz"}
        return has_keys and all(isinstance(x, Real) for x in value.values())
    if part == "shape":
        return _are_plain([value]) and bool(re.fullmatch(_SHAPES, str(value)))
    is_size = part == ("size" if scope == "node" else "thickness")
    return is_size and isinstance(value, Real) and float(value) >= 0


def _time_format(times: list[Any]) -> str | None:
    """The format that holds all of `times`, if one does."""
    kinds = set(map(type, times)) - {type(None)}
    if kinds <= {int, float}:
        return "integer" if kinds == {int} else "double"
    if kinds == {str} and all(_DATE.fullmatch(time) for time in times if time is not None):
        return "dateTime" if any(len(time or "") > 10 for time in times) else "date"
    return None


def write(columns: Columns, losses: list[str]) -> Iterator[str]:
    graph = dict(columns.graph)
    scopes = {"node": dict(columns.node), "edge": dict(columns.edge)}
    meta = {name: graph.pop(name) for name in OF_THE_META if isinstance(graph.get(name), str)}
    settings = {"defaultedgetype": "directed" if columns.directed else "undirected"}
    if graph.get("mode") in ("dynamic", "slice"):
        settings["mode"] = graph.pop("mode")
    if graph.get("timerepresentation") in ("interval", "timestamp"):
        settings["timerepresentation"] = graph.pop("timerepresentation")
    if graph and columns.nodes:
        scopes["node"][GRAPH] = [json.dumps(graph)] + [None] * (len(columns.nodes) - 1)
    own = _own_parts(columns, scopes, settings)
    is_stamped = settings.get("timerepresentation") == "timestamp"

    declarations = "".join(_declarations(*each) for each in scopes.items())
    is_recent = "kind" in own["edge"] or "timerepresentation" in settings
    is_recent |= settings.get("mode") == "slice" or ' type="list' in declarations
    version = "1.3" if is_recent else "1.2"
    uri = _NAMESPACES[version]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield f'<gexf xmlns="{uri}" xmlns:viz="{uri}/viz" version="{version}">\n'
    yield _wrapped("meta", "".join(_wrapped(name, spelled(text)) for name, text in meta.items()))
    yield f"  <graph{_fields(settings)}>\n{declarations}"
    for scope, attributes in scopes.items():
        yield f"    <{scope}s>\n"
        keyed = dict(zip(_keys(attributes), attributes.values(), strict=True))
        for k in range(len(own[scope]["id"])):
            parts = {name: x[k] for name, x in own[scope].items() if x[k] is not None}
            cells = (_attvalues(key, x[k], is_stamped) for key, x in keyed.items())
            spells = (f"<spell{_times(a, b, is_stamped)}/>" for a, b in parts.pop("spells", ()))
            body = _wrapped("attvalues", "".join(cells)) + _wrapped("spells", "".join(spells))
            body += "".join(_drawn(*part) for part in parts.pop("viz", {}).items())
            times = _times(parts.pop("start", None), parts.pop("end", None), is_stamped)
            yield f"      <{scope}{_fields(parts)}{times}>{body}</{scope}>\n"
        yield f"    </{scope}s>\n"
    yield "  </graph>\n</gexf>\n"


def _own_parts(
    columns: Columns, scopes: dict[str, Attributes], settings: dict[str, str]
) -> dict[str, Any]:
    """Take out the attributes for which GEXF has a place, and set the format of the times."""
    ids = np.array(list(map(str, columns.nodes)), object)
    own: dict[str, Any] = {"node": {"id": ids, "label": ids}}
    source = ids[columns.source]
    target = ids[columns.target]
    own["edge"] = {"id": range(len(source)), "source": source, "target": target}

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
    times, bounds = [], []
    for name, values in [*scopes["node"].items(), *scopes["edge"].items()]:
        if _is_timed(values):
            times += [time for value in values for item in value or () for time in item[-2:]]
        elif name in ("start", "end"):
            bounds += values
    # In a graph that was not read as dynamic, start and end may mean anything.
    has_bounds = "mode" in settings and _time_format(times + bounds)
    for scope, attributes in scopes.items():
        move(scope, "viz", dict, gap)
        if _is_timed(attributes.get("spells", [])):
            move(scope, "spells", list, gap)
        for name in ("start", "end") if has_bounds else ():
            move(scope, name, int, float, str, gap)
    times += bounds if has_bounds else []
    if times:
        settings.setdefault("mode", "dynamic")
        settings["timeformat"] = _time_format(times) or ""
    return own


def _is_timed(values: list[Any]) -> bool:
    return any(isinstance(value, list) and value and type(value[0]) is tuple for value in values)


def _keys(attributes: Attributes) -> list[str]:
    """An id for each attribute. Gephi knows a weight that changes by its id."""
    changes = _is_timed(attributes.get("weight", []))
    return [name if changes and name == "weight" else str(k) for k, name in enumerate(attributes)]


def _declarations(scope: str, attributes: Attributes) -> str:
    by_mode = {"static": "", "dynamic": ""}
    for key, (name, values) in zip(_keys(attributes), attributes.items(), strict=True):
        fields = _fields({"id": key, "title": name, "type": _kind(values)})
        by_mode["dynamic" if _is_timed(values) else "static"] += f"      <attribute{fields}/>\n"
    group = '    <attributes class="{}" mode="{}">\n{}    </attributes>\n'
    return "".join(group.format(scope, mode, lines) for mode, lines in by_mode.items() if lines)


def _kind(values: list[Any]) -> str:
    first = next(value for value in values if value is not None)
    if _is_timed(values):
        return TYPES[type(first[0][0])]
    if not isinstance(first, list):
        return TYPES[type(first)]
    return "list" + TYPES[next((type(value[0]) for value in values if value), str)]


def _attvalues(key: str, value: Any, is_stamped: bool) -> str:
    if value is None:
        return ""
    if not _is_timed([value]):
        plain = f"[{', '.join(map(_item, value))}]" if isinstance(value, list) else value
        value = [(plain, None, None)]
    return "".join(
        f"<attvalue{_fields({'for': key, 'value': item})}{_times(start, end, is_stamped)}/>"
        for item, start, end in value
    )


def _item(value: Any) -> str:
    if not isinstance(value, str) or re.fullmatch(r"\w([\w .-]*\w)?", value):
        return spelled(value)
    return '"' + re.sub(r'(["\\])', r"\\\1", value) + '"'


def _times(start: Any, end: Any, is_stamped: bool) -> str:
    start, end = (t.replace(" ", "T") if isinstance(t, str) else t for t in (start, end))
    is_moment = is_stamped and start == end
    return _fields({"timestamp": start} if is_moment else {"start": start, "end": end})


def _drawn(name: str, value: Any) -> str:
    if name == "shape" and re.search("[./]", value):
        value = {"value": "image", "uri": value}
    if name == "position":
        value = {"z": 0.0} | value
    return f"<viz:{name}{_fields(value if isinstance(value, dict) else {'value': value})}/>"


def _wrapped(tag: str, body: str) -> str:
    return body and f"<{tag}>{body}</{tag}>"


def _fields(fields: dict[str, Any]) -> str:
    text = ""
    for name, value in fields.items():
        if isinstance(value, float):  # the schema spells infinity in its own way
            value = spelled(value).replace("Infinity", "INF")
        if value is not None:
            text += f' {name}="{spelled(value)}"'
    return text
