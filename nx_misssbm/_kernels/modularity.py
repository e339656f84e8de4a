"""One level of Louvain's method, for a start.

igraph has it, but draws on one global generator, which a fit cannot seed without taking it from
the user's program.
"""

import numpy as np

from .._base.types import Floats, Ints
from .jit import kernel

_MAX_VISITS = 20


@kernel
def gather_nodes(
    indptr: Ints,
    indices: Ints,
    weights: Floats,
    strength: Floats,
    price: float,
    queue: Ints,
    labels: Ints,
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
        waiting[i], n_near = False, 0
        for p in range(indptr[i], indptr[i + 1]):
            q = labels[indices[p]]
            if indices[p] != i:
                if links[q] == 0:
                    near[n_near], n_near = q, n_near + 1
                links[q] += weights[p]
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
        for p in range(indptr[i], indptr[i + 1] if best != own else 0):
            j = indices[p]
            if not waiting[j] and labels[j] != best:
                queue[tail % n], waiting[j], tail = j, True, tail + 1
