"""The profile likelihood of a sampling parameter on which the number of hidden edges rests.

It can be flat, lopsided, cut off by a boundary or have two peaks, and the curvature at its top then
tells nothing. So it is followed, and its points are weighed.
"""

from typing import NamedTuple, Self

import numpy as np
from scipy.special import logit

from .._base.types import Floats

#: A profile is followed until the log-likelihood has fallen by this much.
DEEPEST = 5.0
#: The fall at the ends of a 95% interval.
_AT_THE_ENDS = 1.92
_N_QUANTILES = 200
_SURE = 1e-15


class Ridge(NamedTuple):
    #: The chance that a missing pair of each cell is an edge: at the estimate, and at each point.
    estimate: Floats
    points: Floats
    #: Equally likely places among the points, as fractional indices.
    quantiles: Floats

    @classmethod
    def of(cls, estimate: Floats, points: Floats, places: Floats, falls: Floats) -> Self:
        """The parameter has a flat prior. At its sorted `places`, the log-likelihood `falls`."""
        indices = np.arange(len(places))
        fine = np.linspace(0, indices[-1], 20 * len(places))
        # The root of the fall is about linear on each side of a peak.
        depth = np.interp(fine, indices, np.sqrt(falls - falls.min())) ** 2
        mass = np.cumsum(np.exp(-depth) * np.gradient(np.interp(fine, indices, places)))
        shares = (np.arange(_N_QUANTILES) + 0.5) / _N_QUANTILES
        return cls(estimate, points, np.interp(shares * mass[-1], mass, fine))

    def moved(self, place: float) -> Floats:
        """By how much the log odds at one of the `quantiles` are above those at the estimate."""
        below = min(int(place), len(self.points) - 2)
        low, high = self.points[below : below + 2]
        chances = np.array([low + (place - below) * (high - low), self.estimate])
        return np.subtract(*logit(chances.clip(_SURE, 1 - _SURE)))


def next_stride(stride: float, before: float, fall: float) -> float:
    """One that should take the next point about one standard error further."""
    rise = abs(np.sqrt(2 * max(fall, 0)) - np.sqrt(2 * max(before, 0)))
    return stride * float(np.clip(0.9 / (rise + 1e-9), 0.3, 2))


def variance_along(moved: Floats, falls: Floats) -> Floats:
    """One with which Wald's interval holds the profile's. `moved` has a row for each point.

    A second peak gets an interval of its own: the bounds are too rough to choose between two.
    """
    falls = falls - falls.min()
    is_peak = (np.diff(falls, prepend=np.inf) < 0) & (np.diff(falls, append=np.inf) >= 0)
    level = np.sqrt(_AT_THE_ENDS + falls[is_peak & (falls < DEEPEST)].max())
    depth = np.sqrt(falls)
    inside = np.flatnonzero(depth <= level)
    ends = list(moved[inside])
    for last, beyond in (inside[0], inside[0] - 1), (inside[-1], inside[-1] + 1):
        if 0 <= beyond < len(falls):
            share = (level - depth[last]) / (depth[beyond] - depth[last])
            ends.append(moved[last] + share * (moved[beyond] - moved[last]))
    return np.max(np.square(ends), axis=0) / (2 * _AT_THE_ENDS)
