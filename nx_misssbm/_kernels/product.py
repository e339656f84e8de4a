"""The listed pairs as a sparse operator, for the spectral start."""

import numpy as np

from .._base.types import Floats
from .arrays import MaskIndex, MaskRows, Matrix, Neighbours, Vector
from .jit import kernel
from .masks import Mask
from .rows import add_row, prefetch_ahead, sum_rows
from .threads import run_chunks


def add_product(mask: Mask, values: Floats, x: Floats, out: Floats, n_threads: int) -> None:
    """``out += M @ x``, where M is ``values[k]`` at the pairs in each node's k-th list."""
    run_chunks(
        _add_chunk, len(mask.chunks), n_threads, mask.chunks, *mask.whole[:2], values, x, out
    )


@kernel
def _add_chunk(
    chunk: int,
    chunks: MaskRows,
    indptr: MaskIndex,
    indices: Neighbours,
    values: Vector,
    x: Matrix,
    out: Matrix,
) -> None:
    n_lists, neighbours = len(values), np.empty((1, x.shape[1]))
    for i in range(chunks[chunk, 0], chunks[chunk, 1]):
        prefetch_ahead(x, x.shape[1], indptr, indices, i, n_lists)
        for k in range(n_lists):
            start, stop = indptr[i * n_lists + k], indptr[i * n_lists + k + 1]
            sum_rows(neighbours, x, 0, indices, start, stop)
            add_row(out, i, values[k], neighbours, 0)
