"""The chance of an edge between two nodes, as plain arrays that outlive the model."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import csr_array

from .._base.pairs import owners
from .._base.types import MISSING, Bools, Floats, Ints
from .._constants import CLASS_RATIO
from .._data.covariates import CovariateEffects
from .._data.observation import Observation
from .._kernels.bernoulli import FLOOR
from .._kernels.memberships import N_GAMMA, SHAPE, Memberships
from .._kernels.pairs import Profiles, pair_chances


class Classes(NamedTuple):
    """Slots that are about alike: of one block, with equal odds and similar propensities."""

    of_slot: Ints
    size: Floats
    #: Each class as one node: its mean, and one that no member exceeds.
    mean: Profiles
    ceiling: Profiles


@dataclass(frozen=True)
class Chances:
    """See `pair_chances` for the meaning of `table` and `odds`."""

    nodes: Profiles
    table: Floats
    odds: Floats
    shift: CovariateEffects | None = None

    @classmethod
    def of(
        cls, memberships: Memberships, table: Floats, shift: CovariateEffects | None = None
    ) -> Self:
        return cls(profiles_of(memberships), table, np.ones(table.shape), shift)

    def __call__(self, source: Ints, target: Ints) -> Floats:
        factor = np.exp(self.shift(source, target).clip(-400, 400)) if self.shift else None
        return pair_chances(source, target, self.nodes, self.nodes, self.table, self.odds, factor)

    def moved(self, log_odds: Floats | float) -> Self:
        return replace(self, odds=self.odds * np.exp(log_odds))

    def between(self, rows: Profiles, columns: Profiles) -> Floats:
        """A matrix of chances, for nodes that are not the graph's own. It ignores covariates."""
        shape = len(rows.indptr) - 1, len(columns.indptr) - 1
        source, target = np.indices(shape).reshape(2, -1)
        return pair_chances(source, target, rows, columns, self.table, self.odds).reshape(shape)

    def by_blocks(self) -> tuple[Floats, Floats]:
        """The mean chance of an edge between each two blocks, and its elasticity.

        That is the share of a step in the logarithm of `table` that its own logarithm follows.
        """
        classes = self.classes()
        block = classes.mean.block
        weights = classes.size / np.bincount(block, classes.size)[block]
        shares = csr_array((weights, (block, np.arange(len(block)))), (len(self.table), len(block)))
        p, raised = (
            (shares @ (shares @ each.between(classes.mean, classes.mean)).T).T
            for each in (self, replace(self, table=1.01 * self.table))
        )
        return p, 100 * (raised - p) / (p + 1e-300)

    def hidden_degrees(self, seen: Observation) -> Floats:
        """Each node's expected edges among the missing pairs, in a row for each end."""
        n, degrees = seen.n_nodes, np.zeros((2, seen.n_nodes))
        for ends in seen.missing_pairs() if self.shift else [seen.listed(MISSING)]:
            p = self(*ends)
            degrees += [np.bincount(end, p, n) for end in ends]
        if not self.shift:
            classes = self.classes(seen.unobserved)
            indptr, _, tau, *_ = self.nodes
            member = csr_array((tau, classes.of_slot, indptr), (n, len(classes.size)))
            between = self.between(classes.mean, classes.mean)
            itself = member @ between.diagonal() * np.bincount(owners(indptr), tau**2, n)
            for rows, columns in seen.unseen:
                degrees[0] += rows * (member @ (between @ (columns @ member)) - columns * itself)
                if seen.directed:
                    degrees[1] += columns * (member @ (rows @ member @ between) - rows * itself)
        return degrees.clip(0) if seen.directed else degrees.sum(axis=0, keepdims=True).clip(0)

    def classes(self, apart: Bools | None = None) -> Classes:
        """The nodes in `apart` share no class with the others."""
        nodes, key = self.nodes, self.nodes.block
        if apart is not None:
            key = 2 * key + apart[owners(nodes.indptr)]
        for row in (*np.floor(np.log(nodes.theta + 1e-9) / np.log(CLASS_RATIO)), *nodes.odds):
            key = np.unique(key, return_inverse=True)[1] * len(row)
            key += np.unique(row, return_inverse=True)[1]
        _, first, of_slot = np.unique(key, return_index=True, return_inverse=True)
        size = np.bincount(of_slot, nodes.tau).astype(float)

        def mean(rows: Floats) -> Floats:
            sums = [np.bincount(of_slot, nodes.tau * row) for row in rows]
            return np.reshape(sums, (len(rows), len(size))) / size

        theta, highest = mean(nodes.theta), np.zeros((len(nodes.theta), len(size)))
        np.maximum.at(highest.T, of_slot, nodes.theta.T)
        dispersion = mean(nodes.theta**2 * (1 + nodes.dispersion)) / (theta**2 + 1e-300) - 1
        each = np.arange(len(size) + 1), nodes.block[first], np.ones(len(size))
        return Classes(
            of_slot,
            size,
            Profiles(*each, theta, dispersion.clip(0), nodes.odds[:, first]),
            Profiles(*each, highest, 0 * highest, nodes.odds[:, first]),
        )


def profiles_of(memberships: Memberships) -> Profiles:
    tau = csr_array(memberships.matrix())
    tau.data[tau.data < FLOOR / 100] = 0
    tau.eliminate_zeros()
    node, block = owners(tau.indptr), tau.indices.astype(np.int64)
    theta, dispersion = np.empty((2, memberships.n_ends, len(node)))
    for end in range(memberships.n_ends):
        theta[end] = memberships.matrix(1 + end)[node, block] / tau.data
        dispersion[end] = 1 / memberships.gamma[node, N_GAMMA * end + SHAPE]
    return Profiles(tau.indptr.astype(np.int64), block, tau.data, theta, dispersion, theta[:0])
