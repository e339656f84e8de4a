"""The rule by which a tie chooses its target: a conditional logit, learnt from observed ties."""

from functools import partial
from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from .._statistics.newton import ascend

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
    best = ascend(partial(_Expansion, (X - X[:, :1]) / spread, offsets, worth), start, 0.05)
    error = np.linalg.cholesky(np.linalg.inv(best.information)) / spread[:, None]
    return Rule(best.point / spread, error, described.min(axis=0), described.max(axis=0))


class _Expansion:
    """Of the likelihood that each choice falls on its first candidate, whose features are 0."""

    def __init__(self, X: Floats, offsets: Floats, worth: float, point: Floats) -> None:
        eta = X @ point + offsets
        eta -= eta.max(axis=1, keepdims=True)
        p = np.exp(eta)
        totals = p.sum(axis=1)
        p /= totals[:, None]
        means = np.einsum("tk,tkf->tf", p, X)
        scaled = (X * np.sqrt(p)[..., None]).reshape(-1, len(point))
        self.point = point
        self.value = float(
            worth * np.sum(eta[:, 0] - np.log(totals)) - _PRECISION * point @ point / 2
        )
        slope = -worth * means.sum(axis=0) - _PRECISION * point
        self.information = worth * (scaled.T @ scaled - means.T @ means)
        self.information += _PRECISION * np.eye(len(point))
        self.step = np.linalg.solve(self.information, slope)
        self.promise = float(slope @ self.step) / 2
