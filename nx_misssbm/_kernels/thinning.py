"""M-steps where edges and non-edges were observed at two rates, ρ1 and ρ0.

A cell has e edges, o non-edges and m missing pairs.
"""

import numpy as np

from .._base.types import Floats
from .._data.observation import EDGE, MISSING, NON_EDGE
from .arrays import IndexRows, MaskValues, Matrix, Stack
from .bernoulli import PRIOR_WEIGHT, clipped, overall_rate
from .corrected import clipped_leap, fit_table
from .jit import helper, inner, kernel, small_kernel
from .lanes import LANES, exp, load, splat, store

#: The ridge of the double standard is followed this far, in log odds, from missing at random.
REACH = 24.0
#: No more steps: a table at its very top leans to the tiers' error, and so to a tilt.
_SETTLING = 3
_MOST_STEPS = 20


@kernel
def fit_double_standard(
    pairs: Stack, totals: MaskValues, bias: float
) -> tuple[Floats, Floats, float, float, float, float]:
    """Maximise over π, ρ0 and ρ1. Return π, log P, the log-likelihood, ρ0, ρ1 and the bias.

    The likelihood has a long ridge, on which the share of edges among the missing pairs fixes
    both rates. `bias` is that share's log odds above those of the observed pairs. Plain EM creeps
    along the ridge; here the root of its step is bracketed, and found by regula falsi.
    """
    near, slope = bias, _em_step(pairs, totals, bias)
    far, far_slope, stride = near, slope, 0.05
    if abs(slope) > 1e-9 and min(totals[EDGE], totals[NON_EDGE], totals[MISSING]) > 0:
        for _ in range(60):
            bracketed = slope * far_slope < 0
            if bracketed:
                bias = (near * far_slope - far * slope) / (far_slope - slope)
            else:
                bias = min(max(far + (stride if slope > 0 else -stride), -REACH), REACH)
                stride *= 3
            new_slope = _em_step(pairs, totals, bias)
            if abs(bias - far) < 1e-8 or (bracketed and new_slope == 0):
                break
            if bracketed and new_slope * far_slope > 0:
                slope /= 2  # the Illinois rule, without which one end never moves
            else:
                near, slope = far, far_slope
            far, far_slope = bias, new_slope

    Q, overall = pairs.shape[1], overall_rate(pairs[EDGE], pairs[NON_EDGE])
    h1, h0 = _hiding_rates(totals, bias)
    pi, logs, loglik = np.empty((Q, Q)), np.empty((3, Q, Q)), 0.0
    log_rho1, log_rho0 = np.log1p(-h1), np.log1p(-h0)
    for q in range(Q):
        for l in range(Q):
            pi[q, l] = p = _tilted_rate(pairs, q, l, overall, h1, h0)
            logs[EDGE, q, l] = log_rho1 + np.log(p)
            logs[NON_EDGE, q, l] = log_rho0 + np.log1p(-p)
            logs[MISSING, q, l] = np.log(h1 * p + h0 * (1 - p))
            for outcome in range(3):
                loglik += pairs[outcome, q, l] * logs[outcome, q, l]
    return pi, logs, loglik, 1 - h0, 1 - h1, bias


@small_kernel
def fit_tilted_rates(pairs: Stack, hide_edge: Matrix, hide_non_edge: float) -> Floats:
    """The π that maximises e log π + o log(1-π) + m log(hide_edge π + hide_non_edge (1-π))."""
    overall = overall_rate(pairs[EDGE], pairs[NON_EDGE])
    pi = np.empty(hide_edge.shape)
    for q in range(len(pi)):
        for l in range(len(pi)):
            pi[q, l] = _tilted_rate(pairs, q, l, overall, hide_edge[q, l], hide_non_edge)
    return pi


@inner
def _tilted_rate(pairs: Floats, q: int, l: int, overall: float, h1: float, h0: float) -> float:
    """The root in [0, 1] of δ(e+o+m)π² - (δ(e+m) - h0(e+o))π - e·h0, with δ = h1 - h0."""
    e = pairs[EDGE, q, l] + PRIOR_WEIGHT * overall
    o = pairs[NON_EDGE, q, l] + PRIOR_WEIGHT * (1 - overall)
    m, delta = pairs[MISSING, q, l], h1 - h0
    a, b, c = delta * (e + o + m), delta * (e + m) - h0 * (e + o), e * h0
    root = np.sqrt(max(b * b + 4 * a * c, 0.0))
    return clipped((b + root) / (2 * a) if b > 0 else 2 * c / max(root - b, 1e-300))


@inner
def _hiding_rates(totals: Floats, bias: float) -> tuple[float, float]:
    """1-ρ1 and 1-ρ0, at a point of the ridge."""
    odds = np.exp(bias)
    hidden_per_seen = totals[MISSING] / (odds * totals[EDGE] + totals[NON_EDGE])
    return (
        clipped(odds * hidden_per_seen / (1 + odds * hidden_per_seen)),
        clipped(hidden_per_seen / (1 + hidden_per_seen)),
    )


@small_kernel
def _em_step(pairs: Stack, totals: MaskValues, bias: float) -> float:
    """How far one step of EM would move the bias. It has the sign of the likelihood's slope."""
    overall = totals[EDGE] / (totals[EDGE] + totals[NON_EDGE])
    h1, h0 = _hiding_rates(totals, bias)
    edges = non_edges = 0.0
    for q in range(pairs.shape[1]):
        for l in range(pairs.shape[1]):
            p = _tilted_rate(pairs, q, l, overall, h1, h0)
            weight = pairs[MISSING, q, l] / (h1 * p + h0 * (1 - p))
            edges += weight * h1 * p
            non_edges += weight * h0 * (1 - p)
    return np.log(edges * totals[NON_EDGE] / (non_edges * totals[EDGE])) - bias


@small_kernel
def settle_table(
    events: Matrix,
    exposure: Matrix,
    directed: bool,
    pools: IndexRows,
    columns: Matrix,
    odds: float,
    table: Matrix,
) -> float:
    """Move a degree-corrected `table` towards its best at these `odds`. Return the hidden edges."""
    missed, hidden = np.empty(table.shape), np.empty(table.shape)
    for _ in range(_SETTLING):
        _sum_missing(columns, table, odds, missed, hidden)
        fit_table(events, exposure, missed, directed, pools, table)
    return _sum_missing(columns, table, odds, missed, hidden)


@small_kernel
def climb_table(
    firm: Matrix, exposure: Matrix, pools: IndexRows, columns: Matrix, odds: float, table: Matrix
) -> Floats:
    """As `settle_table`, to the very top, by the edges' `firm` part. Return each cell's edges.

    The cells that are positive in `pools` take one step together.
    """
    Q, missed, hidden = len(table), np.empty(table.shape), np.empty(table.shape)
    for _ in range(_MOST_STEPS):
        _sum_missing(columns, table, odds, missed, hidden)
        shared = known = gain = 0.0
        for q in range(len(pools)):
            for l in range(Q):
                if pools[q, l] > 0:
                    shared += firm[q, l] - (exposure[q, l] + missed[q, l]) * table[q, l]
                    known += firm[q, l] + 1
        for q in range(Q):
            for l in range(Q):
                own = firm[q, l] - (exposure[q, l] + missed[q, l]) * table[q, l]
                step = shared / known if len(pools) and pools[q, l] > 0 else own / (firm[q, l] + 1)
                table[q, l] *= np.exp(clipped_leap(step))
                gain += firm[q, l] * step * step
        if gain < 1e-8:
            break
    return hidden


@helper
def _sum_missing(
    columns: Matrix, table: Matrix, odds: float, missed: Matrix, hidden: Matrix
) -> float:
    """Fill in each cell's exposure of the missing pairs, and their edges. Return all the edges.

    Being missing multiplies a pair's `odds`. `columns` has a padded column for each cell. Its rows
    are the pairs' number for each two tiers, their mean θ_i θ_j for each, and two to spare.
    """
    Q, spare, total = len(table), len(columns) - 2, 0.0
    for q in range(Q):
        for l in range(Q):
            columns[spare, q * Q + l] = table[q, l]
    for c in range(0, columns.shape[1], LANES):
        omega, exposure, edges = load(columns, spare, c), splat(0.0), splat(0.0)
        for row in range(spare // 2):
            n_pairs, mass = load(columns, row, c), load(columns, spare // 2 + row, c)
            none = exp(0.0 - omega * mass)
            lift = odds / (none + odds * (1.0 - none))  # ν/p
            exposure += n_pairs * mass * (1.0 - lift)
            edges += n_pairs * (1.0 - none) * lift
        store(columns, spare, c, exposure)
        store(columns, spare + 1, c, edges)
    for q in range(Q):
        for l in range(Q):
            missed[q, l], hidden[q, l] = columns[spare, q * Q + l], columns[spare + 1, q * Q + l]
            total += hidden[q, l]
    return total
