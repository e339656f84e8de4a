"""Double-standard sampling: an edge is observed with probability ρ1, and a non-edge with ρ0."""

from operator import itemgetter

import numpy as np
from scipy.special import expit, logit

from .._base.types import Floats, Ints
from .._data.observation import EDGE, MISSING
from .._edge_models.base import EdgeLaw, Settle, Term
from .._edge_models.chances import Chances
from .._edge_models.report import Report
from .._edge_models.tally import Estimate, Tally
from .._edge_models.thinning import log_odds_shift
from .._kernels.bernoulli import FLOOR
from .._statistics.intervals import Information, Rate, per_cell
from .._statistics.ridge import DEEPEST, Ridge, next_stride, variance_along
from .base import (
    VIEW_OF_MISSING_PAIRS,
    Design,
    PairRates,
    Population,
    numbers,
    terms_of_missing_pairs,
)
from .uniform import Dyad

#: The ridge ends where all but this share of the missing pairs are edges, or non-edges.
_MARGIN = 1e-4
#: An end of the ridge is near if the log-likelihood there is lower by less than this.
_NEAR = 0.5
_MOST_FLATTENING = 4.0
#: With propensities the ridge's top expects some 7% too few edges. Chosen on planted graphs.
_TIERED = 1.5
_UNIDENTIFIED = (
    "rho0 and rho1 are not identified: the double standard needs blocks that differ in their "
    "connectivity. Fit design='dyad', or more blocks."
)


class DoubleStandard(Design):
    name = "double-standard"
    node_centred = False
    at_random = False
    revises_views = True

    @staticmethod
    def draw(population: Population, *, rho0: float, rho1: float) -> PairRates:
        rho0, rho1 = numbers("rho0", rho0, rates=True), numbers("rho1", rho1, rates=True)
        return PairRates(lambda source, target, is_edge: rho1 if is_edge else rho0, rho0, rho0)

    def n_parameters(self, side: Ints) -> int:
        return 2

    def guide(self, law: EdgeLaw) -> type[Design] | None:
        """Where nodes differ, each step sums the missing pairs anew for every node."""
        return Dyad if law.nodes_differ else None

    def maximize(self, law: EdgeLaw, tally: Tally, previous: Estimate | None) -> Estimate:
        return law.maximize_thinned(tally, previous)

    def views(
        self, law: EdgeLaw, tally: Tally | None = None, estimate: Estimate | None = None
    ) -> Floats:
        """A missing pair is part of an edge or of a non-edge, by how well it tells cells apart.

        The cells are two: one as dense as the graph, and one as dense as an edge's usually is.
        Before a fit there is no telling, and faint blocks may show only in what is missing. The
        plain law looks there too. Communities would split for its noise, as their cells are free.
        """
        views, seen = super().views(law), self.observation
        if not min(seen.totals):
            return views
        if not (tally and estimate):
            return views if law.nodes_differ else np.array([*views, VIEW_OF_MISSING_PAIRS])
        rho = np.array([estimate.sampling["rho1"], estimate.sampling["rho0"]])
        edges, non_edges = tally.pairs[:2] / rho[:, None, None]
        dense = np.sum(edges**2 / (edges + non_edges + FLOOR)) / edges.sum()
        p = np.array([0.9 * edges.sum() / (edges + non_edges).sum(), min(dense, 0.99)])
        of_missing, of_edge, of_non_edge = np.diff(np.log([(1 - rho) @ [p, 1 - p], p, 1 - p]))[:, 0]
        if of_missing / of_edge < 0:
            views[0, MISSING, 1] = of_missing / of_non_edge
        elif not seen.n_unobserved:  # `place_nodes` knows no θ of an unlisted edge
            views[0, MISSING] = of_missing / of_edge
        return views

    def terms(self, tally: Tally) -> list[Term]:
        return terms_of_missing_pairs(tally)

    def if_missing(self, law: EdgeLaw, tally: Tally, estimate: Estimate) -> Chances:
        return super().if_missing(law, tally, estimate).moved(log_odds_shift(estimate))

    def if_observed(self, report: Report) -> Chances:
        return report.chances.moved(
            np.log(report.sampling["rho1"].value / report.sampling["rho0"].value)
        )

    def report(self, law: EdgeLaw, tally: Tally, estimate: Estimate) -> Report:
        settle = law.thinned_at(tally, estimate)
        estimate = law.refined_thinned(estimate, settle)
        cells, border, corner = information = law.information_thinned(tally, estimate)
        report = law.report_given(tally, estimate, information)
        if len(border) > 2:  # the ridge has the error of the rates, so this is at given rates
            given = Information(cells, border[:-2], corner[:-2, :-2])
            report = report._replace(errors=report.errors.with_slopes(given))
        variances = np.diag(information.covariance())
        rho0, rho1 = (
            Rate.with_variance(estimate.sampling[f"rho{k}"], variances[k - 2]) for k in (0, 1)
        )
        report = report._replace(
            if_missing=report.chances.moved(log_odds_shift(estimate)),
            sampling={"rho0": rho0, "rho1": rho1},
            warnings=report.warnings if np.isfinite(variances).all() else [_UNIDENTIFIED],
        )
        return _with_ridge(report, law, tally, settle) if min(self.observation.totals) else report


def _with_ridge(report: Report, law: EdgeLaw, tally: Tally, settle: Settle) -> Report:
    """With the doubt about how many of the missing pairs are edges."""
    (p, trials), (rho0, rho1) = report.connectivity, report.sampling.values()
    assert isinstance(rho1, Rate)
    at_top = settle(1 - np.array([rho0.value, rho1.value]))[1]
    places, falls, hidden = _profile(law, settle, rho1)
    if min(falls[0], falls[-1]) < _NEAR:  # the information at a boundary is no guide
        edges = tally.pairs[EDGE] + FLOOR
        variance = variance_along(np.log((edges + hidden) / (edges + at_top)), falls)
        own = Rate(p, per_cell(tally.observed, law.observation.directed))
        trials = np.minimum(trials, own.widened(variance).trials)
    missing = tally.pairs[MISSING] + 1e-300
    centre, points = (logit((x / missing).clip(FLOOR, 1 - FLOOR)) for x in (at_top, hidden))
    points = centre + (points - centre) / law.response(tally)
    # The prior is flat in the logarithm of the number of all edges.
    ridge = Ridge.of(expit(centre), expit(points), np.log(places), falls)
    return report._replace(connectivity=Rate(p, trials), errors=report.errors._replace(ridge=ridge))


def _profile(law: EdgeLaw, settle: Settle, top: Rate) -> tuple[Floats, Floats, Floats]:
    """Values of ρ1, the fall of the likelihood from `top` to each, and the edges hidden there."""
    edges, non_edges, missing = law.observation.totals

    def at(rho1: float) -> tuple[float, Floats]:
        """The two rates imply a number of hidden edges. The slope is towards the table's own."""
        implied = edges * (1 - rho1) / rho1
        rho0 = non_edges / (non_edges + missing - implied)
        hidden = settle(1 - np.array([rho0, rho1]))[1]
        per_edge = (hidden.sum() - implied) * (rho1 / implied + rho0 / (missing - implied))
        return -per_edge * edges / rho1**2, hidden

    limits = edges / (edges + missing * np.array([1 - _MARGIN, _MARGIN * min(edges / missing, 1)]))
    start = float(np.clip(top.value, *limits))
    first, hidden = at(start)
    # A law that holds the propensities still as the rates move makes the ridge too steep.
    probe = float(np.clip(start * (1 - 0.1 * edges**-0.5), *limits))
    variance = float(top.value * (1 - top.value) / (top.trials + 1e-100))
    steepness = (at(probe)[0] - first) / (start - probe) * variance if start > probe else 1.0
    flattening = min(steepness, _MOST_FLATTENING) if steepness > 1 else 1.0
    flattening *= _TIERED if law.nodes_differ else 1
    points = [(start, 0.0, hidden)]
    for limit, sign in zip(limits, (-1, 1), strict=True):
        rho1, fall, slope, stride = start, 0.0, first, start * edges**-0.5
        while fall < DEEPEST and rho1 != limit:
            stride = min(stride, rho1 / 4, np.ptp(limits) / 8)
            further = float(np.clip(rho1 + sign * stride, *limits))
            new_slope, hidden = at(further)
            new_fall = fall - (further - rho1) * (slope + new_slope) / (2 * flattening)
            stride = next_stride(stride, fall, new_fall)
            rho1, fall, slope = further, new_fall, new_slope
            points.append((rho1, fall, hidden))
    places, falls, hidden = map(np.array, zip(*sorted(points, key=itemgetter(0)), strict=True))
    return places, falls, hidden
