"""Non-edges and edges that were observed at two unknown rates, ρ0 and ρ1.

A pair whose chance of an edge is p is then missing with probability (1-ρ0)(1-p) + (1-ρ1)p, and
being missing moves its log odds by the tilt s = log (1-ρ1)/(1-ρ0).
"""

from collections.abc import Callable
from functools import cache
from math import log

import numpy as np
from scipy.optimize import brentq
from scipy.sparse import csr_array

from .._base.types import Floats
from .._kernels.bernoulli import FLOOR, REACH
from .._kernels.memberships import N_GAMMA, SHAPE, Memberships
from .._observations.observation import MISSING, Observation
from .tally import Estimate

#: The most tiers, and the most tiers times blocks.
_N_TIERS, _N_CLASSES = 8, 256
#: Tiers need be no narrower than about this, in the root of the activity.
_NARROWEST = 0.05
#: Up to so many products, dense sums are the quicker, and BLAS starts no threads for them.
_DENSE = 250_000


def tilt_of(estimate: Estimate) -> float:
    return float(np.log1p(-estimate.sampling["rho1"]) - np.log1p(-estimate.sampling["rho0"]))


def hiding_rates(seen: Observation, bias: float) -> Floats:
    """1-ρ0 and 1-ρ1, if the missing pairs' log odds are `bias` above the observed ones'."""
    edges, non_edges, missing = seen.totals
    hidden = np.array([1, np.exp(bias)]) * missing / (np.exp(bias) * edges + non_edges)
    return (hidden / (1 + hidden)).clip(FLOOR, 1 - FLOOR)


def best_bias(seen: Observation, n_hidden: Callable[[Floats], float], bias: float) -> float:
    """Along the likelihood's ridge, the nearest bias that the missing pairs' chances bear out."""
    edges, non_edges, missing = seen.totals

    @cache
    def slope(bias: float) -> float:
        hidden = n_hidden(hiding_rates(seen, bias))
        return log(hidden * non_edges / (max(missing - hidden, FLOOR) * edges)) - bias

    if not min(seen.totals) or abs(first := slope(bias)) < 1e-9:
        return bias
    stride = np.copysign(0.02, first)
    while abs(bias) < REACH or bias * stride < 0:
        near, bias, stride = bias, float(np.clip(bias + stride, -REACH, REACH)), 3 * stride
        if slope(bias) * first < 0:
            return brentq(slope, near, bias, xtol=1e-4)
    return bias


class MissingPairs:
    """The missing pairs, and for each end tiers of nodes with much the same `activity`."""

    def __init__(self, seen: Observation, activity: Floats) -> None:
        self.seen, scale = seen, np.sqrt(activity)
        scale -= scale.min(axis=1, keepdims=True)
        self.place = scale / (1.0001 * scale.max(axis=1, keepdims=True) + 1e-9)
        self._most = 1 + int(scale.max() / _NARROWEST)
        sign = (seen.outcome == MISSING) - 1.0 * seen.overrides_missing
        listed = csr_array((sign, (seen.source, seen.target)), shape=(seen.n_nodes,) * 2)
        listed.eliminate_zeros()
        self._listed = [listed, listed.T] if seen.directed else [listed + listed.T]

    def n_tiers(self, Q: int) -> int:
        return max(1, min(_N_CLASSES // Q, _N_TIERS, self._most))

    def over_partners(self, values: Floats, end: int) -> Floats:
        sums = self._listed[end] @ values
        for rectangle in self.seen.unseen:
            own, other = rectangle[end], rectangle[1 - end]
            sums[own] += values[other].sum(axis=0) - values[own] * other[own, None]
        return sums


class MissingByTier:
    """The missing pairs, summed by tiers and blocks. A cell's mean rate stands for its pairs."""

    def __init__(self, missing: MissingPairs, held: Memberships) -> None:
        seen, n, Q = missing.seen, missing.seen.n_nodes, held.n_blocks
        T = missing.n_tiers(Q)
        self._seen, self._held, self._tier = seen, held, (missing.place * T).astype(int)

        def by_class(end: int, channel: int) -> Floats:
            values = np.zeros((n, T, Q))
            values[np.arange(n), self._tier[end]] = held.dense(channel)
            return values.reshape(n, T * Q)

        def summed(own: Floats, others: Floats) -> Floats:
            return own.T @ others if own.size * T * Q < _DENSE else csr_array(own.T) @ others

        #: For each end, each node's missing partners by class: their τ, and their mass.
        self._partners = [
            [missing.over_partners(by_class(other, channel), end) for channel in (0, 1 + other)]
            for end, other in enumerate(reversed(range(seen.n_ends)))
        ]
        self.count, mass = (
            summed(by_class(0, channel), others).reshape(T, Q, T, Q).swapaxes(1, 2).clip(0)
            * (seen.n_ends / 2)
            for channel, others in enumerate(self._partners[0])
        )
        self.level = (mass + 1e-9) / (self.count + 1e-9)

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
        n, Q = self._seen.n_nodes, per_pair.shape[-1]
        gradients = np.zeros((2, self._seen.n_ends, n, Q))
        for end, partners in enumerate(self._partners):
            for gradient, others, table in zip(
                gradients, partners, (per_pair, per_mass), strict=True
            ):
                own_first = table.transpose((1, 3, 0, 2) if end else (0, 2, 1, 3))
                for t, rows in enumerate(own_first.reshape(len(table), Q, -1)):
                    members = self._tier[end] == t
                    gradient[end, members] = np.einsum("ic,qc->iq", others[members], rows)
        return gradients[0].sum(axis=0), gradients[1]
