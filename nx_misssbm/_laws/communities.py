"""The degree-corrected law with one rate between all different blocks, and at least that inside.

In a bipartite graph each block lies on one side, so a community is a block together with the
block of the other side that it is most drawn to.
"""

from math import e, log

import numpy as np

from .._base.types import Bools, Floats, Ints
from .._kernels.bernoulli import FLOOR
from .._kernels.merge import POISSON_INSIDE
from .._observations.observation import EDGE
from .._statistics.intervals import Rate
from .base import Term, poisson_of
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
        inside = np.eye(tally.n_blocks, dtype=bool)
        if tally.held.side.any():
            events, _, exposure, *_ = (x + np.transpose(x) for x in poisson_of(tally))
            expected = exposure * events.sum() / (exposure.sum() + FLOOR) + FLOOR
            excess = events * np.log(np.maximum(events / expected, 1)) - (events - expected).clip(0)
            inside = inside[np.where(tally.exists, excess, -1).argmax(axis=1)]
            inside |= inside.T
        return tally.exists & ~inside

    def n_rates(self, side: Ints) -> int:
        second = int(side.sum())
        n_parts = self.observation.n_ends if second else 1
        return min((max(second, len(side) - second) + 1) * n_parts, super().n_rates(side))

    def penalty(self, side: Ints) -> float:
        """Only the overall rate is charged for by the pairs, as the paper's rates are.

        The others are multiples of it, each known as well as its own share of the edges tells.
        """
        seen, multiples = self.observation, self.n_rates(side) - 1
        edges = max(seen.totals[0] / max(multiples, 1), e)
        return super().penalty(side) - multiples * max(log(seen.n_pairs / edges), 0)

    def _ratio(self, tally: Tally, events: Floats, exposure: Floats) -> Floats:
        table, tied = super()._ratio(tally, events, exposure), self.tied(tally)
        if not tied.any():
            return table
        for part in self._parts(tally):
            _pool(table, part & tied, np.nonzero(part & ~tied), events, exposure)
        return table

    def _parts(self, tally: Tally) -> list[Bools]:
        """The sets of cells that have one rate between their communities.

        Each direction between two sides has its own, which the sides' mean θ would otherwise take
        up, but only over thousands of iterations.
        """
        side = tally.held.side
        if self.observation.directed and side.any():
            return [side[:, None] < side, side[:, None] > side]
        return [tally.exists]

    def _prior_means(self, tally: Tally) -> Floats:
        """With the rate between them tied, the blocks of a side have one mean."""
        same_side = tally.held.side[:, None] == tally.held.side
        sizes, *masses = np.einsum("cq,ql->cl", tally.totals[::2] + tally.totals[1::2], same_side)
        return (np.array(masses) + FLOOR) / (sizes + FLOOR)

    def terms(self, tally: Tally, estimate: Estimate) -> list[Term]:
        events, _, exposure, *_ = poisson_of(tally)
        if tally.held.side.any():  # a merge on one side pays off only with its like on the other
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


def _pool(
    table: Floats, tied: Bools, inside: tuple[Ints, ...], events: Floats, exposure: Floats
) -> None:
    own = table[inside]
    # A block that is sparser than the rate between blocks joins it, the sparsest first.
    order = own.argsort()
    sums = np.array([np.append(x[tied].sum(), x[inside][order]) for x in (events, exposure)])
    pooled_events, pooled_exposure = sums.cumsum(axis=1)
    overall = events.sum() / (exposure.sum() + FLOOR)
    between = max(((pooled_events + FLOOR * overall) / (pooled_exposure + FLOOR)).min(), FLOOR)
    table[tied], table[inside] = between, np.maximum(own, between)
