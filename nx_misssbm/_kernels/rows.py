"""What the sweeps do to one row of a padded matrix, and to one node's memberships.

Memberships come as `block` and `values`, laid out as `memberships.Memberships` says. `top` is the
first row of a channel in `values`.
"""

import numpy as np

from .._base.types import Floats, Ints
from .jit import inner
from .lanes import LANES, beyond, load, lowest_bit, prefetch, splat, store, total

#: Matrices of more floats than this do not stay in the processor's nearest caches.
_CACHED = 1 << 17
_LOOKAHEAD = 2
#: In a wider row, looking for the zeros takes less time than multiplying by them.
_NARROW = 2 * LANES
#: In place of Q, for tables that have one value off the diagonal. Each is then two rows: that
#: value, and what the diagonal adds to it.
SHORT = 0


@inner
def sum_rows(out: Floats, matrix: Floats, top: int, rows: Ints, start: int, stop: int) -> None:
    """``out[0] = matrix[top + rows[start:stop]].sum(axis=0)``."""
    for c in range(0, matrix.shape[1], LANES):
        # Two sums, so that an addition need not wait for the last. Unsigned indices spare Numba
        # its test for wrapping around.
        even, odd, p = splat(0.0), splat(0.0), start
        while p + 1 < stop:
            even += load(matrix, top + rows[np.uint64(p)], c)
            odd += load(matrix, top + rows[np.uint64(p + 1)], c)
            p += 2
        if p < stop:
            even += load(matrix, top + rows[np.uint64(p)], c)
        store(out, 0, c, even + odd)


@inner
def prefetch_ahead(
    matrix: Floats | Ints, width: int, indptr: Ints, indices: Ints, i: int, n_lists: int
) -> None:
    """Ask for the first `width` columns of the neighbours of a node that comes soon after i."""
    if matrix.size > _CACHED:
        first = min((i + _LOOKAHEAD) * n_lists, len(indptr) - 1 - n_lists)
        for p in range(np.uint64(indptr[first]), np.uint64(indptr[first + n_lists])):
            for c in range(0, width, LANES):
                prefetch(matrix, indices[p], c)


@inner
def prefetch_nodes(
    block: Ints, values: Floats, indptr: Ints, indices: Ints, i: int, n_lists: int
) -> None:
    prefetch_ahead(values, 1 if len(block) else values.shape[1], indptr, indices, i, n_lists)
    prefetch_ahead(block, 1, indptr, indices, i, n_lists)


@inner
def add_row(out: Floats, i: int, factor: float, matrix: Floats, j: int) -> None:
    """``out[i] += factor * matrix[j]``."""
    for c in range(0, out.shape[1], LANES):
        store(out, i, c, load(out, i, c) + factor * load(matrix, j, c))


@inner
def copy_row(out: Floats, i: int, matrix: Floats, j: int) -> None:
    for c in range(0, out.shape[1], LANES):
        store(out, i, c, load(matrix, j, c))


@inner
def clear_row(out: Floats, i: int) -> None:
    for c in range(0, out.shape[1], LANES):
        store(out, i, c, splat(0.0))


@inner
def add_product(out: Floats, i: int, left: Floats, j: int, tables: Floats, t: int, Q: int) -> None:
    """``out[i] += left[j, :Q] @ tables[t * Q : (t + 1) * Q]``, unless Q is `SHORT`."""
    width = out.shape[1]
    if Q == SHORT:
        sums = splat(0.0)
        for c in range(0, width, LANES):
            sums += load(left, j, c)
        whole = total(sums)
        for c in range(0, width, LANES):
            product = whole * load(tables, 2 * t, c) + load(left, j, c) * load(tables, 2 * t + 1, c)
            store(out, i, c, load(out, i, c) + product)
        return
    for c in range(0, width, LANES):
        if width <= _NARROW:
            product = splat(0.0)
            for l in range(Q):
                product += left[j, np.uint64(l)] * load(tables, t * Q + l, c)
            store(out, i, c, load(out, i, c) + product)
        else:
            lanes = beyond(load(left, j, c), 1e-30)
            while lanes:
                l, lanes = c + lowest_bit(lanes), lanes & (lanes - 1)
                add_row(out, i, left[j, np.uint64(l)], tables, t * Q + l)


@inner
def add_node(
    out: Floats, i: int, factor: float, block: Ints, values: Floats, top: int, j: int
) -> None:
    """Add node j's values, times `factor`, to its blocks' columns of ``out[i]``."""
    if len(block):
        node, row = np.uint64(j), np.uint64(top + j)
        for slot in range(np.uint64(block[node, 0])):
            out[i, block[node, slot + np.uint64(1)]] += factor * values[row, slot]
    else:
        add_row(out, i, factor, values, top + j)


@inner
def add_slots(
    out: Floats,
    i: int,
    factor: float,
    block: Ints,
    values: Floats,
    top: int,
    j: int,
    tables: Floats,
    first: int,
) -> None:
    """`add_product` for node j's values, times `factor`, where they are in slots."""
    for slot in range(block[j, 0]):
        add_row(out, i, factor * values[top + j, slot], tables, first + block[j, 1 + slot])


@inner
def sum_nodes(
    out: Floats, block: Ints, values: Floats, top: int, nodes: Ints, start: int, stop: int
) -> None:
    """Set ``out[0]`` to the sum, by block, of the values of ``nodes[start:stop]``."""
    if len(block):
        clear_row(out, 0)
        for p in range(np.uint64(start), np.uint64(stop)):
            add_node(out, 0, 1.0, block, values, top, nodes[p])
    else:
        sum_rows(out, values, top, nodes, start, stop)


@inner
def weigh_nodes(
    out: Floats,
    block: Ints,
    values: Floats,
    nodes: Ints,
    start: int,
    stop: int,
    weights: Floats,
    first: int,
) -> None:
    """As `sum_nodes` for τ, with the weights from ``weights[first]`` on."""
    clear_row(out, 0)
    for p in range(stop - start):
        j, weight = nodes[np.uint64(start + p)], weights[np.uint64(first + p)]
        add_node(out, 0, weight, block, values, 0, j)


@inner
def mean_over_node(row: Floats, block: Ints, values: Floats, j: int) -> float:
    """Σ_l τ_jl ``row[0, l]``."""
    if len(block):
        mean, node = 0.0, np.uint64(j)
        for slot in range(np.uint64(block[node, 0])):
            mean += row[0, block[node, slot + np.uint64(1)]] * values[node, slot]
        return mean
    sums = splat(0.0)
    for c in range(0, row.shape[1], LANES):
        sums += load(row, 0, c) * load(values, j, c)
    return total(sums)


@inner
def add_outer(
    sums: Floats, first: int, Q: int, block: Ints, values: Floats, top: int, i: int, right: Floats
) -> None:
    """``sums[first : first + Q] += outer(node i's values, right[0])``."""
    node, row = np.uint64(i), np.uint64(top + i)
    for c in range(0, sums.shape[1], LANES):
        others = load(right, 0, c)
        if not len(block):
            for q in range(Q):
                own = values[row, np.uint64(q)]
                store(sums, first + q, c, load(sums, first + q, c) + own * others)
        elif beyond(others, 0.0):
            for slot in range(np.uint64(block[node, 0])):
                at = first + block[node, slot + np.uint64(1)]
                store(sums, at, c, load(sums, at, c) + values[row, slot] * others)
