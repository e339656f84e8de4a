"""What the sweeps do to one row of a padded matrix."""

import numpy as np

from .._base.types import Floats, Ints
from .jit import inner
from .simd import LANES, load, prefetch, splat, store

#: Matrices of more floats than this do not stay in the processor's nearest caches.
_CACHED = 1 << 17
_LOOKAHEAD = 2


@inner
def sum_rows(matrix: Floats, rows: Ints, start: int, stop: int, out: Floats) -> None:
    """``out[0] = matrix[rows[start:stop]].sum(axis=0)``."""
    for c in range(0, matrix.shape[1], LANES):
        # Two sums, so that an addition need not wait for the last. Unsigned indices spare Numba
        # its test for wrapping around.
        even, odd, p = splat(0.0), splat(0.0), start
        while p + 1 < stop:
            even += load(matrix, rows[np.uint64(p)], c)
            odd += load(matrix, rows[np.uint64(p + 1)], c)
            p += 2
        if p < stop:
            even += load(matrix, rows[np.uint64(p)], c)
        store(out, 0, c, even + odd)


@inner
def prefetch_ahead(matrix: Floats, indptr: Ints, indices: Ints, i: int, n_lists: int) -> None:
    """Ask for the rows of the neighbours of a node that comes soon after i."""
    n, width = matrix.shape
    first = min(i + _LOOKAHEAD, n - 1) * n_lists
    last = first + n_lists if n * width > _CACHED else first
    for p in range(np.uint64(indptr[first]), np.uint64(indptr[last])):
        for c in range(0, width, LANES):
            prefetch(matrix, indices[p], c)


@inner
def add_row(out: Floats, i: int, factor: float, matrix: Floats, j: int) -> None:
    """``out[i] += factor * matrix[j]``."""
    for c in range(0, out.shape[1], LANES):
        store(out, i, c, load(out, i, c) + factor * load(matrix, j, c))
