"""The rule by which a tie chooses its target: a conditional logit, learnt from observed ties."""

from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from .._statistics.logit import Choices

#: The precision of the slopes' prior, for a feature's standard deviation.
_PRECISION = 2.0


class Rule(NamedTuple):
    slopes: Floats
    #: Times standard normal numbers, this gives errors of the slopes.
    error: Floats
    #: The range of each feature that the regression saw.
    least: Floats
    most: Floats

    def drawn(self, rng: np.random.Generator) -> Floats:
        """Slopes within their error, and the most that each may add, lest triangles run away."""
        slopes = self.slopes + self.error @ rng.normal(size=len(self.slopes))
        return np.array([slopes, np.maximum(slopes * self.least, slopes * self.most)])


def learn_rule(rows: Floats, worth: float, before: Rule | None) -> Rule:
    """`rows` is as `rewire` fills it, and each of its choices counts for `worth` of one."""
    X, proposed = rows[..., :-1], rows[..., -1]
    described = X[proposed > 0]
    spread = np.sqrt(described.var(axis=0) + 0.01)
    offsets = np.where(proposed > 0, -np.log(proposed + 1e-300), -np.inf)
    start = np.zeros(len(spread)) if before is None else before.slopes * spread
    rivals, weights = (X[:, 1:] - X[:, :1]) / spread, np.full(len(X), worth)
    best = Choices(rivals, weights, offsets[:, 1:] - offsets[:, :1]).fit(start, 0.05, _PRECISION)
    error = np.linalg.cholesky(np.linalg.inv(best.information)) / spread[:, None]
    return Rule(best.point / spread, error, described.min(axis=0), described.max(axis=0))
