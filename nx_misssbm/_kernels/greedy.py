"""Moves of whole nodes between blocks, by a rough form of their model's ICL, for a start.

A cell has e edges. Its θ_i θ_j add up to y over those, and to x over all its observed pairs. It
scores e log(e/x) + (e/y)(x-y) log(1 - y/x). Where all θ are 1, that is the plain model's
log-likelihood, and elsewhere the degree-corrected one's, to first order in the chance of an edge.
Where a node would bring only t of exposure, the score falls by about e t / (x + t/2 - y/2).

The pairs are counted in one or two *views*, each with cells of its own: that of the edges, and that
of which pairs are missing. A *part* is one end of one view.

What moves is a unit: a node, or a whole block. Its `ties` have a row for each channel and part,
with a column for each block, and its `own` sums are one column of `sums`. `cells` has a table of
Q + 1 rows for each channel and part: row l is what block l has in its cell with each other block,
at that end. The last row is that of the unit's block, as it would be without the unit.
"""

import numpy as np

from .arrays import Index, Matrix, Stack, Vector
from .jit import helper, inner, kernel, small_kernel
from .lanes import LANES, beyond, largest, load, log_ratio, lowest_bit, maximum, splat, store, total
from .masks import Lists
from .rows import add_row, clear_row, copy_row

#: The channels e, y and x. With a row for each view they begin `sums`, for the cell inside a block.
EDGES, _TAKEN, EXPOSURE, _SCORE = range(4)
#: The next row of `sums` is the number of nodes, and then come pairs k and x, that score
#: k log(k/x). The last rows have, for each part, the θ of the nodes of each kind.
SIZE, _FIRST_TERM = range(6, 8)

#: A loose sweep leaves a node where it is if that was the better place by this, less so much for
#: each neighbour by an edge that has moved since. Any other takes a smaller lead.
_FIRM, _FIRM_LATER, _SHAKEN = 4.0, 0.7, 1.5
#: The nodes rest when no more than this share of them move.
_RESTLESS, _MAX_SWEEPS = 0.02, 12
_BARRED = -1e30


@kernel
def place_nodes(
    lists: Lists,
    kind: Index,
    listed_as: Stack,
    unlisted_as: Stack,
    theta: Matrix,
    nodes: Matrix,
    rate: float,
    side: Index,
    n_loose: int,
    labels: Index,
    margin: Vector,
    sums: Matrix,
    losses: Matrix,
) -> float:
    """Move the nodes until they rest, leaving no block empty. Return the log-likelihood.

    A pair counts for some of an edge, and for some of an observed pair. `unlisted_as` has these
    shares in a table for each part, by the nodes' kinds, and `listed_as` what each layer adds to
    them in each view. The kind -1 takes no part. `nodes` has each one's own sums. With a `rate`,
    blocks are communities, and that is the one between them. `margin` is how firmly each node lay
    in its block, `sums` begins as zeros, and `losses` gets what each merge would lose.

    The first `n_loose` sweeps move nodes more readily. All but the last of them go by the cells
    alone, as the labels' cost would pour a block's halves together before they could differ.
    """
    n_parts, n = theta.shape
    n_kinds = unlisted_as.shape[1]
    Q = len(side)
    width = sums.shape[1]
    last, masses = n_parts // len(listed_as) - 1, len(sums) - n_parts * n_kinds
    # Each node's `ties` by its listed pairs alone, and without its own θ.
    listed, ties = np.zeros((n * 3 * n_parts, width)), np.zeros((3 * n_parts, width))
    cells = np.zeros((4 * n_parts * (Q + 1), width))
    # Row q is 1 for block q, and row Q + s bars all blocks but those of side s.
    picks = np.zeros((Q + 2, width))
    gains = np.zeros((2, width))
    whole = np.zeros((1, len(sums)))
    for q in range(width):
        picks[Q, q] = picks[Q + 1, q] = _BARRED
        if q < Q:
            picks[q, q], picks[Q + side[q], q] = 1.0, 0.0
    for i in range(n):
        _add_own(sums, labels[i], 1.0, nodes, i)
        _tell(listed, labels[i], 1.0, lists, listed_as, theta, i, margin, 0.0)

    for sweep in range(-1, _MAX_SWEEPS):  # the first only fills the cells
        n_moved, firm = 0, np.inf if sweep < 0 else _FIRM if sweep < n_loose else _FIRM_LATER
        terms_end, is_stale = masses if sweep >= n_loose - 1 else 0, True
        for i in range(n):
            own = labels[i]
            if kind[i] < 0 or margin[i] > firm or (sweep >= 0 and sums[SIZE, own] == 1):
                continue
            for c in range(0, width, LANES):
                for part in range(n_parts):
                    row, edges = i * 3 * n_parts + part, splat(0.0)
                    y, x = load(listed, row + n_parts, c), load(listed, row + 2 * n_parts, c)
                    for h in range(n_kinds):
                        at = masses + (part ^ last) * n_kinds + h
                        mass = load(sums, at, c) - nodes[i, np.uint64(at)] * load(picks, own, c)
                        edges += unlisted_as[part, kind[i], h] * mass
                        x += unlisted_as[n_parts + part, kind[i], h] * mass
                    store(ties, part, c, load(listed, row, c) + edges)
                    store(ties, _TAKEN * n_parts + part, c, theta[part, i] * (y + edges))
                    store(ties, EXPOSURE * n_parts + part, c, theta[part, i] * x)
            if sweep < 0:
                _add_rows(cells, sums, Q, last, own, 1.0, ties, 0.5)
                continue

            _rate_blocks(
                gains, cells, sums, picks, last, own, ties, nodes, i, terms_end, rate, is_stale
            )
            best = _best(gains, picks, Q + side[own], own)
            most = gains[0, best]
            gains[0, best] = _BARRED
            others = splat(_BARRED)
            for c in range(0, width, LANES):
                others = maximum(others, load(gains, 0, c) + load(picks, Q + side[own], c))
            margin[i], is_stale = most - largest(others), best != own
            if best != own:
                labels[i], n_moved = best, n_moved + 1
                for q, sign in ((own, -1.0), (best, 1.0)):
                    _add_own(sums, q, sign, nodes, i)
                    _add_ties(cells, sums, Q, last, q, sign, ties, rate)
                    _tell(listed, q, sign, lists, listed_as, theta, i, margin, _SHAKEN)
        for q in range(Q if sweep < 0 else 0):
            _add_ties(cells, sums, Q, last, q, 0.0, ties, rate)
        if sweep >= n_loose and n_moved <= _RESTLESS * n:
            break

    # Each block is rated in all places. Then all are taken out, one after the other, and what they
    # gained in their own places adds up to the whole.
    loglik, left = 0.0, sums.copy()
    for turn in range(2 * Q):
        a = turn % Q
        for row in range(len(left)):
            whole[0, row] = left[row, a]
        for row in range(len(ties)):
            copy_row(ties, row, cells, (row ^ last) * (Q + 1) + a)
        _rate_blocks(gains, cells, left, picks, last, a, ties, whole, 0, masses, rate, True)
        if turn < Q:
            for q in range(Q):
                is_open = side[q] == side[a] and q != a
                losses[a, q] = gains[0, a] - gains[0, q] if is_open else np.inf
        else:
            loglik += gains[0, a]
            _add_own(left, a, -1.0, whole, 0)
            _add_ties(cells, left, Q, last, a, -1.0, ties, rate)
    return loglik


@small_kernel
def merge_blocks(losses: Matrix, most: int, cheap: float, labels: Index, margin: Vector) -> int:
    """The cheapest merge, and of up to `most` those that are `cheap`, with no block in two.

    The nodes of the merged blocks lose their `margin`. Returns how many blocks are left.
    """
    Q = len(losses)
    # A block that is kept gets its new number here, and one that is poured into b gets -1 - b.
    into, is_stirred = np.zeros(Q, np.int64), np.zeros(Q, np.int64)
    for turn in range(most):
        a, b, least = 0, 0, np.inf if turn == 0 else cheap
        for q in range(Q):
            for l in range(Q):
                if losses[q, l] < least and not (is_stirred[q] or is_stirred[l]):
                    a, b, least = q, l, losses[q, l]
        if a == b:
            break
        into[a], is_stirred[a], is_stirred[b] = -1 - b, 1, 1
    count = 0
    for q in range(Q):
        if into[q] == 0:
            into[q], count = count, count + 1
    for i in range(len(labels)):
        margin[i] *= 1 - is_stirred[labels[i]]
        q = into[labels[i]]
        labels[i] = q if q >= 0 else into[-1 - q]
    return count


@inner
def _add_own(sums: Matrix, q: int, sign: float, own: Matrix, i: int) -> None:
    for row in range(len(sums)):
        sums[np.uint64(row), np.uint64(q)] += sign * own[np.uint64(i), np.uint64(row)]


@helper
def _tell(
    listed: Matrix,
    q: int,
    sign: float,
    lists: Lists,
    listed_as: Stack,
    theta: Matrix,
    i: int,
    margin: Vector,
    shake: float,
) -> None:
    """Count node i as one of block q, among the ties of its listed partners."""
    column = np.uint64(q)
    n_parts = len(theta)
    n_views, n_layers, _ = listed_as.shape
    indptr, indices, _ = lists
    last = int(n_parts > n_views)
    for part in range(n_parts):
        view, mass = part >> last, sign * theta[part, i]
        for k in range(n_layers):
            edge, seen = listed_as[view, k, 0], listed_as[view, k, 1]
            at = ((i << last) + (part & last)) * n_layers + k
            for p in range(np.uint64(indptr[at]), np.uint64(indptr[at + 1])):
                row = indices[p] * 3 * n_parts + (part ^ last)
                if edge:
                    listed[np.uint64(row), column] += sign * edge
                    listed[np.uint64(row + _TAKEN * n_parts), column] += edge * mass
                    margin[indices[p]] -= shake * edge / 2 * (view == 0)
                if seen:
                    listed[np.uint64(row + EXPOSURE * n_parts), column] += seen * mass


@inner
def _best(gains: Matrix, picks: Matrix, barring: int, own: int) -> int:
    """The block with the highest gain. In a tie, that is a node's `own`."""
    best, most = own, _BARRED
    for c in range(0, gains.shape[1], LANES):
        gain = load(gains, 0, c) + load(picks, barring, c) + 1e-6 * load(picks, own, c)
        peak = largest(gain)
        if peak > most:
            best, most = c + lowest_bit(~beyond(gain - peak, 0.0)), peak
    return best


@inner
def _add_rows(
    cells: Matrix, sums: Matrix, Q: int, last: int, q: int, sign: float, ties: Matrix, share: float
) -> None:
    """Add a unit's ties to block q's own rows, and their `share` to the cell inside it.

    `last` is the last end, 0 or 1, so that ``part ^ last`` is the same view from the other end.
    """
    for source in range(len(ties)):
        row = (source ^ last) * (Q + 1) + q
        add_row(cells, row, sign, ties, source)
        cells[row, q] = 0.0
        sums[source >> last, q] += sign * share * ties[source, q] * (2 - last)


@helper
def _add_ties(
    cells: Matrix, sums: Matrix, Q: int, last: int, q: int, sign: float, ties: Matrix, rate: float
) -> None:
    """Add them to all of block q's cells, and score those anew."""
    _add_rows(cells, sums, Q, last, q, sign, ties, 1.0)
    n_parts, stride = len(ties) // 3, len(cells) // 4
    for part in range(1 + last if rate else 0, n_parts):
        row = part * (Q + 1) + q
        for c in range(0, cells.shape[1], LANES):
            e, y = load(cells, row, c), load(cells, stride + row, c)
            score = _score(e, y, load(cells, EXPOSURE * stride + row, c))
            store(cells, _SCORE * stride + row, c, score)
    for table in range(4 * n_parts):
        mirror = np.uint64((table ^ last) * (Q + 1) + q)
        for l in range(Q):
            cells[np.uint64(table * (Q + 1) + l), np.uint64(q)] = cells[mirror, np.uint64(l)]


@inner
def _rate_blocks(
    gains: Matrix,
    cells: Matrix,
    sums: Matrix,
    picks: Matrix,
    last: int,
    q: int,
    ties: Matrix,
    own: Matrix,
    i: int,
    terms_end: int,
    rate: float,
    is_stale: bool,
) -> None:
    """What each block would gain by a unit of block q, once that has left it.

    The second row of `gains` keeps what each block scores by its own sums, unless that `is_stale`.
    """
    Q, n_parts, stride = len(picks) - 2, len(ties) // 3, len(cells) // 4
    slight = 1e-9 if len(own) > 1 else -1.0  # whole blocks are rated exactly
    first, lost = 1 + last if rate else 0, splat(0.0)  # between communities, edges have no cells
    for part in range(first, n_parts):
        row, spare = (part ^ last) * (Q + 1) + q, (part ^ last) * (Q + 1) + Q
        for c in range(0, gains.shape[1], LANES):
            others = 1.0 - load(picks, q, c)
            e = load(cells, row, c) - others * load(ties, part, c)
            y = load(cells, stride + row, c) - others * load(ties, n_parts + part, c)
            x = load(cells, 2 * stride + row, c) - others * load(ties, 2 * n_parts + part, c)
            score = _score(e, y, x)
            lost += load(cells, _SCORE * stride + row, c) - score
            store(cells, spare, c, e)
            store(cells, stride + spare, c, y)
            store(cells, EXPOSURE * stride + spare, c, x)
            store(cells, _SCORE * stride + spare, c, score)

    clear_row(gains, 0)
    for part in range(first, n_parts):
        for l in range(Q):
            row, at = part * (Q + 1) + (Q if l == q else l), np.uint64(l)
            edges, taken = ties[np.uint64(part), at], ties[np.uint64(n_parts + part), at]
            pairs = ties[np.uint64(2 * n_parts + part), at]
            for c in range(0, gains.shape[1], LANES):
                e, y = load(cells, row, c), load(cells, stride + row, c)
                x = load(cells, EXPOSURE * stride + row, c)
                if edges < slight:  # most cells only gain non-edges, which need no logarithm
                    gain = e * -pairs / _positive(x + 0.5 * (pairs - y))
                else:
                    before = load(cells, _SCORE * stride + row, c)
                    gain = _score(e + edges, y + taken, x + pairs) - before
                # A block's ties with the unit lie inside it, and in no cell.
                store(gains, 0, c, load(gains, 0, c) + gain * (1.0 - load(picks, l, c)))

    for c in range(0, gains.shape[1], LANES):
        gain, is_own = load(gains, 0, c), load(picks, q, c)
        gain += is_own * (total(lost) - gain)

        # Inside its own block the unit is taken away, and inside another it is added.
        sign, n_views = 1.0 - 2.0 * is_own, n_parts >> last
        before, after = splat(0.0) if is_stale else load(gains, 1, c), splat(0.0)
        for view in range(n_views):
            taken = n_views + view
            exposure = 2 * n_views + view
            floor = rate * (view == 0)
            e = load(sums, view, c)
            y = load(sums, taken, c)
            x = load(sums, exposure, c)
            if is_stale:
                before += _inside(e, y, x, floor) * (0.5 + 0.5 * last)
            e += sign * (_both_ends(ties, view, last, c) + own[i, view])
            y += sign * (_both_ends(ties, taken, last, c) + own[i, taken])
            x += sign * (_both_ends(ties, exposure, last, c) + own[i, exposure])
            after += _inside(e, y, x, floor) * (0.5 + 0.5 * last)
        for row in range(_FIRST_TERM, terms_end, 2):
            k, x = load(sums, row, c), load(sums, row + 1, c)
            if is_stale:
                before += _term(k, x)
            after += _term(k + sign * own[i, row], x + sign * own[i, row + 1])
        store(gains, 0, c, gain + sign * (after - before))
        store(gains, 1, c, before)


@inner
def _both_ends(ties: Matrix, row: int, last: int, c: int) -> Vector:
    return load(ties, row << last, c) + load(ties, (row << last) + last, c)


@inner
def _positive(x: Vector) -> Vector:
    return maximum(x, splat(1e-9))


@inner
def _times_log(k: Vector, x: Vector) -> Vector:
    return k * log_ratio(_positive(k), _positive(x))


@inner
def _term(k: Vector, x: Vector) -> Vector:
    """Both may be negative."""
    return k * log_ratio(_positive(maximum(k, 0.0 - k)), _positive(maximum(x, 0.0 - x)))


@inner
def _score(e: Vector, y: Vector, x: Vector) -> Vector:
    return _times_log(e, x) + e / _positive(y) * _times_log(x - y, x)


@inner
def _inside(e: Vector, y: Vector, x: Vector, rate: float) -> Vector:
    """A community scores by what it gains over `rate`, and has at least that."""
    if not rate:
        return _score(e, y, x)
    x = rate * (x - 0.5 * y)  # the edges' own exposure counts half, as in `_score` for small y
    e = maximum(e, x)
    return _times_log(e, x) - e + x
