"""Small graphs with clear blocks, named nodes and weights."""

import networkx as nx
import numpy as np

ONE_KIND = np.array([[0.6, 0.05], [0.05, 0.5]])
TWO_KINDS = np.kron([[0, 1], [1, 0]], ONE_KIND)


def planted(connectivity, directed=False, n=120, seed=0):
    """Its nodes have a ``block``, and a ``kind`` that parts the first two blocks from the rest."""
    rng, block = np.random.default_rng(seed), np.arange(n) % len(connectivity)
    A = (rng.random((n, n)) < connectivity[block][:, block]) & ~np.eye(n, dtype=bool)
    G = nx.DiGraph() if directed else nx.Graph()
    for i, q in enumerate(block.tolist()):
        G.add_node(f"n{i}", block=q, kind="plant" if q < 2 else "insect")
    for i, j in np.argwhere(A if directed else np.triu(A)):
        G.add_edge(f"n{i}", f"n{j}", visits=rng.lognormal())
    return G
