"""The M-step for Bernoulli trials, on tables of counts."""

import numpy as np

from .._base.types import Floats
from .arrays import Matrix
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
