"""A quick search for communities, in which every node is wholly in one.

Like Leiden's method, it moves nodes and then ever larger parts of communities. It takes the edges
for Poisson counts and each node's θ for known, so a move costs only that node's edges.
"""

import numpy as np
from scipy.sparse import csr_array

from .._base.types import Floats, Ints
from .._data.observation import MISSING
from .._inference.model import Model
from .._kernels.assortative import (
    INSIDE,
    N_SUMS,
    OBSERVED,
    SELF,
    SIZE,
    UNOBSERVED,
    keep_within,
    move_nodes,
)
from .criterion import label_weights
from .louvain import arrays_of, contracted, gathered, numbered

_MAX_ROUNDS = 8
#: The rounds end when one gains less than this much log-likelihood for each edge.
_LEAST_GAIN = 2e-3


def improved(model: Model, graph: csr_array, labels: Ints, rng: np.random.Generator) -> Ints:
    """Better communities than `labels`, in whatever number. `graph` is the `symmetric_graph`."""
    seen = model.observation
    group = seen.unobserved.astype(np.intp)
    # How much is seen of the pairs with none, one and two unobserved nodes.
    visible = (seen.defaults != MISSING) | seen.overrides_missing.any()
    shares = np.array([1, visible[0, 1] / 2 + visible[1, 0] / 2, visible[1, 1]])
    theta = model.law.start[0].mean(axis=0)
    nodes = np.zeros((seen.n_nodes, N_SUMS))
    # Positive and exact in sums, so that a community is empty just when its size is 0.
    nodes[:, SIZE] = np.maximum(np.round(1024 * label_weights(model)), 1) / 1024
    nodes[:, SELF] = shares[2 * group] * theta**2 / 2
    nodes[np.arange(len(nodes)), OBSERVED + group] = theta

    for _ in range(_MAX_ROUNDS):
        sides = np.tile(np.arange(model.n_sides), labels.max() + 3)
        price = (model.penalty(sides) - model.penalty(sides[model.n_sides :])) / 2
        labels, gain = _round(graph, nodes, shares, price, labels, rng)
        if gain < _LEAST_GAIN * seen.totals[0]:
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
        labels, sums = numbered(labels), sums[sums[:, SIZE] > 0]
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
