"""Moves of whole nodes between communities, for a start: by modularity, and by a rough form of ICL.

igraph has Louvain's method, but draws on one global generator, which a fit cannot seed without
taking it from the user's program.
"""

import numpy as np

from .._base.types import Bools, Floats, Ints
from .arrays import Index, Matrix, Nodes, Singles, Vector
from .jit import inner, kernel

#: What is summed over a community's members: their number, the edges among them, the θ of the
#: observed and of the unobserved ones, and the exposure of each to itself.
MEMBERS, INSIDE, OBSERVED, UNOBSERVED, SELF, N_SUMS = range(6)
_MAX_VISITS = 10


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
        if sums[q, MEMBERS] / (sums[q, INSIDE] + 9) > looseness:
            loosest, looseness = q, sums[q, MEMBERS] / (sums[q, INSIDE] + 9)
        if sums[q, MEMBERS] == 0:
            spare[n_spare], n_spare = q, n_spare + 1
    head, tail = 0, n
    while head < min(tail, _MAX_VISITS * n):
        i, head = queue[head % n], head + 1
        waiting[i], n_near = False, sum_links(indptr, indices, weights, labels, i, links, near)
        if sums[loosest, MEMBERS] and not n_near:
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
            n_spare, gained = n_spare - (sums[best, MEMBERS] == 0), gained + most - staying
            for c in range(N_SUMS):
                sums[own, c] -= nodes[i, c] + (c == INSIDE) * links[own]
                sums[best, c] += nodes[i, c] + (c == INSIDE) * links[best]
            labels[i], scores[own], scores[best] = best, without, scores[best] + most
            if sums[own, MEMBERS] == 0:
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
    size = sums[q, MEMBERS] + sign * nodes[i, MEMBERS]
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
