"""The expected counts N_c = τᵀ M_c τ, which are all that most M-steps need."""

from typing import NamedTuple

import numpy as np
from numba import int64, prange

from .._base.types import Floats
from .jit import inner, kernel, parallel_kernel, small_kernel
from .mask import Mask
from .rows import add_row, prefetch_ahead, sum_rows
from .simd import LANES, load, log, splat, store
from .threads import run_chunks

# A chunk's moments are stacked in one matrix: each group's Σ τ_i, then Σ τ_i log τ_i, then Q rows
# for each group's Σ τ_i τ_iᵀ, then Q rows for each layer's Σ τ_i τ_jᵀ.
_ENTROPY_ROW, _FIRST_TABLE = 2, 3


class Tally(NamedTuple):
    """Memberships, and what they imply."""

    padded: Floats  # τ, as the kernels hold it
    #: For each outcome, the Q×Q expected numbers of pairs. An undirected pair counts half in each
    #: of its two cells, so that sums over all cells mean the same with and without direction.
    pairs: Floats
    sizes: Floats  # 2×Q expected numbers of observed and of unobserved nodes
    log_prior: float  # Σ τ_iq log α_q, at the best α
    entropy: float

    @property
    def n_blocks(self) -> int:
        return self.sizes.shape[1]

    @property
    def tau(self) -> Floats:
        return self.padded[:, : self.n_blocks]


def tally(mask: Mask, padded: Floats, Q: int, n_threads: int = 1) -> Tally:
    n_chunks = len(mask.chunks)
    # The kernels clear these: `np.zeros` lets go of the GIL, and winning it back takes longer.
    moments = np.empty((n_chunks, _FIRST_TABLE + (2 + len(mask.layers)) * Q, padded.shape[1]))
    run_chunks(_add_chunk, _add_chunks, n_chunks, n_threads, (mask, padded, Q, moments))
    pairs, sizes = np.empty((3, Q, Q)), np.empty((2, Q))
    return Tally(padded, pairs, sizes, *_combine(mask, moments, pairs, sizes))


@parallel_kernel
def _add_chunks(mask: Mask, tau: Floats, Q: int, moments: Floats) -> None:
    for chunk in prange(len(mask.chunks)):
        _add_chunk(int64(chunk), mask, tau, Q, moments)


@kernel
def _add_chunk(chunk: int, mask: Mask, tau: Floats, Q: int, moments: Floats) -> None:
    width = tau.shape[1]
    indptr, indices, group = mask.half_indptr, mask.half_indices, mask.group
    n_layers = len(mask.layers)
    sums, neighbours = moments[chunk], np.empty((1, width))
    for row in range(len(sums)):
        for c in range(0, width, LANES):
            store(sums, row, c, splat(0.0))
    for i in range(mask.chunks[chunk, 0], mask.chunks[chunk, 1]):
        prefetch_ahead(tau, indptr, indices, i, n_layers)
        add_row(sums, group[i], 1.0, tau, i)
        for c in range(0, width, LANES):
            own = load(tau, i, c)
            store(sums, _ENTROPY_ROW, c, load(sums, _ENTROPY_ROW, c) - own * log(own))
        _add_outer(sums, _FIRST_TABLE + group[i] * Q, tau, i, Q, tau, i)
        for k in range(n_layers):
            start, stop = indptr[i * n_layers + k], indptr[i * n_layers + k + 1]
            if start < stop:
                sum_rows(tau, indices, start, stop, neighbours)
                _add_outer(sums, _FIRST_TABLE + (2 + k) * Q, tau, i, Q, neighbours, 0)


@inner
def _add_outer(sums: Floats, top: int, tau: Floats, i: int, Q: int, right: Floats, j: int) -> None:
    """``sums[top : top + Q] += outer(tau[i, :Q], right[j])``."""
    for c in range(0, sums.shape[1], LANES):
        values = load(right, j, c)
        for q in range(Q):
            store(sums, top + q, c, load(sums, top + q, c) + tau[i, q] * values)


@small_kernel
def _combine(mask: Mask, moments: Floats, pairs: Floats, sizes: Floats) -> tuple[float, float]:
    """Fill `pairs` and `sizes`, and return the log prior and the entropy."""
    Q, sums = sizes.shape[1], moments[0]
    for chunk in range(1, len(moments)):
        for row in range(len(sums)):
            for q in range(Q):
                sums[row, q] += moments[chunk, row, q]

    log_prior = entropy = 0.0
    share = 1.0 if mask.directed else 0.5
    for q in range(Q):
        sizes[0, q], sizes[1, q] = sums[0, q], sums[1, q]
        size = sums[0, q] + sums[1, q]
        log_prior += size * np.log(max(size / len(mask.group), 1e-300))
        entropy += sums[_ENTROPY_ROW, q]
        for l in range(Q):
            pairs[0, q, l] = pairs[1, q, l] = pairs[2, q, l] = 0.0
            for g in range(2):
                for h in range(2):
                    with_itself = sums[_FIRST_TABLE + g * Q + q, l] if g == h else 0.0
                    count = sums[g, q] * sums[h, l] - with_itself
                    pairs[mask.defaults[g, h], q, l] += share * count
            for k in range(len(mask.layers)):
                top = _FIRST_TABLE + (2 + k) * Q
                count = sums[top + q, l]
                if not mask.directed:
                    count = (count + sums[top + l, q]) / 2
                pairs[mask.layers[k, 0], q, l] += count
                pairs[mask.layers[k, 1], q, l] -= count
            for outcome in range(3):
                pairs[outcome, q, l] = max(pairs[outcome, q, l], 0.0)  # against rounding
    return log_prior, entropy
