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
from .._graphs.scores import from_scores
from .._graphs.view import Scope


@dataclass(frozen=True)
class Input:
    graph: Graph
    #: A line for each table, which says how it was taken.
    account: list[str]
    #: What the input file holds and the graph does not.
    lacks: list[str]


def load(arguments: Namespace) -> Input:
    where: dict[str, list[str]] = {}
    for name, values in arguments.where:
        where.setdefault(name, []).extend(values)
    options = Options(
        roles=dict(arguments.column),
        codes=Codes.of(arguments.missing_codes, arguments.edge_codes, arguments.blank),
        directed=arguments.directed,
        encoding=arguments.encoding,
        layout=arguments.layout,
        unlisted=arguments.unlisted,
        observed_nodes=arguments.observed_nodes,
        count_from=arguments.count_from,
        sheet=arguments.sheet,
        where=where,
        is_weighted=bool(getattr(arguments, "weight", None)),
    )
    reading = read_files(arguments.input, arguments.nodes, options)
    G = reading.columns.build("networkx")
    _drop(G, arguments.drop)
    require_attribute(G, "node", arguments.bipartite)
    # As attributes of the graph, these are in the output for whoever reads it next.
    said = {name: value for name in ("reveals", "bipartite") if (value := getattr(arguments, name))}
    reading.is_changed |= any(G.graph.get(name, value) != value for name, value in said.items())
    G.graph.update(said)
    if arguments.gamma is not None:
        G = from_scores(G, arguments.gamma)
    elif not arguments.ignore_scores and "score" in reading.columns.edge:
        _object_to_scores(G, is_table=reading.layout is not None)
    tables = [arguments.input] * (reading.layout is not None) + [arguments.nodes]
    account = [
        f"Read {path.name} as {'; '.join(phrases)}."
        for path, phrases in zip(tables, reading.account, strict=False)
    ]
    is_changed = reading.is_changed or bool(arguments.drop) or arguments.gamma is not None
    changes = ["what the flags changed"] * is_changed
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


def _object_to_scores(G: Graph, is_table: bool) -> None:
    names = view_of(G).names("edge")
    if "score" not in names or names & {"observed", "present"}:
        return
    remedy = "Threshold them with --gamma, such as --gamma 0.35, or pass --ignore-scores."
    if is_table:
        raise InputError(f"The pairs have scores, and not all of them need be edges. {remedy}")
    warn(f"Every listed pair counts as an edge, though the pairs have scores. {remedy}")
