"""Star-degree sampling: a node of degree D is observed with probability σ(a + bD).

An unobserved node's degree is its known degree d plus its missing edges. In a directed graph it is
the out-degree. The nodes are put in a few tiers by d, and a missing pair is an edge with
probability ν = σ(logit π[q,l] + u[tier, q] + u[tier', l]). Sums then run over tiers, not pairs.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.special import expit, log_expit, logit

from .._base.types import Bools, Floats
from .._chances import BlockChances, Chances
from .._kernels.bernoulli import FLOOR, fit_rates, fit_tilted_rates
from .._kernels.mask import read_only
from .._kernels.tally import Tally
from .._model import Estimate, Intervals, Model
from .._observation import EDGE, MISSING, NON_EDGE, Observation
from .._stats.intervals import NO_TRIALS, rate_interval, variances, wald
from .._stats.newton import Logistic
from .base import Data, Design, Population, numbers
from .block_node import BlockNode

#: The tilt u varies smoothly with d and the bound is flat in it, so a few tiers lose very little.
_N_TIERS = 4
_POINTS, _WEIGHTS = np.polynomial.hermite_e.hermegauss(9)
_WEIGHTS /= _WEIGHTS.sum()
_TINY = 1e-300


def known_degrees(observation: Observation) -> Floats:
    source, target = observation.listed(EDGE)
    ends = source if observation.directed else np.append(source, target)
    return np.bincount(ends, minlength=observation.n_nodes).astype(float)


class _Parameters(NamedTuple):
    gamma: Floats  # logit π
    u: Floats  # a row for each tier. Tier 0 is the observed nodes, whose u is 0.
    psi: Floats  # a and b


class Degree(Design):
    name = "degree"
    node_centred = True

    def __init__(self, data: Data) -> None:
        super().__init__(data)
        # A rate for each block stands in for its degree, and so keeps apart the blocks that differ
        # mainly in how often they were observed.
        self._guide = BlockNode(data)
        unobserved, degree = data.observation.unobserved, known_degrees(data.observation)
        self.seen_degrees, self.seen_counts = np.unique(degree[~unobserved], return_counts=True)
        # A class is the unobserved nodes of one known degree, and a tier is a run of classes.
        self.class_degrees, classes, counts = np.unique(
            degree[unobserved], return_inverse=True, return_counts=True
        )
        quantile = (np.cumsum(counts) - counts / 2) * _N_TIERS // max(len(classes), 1)
        self.class_tiers = 1 + np.unique(quantile, return_inverse=True)[1]
        self.n_tiers = 1 + self.class_tiers.max(initial=0)
        self.in_tier = (np.arange(self.n_tiers)[:, None] == self.class_tiers).astype(float)

        kind = np.zeros(len(degree), np.int32)
        kind[unobserved] = 1 + classes
        self._kind = read_only(kind)
        self._tier = np.append(0, self.class_tiers)[self._kind]
        self.members = [np.flatnonzero(self._tier == t) for t in range(1, self.n_tiers)]
        self.in_class = csr_array(
            (np.ones(len(classes)), (classes, np.flatnonzero(unobserved))),
            shape=(len(counts), len(degree)),
        )

    @staticmethod
    def draw(population: Population, *, a: float, b: float) -> Bools:
        degree = known_degrees(population.observation)
        rates = expit(numbers("a", a) + numbers("b", b) * degree)
        return population.rng.random(len(degree)) < rates

    @property
    def guide(self) -> Model:
        return self._guide

    def n_parameters(self, Q: int) -> int:
        return 2

    def maximize(self, tally: Tally, previous: Estimate | None) -> Estimate:
        sums = _Sums(self, tally)
        best = _Point(sums, previous.state if previous else self._at_random(tally))
        for _ in range(2 if previous else 8):
            before = best.value
            best = best.improved(best.at._replace(psi=best.at.psi + best.regression.step))
            best = best.improved(best.at._replace(u=best.next_tilts(), gamma=best.next_gamma()))
            if best.value - before < 1e-4:
                break
        gamma, _, (a, b) = best.at
        logs = np.stack([log_expit(gamma), log_expit(-gamma), np.zeros(gamma.shape)])
        sampling = {"a": float(a), "b": float(b)}
        return Estimate(best.value, expit(gamma), sampling, logs, best.field(), self._kind, best.at)

    def chances(self, tally: Tally, estimate: Estimate, *, missing: bool) -> Chances:
        if not missing:
            return BlockChances.of(estimate.connectivity, self.observation.n_nodes)
        return BlockChances(self._settled(tally, estimate).nu, self._tier)

    def intervals(self, tally: Tally, estimate: Estimate, z: float) -> Intervals:
        cells, (a, b) = self._variances(tally, estimate)
        # Where no pair was observed, the estimate rests on the degrees alone and runs to 0 or 1.
        cells = np.where(tally.pairs[EDGE] + tally.pairs[NON_EDGE] > NO_TRIALS, cells, np.inf)
        return {
            "connectivity": rate_interval(estimate.connectivity, cells, z),
            "a": wald(float(estimate.sampling["a"]), a, z),
            "b": wald(float(estimate.sampling["b"]), b, z),
        }

    def _variances(self, tally: Tally, estimate: Estimate) -> tuple[Floats, Floats]:
        """From differences of the bound's gradient in (a, b), with the tilts kept at their best."""
        top = self._settled(tally, estimate)
        pi, steps = estimate.connectivity, np.array([1e-4, 1e-4 / (1 + top.degrees.max(initial=0))])
        border, corner = np.empty((2, *pi.shape)), np.empty((2, 2))
        for k, step in enumerate(np.diag(steps)):
            moved = _Point(top.sums, top.at._replace(psi=top.at.psi + step)).settled()
            border[k] = (top.imputed - moved.imputed) / steps[k]
            corner[k] = (top.regression.gradient - moved.regression.gradient) / steps[k]
        lost = np.einsum("tsql,tsql->ql", top.sums.missing, top.nu * (1 - top.nu))
        diagonal = top.sums.pairs.sum(axis=0) * pi * (1 - pi) - lost
        cells, psi = variances(diagonal, border, (corner + corner.T) / 2, self.mask.directed)
        # A degree that separates the observed nodes from the others sends a and b to infinity.
        if not top.regression.information[0, 0] > 0.1:
            return self._variances_at_random(top), np.full(2, np.inf)
        return cells, psi

    def _variances_at_random(self, top: "_Point") -> Floats:
        pi, pairs = expit(top.at.gamma), top.sums.pairs
        information = (pairs[EDGE] + pairs[NON_EDGE]) * pi * (1 - pi)
        return variances(information, np.zeros((1, *pi.shape)), np.eye(1), self.mask.directed)[0]

    def _at_random(self, tally: Tally) -> _Parameters:
        """The best parameters with b = 0, where the design is `Node`."""
        pi, _, _ = fit_rates(tally.pairs[EDGE], tally.pairs[NON_EDGE])
        rho = np.clip(1 - self.observation.unobserved.mean(), FLOOR, 1 - FLOOR)
        return _Parameters(logit(pi), np.zeros((self.n_tiers, len(pi))), np.array([logit(rho), 0]))

    def _settled(self, tally: Tally, estimate: Estimate) -> "_Point":
        psi = np.array([estimate.sampling["a"], estimate.sampling["b"]])
        u = np.zeros((self.n_tiers, tally.n_blocks))
        return _Point(
            _Sums(self, tally), _Parameters(logit(estimate.connectivity), u, psi)
        ).settled()


class _Sums:
    """The totals of τ that the bound depends on."""

    def __init__(self, design: Degree, tally: Tally) -> None:
        self.design, self.directed = design, design.mask.directed
        self.by_class = (design.in_class @ tally.padded)[:, : tally.n_blocks]
        self.by_tier = design.in_tier @ self.by_class
        self.by_tier[0] = tally.sizes[0]
        ordered = self.by_tier[:, None, :, None] * self.by_tier[None, :, None, :]
        for t, members in enumerate(design.members, start=1):
            # A node is no neighbour of itself. On a dense graph, forgetting it would bias b.
            rows = tally.tau[members]
            ordered[t, t] = np.maximum(ordered[t, t] - rows.T @ rows, 0)
        ordered[0] = 0
        if not design.observation.row_only:
            ordered[:, 0] = 0
        #: [t,s,q,l]: the missing pairs from tier t and block q to tier s and block l, all told...
        self.missing = ordered if self.directed else ordered / 2
        #: ... and for one source, and for one target.
        self.targets = ordered / (self.by_tier[:, None, :, None] + _TINY)
        self.sources = ordered / (self.by_tier[None, :, None, :] + _TINY)
        self.pairs = tally.pairs.copy()
        self.pairs[MISSING] = self.missing.sum(axis=(0, 1))


class _Point:
    """The bound at some parameters, and the steps that lead up from there."""

    def __init__(self, sums: _Sums, at: _Parameters) -> None:
        self.sums, self.at = sums, at
        design, (gamma, u, (a, b)) = sums.design, at
        tilt = u[:, None, :, None] + (0 if sums.directed else u[None, :, None, :])
        log_odds = np.broadcast_to(gamma + tilt, sums.missing.shape)
        self.nu = expit(log_odds)
        self.divergence = self.nu * tilt + log_expit(-log_odds) - log_expit(-gamma)  # KL(ν‖π)

        # The number of a node's missing edges is taken as normal, and integrated by Gauss-Hermite.
        self.spreads = sums.targets * self.nu * (1 - self.nu)
        self.variance = self.spreads.sum(axis=(1, 3))
        mean = (sums.targets * self.nu).sum(axis=(1, 3))
        hidden = mean[..., None] + np.sqrt(self.variance)[..., None] * _POINTS
        self.degrees = design.class_degrees[:, None, None] + hidden[design.class_tiers]
        self.log_missed = log_expit(-a - b * self.degrees) @ _WEIGHTS

        self.value = float(
            np.sum(sums.pairs[EDGE] * log_expit(gamma) + sums.pairs[NON_EDGE] * log_expit(-gamma))
            - np.sum(sums.missing * self.divergence)
            + np.sum(sums.by_class * self.log_missed)
            + np.sum(design.seen_counts * log_expit(a + b * design.seen_degrees))
        )

    @cached_property
    def regression(self) -> Logistic:
        """The logistic regression of being observed on the degree, at the present ν."""
        design = self.sums.design
        degrees = np.append(design.seen_degrees, self.degrees)
        missed = (self.sums.by_class[..., None] * _WEIGHTS).ravel()
        yes = np.append(design.seen_counts.astype(float), np.zeros(len(missed)))
        no = np.append(np.zeros(len(design.seen_counts)), missed)
        return Logistic(np.column_stack([np.ones(len(degrees)), degrees]), yes, no, self.at.psi)

    @cached_property
    def imputed(self) -> Floats:
        """The expected number of missing edges between each two blocks."""
        return np.einsum("tsql,tsql->ql", self.sums.missing, self.nu)

    def next_tilts(self) -> Floats:
        """Newton's step to where u is what one more edge adds to E log σ(-a - bD)."""
        sums, (_, u, (a, b)) = self.sums, self.at
        rate = expit(a + b * self.degrees)
        mean_rate, curvature = (
            sums.design.in_tier @ (sums.by_class * (values @ _WEIGHTS)) / (sums.by_tier + _TINY)
            for values in (rate, b * b * rate * (1 - rate))
        )
        # An edge moves the variance of D as well as its mean.
        widening = (self.spreads * (1 - 2 * self.nu)).sum(axis=(1, 3)) / (self.variance + _TINY)
        target = -b * mean_rate - curvature * widening / 2
        return u + (target - u) / (1 + (1 if sums.directed else 2) * curvature * self.variance)

    def next_gamma(self) -> Floats:
        """The best connectivity if the odds of ν move with those of π."""
        gamma, missing = self.at.gamma, self.sums.pairs[MISSING]
        share = np.where(missing > FLOOR, self.imputed / (missing + _TINY), expit(gamma))
        tilt = np.exp(logit(share.clip(FLOOR, 1 - FLOOR)) - gamma)
        if not self.sums.directed:
            tilt = (tilt + tilt.T) / 2
        return logit(fit_tilted_rates(self.sums.pairs, tilt, 1.0))

    def improved(self, proposal: _Parameters) -> "_Point":
        """The point at `proposal`, or part of the way there, if it is no worse than this one."""
        for _ in range(4):
            if (point := _Point(self.sums, proposal)).value >= self.value:
                return point
            if self.value - point.value < 1e-7:
                break
            proposal = _Parameters(*((x + y) / 2 for x, y in zip(self.at, proposal, strict=True)))
        return self

    def settled(self) -> "_Point":
        """The point with the same π, a and b, and the tilts that go with them."""
        point = self
        for _ in range(100):
            u = point.next_tilts()
            if np.abs(u - point.at.u).max() < 1e-11:
                break
            point = _Point(self.sums, point.at._replace(u=u))
        return point

    def field(self) -> Floats:
        """λ for the observed nodes and then for each class: the bound's gradient in τ."""
        sums, u = self.sums, self.at.u
        # As the target of a missing pair, a node also changes the degree of the source.
        as_target = u[:, None, :, None] * self.nu - self.divergence
        by_tier = (sums.sources * as_target).sum(axis=(0, 2))
        if sums.directed:
            by_tier -= (sums.targets * self.divergence).sum(axis=(1, 3))
        return np.vstack([by_tier[0], by_tier[sums.design.class_tiers] + self.log_missed])
