"""Greedy moves of whole nodes between communities, by a rough form of their model's ICL."""

import numpy as np

from .._base.types import Floats
from .arrays import Index, Matrix, Nodes, Singles, Vector
from .jit import inner, kernel
from .modularity import sum_links, wake_neighbours

#: What is summed over a community's members: their number, the edges among them, the θ of the
#: observed and of the unobserved ones, and the exposure of each to itself.
SIZE, INSIDE, OBSERVED, UNOBSERVED, SELF, N_SUMS = range(6)

_MAX_VISITS = 10


@kernel
def move_nodes(
    indptr: Index,
    indices: Nodes,
    weights: Singles,
    nodes: Matrix,
    rates: Vector,
    price: float,
    queue: Index,
    labels: Index,
    sums: Matrix,
) -> float:
    """Move each node to the community, or to a new one, where it adds most to the likelihood.

    A node may stand for many, whose sums are its row of `nodes`. `sums` has those of the
    communities, and empty rows for new ones, each of which costs `price`. `rates` are those between
    communities, for a pair with none, one and two unobserved nodes. The nodes go in the order of
    `queue`, which their neighbours join on a move. Returns the gain.
    """
    n = len(nodes)
    links, near, scores = np.empty(n), np.empty(n + 2, np.int64), np.empty(n)
    waiting, spare, n_spare = np.empty(n, np.bool_), np.empty(n, np.int64), 0
    loosest, looseness, gained = 0, 0.0, 0.0  # the first takes the pieces that nothing ties to
    for q in range(n):
        links[q], waiting[q] = 0.0, True
        scores[q] = _score(sums, q, nodes, 0, 0.0, 0.0, rates, price)
        if sums[q, SIZE] / (sums[q, INSIDE] + 9) > looseness:
            loosest, looseness = q, sums[q, SIZE] / (sums[q, INSIDE] + 9)
        if sums[q, SIZE] == 0:
            spare[n_spare], n_spare = q, n_spare + 1
    head, tail = 0, n
    while head < min(tail, _MAX_VISITS * n):
        i, head = queue[head % n], head + 1
        waiting[i], n_near = False, sum_links(indptr, indices, weights, labels, i, links, near)
        if sums[loosest, SIZE] and not n_near:
            near[n_near], n_near = loosest, n_near + 1
        if n_spare:
            near[n_near], n_near = spare[n_spare - 1], n_near + 1
        best = own = labels[i]
        without = _score(sums, own, nodes, i, -1.0, links[own], rates, price)
        most = staying = scores[own] - without
        for k in range(n_near):
            q = near[k]
            if q != own:
                gain = _score(sums, q, nodes, i, 1.0, links[q], rates, price) - scores[q]
                if gain > most + 1e-6:
                    best, most = q, gain
        if best != own:
            n_spare, gained = n_spare - (sums[best, SIZE] == 0), gained + most - staying
            for c in range(N_SUMS):
                sums[own, c] -= nodes[i, c] + (c == INSIDE) * links[own]
                sums[best, c] += nodes[i, c] + (c == INSIDE) * links[best]
            labels[i], scores[own], scores[best] = best, without, scores[best] + most
            if sums[own, SIZE] == 0:
                spare[n_spare], n_spare = own, n_spare + 1
            tail = wake_neighbours(indptr, indices, labels, i, waiting, queue, tail)
        for k in range(n_near):
            links[near[k]] = 0.0
    return gained


@inner
def _score(
    sums: Floats,
    q: int,
    nodes: Floats,
    i: int,
    sign: float,
    links: float,
    rates: Floats,
    price: float,
) -> float:
    """What community q adds to the log-likelihood, with node i added `sign` times."""
    size = sums[q, SIZE] + sign * nodes[i, SIZE]
    if size == 0:
        return 0.0
    edges = sums[q, INSIDE] + sign * (nodes[i, INSIDE] + links)
    seen = sums[q, OBSERVED] + sign * nodes[i, OBSERVED]
    unseen = sums[q, UNOBSERVED] + sign * nodes[i, UNOBSERVED]
    expected = (rates[0] * seen * seen + rates[2] * unseen * unseen) / 2 + rates[1] * seen * unseen
    expected = max(expected - rates[0] * (sums[q, SELF] + sign * nodes[i, SELF]), 1e-9)
    score = size * np.log(size) - price
    return (
        score + edges * np.log(edges / expected) - edges + expected if edges > expected else score
    )


@kernel
def keep_within(indptr: Index, indices: Nodes, weights: Singles, labels: Index) -> None:
    """Drop the loops and the edges between two labels, in place."""
    n_kept = start = np.uint64(0)
    for i in range(len(labels)):
        stop = np.uint64(indptr[i + 1])
        for p in range(start, stop):
            j = indices[p]
            indices[n_kept], weights[n_kept] = j, weights[p]
            n_kept += np.uint64((labels[np.uint32(j)] == labels[i]) & (j != i))
        indptr[i + 1], start = n_kept, stop
