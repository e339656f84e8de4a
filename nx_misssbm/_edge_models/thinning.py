"""Non-edges and edges that were observed at two unknown rates, ρ0 and ρ1.

A pair whose chance of an edge is p is then missing with probability (1-ρ0)(1-p) + (1-ρ1)p, and
being missing moves its log odds by the tilt s = log (1-ρ1)/(1-ρ0).
"""

from collections.abc import Callable
from functools import cache
from math import exp, log

import numpy as np
import scipy

from .._data.observation import Observation
from .._kernels.bernoulli import FLOOR
from .._kernels.thinning import REACH
from .tally import Estimate

#: Over so much of the ridge, its slope is a straight line.
_NEAR = 0.02


def log_odds_shift(estimate: Estimate) -> float:
    return float(np.log1p(-estimate.sampling["rho1"]) - np.log1p(-estimate.sampling["rho0"]))


def hiding_rates(seen: Observation, bias: float) -> list[float]:
    """1-ρ0 and 1-ρ1, if the missing pairs' log odds are `bias` above the observed ones'."""
    edges, non_edges, missing = seen.totals
    hidden = missing / (exp(bias) * edges + non_edges)
    return [min(max(x / (1 + x), FLOOR), 1 - FLOOR) for x in (hidden, exp(bias) * hidden)]


def best_bias(seen: Observation, n_hidden: Callable[[float, float], float], bias: float) -> float:
    """Along the likelihood's ridge, the nearest bias that the missing pairs' chances bear out."""
    edges, non_edges, missing = seen.totals

    @cache
    def slope(bias: float) -> float:
        hidden = n_hidden(*hiding_rates(seen, bias))
        return log(hidden * non_edges / (max(missing - hidden, FLOOR) * edges)) - bias

    if not min(seen.totals) or abs(first := slope(bias)) < 1e-9:
        return bias
    stride = _NEAR if first > 0 else -_NEAR
    while abs(bias) < REACH or bias * stride < 0:
        near, bias = bias, min(max(bias + stride, -REACH), REACH)
        fall = slope(near) - slope(bias)
        if slope(bias) * first < 0:
            if abs(stride) == _NEAR:
                return near + (bias - near) * slope(near) / fall
            return scipy.optimize.brentq(slope, near, bias, xtol=1e-3)
        # To just beyond where a straight line has the root, if it has one ahead.
        ahead = 1.1 * slope(bias) / fall if fall * first > 0 else 3.0
        stride *= min(max(ahead, 1.5), 10)
    return bias
