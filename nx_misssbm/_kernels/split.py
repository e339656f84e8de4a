"""The direction along which each block would best be cut in two."""

import numpy as np

from .._base.types import Floats, Ints
from .._data.observation import EDGE
from .arrays import Index, MaskCodes, MaskIndex, MaskRows, MaskValues, Neighbours, Vector
from .jit import inner, kernel


@kernel
def find_cuts(
    indptr: MaskIndex,
    indices: Neighbours,
    values: MaskValues,
    layers: MaskRows,
    members: Index,
    bounds: Index,
    group: MaskCodes,
    mass: Vector,
    n_iter: int,
    x: Vector,
) -> None:
    """Turn random `x` towards the leading singular vector of each block's centred rows of edges.

    Block k is ``members[bounds[k]:bounds[k + 1]]``. An edge counts for its entry in `values`, if
    there are any, and a node's row is measured against its `mass`.
    """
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
