"""The moves of the search: which blocks to merge, by their counts alone, and where to cut one."""

import numpy as np

from .._base.types import EDGE, Floats, Ints
from .arrays import Index, IndexRows, Matrix, Nodes, Vector
from .bernoulli import TINY
from .jit import helper, inner, kernel
from .lanes import LANES, load, log, splat, store, total
from .masks import Mask
from .rows import add_row, clear_row

#: How a term scores k against x: as k events in an exposure of x, or as a normal sum over x values.
#: The last two count inside blocks only, and there only an excess of events does.
POISSON, NORMAL, POISSON_INSIDE, NORMAL_INSIDE = range(4)


@kernel
def plan_merges(
    tables: Matrix,
    kinds: Index,
    of_blocks: Matrix,
    side: Index,
    n_ends: int,
    dearest: float,
    merges: IndexRows,
    losses: Vector,
) -> int:
    """Merge greedily, until `merges` is full or one would lose more than `dearest`. Count them.

    `tables` stacks padded Q×Q tables: for each term k and then x, each followed by its transpose
    if there are two ends. `of_blocks` has pairs of rows k and x, for terms of single blocks, the
    first being their sizes. Both are used up.
    """
    Q, width = len(side), tables.shape[1]
    stride = n_ends * Q
    scores, others = np.empty((stride, width)), np.empty((1, width))
    clear_row(others, 0)
    for q in range(Q):
        others[0, q] = 1.0
    for row in range(stride):
        _rescore(scores, row, tables, kinds)
    state = tables, kinds, of_blocks, side, scores, others
    cost, partner = np.empty((Q, Q)), np.empty(Q, np.int64)
    for a in range(Q):
        cost[a, a], partner[a] = np.inf, a
        _rate(cost, a, 0, a, *state)

    n_done, changed = 0, -1
    while n_done < len(merges):
        least, a, b = np.inf, 0, 0
        for q in range(Q):
            if changed in (-1, q, partner[q]) or not others[0, partner[q]]:
                for l in range(Q if others[0, q] else 0):
                    partner[q] = l if cost[q, l] < cost[q, partner[q]] else partner[q]
            if cost[q, partner[q]] < least:
                least, a, b = cost[q, partner[q]], q, partner[q]
        if least == np.inf:
            break
        # Each merge changes the other costs a little. One is rated again when it comes first.
        loss, changed = _rate(cost, a, b, b + 1, *state), a
        if cost[a, b] > least + 0.01 * abs(least) + 1e-9:
            continue
        if loss > dearest:
            break
        merges[n_done, 0], merges[n_done, 1], losses[n_done] = a, b, loss
        n_done += 1
        _merge(a, b, tables, kinds, of_blocks, scores, others)
        for q in range(Q):
            cost[b, q] = cost[q, b] = np.inf
        _rate(cost, a, 0, Q, *state)
    return n_done


@helper
def _rate(
    cost: Floats,
    a: int,
    start: int,
    stop: int,
    tables: Floats,
    kinds: Ints,
    of_blocks: Floats,
    side: Ints,
    scores: Floats,
    others: Floats,
) -> float:
    """Fill ``cost[a, start:stop]`` and its mirror image, and return the last loss."""
    Q, stride, loss = len(side), len(scores), np.inf
    for b in range(start, stop):
        if a == b or not others[0, b] or side[a] != side[b]:
            cost[a, b] = cost[b, a] = np.inf
            continue
        losses = splat(0.0)
        if kinds[0] < POISSON_INSIDE:  # the kinds are sorted
            others[0, a] = others[0, b] = 0.0
            for top in range(0, stride, Q):
                for c in range(0, tables.shape[1], LANES):
                    apart = load(scores, top + a, c) + load(scores, top + b, c)
                    together = _scores(tables, kinds, stride, top + a, top + b, c)
                    losses += (apart - together) * load(others, 0, c)
            others[0, a] = others[0, b] = 1.0
        loss = total(losses) * 2 * Q / stride
        for term in range(len(kinds)):
            top, k, x = 2 * term * stride, 0.0, 0.0
            for q, l in ((a, a), (b, b), (a, b), (b, a)):
                k, x = k + tables[top + q, l], x + tables[top + stride + q, l]
                if q == l or kinds[term] < POISSON_INSIDE:
                    loss += _score(kinds[term], tables[top + q, l], tables[top + stride + q, l])
            loss -= _score(kinds[term], k, x)
        for row in range(0, len(of_blocks), 2):
            k = of_blocks[row, a] + of_blocks[row, b]
            x = of_blocks[row + 1, a] + of_blocks[row + 1, b]
            loss -= _score(POISSON, k, x if row else 1.0)
            for q in (a, b):
                loss += _score(POISSON, of_blocks[row, q], of_blocks[row + 1, q] if row else 1.0)
        cost[a, b] = cost[b, a] = loss
    return loss


@inner
def _merge(
    a: int, b: int, tables: Floats, kinds: Ints, of_blocks: Floats, scores: Floats, others: Floats
) -> None:
    Q, stride = of_blocks.shape[1], len(scores)
    others[0, b] = 0.0
    for top in range(0, len(tables), Q):
        add_row(tables, top + a, 1.0, tables, top + b)
    for row in range(len(tables)):
        tables[row, a] += tables[row, b]
    for row in range(len(of_blocks)):
        of_blocks[row, a] += of_blocks[row, b]
    for top in range(0, stride, Q):
        _rescore(scores, top + a, tables, kinds)
    for top in range(0, stride, Q):
        for q in range(Q):
            scores[top + q, a] = scores[stride - Q - top + a, q]


@helper
def _rescore(scores: Floats, row: int, tables: Floats, kinds: Ints) -> None:
    for c in range(0, scores.shape[1], LANES):
        store(scores, row, c, 0.5 * _scores(tables, kinds, len(scores), row, row, c))


@inner
def _scores(tables: Floats, kinds: Ints, stride: int, a: int, b: int, c: int) -> Floats:
    """The log-likelihoods of the cells of rows a and b pooled, from column c on."""
    score = splat(0.0)
    for term in range(len(kinds)):
        top = 2 * term * stride
        k = load(tables, top + a, c) + load(tables, top + b, c)
        x = load(tables, top + stride + a, c) + load(tables, top + stride + b, c) + TINY
        if kinds[term] == POISSON:
            score += k * log(k / x)
        elif kinds[term] == NORMAL:
            score += 0.5 * k * k / x
    return score


@inner
def _score(kind: int, k: float, x: float) -> float:
    if kind in (NORMAL, NORMAL_INSIDE):
        return 0.5 * k * k / (x + TINY)
    if kind == POISSON_INSIDE:
        return k * np.log(k / (x + TINY)) - k + x if k > x else 0.0
    return k * np.log(k / (x + TINY)) if k > TINY else 0.0


@kernel
def find_cuts(
    mask: Mask,
    values: Vector,
    members: Index,
    bounds: Index,
    group: Nodes,
    mass: Vector,
    n_iter: int,
    x: Vector,
) -> None:
    """Turn random `x` towards the leading singular vector of each block's centred rows of edges.

    Block k is ``members[bounds[k]:bounds[k + 1]]``. An edge counts for its entry in `values`, if
    there are any, and a node's row is measured against its `mass`.
    """
    indptr, indices, _ = mask.whole
    layers = mask.layers
    n, n_layers = len(group), len(layers)
    n_lists = (len(indptr) - 1) // n
    y = np.empty(2 * n)  # a sum for each target, and one for each source
    for j in range(2 * n):
        y[j] = 0.0
    SPREAD, GATHER, CLEAR = 0, 1, 2
    for block in range(len(bounds) - 1):
        nodes = members[bounds[block] : bounds[block + 1]]
        for step in range(3 * n_iter + 1):
            task = step % 3
            if task == SPREAD:
                _centre(x, nodes, group, mass)
            for i in nodes[: len(nodes) if step < 3 * n_iter else 0]:
                own, gathered = x[i], 0.0
                for k in range(n_lists):
                    if layers[k % n_layers, 0] != EDGE:
                        continue
                    for p in range(indptr[i * n_lists + k], indptr[i * n_lists + k + 1]):
                        j, value = indices[np.uint64(p)], values[p] if len(values) else 1.0
                        at = np.uint64(j + n * (k >= n_layers))
                        if task == GATHER:
                            gathered += value * y[at] / mass[j]
                        else:
                            y[at] = 0.0 if task == CLEAR else y[at] + value * own
                if task == GATHER:
                    x[i] = gathered / mass[i]


@inner
def _centre(x: Floats, nodes: Ints, group: Ints, mass: Floats) -> None:
    """Within the observed and the unobserved nodes apart, or the cut would find them."""
    for g in range(2):
        weighted = masses = 0.0
        for i in nodes:
            if group[i] == g:
                weighted, masses = weighted + mass[i] * x[i], masses + mass[i]
        for i in nodes:
            if group[i] == g:
                x[i] -= weighted / masses
