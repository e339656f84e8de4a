"""Undoing what other tools did to the names, flags and results in a graph file."""

from typing import Any

from ..._base.errors import InputError
from ..._graphs.columns import Columns
from ..._graphs.flags import parse_flag, spelling_of
from ..._graphs.view import Scope
from ..roles import Roles, find_column
from ..tables.table import heading
from .names import find_names, restore_integers


def tidy(columns: Columns, roles: Roles) -> None:
    """Give a graph file's names, flags and results the form that a clean file has."""
    if roles.keys() & {"source", "target"}:
        raise InputError("Only an edge list has source and target columns. Leave them out.")
    chosen = {}
    for role in roles:
        names = list(columns.node if role.startswith("node") else columns.edge)
        chosen[role] = names[find_column(names, role, roles) or 0]
    find_names(columns, chosen.pop("node", None))
    for role, name in chosen.items():
        attributes = columns.node if role.startswith("node") else columns.edge
        usual = role.removeprefix("node_")
        attributes[usual] = attributes.pop(name) if heading(name) == usual else attributes[name]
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
