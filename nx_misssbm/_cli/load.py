"""The graph that the input flags describe."""

from argparse import Namespace
from dataclasses import fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

import nx_misssbm as ms

from .._base.errors import InputError, warn
from .._base.types import Graph
from .._io.columns import Reading
from .._io.graphs import view_of
from .._io.graphs.view import Scope
from .._io.options import Options
from .._io.read import network_names, read_files
from .._io.sources import open_nodes
from .._io.tables.outline import with_header
from .._io.text import blaming, extension
from .arguments import parse_arguments


class Input(NamedTuple):
    graph: Graph
    #: A line for each table, which says how it was taken.
    account: list[str]
    #: What the input file holds and the graph does not.
    lacks: list[str]


def load(arguments: Namespace) -> Input:
    return load_each(arguments, None)[None]


def load_related(path: Path, arguments: Namespace) -> dict[Any, Graph]:
    """A file of the input's own kind is read with its flags, and any other with none."""
    by = arguments.by
    if extension(path) != extension(arguments.input):
        arguments = parse_arguments(["describe", "--", str(path)])
    with blaming(f"--related {path}"):
        each = load_each(Namespace(**vars(arguments) | {"input": path, "drop": []}), by)
    return {name: found.graph for name, found in each.items()}


def load_each(arguments: Namespace, by: str | None) -> dict[Any, Input]:
    given = {each.name: getattr(arguments, each.name) for each in fields(Options)}
    given["columns"] = dict(arguments.columns)
    given["where"] = {}
    if arguments.ignore_scores:
        given["columns"]["score"] = None
    for name, values in arguments.where:
        given["where"].setdefault(name, []).extend(values)
    readings = read_files(arguments.input, arguments.nodes, Options(**given), by)
    if not readings:
        raise InputError("The tables have no rows. Save or export them again.")
    _require_nodes(
        arguments.drop, {str(v) for each in readings.values() for v in each.columns.nodes}
    )
    return {key: _input(reading, arguments) for key, reading in readings.items()}


def _input(reading: Reading, arguments: Namespace) -> Input:
    G = reading.columns.build("networkx")
    flags = vars(arguments)
    G.remove_nodes_from([node for node in G if str(node) in arguments.drop])
    require_attribute(G, "node", arguments.bipartite)
    changing = "drop", "gamma", "nodes", "columns", "missing_codes", "edge_codes"
    is_changed = arguments.directed is False or any(flags[name] for name in changing)
    for name in filter(flags.get, ["reveals", "bipartite"]):
        is_changed |= G.graph.get(name, flags[name]) != flags[name]
        G.graph[name] = flags[name]  # so that the output remembers it
    if arguments.gamma is not None:
        G = ms.from_scores(G, arguments.gamma)
    elif not arguments.ignore_scores:
        _object_to_scores(reading)

    account = []
    if reading.account and reading.layout:
        account.append(f"Read {arguments.input.name} as {'; '.join(reading.account)}.")
    if reading.account_of_nodes:
        account.append(f"Read {arguments.nodes.name} as {'; '.join(reading.account_of_nodes)}.")
    changes = ["what the flags changed"] if is_changed else []
    return Input(G, account, reading.left_out + reading.asides + changes)


def require_attribute(G: Graph, scope: Scope, *names: str | None) -> None:
    present = sorted(view_of(G).names(scope))
    for name in names:
        if name is not None and name not in present:
            table = "a table of --nodes" if scope == "node" else "the file"
            raise InputError(
                f"No {scope} has the attribute {name!r}. Add that column to {table}, "
                f"or choose among {present}."
            )


def _require_nodes(names: list[str], nodes: set[str]) -> None:
    for name in names:
        if name not in nodes:
            near = get_close_matches(name, nodes, 1, cutoff=0)
            raise InputError(f"--drop: no node is {name!r}. Spell it as the file does: {near}.")


def _object_to_scores(reading: Reading) -> None:
    edge = reading.columns.edge
    if None in edge.get("score", [None]) or edge.keys() & {"observed", "present"}:
        return
    remedy = "Threshold them with --gamma, such as --gamma 0.35, or pass --ignore-scores."
    if reading.layout == "edges":
        raise InputError(f"The pairs have scores, and not all of them need be edges. {remedy}")
    warn(f"Every listed pair counts as an edge, though the pairs have scores. {remedy}")


def given(arguments: Namespace, *names: str) -> dict[str, Any]:
    flags = vars(arguments)
    return {name: flags[name] for name in names if flags[name] is not None}


def load_table(path: Path, by: str, arguments: Namespace) -> pd.DataFrame:
    """One with a row for each network, whose names become its index."""
    with blaming(path):
        options = Options(columns={"node": by}, encoding=arguments.encoding)
        table = open_nodes(path, set(), None, None, options)
        table = table if table.is_typed else with_header(table)
        key = table.named(by, "networks")
        columns = {table.name(j): table.attribute(j) for j in table.others(key)}
        return pd.DataFrame(columns, pd.Index(network_names(table, key), name="network"))
