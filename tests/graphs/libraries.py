"""One graph in either library, and its contents in a form that compares across the two."""

from copy import deepcopy

import igraph
import networkx as nx
import numpy as np
import pytest

in_both = pytest.mark.parametrize("library", ["networkx", "igraph"])


def in_library(G, library):
    """A copy of a NetworkX graph."""
    return G.copy() if library == "networkx" else igraph.Graph.from_networkx(G)


def contents(G):
    """A copy of the graph's attributes, its nodes with theirs, and its edges with theirs."""
    if isinstance(G, nx.Graph):
        graph, nodes, edges = G.graph, list(G.nodes(data=True)), list(G.edges(data=True))
    else:
        names = G.vs["_nx_name"] if "_nx_name" in G.vs.attributes() else range(G.vcount())
        graph = {name: G[name] for name in G.attributes()}
        nodes = [(names[v.index], _given(v)) for v in G.vs]
        edges = [(names[e.source], names[e.target], _given(e)) for e in G.es]
    return deepcopy((graph, nodes, edges))


def _given(element):
    attributes = element.attributes().items()
    return {k: v for k, v in attributes if v is not None and not k.startswith("_nx_")}


def column(G, name):
    """A node attribute, as an array."""
    return np.array([attributes[name] for _, attributes in contents(G)[1]])


def matrix(G):
    """1, 0 or NaN for each pair of a graph that leaves no flag to be inferred."""
    graph, nodes, edges = contents(G)
    place = {node: i for i, (node, _) in enumerate(nodes)}
    hidden = np.array([not flags.get("observed", True) for _, flags in nodes])
    A = np.where(np.outer(hidden, hidden | (graph.get("reveals") == "row")), np.nan, 0.0)
    for u, v, flags in edges:
        value = flags.get("present", True) if flags.get("observed", True) else np.nan
        A[place[u], place[v]] = value
        if not G.is_directed():
            A[place[v], place[u]] = value
    np.fill_diagonal(A, 0)
    return A


def is_pair(n, directed):
    """The entries of a matrix that stand for each pair once."""
    return ~np.eye(n, dtype=bool) if directed else np.triu(np.ones((n, n), bool), 1)
