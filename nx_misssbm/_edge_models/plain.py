"""The paper's model: an edge between blocks q and l has probability π[q,l]."""

import numpy as np
from scipy.special import logit

from .._base.types import EDGE, NON_EDGE, Floats
from .._kernels.bernoulli import FLOOR, fit_rates, fit_shifted_rates
from .._kernels.field import Field
from .._kernels.sums import both_ways
from .._statistics.intervals import Rate, per_cell
from .base import MissingPairs, TabularModel
from .chances import Chances
from .report import Errors, Report
from .statistics import Estimate, Statistics

_NONE = np.zeros(0)


class Plain(TabularModel):
    name = "plain"

    def maximize(self, stats: Statistics, previous: Estimate | None) -> Estimate:
        pi, logs, loglik = fit_rates(stats.pairs[EDGE], stats.pairs[NON_EDGE])
        return Estimate(loglik, pi, _NONE, Field(logs))

    def report(self, stats: Statistics, estimate: Estimate) -> Report:
        pi = estimate.table
        rate = Rate(pi, per_cell(stats.observed, self.observation.directed))
        chances = Chances.of(stats.memberships, pi / (1 - pi))
        return Report(rate, chances, chances, Errors.of(rate), {}, {}, [], None)

    def best_table(self, stats: Statistics) -> Floats:
        return self.maximize(stats, None).table

    def better_table(self, stats: Statistics, table: Floats, missing: MissingPairs) -> Floats:
        n_pairs = missing.n_pairs.sum(axis=(0, 1))
        imputed = (missing.n_pairs * missing.nu).sum(axis=(0, 1))
        share = np.where(n_pairs > FLOOR, imputed / (n_pairs + 1e-300), table)
        odds = np.exp(logit(share.clip(FLOOR, 1 - FLOOR)) - logit(table))
        odds = both_ways(self.mask, odds)
        return fit_shifted_rates(stats.pairs[EDGE], stats.pairs[NON_EDGE], n_pairs, odds)

    def log_odds(self, table: Floats, level: Floats | float) -> Floats:
        return logit(table)

    def table_loglik(self, stats: Statistics, table: Floats) -> float:
        edges, non_edges, _ = stats.pairs
        return float(np.sum(edges * np.log(table) + non_edges * np.log1p(-table)))

    def estimate(
        self,
        stats: Statistics,
        table: Floats,
        previous: Estimate | None,
        missing: MissingPairs | None = None,
    ) -> Estimate:
        logs = np.stack([np.log(table), np.log1p(-table), np.zeros(table.shape)])
        return Estimate(self.table_loglik(stats, table), table, _NONE, Field(logs))
