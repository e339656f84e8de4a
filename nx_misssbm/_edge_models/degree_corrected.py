"""Each node has a propensity θ of its own: P(edge) = 1 - exp(-θ_i θ_j ω[q,l]).

θ has a Gamma prior of shape a and is integrated out, so ICL charges for a alone. In a directed
graph a node has one θ for sending and one for receiving. The prior's mean is left free in each
block: that changes no likelihood, since ω can take it up, but spares EM a slow climb.
"""

from dataclasses import replace
from functools import cached_property
from math import log, log1p

import numpy as np
from scipy.special import digamma, expit

from .._base.types import Floats, Ints
from .._data.observation import EDGE
from .._kernels.bernoulli import FLOOR
from .._kernels.corrected import fit_shapes, fit_table, leap_rates
from .._kernels.field import Field, Leap, NodeTerm, Rates
from .._kernels.memberships import LOG_MEAN, N_GAMMA, RELATIVE, SHAPE
from .._kernels.tallies import count_events, count_pairs
from .._kernels.thinning import climb_table, settle_table
from .._statistics.activity import Activity, activity_of
from .._statistics.intervals import Information, Rate
from .base import Hidden, Settle, TabularLaw, Term, poisson_of, pooled
from .chances import Chances
from .corrected_errors import errors_of_cells, response_of, with_levels
from .report import Errors, Report
from .tally import Estimate, Poisson, Tally
from .thinned_errors import thinned_information, with_doubt_of_rates
from .thinning import best_bias, hiding_rates, log_odds_shift
from .tiers import MissingByTier, Tiers, as_columns

_NO_POOLS = np.zeros((0, 0), np.int64)


class DegreeCorrected(TabularLaw):
    name = "degree-corrected"
    nodes_differ = True

    @cached_property
    def activity(self) -> Activity:
        return activity_of(self.observation)

    @cached_property
    def tiers(self) -> Tiers:
        return Tiers(self.activity.mean)

    @cached_property
    def start(self) -> tuple[Floats, Floats]:
        mean, shape, _ = self.activity
        gamma = np.empty((mean.shape[1], len(mean), N_GAMMA))
        gamma[..., LOG_MEAN] = (digamma(shape) + np.log(mean / shape)).T
        gamma[..., SHAPE], gamma[..., RELATIVE] = shape.T, mean.T
        return mean, gamma.reshape(len(gamma), -1)

    def completed(self, tally: Tally, omega: Floats | None, n_threads: int) -> Tally:
        by_outcome, totals, _ = count_pairs(self.mask, tally.held, n_threads, masses=True)
        exposure = by_outcome[1] * tally.exists if tally.is_bipartite else by_outcome[1]
        if omega is None:  # the rates at which pairs that were all alike would be this dense
            density = (tally.pairs[EDGE] / (tally.observed + FLOOR)).clip(FLOOR, 0.95)
            omega = -np.log1p(-density) * (tally.observed + FLOOR) / (exposure + FLOOR)
        log_omega = np.log(np.maximum(omega, FLOOR))
        events, firm, loglik = count_events(self.mask, tally.held, log_omega, n_threads)
        poisson = Poisson(events, firm, exposure, omega, loglik - float((events * log_omega).sum()))
        totals = np.concatenate([tally.totals, totals[: 2 * tally.held.n_ends]])
        return tally._replace(totals=totals, poisson=poisson)

    def best_table(self, tally: Tally) -> Floats:
        events, _, exposure, *_ = poisson_of(tally)
        table = np.zeros(events.shape)
        fit_table(events, exposure, table[:0], self.mask.directed, self._pools(tally), table)
        return table

    def _pools(self, tally: Tally) -> Ints:
        """Which cells share a rate, as `fit_table` takes that."""
        return _NO_POOLS

    def better_table(self, tally: Tally, table: Floats, hidden: Hidden) -> Floats:
        (events, _, exposure, *_), better = poisson_of(tally), table.copy()
        missed = self._missed(table, hidden)
        fit_table(events, exposure, missed, self.mask.directed, self._pools(tally), better)
        return better

    def _missed(self, table: Floats, hidden: Hidden) -> Floats:
        """What the missing pairs add to each cell's exposure."""
        return (hidden.n_pairs * hidden.level * self.exposure_share(table, hidden)).sum((0, 1))

    def log_odds(self, table: Floats, level: Floats | float) -> Floats:
        return np.log(np.expm1(_bounded(table * level)))

    def exposure_share(self, table: Floats, hidden: Hidden) -> Floats:
        """What a missing pair counts for in an exposure, where an observed one is 1: 1 - ν/p."""
        return 1 + hidden.nu / np.expm1(-_bounded(table * hidden.level))

    def level_slopes(self, table: Floats, hidden: Hidden) -> Floats:
        return -self.exposure_share(table, hidden) * table * hidden.level

    def table_loglik(self, tally: Tally, table: Floats) -> float:
        events, _, exposure, *_ = poisson_of(tally)
        return float(np.sum(events * np.log(table) - exposure * table))

    def estimate(
        self, tally: Tally, table: Floats, previous: Estimate | None, hidden: Hidden | None = None
    ) -> Estimate:
        poisson, means, pools = poisson_of(tally), self._prior_means(tally), self._pools(tally)
        table, logs = np.ascontiguousarray(table), np.empty((3, *table.shape))
        loglik = poisson.loglik + leap_rates(table, *poisson[:4], pools, self.mask.directed, logs)
        log_means, shapes = (
            np.log(means) @ (tally.totals[0] + tally.totals[1]),
            np.empty((2, len(means))),
        )
        before = previous.shared if previous else log_means[:0]
        loglik += fit_shapes(tally.held.gamma, self.mask.side, log_means, before, shapes)
        a, b = shapes, shapes[..., None] / means
        field = Rates(table, logs[0], a[0], b[0])
        bold = Rates(logs[2], logs[1], a[1], b[1], leap=self._leap(tally, field, logs[2], hidden))
        return Estimate(loglik, table, a[0], Field(rates=field), Field(rates=bold))

    def _leap(self, tally: Tally, rates: Rates, bold: Floats, hidden: Hidden | None) -> Leap:
        """No block's θ need be scaled after a bold sweep, as its prior has a mean of its own."""
        return Leap(bold)

    def _prior_means(self, tally: Tally) -> Floats:
        """For each end and block."""
        sums = tally.totals[::2] + tally.totals[1::2] + FLOOR
        return sums[1:] / sums[0]

    def penalty(self, side: Ints) -> float:
        seen = self.observation
        return super().penalty(side) + seen.n_ends * log(seen.n_nodes)

    def terms(self, tally: Tally, estimate: Estimate) -> list[Term]:
        events, _, exposure, *_ = poisson_of(tally)
        sizes, *masses = tally.totals[::2] + tally.totals[1::2]
        units = self.common_units(tally, estimate.table)
        masses, exposure = masses * units, exposure * np.outer(units[0], units[-1])
        # A block's mean θ is known no better than its nodes' degrees tell.
        shapes = 1 / (1 / estimate.shared + 1 / (self.observation.degrees.mean(axis=1) + FLOOR))
        of_priors = [Term(a * sizes, a * mass) for a, mass in zip(shapes, masses, strict=True)]
        return [Term(events, exposure), *of_priors]

    def common_units(self, tally: Tally, table: Floats) -> Floats:
        """For each end and block, a factor that makes θ measure the ties to the observed nodes.

        ω takes up any factor, so θ keeps the unit that it started with: ties per observed pair. But
        the unobserved nodes were seen with other partners than the observed ones. In their own
        units, two such halves of one block look too different to be merged.
        """
        if self.is_assortative or not 0 < self.observation.n_unobserved < self.observation.n_nodes:
            return np.ones((tally.held.n_ends, tally.n_blocks))
        rates = np.array([table, table.T])[: tally.held.n_ends] * tally.exists
        units = np.einsum("eql,el->eq", rates, tally.totals[2::2][::-1]) + 0.5
        return units / units.mean(axis=1, keepdims=True)

    def saturation(self, theta: Floats, labels: Ints, table: Floats) -> Floats:
        """For each end and node, how much less its edges tell of θ than as many counts would."""
        ends = i, j = self.observation.listed(EDGE)
        half = (theta[0, i] * theta[-1, j] * table[labels[i], labels[j]] / 2).clip(FLOOR, 20)
        lost = 1 - (half / np.sinh(half)) ** 2
        by_end = np.array([np.bincount(end, lost, len(labels)) for end in ends], float)
        return by_end if self.observation.directed else by_end.sum(axis=0, keepdims=True)

    def report(self, tally: Tally, estimate: Estimate) -> Report:
        seen, means = self.observation, self._prior_means(tally)
        chances = Chances.of(tally.held, estimate.table * np.outer(means[0], means[-1]))
        nodes = chances.nodes
        chances = replace(chances, nodes=nodes._replace(theta=nodes.theta / means[:, nodes.block]))
        p, elasticity = chances.by_blocks()
        rate, errors = self._errors(tally, estimate, p.clip(FLOOR, 1 - FLOOR))
        report = Report(rate, chances, chances, errors, {}, {}, [])
        return with_levels(report, seen, tally, estimate.shared, means, elasticity)

    def _errors(self, tally: Tally, estimate: Estimate, p: Floats) -> tuple[Rate, Errors]:
        return errors_of_cells(self.observation, tally, p)

    def response(self, tally: Tally) -> Floats:
        return response_of(tally)

    def maximize_thinned(self, tally: Tally, previous: Estimate | None) -> Estimate:
        seen, sums = self.observation, MissingByTier(self.mask, self.tiers, tally)
        start, table = self.best_table(tally), np.empty((tally.n_blocks,) * 2)
        events, _, exposure, *_ = poisson_of(tally)
        columns = as_columns(sums.count, sums.level)
        pairs = events, exposure, seen.directed, self._pools(tally), columns

        def settle(hide0: float, hide1: float) -> float:
            np.multiply(start, (1 - hide0) / (1 - hide1), table)
            return settle_table(*pairs, hide1 / hide0, table)

        bias = best_bias(seen, settle, previous.hidden.item() if previous else 0.0)
        (hide0, hide1), (edges, non_edges, _) = hiding_rates(seen, bias), seen.totals
        settle(hide0, hide1)
        rate = table * sums.level
        if_missing = hide1 + (hide0 - hide1) * np.exp(-rate)
        hidden = Hidden(sums.count, sums.level, -np.expm1(-rate) * hide1 / if_missing)
        log_missing, share = np.log(if_missing), self.exposure_share(table, hidden)
        of_tau, missed = sums.by_node(log_missing + share * rate, share * table)
        loglik = (
            (sums.count * log_missing).sum() + non_edges * log1p(-hide0) + edges * log1p(-hide1)
        )
        field = Field(node=NodeTerm(of_tau, np.arange(seen.n_nodes, dtype=np.int32)))
        estimate = self.estimate(tally, table, previous, hidden).plus(float(loglik), field, missed)
        sampling = {"rho0": float(1 - hide0), "rho1": float(1 - hide1)}
        return estimate._replace(sampling=sampling, hidden=np.array([bias]))

    def information_thinned(self, tally: Tally, estimate: Estimate) -> Information:
        sums = MissingByTier(self.mask, self.tiers, tally)
        table, tied = estimate.table, self.tied(tally)
        count, nu = sums.count, expit(self.log_odds(table, sums.level) + log_odds_shift(estimate))
        rate, share = table * sums.level, self.exposure_share(table, Hidden(count, sums.level, nu))
        # In log ω: that of the observed edges, and the curvature of a missing pair's likelihood.
        cells = poisson_of(tally).firm - np.sum(count * rate**2 * share * (1 - share), axis=(0, 1))
        pull = np.sum(count * rate * (1 - share) * (1 - nu), axis=(0, 1))
        cells, pull = pooled(cells, tied), pooled(pull, tied)
        return thinned_information(self.observation, estimate, count, nu, cells, pull)

    def thinned_at(self, tally: Tally, estimate: Estimate) -> Settle:
        """The bound takes each pair's rate at one value. Here it is spread about that.

        This is a part in a hundred of the slopes, but the likelihood is so flat along its ridge
        that it is a fifth of the hidden edges.
        """
        sums = MissingByTier(self.mask, self.tiers, tally)
        (events, firm, exposure, *_), top = poisson_of(tally), estimate.table
        # The variational law of θ is too sure, as it takes the hidden counts for observed.
        information = self.information_thinned(tally, estimate).cells.sum()
        spread, doubt = sums.spreads((events.sum() + 1) / (abs(information) + 1))
        level = np.concatenate([sums.level * (1 - spread), sums.level * (1 + spread)])
        columns = as_columns(np.concatenate([sums.count / 2] * 2), level)
        # The hidden counts beyond their firm part grow with the rate, and with its variance.
        exposure = exposure - (events - firm) * (1 + doubt / 2) / top
        pools, seen_rates = self._pools(tally), top * estimate.sampling["rho1"]

        def settle(hide: Floats) -> tuple[Floats, Floats]:
            table = seen_rates / (1 - hide[1])
            return table, climb_table(firm, exposure, pools, columns, hide[1] / hide[0], table)

        return settle

    def refined_thinned(self, estimate: Estimate, settle: Settle) -> Estimate:
        seen, before = self.observation, estimate.hidden.item()
        bias = best_bias(seen, lambda *hide: settle(np.array(hide))[1].sum(), before)
        hide = np.array(hiding_rates(seen, bias))
        rho0, rho1 = (1 - hide).tolist()
        return estimate._replace(table=settle(hide)[0], sampling={"rho0": rho0, "rho1": rho1})

    def report_given(self, tally: Tally, estimate: Estimate, information: Information) -> Report:
        """The table's error is in log ω, and adds to what `report` found."""
        report, directed = self.report(tally, estimate), self.observation.directed
        rate = with_doubt_of_rates(report.connectivity, information, directed)
        return report._replace(connectivity=rate)


def _bounded(rate: Floats) -> Floats:
    return np.minimum(np.maximum(rate, 1e-100), 30)  # quicker than `clip` on few cells
