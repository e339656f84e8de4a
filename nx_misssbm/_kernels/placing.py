"""Moves of whole nodes between blocks, by a rough form of their model's ICL, for a start.

A cell with e edges among n observed pairs, whose θ_i θ_j add up to x, scores
e log(e/x) + (n-e) log(1 - e/n). Where all θ are 1, that is the plain model's log-likelihood.

What moves is a unit: a node, or a whole block. Its `ties` have a row for each channel and end,
with a column for each block, and its `own` sums are one column of `sums`. `cells` has Q rows for
each channel and end: row l is what block l has in its cell with each other block, at that end.
"""

import numpy as np

from .._observations.observation import EDGE, MISSING
from .arrays import Index, MaskIndex, MaskRows, Matrix, Neighbours, Stack, Vector
from .jit import helper, inner, kernel
from .lanes import LANES, load, log, maximum, store
from .rows import add_row, clear_row, copy_row

#: The channels. The first three are also the first rows of `sums`, for the cell inside a block.
EDGES, PAIRS, EXPOSURE, _SCORE = range(4)
#: The next rows of `sums` are pairs k and x, that score k log(k/x). After them come the number of
#: nodes of each kind, and for each end their θ.
FIRST_TERM = 3

#: A node is left where it is if it was the better place by this, less so much for each neighbour
#: that has moved since.
_FIRM, _SHAKEN = 4.0, 1.5
_MAX_SWEEPS, _HOT_SWEEPS = 12, 3


@kernel
def place_nodes(
    indptr: MaskIndex,
    indices: Neighbours,
    layers: MaskRows,
    kind: Index,
    sees: Stack,
    nodes: Matrix,
    rate: float,
    side: Index,
    noise: Vector,
    labels: Index,
    margin: Vector,
    sums: Matrix,
    losses: Matrix,
) -> float:
    """Move the nodes until they rest, leaving no block empty. Return the log-likelihood.

    `nodes` has each one's own sums. ``sees[end, k, h]`` is 1 if an unlisted pair of the kinds k
    and h was observed, and the kind -1 takes no part. With a `rate`, blocks are communities, and
    that is the one between them. The first sweeps add `noise` to the gains.
    `margin` is how firmly each node lay in its block, `sums` begins as zeros, and `losses` gets
    what each merge would lose.
    """
    n, Q, (n_ends, n_kinds, _) = len(kind), len(side), sees.shape
    n_layers, counts = len(layers), len(sums) - (1 + n_ends) * n_kinds
    cells, ties = np.zeros((4 * n_ends * Q, sums.shape[1])), np.zeros((3 * n_ends, sums.shape[1]))
    gains, whole = np.zeros((1, sums.shape[1])), np.zeros((1, len(sums)))
    for i in range(n):
        _add_own(sums, labels[i], 1.0, nodes, i)

    turn = 0
    for sweep in range(1 + _MAX_SWEEPS):  # the first only fills the cells
        n_moved = 0
        for i in range(n):
            own = best = labels[i]
            if kind[i] < 0 or (sweep and margin[i] > _FIRM):
                continue
            _add_own(sums, own, -1.0, nodes, i)
            for end in range(n_ends):
                theta = nodes[i, counts + (1 + end) * n_kinds + kind[i]]
                others = counts + (n_ends - end) * n_kinds
                for channel in range(3):
                    clear_row(ties, channel * n_ends + end)
                for h in range(n_kinds):
                    seen = sees[end, kind[i], h]
                    add_row(ties, PAIRS * n_ends + end, seen, sums, counts + h)
                    add_row(ties, EXPOSURE * n_ends + end, seen * theta, sums, others + h)
                for k in range(n_layers):
                    is_edge, at = 1.0 * (layers[k, 0] == EDGE), (i * n_ends + end) * n_layers + k
                    seen = 1.0 * (layers[k, 0] != MISSING) - 1.0 * (layers[k, 1] != MISSING)
                    for p in range(np.uint64(indptr[at]), np.uint64(indptr[at + 1])):
                        j = indices[p]
                        l = np.uint64(labels[j])
                        ties[np.uint64(end), l] += is_edge
                        if seen:
                            exposure = theta * nodes[j, others + kind[j]]
                            ties[PAIRS * n_ends + end, l] += seen
                            ties[EXPOSURE * n_ends + end, l] += seen * exposure

            size = 0.0
            for h in range(n_kinds):
                size += sums[counts + h, own]
            if sweep == 0:
                _add_rows(cells, sums, own, 1.0, ties, 0.5)
            elif size:
                _add_ties(cells, sums, own, -1.0, ties, rate)
                _rate_blocks(gains, cells, sums, ties, nodes, i, counts, rate)
                most = second = -np.inf
                for q in range(Q):
                    gain, turn = gains[0, q] + 1e-9 * (q == own), turn + 1
                    if sweep <= _HOT_SWEEPS:
                        gain += noise[turn % len(noise)]
                    if side[q] == side[own] and gain > second:
                        second = min(gain, most)
                        if gain > most:
                            best, most = q, gain
                labels[i], margin[i] = best, most - second
                _add_ties(cells, sums, best, 1.0, ties, rate)
            if best != own:
                n_moved, margin[i] = n_moved + 1, 0.0
                for p in range(indptr[i * n_ends * n_layers], indptr[(i + 1) * n_ends * n_layers]):
                    margin[indices[p]] -= _SHAKEN
            _add_own(sums, best, 1.0, nodes, i)
        for q in range(Q if sweep == 0 else 0):
            _add_ties(cells, sums, q, 0.0, ties, rate)
        if sweep > _HOT_SWEEPS and not n_moved:
            break

    # Each block is taken out and rated in all places. Then all are taken out for good, and what
    # they gained in their own places adds up to the whole.
    loglik, rest = 0.0, sums.copy()
    for turn in range(2 * Q):
        a = turn % Q
        for row in range(len(rest)):
            whole[0, row] = rest[row, a]
        for row in range(3 * n_ends):
            copy_row(ties, row, cells, (row + n_ends - 1 - 2 * (row % n_ends)) * Q + a)
        _add_own(rest, a, -1.0, whole, 0)
        _add_ties(cells, rest, a, -1.0, ties, rate)
        _rate_blocks(gains, cells, rest, ties, whole, 0, counts, rate)
        if turn >= Q:
            loglik += gains[0, a]
            continue
        for q in range(Q):
            losses[a, q] = gains[0, a] - gains[0, q] if side[q] == side[a] and q != a else np.inf
        _add_own(rest, a, 1.0, whole, 0)
        _add_ties(cells, rest, a, 1.0, ties, rate)
    return loglik


@inner
def _add_own(sums: Matrix, q: int, sign: float, own: Matrix, i: int) -> None:
    for row in range(len(sums)):
        sums[np.uint64(row), np.uint64(q)] += sign * own[np.uint64(i), np.uint64(row)]


@helper
def _add_rows(cells: Matrix, sums: Matrix, q: int, sign: float, ties: Matrix, share: float) -> None:
    """Add a unit's ties to block q's own rows, and their `share` to the cell inside it."""
    n_ends = len(ties) // 3
    Q = len(cells) // (4 * n_ends)
    for channel in range(3):
        for end in range(n_ends):
            source, row = channel * n_ends + end, ((channel + 1) * n_ends - 1 - end) * Q + q
            add_row(cells, row, sign, ties, source)
            cells[row, q] = 0.0
            sums[channel, q] += sign * share * ties[source, q] * (3 - n_ends)


@helper
def _add_ties(cells: Matrix, sums: Matrix, q: int, sign: float, ties: Matrix, rate: float) -> None:
    """Add them to all of block q's cells, and score those anew."""
    _add_rows(cells, sums, q, sign, ties, 1.0)
    n_ends = len(ties) // 3
    stride = len(cells) // 4
    Q = stride // n_ends
    for row in range(q, 0 if rate else stride, Q):
        for c in range(0, cells.shape[1], LANES):
            e, n = load(cells, row, c), load(cells, stride + row, c)
            score = _score(e, n, load(cells, EXPOSURE * stride + row, c))
            store(cells, _SCORE * stride + row, c, score)
    for table in range(4 * n_ends):
        mirror = np.uint64((table + n_ends - 1 - 2 * (table % n_ends)) * Q + q)
        for l in range(Q):
            cells[np.uint64(table * Q + l), np.uint64(q)] = cells[mirror, np.uint64(l)]


@helper
def _rate_blocks(
    gains: Matrix,
    cells: Matrix,
    sums: Matrix,
    ties: Matrix,
    own: Matrix,
    i: int,
    terms_end: int,
    rate: float,
) -> None:
    """What each block would gain by a unit that is in none."""
    n_ends, stride = len(ties) // 3, len(cells) // 4
    Q, last = stride // n_ends, n_ends - 1
    for c in range(0, gains.shape[1], LANES):
        e, n, x = load(sums, EDGES, c), load(sums, PAIRS, c), load(sums, EXPOSURE, c)
        gain = 0.0 - _inside(e, n, x, rate)
        e += load(ties, 0, c) + load(ties, last, c) + own[i, EDGES]
        n += load(ties, n_ends, c) + load(ties, n_ends + last, c) + own[i, PAIRS]
        x += load(ties, 2 * n_ends, c) + load(ties, 2 * n_ends + last, c) + own[i, EXPOSURE]
        gain = (gain + _inside(e, n, x, rate)) * (0.5 * n_ends)
        for end in range(0 if rate else n_ends):
            # A block's ties with the unit lie inside it, though the loop counts them in a cell.
            pairs, exposure = n_ends + end, 2 * n_ends + end
            gain -= _score(load(ties, end, c), load(ties, pairs, c), load(ties, exposure, c))
            for l in range(Q):
                row, at = end * Q + l, np.uint64(l)
                e = load(cells, row, c) + ties[end, at]
                n = load(cells, stride + row, c) + ties[pairs, at]
                x = load(cells, EXPOSURE * stride + row, c) + ties[exposure, at]
                gain += _score(e, n, x) - load(cells, _SCORE * stride + row, c)
        for row in range(FIRST_TERM, terms_end, 2):
            k, x = load(sums, row, c), load(sums, row + 1, c) + 1e-9
            gain -= k * log(k / x)
            k, x = k + own[i, row], x + own[i, row + 1]
            gain += k * log(k / x)
        store(gains, 0, c, gain)


@inner
def _score(e: Vector, n: Vector, x: Vector) -> Vector:
    return e * log(e / (x + 1e-9)) + (n - e) * log((n - e) / (n + 1e-9))


@inner
def _inside(e: Vector, n: Vector, x: Vector, rate: float) -> Vector:
    """A community scores by what it gains over `rate`, and has at least that."""
    if not rate:
        return _score(e, n, x)
    e = maximum(e, rate * x)
    return _score(e, maximum(n, e), rate * x) + rate * x
