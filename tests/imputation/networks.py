"""Networks with the triangles, returned ties and homophily that blocks lack."""

import networkx as nx
import numpy as np

import nx_misssbm as ms


def school(n=100, seed=0, names=5):
    """Pupils on a plane name those nearest to them, and mostly those of their own colour."""
    rng = np.random.default_rng(seed)
    place, colour = rng.random((n, 2)), rng.integers(2, size=n)
    distance = np.linalg.norm(place[:, None] - place, axis=2) + 0.1 * (colour[:, None] != colour)
    np.fill_diagonal(distance, np.inf)
    G = nx.DiGraph()
    G.add_nodes_from((f"p{i}", {"colour": "rg"[colour[i]]}) for i in range(n))
    for i, nearest in enumerate(np.argsort(distance + 0.04 * rng.random((n, n)))):
        G.add_edges_from((f"p{i}", f"p{k}") for k in nearest[: min(rng.integers(3, 9), names)])
    return G


def quick_fit(G, design="node", n_blocks=3, **options):
    options = {"model": "degree-corrected", "seed": 0, "n_jobs": 1, "write": False} | options
    return ms.fit_sbm(G, n_blocks, design, **options)


def nominations(network, rho=0.7, seed=0):
    return ms.observe(network, "node", rho=rho, reveals="row", seed=seed)
