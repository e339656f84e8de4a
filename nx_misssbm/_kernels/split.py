"""The direction along which each block would best be cut in two."""

import numpy as np

from .._base.types import Floats, Ints
from .._observation import EDGE
from .jit import inner, kernel
from .mask import Mask


@kernel
def find_cuts(mask: Mask, labels: Ints, Q: int, n_iter: int, x: Floats, y: Floats) -> None:
    """Turn random `x` towards the leading singular vector of each block's centred rows of edges.

    One power iteration serves all the blocks: `y` has a column for each, and if the graph is
    directed a second one for the edges that enter it.
    """
    indptr, indices, n_layers = mask.half_indptr, mask.half_indices, len(mask.layers)
    n, columns = y.shape
    entering = columns - Q
    # Centring within a block's observed and unobserved nodes apart keeps the cut from finding them.
    cell = np.empty(n, np.int64)
    for i in range(n):
        cell[i] = 2 * labels[i] + mask.group[i]
    for step in range(2 * n_iter + 1):
        source, target = (x, y) if step % 2 == 0 else (y, x)
        _centre(source, cell, 2 * Q)
        if step == 2 * n_iter:
            break
        for i in range(n):
            for c in range(target.shape[1]):
                target[i, c] = 0.0
        for k in range(n_layers):
            if mask.layers[k, 0] != EDGE:
                continue
            for i in range(n):
                for p in range(indptr[i * n_layers + k], indptr[i * n_layers + k + 1]):
                    j = indices[p]
                    if step % 2 == 0:
                        y[j, labels[i]] += x[i, 0]
                        y[i, entering + labels[j]] += x[j, 0]
                    else:
                        x[i, 0] += y[j, labels[i]]
                        x[j, 0] += y[i, entering + labels[j]]


@inner
def _centre(matrix: Floats, cell: Ints, n_cells: int) -> None:
    n, columns = matrix.shape
    sums = np.zeros((n_cells, columns + 1))
    for i in range(n):
        sums[cell[i], columns] += 1
        for c in range(columns):
            sums[cell[i], c] += matrix[i, c]
    for i in range(n):
        share = 1 / sums[cell[i], columns]
        for c in range(columns):
            matrix[i, c] -= share * sums[cell[i], c]
