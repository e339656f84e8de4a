"""The M-step of the degree-corrected law, beyond its table: θ's prior, and the bold steps.

EM creeps where most pairs are edges, and where the nodes are nearly alike. A bold step is Newton's,
of which EM takes only a part. It is only a proposal.
"""

from math import lgamma
from typing import Annotated

import numpy as np

from .._base.types import Bools
from .._statistics.activity import LEAST_SHAPE, MOST_SHAPE
from .arrays import MaskCodes, Matrix, Stack, Vector
from .bernoulli import FLOOR
from .jit import inner, kernel, small_kernel
from .masks import IDLE
from .memberships import LOG_MEAN, N_GAMMA, RELATIVE, SHAPE
from .poisson import digamma

#: A bold step goes no further beyond EM's than this, in logarithms.
LONGEST_LEAP = 0.7
#: That of ω is at most so many of EM's.
_BOLDEST = 30.0


@small_kernel
def leap_rates(
    table: Matrix,
    events: Matrix,
    firm: Matrix,
    exposure: Matrix,
    used: Matrix,
    tied: Annotated[Bools, np.bool_, 2],
    directed: bool,
    out: Stack,
) -> float:
    """Fill `out` with log ω, the bold log ω and the bold ω. Return the table's log-likelihood.

    `used` is the ω of the last sweep. The `tied` cells, if it has any rows, leap together.
    """
    Q, loglik = len(table), 0.0
    n_tied = all_events = all_firm = all_used = 0.0
    for q in range(len(tied)):
        for l in range(Q):
            if tied[q, l]:
                n_tied, all_events = n_tied + 1, all_events + events[q, l]
                all_firm, all_used = all_firm + firm[q, l], all_used + used[q, l]
    for q in range(Q):
        for l in range(Q):
            out[0, q, l] = log_rate = np.log(table[q, l])
            loglik += events[q, l] * log_rate - exposure[q, l] * table[q, l]
            count, sure, before = events[q, l], firm[q, l], used[q, l]
            if len(tied) and tied[q, l]:
                count, sure, before = all_events / n_tied, all_firm / n_tied, all_used / n_tied
            steps = min((count + 1e-6) / (sure + 1e-6), _BOLDEST)
            leap = _clipped((steps - 1) * (log_rate - np.log(max(before, FLOOR))))
            # Without its mirror image, each leap would multiply what rounding left of the last.
            out[1, q, l] = log_rate + leap if directed or l >= q else out[1, l, q]
            out[2, q, l] = np.exp(out[1, q, l])
    return loglik


@kernel
def fit_shapes(
    gamma: Matrix, side: MaskCodes, log_means: Vector, before: Vector, out: Matrix
) -> float:
    """Fill `out` with each end's best shape a and its bold one. Return -Σ KL(θ | block ‖ prior).

    `log_means` is the sum over the nodes of the logarithm of their priors' means, and `before`
    has the last shapes, if there are any.
    """
    loglik = 0.0
    for end in range(len(log_means)):
        n, gap, hidden = 0.0, log_means[end], 0.0
        for i in range(len(gamma)):
            if side[i] != IDLE:
                shape, relative = (
                    gamma[i, N_GAMMA * end + SHAPE],
                    gamma[i, N_GAMMA * end + RELATIVE],
                )
                n, gap = n + 1, gap - gamma[i, N_GAMMA * end + LOG_MEAN]
                hidden += _excess(shape) + (relative - 1) * (relative - 1) / shape
                loglik += shape + lgamma(shape) - shape * digamma(shape)
        # By Jensen's inequality the gap is positive. The root of log a - ψ(a) = gap is found by
        # Newton's steps in 1/a, where it is near linear.
        gap = max(gap / n, 1e-12)
        a = 0.5 / gap
        for _ in range(4 * (a < 2 * MOST_SHAPE)):
            a = 1 / (1 / a - (np.log(a) - digamma(a) - gap) / (a * a * _excess(a)))
        out[0, end] = out[1, end] = a = min(max(a, LEAST_SHAPE), MOST_SHAPE)
        loglik += n * (a * np.log(a) - lgamma(a) - a - a * gap)
        if len(before):
            firm = max(1 - hidden / n / _excess(before[end]), 1e-3)
            bold = a * np.exp(_clipped(np.log(a / before[end]) * (1 / firm - 1)))
            out[1, end] = min(max(bold, LEAST_SHAPE), MOST_SHAPE)
    return loglik


@inner
def _clipped(leap: float) -> float:
    return min(max(leap, -LONGEST_LEAP), LONGEST_LEAP)


@inner
def _excess(x: float) -> float:
    """ψ'(x) - 1/x, to three digits."""
    y = 1 / (x + 1)
    return 1 / (x * x) - y / x + y * y * (0.5 + y * (1 / 6 - y * y / 40))
