"""Starts that find many communities at once, with each node wholly in one.

One is Louvain's method. The other is like Leiden's, and moves nodes and then ever larger parts of
communities by their own model's ICL. It takes the edges for Poisson counts and each node's θ for
known, so that a move costs only that node's edges.
"""

import numpy as np
from scipy.sparse import csr_array

from .._base.types import EDGE, MISSING, Floats, Ints
from .._data.observation import Observation
from .._kernels.communities import (
    INSIDE,
    MEMBERS,
    N_SUMS,
    OBSERVED,
    SELF,
    UNOBSERVED,
    gather_nodes,
    keep_within,
    move_nodes,
)
from .model import Model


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
    return largest_blocks(labels, min(most, int(np.sum(np.bincount(labels) > 2)) + 1))


def largest_blocks(labels: Ints, most: int) -> Ints:
    """Numbered by falling size, with the smallest pooled so that at most `most` are left."""
    rank = np.argsort(-np.bincount(labels), kind="stable").argsort()
    return np.minimum(rank, most - 1)[labels]


def symmetric_graph(seen: Observation) -> csr_array:
    """The observed edges in both directions, with any weights on a scale of their own."""
    n = seen.n_nodes
    source, target = seen.listed(EDGE)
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


def improved(model: Model, graph: csr_array, labels: Ints, rng: np.random.Generator) -> Ints:
    """Better communities than `labels`, in whatever number. `graph` is the `symmetric_graph`."""
    seen = model.observation
    group = seen.unobserved.astype(np.intp)
    # How much is seen of the pairs with none, one and two unobserved nodes.
    visible = (seen.defaults != MISSING) | seen.overrides_missing.any()
    shares = np.array([1, visible[0, 1] / 2 + visible[1, 0] / 2, visible[1, 1]])
    theta = model.edge_model.start[0].mean(axis=0)
    nodes = np.zeros((seen.n_nodes, N_SUMS))
    # Positive and exact in sums, so that a community is empty just when its size is 0.
    nodes[:, MEMBERS] = np.maximum(np.round(1024 * model.edge_model.label_weights), 1) / 1024
    nodes[:, SELF] = shares[2 * group] * theta**2 / 2
    nodes[np.arange(len(nodes)), OBSERVED + group] = theta

    for _ in range(8):
        sides = np.tile(np.arange(model.n_sides), labels.max() + 3)
        price = (model.penalty(sides) - model.penalty(sides[model.n_sides :])) / 2
        labels, gain = _round(graph, nodes, shares, price, labels, rng)
        if gain < 2e-3 * seen.totals[EDGE]:
            break
    return labels


def _round(
    graph: csr_array,
    nodes: Floats,
    shares: Floats,
    price: float,
    labels: Ints,
    rng: np.random.Generator,
) -> tuple[Ints, float]:
    """The new communities, and what they gain."""
    labels, gain = numbered(labels), 0.0
    part: Ints = np.arange(len(nodes))
    sums = _sums(nodes, labels)
    sums[:, INSIDE] = np.bincount(labels, _within(graph, labels).sum(axis=1)) / 2
    between = _exposure(nodes.sum(axis=0), shares) - _exposure(sums.T, shares).sum()
    rate = (graph.data.sum(dtype=float) / 2 - sums[:, INSIDE].sum() + 1) / (between + 1)
    while True:
        size = len(nodes)
        sums = np.pad(sums, ((0, size - len(sums)), (0, 0)))
        order = rng.permutation(size)
        gain += move_nodes(*arrays_of(graph), nodes, rate * shares, price, order, labels, sums)
        labels, sums = numbered(labels), sums[sums[:, MEMBERS] > 0]
        if labels.max() + 1 == size:
            return labels[part], gain

        # The parts are those that modularity sees within each community alone.
        inside = _within(graph, labels)
        strength = inside.sum(axis=1, dtype=float) + 2 * nodes[:, INSIDE]
        strength /= np.sqrt(np.bincount(labels, strength) + 1)[labels]
        parts = gathered(inside, strength, 1.0, rng)
        if parts.max() + 1 > 0.9 * size:
            parts = labels
        own = np.empty(parts.max() + 1, np.int64)
        own[parts] = labels
        nodes, graph = _sums(nodes, parts), contracted(graph, parts)
        nodes[:, INSIDE] = graph.diagonal() / 2
        labels, part = own, parts[part]


def _within(graph: csr_array, labels: Ints) -> csr_array:
    """The edges between two nodes that have one label."""
    indptr, indices, weights = arrays_of(graph.copy())
    keep_within(indptr, indices, weights, labels)
    return csr_array((weights, indices, indptr.astype(graph.indptr.dtype)), shape=graph.shape)


def _sums(nodes: Floats, labels: Ints) -> Floats:
    return np.column_stack([np.bincount(labels, column) for column in nodes.T])


def _exposure(sums: Floats, shares: Floats) -> Floats:
    seen, unseen = sums[OBSERVED], sums[UNOBSERVED]
    return (seen**2 + shares[2] * unseen**2) / 2 + shares[1] * seen * unseen - sums[SELF]
