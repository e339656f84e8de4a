"""The plain law with covariates: an edge has the log odds γ[q,l] + β·x_ij.

An estimate's table is γ, and its shared parameters begin with β, both for standardised covariates.
"""

from collections.abc import Mapping
from functools import cached_property
from math import log

import numpy as np
from scipy.special import expit, log_expit, logit

from .._base.types import Floats, Ints
from .._data.covariates import PairFunction
from .._data.observation import EDGE, MISSING, NON_EDGE, Observation
from .._kernels.bernoulli import FLOOR, fit_rates
from .._kernels.field import Field, NodeTerm
from .._kernels.masks import Mask
from .._statistics.intervals import Information, Rate, per_cell
from .._statistics.newton import ascend
from .._statistics.pair_regression import PairExpansion, PairRegression, PairTerms, split_point
from .._statistics.scaling import separations
from .base import EdgeLaw, Settle
from .chances import Chances
from .plain import Plain
from .report import Errors, Report
from .tally import Estimate, Tally


class Logistic(EdgeLaw):
    name = Plain.name

    def __init__(
        self, observation: Observation, mask: Mask, covariates: Mapping[str, PairFunction]
    ) -> None:
        super().__init__(observation, mask)
        self.work += 20 * observation.n_pairs
        self._regression = PairRegression(observation, covariates, [EDGE], [NON_EDGE])
        self.scaling, self._n_slopes = self._regression.scaling, len(covariates)
        edges, non_edges, _ = observation.totals
        self._one_block = self._regression.fit_one_block(edges, non_edges)
        self._offset = self._one_block.gamma.item() - log((edges + 0.5) / (non_edges + 0.5))

    def maximize(self, tally: Tally, previous: Estimate | None) -> Estimate:
        yes, no, _ = tally.pairs
        pi, logs, _ = fit_rates(yes, no)
        start = np.append(previous.table, previous.shared) if previous else self._start(pi)
        # The sweep updates the baseline's share of the non-edges node after node, and only the
        # remainder is left to lag behind, in the nodes' own term.
        baseline = logs[NON_EDGE]
        fit = self._regression.fit(tally.held.dense(), yes, no, baseline, start, steps=1)
        logs[EDGE] = fit.gamma + baseline
        return _estimate(fit, logs)

    def _start(self, density: Floats) -> Floats:
        """γ and β that about give each pair of blocks its `density`."""
        return np.append(logit(density) + self._offset, self._one_block.shared)

    def penalty(self, side: Ints) -> float:
        return super().penalty(side) + self._n_slopes * log(self.observation.n_pairs)

    def report(self, tally: Tally, estimate: Estimate) -> Report:
        (yes, no, _), point = tally.pairs, np.append(estimate.table, estimate.shared)
        fit = self._regression.fit(tally.held.dense(), yes, no, 0 * yes, point, steps=0)
        report = self.report_given(tally, estimate, fit.information)
        return report._replace(errors=report.errors.with_slopes(fit.information))

    def report_given(self, tally: Tally, estimate: Estimate, information: Information) -> Report:
        """The connectivity is the probability where the user's covariates are zero."""
        p, directed = self._n_slopes, self.observation.directed
        gamma, beta, origin = estimate.table, estimate.shared[:p], np.zeros(len(estimate.shared))
        origin[:p] = self.scaling.origin
        at_zero = expit(gamma + estimate.shared @ origin).clip(FLOOR, 1 - FLOOR)
        rate = Rate.with_variance(at_zero, information.variances(directed, origin))
        effects = self.scaling.coefficients(beta, np.diag(information.covariance())[:p])
        chances = Chances.of(tally.held, np.exp(gamma), self._regression.shift(beta))

        density = fit_rates(tally.pairs[EDGE], tally.pairs[NON_EDGE])[0]
        errors = Errors.of(Rate.with_variance(density, 1 / per_cell(information.cells, directed)))
        warnings = separations(effects, "edges from non-edges")
        return Report(rate, chances, chances, errors, {}, effects, warnings)

    # A pair with log odds η is missing with probability (1-ρ0)(1 + exp(η + s)) / (1 + exp η). So
    # the thinned likelihood is that of a regression which takes the missing pairs for non-edges,
    # over that of one on the missing pairs alone with its log odds moved by the tilt s.

    @cached_property
    def _thinned(self) -> tuple[PairRegression, PairRegression]:
        if not self.observation.totals[MISSING]:
            return self._regression, self._regression.among([], [])
        self._regression.require_finite([MISSING])
        return self._regression.among([EDGE], [NON_EDGE, MISSING]), self._regression.among(
            [], [MISSING]
        )

    def maximize_thinned(self, tally: Tally, previous: Estimate | None) -> Estimate:
        if previous:
            start = np.append(previous.table, previous.shared)
        else:
            plain = Plain(self.observation, self.mask).maximize_thinned(tally, None)
            rho = np.clip([plain.sampling["rho0"], plain.sampling["rho1"]], 0.01, 0.99)
            start = np.append(self._start(plain.table), logit(rho))
        gamma, shared = split_point(start, tally.n_blocks)
        baselines = log_expit(-gamma), log_expit(-gamma - _tilt(shared))
        fit = ascend(lambda point: self._expand(tally, *baselines, point), start, 1e-7, max_steps=1)
        odds0, odds1 = fit.shared[-2:]
        logs = baselines[0] + np.stack(
            np.broadcast_arrays(
                fit.gamma + log_expit(odds1), log_expit(odds0), log_expit(-odds0) - baselines[1]
            )
        )
        sampling = {"rho0": float(expit(odds0)), "rho1": float(expit(odds1))}
        return _estimate(fit, logs)._replace(sampling=sampling)

    def information_thinned(self, tally: Tally, estimate: Estimate) -> Information:
        zeros, point = 0 * estimate.table, np.append(estimate.table, estimate.shared)
        return self._expand(tally, zeros, zeros, point).information

    def thinned_at(self, tally: Tally, estimate: Estimate) -> Settle:
        zeros, p, missing = 0 * estimate.table, self._n_slopes, tally.pairs[MISSING]

        def settle(hide: Floats) -> tuple[Floats, Floats]:
            def expand(point: Floats) -> PairExpansion:
                terms = self._terms(tally, zeros, zeros, np.append(point, -logit(hide)))
                held = terms._replace(
                    shared_slope=terms.shared_slope[:p],
                    border=terms.border[:p],
                    corner=terms.corner[:p, :p],
                )
                return PairExpansion(point, held)

            start = estimate.table + log(estimate.sampling["rho1"] / (1 - hide[1]))
            fit = ascend(expand, np.append(start, estimate.shared[:p]), 1e-5, max_steps=10)
            tilted = fit.gamma + log(hide[1] / hide[0])
            tau = tally.held.dense()
            lost = self._thinned[1].terms(tau, zeros, missing, zeros, tilted, fit.shared)
            return fit.gamma, -lost.gamma_slope

        return settle

    def _expand(
        self, tally: Tally, of_all: Floats, of_missing: Floats, point: Floats
    ) -> PairExpansion:
        return PairExpansion(point, self._terms(tally, of_all, of_missing, point))

    def _terms(self, tally: Tally, of_all: Floats, of_missing: Floats, point: Floats) -> PairTerms:
        (e, o, m), (gamma, shared) = tally.pairs, split_point(point, tally.n_blocks)
        beta, log_odds, p, tau = shared[:-2], shared[-2:], self._n_slopes, tally.held.dense()
        whole = self._thinned[0].terms(tau, e, o + m, of_all, gamma, beta)
        lost = self._thinned[1].terms(tau, 0 * m, m, of_missing, gamma + _tilt(shared), beta)

        rho, imputed = expit(log_odds), -lost.gamma_slope.sum()
        seen = np.array(self.observation.totals, float)[[NON_EDGE, EDGE]]
        trials = seen + np.array([m.sum() - imputed, imputed])
        tilt = np.array([rho[0], -rho[1]])  # how s moves with logit ρ0 and logit ρ1
        corner = np.empty((p + 2, p + 2))
        corner[:p, :p] = whole.corner - lost.corner
        corner[p:, :p] = -np.outer(tilt, lost.border.sum(axis=(1, 2)))
        corner[:p, p:] = corner[p:, :p].T
        corner[p:, p:] = np.diag(trials * rho * (1 - rho))
        corner[p:, p:] -= np.outer(tilt, tilt) * lost.diagonal.sum()
        of_sampling = seen @ log_expit(log_odds) + m.sum() * log_expit(-log_odds[0])
        return PairTerms(
            value=whole.value - lost.value + of_sampling,
            field=whole.field - lost.field,
            gamma_slope=whole.gamma_slope - lost.gamma_slope,
            shared_slope=np.append(whole.shared_slope - lost.shared_slope, seen - rho * trials),
            diagonal=abs(whole.diagonal - lost.diagonal),
            border=np.vstack([whole.border - lost.border, -tilt[:, None, None] * lost.diagonal]),
            corner=corner,
        )


def _estimate(fit: PairExpansion, log_pair: Floats) -> Estimate:
    each_node = np.arange(len(fit.field), dtype=np.int32)
    return Estimate(
        fit.value, fit.gamma, fit.shared, Field(log_pair, NodeTerm(fit.field, each_node))
    )


def _tilt(shared: Floats) -> float:
    return float(log_expit(-shared[-1]) - log_expit(-shared[-2]))
