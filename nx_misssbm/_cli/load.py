"""The graph that the input flags describe."""

from argparse import Namespace
from difflib import get_close_matches

from .._base.errors import InputError, warn
from .._base.types import Graph
from .._files import read_graph
from .._files.paths import extension
from .._files.read import TABLES
from .._graphs import view_of
from .._graphs.convert import from_scores


def load(arguments: Namespace) -> Graph:
    G = read_graph(
        arguments.input,
        nodes=arguments.nodes,
        directed=arguments.directed,
        columns=dict(arguments.column),
        encoding=arguments.encoding,
    )
    _drop(G, arguments.drop)
    if arguments.reveals:
        G.graph["reveals"] = arguments.reveals  # kept in the output, for whoever reads it next
    if arguments.gamma is not None:
        return from_scores(G, arguments.gamma)
    if not arguments.ignore_scores:
        _object_to_scores(G, is_table=extension(arguments.input) in TABLES)
    return G


def _drop(G: Graph, names: list[str]) -> None:
    nodes = {str(node): node for node in G}
    for name in names:
        if name not in nodes:
            near = get_close_matches(name, nodes, 1) or list(nodes)[:1]
            raise InputError(
                f"--drop: there is no node {name!r}. Spell it as the file does: {near}."
            )
    G.remove_nodes_from(nodes[name] for name in names)


def _object_to_scores(G: Graph, is_table: bool) -> None:
    names = view_of(G).names("edge")
    if "score" not in names or names & {"observed", "present"}:
        return
    remedy = "Threshold them with --gamma, such as --gamma 0.35, or pass --ignore-scores."
    if is_table:
        raise InputError(f"The pairs have scores, and not all of them need be edges. {remedy}")
    warn(f"Every listed pair counts as an edge, though the pairs have scores. {remedy}")
