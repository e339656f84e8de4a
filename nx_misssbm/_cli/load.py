"""The graph that the input flags describe."""

from argparse import Namespace
from dataclasses import dataclass
from difflib import get_close_matches

from .._base.errors import InputError, warn
from .._base.types import Graph
from .._files.codes import Codes
from .._files.options import Options
from .._files.read import read_files
from .._graphs import view_of
from .._graphs.convert import from_scores


@dataclass(frozen=True)
class Input:
    graph: Graph
    #: A line for each table, which says how it was taken.
    account: list[str]
    #: Whether the graph holds all that the input file does.
    is_whole: bool


def load(arguments: Namespace) -> Input:
    options = Options(
        roles=dict(arguments.column),
        codes=Codes.of(arguments.missing_codes, arguments.edge_codes),
        directed=arguments.directed,
        encoding=arguments.encoding,
        layout=arguments.layout,
        unlisted=arguments.unlisted,
        observed_nodes=arguments.observed_nodes,
        count_from=arguments.count_from,
        sheet=arguments.sheet,
    )
    reading = read_files(arguments.input, arguments.nodes, options)
    G = reading.columns.build("networkx")
    _drop(G, arguments.drop)
    if arguments.reveals:
        G.graph["reveals"] = arguments.reveals  # kept in the output, for whoever reads it next
    if arguments.gamma is not None:
        G = from_scores(G, arguments.gamma)
    elif not arguments.ignore_scores and "score" in reading.columns.edge:
        _object_to_scores(G, is_table=reading.layout is not None)
    tables = [arguments.input] * (reading.layout is not None) + [arguments.nodes]
    account = [
        f"Read {path.name} as {'; '.join(phrases)}."
        for path, phrases in zip(tables, reading.account, strict=False)
    ]
    is_cut = arguments.drop or arguments.gamma is not None
    return Input(G, account, not (reading.left_out or reading.is_changed or is_cut))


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
