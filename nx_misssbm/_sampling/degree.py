"""Star-degree sampling: a node of degree D is observed with probability σ(a + bD).

In a directed graph D is the out-degree.
"""

from dataclasses import replace

import numpy as np
from scipy.special import expit, logit

from .._base.types import Bools, Floats, Ints
from .._kernels.bernoulli import FLOOR
from .._kernels.field import Field, NodeTerm
from .._laws.base import EdgeLaw, TabularLaw
from .._laws.chances import Chances, owners
from .._laws.report import Report
from .._laws.tally import Estimate, Tally
from .._observations.covariates import Covariates
from .._observations.observation import MISSING, Observation
from .._statistics.activity import activity_of
from .._statistics.intervals import NO_TRIALS, Coefficient, Rate
from .base import Design, Population, numbers, sampled_nodes
from .block_node import BlockNode
from .degree_bound import Parameters, Point, Sums, Tiers

#: The tilt u varies smoothly with the known degree and the bound is flat in it, so a few tiers
#: lose very little. With many blocks there are fewer: the second is the most tiers times blocks.
_N_TIERS, _N_CLASSES = 4, 128
#: If b may be so large that one standard deviation of the degree moves the log odds by this, it
#: could as well be infinite.
_STEEPEST = 4.0
_FLAT = (
    "b is not identified: these data fit about as well however much being observed depends on the "
    "degree. The connectivity and the chances of the missing pairs depend on b. Compare with "
    "design='node', and report both."
)
_HIDDEN = (
    "b is not identified, and was held at 0: under reveals='row', nothing shows an unobserved "
    "node's propensity to send. The chances of the missing pairs take those nodes to be like the "
    "others of their block. Use design='node' or 'block-node', which assume just that."
)


class Degree(Design):
    name = "degree"
    node_centred = True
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
            int(np.clip(_N_CLASSES // tally.n_blocks, 1, _N_TIERS)),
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
        for _ in range(2 if previous else 8):
            before, best = best.value, best.stepped(hold_b=self._hides_b(law))
            if best.value - before < 1e-4:
                break
        (table, u, (a, b)), (log_node, exposure) = best.at, best.gradient()
        field = Field(node=NodeTerm(log_node, sums.tiers.kind))
        estimate = sums.law.estimate(tally, table, previous).plus(best.own, field, exposure)
        return estimate._replace(sampling={"a": float(a), "b": float(b)}, hidden=u)

    def _at_random(self, sums: Sums) -> Parameters:
        """The best parameters with b = 0, where the design is `Node`."""
        rho = np.clip(1 - self.observation.unobserved[self._sampled].mean(), FLOOR, 1 - FLOOR)
        u = np.zeros((sums.tiers.count, sums.tally.n_blocks))
        return Parameters(sums.law.best_table(sums.tally), u, np.array([logit(rho), 0]))

    def _top(self, law: EdgeLaw, tally: Tally, estimate: Estimate) -> Point:
        sums = self._sums(law, tally)
        u = np.zeros((sums.tiers.count, tally.n_blocks))
        tolerance = 1e-11 if tally.n_blocks <= _N_CLASSES // _N_TIERS else 1e-4
        return Point(sums, _parameters(estimate)._replace(u=u)).settled(tolerance)

    def if_missing(self, law: EdgeLaw, tally: Tally, estimate: Estimate) -> Chances:
        return _tilted(super().if_missing(law, tally, estimate), self._top(law, tally, estimate))

    def report(self, law: EdgeLaw, tally: Tally, estimate: Estimate) -> Report:
        top, report = self._top(law, tally, estimate), law.report(tally, estimate)
        sums, report = top.sums, report._replace(if_missing=_tilted(report.chances, top))
        (a, b), (p, trials) = top.at.psi.tolist(), report.connectivity
        other = None if self._hides_b(law) else _one_error_away(top)
        if other is None:
            warning = _HIDDEN if self._hides_b(law) else _FLAT
            sampling = {"a": Coefficient(a, np.inf), "b": Coefficient(b, np.inf)}
            return report._replace(sampling={**sampling}, warnings=[warning])
        point, distance = other
        moved_a, moved_b = (point.at.psi - top.at.psi) / distance
        moved = (
            sums.law.log_odds(point.at.table, 1.0) - sums.law.log_odds(top.at.table, 1.0)
        ) / distance
        # Where no pair was observed, the estimate rests on the degrees alone and runs to 0 or 1.
        own = 1 / (np.maximum(trials, FLOOR) * np.maximum(p * (1 - p), FLOOR))
        variance = np.where(trials > NO_TRIALS, own + moved**2, np.inf)
        shift = (_missing_log_odds(point) - _missing_log_odds(top)) / distance
        return report._replace(
            connectivity=Rate.with_variance(p, variance),
            errors=report.errors.sharing(shift[None]),
            sampling={
                "a": Coefficient(a, float(1 / top.regression.information[0, 0] + moved_a**2)),
                "b": Coefficient(b, float(moved_b**2)),
            },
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


def _missing_log_odds(point: Point) -> Floats:
    count, _, nu = point.hidden
    return np.log(
        ((count * nu).sum(axis=(0, 1)) + 1e-9) / ((count * (1 - nu)).sum(axis=(0, 1)) + 1e-9)
    )


def _one_error_away(top: Point) -> tuple[Point, float] | None:
    """A point on the flatter side of b's profile likelihood, and its distance in standard errors.

    The profile can be a long flat ridge, of which the curvature at the top tells nothing.
    """
    (weight, mean), (_, square) = information = top.regression.information
    spread = square - mean**2 / (weight + FLOOR)
    # A degree that separates the observed nodes from the others sends a and b to infinity.
    if not (information[0, 0] > 0.1 and spread > FLOOR):
        return None
    sides = []
    for sign in (-1, 1):
        point, reach = top, 2 / spread**0.5
        while True:
            step = top.at.psi[1] + sign * reach - point.at.psi[1]
            psi = point.at.psi + step * np.array([-mean / weight, 1])
            point = Point(top.sums, point.at._replace(psi=psi))
            for _ in range(100):
                before, point = point.value, point.stepped(hold_b=True)
                if point.value - before < 1e-3:
                    break
            if (fall := top.value - point.value) > 1.5:
                sides.append((point, float(np.sqrt(2 * fall))))
                break
            if reach * np.sqrt(spread / weight) > _STEEPEST:
                return None
            reach *= min(np.sqrt(2.2 / max(fall, 0.1)), 2)
    return max(sides, key=lambda side: abs(side[0].at.psi[1] - top.at.psi[1]) / side[1])
