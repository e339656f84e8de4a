"""The missing pairs under degree correction, summed by bins of nodes with much the same θ."""

from itertools import product

import numpy as np

from .._base.types import Floats, Ints
from .._edge_models.degree_corrected import DegreeCorrected
from .._edge_models.statistics import Statistics
from .._kernels.bins import sum_partners, weigh_partners
from .._kernels.lanes import padded_rows
from .._kernels.memberships import N_GAMMA, SHAPE, Memberships


def bins_for(activity: Floats, Q: int) -> int:
    """Fewer where the blocks are many, or where the nodes' `activity` is much the same."""
    return max(1, min(8, 256 // Q, 1 + int(np.ptp(np.sqrt(activity), axis=1).max() / 0.05)))


class Bins:
    """The pairs' `count` and `level`, their mean θ_i θ_j, by two bins and two blocks."""

    def __init__(self, edge_model: DegreeCorrected, stats: Statistics) -> None:
        memberships = stats.memberships
        mask = edge_model.mask
        Q = stats.n_blocks
        self._memberships, self._exists = memberships, stats.exists
        T, self._bin = _bins_of(edge_model.activity.mean, memberships)
        ends, n = self._bin.shape
        #: For τ and for the masses, at each end: each node's missing partners, by bin.
        self._partners = padded_rows(2 * ends * n * T, Q).reshape(2, ends, n * T, -1)
        cells = np.zeros((2, ends, T * T * Q, memberships.width))
        for k, end in product(range(2), range(ends)):
            own, theirs = ((self._bin[e], k * (1 + e) * n) for e in (end, ends - 1 - end))
            sum_partners(
                mask, memberships, end, *own, *theirs, self._partners[k, end], cells[k, end]
            )
        sums = np.maximum(cells[:, 0, :, :Q], 0).reshape(2, T, T, Q, Q) * (self._exists * ends / 2)
        # An empty cell is like its bins. At a lower level it would draw in every hub.
        self.count, mass = sums
        n_pairs, total = sums.sum((3, 4), keepdims=True) + 1e-9
        self.level = (mass + 1e-9 * total / n_pairs) / (self.count + 1e-9)

    def spreads(self, widening: float) -> tuple[Floats, Floats]:
        """The deviation of θ_i θ_j over its `level`, and Var log θ_i θ_j by blocks.

        The variance of a θ is taken as `widening` times that of its variational distribution.
        """
        memberships = self._memberships
        tau = self._memberships.dense()
        squares = []
        variances = []
        for end, own in enumerate(self._bin):
            mass = memberships.dense(1 + end)
            variance = widening / memberships.gamma[:, [N_GAMMA * end + SHAPE]]
            square, in_bin = mass**2 / (tau + 1e-300), np.arange(len(self.level))[:, None] == own
            size, first, second = in_bin @ np.array([tau, mass, square * (1 + variance)]) + 1e-9
            squares.append(size * second / first**2)
            variances.append(np.sum(square * variance, axis=0) / (square.sum(axis=0) + 1e-9))
        relative = squares[0][:, None, :, None] * squares[-1][:, None] - 1
        return np.sqrt(relative.clip(0, 0.9)), variances[0][:, None] + variances[-1]

    def by_node(self, per_pair: Floats, per_mass: Floats) -> tuple[Floats, Floats]:
        """The gradient of a sum over these pairs, in each node's τ and in its masses."""
        ends, n = self._bin.shape
        Q = len(self._exists)
        by_source = np.array([per_pair, per_mass]) * self._exists
        tables = padded_rows(per_pair.size // Q, Q)
        gradients = padded_rows((1 + ends) * n, Q).reshape(1 + ends, n, -1)
        for k, end in product(range(2), range(ends)):
            own_last = by_source[k].swapaxes(0, 1) if end else by_source[k].swapaxes(2, 3)
            tables[:, :Q] = own_last.reshape(-1, Q)
            out = gradients[k * (1 + end)]
            weigh_partners(self._partners[k, end], self._bin[end], tables, Q, out)
        return gradients[0, :, :Q], gradients[1:, :, :Q]


def _bins_of(activity: Floats, memberships: Memberships) -> tuple[int, Ints]:
    """Their number, and each node's for each end: equal steps in the root of its `activity`.

    A node whose θ has run to over three times its activity moves up. Or else it could stand for its
    bin's missing pairs alone, as if all were edges, and take the bound far above the likelihood.
    """
    root = np.sqrt(activity)
    least, span = root.min(axis=1, keepdims=True), np.ptp(root, axis=1, keepdims=True)
    if (T := bins_for(activity, memberships.n_blocks)) == 1:
        return T, np.zeros(activity.shape, np.int64)
    masses = [memberships.dense(1 + end) for end in range(memberships.n_ends)]
    # Each block's θ has a unit of its own.
    units = (activity @ memberships.dense() + 1e-9) / (np.sum(masses, axis=1) + 1e-9)
    root = np.sqrt(np.maximum(activity, np.einsum("eiq,eq->ei", masses, units) / 3))
    return T, np.minimum(T * (root - least) / (1.0001 * span + 1e-9), T - 1).astype(np.int64)
