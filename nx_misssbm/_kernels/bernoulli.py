"""M-steps for Bernoulli edges, on Q×Q counts of edges e, non-edges o and missing pairs m."""

import numpy as np

from .._base.types import Floats
from .._observations.observation import EDGE, MISSING, NON_EDGE
from .arrays import Matrix, Stack
from .jit import inner, small_kernel

#: Probabilities stay this far from 0 and 1, so that every logarithm is finite.
FLOOR = 1e-12
#: A cell that holds no observed pair takes the overall rate, through a prior of this weight.
PRIOR_WEIGHT = 1e-10


@small_kernel
def fit_rates(yes: Matrix, no: Matrix) -> tuple[Floats, Floats, float]:
    """Return p = yes / (yes + no), the stack of log p, log(1-p) and 0, and the log-likelihood."""
    rows, columns = yes.shape
    overall = overall_rate(yes, no)
    rate, logs, loglik = np.empty((rows, columns)), np.empty((3, rows, columns)), 0.0
    for q in range(rows):
        for l in range(columns):
            p = (yes[q, l] + PRIOR_WEIGHT * overall) / (yes[q, l] + no[q, l] + PRIOR_WEIGHT)
            rate[q, l] = p = clipped(p)
            logs[0, q, l], logs[1, q, l], logs[2, q, l] = np.log(p), np.log1p(-p), 0.0
            loglik += yes[q, l] * logs[0, q, l] + no[q, l] * logs[1, q, l]
    return rate, logs, loglik


@small_kernel
def fit_tilted_rates(pairs: Stack, hide_edge: Matrix, hide_non_edge: float) -> Floats:
    """The π that maximises e log π + o log(1-π) + m log(hide_edge π + hide_non_edge (1-π))."""
    overall = overall_rate(pairs[EDGE], pairs[NON_EDGE])
    pi = np.empty(hide_edge.shape)
    for q in range(len(pi)):
        for l in range(len(pi)):
            pi[q, l] = tilted_rate(pairs, q, l, overall, hide_edge[q, l], hide_non_edge)
    return pi


@inner
def clipped(p: float) -> float:
    return min(max(p, FLOOR), 1 - FLOOR)


@inner
def overall_rate(yes: Floats, no: Floats) -> float:
    successes = trials = 0.0
    for q in range(yes.shape[0]):
        for l in range(yes.shape[1]):
            successes += yes[q, l]
            trials += yes[q, l] + no[q, l]
    return successes / trials if trials > 0 else 0.5


@inner
def tilted_rate(pairs: Floats, q: int, l: int, overall: float, h1: float, h0: float) -> float:
    """The root in [0, 1] of δ(e+o+m)π² - (δ(e+m) - h0(e+o))π - e·h0, with δ = h1 - h0."""
    e = pairs[EDGE, q, l] + PRIOR_WEIGHT * overall
    o = pairs[NON_EDGE, q, l] + PRIOR_WEIGHT * (1 - overall)
    m, delta = pairs[MISSING, q, l], h1 - h0
    a, b, c = delta * (e + o + m), delta * (e + m) - h0 * (e + o), e * h0
    root = np.sqrt(max(b * b + 4 * a * c, 0.0))
    return clipped((b + root) / (2 * a) if b > 0 else 2 * c / max(root - b, 1e-300))
