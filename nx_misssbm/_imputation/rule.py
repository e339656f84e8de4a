"""The rule by which a tie chooses its target: a conditional logit."""

from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from .._constants import RULE_PRECISION
from .._statistics.logit import Choices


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


def learn_rule(rows: Floats, n_choices: float, before: Rule | None, prior: Rule | None) -> Rule:
    """`rows` is as `rewire` fills it, and counts for `n_choices` at most.

    The regression is on coordinates in which the `prior` is standard normal.
    """
    X, proposed = rows[..., :-1], rows[..., -1]
    described = rows[proposed > 0][:, :-1]
    least, most = described.min(axis=0), described.max(axis=0)
    if prior is None:
        error = np.diag((RULE_PRECISION * (described.var(axis=0) + 0.01)) ** -0.5)
        prior = Rule(np.zeros(len(error)), error, least, most)
    gaps, weights = X[:, 1:] - X[:, :1], np.full(len(X), min(n_choices / len(X), 1))
    offsets = np.where(proposed > 0, -np.log(proposed + 1e-300), -np.inf)
    offsets = offsets[:, 1:] - offsets[:, :1] + gaps @ prior.slopes
    start = np.linalg.solve(prior.error, (before or prior).slopes - prior.slopes)
    best = Choices(gaps @ prior.error, weights, offsets).fit(start, 0.05, precision=1.0)
    return Rule(
        prior.slopes + prior.error @ best.point,
        prior.error @ np.linalg.cholesky(np.linalg.inv(best.information)),
        np.minimum(least, prior.least),
        np.maximum(most, prior.most),
    )
