"""From a file to a graph."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from .._base.errors import InputError, warn
from .._base.types import Graph
from .._graphs import view_of
from .._graphs.columns import Columns, Library, check_library
from .._graphs.levels import near_twins
from .direction import settle_direction
from .flags import explicit_flags
from .formats import gexf, gml, graphml
from .formats.tidy import tidy
from .paths import PathLike, as_path, extension
from .roles import Roles, check_roles
from .tables import edge_list, matrix
from .tables.node_table import add_nodes
from .tables.table import read_table
from .text import blaming, read_text

_GRAPH_READERS = {".graphml": graphml.read, ".gml": gml.read, ".gexf": gexf.read}
TABLES = (".csv", ".tsv", ".txt", ".tab", ".dat", ".edges", ".edgelist", "")


def read_graph(
    path: PathLike,
    *,
    library: Library = "networkx",
    nodes: PathLike | None = None,
    directed: bool | None = None,
    columns: Mapping[str, str | int] | None = None,
    encoding: str | None = None,
) -> Graph:
    """Read a graph file, an edge list or an adjacency matrix, with its ``observed`` flags.

    Parameters
    ----------
    path : str or path
        GraphML, GML, GEXF or a table (``.csv``, ``.tsv``, ``.txt``), gzipped or not. The extension
        gives the format.
    library : {"networkx", "igraph"}
        The kind of graph to return. A NetworkX graph is a multigraph only if it has to be.
    nodes : str or path, optional
        A table with a row for each node. Its ``observed`` column says who was interviewed, and
        its other columns become attributes.
    directed : bool, optional
        By default what the file declares, and undirected if it declares nothing. False reads a
        directed file as undirected.
    columns : mapping, optional
        The names, or numbers from 1, of the columns that are not recognised by their headings.
        The keys are ``"source"``, ``"target"``, ``"observed"``, ``"present"`` and ``"score"`` for
        pairs, and ``"node"`` and ``"node_observed"`` for nodes.
    encoding : str, optional
        For a file that is not Unicode and does not declare its encoding.

    Returns
    -------
    networkx.Graph or igraph.Graph
        Scores are in the edge attribute ``score``: pass such a graph to `from_scores`.

    Raises
    ------
    InputError
        If the file is unreadable, malformed or ambiguous. The message gives the place.

    Examples
    --------
    >>> import pathlib, tempfile, nx_misssbm as ms
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "ties.csv")
    ...     _ = path.write_text("From;To;Observed\\nAna;007;yes\\n007;NA;no\\n")
    ...     G = ms.read_graph(path)
    >>> list(G.edges(data="observed"))
    [('Ana', '007', True), ('007', 'NA', False)]
    """
    roles = {} if columns is None else columns
    check_library(library)
    check_roles(roles)
    if directed not in (None, True, False):
        raise InputError(f"directed is {directed!r}. Use True, False or None.")
    if nodes is not None:
        node_roles = {role: name for role, name in roles.items() if role.startswith("node")}
        roles = {role: name for role, name in roles.items() if role not in node_roles}
    path = as_path(path)
    with blaming(path):
        found = settle_direction(_read(path, roles, directed, encoding), directed)
    if nodes is not None:
        with blaming(nodes := as_path(nodes)):
            add_nodes(found, read_text(nodes, encoding), node_roles)
    G = found.build(library)
    if library == "igraph":  # whose own writer would turn each absent flag into false
        view = view_of(G)
        for (scope, flag), values in explicit_flags(view).items():
            view.put(scope, flag, values)
    return G


def _read(path: Path, roles: Roles, directed: bool | None, encoding: str | None) -> Columns:
    suffix = extension(path)
    if suffix not in TABLES and suffix not in _GRAPH_READERS:
        raise InputError(
            f"The format {suffix!r} is unknown. Save the graph as .graphml, .gml or .gexf, or as "
            "a table in .csv, .tsv or .txt."
        )
    text = read_text(path, encoding)
    if suffix in TABLES:
        return _read_table(text, roles, directed)
    columns = _GRAPH_READERS[suffix](text, directed)
    tidy(columns, roles)
    return columns


def _read_table(text: str, roles: Roles, directed: bool | None) -> Columns:
    if text.lstrip().startswith(("<?xml", "<graphml", "<gexf")):
        raise InputError("This is XML, not a table. Give it the extension .graphml or .gexf.")
    if roles.keys() & {"node", "node_observed"}:
        raise InputError("A column of nodes is named, but no table. Pass nodes= (--nodes).")
    is_header = partial(edge_list.is_header, roles=roles)
    table = read_table(text, is_header)
    if not roles and matrix.is_matrix(table, is_header(table.rows[0])):
        return matrix.read(table, directed)
    columns = edge_list.read(table, roles, directed)
    if twins := near_twins(columns.nodes):
        first, second = twins
        warn(f"{first!r} and {second!r} were read as two nodes. If they are one, spell it alike.")
    return columns
