"""Undoing what other tools did to the names, flags and results in a graph file."""

from typing import Any

from ..._base.errors import InputError
from ..._graphs.columns import Columns
from ..._graphs.flags import parse_flag, spelling_of
from ..._graphs.view import Scope
from ..codes import mark_pairs
from ..options import Options
from ..reading import Reading
from ..roles import NODE_ROLES, find_column, heading, how_to_name
from .names import find_names, restore_integers


def tidy(reading: Reading, options: Options) -> None:
    """Give a graph file's names, flags and results the form that a clean file has."""
    columns, roles = reading.columns, options.roles
    if roles.keys() & {"source", "target"}:
        raise InputError("Only an edge list has source and target columns. Leave them out.")
    chosen = {}
    for role in roles:
        names = list(columns.node if role in NODE_ROLES else columns.edge)
        chosen[role] = names[find_column(names, role, roles) or 0]
    if reading.ids is None or "node" in chosen:
        reading.ids = reading.ids or columns.nodes
        find_names(columns, chosen.pop("node", None))
    before = dict(columns.node), dict(columns.edge)
    coded = _coded_texts(columns, chosen, options)
    for role, name in chosen.items():
        scope: Scope = "node" if role in NODE_ROLES else "edge"
        attributes = columns.node if scope == "node" else columns.edge
        if (usual := role.removeprefix("node_")) == "missing":
            marks = _flags(columns, scope, name, attributes[name])
            attributes["observed"] = [not mark for mark in marks]
        else:
            attributes[usual] = attributes.pop(name) if heading(name) == usual else attributes[name]
    _read_flags(columns)
    if coded is not None:
        mark_pairs(columns, coded, options.codes)
        reading.unexplained.clear()
    if chosen or coded:
        scopes = zip(before, (columns.node, columns.edge), strict=True)
        reading.is_changed = any(old[name] != new.get(name) for old, new in scopes for name in old)


def _coded_texts(columns: Columns, chosen: dict[str, str], options: Options) -> list[str] | None:
    """The values of the attribute that says what each pair is, if the user gives one or codes."""
    if options.codes and "present" in chosen:
        name = chosen.pop("present")
    elif "weight" in chosen or (options.codes and "weight" in columns.edge):
        name = chosen.get("weight", "weight")
    elif options.codes:
        raise InputError(f"Name the attribute that holds the codes with {how_to_name('present')}.")
    else:
        return None
    values = columns.edge.pop(name) if heading(name) == "present" else columns.edge[name]
    return ["" if value is None else str(value) for value in values]


def _read_flags(columns: Columns) -> None:
    graph = {name: [value] for name, value in columns.graph.items()}
    scopes: dict[Scope, dict[str, list[Any]]] = {
        "graph": graph,
        "node": columns.node,
        "edge": columns.edge,
    }
    for scope, attributes in scopes.items():
        for flag in ("observed", "present") if scope == "edge" else ("observed",):
            if spelling := spelling_of(scope, flag, set(attributes)):
                attributes[flag] = _flags(columns, scope, spelling, attributes.pop(spelling))
        for name in attributes.keys() & {"sbm_block", "sbm_n_blocks"}:
            attributes[name] = restore_integers(attributes[name])
    columns.graph = {name: value for name, (value,) in graph.items() if value is not None}


def _flags(columns: Columns, scope: Scope, name: str, values: list[Any]) -> list[bool | None]:
    if set(map(type, values)) <= {bool, type(None)}:
        return values
    flags = []
    for k, value in enumerate(values):
        try:
            flags.append(parse_flag(value))
        except ValueError:
            ends = (columns.source, columns.target) if scope == "edge" else ()
            pair = tuple(columns.nodes[end[k]] for end in ends)
            owner = "the graph" if scope == "graph" else f"{scope} {pair or columns.nodes[k]!r}"
            raise InputError(
                f"Cannot read {name}={value!r} on {owner}. Use true or false (also 1/0, yes/no, "
                "T/F), or leave it empty."
            ) from None
    return flags
