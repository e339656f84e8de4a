"""Star-degree sampling: a node of degree D is observed with probability σ(a + bD).

In a directed graph D is the out-degree.
"""

from dataclasses import replace

import numpy as np
from scipy.special import expit, logit

from .._base.types import Bools, Floats, Ints
from .._data.covariates import Covariates
from .._data.observation import MISSING, Observation
from .._edge_models.base import EdgeLaw, TabularLaw
from .._edge_models.chances import Chances, owners
from .._edge_models.report import Report
from .._edge_models.tally import Estimate, Tally
from .._kernels.bernoulli import FLOOR
from .._kernels.field import Field, NodeTerm
from .._statistics.activity import activity_of
from .._statistics.intervals import NO_TRIALS, Coefficient, Measured, Rate
from .._statistics.ridge import DEEPEST, Ridge, next_stride, variance_along
from .base import Design, Population, numbers, sampled_nodes
from .block_node import BlockNode
from .degree_bound import Parameters, Point, Sums, Tiers

#: The tilt u varies smoothly with the known degree and the bound is flat in it, so a few tiers
#: lose very little. With many blocks there are fewer: the second is the most tiers times blocks.
_N_TIERS, _N_CLASSES = 4, 128
#: If b may be so large that one standard deviation of the degree moves the log odds by this, it
#: could as well be infinite.
_STEEPEST = 4.0
#: It may be, if the log-likelihood there is lower by less than this.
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
    only_follows = True

    def __init__(self, observation: Observation, covariates: Covariates) -> None:
        super().__init__(observation, covariates)
        self._known, self._sampled = _known_degrees(observation), sampled_nodes(observation)
        self._tiers: dict[tuple[int, bool], Tiers] = {}

    @staticmethod
    def draw(population: Population, *, a: float, b: float) -> Bools:
        degree = population.observation.degrees[0]
        rates = expit(numbers("a", a) + numbers("b", b) * degree)
        return population.rng.random(len(degree)) < rates

    def guide(self, law: EdgeLaw) -> type[Design]:
        """A rate for each block parts those that differ mainly in how often they were seen."""
        return BlockNode

    def n_parameters(self, side: Ints) -> int:
        return 2

    def _hides_b(self, law: EdgeLaw) -> bool:
        """If nothing is seen of an unobserved node's θ for sending, b is held at 0.

        Only the shape of θ's prior would tell of it, and the bound then gets even its sign wrong.
        """
        return law.nodes_differ and self.observation.reveals == "row"

    def _sums(self, law: EdgeLaw, tally: Tally) -> Sums:
        assert isinstance(law, TabularLaw)
        key = most, nodes_differ = (
            min(max(_N_CLASSES // tally.n_blocks, 1), _N_TIERS),
            law.nodes_differ,
        )
        if key not in self._tiers:
            # Where nodes differ, the tiers hold equal shares of the edges, so that hubs have
            # theirs.
            weights = 1 + self._known * nodes_differ
            unobserved = self.observation.unobserved
            self._tiers[key] = Tiers(self._known, unobserved, self._sampled, weights, most)
        return Sums(law, self._tiers[key], tally)

    def maximize(self, law: EdgeLaw, tally: Tally, previous: Estimate | None) -> Estimate:
        sums = self._sums(law, tally)
        best = Point(sums, _parameters(previous) if previous else self._at_random(sums))
        best = best.climbed(1e-2, 2 if previous else 12, self._hides_b(law))
        (table, u, (a, b)), (log_node, exposure) = best.at, best.gradient()
        field = Field(node=NodeTerm(log_node, sums.tiers.kind))
        estimate = sums.law.estimate(tally, table, previous, best.hidden)
        estimate = estimate.plus(best.own, field, exposure)
        return estimate._replace(sampling={"a": float(a), "b": float(b)}, hidden=u)

    def _at_random(self, sums: Sums) -> Parameters:
        """The best parameters with b = 0, where the design is `Node`."""
        rho = np.clip(1 - self.observation.unobserved[self._sampled].mean(), FLOOR, 1 - FLOOR)
        u = np.zeros((sums.tiers.count, sums.tally.n_blocks))
        return Parameters(sums.law.best_table(sums.tally), u, np.array([logit(rho), 0]))

    def _top(self, law: EdgeLaw, tally: Tally, estimate: Estimate, tolerance: float) -> Point:
        sums = self._sums(law, tally)
        u = np.zeros((sums.tiers.count, tally.n_blocks))
        return Point(sums, _parameters(estimate)._replace(u=u)).settled(tolerance)

    def if_missing(self, law: EdgeLaw, tally: Tally, estimate: Estimate) -> Chances:
        top = self._top(law, tally, estimate, 1e-3)
        return _tilted(super().if_missing(law, tally, estimate), top)

    def report(self, law: EdgeLaw, tally: Tally, estimate: Estimate) -> Report:
        tolerance = 1e-11 if tally.n_blocks <= _N_CLASSES // _N_TIERS else 1e-4
        top, report = self._top(law, tally, estimate, tolerance), law.report(tally, estimate)
        (a, b), (p, trials) = top.at.psi.tolist(), report.connectivity
        unknown: dict[str, Measured] = {"a": Coefficient(a, np.inf), "b": Coefficient(b, np.inf)}
        report = report._replace(if_missing=_tilted(report.chances, top), sampling=unknown)
        if self._hides_b(law):
            return _with_any_slope(report, law, tally)._replace(warnings=[_HIDDEN])
        if not (points := _profile(top, self.observation.reveals == "row")):
            return report._replace(warnings=[_FLAT])

        logliks = np.array([point.loglik for point in points])
        falls = logliks.max() - logliks
        psi = np.array([point.at.psi for point in points])
        tables = np.array([top.sums.law.log_odds(point.at.table, 1.0) for point in points])
        # Where no pair was observed, the estimate rests on the degrees alone and runs to 0 or 1.
        own = 1 / (np.maximum(trials, FLOOR) * np.maximum(p * (1 - p), FLOOR))
        added = variance_along(tables - tables[points.index(top)], falls)
        chances = np.array([_missing_chances(point) for point in points])
        ridge = Ridge.of(_missing_chances(top), chances, psi[:, 1], falls)
        report = report._replace(
            connectivity=Rate.with_variance(p, np.where(trials > NO_TRIALS, own + added, np.inf)),
            errors=report.errors._replace(ridge=ridge),
        )
        if min(falls[0], falls[-1]) < _IDENTIFIED:
            return report._replace(warnings=[_FLAT])
        of_a, of_b = variance_along(psi - top.at.psi, falls).tolist()
        of_a += 1 / top.information[0]
        return report._replace(sampling={"a": Coefficient(a, of_a), "b": Coefficient(b, of_b)})


def _with_any_slope(report: Report, law: EdgeLaw, tally: Tally) -> Report:
    """As if b were standard normal, in log odds per standard deviation of the degree.

    The unobserved nodes' mean degree then differs from the others' by about that deviation.
    """
    degrees = law.observation.degrees[0, ~law.observation.unobserved]
    doubt = degrees[degrees > 0].std() / degrees[degrees > 0].mean() if degrees.any() else 1.0
    missing = tally.pairs[MISSING] / (tally.pairs.sum(axis=0) + FLOOR)
    # Where pairs are likely edges, their number follows only this share of a step in the log odds.
    followed = np.maximum((1 - report.connectivity.value) * law.response(tally), 0.5)
    return report._replace(
        connectivity=report.connectivity.widened((doubt * missing) ** 2),
        errors=report.errors.sharing(doubt / followed[None]),
    )


def _known_degrees(seen: Observation) -> Floats:
    """The observed edges, and those to be expected among a node's skipped answers."""
    known, (source, target) = seen.degrees[0], seen.listed(MISSING)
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


def _tilted(chances: Chances, top: Point) -> Chances:
    nodes, (tiers, directed) = chances.nodes, (top.sums.tiers, top.sums.directed)
    odds, u = np.ones((1 + directed, len(nodes.block))), np.pad(top.at.u, ((0, 1), (0, 0)))
    odds[0] = np.exp(u[tiers.of_node[owners(nodes.indptr)], nodes.block])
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
    spread, b = square - mean**2 / (weight + FLOOR), top.at.psi[1]
    if not (weight > 0.1 and spread > FLOOR):
        return []
    points, furthest = [top], _STEEPEST * np.sqrt(weight / spread)
    for sign in (-1, 1):
        point, fall, reach, stride = top, 0.0, 0.0, spread**-0.5
        crossing = -2 * sign * b * both_signs
        while reach < crossing or (fall < DEEPEST and reach < max(crossing, 0) + furthest):
            if fall > DEEPEST:
                stride = max(stride, crossing / 6)
            reach += (stride := min(stride, max(furthest, crossing) / 6))
            point = _best_at(point, point.at.psi + sign * stride * np.array([-mean / weight, 1]))
            points.append(point)
            before, fall = fall, top.loglik - point.loglik
            stride = next_stride(stride, before, fall)
    return sorted(points, key=lambda point: point.at.psi[1])


def _best_at(start: Point, psi: Floats) -> Point:
    """The top of the bound with b held."""
    return Point(start.sums, start.at._replace(psi=psi)).climbed(1e-3, 100, hold_b=True)
