"""Starts from modularity, which finds many communities at once."""

import numpy as np
from scipy.sparse import csr_array

from .._base.types import Ints
from .._kernels.modularity import gather_nodes
from .._observations.observation import EDGE, Observation


def louvain(seen: Observation, resolution: float, most: int, rng: np.random.Generator) -> Ints:
    """The communities of the observed edges. Beyond the `most` largest, the rest make up one."""
    n, (source, target) = seen.n_nodes, seen.listed(EDGE)
    weights = np.ones(len(source), np.float32)
    if seen.weight is not None and len(source):
        logs = np.log(seen.weight[seen.outcome == EDGE])
        weights = (
            np.exp((logs - logs.mean()) / (logs.std() + 1e-9)).round(4).astype(np.float32) + 1e-4
        )
    graph = csr_array((weights, (source, target)), shape=(n, n))
    graph = graph + graph.T
    price, labels = resolution / max(float(weights.sum(dtype=float)), 1.0) / 2, np.arange(n)
    while True:
        size = graph.shape[0]
        found, strength = np.empty(size, np.int64), graph.sum(axis=1, dtype=float)
        csr = graph.indptr.astype(np.int64), graph.indices.astype(np.int32, copy=False), graph.data
        gather_nodes(*csr, strength, price, rng.permutation(size), found)
        found = (np.cumsum(np.bincount(found) > 0) - 1)[found]
        labels, n_found = found[labels], found.max() + 1
        if n_found > 0.98 * size:
            break
        pour = csr_array(
            (np.ones(size, np.float32), found, np.arange(size + 1)), shape=(size, n_found)
        )
        graph = csr_array(pour.T) @ (graph @ pour)
    sizes = np.bincount(labels)
    rank = np.argsort(-sizes, kind="stable").argsort()
    return np.minimum(rank, min(most - 1, int(np.sum(sizes > 2))))[labels]
