"""GML, through NetworkX's reader."""

import re
from typing import Any

import networkx as nx

from ..._base.errors import InputError, warn
from ..._graphs.columns import Columns
from ..._graphs.igraph_view import NX_NAME
from ..direction import declared_direction
from ..reading import Reading
from ..text import line_of
from .columns import columns_of, drop_frames
from .names import tell_apart
from .xml import MAX_DEPTH

_TOKEN = re.compile(r'"[^"]*"?|#.*|[\[\]]|[^\s"\[\]]+')
# To NetworkX, an edge's `directed` is an attribute like any other.
_FROM_NETWORKX = re.compile(r'graph \[\n(  (?!Creator).*\n)*?  node \[\n    id 0\n    label "')
# Stand-ins for the keys that NetworkX would consume.
_DECLARED, _KEY = "nx_misssbm_directed", "nx_misssbm_key"
_FRAME = {"graph", "Creator", "Version", "#"}
_NO_POINT = re.compile(r"([+-]?\d+)([eE][+-]?\d+)")
_NOT_FINITE = {"nan": "NAN", "inf": "+INF", "+inf": "+INF", "-inf": "-INF"}
# igraph drops the underscores from keys.
_RESULTS = [
    *("block", "confidence", "probability", "imputed", "design", "n_blocks", "icl"),
    *("connectivity", "proportions", "sampling", "effects", "model", "weights"),
    *("propensity", "propensity_out", "propensity_in"),
]
_RESTORED = {f"sbm{name.replace('_', '')}": f"sbm_{name}" for name in _RESULTS}
_RESTORED |= dict.fromkeys(["nx_name", "nxname", "igraphnxname"], NX_NAME) | {_KEY: "key"}


def read(text: str, directed: bool | None) -> Reading:
    if text.startswith('Creator "igraph'):  # it keeps &#246; as it is, and then escapes the &
        text = re.sub(r"&amp;(?=#[0-9]+;)", "&", text)
    repaired, outside = _repaired(text)
    try:
        G = nx.parse_gml(repaired.split("\n"), label=None)
    except (nx.NetworkXError, AttributeError, IndexError, TypeError, ValueError) as error:
        problem = re.sub(r"at \((\d+), \d+\)$", r"on line \1", str(error))
        raise InputError(f"The GML is malformed: {problem}. Export the file again.") from None
    columns = columns_of(G)
    columns.directed = _direction(columns, text, directed)
    keys = columns.edge.get(_KEY, ())
    if "multigraph 1" in text and all(isinstance(key, int | None) for key in keys):
        columns.edge.pop(_KEY, None)  # they only count the parallel edges
    for attributes in (columns.node, columns.edge):
        for name, values in attributes.items():  # NetworkX takes the text "[]" for a list
            attributes[name] = [str(value) if value in ([], ()) else value for value in values]
    columns.nodes = [str(node) for node in columns.nodes]
    columns.graph, columns.node, columns.edge = map(
        _restored, (columns.graph, columns.node, columns.edge)
    )
    reading = Reading(columns)
    reading.left_out += [f"the key {key!r} outside its graph" for key in sorted(outside - _FRAME)]
    reading.asides += ["its comments"] * ("#" in outside) + ["its Creator"] * ("Creator" in outside)
    groups = zip(columns.nodes, columns.node.get("isGroup", ()), strict=False)
    drop_frames(reading, [name for name, is_group in groups if is_group == 1])
    columns = reading.columns
    # NetworkX, which signs no file, keeps names in `label`. Elsewhere that may be a caption.
    labels = columns.node.get("label")
    if labels and tell_apart(labels) and not text.lstrip().startswith("Creator"):
        columns.node.setdefault(NX_NAME, columns.node.pop("label"))
    return reading


def _direction(columns: Columns, text: str, requested: bool | None) -> bool | None:
    """What the graph declares, and what Gephi adds on each edge."""
    default = bool(columns.graph.pop(_DECLARED, False))
    values = columns.edge.get("directed", [None])
    own = {bool(value) if value in (0, 1) else None for value in values}
    if not _FROM_NETWORKX.match(text):
        return declared_direction(default, own, requested)
    if requested is None and (not default) in own:
        warn(
            f"Read as {'un' * (not default)}directed, as the graph declares, and the edges' "
            "'directed' as a plain attribute. If it is their direction, declare that on the graph."
        )
    return default


def _restored(attributes: dict[str, Any]) -> dict[str, Any]:
    return {_RESTORED.get(name, name): values for name, values in attributes.items()}


def _repaired(text: str) -> tuple[str, set[str]]:
    """Respell what NetworkX refuses or misreads, keeping every token on its line.

    With the text come the outermost keys, and ``#`` if there are comments.
    """
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    opened: list[int] = []
    outside: set[str] = set()
    key = None

    def repair(match: re.Match[str]) -> str:
        nonlocal key
        token, is_value = match[0], key is not None
        if token.startswith("#"):
            outside.add("#")
            return ""
        previous, key = key, None
        if token == "[":
            opened.append(match.start())
            if len(opened) > MAX_DEPTH:
                raise _fault(text, match.start(), f"lists nest more than {MAX_DEPTH} deep")
            # Only NetworkX declares parallel edges, and it refuses those that are undeclared.
            # Read as directed, no edge is turned round before its own direction is known.
            is_graph = previous == "graph" and len(opened) == 1
            return "[ multigraph 1 directed 1" if is_graph else token
        if token == "]":
            del opened[-1:]
        elif token.startswith('"'):
            if token.count('"') == 1:
                raise _fault(text, match.start(), "a quotation is never closed")
            return token.replace("\n", "&#10;") + "\n" * token.count("\n")
        elif not is_value:
            key = token
            if not opened:
                outside.add(token)
            stand_ins = {("directed", 1): _DECLARED, ("key", 2): _KEY}
            return stand_ins.get((token, len(opened)), token.lstrip("_"))
        elif number := _NO_POINT.fullmatch(token):  # NetworkX reads 1e-05 as 1
            return f"{number[1]}.0{number[2]}"
        return _NOT_FINITE.get(token.lower(), token)

    repaired = _TOKEN.sub(repair, text)
    if opened:
        raise _fault(text, opened[-1], "the list that opens here is cut off")
    return repaired, outside


def _fault(text: str, offset: int, problem: str) -> InputError:
    return InputError(f"Line {line_of(text, offset)}: {problem}. Export or copy the file again.")
