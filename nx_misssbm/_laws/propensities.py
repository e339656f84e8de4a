"""The Gamma prior of the propensities, and the search for its shape a."""

import numpy as np
from scipy.special import digamma, gammaln

from .._base.types import Floats
from .._kernels.memberships import LOG_MEAN, N_GAMMA, RELATIVE, SHAPE
from .._kernels.poisson import sum_over_shapes
from .._statistics.activity import LEAST_SHAPE, MOST_SHAPE

_LONGEST_LEAP = 0.7
#: A leap is only a proposal, and is reckoned from about this many nodes at most.
_SAMPLE = 1000


class Prior:
    """-Σ KL(θ | block ‖ prior), as a function of a, for each end.

    `log_means` is the sum over the nodes of the logarithm of their priors' means.
    """

    def __init__(self, gamma: Floats, log_means: Floats) -> None:
        self._n, self._shape = len(gamma), gamma[:, SHAPE::N_GAMMA]
        self._relative = gamma[:, RELATIVE::N_GAMMA]
        #: By Jensen's inequality this is positive, and the larger the more θ varies.
        self._gap = ((log_means - gamma[:, LOG_MEAN::N_GAMMA].sum(axis=0)) / self._n).clip(1e-12)

    def loglik(self, a: Floats) -> float:
        sums = self._n * (a * np.log(a) - gammaln(a) - a - a * self._gap)
        sum_over_shapes(np.ascontiguousarray(self._shape), sums)
        return float(sums.sum())

    def best_shape(self) -> Floats:
        """The root of log a - ψ(a) = gap, by Newton's steps in 1/a, where it is near linear."""
        a = 0.5 / self._gap
        for _ in range(4):
            a = 1 / (1 / a + (np.log(a) - digamma(a) - self._gap) / (a * a * -_excess(a)))
        return a.clip(LEAST_SHAPE, MOST_SHAPE)

    def leap(self, before: Floats, best: Floats) -> Floats:
        """Newton's step in log a with θ integrated out, of which EM takes only a part."""
        some = slice(None, None, 1 + self._n // _SAMPLE)
        shape = self._shape[some]
        hidden = _excess(shape) + (self._relative[some] - 1) ** 2 / shape
        firm = 1 - hidden.mean(axis=0) / _excess(before)
        leap = np.log(best / before) * (1 / np.maximum(firm, 1e-3) - 1)
        return (best * np.exp(leap.clip(-_LONGEST_LEAP, _LONGEST_LEAP))).clip(
            LEAST_SHAPE, MOST_SHAPE
        )


def _excess(x: Floats) -> Floats:
    """ψ'(x) - 1/x, to three digits. SciPy's takes as long as a sweep."""
    y = 1 / (x + 1)
    return 1 / (x * x) - y / x + y * y * (0.5 + y * (1 / 6 - y * y / 40))
