"""The edges' values, summed as in `tallies`."""

import numpy as np

from .._base.types import Floats
from .._data.observation import EDGE
from .arrays import MaskIndex, MaskRows, MaskValues, Matrix, Neighbours, Slots, Stack
from .jit import kernel
from .masks import Mask
from .memberships import Memberships
from .rows import add_outer, clear_row, weigh_nodes
from .tallies import both_ways, summed


def sum_values(mask: Mask, held: Memberships, n_threads: int) -> Floats:
    Q = held.n_blocks
    sums = summed(_add_values, Q, mask, held, n_threads, *mask.half, mask.layers)
    return both_ways(mask, sums[:, :Q])


@kernel
def _add_values(
    part: int,
    parts: Stack,
    chunks: MaskRows,
    block: Slots,
    values: Matrix,
    Q: int,
    indptr: MaskIndex,
    indices: Neighbours,
    weights: MaskValues,
    layers: MaskRows,
) -> None:
    sums, n_layers = parts[part], len(layers)
    others = np.empty((1, sums.shape[1]))
    for row in range(len(sums)):
        clear_row(sums, row)
    for chunk in range(part, len(chunks), len(parts)):
        for i in range(chunks[chunk, 0], chunks[chunk, 1]):
            for k in range(n_layers):
                start, stop = indptr[i * n_layers + k], indptr[i * n_layers + k + 1]
                if start < stop and layers[k, 0] == EDGE:
                    weigh_nodes(others, block, values, indices, start, stop, weights, start)
                    add_outer(sums, 0, Q, block, values, 0, i, others)
