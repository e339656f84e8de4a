"""Double-standard sampling: an edge is observed with probability ρ1, and a non-edge with ρ0.

`double_standard_likelihood` has the M-step. This module draws samples, and reports on a fit.
"""

from dataclasses import replace

import numpy as np
from scipy.special import expit, logit

from .._base.types import EDGE, MISSING, Floats, Ints
from .._constants import BINNED_WIDENING
from .._edge_models.base import EdgeModel
from .._edge_models.chances import Chances
from .._edge_models.report import Report
from .._edge_models.statistics import Estimate, Statistics
from .._kernels.bernoulli import FLOOR
from .._statistics.intervals import Rate, per_cell
from .._statistics.profile import ProfileLikelihood, ProfilePoint, follow, variance_along
from .base import Design, PairRates, Population, numbers
from .bins import bins_for
from .double_standard_likelihood import Settle, hiding_of, likelihood_of, shift_of

_UNIDENTIFIED = (
    "rho0 and rho1 are not identified: the double standard needs blocks that differ in their "
    "connectivity. Fit design='dyad', or more blocks."
)


class DoubleStandard(Design):
    name = "double-standard"
    node_centred = False
    at_random = False
    shifts_odds = True
    is_weakly_identified = True

    @staticmethod
    def draw(population: Population, *, rho0: float, rho1: float) -> PairRates:
        rho0, rho1 = numbers("rho0", rho0, rates=True), numbers("rho1", rho1, rates=True)
        return PairRates(lambda source, target, is_edge: rho1 if is_edge else rho0, rho0, rho0)

    def n_parameters(self, side: Ints) -> int:
        return 2

    def n_bins(self, edge_model: EdgeModel, Q: int) -> int:
        return bins_for(edge_model.start[0], Q) if edge_model.nodes_differ else 0

    def maximize(
        self, edge_model: EdgeModel, stats: Statistics, previous: Estimate | None
    ) -> Estimate:
        return likelihood_of(edge_model, stats).maximize(previous)

    def if_missing(self, edge_model: EdgeModel, stats: Statistics, estimate: Estimate) -> Chances:
        return super().if_missing(edge_model, stats, estimate).moved(shift_of(hiding_of(estimate)))

    def if_observed(self, report: Report) -> Chances:
        rho0, rho1 = (rate.value for rate in report.sampling.values())
        return report.chances.moved(np.log(rho1 / rho0))

    def report(self, edge_model: EdgeModel, stats: Statistics, estimate: Estimate) -> Report:
        likelihood = likelihood_of(edge_model, stats)
        estimate, settle = likelihood.refined(estimate)
        report, variances = likelihood.report(estimate)
        rho0, rho1 = map(Rate.with_variance, 1 - hiding_of(estimate), variances[-2:])
        report = replace(
            report,
            if_missing=report.chances.moved(shift_of(hiding_of(estimate))),
            sampling={"rho0": rho0, "rho1": rho1},
            warnings=report.warnings if np.isfinite(variances).all() else [_UNIDENTIFIED],
        )
        if not min(self.observation.totals):
            return report

        # The uncertainty of how many of the missing pairs are edges.
        p, trials = report.connectivity
        at_top = settle(hiding_of(estimate))[1]
        places, falls, fits = zip(*_profile(edge_model, settle, rho1), strict=True)
        hidden = np.array([edges for _, edges in fits])
        if min(falls[0], falls[-1]) < 0.5:  # the information at a boundary is no guide
            edges = stats.pairs[EDGE] + FLOOR
            variance = variance_along(np.log((edges + hidden) / (edges + at_top)), np.array(falls))
            own = Rate(p, per_cell(stats.observed, self.observation.directed))
            trials = np.minimum(trials, own.widened(variance).trials)
        missing = stats.pairs[MISSING] + 1e-300
        centre, points = (logit((x / missing).clip(FLOOR, 1 - FLOOR)) for x in (at_top, hidden))
        points = centre + (points - centre) / edge_model.response(stats)
        # The prior is flat in the logarithm of the number of all edges.
        profile = ProfileLikelihood.of(
            expit(centre), expit(points), np.log(places), np.array(falls)
        )
        errors = report.errors._replace(profile=profile)
        return replace(report, connectivity=Rate(p, trials), errors=errors)


def _profile(edge_model: EdgeModel, settle: Settle, top: Rate) -> list[ProfilePoint]:
    """Of ρ1. A point's fit is the likelihood's slope there, and the edges hidden in each cell."""
    edges, non_edges, missing = edge_model.observation.totals

    def fit_at(rho1: float) -> tuple[float, Floats]:
        """The two rates imply a number of hidden edges. The slope is towards the table's own."""
        implied = edges * (1 - rho1) / rho1
        rho0 = non_edges / (non_edges + missing - implied)
        hidden = settle(1 - np.array([rho0, rho1]))[1]
        per_edge = (hidden.sum() - implied) * (rho1 / implied + rho0 / (missing - implied))
        return -per_edge * edges / rho1**2, hidden

    # At its ends nearly all of the missing pairs are edges, or nearly none.
    ends = edges / (edges + missing * np.array([1 - 1e-4, 1e-4 * min(edges / missing, 1)]))
    place = float(np.clip(top.value, *ends))
    start = ProfilePoint(place, 0.0, fit_at(place))
    # Holding the propensities still as the rates move makes the profile too steep.
    probe, flattening = float(np.clip(place * (1 - 0.1 * edges**-0.5), *ends)), 1.0
    if probe < place:
        variance = top.value * (1 - top.value) / (top.trials + 1e-100)
        steepness = (fit_at(probe)[0] - start.fit[0]) / (place - probe) * variance
        flattening = float(min(steepness, 4)) if steepness > 1 else 1.0
    if edge_model.nodes_differ:
        flattening *= BINNED_WIDENING

    def step(before: ProfilePoint, rho1: float) -> ProfilePoint:
        fit = fit_at(rho1)
        rise = (rho1 - before.place) * (before.fit[0] + fit[0]) / 2
        return ProfilePoint(rho1, before.fall - rise / flattening, fit)

    return follow(step, start, ends, place * edges**-0.5, lambda x: min(x / 4, np.ptp(ends) / 8))
