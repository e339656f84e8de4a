"""The plain model with covariates: an edge has the log odds γ[q,l] + β·x_ij.

An estimate's table is γ, and its shared parameters begin with β, both for standardised covariates.
"""

from collections.abc import Mapping
from dataclasses import replace
from math import log

import numpy as np
from scipy.special import expit, logit

from .._base.types import EDGE, NON_EDGE, Floats, Ints
from .._data.covariates import PairFunction
from .._data.observation import Observation
from .._kernels.bernoulli import FLOOR, fit_rates
from .._kernels.field import Field, NodeTerm
from .._kernels.masks import Mask
from .._statistics.intervals import Information, Rate, per_cell
from .._statistics.pair_regression import PairExpansion, PairRegression
from .._statistics.scaling import separations
from .base import EdgeModel
from .chances import Chances
from .plain import Plain
from .report import Errors, Report
from .statistics import Estimate, Statistics


class Logistic(EdgeModel):
    name = Plain.name
    pairs_differ = True

    def __init__(
        self, observation: Observation, mask: Mask, covariates: Mapping[str, PairFunction]
    ) -> None:
        super().__init__(observation, mask)
        self.work += 20 * observation.n_pairs
        self.regression = PairRegression(observation, covariates, [EDGE], [NON_EDGE])
        self.scaling, self._n_slopes = self.regression.scaling, len(covariates)
        edges, non_edges, _ = observation.totals
        self._one_block = self.regression.fit_one_block(edges, non_edges)
        self._offset = self._one_block.gamma.item() - log((edges + 0.5) / (non_edges + 0.5))

    def maximize(self, stats: Statistics, previous: Estimate | None) -> Estimate:
        yes, no, _ = stats.pairs
        pi, logs, _ = fit_rates(yes, no)
        start = np.append(previous.table, previous.shared) if previous else self.point_for(pi)
        # The sweep updates the baseline's share of the non-edges node after node, and only the
        # remainder is left to lag behind, in the nodes' own term.
        baseline = logs[NON_EDGE]
        fit = self.regression.fit(stats.memberships.dense(), yes, no, baseline, start, steps=1)
        logs[EDGE] = fit.gamma + baseline
        return estimate_at(fit, logs)

    def point_for(self, density: Floats) -> Floats:
        """γ and β that about give each pair of blocks its `density`."""
        return np.append(logit(density) + self._offset, self._one_block.shared)

    def penalty(self, side: Ints) -> float:
        return super().penalty(side) + self._n_slopes * log(self.observation.n_pairs)

    def report(self, stats: Statistics, estimate: Estimate) -> Report:
        yes, no, _ = stats.pairs
        point = np.append(estimate.table, estimate.shared)
        fit = self.regression.fit(stats.memberships.dense(), yes, no, 0 * yes, point, steps=0)
        report = self.report_given(stats, estimate, fit.information)
        return replace(report, errors=report.errors.with_slopes(fit.information))

    def report_given(
        self, stats: Statistics, estimate: Estimate, information: Information
    ) -> Report:
        """The connectivity is the probability where the user's covariates are zero."""
        p, directed = self._n_slopes, self.observation.directed
        gamma = estimate.table
        beta = estimate.shared[:p]
        origin = np.zeros(len(estimate.shared))
        origin[:p] = self.scaling.origin
        at_zero = expit(gamma + estimate.shared @ origin).clip(FLOOR, 1 - FLOOR)
        rate = Rate.with_variance(at_zero, information.variances(directed, origin))
        effects = self.scaling.coefficients(beta, np.diag(information.covariance())[:p])
        chances = Chances.of(stats.memberships, np.exp(gamma), self.regression.shift(beta))

        density = fit_rates(stats.pairs[EDGE], stats.pairs[NON_EDGE])[0]
        errors = Errors.of(Rate.with_variance(density, 1 / per_cell(information.cells, directed)))
        warnings = separations(effects, "edges from non-edges")
        return Report(rate, chances, chances, errors, {}, effects, warnings, None)


def estimate_at(fit: PairExpansion, log_pair: Floats) -> Estimate:
    each_node = np.arange(len(fit.field), dtype=np.int32)
    return Estimate(
        fit.value, fit.gamma, fit.shared, Field(log_pair, NodeTerm(fit.field, each_node))
    )
