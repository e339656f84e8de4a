"""From observed information to intervals. Where there is none, an interval is the whole range."""

from typing import NamedTuple, Self, TypeAlias

import numpy as np

from .._base.types import Floats, Parameter
from .._kernels.bernoulli import TINY

#: A parameter is not identified if the others leave it less than this share of its information.
_IDENTIFIED = 1e-6
#: A 95% interval reaches so many standard errors.
Z_95 = 1.959963984540054
#: Soft memberships leave up to this many pairs in a cell that has none.
NO_TRIALS = 1e-2


class Rate(NamedTuple):
    """A probability, known as well as from so many independent trials."""

    value: Parameter
    trials: Parameter

    @classmethod
    def with_variance(cls, p: Parameter, variance: Parameter) -> Self:
        """From the variance of its log odds."""
        return cls(p, 1 / (variance * np.maximum(p * (1 - p), TINY)))

    def widened(self, variance: Parameter) -> Self:
        """With a further error, whose `variance` is that of the probability's logarithm."""
        p, trials = self
        return self._replace(trials=trials / (1 + trials * variance * p / (1 - p)))

    def interval(self, z: float) -> tuple[Parameter, Parameter]:
        """Wilson's score interval, which stays honest at a rate of 0 or 1."""
        p, trials = self.value, np.where(np.asarray(self.trials) > NO_TRIALS, self.trials, 0.0)
        centre = trials * p + z * z / 2
        half = z * np.sqrt(trials * p * (1 - p) + z * z / 4)
        low, high = (centre - half) / (trials + z * z), (centre + half) / (trials + z * z)
        return np.clip(low, 0, p), np.clip(high, p, 1)


class Coefficient(NamedTuple):
    value: float
    variance: float

    def interval(self, z: float) -> tuple[float, float]:
        """Wald's interval."""
        return self.value - z * self.variance**0.5, self.value + z * self.variance**0.5


Measured: TypeAlias = Rate | Coefficient


def per_cell(counts: Floats, directed: bool) -> Floats:
    """The whole count behind each parameter, where undirected pairs are split over two cells."""
    return counts if directed else counts * (2 - np.eye(counts.shape[-1]))


class Information(NamedTuple):
    """Of Q×Q parameters that are linked only through k shared ones.

    Undirected cells are split as in the sufficient statistics.
    """

    cells: Floats  # the diagonal, (Q, Q)
    border: Floats  # (k, Q, Q)
    corner: Floats  # (k, k)

    @property
    def pull(self) -> Floats:
        """How far each cell's best value falls as a shared parameter rises."""
        return np.where(self.cells > TINY, self.border / np.maximum(self.cells, TINY), 0.0)

    def covariance(self) -> Floats:
        """That of the shared parameters."""
        reduced = self.corner - np.einsum("aql,bql->ab", self.pull, self.border)
        return invert(reduced, np.diag(self.corner))

    def variances(self, directed: bool, along: Floats | float = 0.0) -> Floats:
        """Those of the cells, each plus the shared parameters times `along`."""
        if not np.isfinite(covariance := self.covariance()).all():
            return np.full(self.cells.shape, np.inf)
        pull = self.pull - np.reshape(along, (-1, 1, 1))
        passed_on = np.einsum("aql,ab,bql->ql", pull, covariance, pull)
        return 1 / per_cell(np.maximum(self.cells, TINY), directed) + passed_on

    def factors(self) -> Floats:
        """Rows that, times standard normal numbers, add up to an error of the shared parameters."""
        if not np.isfinite(covariance := self.covariance()).all():
            return np.zeros((0, len(covariance)))
        return np.linalg.cholesky(covariance).T


def invert(information: Floats, scale: Floats) -> Floats:
    """The covariance, or infinities if `information` is singular next to `scale`, a diagonal."""
    units = np.outer(*[np.sqrt(np.maximum(scale, 1e-100))] * 2)
    if np.linalg.eigvalsh(information / units).min() < _IDENTIFIED:
        return np.full(information.shape, np.inf)
    return np.linalg.inv(information / units) / units
