"""The edges' values, summed as in `sums`."""

import numpy as np

from .._base.types import EDGE, Floats
from .arrays import Stack
from .jit import kernel
from .masks import Mask
from .memberships import Memberships
from .rows import add_outer, clear_row, weigh_nodes
from .sums import both_ways, summed


def sum_values(mask: Mask, memberships: Memberships) -> Floats:
    Q = memberships.n_blocks
    sums = summed(_add_values, Q, mask, memberships)
    return both_ways(mask, sums[:, :Q])


@kernel
def _add_values(part: int, parts: Stack, mask: Mask, memberships: Memberships) -> None:
    indptr, indices, weights = mask.half
    layers = mask.layers
    chunks = mask.chunks
    block = memberships.block
    values = memberships.values
    Q = len(memberships.side)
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
