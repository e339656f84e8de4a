"""Finding the nodes' names, which each tool keeps in a place of its own."""

import re
from collections.abc import Sequence
from typing import Any

from ..._base.errors import InputError
from ..columns import Columns
from ..graphs.flags import is_blank
from ..graphs.igraph_view import NX_NAME
from ..options import choose

_PLACES = ("name", "id", "label")
# What igraph, Gephi, Cytoscape and yEd make up: n0, 17, -4, n2::n0.
_MADE_UP = re.compile(r"[n-]?(0|[1-9]\d*)(::n\d+)*")


def find_names(columns: Columns, place: Any = None) -> None:
    """Name the nodes by the attribute `place`, or by the usual ones if their ids are made up."""
    node = columns.node
    if place is not None:
        place = choose(list(node), place, "node attribute")
        if not tell_apart(node[place]):
            raise InputError(f"{place!r} is blank or repeated, so it cannot name the nodes.")
    if place is None and tell_apart(node.get(NX_NAME, [None])):
        columns.nodes = restore_integers(node.pop(NX_NAME))
        if node.get("id") == [str(name) for name in columns.nodes]:
            del node["id"]  # igraph's copy of the file's ids
        return
    if place is None and _made_up(columns.nodes):
        usable = [name for name in _PLACES if tell_apart(node.get(name, [None]))]
        place = min(usable, key=lambda name: _is_count(node[name]), default=None)
    if place is not None:
        ids = columns.nodes
        columns.nodes = restore_integers(node.pop(place) if place == "id" else node[place])
        if not _is_count(ids) and list(map(str, ids)) != list(map(str, columns.nodes)):
            node.setdefault("original_id", ids)


def record_names(columns: Columns) -> None:
    """Add the attribute that lets `find_names` recover the names, if the ids would not."""
    names = columns.nodes
    columns.node.pop(NX_NAME, None)  # one from an earlier file would undo any renaming since
    rivals = any(columns.node.get(place, names) != names for place in _PLACES)
    # igraph garbles an ampersand in an id.
    if rivals or any(not isinstance(name, str) or "&" in name for name in names):
        columns.node[NX_NAME] = names


def tell_apart(values: Sequence[Any]) -> bool:
    usable = (isinstance(value, str | int | float) and not is_blank(value) for value in values)
    return all(usable) and len(set(values)) == len(values)


def restore_integers(values: list[Any]) -> list[Any]:
    """Undo igraph's habit of returning integers as floats."""
    if all(value is None or (isinstance(value, float) and value.is_integer()) for value in values):
        return [value if value is None else int(value) for value in values]
    return values


def _made_up(ids: Sequence[Any]) -> bool:
    return all(_MADE_UP.fullmatch(str(name)) for name in ids)


def _is_count(ids: Sequence[Any]) -> bool:
    """Whether `ids` say nothing but the position of each node."""
    return all(name in (i, str(i), f"n{i}") or "::" in str(name) for i, name in enumerate(ids))
