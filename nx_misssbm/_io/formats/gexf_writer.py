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
        return all(
            isinstance(viz, dict) and all(_is_drawn(scope, *x) for x in viz.items())
            for viz in given
        )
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
    return (
        len(kinds) <= 1
        and kinds <= TYPES.keys()
        and not NOT_IN_XML.search("".join(map(str, values)))
    )


def _is_drawn(scope: str, part: str, value: Any) -> bool:
    if part in _COMPOUND:
        has_keys = isinstance(value, dict) and {*_COMPOUND[part]} <= value.keys() <= {*"rgbaxyz"}
        return has_keys and all(isinstance(x, Real) for x in value.values())
    if part == "shape":
        return _are_plain([value]) and bool(re.fullmatch(_SHAPES, str(value)))
    return (
        part == {"node": "size", "edge": "thickness"}[scope]
        and isinstance(value, Real)
        and float(value) >= 0
    )


def _time_format(times: list[Any]) -> str | None:
    """The format that holds all of `times`, if one does."""
    kinds = set(map(type, times)) - {type(None)}
    if kinds <= {int, float}:
        return "integer" if kinds == {int} else "double"
    if kinds == {str} and all(_DATE.fullmatch(time) for time in times if time is not None):
        return "dateTime" if any(len(time or "") > 10 for time in times) else "date"
    return None


def write(columns: Columns) -> Iterator[str]:
    graph, scopes = dict(columns.graph), {"node": dict(columns.node), "edge": dict(columns.edge)}
    meta = {name: graph.pop(name) for name in OF_THE_META if isinstance(graph.get(name), str)}
    settings = {"defaultedgetype": "directed" if columns.directed else "undirected"}
    if graph.get("mode") in ("dynamic", "slice"):
        settings["mode"] = graph.pop("mode")
    if graph.get("timerepresentation") in ("interval", "timestamp"):
        settings["timerepresentation"] = graph.pop("timerepresentation")
    if graph and columns.nodes:
        scopes["node"][GRAPH] = [json.dumps(graph)] + [None] * (len(columns.nodes) - 1)
    own = _own_parts(columns, scopes, settings)

    has_lists = any(_kind(x).startswith("list") for each in scopes.values() for x in each.values())
    is_recent = (
        "kind" in own["edge"] or "timerepresentation" in settings or "slice" in settings.values()
    )
    version = "1.3" if has_lists or is_recent else "1.2"
    uri = _NAMESPACES[version]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield f'<gexf xmlns="{uri}" xmlns:viz="{uri}/viz" version="{version}">\n'
    yield _wrapped("meta", "".join(_wrapped(name, spelled(text)) for name, text in meta.items()))
    yield f"  <graph{_fields(settings)}>\n"
    for scope, attributes in scopes.items():
        yield from _declarations(scope, attributes)
    ids, is_stamped = list(map(str, columns.nodes)), "timestamp" in settings.values()
    ends = zip(columns.source.tolist(), columns.target.tolist(), strict=True)
    heads: dict[str, Iterator[dict[str, Any]]] = {
        "node": ({"id": name, "label": name} for name in ids),
        "edge": ({"id": k, "source": ids[i], "target": ids[j]} for k, (i, j) in enumerate(ends)),
    }
    for scope, attributes in scopes.items():
        yield f"    <{scope}s>\n"
        keys = _keys(attributes)
        for k, head in enumerate(heads[scope]):
            head |= {name: values[k] for name, values in own[scope].items()}
            cells = (_attvalues(keys[name], x[k], is_stamped) for name, x in attributes.items())
            spells = (
                f"<spell{_times(a, b, is_stamped)}/>" for a, b in head.pop("spells", None) or ()
            )
            body = _wrapped("attvalues", "".join(cells)) + _wrapped("spells", "".join(spells))
            body += "".join(_drawn(*part) for part in (head.pop("viz", None) or {}).items())
            times = _times(head.pop("start", None), head.pop("end", None), is_stamped)
            yield f"      <{scope}{_fields(head)}{times}>{body}</{scope}>\n"
        yield f"    </{scope}s>\n"
    yield "  </graph>\n</gexf>\n"


def _own_parts(
    columns: Columns, scopes: dict[str, Attributes], settings: dict[str, str]
) -> dict[str, Attributes]:
    """Take out the attributes for which GEXF has a place, and set the format of the times."""
    own: dict[str, Attributes] = {"node": {}, "edge": {}}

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
    timed = [x for each in scopes.values() for x in each.values() if _is_timed(x)]
    times = [
        t for column in timed for value in column if value for item in value for t in item[-2:]
    ]
    bounds = [t for each in scopes.values() for x in ("start", "end") for t in each.get(x, [])]
    # In a graph that was not read as dynamic, start and end may mean anything.
    has_bounds = "mode" in settings and _time_format(times + bounds)
    for scope, attributes in scopes.items():
        move(scope, "viz", dict, gap)
        if _is_timed(attributes.get("spells", [])):
            move(scope, "spells", list, gap)
        for name in ("start", "end") if has_bounds else ():
            move(scope, name, int, float, str, gap)
    if times := times + bounds if has_bounds else times:
        settings.setdefault("mode", "dynamic")
        settings["timeformat"] = _time_format(times) or ""
    return own


def _is_timed(values: list[Any]) -> bool:
    return any(isinstance(value, list) and value and type(value[0]) is tuple for value in values)


def _keys(attributes: Attributes) -> dict[str, str]:
    """An id for each attribute. Gephi knows a weight that changes by its id."""
    keys = {name: str(k) for k, name in enumerate(attributes)}
    return keys | {"weight": "weight"} if _is_timed(attributes.get("weight", [])) else keys


def _declarations(scope: str, attributes: Attributes) -> Iterator[str]:
    for mode in ("static", "dynamic"):
        declared = (
            f"      <attribute{_fields({'id': key, 'title': name, 'type': _kind(values)})}/>\n"
            for (name, values), key in zip(
                attributes.items(), _keys(attributes).values(), strict=True
            )
            if _is_timed(values) == (mode == "dynamic")
        )
        if lines := "".join(declared):
            yield f'    <attributes class="{scope}" mode="{mode}">\n{lines}    </attributes>\n'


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
    """The schema spells infinity in its own way."""
    texts = {name: spelled(value) for name, value in fields.items() if value is not None}
    return "".join(
        f' {name}="{text.replace("Infinity", "INF") if type(fields[name]) is float else text}"'
        for name, text in texts.items()
    )
