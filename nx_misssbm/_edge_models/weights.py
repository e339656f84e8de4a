"""The logarithm of an edge's weight is normal, with a mean for each two blocks and one variance.

This adds to any edge model under any design. The logarithms are standardised, so the unit changes
nothing.
"""

from math import log, pi

import numpy as np

from .._base.types import EDGE, Bools, Floats
from .._data.observation import Observation
from .._kernels.field import Field
from .._kernels.moves import NORMAL, NORMAL_INSIDE
from .._statistics.intervals import per_cell
from .base import Term, pooled
from .statistics import Statistics

#: The variance within cells is at least a hundredth of the whole, as weights are often tied. On
#: this scale no density then exceeds 1, so that the bound stays negative.
_LEAST_VARIANCE = 1 / (2 * pi)
_VARIANCE = 100 * _LEAST_VARIANCE


class Weights:
    def __init__(self, seen: Observation) -> None:
        assert seen.weight is not None
        is_edge, self._directed = seen.outcome == EDGE, seen.directed
        logs = np.log(seen.weight[is_edge])
        self._centre = float(logs.mean()) if len(logs) else 0.0
        self._unit = float(logs.std()) / _VARIANCE**0.5 if len(logs) else 0.0
        self._n_edges, self._vary = len(logs), self._unit > 1e-9
        #: For each listed pair.
        self.values = np.zeros(len(is_edge))
        self.values[is_edge] = (logs - self._centre) / self._unit if self._vary else 0.0
        #: The power to which the weights' likelihood is raised.
        self._power = 1 / _overstatement(self.values[is_edge] / _VARIANCE**0.5)

    def _fit(self, stats: Statistics, tied: Bools | None) -> tuple[Floats, float, float]:
        """The means, the variance and the sum of squares that is left."""
        assert stats.values is not None
        means = pooled(stats.values, tied) / (pooled(stats.pairs[EDGE], tied) + 1e-6)
        explained = np.sum(means * (2 * stats.values - means * stats.pairs[EDGE]))
        squares = max(float(self._n_edges * _VARIANCE * self._vary - explained), 0.0)
        # The share of the variance that is owed to a heavy tail is not for the blocks to explain.
        least = max(_LEAST_VARIANCE, (1 - self._power) * _VARIANCE)
        return means, max(squares / max(self._n_edges, 1), least), squares

    def _alike(self, stats: Statistics, tied: Bools | None) -> tuple[Bools | None, float]:
        """Those of the `tied` cells that share a mean too, and what the others' means cost.

        A cell keeps its own where that gains more than the price of a mean and of naming the cell.
        """
        if tied is None or not self._vary or (n_cells := self._count(tied)) < 2:
            return tied, 0.0
        means, variance, _ = self._fit(stats, None)
        edges = per_cell(stats.pairs[EDGE], self._directed) * tied
        price = log(self._n_edges) / 2 + log(n_cells)
        order = np.argsort(means, axis=None)
        below = edges.ravel()[order].cumsum()
        centre = means.flat[order[np.searchsorted(below, below[-1] / 2)]]
        for _ in range(3):
            own = self._power * edges * (means - centre) ** 2 / (2 * variance) > price
            own = own if self._directed else own & own.T
            centre = np.sum(means * edges, where=~own) / (np.sum(edges, where=~own) + 1e-6)
        return tied & ~own, price * self._count(own)

    def _count(self, cells: Bools) -> int:
        return int(np.count_nonzero(cells if self._directed else np.triu(cells)))

    def maximize(self, stats: Statistics, tied: Bools | None) -> tuple[float, Field]:
        alike, cost = self._alike(stats, tied)
        means, variance, squares = self._fit(stats, alike)
        log_pair = np.zeros(stats.pairs.shape)
        slopes = self._power * means / variance
        log_pair[EDGE] = -slopes * means / 2
        loglik = -(self._n_edges * log(2 * pi * variance) + squares / variance) / 2
        return self._power * loglik - cost, Field(log_pair, slopes=slopes)

    def penalty(self, n_means: int) -> float:
        return (n_means + 1) * log(self._n_edges) if self._vary else 0.0

    def term(self, stats: Statistics, tied: Bools | None) -> Term:
        assert stats.values is not None
        alike, cost = self._alike(stats, tied)
        means, variance, _ = self._fit(stats, alike)
        edges = stats.pairs[EDGE]
        scale = (self._power / variance) ** 0.5
        if tied is None or stats.memberships.side.any() or not tied.any():
            return Term(scale * stats.values, edges, NORMAL)
        if cost:
            return Term(scale * means * edges, edges, NORMAL)
        return Term(scale * (stats.values - means[tied][0] * edges), edges, NORMAL_INSIDE)

    def typical(self, stats: Statistics, tied: Bools | None) -> Floats:
        """Geometric means, in the user's unit. A cell without an edge has that of all edges."""
        alike, _ = self._alike(stats, tied)
        means = np.where(pooled(stats.pairs[EDGE], alike) > 0.01, self._fit(stats, alike)[0], 0.0)
        return np.exp(self._centre + self._unit * means)


def _overstatement(scores: Floats) -> float:
    """The most by which a normal tail overstates the surprise of a standard score, or 1.

    Counts that are nearly all 1 have a tail that is far from normal, and blocks would otherwise be
    made up around the few heavy edges.
    """
    most = 1.0
    for side in (scores, -scores):
        tail = -np.sort(-side[side > 0])
        surprise = np.log(len(scores) / np.arange(1, len(tail) + 1))
        most = float(np.max(tail**2 / (2 * surprise), initial=most))
    return most
