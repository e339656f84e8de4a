"""Large planted graphs, drawn in time proportional to their edges."""

import igraph as ig
import numpy as np
from scipy import sparse


def planted_edges(n, n_edges, n_blocks, rng, *, weights=None, keep=None):
    """Distinct edges, three quarters of them inside blocks. Node i is in block i % n_blocks.

    `weights` make some nodes likelier ends, and `keep` filters the edges before they are counted.
    """
    size, found = n // n_blocks, np.zeros(0, np.int64)
    while len(found) < n_edges:
        m = int(1.4 * n_edges)
        a, b = rng.choice(size, (2, m), p=None if weights is None else weights / weights.sum())
        block = rng.integers(n_blocks, size=m)
        other = (block + rng.integers(1, n_blocks, size=m) * (rng.random(m) > 0.75)) % n_blocks
        i, j = a * n_blocks + block, b * n_blocks + other
        wanted = (i != j) & (True if keep is None else keep(i, j))
        keys = np.sort(np.append(found, (np.minimum(i, j) * n + np.maximum(i, j))[wanted]))
        found = keys[np.append(True, keys[1:] != keys[:-1])]
    return np.divmod(rng.permutation(found)[:n_edges], n)


def as_igraph(n, source, target, n_blocks):
    g = ig.Graph(n)
    g.add_edges(zip(source.tolist(), target.tolist(), strict=True))
    g.vs["planted"] = (np.arange(n) % n_blocks).tolist()
    return g


def as_matrix(n, source, target):
    ends = np.append(source, target).astype(np.int32), np.append(target, source).astype(np.int32)
    return sparse.csr_array((np.ones(2 * len(source)), ends), shape=(n, n))


def survey(n, n_blocks=10, *, heavy_tailed=False):
    """Half of the nodes are interviewed, and name ten edges for each node of the graph."""
    rng = np.random.default_rng(0)
    observed = rng.random(n) < 0.5
    weights = 1 + rng.pareto(2, n // n_blocks) if heavy_tailed else None
    source, target = planted_edges(
        n, 10 * n, n_blocks, rng, weights=weights, keep=lambda i, j: observed[i] | observed[j]
    )
    g = as_igraph(n, source, target, n_blocks)
    g.vs["observed"], g.es["observed"] = observed.tolist(), True
    return g, as_matrix(n, source, target)


def screen(n, n_blocks=10):
    """Only about twenty pairs for each node were tested, and the negatives are listed."""
    rng = np.random.default_rng(0)
    source, target = rng.integers(n, size=(2, 20 * n))
    keys = np.unique(
        (np.minimum(source, target) * n + np.maximum(source, target))[source != target]
    )
    source, target = np.divmod(rng.permutation(keys), n)
    g = as_igraph(n, source, target, n_blocks)
    g["observed"] = False
    chance = np.where((source - target) % n_blocks == 0, 0.9, 0.01)
    g.es["present"] = (rng.random(len(keys)) < chance).tolist()
    return g, as_matrix(n, source, target)
