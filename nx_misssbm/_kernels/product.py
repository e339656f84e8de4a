"""The listed pairs as a sparse operator, for the spectral start."""

import numpy as np

from .arrays import Matrix, Vector
from .jit import kernel
from .masks import Mask
from .rows import add_row, prefetch_ahead, sum_rows


@kernel
def add_listed_product(chunk: int, mask: Mask, values: Vector, x: Matrix, out: Matrix) -> None:
    """``out += M @ x``, where M is ``values[k]`` at the pairs in each node's k-th list."""
    indptr, indices, _ = mask.whole
    n_lists = len(values)
    neighbours = np.empty((1, x.shape[1]))
    for i in range(mask.chunks[chunk, 0], mask.chunks[chunk, 1]):
        prefetch_ahead(x, x.shape[1], indptr, indices, i, n_lists)
        for k in range(n_lists):
            start, stop = indptr[i * n_lists + k], indptr[i * n_lists + k + 1]
            sum_rows(neighbours, x, 0, indices, start, stop)
            add_row(out, i, values[k], neighbours, 0)
