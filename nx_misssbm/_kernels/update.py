"""The variational E-step: log τ_iq = log α_q + λ_iq + Σ_c Σ_l (M_c τ)_il log P_c[q,l] + const."""

import numpy as np
from numba import int64, prange

from .._base.types import Floats, Ints
from .jit import inner, kernel, parallel_kernel
from .mask import Mask
from .rows import add_row, prefetch_ahead, sum_rows
from .simd import LANES, exp, largest, load, maximum, splat, store, total
from .threads import run_chunks


def update(
    mask: Mask,
    sizes: Floats,
    log_pair: Floats,
    log_node: Floats,
    kind: Ints,
    old: Floats,
    new: Floats,
    n_threads: int,
) -> None:
    """Write the next memberships to `new`. Node i has λ_i = ``log_node[kind[i]]``.

    A graph of one chunk is updated node after node, which cannot lower the bound. In a larger one
    every node sees its neighbours' `old` memberships, so that the chunks are independent.
    """
    arguments = mask, sizes, log_pair, log_node, kind, old, new
    run_chunks(_update_chunk, _update_chunks, len(mask.chunks), n_threads, arguments)


@parallel_kernel
def _update_chunks(
    mask: Mask,
    sizes: Floats,
    log_pair: Floats,
    log_node: Floats,
    kind: Ints,
    old: Floats,
    new: Floats,
) -> None:
    for chunk in prange(len(mask.chunks)):
        _update_chunk(int64(chunk), mask, sizes, log_pair, log_node, kind, old, new)


@kernel
def _update_chunk(
    chunk: int,
    mask: Mask,
    sizes: Floats,
    log_pair: Floats,
    log_node: Floats,
    kind: Ints,
    old: Floats,
    new: Floats,
) -> None:
    n, width = old.shape
    Q = sizes.shape[1]
    indptr, indices, group = mask.indptr, mask.indices, mask.group
    n_lists = (len(indptr) - 1) // n
    weights = _weights(mask, log_pair, n_lists, width)
    prior, totals = np.empty((len(log_node), width)), np.empty((2, width))
    for q in range(width):
        log_alpha = np.log(max((sizes[0, q] + sizes[1, q]) / n, 1e-300)) if q < Q else -np.inf
        for k in range(len(prior)):
            prior[k, q] = log_alpha + log_node[k, min(q, Q - 1)]
        for g in range(2):
            totals[g, q] = sizes[g, min(q, Q - 1)]
    has_observed, has_unobserved = False, False
    for q in range(Q):
        has_observed |= sizes[0, q] > 0
        has_unobserved |= sizes[1, q] > 0

    seen = old
    if len(mask.chunks) == 1:
        seen = new
        for i in range(n):
            for c in range(0, width, LANES):
                store(new, i, c, load(old, i, c))

    field, neighbours = np.empty((1, width)), np.empty((1, width))
    for i in range(mask.chunks[chunk, 0], mask.chunks[chunk, 1]):
        prefetch_ahead(seen, indptr, indices, i, n_lists)
        for c in range(0, width, LANES):
            store(field, 0, c, load(prior, kind[i], c))
        for k in range(n_lists):
            start, stop = indptr[i * n_lists + k], indptr[i * n_lists + k + 1]
            if start < stop:
                sum_rows(seen, indices, start, stop, neighbours)
                _add_product(field, neighbours, 0, weights, k * Q, Q)
        add_row(totals, group[i], -1.0, old, i)
        for g in range(0 if has_observed else 1, 2 if has_unobserved else 1):
            _add_product(field, totals, g, weights, (n_lists + 2 * group[i] + g) * Q, Q)
        _softmax(field, new, i)
        add_row(totals, group[i], 1.0, seen, i)


@inner
def _weights(mask: Mask, log_pair: Floats, n_lists: int, width: int) -> Floats:
    """Q×Q tables, stacked: what a neighbour in block l adds to log τ_q.

    There is one for each list of neighbours, then one for the defaults of each pair of groups.
    """
    Q, n_layers = log_pair.shape[1], len(mask.layers)
    weights = np.empty(((n_lists + 4) * Q, width))
    for k in range(n_lists + 4):
        for l in range(Q):
            for q in range(width):
                if q >= Q:
                    weight = 0.0
                elif k < n_lists:
                    outcome, default = mask.layers[k % n_layers, 0], mask.layers[k % n_layers, 1]
                    a, b = (q, l) if k < n_layers else (l, q)
                    weight = log_pair[outcome, a, b] - log_pair[default, a, b]
                else:
                    own, other = (k - n_lists) // 2, (k - n_lists) % 2
                    weight = log_pair[mask.defaults[own, other], q, l]
                    if mask.directed:
                        weight += log_pair[mask.defaults[other, own], l, q]
                weights[k * Q + l, q] = weight
    return weights


@inner
def _add_product(field: Floats, sums: Floats, row: int, weights: Floats, top: int, Q: int) -> None:
    """``field[0] += sums[row, :Q] @ weights[top : top + Q]``."""
    for c in range(0, field.shape[1], LANES):
        product = splat(0.0)
        for l in range(Q):
            product += sums[row, l] * load(weights, top + l, c)
        store(field, 0, c, load(field, 0, c) + product)


@inner
def _softmax(field: Floats, tau: Floats, i: int) -> None:
    width = field.shape[1]
    peaks = load(field, 0, 0)
    for c in range(LANES, width, LANES):
        peaks = maximum(peaks, load(field, 0, c))
    peak, sums = largest(peaks), splat(0.0)
    for c in range(0, width, LANES):
        odds = exp(load(field, 0, c) - peak)
        sums += odds
        store(field, 0, c, odds)
    scale = 1.0 / total(sums)
    for c in range(0, width, LANES):
        store(tau, i, c, load(field, 0, c) * scale)
