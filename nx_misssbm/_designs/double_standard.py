"""Double-standard sampling: an edge is observed with probability ρ1, and a non-edge with ρ0."""

import numpy as np
from scipy.special import logit

from .._base.types import Floats
from .._chances import BlockChances, Chances
from .._kernels.bernoulli import fit_double_standard
from .._kernels.mask import read_only
from .._kernels.tally import Tally
from .._model import Estimate, Intervals
from .._observation import MISSING
from .._stats.intervals import rate_interval, variances
from .base import Data, Design, PairRates, Population, numbers


class DoubleStandard(Design):
    name = "double-standard"
    node_centred = False
    learns_from_missing_pairs = True

    def __init__(self, data: Data) -> None:
        super().__init__(data)
        self._totals = read_only(np.array(data.observation.totals, float))

    @staticmethod
    def draw(population: Population, *, rho0: float, rho1: float) -> PairRates:
        rho0, rho1 = numbers("rho0", rho0, rates=True), numbers("rho1", rho1, rates=True)
        return PairRates(lambda source, target, is_edge: rho1 if is_edge else rho0, rho0, rho0)

    def n_parameters(self, Q: int) -> int:
        return 2

    def maximize(self, tally: Tally, previous: Estimate | None) -> Estimate:
        bias = previous.state if previous else 0.0
        pi, logs, loglik, rho0, rho1, bias = fit_double_standard(tally.pairs, self._totals, bias)
        sampling = {"rho0": rho0, "rho1": rho1}
        no_node_term = np.zeros(tally.sizes.shape)
        return Estimate(loglik, pi, sampling, logs, no_node_term, self.mask.group, bias)

    def chances(self, tally: Tally, estimate: Estimate, *, missing: bool) -> Chances:
        matrix = _edge_if_missing(estimate) if missing else estimate.connectivity
        return BlockChances.of(matrix, self.observation.n_nodes)

    def missing_log_odds(self, pairs: Floats) -> Floats:
        totals = read_only(pairs.sum(axis=(1, 2)))
        pi, _, _, rho0, rho1, _ = fit_double_standard(pairs, totals, 0.0)
        return logit(pi) + np.log1p(-rho1) - np.log1p(-rho0)

    def intervals(self, tally: Tally, estimate: Estimate, z: float) -> Intervals:
        cells, rates = self._variances(tally, estimate)
        return {
            "connectivity": rate_interval(estimate.connectivity, cells, z),
            "rho0": rate_interval(estimate.sampling["rho0"], rates[0], z),
            "rho1": rate_interval(estimate.sampling["rho1"], rates[1], z),
        }

    def doubts(self, tally: Tally, estimate: Estimate) -> list[str]:
        if np.isfinite(self._variances(tally, estimate)[1]).all():
            return []
        return [
            "rho0 and rho1 are not identified: the double standard needs blocks that differ in "
            "their connectivity. Fit design='dyad', or more blocks."
        ]

    def _variances(self, tally: Tally, estimate: Estimate) -> tuple[Floats, Floats]:
        """In log odds, from the complete data's information less that of the missing edges."""
        pi, nu = estimate.connectivity, _edge_if_missing(estimate)
        rho = np.array([estimate.sampling["rho0"], estimate.sampling["rho1"]])
        edges, non_edges, _ = self._totals
        missing = tally.pairs[MISSING]
        lost = missing * nu * (1 - nu)
        tilt = np.array([rho[0], -rho[1]])  # how logit ν moves with logit ρ0 and logit ρ1
        trials = np.array([non_edges + np.sum(missing * (1 - nu)), edges + np.sum(missing * nu)])
        return variances(
            tally.pairs.sum(axis=0) * pi * (1 - pi) - lost,
            -tilt[:, None, None] * lost,
            np.diag(trials * rho * (1 - rho)) - np.outer(tilt, tilt) * lost.sum(),
            self.observation.directed,
        )


def _edge_if_missing(estimate: Estimate) -> Floats:
    pi, rho0, rho1 = estimate.connectivity, estimate.sampling["rho0"], estimate.sampling["rho1"]
    return (1 - rho1) * pi / ((1 - rho1) * pi + (1 - rho0) * (1 - pi))
