"""The M-step for Bernoulli trials, on tables of counts."""

import numpy as np

from .._base.types import Floats
from .arrays import Matrix
from .jit import inner, small_kernel

#: Probabilities stay this far from 0 and 1, so that every logarithm is finite.
FLOOR = 1e-12
#: Added to a divisor that may be 0.
TINY = 1e-200
#: A cell that holds no observed pair takes the overall rate, through a prior of this weight.
PRIOR_WEIGHT = 1e-10


@small_kernel
def fit_rates(yes: Matrix, no: Matrix) -> tuple[Floats, Floats, float]:
    """Return p = yes / (yes + no), the stack of log p, log(1-p) and 0, and the log-likelihood."""
    rows, columns = yes.shape
    overall = overall_rate(yes, no)
    rate = np.empty((rows, columns))
    logs = np.empty((3, rows, columns))
    loglik = 0.0
    for q in range(rows):
        for l in range(columns):
            p = (yes[q, l] + PRIOR_WEIGHT * overall) / (yes[q, l] + no[q, l] + PRIOR_WEIGHT)
            rate[q, l] = p = clipped(p)
            logs[0, q, l], logs[1, q, l], logs[2, q, l] = np.log(p), np.log1p(-p), 0.0
            loglik += yes[q, l] * logs[0, q, l] + no[q, l] * logs[1, q, l]
    return rate, logs, loglik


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


@small_kernel
def fit_shifted_rates(yes: Matrix, no: Matrix, missing: Matrix, odds: Matrix) -> Floats:
    """The π that maximises e log π + o log(1-π) + m log(1 + δπ), with δ = `odds` - 1.

    A cell has e edges, o non-edges and m missing pairs. It is the root in [0, 1] of
    δ(e+o+m)π² - (δ(e+m) - (e+o))π - e.
    """
    overall, pi = overall_rate(yes, no), np.empty(yes.shape)
    for q in range(len(pi)):
        for l in range(len(pi)):
            e, o = yes[q, l] + PRIOR_WEIGHT * overall, no[q, l] + PRIOR_WEIGHT * (1 - overall)
            m, delta = missing[q, l], odds[q, l] - 1
            a, b = delta * (e + o + m), delta * (e + m) - (e + o)
            root = np.sqrt(max(b * b + 4 * a * e, 0.0))
            pi[q, l] = clipped((b + root) / (2 * a) if b > 0 else 2 * e / max(root - b, 1e-300))
    return pi
