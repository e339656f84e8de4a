"""The two ends of the pipeline: the only code, besides the files, that knows a graph library."""

import sys

from ..._base.errors import InputError
from ..._base.types import Graph
from .igraph_view import IgraphView
from .networkx_view import NetworkxView
from .view import GraphView


def view_of(G: Graph) -> GraphView:
    """One interface to a graph of either library."""
    # A library that was never imported cannot have made G, and both are slow to import.
    for library, view in (("networkx", NetworkxView), ("igraph", IgraphView)):
        if isinstance(G, getattr(sys.modules.get(library), "Graph", ())):
            return view(G)
    raise InputError(
        f"Expected a NetworkX or igraph graph, not {type(G).__name__}. "
        "Use from_adjacency for a matrix and read_graph for a file."
    )
