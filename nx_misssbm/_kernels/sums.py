"""Sums over pairs of nodes, by pair of blocks, which are all that most M-steps need.

An undirected pair counts half in each of its two cells, so that a sum over all the cells means the
same with and without direction.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.threads import run_chunks
from .._base.types import EDGE, MISSING, NON_EDGE, Floats
from .arrays import IndexRows, Matrix, Stack
from .jit import kernel, small_kernel
from .lanes import LANES, load, log, splat, total
from .masks import Mask
from .memberships import Memberships
from .rows import add_node, add_outer, clear_row, prefetch_nodes, sum_nodes

# The moments of `count_pairs` are stacked in one matrix: each group's total as sources and as
# targets, the entropy, Q rows for each group's nodes paired with themselves, and Q for each layer.
_ENTROPY_ROW, _FIRST_TABLE = range(4, 6)
#: The most floats that the threads' own sums may take together, on the largest graphs.
_SCRATCH = 1 << 23


def count_pairs(
    mask: Mask, memberships: Memberships, masses: bool = False
) -> tuple[Floats, Floats, float]:
    """For each outcome τᵀ M τ, each group's total as sources and as targets, and the entropy.

    With `masses`, τ·E[θ] takes the place of τ, and edges are counted among the non-edges.
    """
    n, Q = len(mask.group), memberships.n_blocks
    tops = (n, memberships.n_ends * n) if masses else (0, 0)
    n_rows = _FIRST_TABLE + (2 + len(mask.layers)) * Q
    sums = summed(_add_pairs, n_rows, mask, memberships, *tops)
    pairs = np.empty((3, Q, Q))
    entropy = _combine(sums, mask.layers, mask.defaults, mask.directed, masses, pairs)
    return pairs, sums[:_ENTROPY_ROW, :Q].copy(), entropy


def both_ways(mask: Mask, table: Floats) -> Floats:
    return table.copy() if mask.directed else (table + table.T) / 2


def summed(
    add: Callable[..., None],
    n_rows: int,
    mask: Mask,
    memberships: Memberships,
    *arguments: Any,
) -> Floats:
    """Each part takes some of the chunks into sums of its own, which are then added up."""
    n_parts = min(
        len(mask.chunks), max(2, min(_SCRATCH, mask.work) // (n_rows * memberships.width))
    )
    # The kernels clear these: `np.zeros` lets go of the GIL, and winning it back takes longer.
    sums = np.empty((n_parts, n_rows, memberships.width))
    run_chunks(add, n_parts, sums, mask, memberships, *arguments)
    return sums[0] if n_parts == 1 else sums.sum(axis=0)


@kernel
def _add_pairs(
    part: int, parts: Stack, mask: Mask, memberships: Memberships, left: int, right: int
) -> None:
    indptr, indices, _ = mask.half
    layers = mask.layers
    chunks = mask.chunks
    block = memberships.block
    values = memberships.values
    Q = len(memberships.side)
    sums, n_layers, group = parts[part], len(layers), mask.group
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
    sums: Matrix, layers: IndexRows, defaults: IndexRows, directed: bool, masses: bool, pairs: Stack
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
