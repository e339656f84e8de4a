"""What the readers of graph files share, and undoing what other tools did to such a file."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..._base.errors import InputError
from ..._base.types import Ints
from .. import marks
from ..codes import Codes
from ..columns import Attributes, Reading
from ..graphs.flags import parse_flag, spelling_of
from ..graphs.view import Scope
from ..options import MARK_ROLES, Options
from ..tables.cells import cell_of, heading
from ..tables.table import Table
from .names import find_names, restore_integers


def positions(ids: list[Any], names: list[Any]) -> Ints:
    """The places in `ids` of the `names` that the edges give."""
    place: dict[Any, int] = {}
    for i, name in enumerate(ids):
        if name is None or place.setdefault(name, i) != i:
            raise InputError(f"The node id {name!r} is absent or repeated. Give each its own.")
    try:
        return np.array([place[name] for name in names], np.int32)
    except KeyError as error:
        raise InputError(f"An edge ends at {error}, which is not a node. Add the node.") from None


def keep_edge_ids(reading: Reading, ids: Sequence[str | None]) -> None:
    """Store the file's edge ids as an attribute, unless they only number the edges."""
    numbers = [name.removeprefix("e") for name in filter(None, ids)]
    if not all(map(str.isdecimal, numbers)):
        if reading.columns.edge.setdefault("id", list(ids)) != list(ids):
            reading.left_out.append("the ids of its edges, which the attribute 'id' replaces")
    elif any(float(number) > len(ids) for number in numbers):
        reading.asides.append("the ids of its edges")


def drop_frames(reading: Reading, groups: Collection[Any]) -> None:
    """Leave out the `groups` that have no edge, since those only frame the nodes inside them."""
    columns = reading.columns
    ids = set(groups)
    frames = np.array([node in ids for node in columns.nodes], bool)
    frames[columns.source] = frames[columns.target] = False
    if frames.any():
        reading.columns = columns.keeping_nodes(~frames)
        reading.left_out.append(f"{frames.sum():,} group node(s), but not the nodes inside them")


def repaired(reading: Reading, options: Options) -> Reading:
    """Give a graph file's names, flags and results the form that a clean file has."""
    columns = reading.columns
    roles = options.columns
    if roles.keys() & {"source", "target", "reporter"}:
        raise InputError("Only an edge list has columns for its ends. Leave them out.")
    if reading.ids is None or roles.get("node"):
        reading.ids = reading.ids or columns.nodes
        find_names(columns, roles.get("node"))
    graph = {name: [value] for name, value in columns.graph.items()}
    scopes: dict[Scope, Attributes] = {"graph": graph, "node": columns.node, "edge": columns.edge}
    for scope, attributes in scopes.items():
        for flag in ("observed", "present") if scope == "edge" else ("observed",):
            if spelling := spelling_of(scope, flag, set(attributes)):
                attributes[flag] = _flags(scope, spelling, attributes.pop(spelling))
        for name in attributes.keys() & {"sbm_block", "sbm_n_blocks"}:
            attributes[name] = restore_integers(attributes[name])
    columns.graph = {name: value for name, (value,) in graph.items() if value is not None}
    _read_marks(reading, options)
    return reading


def _flags(scope: Scope, name: str, values: list[Any]) -> list[bool | None]:
    try:
        return [value if value is True or value is False else parse_flag(value) for value in values]
    except ValueError as error:
        raise InputError(
            f"Cannot read the {scope} attribute {name}={error.args[0]!r}. Use true or false (also "
            "1/0, yes/no, T/F), or leave it empty."
        ) from None


def _read_marks(reading: Reading, options: Options) -> None:
    """The attributes stay as they are. Only in Pajek and DL is a weight a mark unasked."""
    columns = reading.columns
    roles = options.columns
    given = roles.get("node_observed") or roles.get("node_missing")
    if given or "observed" not in columns.node:
        named = set(map(heading, options.named("node_observed", "node_missing")))
        names = [x for x in columns.node if heading(x) in named or marks.names_a_flag(heading(x))]
        table = _table(columns.node, names, "Node", given)
        if (flags := marks.observed_nodes(table, table.others(), options)[1]) is not None:
            columns.node["observed"] = flags
    has_weights = reading.layout in ("pajek", "dl") and "weight" in columns.edge
    has_codes = Codes(options).are_given and reading.layout not in ("matrix", "bipartite")
    if has_weights or has_codes or any(map(roles.get, MARK_ROLES)):
        _mark_edges(columns.edge, options, has_weights or Codes(options).are_given)


def _mark_edges(edge: Attributes, options: Options, has_values: bool) -> None:
    for flag in edge.keys() & {"observed", "present"}:
        edge[flag] = [value is not False for value in edge[flag]]
    wanted = {"observed", "present", "weight", *map(heading, options.named(*MARK_ROLES))}
    given = next(filter(None, map(options.columns.get, MARK_ROLES)), None)
    table = _table(edge, [name for name in edge if heading(name) in wanted], "Edge", given)
    waived = {"score": None}
    if has_values and not options.columns.get("present"):
        edge.pop("weight", None)
    else:
        waived["weight"] = None
    options = replace(options, columns=waived | dict(options.columns))
    edge |= marks.of_pairs(table, table.others(), options)


def _table(attributes: Attributes, names: list[str], unit: str, given: Any) -> Table:
    """The attributes `names`, which must be some if the user has `given` one."""
    if given and not names:
        raise InputError(f"No {unit.lower()} has the attribute {given!r}, only {list(attributes)}.")
    columns = (
        [x if isinstance(x, str) else "" if x is None else cell_of(x) for x in attributes[name]]
        for name in names
    )
    frame = pd.DataFrame(dict(enumerate(columns)), dtype=object)
    frame.index += 1
    return Table(frame, names, separator=" ", unit=unit)
