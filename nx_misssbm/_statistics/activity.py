"""How active each node is, whatever its block: P(edge) ≈ θ_i θ_j ω, with θ ~ Gamma(a, a)."""

from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from .._data.observation import Observation

#: The range of the shape a. At the upper end, the nodes are as good as alike.
LEAST_SHAPE, MOST_SHAPE = 0.02, 1e4


class Activity(NamedTuple):
    """The Gamma posteriors of θ, with a row for each end of a pair."""

    mean: Floats
    shape: Floats
    rate: float  # ω


def activity_of(seen: Observation) -> Activity:
    """Empirical Bayes by moments. A node's degree counts against the pairs of it that were seen."""
    degrees = seen.degrees
    mean = np.ones(degrees.shape)
    for _ in range(4):
        by_end = [seen.over_observed_pairs(mean[-1 - end], end) for end in range(seen.n_ends)]
        exposure = np.array(by_end).clip(0)
        rate = degrees.sum() / max(np.sum(mean * exposure), 1e-300)
        expected = rate * exposure
        # The variance of a degree is e + e²/a.
        excess = np.sum((degrees - expected) ** 2 - expected, axis=1, keepdims=True)
        squares = np.sum(expected**2, axis=1, keepdims=True) + 1e-300
        a = (squares / np.maximum(excess, squares / MOST_SHAPE)).clip(0.3)
        mean = (a + degrees) / (a + expected)
        mean /= mean.mean(axis=1, keepdims=True)
    return Activity(mean, a + degrees, float(rate))
