"""Pajek, through igraph's reader.

That reader stops at an empty line, takes a short matrix for a sparse one and keeps the direction
of the last section alone. So it is given one checked section at a time.
"""

import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..._graphs.columns import Attributes, Columns, filled
from ..._graphs.flags import is_blank
from ..direction import declared_direction
from ..limits import require_items, require_lines
from ..reading import Reading
from .names import restore_integers, tell_apart

_SIGNATURE = re.compile(r"\s*+(%.*+\s*+)*+\*(vertices|network)\s", re.IGNORECASE)
_HEADING = re.compile(r"\*([a-z]+)\s*(.*)", re.IGNORECASE)
_DIRECTED = {"arcs": True, "arcslist": True, "matrix": True, "edges": False, "edgeslist": False}
_NO_TIES = ("partition", "vector", "permutation", "cluster", "hierarchy", "description")
_TIMES = re.compile(r'("[^"]*")|\s\[[\d\s,*-]*\]')
_DECIMAL_COMMA = re.compile(r'(?:(?:"[^"]*"|[-+\d.]+)\s+){2,}?(-?\d+,\d+)(?!\S)')


@dataclass
class _Section:
    kind: str
    detail: str
    line: int
    rows: list[tuple[int, str]] = field(default_factory=list)


def is_pajek(text: str) -> bool:
    return bool(_SIGNATURE.match(text))


def read(text: str, directed: bool | None) -> Reading:
    require_lines(text)
    left_out: list[str] = []
    vertices, links, title = _network(_sections(text, left_out), left_out)
    sizes = re.fullmatch(r"([0-9]{1,12})(?:\s+([0-9]{1,12}))?", vertices.detail)
    if not sizes:
        raise InputError(f"Line {vertices.line}: *Vertices needs the number of nodes. Add it.")
    n, n_first = int(sizes[1]), int(sizes[2] or 0)
    require_items(n, "A graph of {} nodes", "Correct *Vertices")
    head = (vertices.line, f"*Vertices {vertices.detail}")
    node = _attributes(_parse([head, *vertices.rows]).vs)
    pairs: list[tuple[int, int]] = []
    edge: Attributes = {}
    for section in links:
        if section.kind == "matrix":
            _check_matrix(section, n_first or n, n - n_first)
        part = _parse([head, (section.line, f"*{section.kind}"), *section.rows])
        found = _attributes(part.es)
        if relation := re.fullmatch(r':\s*(\d+)\s*"?(.*?)"?', section.detail):
            found["relation"] = [relation[2] or relation[1]] * part.ecount()
        for name in [*edge, *found]:
            before = edge.get(name, [None] * len(pairs))[: len(pairs)]
            edge[name] = before + found.get(name, [None] * part.ecount())
        pairs += part.get_edgelist()
    kinds = [_DIRECTED[s.kind] and not (n_first and s.kind == "matrix") for s in links]
    source, target = np.array(pairs, np.int32).reshape(-1, 2).T
    declared = declared_direction(None, kinds, directed)
    ids = [str(i + 1) for i in range(n)]
    columns = Columns(ids, source, target, declared, {"name": title} if title else {}, node, edge)
    _tidy(columns, n_first)
    return Reading(columns, left_out=left_out, ids=ids, unexplained=[("edge", "weight")])


def _sections(text: str, left_out: list[str]) -> list[_Section]:
    sections: list[_Section] = []
    for line, row in enumerate(map(str.strip, re.split(r"\r\n?|\n", text)), 1):
        if heading := _HEADING.match(row):
            sections.append(_Section(heading[1].lower(), heading[2], line))
        elif not row or row.startswith("%"):
            continue
        elif not sections:
            left_out[:] = ["the text before its first section"]
        else:
            timeless = _TIMES.sub(lambda match: match[1] or "", row) if "[" in row else row
            if "," in timeless and (number := _DECIMAL_COMMA.match(timeless)):
                raise InputError(
                    f"Line {line}: {number[1]} has a comma. Write decimals with a point."
                )
            if timeless != row and "the times of its nodes and ties" not in left_out:
                left_out.append("the times of its nodes and ties")
            sections[-1].rows.append((line, timeless))
    return sections


def _network(sections: list[_Section], left_out: list[str]) -> tuple[_Section, list[_Section], str]:
    """The nodes, the sections of ties that are not empty, and the title."""
    vertices, links, titles, owner = [], [], [], "network"
    for section in sections:
        if section.kind == "vertices":
            if owner == "network":  # a partition has *Vertices too
                vertices.append(section)
        elif section.kind in _DIRECTED:
            if section.rows:
                links.append(section)
        elif (owner := section.kind) == "network":
            titles.append(section.detail)
        elif section.rows and owner not in _NO_TIES:
            raise InputError(
                f"Line {section.line}: the section *{owner.capitalize()} is unknown, and may hold "
                "ties. Call it *Edges or *Arcs, or delete it."
            )
        else:
            left_out.append(f"*{section.kind.capitalize()} {section.detail}".strip())
    if len(vertices) != 1:
        raise InputError(
            f"The file holds {len(vertices)} networks that start with *Vertices. Keep one."
        )
    return vertices[0], links, "".join(titles[:1])


def _check_matrix(section: _Section, height: int, width: int) -> None:
    for line, row in section.rows:
        if len(row.split()) != width or len(section.rows) != height:
            raise InputError(
                f"Line {line}: the matrix needs {height:,} rows of {width:,} entries, and has "
                f"{len(section.rows):,} rows, this one of {len(row.split()):,}. Correct it."
            )


def _parse(rows: list[tuple[int, str]]) -> Any:
    import igraph

    with TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always")
        path = Path(folder, "section.net")  # igraph reads only from a real file
        path.write_text("".join(f"{row}\n" for _, row in rows), "utf-8")
        try:
            graph = igraph.Graph.Read_Pajek(str(path))
            faults = [str(r.message) for r in remarks if issubclass(r.category, RuntimeWarning)]
        except igraph.InternalError as error:
            faults = [str(error)]
    if not faults:
        return graph
    problem = re.sub(r"^Error at \S+ |\.? (-- |Location: |at src).*", "", faults[0])
    number = re.search(r"line (\d+) \((.*)\)", problem)
    if number:
        line, problem = rows[min(int(number[1]), len(rows)) - 1][0], number[2]
    place = f"Line {line}" if number else f"From line {rows[min(1, len(rows) - 1)][0]}"
    raise InputError(f"{place}: the Pajek is malformed ({problem}). Export the file again.")


def _attributes(elements: Any) -> Attributes:
    """igraph fills the gaps with NaN and empty text."""
    columns = {name: elements[name] for name in elements.attributes()}
    return filled({name: [None if is_blank(v) else v for v in columns[name]] for name in columns})


def _tidy(columns: Columns, n_first: int) -> None:
    node, edge = columns.node, columns.edge
    # Before its version 1, igraph put the labels in `id` as well.
    if (labels := node.pop("name", None) or node.get("id")) is not None:
        if node.get("id") == labels:
            del node["id"]
        names = [label or name for label, name in zip(labels, columns.nodes, strict=True)]
        if tell_apart(names):
            columns.nodes = names
        else:
            node["label"] = labels
    if n_first:
        node.pop("type", None)
        node["bipartite"] = [int(i >= n_first) for i in range(len(columns.nodes))]
        columns.graph["bipartite"] = "bipartite"
    if "weight" in edge:
        edge["weight"] = restore_integers([1.0 if w is None else w for w in edge["weight"]])
