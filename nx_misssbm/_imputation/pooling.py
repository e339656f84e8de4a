"""From the statistics' draws, and from how far they missed in the check, to their record."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from .._base.types import Floats, Parameter


class Interval(NamedTuple):
    value: Parameter
    low: Parameter
    high: Parameter

    def reaching(self, values: Floats) -> "Interval":
        """Widened to take in further values, in a row each."""
        low, high = np.fmin(self.low, values.min(axis=0)), np.fmax(self.high, values.max(axis=0))
        return Interval(self.value, low, high)


class Check(NamedTuple):
    """How the check went for one statistic."""

    #: The share of its samples in which the draws' own interval would have held.
    held: float
    #: What was then added to the value, and the factor on the interval's width.
    shift: float
    widening: float


def filled_in(draws: Floats) -> Floats:
    """A node's undefined draws count as the mean of its others."""
    is_defined = np.isfinite(draws)
    with np.errstate(invalid="ignore"):
        mean = np.sum(draws, axis=0, where=is_defined, dtype=float) / is_defined.sum(axis=0)
    return np.where(is_defined, draws, mean)


def of_nodes(draws: Floats, level: float) -> Interval:
    """The draws' quantiles. Where they are too few for that, Student's interval."""
    draws = filled_in(draws)
    n, value = len(draws), draws.mean(axis=0)
    if (n + 1) * (1 - level) >= 2:
        low, high = _quantiles(draws, level)
    else:
        reach = stdtrit(n - 1, (1 + level) / 2) * draws.std(axis=0, ddof=1) * (1 + 1 / n) ** 0.5
        low, high = value - reach, value + reach
    value = np.where(np.ptp(draws, axis=0) == 0, draws[0], value)
    return Interval(value, np.minimum(low, value), np.maximum(high, value))


def of_network(
    draws: Floats, misses: Floats, scale: float, observed_share: float, level: float
) -> tuple[Interval, Check]:
    """`misses` are of draws for other samples, which hid 1 / `scale` times as many edges.

    Their mean is a bias, and is taken off. Of the pairs that they hid, only `observed_share` were
    real, and the rest were drawn and cannot show a bias. Its variance grows accordingly.
    Draws and misses that are undefined are left out.
    """
    draws, misses = draws[np.isfinite(draws)], misses[np.isfinite(misses)]
    if len(draws) < 2:
        return Interval(np.nan, np.nan, np.nan), Check(np.nan, np.nan, np.nan)
    misses = misses if len(misses) > 1 else np.zeros(2)
    bias, n = scale * misses.mean(), len(draws)
    # An unlikely design can give a few draws that lie far out. They set the ends, and no more.
    core, shrinkage = (draws.clip(*_quantiles(draws, 0.9)), 0.85) if n >= 20 else (draws, 1)
    # A miss is the error of an estimate, and the spread of one draw about it.
    spread, missed = core.var(ddof=1) / shrinkage, scale * misses.var(ddof=1)
    noise = scale * missed / len(misses)
    unseen = max(bias**2 - noise, 0) / (2 * observed_share) ** 2
    variance = max(spread, missed - spread) + spread / n + noise + unseen

    t, value = stdtrit(n - 1, (1 + level) / 2), core.mean() - bias
    low, high = _quantiles(draws, level) - bias
    low, high = min(low, value - t * variance**0.5), max(high, value + t * variance**0.5)
    held = np.mean(scale * misses**2 <= 2 * t**2 * spread * (1 + 1e-9) + 1e-24)
    widening = (variance / spread) ** 0.5 if spread > 1e-24 else np.nan
    return Interval(value, low, high), Check(float(held), -float(bias), float(widening))


def _quantiles(draws: Floats, level: float) -> Floats:
    return np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0, method="weibull")
