"""From observed information to intervals. Where there is none, an interval is the whole range."""

import numpy as np

from .._base.types import Floats
from .._model import Parameter

#: A parameter is not identified if the others leave it less than this share of its information.
_IDENTIFIED = 1e-6
_TINY = 1e-200
#: Soft memberships leave up to this many pairs in a cell that has none.
NO_TRIALS = 1e-2


def wilson(p: Parameter, trials: Parameter, z: float) -> tuple[Parameter, Parameter]:
    """Wilson's score interval, which stays honest at a rate of 0 or 1."""
    trials = np.where(np.asarray(trials) > NO_TRIALS, trials, 0.0)
    centre = trials * p + z * z / 2
    half = z * np.sqrt(trials * p * (1 - p) + z * z / 4)
    low, high = (centre - half) / (trials + z * z), (centre + half) / (trials + z * z)
    return np.clip(low, 0, p), np.clip(high, p, 1)


def rate_interval(p: Parameter, variance: Parameter, z: float) -> tuple[Parameter, Parameter]:
    """The interval of a probability whose log odds have `variance`."""
    return wilson(p, 1 / (variance * np.maximum(p * (1 - p), _TINY)), z)


def wald(value: float, variance: float, z: float) -> tuple[float, float]:
    return value - z * variance**0.5, value + z * variance**0.5


def per_cell(counts: Floats, directed: bool) -> Floats:
    """The whole count behind each parameter, where undirected pairs are split over two cells."""
    return counts if directed else counts * (2 - np.eye(counts.shape[-1]))


def variances(
    cells: Floats, cross: Floats, shared: Floats, directed: bool
) -> tuple[Floats, Floats]:
    """The variances of Q×Q parameters that are linked only through k shared ones, and of those.

    The information has the diagonal `cells` (Q, Q), the border `cross` (k, Q, Q) and the corner
    `shared` (k, k). Undirected cells are split as in a tally.
    """
    cells = np.maximum(cells, _TINY)
    pull = np.where(cells > _TINY, cross / cells, 0.0)
    covariance = invert(shared - np.einsum("aql,bql->ab", pull, cross), np.diag(shared))
    if not np.isfinite(covariance).all():
        return np.full(cells.shape, np.inf), np.diag(covariance)
    passed_on = np.einsum("aql,ab,bql->ql", pull, covariance, pull)
    return 1 / per_cell(cells, directed) + passed_on, np.diag(covariance)


def invert(information: Floats, scale: Floats) -> Floats:
    """The covariance, or infinities if `information` is singular next to `scale`, a diagonal."""
    units = np.outer(*[np.sqrt(np.maximum(scale, 1e-100))] * 2)
    if np.linalg.eigvalsh(information / units).min() < _IDENTIFIED:
        return np.full(information.shape, np.inf)
    return np.linalg.inv(information / units) / units
