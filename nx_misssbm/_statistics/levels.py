"""How well a survey tells the level of the unobserved nodes' propensities from that of the others.

For each end and block, δ is the error in the logarithm of the unobserved nodes' total θ over the
observed nodes'. Both totals come from one prior, and the observed edges divide between them. Given
a cell's observed edges, all else about it follows from the δ of its two blocks.
"""

from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import solve_triangular

from .._base.types import Floats

_TINY = 1e-12


class Levels(NamedTuple):
    """An error of each cell's log rate: the δ of its source and its target, each with a slope."""

    #: Rows that, times standard normal numbers, add up to δ: (rows, ends, Q).
    factors: Floats
    slopes: Floats  # (2, Q, Q)
    variances: Floats  # (Q, Q)

    def times(self, scale: Floats | float) -> Self:
        return self._replace(slopes=self.slopes * scale, variances=self.variances * scale**2)

    def drawn(self, rng: np.random.Generator) -> Floats:
        """Factors on the rates, whose mean is 1."""
        delta = np.tensordot(rng.normal(size=len(self.factors)), self.factors, 1)
        moved = self.slopes[0] * delta[0, :, None] + self.slopes[1] * delta[-1]
        return np.exp(moved - self.variances / 2)


def levels_of(
    masses: Floats, shapes: Floats, revealed: Floats, firm: Floats
) -> tuple[Levels, Floats]:
    """The error of each cell's rate over all its pairs, and the share of it that is revealed.

    `masses` has the totals of θ by end, group and block, where the second group is the unobserved,
    and `shapes` the shapes of their Gamma priors. `revealed` says between which groups pairs are
    seen, and `firm` is the information in each cell's edges.
    """
    n_ends, _, Q = masses.shape
    parts = (masses + _TINY) / (masses + _TINY).sum(axis=1, keepdims=True)
    seen = np.einsum("gq,gh,hl->ghql", parts[0], revealed, parts[-1])
    share = seen.sum(axis=(0, 1))
    seen /= share + 1e-300
    source, target, both = seen[1].sum(axis=0), seen[:, 1].sum(axis=0), seen[1, 1]

    sources, targets = np.arange(Q), np.arange(Q) + Q * (n_ends - 1)
    information = np.diag(1 / np.sum(1 / (shapes + _TINY), axis=1).ravel())
    information[sources, sources] += np.sum(firm * source * (1 - source), axis=1)
    information[targets, targets] += np.sum(firm * target * (1 - target), axis=0)
    information[np.ix_(sources, targets)] += (across := firm * (both - source * target))
    information[np.ix_(targets, sources)] += across.T
    # Where a group is as good as empty, its level is unknown to this much, and bears on nothing.
    unit = np.eye(len(information))
    factors = solve_triangular(np.linalg.cholesky(information + unit), unit, lower=True)

    covariance = factors.T @ factors
    slopes = np.array([parts[0, 1, :, None] - source, parts[-1, 1] - target])
    variances = (
        slopes[0] ** 2 * covariance[sources, sources, None]
        + slopes[1] ** 2 * covariance[targets, targets]
        + 2 * slopes[0] * slopes[1] * covariance[np.ix_(sources, targets)]
    )
    return Levels(factors.reshape(-1, n_ends, Q), slopes, variances), share
