"""Networks whose hidden pairs are known, and quick links for their samples."""

import networkx as nx
import numpy as np
from scipy.stats import rankdata

import nx_misssbm as ms
from nx_misssbm._data.read_sample import read_sample
from nx_misssbm._io.graphs import view_of


def geometric(n=120, seed=0):
    """Full of triangles, which blocks describe badly."""
    return nx.Graph(nx.random_geometric_graph(n, (4.5 / n) ** 0.5, seed=seed).edges)


def two_sided(seed=0):
    """Nodes on a ring, of which the even ones meet the odd ones nearby."""
    rng, G = np.random.default_rng(seed), nx.Graph(bipartite="kind")
    G.add_nodes_from((i, {"kind": i % 2}) for i in range(120))
    steps = range(-9, 10, 2)
    G.add_edges_from(
        (i, (i + d) % 120) for i in range(0, 120, 2) for d in steps if rng.random() < 0.8
    )
    return G


def seen_in(G, **options):
    return read_sample(view_of(G), **options).seen


def quick_links(G, design="auto", n_blocks=2, n_jobs=1, **options):
    """From a fit that is not searched for long."""
    fit = ms.fit_sbm(G, n_blocks, design, seed=0, n_jobs=1, write=False, **options)
    return ms.fit_links(G, fit, seed=0, n_jobs=n_jobs)


def rated(result, network):
    """The chances of all the missing pairs, and whether they are edges."""
    triples = list(result.predict())
    is_edge = [network.has_edge(u, v) for u, v, _ in triples]
    return np.array([p for *_, p in triples]), np.array(is_edge)


def auc(p, is_edge):
    edges = is_edge.sum()
    return (rankdata(p)[is_edge].mean() - (edges + 1) / 2) / (len(p) - edges)
