"""GML, through NetworkX's reader."""

import re
from typing import Any

import networkx as nx

from ..._base.errors import InputError
from ..columns import Reading, columns_of
from ..graphs.igraph_view import NX_NAME
from ..options import Options
from ..pairs import declared_direction
from ..text import line_of
from .names import tell_apart
from .repairs import drop_frames
from .xml import MAX_DEPTH

_TOKEN = re.compile(r'"[^"]*"?|#.*|[\[\]]|[^\s"\[\]]+')
# To NetworkX, an edge's `directed` is an attribute like any other.
_FROM_NETWORKX = re.compile(r'graph \[\n(  (?!Creator).*\n)*?  node \[\n    id 0\n    label "')
# Stand-ins for the keys that NetworkX would consume.
_DECLARED, _KEY = "nx_misssbm_directed", "nx_misssbm_key"
_FRAME = {"graph", "Creator", "Version", "#"}
_NO_POINT = re.compile(r"([+-]?\d+)([eE][+-]?\d+)")
_NOT_FINITE = {"nan": "NAN", "inf": "+INF", "+inf": "+INF", "-inf": "-INF"}
_RENAMED = dict.fromkeys(["nx_name", "nxname", "igraphnxname"], NX_NAME) | {_KEY: "key"}
#: igraph drops the underscores from keys. In the names of results, one follows each of these.
_BEFORE_UNDERSCORE = re.compile(
    "^(n(?=blocks)|(in|out|mean)(?=degree)|giant(?=component))"
    "|^(propensity|homophily|mixing|exposure)(?=.)"
    "|degree(?=spread|distribution)"
)


def read(text: str, options: Options) -> Reading:
    if text.startswith('Creator "igraph'):  # it keeps &#246; as it is, and then escapes the &
        text = re.sub(r"&amp;(?=#[0-9]+;)", "&", text)
    repaired, outside = _repaired(text)
    try:
        G = nx.parse_gml(repaired.split("\n"), label=None)
    except (nx.NetworkXError, AttributeError, IndexError, TypeError, ValueError) as error:
        problem = re.sub(r"at \((\d+), \d+\)$", r"on line \1", str(error))
        raise InputError(f"The GML is malformed: {problem}. Export the file again.") from None
    columns = columns_of(G)
    # Gephi adds a direction to each edge.
    values = [] if _FROM_NETWORKX.match(text) else columns.edge.get("directed", [])
    own = (bool(value) if value in (0, 1) else None for value in values)
    default = bool(columns.graph.pop(_DECLARED, False))
    columns.directed = declared_direction(default, own, options.directed)
    keys = columns.edge.get(_KEY, ())
    if "multigraph 1" in text and all(isinstance(key, int | None) for key in keys):
        columns.edge.pop(_KEY, None)  # they only count the parallel edges
    for attributes in (columns.node, columns.edge):
        for name, values in attributes.items():  # NetworkX takes the text "[]" for a list
            attributes[name] = [str(value) if value in ([], ()) else value for value in values]
    columns.nodes = [str(node) for node in columns.nodes]
    columns.graph = _restored(columns.graph)
    columns.node = _restored(columns.node)
    columns.edge = _restored(columns.edge)
    reading = Reading(columns)
    reading.left_out += [f"the key {key!r} outside its graph" for key in sorted(outside - _FRAME)]
    reading.asides += ["its remarks"] if outside & {"#", "Creator"} else []
    groups = zip(columns.nodes, columns.node.get("isGroup", ()), strict=False)
    drop_frames(reading, [name for name, is_group in groups if is_group == 1])
    columns = reading.columns
    # NetworkX, which signs no file, keeps names in `label`. Elsewhere that may be a caption.
    labels = columns.node.get("label")
    if labels and tell_apart(labels) and not text.lstrip().startswith("Creator"):
        columns.node.setdefault(NX_NAME, columns.node.pop("label"))
    return reading


def _restored(attributes: dict[str, Any]) -> dict[str, Any]:
    return {_RENAMED.get(name) or _with_underscores(name): x for name, x in attributes.items()}


def _with_underscores(name: str) -> str:
    if not (result := re.fullmatch("sbm([a-zA-Z0-9]+?)(low|high)?", name)):
        return name
    return "_".join(filter(None, ["sbm", _BEFORE_UNDERSCORE.sub(r"\g<0>_", result[1]), result[2]]))


def _repaired(text: str) -> tuple[str, set[str]]:
    """Respell what NetworkX refuses or misreads, keeping every token on its line.

    With the text come the outermost keys, and ``#`` if there are comments.
    """
    opened: list[int] = []
    outside: set[str] = set()
    key = None

    def repair(match: re.Match[str]) -> str:
        nonlocal key
        token = match[0]
        is_value = key is not None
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
