"""The paper's law: an edge between blocks q and l has probability π[q,l]."""

import numpy as np
from scipy.special import expit, logit

from .._base.types import Floats
from .._data.observation import EDGE, MISSING, NON_EDGE
from .._kernels.bernoulli import FLOOR, fit_rates
from .._kernels.field import Field
from .._kernels.masks import read_only
from .._kernels.thinning import fit_double_standard, fit_tilted_rates
from .._statistics.intervals import Information, Rate, per_cell
from .base import Hidden, Settle, TabularLaw
from .chances import Chances
from .report import Errors, Report
from .tally import Estimate, Tally
from .thinned_errors import thinned_information

_NONE = np.zeros(0)


class Plain(TabularLaw):
    name = "plain"

    def maximize(self, tally: Tally, previous: Estimate | None) -> Estimate:
        pi, logs, loglik = fit_rates(tally.pairs[EDGE], tally.pairs[NON_EDGE])
        return Estimate(loglik, pi, _NONE, Field(logs))

    def report(self, tally: Tally, estimate: Estimate) -> Report:
        pi = estimate.table
        rate = Rate(pi, per_cell(tally.observed, self.observation.directed))
        chances = Chances.of(tally.held, pi / (1 - pi))
        return Report(rate, chances, chances, Errors.of(rate), {}, {}, [])

    def maximize_thinned(self, tally: Tally, previous: Estimate | None) -> Estimate:
        totals = read_only(np.array(self.observation.totals, float))
        bias = previous.hidden.item() if previous else 0.0
        pi, logs, loglik, rho0, rho1, bias = fit_double_standard(tally.pairs, totals, bias)
        sampling = {"rho0": rho0, "rho1": rho1}
        return Estimate(loglik, pi, _NONE, Field(logs), None, sampling, np.array([bias]))

    def information_thinned(self, tally: Tally, estimate: Estimate) -> Information:
        """That of the complete data, less that of the missing edges."""
        pi, rho0, rho1 = estimate.table, estimate.sampling["rho0"], estimate.sampling["rho1"]
        missing, nu = tally.pairs[MISSING], expit(logit(pi) + np.log((1 - rho1) / (1 - rho0)))
        lost = missing * nu * (1 - nu)
        cells = tally.pairs.sum(axis=0) * pi * (1 - pi) - lost
        return thinned_information(self.observation, estimate, missing, nu, cells, lost)

    def thinned_at(self, tally: Tally, estimate: Estimate) -> Settle:
        def settle(hide: Floats) -> tuple[Floats, Floats]:
            pi = fit_tilted_rates(tally.pairs, np.full(estimate.table.shape, hide[1]), hide[0])
            return pi, tally.pairs[MISSING] * expit(logit(pi) + np.log(hide[1] / hide[0]))

        return settle

    def best_table(self, tally: Tally) -> Floats:
        return self.maximize(tally, None).table

    def better_table(self, tally: Tally, table: Floats, hidden: Hidden) -> Floats:
        pairs = tally.pairs.copy()
        missing = pairs[MISSING] = hidden.n_pairs.sum(axis=(0, 1))
        imputed = np.einsum("tsql,tsql->ql", hidden.n_pairs, hidden.nu)
        share = np.where(missing > FLOOR, imputed / (missing + 1e-300), table)
        tilt = np.exp(logit(share.clip(FLOOR, 1 - FLOOR)) - logit(table))
        return fit_tilted_rates(pairs, tilt if self.mask.directed else (tilt + tilt.T) / 2, 1.0)

    def log_odds(self, table: Floats, level: Floats | float) -> Floats:
        return logit(table)

    def table_loglik(self, tally: Tally, table: Floats) -> float:
        edges, non_edges, _ = tally.pairs
        return float(np.sum(edges * np.log(table) + non_edges * np.log1p(-table)))

    def estimate(
        self, tally: Tally, table: Floats, previous: Estimate | None, hidden: Hidden | None = None
    ) -> Estimate:
        logs = np.stack([np.log(table), np.log1p(-table), np.zeros(table.shape)])
        return Estimate(self.table_loglik(tally, table), table, _NONE, Field(logs))
