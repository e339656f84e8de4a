"""The graph that the input flags describe."""

from argparse import Namespace
from dataclasses import dataclass, fields
from difflib import get_close_matches
from typing import Any

import nx_misssbm as ms

from .._base.errors import InputError, warn
from .._base.types import Graph
from .._io.graphs import view_of
from .._io.graphs.view import Scope
from .._io.options import Options
from .._io.read import read_files
from .._io.reading import Reading


@dataclass(frozen=True)
class Input:
    graph: Graph
    #: A line for each table, which says how it was taken.
    account: list[str]
    #: What the input file holds and the graph does not.
    lacks: list[str]


def load(arguments: Namespace) -> Input:
    return load_each(arguments)[None]


def load_each(arguments: Namespace, by: str | None = None) -> dict[Any, Input]:
    given = {each.name: getattr(arguments, each.name) for each in fields(Options)}
    given["columns"] = dict(arguments.columns) | (
        {"score": None} if arguments.ignore_scores else {}
    )
    given["where"] = {}
    for name, values in arguments.where:
        given["where"].setdefault(name, []).extend(values)
    readings = read_files(arguments.input, arguments.nodes, Options(**given), by)
    return {key: _input(reading, arguments) for key, reading in readings.items()}


def _input(reading: Reading, arguments: Namespace) -> Input:
    G = reading.columns.build("networkx")
    _drop(G, arguments.drop)
    require_attribute(G, "node", arguments.bipartite)
    # As attributes of the graph, these are in the output for whoever reads it next.
    said = {name: value for name in ("reveals", "bipartite") if (value := getattr(arguments, name))}
    overrules = any(G.graph.get(name, value) != value for name, value in said.items())
    G.graph.update(said)
    if arguments.gamma is not None:
        G = ms.from_scores(G, arguments.gamma)
    elif not arguments.ignore_scores:
        _object_to_scores(reading)
    tables = (arguments.input, reading.account), (arguments.nodes, reading.account_of_nodes)
    account = [
        f"Read {path.name} as {'; '.join(phrases)}."
        for path, phrases in tables
        if phrases and (reading.layout or path is arguments.nodes)
    ]
    replacing = ("drop", "gamma", "nodes", "columns", "missing_codes", "edge_codes")
    is_changed = (
        overrules or arguments.directed is False or any(map(vars(arguments).get, replacing))
    )
    changes = ["what the flags changed"] if is_changed else []
    return Input(G, account, [*reading.left_out, *reading.asides, *changes])


def require_attribute(G: Graph, scope: Scope, name: str | None) -> None:
    if name is not None and name not in (names := view_of(G).names(scope)):
        remedies = [f"choose among {sorted(names)}"] * bool(names)
        remedies += ["bring it in a table with --nodes"] * (scope == "node")
        remedy = ", or ".join(remedies) or "add a column of that name to the file"
        raise InputError(f"No {scope} has the attribute {name!r}. {remedy[0].upper()}{remedy[1:]}.")


def _drop(G: Graph, names: list[str]) -> None:
    nodes = {str(node): node for node in G}
    for name in names:
        if name not in nodes:
            near = get_close_matches(name, nodes, 1) or list(nodes)[:1]
            raise InputError(
                f"--drop: there is no node {name!r}. Spell it as the file does: {near}."
            )
    G.remove_nodes_from(nodes[name] for name in names)


def _object_to_scores(reading: Reading) -> None:
    edge = reading.columns.edge
    if None in edge.get("score", [None]) or edge.keys() & {"observed", "present"}:
        return
    remedy = "Threshold them with --gamma, such as --gamma 0.35, or pass --ignore-scores."
    if reading.layout == "edges":
        raise InputError(f"The pairs have scores, and not all of them need be edges. {remedy}")
    warn(f"Every listed pair counts as an edge, though the pairs have scores. {remedy}")
