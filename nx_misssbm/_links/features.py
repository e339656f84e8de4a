"""The numbers that describe a pair to the regression."""

from collections.abc import Iterator

import numpy as np
from scipy.special import logit

from .._base.types import EDGE, NON_EDGE, Bools, Floats, Ints
from .._data.context import Context
from .._data.covariates import CovariateEffects
from .._data.observation import Observation
from .blocks import Blocks
from .neighbourhoods import Neighbourhoods

#: The first two features: the block models' log odds, and resource allocation on a log scale.
BLOCKS, RESOURCE_ALLOCATION = range(2)


class Features:
    """All that one sample says of its pairs. `covariates` lends its functions, but no slopes."""

    def __init__(
        self,
        seen: Observation,
        blocks: list[Blocks],
        covariates: CovariateEffects | None,
        context: Context,
    ) -> None:
        self.seen, self.blocks, self._covariates = seen, blocks, covariates
        self._context = context.lent_across(seen)
        self._known = self._context.known(seen) if context.n_features else None
        self.near = Neighbourhoods(seen)
        self._volume = max(float(self.near.degree.sum()), 1.0)

    def __call__(self, source: Ints, target: Ints) -> Floats:
        """A row for each pair."""
        source, target = source.astype(np.int64), target.astype(np.int64)
        if not self.seen.directed:
            side = self.seen.side
            turned = source > target if side is None else side[source]
            source, target = np.where(turned, target, source), np.where(turned, source, target)
        return np.array(list(self._columns(source, target)), float).T

    def resource_allocation(self, rows: Floats) -> Floats:
        """The index itself, so that samples of different sizes compare."""
        return (np.expm1(rows[:, RESOURCE_ALLOCATION]) * self.seen.n_nodes / self._volume).round(12)

    def _columns(self, source: Ints, target: Ints) -> Iterator[Floats | Bools]:
        seen = self.seen
        volume = self._volume
        mean_degree = self._volume / self.seen.n_nodes
        chances = np.array([each.chances(source, target) for each in self.blocks])
        log_odds = logit(np.vstack([chances.mean(axis=0), chances]).clip(1e-12, 1 - 1e-4))
        sums, marked = self.near.shared(source, target)
        common, resource, three_steps, four_steps, damped = sums.T
        degrees = self.near.degree[[source, target]]
        low, high = np.sort(degrees, axis=0)

        yield log_odds[0]
        yield np.log1p(resource * mean_degree)
        yield from log_odds[1:]
        yield np.log1p(common)
        yield np.minimum(common, 1)
        yield np.log(resource / np.maximum(common, 1) + (common == 0))
        yield np.log1p(three_steps * high * mean_degree**0.5)
        # Times the volume, a walk's weight is about 1 between nodes that are placed at random.
        yield np.log(three_steps / np.maximum(low, 1) * volume + 0.3)
        yield np.log(four_steps * volume + 0.3)
        yield np.log(damped * volume + 3)
        yield self.near.component[source] == self.near.component[target]
        for degree in (low, high) if seen.side is None else degrees:
            yield from (np.log1p(degree), degree == 0)
        yield from np.log1p(marked.reshape(len(source), marked.shape[1] ** 2).T * mean_degree)
        if seen.directed:
            back = seen.outcome_of(target, source)
            yield from (back == EDGE, back == NON_EDGE)
            yield from ((back == EDGE) * x for x in (log_odds[0], np.log1p(common)))
            yield from np.log1p([*seen.degrees[:, source], *seen.degrees[:, target]])
        if seen.reveals != "both":  # a degree of 0 then need not mean that a node has no ties
            yield seen.unobserved[source] & seen.unobserved[target]
            yield seen.unobserved[source] & seen.directed
        if seen.directed and seen.side is not None:
            yield seen.side[source]
        if shift := self._covariates:
            for function, spread in zip(shift.functions, shift.spreads, strict=True):
                yield function(source, target) / spread
        if self._known:
            yield from self._context.features(self._known, source, target).T
