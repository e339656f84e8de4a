"""The sums in the bound of star-degree sampling. `_sampling.degree_bound` says what they mean.

The last kernel is the paper's own step for that design, which goes pair by pair.
"""

from typing import Annotated, TypeAlias

import numpy as np

from .._base.types import Floats
from .arrays import Index, Matrix, Nodes, Stack, Vector
from .jit import kernel
from .lanes import LANES, exp, load, log, maximum, splat, total

Pairs: TypeAlias = Annotated[Floats, np.float64, 4]

#: A hidden degree is taken as normal, and integrated by these points and weights.
_RULE = np.array(np.polynomial.hermite_e.hermegauss(16)) / [[1], [np.sqrt(2 * np.pi)]]
#: No shift is larger, so that no odds overflow.
_STEEPEST = 100.0


@kernel
def shift_pairs(
    targets: Pairs,
    prior: Stack,
    u: Matrix,
    lift: Matrix,
    directed: bool,
    nu: Pairs,
    divergence: Pairs,
    by_cell: Matrix,
) -> None:
    """Multiply the `prior` odds by `lift` = exp(u), and fill `nu` and `divergence` = KL(ν‖p).

    A cell is a bin and a block. Its row gets sums over a node's missing pairs: of the divergence,
    and the first three cumulants of the number of edges.
    """
    n_bins, n_targets, Q, _ = targets.shape
    for t in range(n_bins):
        for q in range(Q):
            lost = mean = variance = skew = 0.0
            for s in range(n_targets):
                table = (t * n_targets + s) % len(prior)
                for l in range(Q):
                    shift, before = u[t, q], prior[table, q, l]
                    odds = before * lift[t, q]
                    if not directed:
                        shift, odds = shift + u[s, l], odds * lift[s, l]
                    n_pairs, none = targets[t, s, q, l], 1 / (1 + odds)
                    nu[t, s, q, l] = p = odds * none
                    divergence[t, s, q, l] = gap = p * shift + np.log((1 + before) * none)
                    lost, mean = lost + n_pairs * gap, mean + n_pairs * p
                    variance += n_pairs * p * none
                    skew += n_pairs * p * none * (none - p)
            k = t * Q + q
            by_cell[k, 0], by_cell[k, 1], by_cell[k, 2], by_cell[k, 3] = lost, mean, variance, skew


@kernel
def miss_nodes(
    nodes: Matrix,
    cell: Index,
    by_cell: Matrix,
    a: float,
    b: float,
    n_ends: float,
    u: Vector,
    by_row: Matrix,
) -> tuple[float, float, float, float, float, float]:
    """Σ E softplus(a + bD), and its first and second derivatives in a and b.

    A row of `nodes` has their number, that over the size of their `cell`, their known degree, a
    factor on the cell's edges, and its dispersion. `by_row` gets E softplus, Var D and E σ'.

    `u` takes Newton's step to what one more edge takes from that sum, if it shifts at `n_ends`
    ends.
    """
    pull = np.empty((len(by_cell), 2))
    for k in range(len(pull)):
        pull[k, 0] = pull[k, 1] = 0.0
    loss = of_a = of_b = of_aa = of_ab = of_bb = splat(0.0)
    for row in range(len(nodes)):
        k, count, scale = cell[row], nodes[row, 0], nodes[row, 3]
        mean = scale * by_cell[k, 1]
        variance = scale * by_cell[k, 2] + nodes[row, 4] * mean * mean
        losses = rates = bends = splat(0.0)
        for c in range(0, _RULE.shape[1], LANES):
            degree = nodes[row, 2] + mean + np.sqrt(variance) * load(_RULE, 0, c)
            eta, weight = a + b * degree, load(_RULE, 1, c)
            above = maximum(eta, splat(0.0))
            tail = exp(eta - 2.0 * above)
            share = weight / (1.0 + tail)
            rate, bend = exp(eta - above) * share, tail / (1.0 + tail) * share
            losses += weight * (above + log(1.0 + tail))
            rates, bends = rates + rate, bends + bend
            of_b, of_ab = of_b + count * degree * rate, of_ab + count * degree * bend
            of_bb += count * degree * degree * bend
        loss += count * losses
        of_a += count * rates
        of_aa += count * bends
        by_row[row, 0], by_row[row, 1], by_row[row, 2] = total(losses), variance, total(bends)
        pull[k, 0] += nodes[row, 1] * scale * b * total(rates)
        pull[k, 1] += nodes[row, 1] * scale * b * b * by_row[row, 2]
    for k in range(len(u)):
        # An edge moves the variance of D as well as its mean.
        target = -pull[k, 0] - pull[k, 1] * by_cell[k, 3] / (by_cell[k, 2] + 1e-300) / 2
        step = (target - u[k]) / (1 + n_ends * pull[k, 1] * by_cell[k, 2])
        u[k] = min(max(u[k] + step, -_STEEPEST), _STEEPEST)
    return total(loss), total(of_a), total(of_b), total(of_aa), total(of_ab), total(of_bb)


@kernel
def update_under_degree_bound(
    source: Nodes,
    target: Nodes,
    log_odds: Vector,
    linear: Vector,
    quadratic: Vector,
    directed: bool,
    degree: Vector,
    nu: Vector,
) -> None:
    """Update each ν in turn, and the expected `degree` with it, so that the bound cannot fall.

    Node i adds ``linear[i] * D + quadratic[i] * D**2`` to the bound.
    """
    for pair in range(len(nu)):
        i, j, before = source[pair], target[pair], nu[pair]
        x = log_odds[pair] + linear[i] + quadratic[i] * (1 + 2 * (degree[i] - before))
        if not directed:
            x += linear[j] + quadratic[j] * (1 + 2 * (degree[j] - before))
        nu[pair] = 1 / (1 + np.exp(-x))
        degree[i] += nu[pair] - before
        if not directed:
            degree[j] += nu[pair] - before
