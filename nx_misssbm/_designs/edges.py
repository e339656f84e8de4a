"""The law of the observed edges given the blocks, with or without covariates."""

from functools import partial

import numpy as np
from scipy.special import expit, logit

from .._base.types import Floats
from .._chances import BlockChances, Chances, LogisticChances
from .._kernels.bernoulli import FLOOR, fit_rates
from .._kernels.mask import Mask, read_only
from .._kernels.tally import Tally
from .._model import Estimate, Intervals
from .._observation import EDGE, NON_EDGE, Observation
from .._stats.intervals import per_cell, rate_interval, variances, wald, wilson
from .._stats.pair_regression import PairExpansion, PairRegression
from .._stats.scaling import Scaling


class BlockEdges:
    """An edge between blocks q and l has probability π[q,l]."""

    def __init__(self, mask: Mask) -> None:
        self._mask, self.work, self.n_effects = mask, mask.work, 0

    def maximize(self, tally: Tally, previous: Estimate | None) -> Estimate:
        pi, logs, loglik = fit_rates(tally.pairs[EDGE], tally.pairs[NON_EDGE])
        return Estimate(loglik, pi, {}, logs, np.zeros(tally.sizes.shape), self._mask.group)

    def chances(self, estimate: Estimate) -> Chances:
        return BlockChances.of(estimate.connectivity, len(self._mask.group))

    def intervals(self, tally: Tally, estimate: Estimate, z: float) -> Intervals:
        trials = per_cell(tally.pairs[EDGE] + tally.pairs[NON_EDGE], self._mask.directed)
        return {"connectivity": wilson(estimate.connectivity, trials, z)}

    def effects(self, estimate: Estimate) -> dict[str, float]:
        return {}

    def doubts(self, estimate: Estimate) -> list[str]:
        return []


class CovariateEdges(BlockEdges):
    """An edge has log odds γ[q,l] + β·x_ij. The connectivity is its probability at x = 0.

    An estimate's state is a `PairExpansion` whose shared parameters begin with β.
    """

    def __init__(self, mask: Mask, observation: Observation, regression: PairRegression) -> None:
        super().__init__(mask)
        self.work += 20 * observation.n_pairs
        self.n_effects = len(regression.scaling.names)
        self._regression = regression
        self._each_node = read_only(np.arange(observation.n_nodes, dtype=np.int32))
        edges, non_edges, _ = observation.totals
        self._one_block = fit_one_block(regression, observation.n_nodes, edges, non_edges)
        self._offset = self._one_block.gamma.item() - np.log((edges + 0.5) / (non_edges + 0.5))

    def maximize(self, tally: Tally, previous: Estimate | None) -> Estimate:
        yes, no = tally.pairs[EDGE], tally.pairs[NON_EDGE]
        pi, logs, _ = fit_rates(yes, no)
        start = previous.state.point if previous else self.start(pi)
        # The sweep updates the baseline's share of the non-edges node after node, and only the
        # remainder is left to lag behind, in λ.
        baseline = logs[NON_EDGE]
        fit = self._regression.fit(tally.tau, yes, no, baseline, start, steps=1)
        logs[EDGE] = fit.gamma + baseline
        return self.estimate(fit, logs)

    def start(self, density: Floats) -> Floats:
        """γ and β that about give each pair of blocks its `density`."""
        return np.append(logit(density) + self._offset, self._one_block.shared)

    def estimate(self, fit: PairExpansion, log_pair: Floats) -> Estimate:
        at_zero = expit(fit.gamma + self._beta(fit) @ self._regression.scaling.origin)
        pi = at_zero.clip(FLOOR, 1 - FLOOR)
        return Estimate(fit.value, pi, {}, log_pair, fit.field, self._each_node, fit)

    def chances(self, estimate: Estimate) -> LogisticChances:
        fit = estimate.state
        return LogisticChances(fit.gamma, partial(self._regression.shift, self._beta(fit)))

    def intervals(self, tally: Tally, estimate: Estimate, z: float) -> Intervals:
        fit, scaling = estimate.state, self._regression.scaling
        return {
            "connectivity": rate_interval(estimate.connectivity, self._variances_at_zero(fit), z),
            **slope_intervals(scaling, self._beta(fit), self._slope_variances(fit), z),
        }

    def effects(self, estimate: Estimate) -> dict[str, float]:
        return self._regression.scaling.slopes(self._beta(estimate.state))

    def doubts(self, estimate: Estimate) -> list[str]:
        slopes = self._slope_variances(estimate.state)
        return separation_doubts(self._regression.scaling, slopes, "edges from non-edges")

    def _beta(self, fit: PairExpansion) -> Floats:
        return fit.shared[: self.n_effects]

    def _slope_variances(self, fit: PairExpansion) -> Floats:
        return variances(*fit.information, self._mask.directed)[1][: self.n_effects]

    def _variances_at_zero(self, fit: PairExpansion) -> Floats:
        """The variances of the log odds where the user's covariates are zero."""
        diagonal, border, corner = fit.information
        origin, pulled = np.zeros(len(corner)), border.sum(axis=(1, 2))
        origin[: self.n_effects] = self._regression.scaling.origin
        moved_border = border - origin[:, None, None] * diagonal
        moved_corner = corner - np.outer(origin, pulled) - np.outer(pulled, origin)
        moved_corner += np.outer(origin, origin) * diagonal.sum()
        return variances(diagonal, moved_border, moved_corner, self._mask.directed)[0]


def fit_one_block(regression: PairRegression, n_nodes: int, yes: int, no: int) -> PairExpansion:
    """A plain logistic regression with an intercept."""
    start = np.append(np.log((yes + 0.5) / (no + 0.5)), np.zeros(len(regression.scaling.names)))
    counts = np.full((1, 1), float(yes)), np.full((1, 1), float(no))
    return regression.fit(np.ones((n_nodes, 1)), *counts, np.zeros((1, 1)), start, steps=100)


def slope_intervals(scaling: Scaling, beta: Floats, slopes: Floats, z: float) -> Intervals:
    """Intervals in the user's units, from standardised coefficients and their variances."""
    runaways = scaling.runaways(slopes)
    return {
        name: wald(value, np.inf if name in runaways else variance, z)
        for (name, value), variance in zip(
            scaling.slopes(beta).items(), slopes / scaling.spread**2, strict=True
        )
    }


def separation_doubts(scaling: Scaling, slopes: Floats, outcomes: str) -> list[str]:
    return [
        f"The covariate {name!r} separates {outcomes}, or repeats the blocks, so its coefficient "
        "is not identified. Leave it out, or coarsen it."
        for name in scaling.runaways(slopes)
    ]
