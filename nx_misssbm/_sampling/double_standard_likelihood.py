"""The likelihood of the double standard at fixed memberships, for each kind of edge model.

`hide` is 1-ρ0 and 1-ρ1. A pair whose chance of an edge is p is missing with probability
(1-ρ0)(1-p) + (1-ρ1)p, and being missing shifts its log odds by log (1-ρ1)/(1-ρ0).
"""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import cache
from math import exp, log
from typing import TypeAlias

import numpy as np
import scipy
from scipy.special import expit, log_expit, logit

from .._base.types import EDGE, MISSING, NON_EDGE, Floats
from .._data.observation import Observation
from .._edge_models.base import EdgeModel, MissingPairs, TabularModel, pooled
from .._edge_models.degree_corrected import DegreeCorrected
from .._edge_models.logistic import Logistic, estimate_at
from .._edge_models.plain import Plain
from .._edge_models.report import Errors, Report
from .._edge_models.statistics import Estimate, Statistics
from .._kernels.bernoulli import FLOOR
from .._kernels.field import Field, NodeTerm
from .._kernels.nodes import LONGEST_STEP
from .._statistics.intervals import NO_TRIALS, Information, Rate, per_cell
from .._statistics.logit import ascend
from .._statistics.pair_regression import PairExpansion, PairTerms, split_point
from .bins import Bins

#: From `hide` to the best table, and the edges that it expects to be hidden in each cell.
Settle: TypeAlias = Callable[[Floats], tuple[Floats, Floats]]


def likelihood_of(edge_model: EdgeModel, stats: Statistics) -> "_ByCell | _ByPair":
    if isinstance(edge_model, Logistic):
        return _ByPair(edge_model, stats)
    assert isinstance(edge_model, TabularModel)
    return (_ByBin if edge_model.nodes_differ else _ByCell)(edge_model, stats)


def hiding_of(estimate: Estimate) -> Floats:
    return 1 - np.array([estimate.sampling["rho0"], estimate.sampling["rho1"]])


def shift_of(hide: Floats) -> float:
    return log(hide[1] / hide[0])


def _hiding_at(seen: Observation, bias: float) -> Floats:
    """If the missing pairs' log odds are `bias` above the observed ones'."""
    edges, non_edges, missing = seen.totals
    odds = np.array([1, exp(bias)]) * missing / (exp(bias) * edges + non_edges)
    return (odds / (1 + odds)).clip(FLOOR, 1 - FLOOR)


def _best_bias(seen: Observation, settle: Settle, bias: float) -> float:
    """The nearest at which the table expects as many hidden edges as the two rates imply.

    The likelihood is so flat in the bias that EM would creep, so the root of its step is bracketed.
    """
    edges, non_edges, missing = seen.totals

    @cache
    def step(bias: float) -> float:
        hidden = settle(_hiding_at(seen, bias))[1].sum()
        return log(max(hidden, 1e-300) * non_edges / (max(missing - hidden, FLOOR) * edges)) - bias

    if not min(seen.totals) or abs(first := step(bias)) < 1e-9:
        return bias
    stride = 0.03 if first > 0 else -0.03
    while (further := min(max(bias + stride, -24), 24)) != bias:
        if step(further) * first < 0:
            return scipy.optimize.brentq(step, bias, further, xtol=1e-5)
        bias, stride = further, 4 * stride
    return bias


def _with_rates(estimate: Estimate, hide: Floats, bias: float) -> Estimate:
    rho0, rho1 = (1 - hide).tolist()
    return estimate._replace(sampling={"rho0": rho0, "rho1": rho1}, hidden=np.array([bias]))


class _ByCell:
    """Where the nodes of a block are alike, the missing pairs count by their two blocks."""

    def __init__(self, edge_model: TabularModel, stats: Statistics) -> None:
        self.edge_model = edge_model
        self.stats = stats
        self.seen = edge_model.observation
        self.count, self.level = stats.pairs[MISSING][None, None], np.ones((1, 1, 1, 1))
        self.at_random = edge_model.best_table(stats)

    def missing(self, table: Floats, hide: Floats) -> MissingPairs:
        nu = expit(self.edge_model.log_odds(table, self.level) + shift_of(hide))
        return MissingPairs(self.count, self.level, nu)

    def table(self, hide: Floats) -> Floats:
        start = self.at_random
        return self.edge_model.better_table(self.stats, start, self.missing(start, hide))

    def settle(self, hide: Floats) -> tuple[Floats, Floats]:
        table = self.table(hide)
        return table, np.sum(self.count * self.missing(table, hide).nu, axis=(0, 1))

    def maximize(self, previous: Estimate | None) -> Estimate:
        bias = _best_bias(self.seen, self.settle, previous.hidden.item() if previous else 0.0)
        hide = _hiding_at(self.seen, bias)
        edges, non_edges, _ = self.seen.totals
        table = self.table(hide)
        missing, p = self.missing(table, hide), expit(self.edge_model.log_odds(table, self.level))
        log_missing = np.log(hide[0] * (1 - p) + hide[1] * p)
        loglik = np.sum(self.count * log_missing) + np.log1p(-hide) @ [non_edges, edges]
        estimate = self.edge_model.estimate(self.stats, table, previous, missing)
        estimate = estimate.plus(float(loglik), *self.gradient(table, missing, log_missing))
        return _with_rates(estimate, hide, bias)

    def gradient(
        self, table: Floats, missing: MissingPairs, log_missing: Floats
    ) -> tuple[Field, Floats | None]:
        """Of the missing pairs' terms: in τ, and in the masses."""
        log_pair = np.zeros((3, *table.shape))
        log_pair[MISSING] = log_missing
        return Field(log_pair), None

    def refined(self, estimate: Estimate) -> tuple[Estimate, Settle]:
        """The estimate to report, and the best fit near it as a function of the rates."""
        return estimate, self.settle

    def curvatures(self, table: Floats, missing: MissingPairs) -> tuple[Floats, Floats]:
        """Each cell's information, and how much it pulls on the hidden edges."""
        lost = (self.count * missing.nu * (1 - missing.nu))[0, 0]
        return self.stats.pairs.sum(axis=0) * table * (1 - table) - lost, lost

    def information(self, estimate: Estimate) -> Information:
        """That of the complete data, less that of the hidden edges. ρ0 and ρ1 are in log odds."""
        hide = hiding_of(estimate)
        edges, non_edges, _ = self.seen.totals
        count, _, nu = missing = self.missing(estimate.table, hide)
        cells, pull = self.curvatures(estimate.table, missing)
        slopes = (1 - hide) * [1, -1]  # of the shift
        trials = np.array([non_edges + np.sum(count * (1 - nu)), edges + np.sum(count * nu)])
        corner = np.diag(trials * hide * (1 - hide))
        corner -= np.outer(slopes, slopes) * np.sum(count * nu * (1 - nu))
        return Information(cells, -slopes[:, None, None] * pull, corner)

    def report(self, estimate: Estimate) -> tuple[Report, Floats]:
        """With the variances of the shared parameters, of which the rates are the last."""
        report, directed = self.edge_model.report(self.stats, estimate), self.seen.directed
        p, information = report.connectivity.value, self.information(estimate)
        alone = 1 / per_cell(np.maximum(information.cells, 1e-200), directed)
        report = replace(
            report,
            connectivity=Rate.with_variance(p, information.variances(directed)),
            errors=Errors.of(Rate.with_variance(p, alone)),
        )
        return report, np.diag(information.covariance())


class _ByBin(_ByCell):
    """Where nodes differ, the missing pairs count by bins of nodes with much the same θ too."""

    edge_model: DegreeCorrected

    def __init__(self, edge_model: TabularModel, stats: Statistics) -> None:
        super().__init__(edge_model, stats)
        self.bins = Bins(self.edge_model, stats)
        self.count, self.level = self.bins.count, self.bins.level

    def table(self, hide: Floats) -> Floats:
        """No more steps are taken: a table at its very top leans to the bins' error."""
        table = self.at_random * (1 - hide[0]) / (1 - hide[1])
        for _ in range(3):
            table = self.edge_model.better_table(self.stats, table, self.missing(table, hide))
        return table

    def gradient(
        self, table: Floats, missing: MissingPairs, log_missing: Floats
    ) -> tuple[Field, Floats]:
        per_mass = self.edge_model.exposure_share(table, missing) * table
        of_tau, of_masses = self.bins.by_node(log_missing + per_mass * self.level, per_mass)
        return Field(node=NodeTerm(of_tau, np.arange(len(of_tau), dtype=np.int32))), of_masses

    def refined(self, estimate: Estimate) -> tuple[Estimate, Settle]:
        """The bound takes each pair's rate at one value. Here it is spread about that.

        This is a part in a hundred of the slopes, but the likelihood is so flat that it is a fifth
        of the hidden edges.
        """
        events, information, exposure, *_ = self.stats.poisson
        # The variational distribution of θ is too sure, as it takes the hidden counts for observed.
        known = abs(self.information(estimate).cells.sum())
        spread, variance = self.bins.spreads((events.sum() + 1) / (known + 1))
        spread_out, tied = copy(self), self.edge_model.tied(self.stats)
        spread_out.level = np.concatenate([self.level * (1 - spread), self.level * (1 + spread)])
        spread_out.count = np.concatenate([self.count / 2] * 2)
        # The hidden counts beyond their information grow with the rate, and with its variance.
        exposure = exposure - (events - information) * (1 + variance / 2) / estimate.table

        def settle(hide: Floats) -> tuple[Floats, Floats]:
            table = estimate.table * estimate.sampling["rho1"] / (1 - hide[1])
            for _ in range(20):
                missing = spread_out.missing(table, hide)
                expected = (exposure + self.edge_model.missed_exposure(table, missing)) * table
                step = pooled(information - expected, tied) / pooled(information + 1, tied)
                table = table * np.exp(step.clip(-LONGEST_STEP, LONGEST_STEP))
                if np.sum(information * step**2) < 1e-8:
                    break
            return table, np.sum(missing.n_pairs * missing.nu, axis=(0, 1))

        bias = _best_bias(self.seen, settle, estimate.hidden.item())
        hide = _hiding_at(self.seen, bias)
        return _with_rates(estimate._replace(table=settle(hide)[0]), hide, bias), settle

    def curvatures(self, table: Floats, missing: MissingPairs) -> tuple[Floats, Floats]:
        """In log ω."""
        rate, share = table * self.level, self.edge_model.exposure_share(table, missing)
        lost = np.sum(self.count * rate**2 * share * (1 - share), axis=(0, 1))
        pull = np.sum(self.count * rate * (1 - share) * (1 - missing.nu), axis=(0, 1))
        tied = self.edge_model.tied(self.stats)
        return pooled(self.stats.poisson.information - lost, tied), pooled(pull, tied)

    def report(self, estimate: Estimate) -> tuple[Report, Floats]:
        """What the rates add to the variance of log ω adds to the edge model's own errors."""
        report, directed = self.edge_model.report(self.stats, estimate), self.seen.directed
        p, trials = report.connectivity
        information = self.information(estimate)
        given = information._replace(border=0 * information.border)
        with np.errstate(invalid="ignore"):
            added = information.variances(directed) - given.variances(directed)
        own = 1 / (np.maximum(trials, NO_TRIALS / 2) * np.maximum(p * (1 - p), FLOOR))
        rate = Rate.with_variance(p, own + np.nan_to_num(added, nan=np.inf).clip(0))
        return replace(report, connectivity=rate), np.diag(information.covariance())


class _ByPair:
    """With covariates, a pair of log odds η is missing with chance (1-ρ0)(1+e^(η+s)) / (1+e^η).

    So the likelihood is that of a regression which takes the missing pairs for non-edges, over that
    of one on the missing pairs alone with its log odds moved by the shift s. The shared parameters
    are the slopes, and then ρ0 and ρ1 in log odds.
    """

    def __init__(self, edge_model: Logistic, stats: Statistics) -> None:
        self.edge_model = edge_model
        self.stats = stats
        self.tau = stats.memberships.dense()
        self.whole = edge_model.regression.among([EDGE], [NON_EDGE, MISSING])
        self.lost = edge_model.regression.among([], [MISSING])
        self.zeros = np.zeros(stats.pairs[0].shape)

    def maximize(self, previous: Estimate | None) -> Estimate:
        if previous:
            start = np.append(previous.table, previous.shared)
        else:
            plain = Plain(self.edge_model.observation, self.edge_model.mask)
            without = _ByCell(plain, self.stats).maximize(None)
            rho = (1 - hiding_of(without)).clip(0.01, 0.99)
            start = np.append(self.edge_model.point_for(without.table), logit(rho))
        gamma, shared = split_point(start, self.stats.n_blocks)
        of_all, of_missing = log_expit(-gamma), log_expit(-gamma - shift_of(expit(-shared[-2:])))
        fit = ascend(lambda x: PairExpansion(x, self._terms(x, of_all, of_missing)), start, 1e-7, 1)
        odds0, odds1 = fit.shared[-2:]
        logs = fit.gamma + log_expit(odds1), log_expit(odds0), log_expit(-odds0) - of_missing
        estimate = estimate_at(fit, of_all + np.stack(np.broadcast_arrays(*logs)))
        return _with_rates(estimate, expit(-fit.shared[-2:]).clip(FLOOR), 0.0)

    def refined(self, estimate: Estimate) -> tuple[Estimate, Settle]:
        p, zeros = len(estimate.shared) - 2, self.zeros

        def settle(hide: Floats) -> tuple[Floats, Floats]:
            def expand(point: Floats) -> PairExpansion:
                terms = self._terms(np.append(point, -logit(hide)), zeros, zeros)
                slope = terms.shared_slope[:p]
                border = terms.border[:p]
                corner = terms.corner[:p, :p]
                return PairExpansion(
                    point, terms._replace(shared_slope=slope, border=border, corner=corner)
                )

            start = estimate.table + log(estimate.sampling["rho1"] / (1 - hide[1]))
            fit = ascend(expand, np.append(start, estimate.shared[:p]), 1e-5, max_steps=10)
            shifted, missing = fit.gamma + shift_of(hide), self.stats.pairs[MISSING]
            return fit.gamma, -self.lost.terms(
                self.tau, zeros, missing, zeros, shifted, fit.shared
            ).gamma_slope

        return estimate, settle

    def report(self, estimate: Estimate) -> tuple[Report, Floats]:
        point = np.append(estimate.table, estimate.shared)
        information = PairExpansion(point, self._terms(point, self.zeros, self.zeros)).information
        report = self.edge_model.report_given(self.stats, estimate, information)
        cells, border, corner = information
        # The profile has the error of the rates, so that of the slopes is at given rates.
        errors = report.errors.with_slopes(Information(cells, border[:-2], corner[:-2, :-2]))
        return replace(report, errors=errors), np.diag(information.covariance())

    def _terms(self, point: Floats, of_all: Floats, of_missing: Floats) -> PairTerms:
        """The last two are the regressions' baselines."""
        e, o, m = self.stats.pairs
        gamma, shared = split_point(point, self.stats.n_blocks)
        beta, log_odds, p = shared[:-2], shared[-2:], len(shared) - 2
        shifted = gamma + log_expit(-log_odds[1]) - log_expit(-log_odds[0])
        whole = self.whole.terms(self.tau, e, o + m, of_all, gamma, beta)
        lost = self.lost.terms(self.tau, 0 * m, m, of_missing, shifted, beta)

        rho, imputed = expit(log_odds), -lost.gamma_slope.sum()
        seen = np.array(self.edge_model.observation.totals, float)[[NON_EDGE, EDGE]]
        trials = seen + np.array([m.sum() - imputed, imputed])
        slopes = rho * [1, -1]  # of the shift
        corner = np.empty((p + 2, p + 2))
        corner[:p, :p] = whole.corner - lost.corner
        corner[p:, :p] = -np.outer(slopes, lost.border.sum(axis=(1, 2)))
        corner[:p, p:] = corner[p:, :p].T
        corner[p:, p:] = np.diag(trials * rho * (1 - rho))
        corner[p:, p:] -= np.outer(slopes, slopes) * lost.diagonal.sum()
        of_sampling = seen @ log_expit(log_odds) + m.sum() * log_expit(-log_odds[0])
        return PairTerms(
            value=whole.value - lost.value + of_sampling,
            field=whole.field - lost.field,
            gamma_slope=whole.gamma_slope - lost.gamma_slope,
            shared_slope=np.append(whole.shared_slope - lost.shared_slope, seen - rho * trials),
            diagonal=abs(whole.diagonal - lost.diagonal),
            border=np.vstack([whole.border - lost.border, -slopes[:, None, None] * lost.diagonal]),
            corner=corner,
        )
