"""From a graph to a file."""

from collections.abc import Iterator
from pathlib import Path

from .._base.errors import InputError, warn
from .._base.types import Graph
from .._graphs import view_of
from .._graphs.columns import Columns
from .._graphs.flags import spelling_of
from .._graphs.igraph_view import NX_NAME, IgraphView
from .atomic import require_writable, write_text
from .flags import explicit_flags
from .formats import gexf_writer, gml_writer, graphml_writer
from .formats.columns import columns_of
from .formats.names import find_names, record_names, restore_integers
from .formats.storable import make_storable
from .paths import PathLike, as_path, extension

_WRITERS = {".graphml": graphml_writer.write, ".gml": gml_writer.write, ".gexf": gexf_writer.write}
_HOLDS = {".gml": gml_writer.holds, ".gexf": gexf_writer.holds}


def write_graph(G: Graph, path: PathLike) -> None:
    """Write a graph so that NetworkX, igraph and `read_graph` all see what was observed.

    The flags are written on every node and edge, because igraph reads an absent one as false.
    An existing file is replaced only once the new one is complete.

    Parameters
    ----------
    G : networkx.Graph or igraph.Graph
        It is not changed.
    path : str or path
        Ends in ``.graphml``, ``.gml`` or ``.gexf``, with ``.gz`` after it to compress. GraphML
        holds the most.

    Warns
    -----
    DataWarning
        For each attribute that the format cannot hold as it is.

    Examples
    --------
    >>> import pathlib, tempfile, networkx as nx, nx_misssbm as ms
    >>> G = nx.star_graph(2)
    >>> G.nodes[0]["observed"] = True
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "survey.graphml")
    ...     ms.write_graph(G, path)
    ...     dict(ms.read_graph(path).nodes(data="observed"))
    {0: True, 1: False, 2: False}
    """
    path = as_path(path)
    check_graph_target(path)
    write_text(path, graph_text(G, path))


def graph_text(G: Graph, path: Path) -> Iterator[str]:
    """The pieces of the file, made as they are asked for. Every loss is warned of at once."""
    columns = _columns(G)
    make_storable(columns, _HOLDS.get(extension(path)))
    record_names(columns)
    return _WRITERS[extension(path)](columns)


def check_graph_target(path: Path) -> None:
    """Raise if `write_graph` could not write any graph to `path`."""
    if extension(path) not in _WRITERS:
        raise InputError(
            f"Cannot write a graph to {path}. End the name in .graphml, .gml or .gexf: a table "
            "could not hold both the nodes and the pairs."
        )
    require_writable(path)


def _columns(G: Graph) -> Columns:
    view, columns = view_of(G), columns_of(G)
    for (scope, flag), values in explicit_flags(view).items():
        attributes = columns.node if scope == "node" else columns.edge
        attributes.pop(spelling_of(scope, flag, set(attributes)) or flag, None)
        attributes[flag] = values
    if isinstance(view, IgraphView):
        if columns.node.get(NX_NAME) == columns.nodes:
            columns.nodes = restore_integers(columns.node.pop(NX_NAME))
        elif NX_NAME in columns.node or "name" not in columns.node:
            find_names(columns)
    elif G.is_multigraph() and not all(isinstance(key, int) for *_, key in G.edges(keys=True)):
        warn("The keys of parallel edges are not written. Copy them to an attribute to keep them.")
    return columns
