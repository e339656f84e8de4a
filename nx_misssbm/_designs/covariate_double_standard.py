"""Double-standard sampling of a block model that has covariates.

A pair with log odds η is missing with probability (1-ρ0)(1 + exp(η + s)) / (1 + exp η), where
s = log (1-ρ1)/(1-ρ0). So the likelihood is that of a regression which takes the missing pairs for
non-edges, divided by that of one on the missing pairs alone, with its log odds moved by s.
"""

from dataclasses import replace

import numpy as np
from scipy.special import expit, log_expit, logit

from .._base.types import Floats
from .._chances import Chances
from .._kernels.tally import Tally
from .._model import Estimate, Intervals
from .._observation import EDGE, MISSING, NON_EDGE
from .._stats.intervals import variances
from .._stats.newton import ascend
from .._stats.pair_regression import PairExpansion, PairRegression, PairTerms, split_point
from .base import Data
from .double_standard import DoubleStandard
from .edges import CovariateEdges


class CovariateDoubleStandard(DoubleStandard):
    """The shared parameters are β, logit ρ0 and logit ρ1."""

    edges: CovariateEdges

    def __init__(self, data: Data) -> None:
        seen = data.observation
        self._all = PairRegression(seen, data.covariates.of_pairs, [EDGE], [NON_EDGE, MISSING])
        self._missing = self._all.among([], [MISSING])
        edges = CovariateEdges(data.mask, seen, self._all.among([EDGE], [NON_EDGE]))
        super().__init__(replace(data, edges=edges))

    def maximize(self, tally: Tally, previous: Estimate | None) -> Estimate:
        if previous:
            start = previous.state.point
        else:
            plain = super().maximize(tally, None)
            rho = np.clip([plain.sampling["rho0"], plain.sampling["rho1"]], 0.01, 0.99)
            start = np.append(self.edges.start(plain.connectivity), logit(rho))
        # As in `CovariateEdges`, the sweep takes baselines for log(1-p) and λ has the remainder.
        gamma, shared = split_point(start, tally.n_blocks)
        baselines = log_expit(-gamma), log_expit(-gamma - _tilt(shared))

        def expand(point: Floats) -> PairExpansion:
            return PairExpansion(point, self._terms(tally, *baselines, point))

        fit = ascend(expand, start, 1e-7, max_steps=1)
        odds0, odds1 = fit.shared[-2:]
        logs = baselines[0] + np.stack(
            np.broadcast_arrays(
                fit.gamma + log_expit(odds1), log_expit(odds0), log_expit(-odds0) - baselines[1]
            )
        )
        sampling = {"rho0": float(expit(odds0)), "rho1": float(expit(odds1))}
        return self.edges.estimate(fit, logs)._replace(sampling=sampling)

    def _terms(self, tally: Tally, of_all: Floats, of_missing: Floats, point: Floats) -> PairTerms:
        (e, o, m), (gamma, shared) = tally.pairs, split_point(point, tally.n_blocks)
        beta, log_odds, p = shared[:-2], shared[-2:], len(shared) - 2
        whole = self._all.terms(tally.tau, e, o + m, of_all, gamma, beta)
        lost = self._missing.terms(tally.tau, 0 * m, m, of_missing, gamma + _tilt(shared), beta)

        rho, imputed = expit(log_odds), -lost.gamma_slope.sum()
        seen = self._totals[[NON_EDGE, EDGE]]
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

    def chances(self, tally: Tally, estimate: Estimate, *, missing: bool) -> Chances:
        chances = self.edges.chances(estimate)
        return replace(chances, log_odds=chances.log_odds + missing * _tilt(estimate.state.shared))

    def intervals(self, tally: Tally, estimate: Estimate, z: float) -> Intervals:
        return super().intervals(tally, estimate, z) | self.edges.intervals(tally, estimate, z)

    def effects(self, estimate: Estimate) -> dict[str, float]:
        return self.edges.effects(estimate)

    def doubts(self, tally: Tally, estimate: Estimate) -> list[str]:
        return super().doubts(tally, estimate) or self.edges.doubts(estimate)

    def _variances(self, tally: Tally, estimate: Estimate) -> tuple[Floats, Floats]:
        diagonal, border, corner = estimate.state.information
        cells, shared = variances(diagonal, border, corner, self.observation.directed)
        return cells, shared[-2:]


def _tilt(shared: Floats) -> float:
    """s, by which going missing moves a pair's log odds."""
    return float(log_expit(-shared[-1]) - log_expit(-shared[-2]))
