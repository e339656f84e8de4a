"""The bound of star-degree sampling, at fixed memberships.

An unobserved node's degree is its known degree d plus its missing edges. The unobserved nodes are
put in a few tiers by d, and a missing pair is an edge with the law's log odds moved by
u[tier, q] + u[tier', l]. Sums then run over tiers, not pairs. Arrays of pairs have the axes
[source's tier, target's tier, q, l].
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.special import expit, log_expit

from .._base.types import Bools, Floats
from .._kernels.memberships import SHAPE, as_dense
from .._laws.base import Hidden, TabularLaw
from .._laws.tally import Tally
from .._statistics.newton import Logistic

_POINTS, _WEIGHTS = np.polynomial.hermite_e.hermegauss(9)
_WEIGHTS /= _WEIGHTS.sum()
_TINY = 1e-300


class Tiers:
    """A class is the unobserved nodes of one known degree, and a tier is a run of classes.

    The observed nodes come last, as one class and one tier. `weights` sets the tiers' sizes.
    """

    def __init__(
        self, degree: Floats, unobserved: Bools, sampled: Bools, weights: Floats, most: int
    ) -> None:
        self.seen_degrees, self.seen_counts = np.unique(degree[~unobserved], return_counts=True)
        # The nodes of a side that was never sampled have classes of their own, with no say in a or
        # b.
        keys, classes = np.unique((degree + 1j * sampled)[unobserved], return_inverse=True)
        self.degrees, self.sampled, self.n_members = keys.real, keys.imag, np.bincount(classes)
        sizes = np.bincount(classes, weights[unobserved])
        quantile = (np.cumsum(sizes) - sizes / 2) * most // max(sizes.sum(), _TINY)
        self.of_class = np.unique(quantile, return_inverse=True)[1]
        self.count = self.of_class.max(initial=-1) + 1
        self.in_tier = (np.arange(self.count)[:, None] == self.of_class).astype(float)

        self.kind = np.full(len(degree), len(sizes), np.int32)
        self.kind[unobserved] = classes
        self.of_kind = np.append(self.of_class, self.count)
        self.of_node = self.of_kind[self.kind]
        self.members = [np.flatnonzero(self.of_node == t) for t in range(self.count)]
        in_order = np.flatnonzero(unobserved)[classes.argsort(kind="stable")]
        rows = np.ones(len(classes)), in_order, np.append(0, self.n_members.cumsum())
        self.in_class = csr_array(rows, shape=(len(sizes), len(degree)))


class Parameters(NamedTuple):
    table: Floats
    u: Floats  # a row for each tier
    psi: Floats  # a and b


class Sums:
    """The totals of τ and of the masses that the bound depends on."""

    def __init__(self, law: TabularLaw, tiers: Tiers, tally: Tally) -> None:
        self.law, self.tiers, self.tally = law, tiers, tally
        self.directed, held = law.mask.directed, tally.held
        tau = held.matrix()
        self.by_class, *masses = (
            as_dense(tiers.in_class @ (held.matrix(c) if c else tau))
            for c in range(1 + held.n_ends)
        )
        #: The observed nodes are targets of missing pairs only if respondents named their own ties.
        n_targets = tiers.count + (law.observation.reveals == "row")
        by_tier = np.array(
            [
                np.vstack([np.einsum("tc,cq->tq", tiers.in_tier, sums), tally.totals[2 * c]])
                for c, sums in enumerate([self.by_class, *masses])
            ]
        )
        self.by_tier = by_tier[0, :-1]
        ordered = self.by_tier[:, None, :, None] * by_tier[0, None, :n_targets, None, :]
        for t, members in enumerate(tiers.members):
            # A node is no neighbour of itself. On a dense graph, forgetting it would bias b.
            rows = tau[members]
            ordered[t, t] = np.maximum(ordered[t, t] - as_dense(rows.T @ rows), 0)
        ordered *= tally.exists
        #: The missing pairs all told, for one source, and for one target.
        self.missing = ordered if self.directed else ordered / 2
        self.targets = ordered / (self.by_tier[:, None, :, None] + _TINY)
        self.sources = ordered / (by_tier[0, None, :n_targets, None, :] + _TINY)

        #: Mean θ by end, tier and block; each class's over its tier's; and Var θ / θ² in a class.
        self.theta = (by_tier[1:] + 1e-9) / (by_tier[0] + 1e-9)
        self.level, self.scale, self.dispersion = np.ones((1, 1, 1, 1)), np.ones(1), np.zeros(1)
        if masses:
            self.level = (
                self.theta[0, :-1, None, :, None] * self.theta[-1, None, :n_targets, None, :]
            )
            self.scale = (masses[0] + 1e-9) / (self.by_class + 1e-9) / self.theta[0, tiers.of_class]
            shapes = tiers.in_class @ held.gamma[:, SHAPE]
            self.dispersion = (tiers.n_members / shapes)[:, None]
        self.weights = self.by_class * tiers.sampled[:, None]


class Point:
    """The bound at some parameters, and the steps that lead up from there."""

    def __init__(self, sums: Sums, at: Parameters) -> None:
        self.sums, self.at = sums, at
        tiers, (table, u, (a, b)) = sums.tiers, at
        of_target = np.zeros((sums.missing.shape[1], len(table))) if sums.directed else u
        tilt = u[:, None, :, None] + of_target[:, None]
        prior = np.exp(sums.law.log_odds(table, sums.level))
        odds = prior * np.exp(np.minimum(tilt, 200))
        self.nu = odds / (1 + odds)
        self.divergence = self.nu * tilt - np.log1p(odds) + np.log1p(prior)  # KL(ν‖p)
        self.hidden = Hidden(sums.missing, sums.level, self.nu)

        # The number of a node's missing edges is taken as normal, and integrated by Gauss-Hermite.
        edges = sums.targets * self.nu
        self._spreads = edges * (1 - self.nu)
        self._variance = self._spreads.sum(axis=(1, 3))
        mean = edges.sum(axis=(1, 3))[tiers.of_class] * sums.scale
        variance = self._variance[tiers.of_class] * sums.scale + sums.dispersion * mean**2
        mean += tiers.degrees[:, None]
        self.degrees = mean[..., None] + np.sqrt(variance)[..., None] * _POINTS
        self.log_missed = -tiers.sampled[:, None] * _mean(_softplus(a + b * self.degrees))

        #: The terms that the design adds to those of the observed pairs.
        self.own = float(
            (sums.by_class * self.log_missed).sum()
            + tiers.seen_counts @ log_expit(a + b * tiers.seen_degrees)
            - (sums.missing * self.divergence).sum()
        )
        self.value = self.own + sums.law.table_loglik(sums.tally, table)

    @cached_property
    def regression(self) -> Logistic:
        """The logistic regression of being observed on the degree, at the present ν."""
        tiers, used = self.sums.tiers, self.sums.weights > 1e-12
        degrees = np.append(tiers.seen_degrees, self.degrees[used])
        missed = (self.sums.weights[used][:, None] * _WEIGHTS).ravel()
        yes = np.append(tiers.seen_counts.astype(float), np.zeros(len(missed)))
        no = np.append(np.zeros(len(tiers.seen_counts)), missed)
        return Logistic(np.column_stack([np.ones(len(degrees)), degrees]), yes, no, self.at.psi)

    @cached_property
    def loglik(self) -> float:
        """The bound and about what it falls short by, which matters where b is barely identified.

        Being missed narrows the law of a hidden degree, and a tilt can only move it.
        """
        a, b = self.at.psi
        rate = expit(a + b * self.degrees)
        variance = (np.ptp(self.degrees, axis=-1) / np.ptp(_POINTS)) ** 2
        narrowing = b**2 * _mean(rate * (1 - rate)) * variance
        return self.value + float(np.sum(self.sums.weights * (narrowing - np.log1p(narrowing)))) / 2

    def next_tilts(self, psi: Floats) -> Floats:
        """Newton's step to where u is what one more edge adds to E log σ(-a - bD)."""
        sums, u, (a, b) = self.sums, self.at.u, psi
        rate = expit(a + b * self.degrees)
        mean_rate, curvature = (
            np.einsum("tc,cq->tq", sums.tiers.in_tier, sums.weights * sums.scale * _mean(values))
            / (sums.by_tier + _TINY)
            for values in (rate, b * b * rate * (1 - rate))
        )
        # An edge moves the variance of D as well as its mean.
        widening = (self._spreads * (1 - 2 * self.nu)).sum(axis=(1, 3)) / (self._variance + _TINY)
        target = -b * mean_rate - curvature * widening / 2
        return u + (target - u) / (1 + (1 if sums.directed else 2) * curvature * self._variance)

    def climbed(self, tolerance: float, most: int, hold_b: bool) -> "Point":
        """After steps in a and b, in the tilts and in the table, until one gains little."""
        point = self
        for _ in range(most):
            regression, (table, _, psi) = point.regression, point.at
            step = regression.step
            if hold_b:
                step = np.array([regression.gradient[0] / (regression.information[0, 0] + 1e-6), 0])
            table = self.sums.law.better_table(self.sums.tally, table, point.hidden)
            new = point.improved(Parameters(table, point.next_tilts(psi + step), psi + step))
            point, gain = new, new.value - point.value
            if gain < tolerance:
                break
        return point

    def improved(self, proposal: Parameters) -> "Point":
        """The point at `proposal`, or part of the way there, if it is no worse than this one."""
        for _ in range(4):
            if (point := Point(self.sums, proposal)).value >= self.value:
                return point
            if self.value - point.value < 1e-7:
                break
            proposal = Parameters(*((x + y) / 2 for x, y in zip(self.at, proposal, strict=True)))
        return self

    def settled(self, tolerance: float = 1e-11) -> "Point":
        """The point with the same table, a and b, and the tilts that go with them."""
        point = self
        for _ in range(100):
            u = point.next_tilts(point.at.psi)
            if np.abs(u - point.at.u).max(initial=0) < tolerance:
                break
            point = Point(self.sums, point.at._replace(u=u))
        return point

    def gradient(self) -> tuple[Floats, Floats]:
        """By class and block, the gradient in τ, and for each end that in the mass."""
        sums, tiers, (table, u, _) = self.sums, self.sums.tiers, self.at

        def by_end(of_source: Floats, of_target: Floats) -> Floats:
            ends = np.zeros((2, tiers.count + 1, len(table)))
            ends[0, :-1] = (sums.targets * of_source).sum(axis=(1, 3))
            ends[1, : self.nu.shape[1]] = (sums.sources * of_target).sum(axis=(0, 2))
            return ends if sums.directed else ends[1:]

        # As the target of a missing pair, a node also changes the degree of the source.
        of_tau = by_end(-self.divergence, u[:, None, :, None] * self.nu - self.divergence)
        slopes = sums.law.level_slopes(table, self.hidden)
        of_level = by_end(slopes, slopes)[: len(sums.theta)]
        log_node = (of_tau.sum(axis=0) - of_level.sum(axis=0))[tiers.of_kind]
        # The classes' own terms hold their mean θ, which the sweep counts again as a mass.
        own = (of_level[:1].sum(axis=0) - of_tau[0])[tiers.of_class] * (sums.scale - 1)
        log_node[:-1] += self.log_missed - own
        return log_node, (-of_level / sums.theta)[:, tiers.of_kind]


def _mean(values: Floats) -> Floats:
    return np.einsum("cqk,k->cq", values, _WEIGHTS)


def _softplus(x: Floats) -> Floats:
    """-log σ(-x), by NumPy's vector instructions, which `log_expit` does not use."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))
