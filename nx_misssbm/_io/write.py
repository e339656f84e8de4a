"""From a graph to a file."""

from collections.abc import Iterator
from pathlib import Path

from .._base.errors import InputError
from .._base.types import Graph
from .atomic import require_writable
from .columns import Columns, columns_of
from .formats import gexf_writer, gml_writer, graphml_writer
from .formats.names import find_names, record_names, restore_integers
from .formats.storable import make_storable
from .graphs import view_of
from .graphs.flags import spelling_of
from .graphs.igraph_view import NX_NAME, IgraphView
from .graphs.marks import explicit_flags
from .text import extension

_WRITERS = {".graphml": graphml_writer.write, ".gml": gml_writer.write, ".gexf": gexf_writer.write}
_HOLDS = {".gml": gml_writer.holds, ".gexf": gexf_writer.holds}


def graph_text(G: Graph, path: Path) -> tuple[Iterator[str], list[str]]:
    """The pieces of the file, made as they are asked for, and all that it will lose."""
    losses: list[str] = []
    columns = _columns(G, losses)
    make_storable(columns, _HOLDS.get(extension(path)), losses)
    record_names(columns)
    return _WRITERS[extension(path)](columns, losses), losses


def check_graph_target(path: Path) -> None:
    """Raise if `write_graph` could not write any graph to `path`."""
    if extension(path) not in _WRITERS:
        raise InputError(
            f"Cannot write a graph to {path}. End the name in .graphml, .gml or .gexf: a table "
            "could not hold both the nodes and the pairs."
        )
    require_writable(path)


def _columns(G: Graph, losses: list[str]) -> Columns:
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
        losses.append(
            "The keys of parallel edges are not written. Copy them to an attribute to keep them."
        )
    return columns
