"""Which blocks to merge, rated from the counts alone."""

import numpy as np

from .._base.types import Floats, Ints
from .jit import inner, kernel
from .simd import LANES, load, log, splat, store, total


@kernel
def plan_merges(
    counts: Floats, sizes: Floats, directed: bool, handicap: Floats, target: int, into: Ints
) -> None:
    """Merge greedily down to `target` blocks, where block q ends up in block ``into[q]``.

    `counts` stacks a padded Q×Q table for each outcome, and `sizes` a row for each kind of node;
    both are used up. A merge costs what the multinomial likelihood loses, and the cost of merging
    a and b is weighted by ``handicap[a, b]``.
    """
    Q, width = len(into), counts.shape[1]
    n_outcomes = len(counts) // Q
    # Rows Q to 2Q of `tables` hold the columns of `counts`, which differ only if it is directed.
    n_sides = 2 if directed else 1
    tables = np.zeros((n_outcomes * 2 * Q, width))
    scores, others = np.empty((2 * Q, width)), np.zeros((1, width))
    for _ in range(Q - target):
        for a in range(Q):
            others[0, a] = into[a] == a
            for b in range(Q):
                for k in range(n_outcomes):
                    tables[2 * k * Q + a, b] = tables[(2 * k + 1) * Q + b, a] = counts[k * Q + a, b]
        for row in range(n_sides * Q):
            for c in range(0, width, LANES):
                store(scores, row, c, 0.5 * _score(tables, 2 * Q, row, row, c))

        least, keep, drop = np.inf, 0, 0
        for a in range(Q):
            for b in range(a + 1, Q):
                if into[a] != a or into[b] != b:
                    continue
                others[0, a] = others[0, b] = 0.0
                losses = splat(0.0)
                for top in range(0, n_sides * Q, Q):
                    for c in range(0, width, LANES):
                        apart = load(scores, top + a, c) + load(scores, top + b, c)
                        together = _score(tables, 2 * Q, top + a, top + b, c)
                        losses += (apart - together) * load(others, 0, c)
                others[0, a] = others[0, b] = 1.0
                loss = total(losses) * 2 / n_sides
                loss += scores[a, a] + scores[a, b] + scores[b, a] + scores[b, b]
                pairs = 0.0
                for top in range(0, len(counts), Q):
                    count = counts[top + a, a] + counts[top + a, b]
                    count += counts[top + b, a] + counts[top + b, b]
                    pairs += count
                    loss -= _xlogx(count)
                loss += _xlogx(pairs)
                for row in range(len(sizes)):
                    first, second = sizes[row, a], sizes[row, b]
                    loss += _xlogx(first) + _xlogx(second) - _xlogx(first + second)
                loss = loss * handicap[a, b] if loss > 0 else loss / handicap[a, b]
                if loss < least:
                    least, keep, drop = loss, a, b

        for q in range(Q):
            into[q] = keep if into[q] == drop else into[q]
        for row in range(len(counts)):
            counts[row, keep] += counts[row, drop]
        for top in range(0, len(counts), Q):
            for q in range(Q):
                counts[top + keep, q] += counts[top + drop, q]
        for row in range(len(sizes)):
            sizes[row, keep] += sizes[row, drop]


@inner
def _score(tables: Floats, stride: int, a: int, b: int, c: int) -> Floats:
    """The multinomial log-likelihoods of the cells of rows a and b pooled, from column c on."""
    score, pairs = splat(0.0), splat(0.0)
    for top in range(0, len(tables), stride):
        count = load(tables, top + a, c) + load(tables, top + b, c)
        pairs += count
        score += count * log(count)
    return score - pairs * log(pairs)


@inner
def _xlogx(x: float) -> float:
    return x * np.log(x) if x > 0 else 0.0


@kernel
def add_columns(tau: Floats, place: Ints, merged: Floats) -> None:
    """``merged[:, place[q]] += tau[:, q]`` for each block q."""
    for i in range(len(tau)):
        for q in range(len(place)):
            merged[i, place[q]] += tau[i, q]
