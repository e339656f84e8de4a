"""The listed pairs as a sparse operator, for the spectral start."""

import numpy as np
from numba import int64, prange

from .._base.types import Floats
from .jit import kernel, parallel_kernel
from .mask import Mask
from .rows import add_row, prefetch_ahead, sum_rows
from .threads import run_chunks


def add_product(mask: Mask, values: Floats, x: Floats, out: Floats, n_threads: int) -> None:
    """``out += M @ x``, where M is ``values[k]`` at the pairs in each node's k-th list."""
    run_chunks(_add_chunk, _add_chunks, len(mask.chunks), n_threads, (mask, values, x, out))


@parallel_kernel
def _add_chunks(mask: Mask, values: Floats, x: Floats, out: Floats) -> None:
    for chunk in prange(len(mask.chunks)):
        _add_chunk(int64(chunk), mask, values, x, out)


@kernel
def _add_chunk(chunk: int, mask: Mask, values: Floats, x: Floats, out: Floats) -> None:
    indptr, indices, n_lists = mask.indptr, mask.indices, len(values)
    neighbours = np.empty((1, x.shape[1]))
    for i in range(mask.chunks[chunk, 0], mask.chunks[chunk, 1]):
        prefetch_ahead(x, indptr, indices, i, n_lists)
        for k in range(n_lists):
            sum_rows(x, indices, indptr[i * n_lists + k], indptr[i * n_lists + k + 1], neighbours)
            add_row(out, i, values[k], neighbours, 0)
