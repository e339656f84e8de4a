"""The profile likelihood of a sampling parameter on which the number of hidden edges rests.

It can be flat, lopsided, cut off by a boundary or have two peaks, and the curvature at its top then
tells nothing. So it is followed, and its points are weighed.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.special import logit

from .._base.types import Floats
from .intervals import Z_95

#: A profile is followed until the log-likelihood has fallen by this much.
_DEEPEST = 5.0


class ProfileLikelihood(NamedTuple):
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
        shares = (np.arange(200) + 0.5) / 200
        return cls(estimate, points, np.interp(shares * mass[-1], mass, fine))

    def moved(self, place: float) -> Floats:
        """By how much the log odds at one of the `quantiles` are above those at the estimate."""
        below = min(int(place), len(self.points) - 2)
        low, high = self.points[below : below + 2]
        chances = np.array([low + (place - below) * (high - low), self.estimate])
        return np.subtract(*logit(chances.clip(1e-15, 1 - 1e-15)))


class ProfilePoint(NamedTuple):
    """A value of the parameter, the log-likelihood's fall from its top, and the best fit there."""

    place: float
    fall: float
    fit: Any


def follow(
    step: Callable[[ProfilePoint, float], ProfilePoint],
    top: ProfilePoint,
    ends: Iterable[float],
    first_stride: float,
    longest: Callable[[float], float],
    through: float | None = None,
) -> list[ProfilePoint]:
    """Points about a standard error apart, from the `top` towards both `ends`, in their order.

    `step` goes from a point to a place, and `longest` has the longest stride from a place. The
    profile is followed as far as the place `through`, however deep it is on the way.
    """
    points = [top]
    for end in ends:
        point, stride, sign = top, first_stride, 1 if end > top.place else -1
        while point.place != end:
            is_due = through is not None and sign * (through - point.place) > 0
            if point.fall >= _DEEPEST and not is_due:
                break
            stride = (
                longest(point.place)
                if point.fall >= _DEEPEST
                else min(stride, longest(point.place))
            )
            place = end if abs(end - point.place) <= stride else point.place + sign * stride
            before, point = point, step(point, place)
            points.append(point)
            rise = abs(np.sqrt(2 * max(point.fall, 0)) - np.sqrt(2 * max(before.fall, 0)))
            stride *= float(np.clip(0.9 / (rise + 1e-9), 0.3, 2))
    return sorted(points, key=lambda point: point.place)


def variance_along(moved: Floats, falls: Floats) -> Floats:
    """One with which Wald's interval holds the profile's. `moved` has a row for each point.

    A second peak gets an interval of its own: the bounds are too rough to choose between two.
    """
    falls = falls - falls.min()
    is_peak = (np.diff(falls, prepend=np.inf) < 0) & (np.diff(falls, append=np.inf) >= 0)
    level = np.sqrt(Z_95**2 / 2 + falls[is_peak & (falls < _DEEPEST)].max())
    depth = np.sqrt(falls)
    inside = np.flatnonzero(depth <= level)
    ends = list(moved[inside])
    for last, beyond in (inside[0], inside[0] - 1), (inside[-1], inside[-1] + 1):
        if 0 <= beyond < len(falls):
            share = (level - depth[last]) / (depth[beyond] - depth[last])
            ends.append(moved[last] + share * (moved[beyond] - moved[last]))
    return np.max(np.square(ends), axis=0) / Z_95**2
