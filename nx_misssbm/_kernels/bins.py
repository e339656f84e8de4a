"""Sums over each node's missing partners, by their bin and their block."""

import numpy as np

from .._base.types import MISSING
from .arrays import Index, Matrix
from .jit import kernel
from .masks import Mask
from .memberships import Memberships
from .rows import add_node, add_outer, add_product, add_row, clear_row, copy_row, sum_rows


@kernel
def sum_partners(
    mask: Mask,
    memberships: Memberships,
    end: int,
    own_bin: Index,
    top: int,
    their_bin: Index,
    their_top: int,
    partners: Matrix,
    cells: Matrix,
) -> None:
    """Fill `partners`, which has a row for each node at this `end` and each bin at the other.

    `cells` begins as zeros, and gets their sums: a table for each two bins, with a row for each
    of the nodes' own blocks. `top` and `their_top` are the first rows of two channels of `values`.
    """
    (indptr, indices, _), _, layers, group, _, defaults = mask[:6]
    block = memberships.block
    values = memberships.values
    Q = len(memberships.side)
    n, width = len(group), partners.shape[1]
    T, n_lists = len(partners) // n, (len(indptr) - 1) // n
    theirs = np.empty((n, width))
    totals = np.empty((2 * T, width))
    row = np.empty((1, width))
    for k in range(2 * T):
        clear_row(totals, k)
    for j in range(n):
        clear_row(theirs, j)
        add_node(theirs, j, 1.0, block, values, their_top, j)
        add_row(totals, group[j] * T + their_bin[j], 1.0, theirs, j)
    for i in range(n):
        for s in range(T):
            clear_row(partners, i * T + s)
        for h in range(2):
            if (defaults[h, group[i]] if end else defaults[group[i], h]) == MISSING:
                for s in range(T):
                    add_row(partners, i * T + s, 1.0, totals, h * T + s)
                if h == group[i]:
                    add_row(partners, i * T + their_bin[i], -1.0, theirs, i)
        for k in range(len(layers)):
            sign = 1.0 * (layers[k, 0] == MISSING) - 1.0 * (layers[k, 1] == MISSING)
            at = i * n_lists + end * len(layers) + k
            if sign and T == 1:
                sum_rows(row, theirs, 0, indices, indptr[at], indptr[at + 1])
                add_row(partners, i, sign, row, 0)
            elif sign:
                for p in range(np.uint64(indptr[at]), np.uint64(indptr[at + 1])):
                    add_row(partners, i * T + their_bin[indices[p]], sign, theirs, indices[p])
        for s in range(T):
            copy_row(row, 0, partners, i * T + s)
            add_outer(cells, (own_bin[i] * T + s) * Q, Q, block, values, top, i, row)


@kernel
def weigh_partners(partners: Matrix, own_bin: Index, tables: Matrix, Q: int, out: Matrix) -> None:
    """Add to each node's row of `out` its `partners` times the `tables` of their two bins."""
    T = len(partners) // len(out)
    for i in range(len(out)):
        for s in range(T):
            add_product(out, i, partners, i * T + s, tables, own_bin[i] * T + s, Q)
