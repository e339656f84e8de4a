"""The degree-corrected model with one rate between all different blocks, and at least that inside.

In a bipartite graph each block lies on one side, so a community is a block together with the
block of the other side that it is most drawn to.
"""

from functools import cached_property, lru_cache
from math import e, log

import numpy as np
from scipy.special import gammaln

from .._base.types import EDGE, Bools, Floats, Ints
from .._constants import FIRST_SPLIT
from .._kernels.bernoulli import FLOOR
from .._kernels.corrected import accelerate_levels
from .._kernels.field import Acceleration, Rates
from .._kernels.moves import POISSON_INSIDE
from .._statistics.intervals import Rate
from .base import MissingPairs, Term
from .degree_corrected import DegreeCorrected
from .report import Errors
from .statistics import Estimate, Statistics


class Communities(DegreeCorrected):
    name = "communities"
    is_assortative = True

    @cached_property
    def label_weights(self) -> Floats:
        """By the bound, the label of a node without ties costs nothing."""
        return 1.0 * (self.observation.degrees.sum(axis=0) > 0)

    def criterion(self, stats: Statistics) -> float:
        """ICL charges for each node in doubt, and the cheapest way out is one block for them all.

        The bound does not, and each way to number the blocks adds to it.
        """
        side = stats.memberships.side
        is_split = len(side) > 1 + stats.is_bipartite
        return float(-2 * gammaln(np.bincount(side) + 1).sum() - FIRST_SPLIT * is_split)

    def tied(self, stats: Statistics) -> Bools:
        if not stats.is_bipartite:
            return _one_pool(stats.n_blocks) > 0
        events, _, exposure, *_ = (x + np.transpose(x) for x in stats.poisson)
        # At each block's own mean rate, as a faint community may be sparser than the whole graph.
        expected = exposure * (events.sum(axis=1) / (exposure.sum(axis=1) + FLOOR))[:, None] + FLOOR
        excess = events * np.log(np.maximum(events / expected, 1)) - (events - expected).clip(0)
        apart = np.where(stats.exists, excess, -1).argmax(axis=1)[:, None] != np.arange(len(excess))
        return stats.exists & apart & apart.T

    def _acceleration(
        self, stats: Statistics, rates: Rates, accelerated: Floats, missing: MissingPairs | None
    ) -> Acceleration:
        events, information, exposure, *_ = stats.poisson
        table = rates.omega
        if missing:  # where they count as edges, missing pairs take from the exposure
            missed = self.missed_exposure(table, missing)
            events = events - np.minimum(missed, 0) * table
            exposure = exposure + np.maximum(missed, 0)
        acceleration = accelerated.copy(), np.empty((2 * len(rates.a), len(table)))
        cells = table, events, information, exposure, self._pools(stats)
        accelerate_levels(*cells, stats.totals, rates.a, rates.b, *acceleration)
        return Acceleration(*acceleration)

    def n_rates(self, side: Ints) -> int:
        second = int(np.count_nonzero(side))
        n_parts = self.observation.n_ends if second else 1
        return min((max(second, len(side) - second) + 1) * n_parts, super().n_rates(side))

    def penalty(self, side: Ints) -> float:
        """Only the overall rate is charged for by the pairs, as the paper's rates are.

        The others are multiples of it, each known as well as its own share of the edges tells.
        """
        seen, multiples = self.observation, self.n_rates(side) - 1
        edges = max(seen.totals[0] / max(multiples, 1), e)
        return super().penalty(side) - multiples * max(log(seen.n_pairs / edges), 0)

    def _pools(self, stats: Statistics) -> Ints:
        if not stats.is_bipartite:
            return _one_pool(stats.n_blocks) if stats.n_blocks > 1 else super()._pools(stats)
        tied, pools = self.tied(stats), np.zeros((stats.n_blocks,) * 2, np.int64)
        for k, part in enumerate(self._parts(stats), 1):
            pools += k * (part & tied).any() * part * (2 * tied - 1)
        return pools

    def _parts(self, stats: Statistics) -> list[Bools]:
        """The sets of cells that have one rate between their communities.

        Each direction between two sides has its own, which the sides' mean θ would otherwise take
        up, but only over thousands of iterations.
        """
        side = stats.memberships.side
        if self.observation.directed and stats.is_bipartite:
            return [side[:, None] < side, side[:, None] > side]
        return [stats.exists]

    def _prior_means(self, stats: Statistics) -> Floats:
        """With the rate between them tied, the blocks of a side have one mean."""
        same_side = stats.memberships.side[:, None] == stats.memberships.side
        sums = ((stats.totals[::2] + stats.totals[1::2])[:, None] * same_side).sum(axis=2) + FLOOR
        return sums[1:] / sums[0]

    def terms(self, stats: Statistics, estimate: Estimate) -> list[Term]:
        events, _, exposure, *_ = stats.poisson
        if stats.is_bipartite:  # a merge on one side pays off only with its like on the other
            return [Term(events, exposure)]
        return [Term(events, exposure * estimate.table.min(), POISSON_INSIDE)]

    def _errors(self, stats: Statistics, estimate: Estimate, p: Floats) -> tuple[Rate, Errors]:
        """A tied cell rests on all the edges between blocks, and on its blocks' propensities."""
        (_, trials), errors = super()._errors(stats, estimate, p)
        edges, prior = stats.pairs[EDGE], estimate.shared.min() * stats.sizes.sum(axis=0) + FLOOR
        sent, received = (edges.sum(axis) * 2 / self.observation.n_ends + prior for axis in (1, 0))
        for tied in (part & self.tied(stats) for part in self._parts(stats)):
            if np.sum(stats.observed, where=tied) > 1:
                shared = 1 / (np.sum(edges, where=tied) + 0.5)
                variance = shared + 1 / sent[:, None] + 1 / received
                trials = np.where(tied, Rate.with_variance(p, variance).trials, trials)
                errors = errors._replace(counts=np.where(tied, 0.0, errors.counts))
                errors = errors.sharing(np.sqrt(shared) * tied[None])
        return Rate(p, trials), errors


@lru_cache(maxsize=8)
def _one_pool(Q: int) -> Ints:
    return 1 - 2 * np.eye(Q, dtype=np.int64)
