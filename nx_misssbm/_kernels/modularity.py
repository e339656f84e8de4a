"""One level of Louvain's method, for a start.

igraph has it, but draws on one global generator, which a fit cannot seed without taking it from
the user's program.
"""

import numpy as np

from .._base.types import Bools, Floats, Ints
from .arrays import Index, Nodes, Singles, Vector
from .jit import inner, kernel

_MAX_VISITS = 20


@kernel
def gather_nodes(
    indptr: Index,
    indices: Nodes,
    weights: Singles,
    strength: Vector,
    price: float,
    queue: Index,
    labels: Index,
) -> None:
    """Move each node to the community with the most weight less `price` × both strengths.

    The nodes start alone and go in the order of `queue`, which their neighbours join on a move.
    """
    n = len(strength)
    volume, links, near = np.empty(n), np.empty(n), np.empty(n, np.int64)
    waiting = np.empty(n, np.bool_)
    for i in range(n):
        labels[i], volume[i], links[i], waiting[i] = i, strength[i], 0.0, True
    head, tail = 0, n
    while head < min(tail, _MAX_VISITS * n):
        i, head = queue[head % n], head + 1
        waiting[i], n_near = False, sum_links(indptr, indices, weights, labels, i, links, near)
        best = own = labels[i]
        volume[own] -= strength[i]
        most = links[own] - price * strength[i] * volume[own]
        for k in range(n_near):
            other = near[k]
            gain = links[other] - price * strength[i] * volume[other]
            if gain > most + 1e-12:
                best, most = other, gain
            links[other] = 0.0
        labels[i] = best
        volume[best] += strength[i]
        if best != own:
            tail = wake_neighbours(indptr, indices, labels, i, waiting, queue, tail)


@inner
def sum_links(
    indptr: Ints, indices: Ints, weights: Floats, labels: Ints, i: int, links: Floats, near: Ints
) -> int:
    """Add i's edges to the cleared `links` of their communities. List and count those in `near`."""
    n_near = np.uint64(0)
    for p in range(np.uint64(indptr[i]), np.uint64(indptr[i + 1])):
        if indices[p] != i:
            q = np.uint64(labels[np.uint32(indices[p])])
            near[n_near] = q  # it stays only if it is new, which no branch could predict
            n_near += np.uint64(links[q] == 0)
            links[q] += weights[p]
    return np.int64(n_near)  # type: ignore[return-value]


@inner
def wake_neighbours(
    indptr: Ints, indices: Ints, labels: Ints, i: int, waiting: Bools, queue: Ints, tail: int
) -> int:
    """Add those of other communities to the circular `queue`, and return its new tail."""
    for p in range(np.uint64(indptr[i]), np.uint64(indptr[i + 1])):
        j = np.uint32(indices[p])
        if not waiting[j] and labels[j] != labels[i]:
            queue[tail % len(queue)], waiting[j], tail = j, True, tail + 1
    return tail
