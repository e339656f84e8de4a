"""Each node has a propensity θ of its own: P(edge) = 1 - exp(-θ_i θ_j ω[q,l]).

θ has a Gamma prior of shape a and is integrated out, so ICL charges for a alone. In a directed
graph a node has one θ for sending and one for receiving. The prior's mean is left free in each
block: that changes no likelihood, since ω can take it up, but spares EM a slow ascent.
"""

from dataclasses import replace
from functools import cached_property
from math import log
from typing import NamedTuple

import numpy as np
from scipy.special import digamma

from .._base.types import EDGE, Floats, Ints
from .._data.observation import Observation
from .._kernels.bernoulli import FLOOR
from .._kernels.corrected import MOST_SHAPE, accelerate_rates, count_events, fit_shapes, fit_table
from .._kernels.field import Acceleration, Field, Rates
from .._kernels.memberships import LOG_MEAN, N_GAMMA, RELATIVE, SHAPE
from .._kernels.sums import count_pairs
from .._statistics.intervals import Rate
from .base import MissingPairs, TabularModel, Term
from .chances import Chances
from .degree_corrected_errors import errors_of_cells, response_of, with_levels
from .report import Errors, Report
from .statistics import Estimate, Poisson, Statistics

_NO_POOLS = np.zeros((0, 0), np.int64)


class Activity(NamedTuple):
    """The Gamma posteriors of θ if there were one block, with a row for each end of a pair."""

    mean: Floats
    shape: Floats
    rate: float  # ω


def activity_of(seen: Observation) -> Activity:
    """Empirical Bayes by moments. A node's degree counts against the pairs of it that were seen."""
    degrees = seen.degrees
    mean = np.ones(degrees.shape)
    for _ in range(4):
        by_end = [seen.over_observed_pairs(mean[-1 - end], end) for end in range(seen.n_ends)]
        exposure = np.array(by_end).clip(0)
        rate = degrees.sum() / max(np.sum(mean * exposure), 1e-300)
        expected = rate * exposure
        # The variance of a degree is e + e²/a.
        excess = np.sum((degrees - expected) ** 2 - expected, axis=1, keepdims=True)
        squares = np.sum(expected**2, axis=1, keepdims=True) + 1e-300
        a = (squares / np.maximum(excess, squares / MOST_SHAPE)).clip(0.3)
        mean = (a + degrees) / (a + expected)
        mean /= mean.mean(axis=1, keepdims=True)
    return Activity(mean, a + degrees, float(rate))


class DegreeCorrected(TabularModel):
    name = "degree-corrected"
    nodes_differ = True

    @cached_property
    def activity(self) -> Activity:
        return activity_of(self.observation)

    @cached_property
    def start(self) -> tuple[Floats, Floats]:
        mean, shape, _ = self.activity
        gamma = np.empty((mean.shape[1], len(mean), N_GAMMA))
        gamma[..., LOG_MEAN] = (digamma(shape) + np.log(mean / shape)).T
        gamma[..., SHAPE], gamma[..., RELATIVE] = shape.T, mean.T
        return mean, gamma.reshape(len(gamma), -1)

    def completed(self, stats: Statistics, omega: Floats | None) -> Statistics:
        by_outcome, totals, _ = count_pairs(self.mask, stats.memberships, masses=True)
        exposure = by_outcome[1] * stats.exists if stats.is_bipartite else by_outcome[1]
        if omega is None:  # the rates at which pairs that were all alike would be this dense
            density = (stats.pairs[EDGE] / (stats.observed + FLOOR)).clip(FLOOR, 0.95)
            omega = -np.log1p(-density) * (stats.observed + FLOOR) / (exposure + FLOOR)
        log_omega = np.log(np.maximum(omega, FLOOR))
        events, information, loglik = count_events(self.mask, stats.memberships, log_omega)
        poisson = Poisson(
            events, information, exposure, omega, loglik - float((events * log_omega).sum())
        )
        totals = np.concatenate([stats.totals, totals[: 2 * stats.memberships.n_ends]])
        return stats._replace(totals=totals, counts=poisson)

    def best_table(self, stats: Statistics) -> Floats:
        events, _, exposure, *_ = stats.poisson
        table = np.zeros(events.shape)
        fit_table(events, exposure, table[:0], self.mask.directed, self._pools(stats), table)
        return table

    def _pools(self, stats: Statistics) -> Ints:
        """Which cells share a rate, as `fit_table` takes that."""
        return _NO_POOLS

    def better_table(self, stats: Statistics, table: Floats, missing: MissingPairs) -> Floats:
        events, _, exposure, *_ = stats.poisson
        better = table.copy()
        missed = self.missed_exposure(table, missing)
        fit_table(events, exposure, missed, self.mask.directed, self._pools(stats), better)
        return better

    def missed_exposure(self, table: Floats, missing: MissingPairs) -> Floats:
        """What the missing pairs add to each cell's exposure."""
        return (missing.n_pairs * missing.level * self.exposure_share(table, missing)).sum((0, 1))

    def log_odds(self, table: Floats, level: Floats | float) -> Floats:
        return np.log(np.expm1(_bounded(table * level)))

    def exposure_share(self, table: Floats, missing: MissingPairs) -> Floats:
        """What a missing pair counts for in an exposure, where an observed one is 1: 1 - ν/p."""
        return 1 + missing.nu / np.expm1(-_bounded(table * missing.level))

    def level_slopes(self, table: Floats, missing: MissingPairs) -> Floats:
        return -self.exposure_share(table, missing) * table * missing.level

    def table_loglik(self, stats: Statistics, table: Floats) -> float:
        events, _, exposure, *_ = stats.poisson
        return float(np.sum(events * np.log(table) - exposure * table))

    def estimate(
        self,
        stats: Statistics,
        table: Floats,
        previous: Estimate | None,
        missing: MissingPairs | None = None,
    ) -> Estimate:
        poisson = stats.poisson
        means = self._prior_means(stats)
        pools = self._pools(stats)
        table, logs = np.ascontiguousarray(table), np.empty((3, *table.shape))
        loglik = poisson.loglik + accelerate_rates(
            table, *poisson[:4], pools, self.mask.directed, logs
        )
        log_means = np.log(means) @ (stats.totals[0] + stats.totals[1])
        shapes = np.empty((2, len(means)))
        before = previous.shared if previous else log_means[:0]
        loglik += fit_shapes(stats.memberships.gamma, self.mask.side, log_means, before, shapes)
        a, b = shapes, shapes[..., None] / means
        field = Rates(table, logs[0], a[0], b[0])
        accelerated = Rates(
            logs[2],
            logs[1],
            a[1],
            b[1],
            acceleration=self._acceleration(stats, field, logs[2], missing),
        )
        return Estimate(loglik, table, a[0], Field(rates=field), Field(rates=accelerated))

    def _acceleration(
        self, stats: Statistics, rates: Rates, accelerated: Floats, missing: MissingPairs | None
    ) -> Acceleration:
        """No block's θ need be scaled, as its prior has a mean of its own."""
        return Acceleration(accelerated)

    def _prior_means(self, stats: Statistics) -> Floats:
        """For each end and block."""
        sums = stats.totals[::2] + stats.totals[1::2] + FLOOR
        return sums[1:] / sums[0]

    def penalty(self, side: Ints) -> float:
        seen = self.observation
        return super().penalty(side) + seen.n_ends * log(seen.n_nodes)

    def terms(self, stats: Statistics, estimate: Estimate) -> list[Term]:
        events, _, exposure, *_ = stats.poisson
        sizes, *masses = stats.totals[::2] + stats.totals[1::2]
        units = self.common_units(stats, estimate.table)
        masses, exposure = masses * units, exposure * np.outer(units[0], units[-1])
        # A block's mean θ is known no better than its nodes' degrees tell.
        shapes = 1 / (1 / estimate.shared + 1 / (self.observation.degrees.mean(axis=1) + FLOOR))
        of_priors = [Term(a * sizes, a * mass) for a, mass in zip(shapes, masses, strict=True)]
        return [Term(events, exposure), *of_priors]

    def common_units(self, stats: Statistics, table: Floats) -> Floats:
        """For each end and block, a factor that makes θ measure the ties to the observed nodes.

        ω takes up any factor, so θ keeps the unit that it started with: ties per observed pair. But
        the unobserved nodes were seen with other partners than the observed ones. In their own
        units, two such halves of one block look too different to be merged.
        """
        if self.is_assortative or not 0 < self.observation.n_unobserved < self.observation.n_nodes:
            return np.ones((stats.memberships.n_ends, stats.n_blocks))
        rates = np.array([table, table.T])[: stats.memberships.n_ends] * stats.exists
        units = np.einsum("eql,el->eq", rates, stats.totals[2::2][::-1]) + 0.5
        return units / units.mean(axis=1, keepdims=True)

    def report(self, stats: Statistics, estimate: Estimate) -> Report:
        seen, means = self.observation, self._prior_means(stats)
        chances = Chances.of(stats.memberships, estimate.table * np.outer(means[0], means[-1]))
        nodes = chances.nodes
        chances = replace(chances, nodes=nodes._replace(theta=nodes.theta / means[:, nodes.block]))
        p, elasticity = chances.by_blocks()
        rate, errors = self._errors(stats, estimate, p.clip(FLOOR, 1 - FLOOR))
        report = Report(rate, chances, chances, errors, {}, {}, [], None)
        return with_levels(report, seen, stats, estimate.shared, means, elasticity)

    def _errors(self, stats: Statistics, estimate: Estimate, p: Floats) -> tuple[Rate, Errors]:
        return errors_of_cells(self.observation, stats, p)

    def response(self, stats: Statistics) -> Floats:
        return response_of(stats)


def _bounded(rate: Floats) -> Floats:
    return np.minimum(np.maximum(rate, 1e-100), 30)  # quicker than `clip` on few cells
