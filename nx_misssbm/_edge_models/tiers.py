"""The missing pairs of a degree-corrected law, summed by tiers of nodes with much the same θ."""

from itertools import product

import numpy as np

from .._base.types import Floats, Ints
from .._kernels.lanes import padded_rows
from .._kernels.masks import Mask
from .._kernels.memberships import N_GAMMA, SHAPE, Memberships
from .._kernels.tiers import sum_partners, weigh_partners
from .tally import Tally

#: The most tiers, and the most tiers times blocks.
_N_TIERS, _N_CLASSES = 8, 256
#: Tiers need be no narrower than about this, in the root of the activity.
_NARROWEST = 0.05
#: A θ has run far above an activity if it is so many times that.
_ASTRAY = 3.0


class Tiers:
    """For each end, equal steps in the root of the nodes' `activity`."""

    def __init__(self, activity: Floats) -> None:
        self._activity, root = activity, np.sqrt(activity)
        self._least, self._range = root.min(axis=1)[:, None], np.ptp(root, axis=1)[:, None]
        self._most = min(1 + int(self._range.max() / _NARROWEST), _N_TIERS)

    def count(self, Q: int) -> int:
        return max(1, min(_N_CLASSES // Q, self._most))

    def of_nodes(self, held: Memberships) -> Ints:
        """A node whose θ has run far above its activity moves up.

        Or else it could stand for its tier's missing pairs alone, as if they were all edges, and
        take the bound far above the likelihood.
        """
        if (T := self.count(held.n_blocks)) == 1:
            return np.zeros(self._activity.shape, np.int64)
        tau, masses = held.dense(), [held.dense(1 + end) for end in range(held.n_ends)]
        # Each block's θ has a unit of its own.
        expected = np.einsum("ei,iq->eq", self._activity, tau) + 1e-9
        theta = np.einsum("eiq,eq->ei", masses, expected / (np.sum(masses, axis=1) + 1e-9))
        root = np.sqrt(np.maximum(self._activity, theta / _ASTRAY))
        place = T * (root - self._least) / (1.0001 * self._range + 1e-9)
        return np.minimum(place, T - 1).astype(np.int64)


class MissingByTier:
    """The pairs' `count` and `level`, their mean θ_i θ_j, by two tiers and two blocks."""

    def __init__(self, mask: Mask, tiers: Tiers, tally: Tally) -> None:
        held, n, Q = tally.held, len(mask.group), tally.n_blocks
        self._held, self._exists, self._tier = held, tally.exists, tiers.of_nodes(held)
        T, ends = tiers.count(Q), held.n_ends
        #: For τ and for the masses, at each end: each node's missing partners, by tier.
        self._partners = padded_rows(2 * ends * n * T, Q).reshape(2, ends, n * T, -1)
        cells = np.zeros((2, ends, T * T * Q, held.width))
        pairs = *mask.whole[:2], mask.layers, mask.group, mask.defaults
        for k, end in product(range(2), range(ends)):
            own, theirs = ((self._tier[e], k * (1 + e) * n) for e in (end, ends - 1 - end))
            out = self._partners[k, end], cells[k, end]
            sum_partners(*pairs, end, held.block, held.values, Q, *own, *theirs, *out)
        sums = np.maximum(cells[:, 0, :, :Q], 0).reshape(2, T, T, Q, Q) * (self._exists * ends / 2)
        # An empty cell is like its tiers. At a lower level it would draw in every hub.
        (self.count, mass), (n_pairs, total) = sums, sums.sum((3, 4), keepdims=True) + 1e-9
        self.level = (mass + 1e-9 * total / n_pairs) / (self.count + 1e-9)

    def spreads(self, widening: float) -> tuple[Floats, Floats]:
        """The deviation of θ_i θ_j over its `level`, and the doubt Var log θ_i θ_j by blocks.

        The variance of a θ is taken as `widening` times that of its variational law.
        """
        held, tau, squares, doubts = self._held, self._held.dense(), [], []
        for end, tier in enumerate(self._tier):
            mass, doubt = held.dense(1 + end), widening / held.gamma[:, [N_GAMMA * end + SHAPE]]
            square, in_tier = mass**2 / (tau + 1e-300), np.arange(len(self.level))[:, None] == tier
            size, first, second = in_tier @ np.array([tau, mass, square * (1 + doubt)]) + 1e-9
            squares.append(size * second / first**2)
            doubts.append(np.sum(square * doubt, axis=0) / (square.sum(axis=0) + 1e-9))
        variance = squares[0][:, None, :, None] * squares[-1][:, None] - 1
        return np.sqrt(variance.clip(0, 0.9)), doubts[0][:, None] + doubts[-1]

    def by_node(self, per_pair: Floats, per_mass: Floats) -> tuple[Floats, Floats]:
        """The gradient of a sum over these pairs, in each node's τ and in its masses."""
        (ends, n), Q = self._tier.shape, len(self._exists)
        by_source = np.array([per_pair, per_mass]) * self._exists
        tables = padded_rows(per_pair.size // Q, Q)
        gradients = padded_rows((1 + ends) * n, Q).reshape(1 + ends, n, -1)
        for k, end in product(range(2), range(ends)):
            own_last = by_source[k].swapaxes(0, 1) if end else by_source[k].swapaxes(2, 3)
            tables[:, :Q] = own_last.reshape(-1, Q)
            out = gradients[k * (1 + end)]
            weigh_partners(self._partners[k, end], self._tier[end], tables, Q, out)
        return gradients[0, :, :Q], gradients[1:, :, :Q]


def as_columns(count: Floats, level: Floats) -> Floats:
    """Missing pairs as `settle_table` and `climb_table` take them."""
    n_cells, n_rows = count[0, 0].size, 2 * count.shape[0] * count.shape[1]
    columns = padded_rows(n_rows + 2, n_cells)
    columns[:-2, :n_cells] = np.concatenate([count, level]).reshape(n_rows, -1)
    return columns
