"""The bound of star-degree sampling, at fixed memberships.

An unobserved node's degree is its known degree d plus its missing edges. The unobserved nodes are
put in a few bins by d, and a missing pair is an edge with the edge model's log odds moved by
u[bin, q] + u[bin', l]. Sums then run over bins, not pairs. Arrays of pairs have the axes
[source's bin, target's bin, q, l].
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from .._base.types import Bools, Floats
from .._edge_models.base import MissingPairs, TabularModel
from .._edge_models.statistics import Statistics
from .._kernels.bernoulli import TINY
from .._kernels.degree import miss_nodes, shift_pairs
from .._kernels.memberships import SHAPE, as_dense
from .._statistics.logit import WEAK_PRIOR


class DegreeBins:
    """A class is the unobserved nodes of one known degree, and a bin is a run of classes.

    The observed nodes come last, as one class and one bin. `weights` sets the bins' sizes.
    """

    def __init__(
        self, degree: Floats, unobserved: Bools, sampled: Bools, weights: Floats, most: int
    ) -> None:
        known, counts = np.unique(degree[~unobserved], return_counts=True)
        #: The observed nodes as `miss_nodes` takes them, and their number and total degree.
        self.seen = np.zeros((len(known), 5))
        self.seen[:, 0], self.seen[:, 2] = counts, known
        self.seen_totals = float(counts.sum()), float(counts @ known)
        # A side that was never sampled has classes of its own, with no say in a or b.
        keys, classes = np.unique((degree + 1j * sampled)[unobserved], return_inverse=True)
        self.degrees = keys.real
        self.sampled = keys.imag
        self.n_members = np.bincount(classes)
        sizes = np.bincount(classes, weights[unobserved])
        quantile = (np.cumsum(sizes) - sizes / 2) * most // max(sizes.sum(), TINY)
        self.of_class = np.unique(quantile, return_inverse=True)[1]
        self.count = self.of_class.max(initial=-1) + 1
        self.in_bin = (np.arange(self.count)[:, None] == self.of_class).astype(float)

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
    u: Floats  # a row for each bin
    psi: Floats  # a and b


class Sums:
    """The totals of τ and of the masses that the bound depends on."""

    def __init__(self, edge_model: TabularModel, bins: DegreeBins, stats: Statistics) -> None:
        self.edge_model, self.bins, self.stats = edge_model, bins, stats
        self.directed, memberships = edge_model.mask.directed, stats.memberships
        tau = memberships.matrix()
        self.by_class, *masses = (
            as_dense(bins.in_class @ (memberships.matrix(c) if c else tau))
            for c in range(1 + memberships.n_ends)
        )
        #: The observed nodes are targets of missing pairs only if respondents named their own ties.
        n_targets = bins.count + (edge_model.observation.reveals == "row")
        by_bin = np.array(
            [
                np.vstack([np.einsum("tc,cq->tq", bins.in_bin, sums), stats.totals[2 * c]])
                for c, sums in enumerate([self.by_class, *masses])
            ]
        )
        self.by_bin = by_bin[0, :-1]
        ordered = self.by_bin[:, None, :, None] * by_bin[0, None, :n_targets, None, :]
        for t, members in enumerate(bins.members):
            # A node is no neighbour of itself. On a dense graph, forgetting it would bias b.
            rows = tau[members]
            ordered[t, t] = np.maximum(ordered[t, t] - as_dense(rows.T @ rows), 0)
        ordered *= stats.exists
        #: The missing pairs all told, for one source, and for one target.
        self.missing = ordered if self.directed else ordered / 2
        self.targets = ordered / (self.by_bin[:, None, :, None] + TINY)
        self.sources = ordered / (by_bin[0, None, :n_targets, None, :] + TINY)

        #: Mean θ by end, bin and block, and each class's over its bin's.
        self.theta = (by_bin[1:] + 1e-9) / (by_bin[0] + 1e-9)
        self.level = np.ones((1, 1, 1, 1))
        self.scale = np.ones(1)
        dispersion = np.zeros(1)
        if masses:
            self.level = (
                self.theta[0, :-1, None, :, None] * self.theta[-1, None, :n_targets, None, :]
            )
            self.scale = (masses[0] + 1e-9) / (self.by_class + 1e-9) / self.theta[0, bins.of_class]
            dispersion = (bins.n_members / (bins.in_class @ memberships.gamma[:, SHAPE]))[:, None]

        #: For `miss_nodes`: a row for each class and block, and then those of the observed nodes.
        counts, Q = self.by_class * bins.sampled[:, None], stats.n_blocks
        shares = counts / (self.by_bin[bins.of_class] + TINY)
        nodes = np.empty((*counts.shape, 5))
        for k, x in enumerate([counts, shares, bins.degrees[:, None], self.scale, dispersion]):
            nodes[..., k] = x
        self.nodes = np.concatenate([nodes.reshape(-1, 5), bins.seen])
        self.cell = np.full(len(self.nodes), bins.count * Q)
        self.cell[: counts.size] = (bins.of_class[:, None] * Q + np.arange(Q)).ravel()


class Point:
    """The bound at some parameters, and the steps that lead up from there."""

    def __init__(self, sums: Sums, at: Parameters) -> None:
        self.sums, self.at = sums, at
        table, u, psi = at
        shape = sums.targets.shape
        prior = np.exp(sums.edge_model.log_odds(table, sums.level)).reshape(-1, *table.shape)
        self.nu, self.divergence = out = np.empty(shape), np.empty(shape)
        self._by_cell = np.zeros((u.size + 1, 4))  # the last is for the observed nodes
        shift_pairs(sums.targets, prior, u, np.exp(u), sums.directed, *out, self._by_cell)
        self.hidden = MissingPairs(sums.missing, sums.level, self.nu)

        # The logistic regression of being observed on the degree, at the present ν.
        self._shifts, self._by_row, (loss, of_a, of_b, *self.information) = self._missed(psi)
        a, b = psi.tolist()
        n_seen, seen_degrees = sums.bins.seen_totals
        self._slopes = n_seen - of_a - WEAK_PRIOR * a, seen_degrees - of_b - WEAK_PRIOR * b
        lost = sums.by_bin.ravel() @ self._by_cell[:-1, 0] / (2 - sums.directed)
        #: The terms that the design adds to those of the observed pairs.
        self.own = a * n_seen + b * seen_degrees - loss - float(lost)
        self.value = self.own + sums.edge_model.table_loglik(sums.stats, table)

    def _missed(self, psi: Floats) -> tuple[Floats, Floats, tuple[float, ...]]:
        """The next shifts, and all else that `miss_nodes` gives."""
        sums = self.sums
        a, b = psi.tolist()
        u = self.at.u.copy()
        by_row, n_ends = np.empty((len(sums.nodes), 3)), 2.0 - sums.directed
        totals = miss_nodes(sums.nodes, sums.cell, self._by_cell, a, b, n_ends, u.ravel(), by_row)
        return u, by_row, totals

    @property
    def loglik(self) -> float:
        """The bound and about what it falls short by, which matters where b is barely identified.

        Being missed narrows the distribution of a hidden degree, and a shift can only move it.
        """
        _, variance, curvature = self._by_row.T
        narrowing, counts = self.at.psi[1] ** 2 * variance * curvature, self.sums.nodes[:, 0]
        return self.value + float(np.sum(counts * (narrowing - np.log1p(narrowing)))) / 2

    def _next_psi(self, hold_b: bool) -> Floats:
        """After Newton's step."""
        of_a, of_b = self._slopes
        aa, ab, bb = self.information
        aa, bb = aa + WEAK_PRIOR, bb + WEAK_PRIOR
        of_b = 0.0 if hold_b else (of_b - of_a * ab / aa) / max(bb - ab * ab / aa, WEAK_PRIOR)
        return self.at.psi + np.array([(of_a - ab * of_b) / aa, of_b])

    def maximized(self, tolerance: float, most: int, hold_b: bool) -> "Point":
        """After steps in a and b, in the shifts and in the table, until one gains little."""
        point = self
        for _ in range(most):
            psi = point._next_psi(hold_b)
            table = self.sums.edge_model.better_table(self.sums.stats, point.at.table, point.hidden)
            new = point.improved(Parameters(table, point._missed(psi)[0], psi))
            point, gain = new, new.value - point.value
            if gain < tolerance:
                break
        return point

    def improved(self, proposal: Parameters) -> "Point":
        """The point at `proposal`, or part of the way there, if it is no worse than this one."""
        before = np.inf
        for _ in range(4):
            point = Point(self.sums, proposal)
            if (loss := self.value - point.value) <= 0:
                return point
            if loss < 1e-7 or 4 * loss > before:  # then a parabola has no top on this side
                break
            before = loss
            proposal = Parameters(*((x + y) / 2 for x, y in zip(self.at, proposal, strict=True)))
        return self

    def settled(self, tolerance: float = 1e-11) -> "Point":
        """The point with the same table, a and b, and the shifts that go with them."""
        point = self
        for _ in range(100):
            if np.abs(point._shifts - point.at.u).max(initial=0) < tolerance:
                break
            point = Point(self.sums, point.at._replace(u=point._shifts))
        return point

    def gradient(self) -> tuple[Floats, Floats]:
        """By class and block, the gradient in τ, and for each end that in the mass."""
        sums = self.sums
        bins = self.sums.bins
        table, u, _ = self.at

        def by_end(of_source: Floats, of_target: Floats) -> Floats:
            ends = np.zeros((2, bins.count + 1, len(table)))
            ends[0, :-1] = (sums.targets * of_source).sum(axis=(1, 3))
            ends[1, : self.nu.shape[1]] = (sums.sources * of_target).sum(axis=(0, 2))
            return ends if sums.directed else ends[1:]

        # As the target of a missing pair, a node also changes the degree of the source.
        of_tau = by_end(-self.divergence, u[:, None, :, None] * self.nu - self.divergence)
        slopes = sums.edge_model.level_slopes(table, self.hidden)
        of_level = by_end(slopes, slopes)[: len(sums.theta)]
        log_node = (of_tau.sum(axis=0) - of_level.sum(axis=0))[bins.of_kind]
        # The classes' own terms hold their mean θ, which the sweep counts again as a mass.
        own = (of_level[:1].sum(axis=0) - of_tau[0])[bins.of_class] * (sums.scale - 1)
        softplus = self._by_row[: own.size, 0].reshape(own.shape)
        log_node[:-1] -= own + bins.sampled[:, None] * softplus
        return log_node, (-of_level / sums.theta)[:, bins.of_kind]
