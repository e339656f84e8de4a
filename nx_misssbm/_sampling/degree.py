"""Star-degree sampling: a node of degree D is observed with probability σ(a + bD).

In a directed graph D is the out-degree.
"""

from dataclasses import replace

import numpy as np
from scipy.special import expit, logit

from .._base.pairs import owners
from .._base.types import MISSING, Bools, Floats, Ints
from .._data.covariates import Covariates
from .._data.observation import Observation
from .._edge_models.base import EdgeModel, TabularModel
from .._edge_models.chances import Chances
from .._edge_models.degree_corrected import activity_of
from .._edge_models.report import Report
from .._edge_models.statistics import Estimate, Statistics
from .._kernels.bernoulli import FLOOR
from .._kernels.field import Field, NodeTerm
from .._statistics.intervals import NO_TRIALS, Coefficient, Measured, Rate
from .._statistics.profile import ProfileLikelihood, ProfilePoint, follow, variance_along
from .base import Design, Population, numbers, sampled_nodes
from .degree_bound import DegreeBins, Parameters, Point, Sums

#: The shift u varies smoothly with the known degree and the bound is flat in it, so a few bins
#: lose very little. With many blocks there are fewer: the second is the most bins times blocks.
_N_BINS, _N_CLASSES = 4, 128
#: b is not identified if the log-likelihood at an end of its profile is lower by less than this.
_IDENTIFIED = 1.5
_FLAT = (
    "b is not identified: these data fit about as well however much being observed depends on the "
    "degree. The connectivity and the chances of the missing pairs depend on b. Compare with "
    "design='node', and report both."
)
_HIDDEN = (
    "b is not identified, and was held at 0: under reveals='row', nothing shows an unobserved "
    "node's propensity to send. The chances of the missing pairs take those nodes to be like the "
    "others of their block, and the draws spread widely. Use design='node' or 'block-node', "
    "which assume just that."
)


class Degree(Design):
    name = "degree"
    node_centred = True
    at_random = False
    shifts_odds = True

    def __init__(self, observation: Observation, covariates: Covariates) -> None:
        super().__init__(observation, covariates)
        self._known, self._sampled = _known_degrees(observation), sampled_nodes(observation)
        self._bins: dict[tuple[int, bool], DegreeBins] = {}

    @staticmethod
    def draw(population: Population, *, a: float, b: float) -> Bools:
        degree = population.observation.degrees[0]
        rates = expit(numbers("a", a) + numbers("b", b) * degree)
        return population.rng.random(len(degree)) < rates

    def n_parameters(self, side: Ints) -> int:
        return 2

    def _hides_b(self, edge_model: EdgeModel) -> bool:
        """If nothing is seen of an unobserved node's θ for sending, b is held at 0.

        Only the shape of θ's prior would tell of it, and the bound then gets even its sign wrong.
        """
        return edge_model.nodes_differ and self.observation.reveals == "row"

    def _sums(self, edge_model: EdgeModel, stats: Statistics) -> Sums:
        assert isinstance(edge_model, TabularModel)
        most = min(max(_N_CLASSES // stats.n_blocks, 1), _N_BINS)
        if (key := (most, edge_model.nodes_differ)) not in self._bins:
            # Where nodes differ, the bins hold equal shares of the edges, so hubs have their own.
            weights = 1 + self._known * edge_model.nodes_differ
            unobserved = self.observation.unobserved
            self._bins[key] = DegreeBins(self._known, unobserved, self._sampled, weights, most)
        return Sums(edge_model, self._bins[key], stats)

    def maximize(
        self, edge_model: EdgeModel, stats: Statistics, previous: Estimate | None
    ) -> Estimate:
        sums = self._sums(edge_model, stats)
        best = Point(sums, _parameters(previous) if previous else self._at_random(sums))
        best = best.maximized(1e-2, 2 if previous else 12, self._hides_b(edge_model))
        table, u, (a, b) = best.at
        log_node, exposure = best.gradient()
        field = Field(node=NodeTerm(log_node, sums.bins.kind))
        estimate = sums.edge_model.estimate(stats, table, previous, best.hidden)
        estimate = estimate.plus(best.own, field, exposure)
        return estimate._replace(sampling={"a": float(a), "b": float(b)}, hidden=u)

    def _at_random(self, sums: Sums) -> Parameters:
        """The best parameters with b = 0, where the design is `Node`."""
        rho = np.clip(1 - self.observation.unobserved[self._sampled].mean(), FLOOR, 1 - FLOOR)
        u = np.zeros((sums.bins.count, sums.stats.n_blocks))
        return Parameters(sums.edge_model.best_table(sums.stats), u, np.array([logit(rho), 0]))

    def _top(
        self, edge_model: EdgeModel, stats: Statistics, estimate: Estimate, tolerance: float
    ) -> Point:
        sums = self._sums(edge_model, stats)
        u = np.zeros((sums.bins.count, stats.n_blocks))
        return Point(sums, _parameters(estimate)._replace(u=u)).settled(tolerance)

    def if_missing(self, edge_model: EdgeModel, stats: Statistics, estimate: Estimate) -> Chances:
        top = self._top(edge_model, stats, estimate, 1e-3)
        return _shifted(super().if_missing(edge_model, stats, estimate), top)

    def report(self, edge_model: EdgeModel, stats: Statistics, estimate: Estimate) -> Report:
        tolerance = 1e-11 if stats.n_blocks <= _N_CLASSES // _N_BINS else 1e-4
        top = self._top(edge_model, stats, estimate, tolerance)
        report = edge_model.report(stats, estimate)
        a, b = top.at.psi.tolist()
        p, trials = report.connectivity
        unknown: dict[str, Measured] = {"a": Coefficient(a, np.inf), "b": Coefficient(b, np.inf)}
        report = replace(report, if_missing=_shifted(report.chances, top), sampling=unknown)
        if self._hides_b(edge_model):
            return replace(_with_any_slope(report, edge_model, stats), warnings=[_HIDDEN])
        if not (points := _profile(top, self.observation.reveals == "row")):
            return replace(report, warnings=[_FLAT])

        logliks = np.array([point.loglik for point in points])
        falls = logliks.max() - logliks
        psi = np.array([point.at.psi for point in points])
        tables = np.array([top.sums.edge_model.log_odds(point.at.table, 1.0) for point in points])
        # Where no pair was observed, the estimate rests on the degrees alone and runs to 0 or 1.
        own = 1 / (np.maximum(trials, FLOOR) * np.maximum(p * (1 - p), FLOOR))
        added = variance_along(tables - tables[points.index(top)], falls)
        chances = np.array([_missing_chances(point) for point in points])
        profile = ProfileLikelihood.of(_missing_chances(top), chances, psi[:, 1], falls)
        report = replace(
            report,
            connectivity=Rate.with_variance(p, np.where(trials > NO_TRIALS, own + added, np.inf)),
            errors=report.errors._replace(profile=profile),
        )
        if min(falls[0], falls[-1]) < _IDENTIFIED:
            return replace(report, warnings=[_FLAT])
        of_a, of_b = variance_along(psi - top.at.psi, falls).tolist()
        of_a += 1 / top.information[0]
        return replace(report, sampling={"a": Coefficient(a, of_a), "b": Coefficient(b, of_b)})


def _with_any_slope(report: Report, edge_model: EdgeModel, stats: Statistics) -> Report:
    """As if b were standard normal, in log odds per standard deviation of the degree.

    The unobserved nodes' mean degree then differs from the others' by about that deviation.
    """
    degrees = edge_model.observation.degrees[0, ~edge_model.observation.unobserved]
    variation = degrees[degrees > 0].std() / degrees[degrees > 0].mean() if degrees.any() else 1.0
    missing = stats.pairs[MISSING] / (stats.pairs.sum(axis=0) + FLOOR)
    # Where pairs are likely edges, their number follows only this share of a step in the log odds.
    followed = np.maximum((1 - report.connectivity.value) * edge_model.response(stats), 0.5)
    return replace(
        report,
        connectivity=report.connectivity.widened((variation * missing) ** 2),
        errors=report.errors.sharing(variation / followed[None]),
    )


def _known_degrees(seen: Observation) -> Floats:
    """The observed edges, and those to be expected among a node's skipped answers."""
    known = seen.degrees[0]
    source, target = seen.listed(MISSING)
    if not len(source):
        return known
    theta, _, omega = activity_of(seen)
    chances = np.minimum(omega * theta[0, source] * theta[-1, target], 1)
    ends = [source] if seen.directed else [source, target]
    expected = sum(np.bincount(end, chances, seen.n_nodes) for end in ends)
    return known + np.round(4 * expected) / 4  # so that the classes stay few


def _parameters(estimate: Estimate) -> Parameters:
    psi = np.array([estimate.sampling["a"], estimate.sampling["b"]])
    return Parameters(estimate.table, estimate.hidden, psi)


def _shifted(chances: Chances, top: Point) -> Chances:
    nodes = chances.nodes
    bins, directed = top.sums.bins, top.sums.directed
    odds, u = np.ones((1 + directed, len(nodes.block))), np.pad(top.at.u, ((0, 1), (0, 0)))
    odds[0] = np.exp(u[bins.of_node[owners(nodes.indptr)], nodes.block])
    return replace(chances, nodes=nodes._replace(odds=odds))


def _missing_chances(point: Point) -> Floats:
    count, _, nu = point.hidden
    sums = np.array([count * nu, count]).sum(axis=(1, 2)) + 1e-9
    edges, pairs = sums if point.sums.directed else sums + sums.swapaxes(1, 2)
    return edges / (pairs + 1e-9)


def _profile(top: Point, both_signs: bool) -> list[Point]:
    """Points along b's profile likelihood, in order. There are none if b has run off to infinity.

    Where only the respondents' degrees are seen, a slope shows in their being too alike, which
    either sign of b brings about. The valley between `both_signs` is then crossed.
    """
    weight, mean, square = top.information
    spread, b = square - mean**2 / (weight + FLOOR), float(top.at.psi[1])
    if not (weight > 0.1 and spread > FLOOR):
        return []

    def step(before: ProfilePoint, slope: float) -> ProfilePoint:
        psi = before.fit.at.psi + (slope - before.place) * np.array([-mean / weight, 1])
        best = Point(top.sums, before.fit.at._replace(psi=psi)).maximized(1e-3, 100, hold_b=True)
        return ProfilePoint(slope, top.loglik - best.loglik, best)

    # If a standard deviation of the degree moves the log odds by 4, b could as well be infinite.
    furthest, other = 4 * np.sqrt(weight / spread), -b if both_signs else b
    ends = (min(b, other) - furthest, max(b, other) + furthest)
    longest = max(furthest, abs(b - other)) / 6
    points = follow(step, ProfilePoint(b, 0.0, top), ends, spread**-0.5, lambda _: longest, other)
    return [point.fit for point in points]
