"""Pajek. igraph's reader stops at an empty line, and keeps only the last section's direction."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..columns import Columns, Reading, transposed
from ..limits import require_items, require_lines
from ..options import Options
from ..pairs import declared_direction
from ..tables.cells import is_gap, is_number, number
from .names import tell_apart

_DIRECTED = {"arcs": True, "arcslist": True, "matrix": True, "edges": False, "edgeslist": False}
_NO_TIES = ("partition", "vector", "permutation", "cluster", "hierarchy", "description")
_WORD = re.compile(r'"([^"]*)"|(\[[\d\s,*-]*\])|(\S+)')


def read(text: str, options: Options) -> Reading:
    require_lines(text)
    reading = Reading(Columns([], np.zeros(0, int), np.zeros(0, int), None), layout="pajek")
    nodes: list[dict[str, Any]] = []
    ties: list[tuple[int, int, dict[str, Any]]] = []
    kinds, n_first = set(), 0
    for kind, detail, rows in _sections(text, reading):
        if kind == "vertices":
            if nodes or not (sizes := re.fullmatch(r"([0-9]{1,12})(?:\s+([0-9]{1,12}))?", detail)):
                raise InputError("The file needs one *Vertices, with a number. Keep one.")
            require_items(int(sizes[1]), "A graph of {} nodes", "Correct *Vertices")
            nodes = [{} for _ in range(int(sizes[1]))]
            n_first = int(sizes[2] or 0)
            for line, (first, *rest) in rows:
                _describe(nodes[_position(first, line, len(nodes))], rest, line, reading)
        elif rows:
            kinds.add(_DIRECTED[kind] and not (n_first and kind == "matrix"))
            relation = re.fullmatch(r':\s*(\d+)\s*"?(.*?)"?', detail)
            for line, u, v, rest in _ties(kind, rows, len(nodes), n_first):
                weight = rest[0] if rest and (is_number(rest[0]) or is_gap(rest[0])) else None
                if rest and rest != [weight]:
                    reading.left_out.append("the drawing of its ties")
                found = {"weight": weight, "relation": relation and (relation[2] or relation[1])}
                ties.append((_position(u, line, len(nodes)), _position(v, line, len(nodes)), found))
    if not nodes:
        raise InputError("The file has no *Vertices. Export it again.")

    columns = reading.columns
    columns.source, columns.target = np.array([tie[:2] for tie in ties], np.int32).reshape(-1, 2).T
    columns.directed = declared_direction(None, kinds, options.directed)
    columns.node = transposed(nodes)
    columns.edge = transposed([tie[2] for tie in ties])
    columns.nodes = reading.ids = [str(i + 1) for i in range(len(nodes))]
    names = [node.get("label") or name for node, name in zip(nodes, reading.ids, strict=True)]
    if tell_apart(names):
        columns.nodes = names
        columns.node.pop("label", None)
    if n_first:
        columns.node["bipartite"] = [int(i >= n_first) for i in range(len(nodes))]
        columns.graph["bipartite"] = "bipartite"
    if "weight" in columns.edge:
        columns.edge["weight"] = [weight or "1" for weight in columns.edge["weight"]]
    return reading


def _sections(text: str, reading: Reading) -> list[tuple[str, str, list[tuple[int, list[str]]]]]:
    """The kind, the rest of the heading and the numbered rows of the network's own sections."""
    sections: list[Any] = []
    rows: list[Any] | None = None
    owner = "network"
    for line, row in enumerate(map(str.strip, text.split("\n")), 1):
        if heading := re.match(r"\*([a-zA-Z]+)\s*(.*)", row):
            kind = heading[1].lower()
            rows = []
            if kind == "network":
                owner = kind
                reading.columns.graph = {"name": heading[2]} if heading[2] else {}
            elif kind in _NO_TIES:  # a partition has *Vertices too
                owner = kind
                reading.left_out.append(row)
            elif kind in _DIRECTED or (kind, owner) == ("vertices", "network"):
                sections.append((kind, heading[2], rows))
            elif kind != "vertices":
                raise InputError(
                    f"Line {line}: the section *{heading[1]} is unknown, and may hold ties. "
                    "Call it *Edges or *Arcs, or delete it."
                )
        elif row and not row.startswith("%"):
            words = _WORD.findall(row)
            plain = [quoted or bare for quoted, times, bare in words if not times]
            if rows is None:
                reading.left_out.append("the text before its nodes")
            elif len(plain) < len(words):
                reading.left_out.append("its times")
            if rows is not None and plain:
                rows.append((line, plain))
    return sections


def _describe(node: dict[str, Any], words: list[str], line: int, reading: Reading) -> None:
    """A label, up to three coordinates, and then a drawing."""
    if node:
        raise InputError(f"Line {line}: the node appears twice. Keep one line.")
    node["label"] = words[0] if words else None
    rest = words[1:]
    for axis in "xyz":
        if rest and is_number(rest[0]):
            node[axis] = float(number(rest.pop(0)))
    if rest not in ([], ["ellipse"]):  # which is the default
        reading.left_out.append("the drawing of its nodes")


def _ties(
    kind: str, rows: list[tuple[int, list[str]]], n: int, n_first: int
) -> Iterator[tuple[int, Any, Any, list[str]]]:
    """Each tie's line, its two ends, and the words after them."""
    for i, (line, words) in enumerate(rows, 1):
        if kind == "matrix":
            if (len(rows), len(words)) != (n_first or n, n - n_first):
                shape = f"{n_first or n:,} rows of {n - n_first:,} entries"
                raise InputError(f"Line {line}: the matrix needs {shape}. Correct it.")
            entries = enumerate(words, n_first + 1)
            yield from ((line, i, j, [x]) for j, x in entries if not is_number(x) or number(x))
        elif kind.endswith("list"):
            yield from ((line, words[0], other, []) for other in words[1:])
        else:
            yield line, words[0], "".join(words[1:2]), words[2:]


def _position(word: Any, line: int, n: int) -> int:
    if not (re.fullmatch("[0-9]{1,12}", str(word)) and 1 <= int(word) <= n):
        raise InputError(f"Line {line}: {word!r} is not the number of a node. Correct it.")
    return int(word) - 1
