"""The degree-corrected law with one rate between all different blocks, and at least that inside.

In a bipartite graph each block lies on one side, so a community is a block together with the
block of the other side that it is most drawn to.
"""

from functools import lru_cache
from math import e, log

import numpy as np

from .._base.types import Bools, Floats, Ints
from .._data.observation import EDGE
from .._kernels.bernoulli import FLOOR
from .._kernels.corrected import leap_levels
from .._kernels.field import Leap, Rates
from .._kernels.merge import POISSON_INSIDE
from .._statistics.intervals import Rate
from .base import Hidden, Term, poisson_of
from .degree_corrected import DegreeCorrected
from .report import Errors
from .tally import Estimate, Tally

#: A block is no denser than chance below this multiple of the rate between blocks, if the
#: logarithm of its multiple is also below this share of the strongest community's.
_FAINT, _FAINT_BESIDE = 1.5, 0.2


def are_faint(table: Floats) -> Bools:
    """Which blocks of a graph with one side are no denser than chance."""
    strength = np.log(table.diagonal() / table.min())
    return strength < min(log(_FAINT), _FAINT_BESIDE * strength.max())


class Communities(DegreeCorrected):
    name = "communities"
    is_assortative = True

    def tied(self, tally: Tally) -> Bools:
        if not tally.is_bipartite:
            return _one_pool(tally.n_blocks) > 0
        events, _, exposure, *_ = (x + np.transpose(x) for x in poisson_of(tally))
        # At each block's own mean rate, as a faint community may be sparser than the whole graph.
        expected = exposure * (events.sum(axis=1) / (exposure.sum(axis=1) + FLOOR))[:, None] + FLOOR
        excess = events * np.log(np.maximum(events / expected, 1)) - (events - expected).clip(0)
        apart = np.where(tally.exists, excess, -1).argmax(axis=1)[:, None] != np.arange(len(excess))
        return tally.exists & apart & apart.T

    def _leap(self, tally: Tally, rates: Rates, bold: Floats, hidden: Hidden | None) -> Leap:
        (events, firm, exposure, *_), table = poisson_of(tally), rates.omega
        if hidden:  # where they count as edges, missing pairs take from the exposure
            missed = self._missed(table, hidden)
            events = events - np.minimum(missed, 0) * table
            exposure = exposure + np.maximum(missed, 0)
        leap = bold.copy(), np.empty((2 * len(rates.a), len(table)))
        cells = table, events, firm, exposure, self._pools(tally)
        leap_levels(*cells, tally.totals, rates.a, rates.b, *leap)
        return Leap(*leap)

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

    def _pools(self, tally: Tally) -> Ints:
        if not tally.is_bipartite:
            return _one_pool(tally.n_blocks) if tally.n_blocks > 1 else super()._pools(tally)
        tied, pools = self.tied(tally), np.zeros((tally.n_blocks,) * 2, np.int64)
        for k, part in enumerate(self._parts(tally), 1):
            pools += k * (part & tied).any() * part * (2 * tied - 1)
        return pools

    def _parts(self, tally: Tally) -> list[Bools]:
        """The sets of cells that have one rate between their communities.

        Each direction between two sides has its own, which the sides' mean θ would otherwise take
        up, but only over thousands of iterations.
        """
        side = tally.held.side
        if self.observation.directed and tally.is_bipartite:
            return [side[:, None] < side, side[:, None] > side]
        return [tally.exists]

    def _prior_means(self, tally: Tally) -> Floats:
        """With the rate between them tied, the blocks of a side have one mean."""
        same_side = tally.held.side[:, None] == tally.held.side
        sums = ((tally.totals[::2] + tally.totals[1::2])[:, None] * same_side).sum(axis=2) + FLOOR
        return sums[1:] / sums[0]

    def terms(self, tally: Tally, estimate: Estimate) -> list[Term]:
        events, _, exposure, *_ = poisson_of(tally)
        if tally.is_bipartite:  # a merge on one side pays off only with its like on the other
            return [Term(events, exposure)]
        return [Term(events, exposure * estimate.table.min(), POISSON_INSIDE)]

    def _errors(self, tally: Tally, estimate: Estimate, p: Floats) -> tuple[Rate, Errors]:
        """A tied cell rests on all the edges between blocks, and on its blocks' propensities."""
        (_, trials), errors = super()._errors(tally, estimate, p)
        edges, prior = tally.pairs[EDGE], estimate.shared.min() * tally.sizes.sum(axis=0) + FLOOR
        sent, received = (edges.sum(axis) * 2 / self.observation.n_ends + prior for axis in (1, 0))
        for tied in (part & self.tied(tally) for part in self._parts(tally)):
            if np.sum(tally.observed, where=tied) > 1:
                shared = 1 / (np.sum(edges, where=tied) + 0.5)
                variance = shared + 1 / sent[:, None] + 1 / received
                trials = np.where(tied, Rate.with_variance(p, variance).trials, trials)
                errors = errors._replace(counts=np.where(tied, 0.0, errors.counts))
                errors = errors.sharing(np.sqrt(shared) * tied[None])
        return Rate(p, trials), errors


@lru_cache(maxsize=8)
def _one_pool(Q: int) -> Ints:
    return 1 - 2 * np.eye(Q, dtype=np.int64)
