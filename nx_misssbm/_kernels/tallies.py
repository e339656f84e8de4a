"""Sums over pairs of nodes, by pair of blocks, which are all that most M-steps need.

An undirected pair counts half in each of its two cells, so that a sum over all the cells means the
same with and without direction.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.types import Floats
from .._data.observation import EDGE, MISSING, NON_EDGE
from .arrays import MaskCodes, MaskIndex, MaskRows, Matrix, Neighbours, Slots, Stack
from .field import table_of
from .jit import kernel, small_kernel
from .lanes import LANES, load, log, splat, store, total
from .masks import Mask
from .memberships import LOG_MEAN, N_GAMMA, Memberships
from .poisson import COUNT, LOG_RATE, RATE, hidden_counts
from .rows import (
    add_node,
    add_outer,
    add_product,
    clear_row,
    prefetch_nodes,
    sum_nodes,
    weigh_nodes,
)
from .threads import run_chunks

# The moments of `count_pairs` are stacked in one matrix: each group's total as sources and as
# targets, the entropy, Q rows for each group's nodes paired with themselves, and Q for each layer.
_ENTROPY_ROW, _FIRST_TABLE = 4, 5
#: The most floats that the threads' own sums may take together, on the largest graphs.
_SCRATCH = 1 << 23


def count_pairs(
    mask: Mask, held: Memberships, n_threads: int, masses: bool = False
) -> tuple[Floats, Floats, float]:
    """For each outcome τᵀ M τ, each group's total as sources and as targets, and the entropy.

    With `masses`, τ·E[θ] takes the place of τ, and edges are counted among the non-edges.
    """
    n, Q = len(mask.group), held.n_blocks
    tops = (n, held.n_ends * n) if masses else (0, 0)
    n_rows = _FIRST_TABLE + (2 + len(mask.layers)) * Q
    lists = *mask.half[:2], mask.layers, mask.group
    sums = summed(_add_pairs, n_rows, mask, held, n_threads, *lists, *tops)
    pairs = np.empty((3, Q, Q))
    entropy = _combine(sums, mask.layers, mask.defaults, mask.directed, masses, pairs)
    return pairs, sums[:_ENTROPY_ROW, :Q].copy(), entropy


def count_events(
    mask: Mask, held: Memberships, log_rates: Floats, n_threads: int
) -> tuple[Floats, Floats, float]:
    """Over the edges: the hidden counts m, their firm part m - Var m, and Σ log(e^λ̃ - 1)."""
    Q = held.n_blocks
    table = table_of(log_rates)
    lists = *mask.half[:2], mask.layers, mask.longest
    sums = summed(_add_events, 2 * Q + 1, mask, held, n_threads, *lists, held.gamma, *table)
    return both_ways(mask, sums[:Q, :Q]), both_ways(mask, sums[Q:-1, :Q]), float(sums[-1, 0])


def both_ways(mask: Mask, table: Floats) -> Floats:
    return table.copy() if mask.directed else (table + table.T) / 2


def summed(
    add: Callable[..., None],
    n_rows: int,
    mask: Mask,
    held: Memberships,
    n_threads: int,
    *arguments: Any,
) -> Floats:
    """Each part takes some of the chunks into sums of its own, which are then added up."""
    n_parts = min(len(mask.chunks), max(2, min(_SCRATCH, mask.work) // (n_rows * held.width)))
    # The kernels clear these: `np.zeros` lets go of the GIL, and winning it back takes longer.
    sums = np.empty((n_parts, n_rows, held.width))
    own = sums, mask.chunks, held.block, held.values, held.n_blocks
    run_chunks(add, n_parts, n_threads, *own, *arguments)
    return sums[0] if n_parts == 1 else sums.sum(axis=0)


@kernel
def _add_pairs(
    part: int,
    parts: Stack,
    chunks: MaskRows,
    block: Slots,
    values: Matrix,
    Q: int,
    indptr: MaskIndex,
    indices: Neighbours,
    layers: MaskRows,
    group: MaskCodes,
    left: int,
    right: int,
) -> None:
    sums, n_layers = parts[part], len(layers)
    others, entropy = np.empty((1, sums.shape[1])), splat(0.0)
    for row in range(len(sums)):
        clear_row(sums, row)
    for chunk in range(part, len(chunks), len(parts)):
        for i in range(chunks[chunk, 0], chunks[chunk, 1]):
            if left == 0:
                prefetch_nodes(block, values, indptr, indices, i, n_layers)
                for c in range(0, block[i, 0] if len(block) else values.shape[1], LANES):
                    own = load(values, i, c)
                    entropy -= own * log(own)
            add_node(sums, group[i], 1.0, block, values, left, i)
            add_node(sums, 2 + group[i], 1.0, block, values, right, i)
            for k in range(-1, n_layers):  # first the node with itself
                if k < 0:
                    clear_row(others, 0)
                    add_node(others, 0, 1.0, block, values, right, i)
                else:
                    start, stop = indptr[i * n_layers + k], indptr[i * n_layers + k + 1]
                    if start == stop or (left and MISSING not in (layers[k, 0], layers[k, 1])):
                        continue
                    sum_nodes(others, block, values, right, indices, start, stop)
                table = group[i] if k < 0 else 2 + k
                add_outer(sums, _FIRST_TABLE + table * Q, Q, block, values, left, i, others)
    sums[_ENTROPY_ROW, 0] = total(entropy)


@small_kernel
def _combine(
    sums: Matrix, layers: MaskRows, defaults: MaskRows, directed: bool, masses: bool, pairs: Stack
) -> float:
    """Fill `pairs`, and return the entropy."""
    Q, share = pairs.shape[1], 1.0 if directed else 0.5
    for q in range(Q):
        for l in range(Q):
            pairs[0, q, l] = pairs[1, q, l] = pairs[2, q, l] = 0.0
            for g in range(2):
                for h in range(2):
                    with_itself = sums[_FIRST_TABLE + g * Q + q, l] if g == h else 0.0
                    pairs[defaults[g, h], q, l] += share * (
                        sums[g, q] * sums[2 + h, l] - with_itself
                    )
            for k in range(len(layers)):
                top = _FIRST_TABLE + (2 + k) * Q
                count = sums[top + q, l] if directed else (sums[top + q, l] + sums[top + l, q]) / 2
                pairs[NON_EDGE if masses and layers[k, 0] == EDGE else layers[k, 0], q, l] += count
                pairs[layers[k, 1], q, l] -= count
            for outcome in range(3):
                pairs[outcome, q, l] = max(pairs[outcome, q, l], 0.0)  # against rounding
    return sums[_ENTROPY_ROW, 0]


@kernel
def _add_events(
    part: int,
    parts: Stack,
    chunks: MaskRows,
    block: Slots,
    values: Matrix,
    Q: int,
    indptr: MaskIndex,
    indices: Neighbours,
    layers: MaskRows,
    longest: int,
    gamma: Matrix,
    log_rates: Matrix,
    height: int,
) -> None:
    sums, n_layers, loglik = parts[part], len(layers), 0.0
    others, pull = np.empty((1, sums.shape[1])), np.empty((1, sums.shape[1]))
    buffer = np.zeros((3, longest + LANES))
    as_target = gamma.shape[1] - N_GAMMA + LOG_MEAN
    for row in range(len(sums)):
        clear_row(sums, row)
    for chunk in range(part, len(chunks), len(parts)):
        for i in range(chunks[chunk, 0], chunks[chunk, 1]):
            prefetch_nodes(block, values, indptr, indices, i, n_layers)
            for k in range(n_layers):
                start, stop = indptr[i * n_layers + k], indptr[i * n_layers + k + 1]
                if start == stop or layers[k, 0] != EDGE:
                    continue
                clear_row(others, 0)
                clear_row(pull, 0)
                add_node(others, 0, 1.0, block, values, 0, i)
                add_product(pull, 0, others, 0, log_rates, 0, height)
                own = gamma[i, LOG_MEAN]
                hidden_counts(
                    buffer, own, pull, block, values, gamma, as_target, indices, start, stop
                )
                for c in range(0, stop - start, LANES):
                    m, rate = load(buffer, COUNT, c), load(buffer, RATE, c)
                    store(buffer, LOG_RATE, c, load(buffer, LOG_RATE, c) + rate - log(m))
                    store(buffer, RATE, c, m * (m - rate))
                for p in range(stop - start):
                    loglik += buffer[LOG_RATE, p]
                for row in (COUNT, RATE):
                    weigh_nodes(others, block, values, indices, start, stop, buffer[row], 0)
                    add_outer(sums, row * Q, Q, block, values, 0, i, others)
    sums[2 * Q, 0] = loglik
