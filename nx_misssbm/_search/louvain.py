"""Starts from modularity, which finds many communities at once."""

import numpy as np
from scipy.sparse import csr_array

from .._base.types import Floats, Ints
from .._data.observation import EDGE, Observation
from .._kernels.modularity import gather_nodes


def louvain(graph: csr_array, resolution: float, most: int, rng: np.random.Generator) -> Ints:
    """Modularity's communities. Beyond the `most` largest, the rest make up one."""
    labels: Ints = np.arange(graph.shape[0])
    price = resolution / max(float(graph.data.sum(dtype=float)), 1.0)
    while True:
        found = gathered(graph, graph.sum(axis=1, dtype=float), price, rng)
        labels = found[labels]
        if found.max() + 1 > 0.98 * len(found):
            break
        graph = contracted(graph, found)
    return largest(labels, min(most, int(np.sum(np.bincount(labels) > 2)) + 1))


def largest(labels: Ints, most: int) -> Ints:
    """Numbered by falling size, with the smallest pooled so that at most `most` are left."""
    rank = np.argsort(-np.bincount(labels), kind="stable").argsort()
    return np.minimum(rank, most - 1)[labels]


def symmetric_graph(seen: Observation) -> csr_array:
    """The observed edges in both directions, with any weights on a scale of their own."""
    n, (source, target) = seen.n_nodes, seen.listed(EDGE)
    weights = np.ones(len(source), np.float32)
    if seen.weight is not None and len(source):
        logs = np.log(seen.weight[seen.outcome == EDGE])
        scaled = np.exp((logs - logs.mean()) / (logs.std() + 1e-9))
        weights = scaled.round(4).astype(np.float32) + 1e-4
    graph = csr_array((weights, (source, target)), shape=(n, n))
    return graph + graph.T


def gathered(graph: csr_array, strength: Floats, price: float, rng: np.random.Generator) -> Ints:
    """One level of communities. See `gather_nodes`."""
    labels = np.empty(len(strength), np.int64)
    gather_nodes(*arrays_of(graph), strength, price, rng.permutation(len(labels)), labels)
    return numbered(labels)


def contracted(graph: csr_array, labels: Ints) -> csr_array:
    """With one node for each label."""
    n = len(labels)
    pour = csr_array(
        (np.ones(n, np.float32), labels.astype(np.int32), np.arange(n + 1, dtype=np.int32))
    )
    return csr_array(pour.T) @ (graph @ pour)


def arrays_of(graph: csr_array) -> tuple[Ints, Ints, Floats]:
    """In the types that the kernels are compiled for."""
    return graph.indptr.astype(np.int64), graph.indices.astype(np.int32, copy=False), graph.data


def numbered(labels: Ints) -> Ints:
    """Without gaps."""
    return ((np.bincount(labels) > 0).cumsum() - 1)[labels]
