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


def community_survey(n, n_blocks):
    """As `survey`, with heavy-tailed degrees and communities whose sizes differ tenfold."""
    rng = np.random.default_rng(0)
    observed, sizes = rng.random(n) < 0.5, np.geomspace(1, 10, n_blocks)
    block = np.sort(rng.choice(n_blocks, n, p=sizes / sizes.sum()))
    before = np.append(0, np.cumsum(1 + rng.pareto(2, n)))  # of the nodes' propensities
    bounds = before[np.searchsorted(block, np.arange(n_blocks + 1))]

    def draw(low, high, size=None):
        return np.searchsorted(before, rng.uniform(low, high, size), "right").clip(1, n) - 1

    i = draw(0, before[-1], 16 * n)
    inside = draw(bounds[block[i]], bounds[block[i] + 1])
    j = np.where(rng.random(len(i)) < 0.75, inside, draw(0, before[-1], len(i)))
    keys = (np.minimum(i, j) * n + np.maximum(i, j))[(i != j) & (observed[i] | observed[j])]
    source, target = np.divmod(rng.permutation(np.unique(keys))[: 10 * n], n)
    place = rng.permutation(n)  # so that the order of the nodes gives nothing away
    g = as_igraph(n, place[source], place[target], n_blocks)
    g.vs["planted"] = block[place.argsort()].tolist()
    g.vs["observed"] = observed[place.argsort()].tolist()
    return g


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
