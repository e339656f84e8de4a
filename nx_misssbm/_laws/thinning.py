"""Non-edges and edges that were observed at two unknown rates, ρ0 and ρ1.

A pair whose chance of an edge is p is then missing with probability (1-ρ0)(1-p) + (1-ρ1)p, and
being missing moves its log odds by the tilt s = log (1-ρ1)/(1-ρ0).
"""

from collections.abc import Callable
from functools import cache
from math import exp, log
from typing import NamedTuple

import numpy as np
import scipy
from scipy.sparse import csr_array

from .._base.types import Floats, Ints
from .._kernels.bernoulli import FLOOR
from .._kernels.lanes import padded_rows
from .._kernels.memberships import N_GAMMA, N_SLOTS, SHAPE, Memberships
from .._kernels.thinning import REACH, sum_missing
from .._observations.observation import MISSING, Observation
from .tally import Estimate

#: The most tiers, and the most tiers times blocks.
_N_TIERS, _N_CLASSES = 8, 256
#: Tiers need be no narrower than about this, in the root of the activity.
_NARROWEST = 0.05
#: A θ has run far above an activity if it is so many times that.
_ASTRAY = 3.0
#: Over so much of the ridge, its slope is a straight line.
_NEAR = 0.02
#: Up to so many products, dense sums are the quicker, and BLAS starts no threads for them.
_DENSE = 250_000


def tilt_of(estimate: Estimate) -> float:
    return float(np.log1p(-estimate.sampling["rho1"]) - np.log1p(-estimate.sampling["rho0"]))


def hiding_rates(seen: Observation, bias: float) -> list[float]:
    """1-ρ0 and 1-ρ1, if the missing pairs' log odds are `bias` above the observed ones'."""
    edges, non_edges, missing = seen.totals
    hidden = missing / (exp(bias) * edges + non_edges)
    return [min(max(x / (1 + x), FLOOR), 1 - FLOOR) for x in (hidden, exp(bias) * hidden)]


def best_bias(seen: Observation, n_hidden: Callable[[float, float], float], bias: float) -> float:
    """Along the likelihood's ridge, the nearest bias that the missing pairs' chances bear out."""
    edges, non_edges, missing = seen.totals

    @cache
    def slope(bias: float) -> float:
        hidden = n_hidden(*hiding_rates(seen, bias))
        return log(hidden * non_edges / (max(missing - hidden, FLOOR) * edges)) - bias

    if not min(seen.totals) or abs(first := slope(bias)) < 1e-9:
        return bias
    stride = _NEAR if first > 0 else -_NEAR
    while abs(bias) < REACH or bias * stride < 0:
        near, bias = bias, min(max(bias + stride, -REACH), REACH)
        fall = slope(near) - slope(bias)
        if slope(bias) * first < 0:
            if abs(stride) == _NEAR:
                return near + (bias - near) * slope(near) / fall
            return scipy.optimize.brentq(slope, near, bias, xtol=1e-3)
        # To just beyond where a straight line has the root, if it has one ahead.
        ahead = 1.1 * slope(bias) / fall if fall * first > 0 else 3.0
        stride *= min(max(ahead, 1.5), 10)
    return bias


def summing(count: Floats, level: Floats) -> Callable[[Floats, float], tuple[Floats, Floats]]:
    """`sum_missing` for these pairs, by the table and the odds. Each call overwrites the last."""
    Q, n_rows = count.shape[-1], count.shape[0] * count.shape[1]
    rows = padded_rows(2 * n_rows + 2, Q * Q)
    rows[:-2, : Q * Q] = np.reshape([count, level], (2 * n_rows, -1))
    count, level, out = rows[:n_rows], rows[n_rows:-2], rows[-2:]
    exposure, edges = out[:, : Q * Q].reshape(2, Q, Q)

    def summed(table: Floats, odds: float) -> tuple[Floats, Floats]:
        sum_missing(count, level, table, odds, out)
        return exposure, edges

    return summed


class _Tiers(NamedTuple):
    """For each end: the nodes' tiers, the tiers' nodes, and each node's listed partners by tier."""

    of_node: Ints
    members: list[list[Ints]]
    listed: list[csr_array | Floats]


class MissingPairs:
    """The missing pairs, and for each end tiers of nodes with much the same `activity`."""

    def __init__(self, seen: Observation, activity: Floats) -> None:
        self.seen, self._activity, root = seen, activity, np.sqrt(activity)
        self._least, self._range = (
            root.min(axis=1, keepdims=True),
            np.ptp(root, axis=1, keepdims=True),
        )
        self._most = 1 + int(self._range.max() / _NARROWEST)
        sign = (seen.outcome == MISSING) - 1.0 * seen.overrides_missing
        listed = csr_array((sign, (seen.source, seen.target)), shape=(seen.n_nodes,) * 2)
        listed.eliminate_zeros()
        self._listed = (
            [listed.tocoo(), listed.T.tocoo()] if seen.directed else [(listed + listed.T).tocoo()]
        )
        self._last: _Tiers | None = None

    def n_tiers(self, Q: int) -> int:
        return max(1, min(_N_CLASSES // Q, _N_TIERS, self._most))

    def tiers(self, channels: list[Floats]) -> _Tiers:
        """For these τ and masses. A node whose θ has run far above its activity moves up.

        Or else it could stand for its tier's missing pairs alone, as if they were all edges, and
        take the bound far above the likelihood.
        """
        tau, *masses = channels
        (n, Q), last = tau.shape, self._last
        of_node = np.zeros(self._activity.shape, int)
        if (T := self.n_tiers(Q)) > 1:
            # Each block's θ has a unit of its own.
            units = (np.einsum("ei,iq->eq", self._activity, tau) + 1e-9) / (
                np.sum(masses, axis=1) + 1e-9
            )
            root = np.sqrt(
                np.maximum(self._activity, np.einsum("eiq,eq->ei", masses, units) / _ASTRAY)
            )
            of_node = np.minimum(
                T * (root - self._least) / (1.0001 * self._range + 1e-9), T - 1
            ).astype(int)
        if last is None or len(last.members[0]) != T or (last.of_node != of_node).any():
            members: list[list[Ints]] = [
                [np.flatnonzero(tier == t) for t in range(T)] for tier in of_node
            ]
            listed = [
                csr_array((x.data, (x.row * np.int64(T) + tier[x.col], x.col)), shape=(n * T, n))
                for x, tier in zip(self._listed, of_node[::-1], strict=True)
            ]
            is_small = n * T * n * N_SLOTS < _DENSE
            listed = [x.toarray() if is_small else x for x in listed]
            self._last = last = _Tiers(of_node, members, listed)
        return last


class MissingByTier:
    """The missing pairs, summed by tiers and blocks. A cell's mean rate stands for its pairs."""

    def __init__(self, missing: MissingPairs, held: Memberships) -> None:
        seen, n, Q = missing.seen, missing.seen.n_nodes, held.n_blocks
        self._seen, self._held = seen, held
        channels = [held.dense(c) for c in range(1 + seen.n_ends)]
        self._tier, self._members, listed = missing.tiers(channels)
        T = missing.n_tiers(Q)

        def by_class(end: int, channel: int) -> Floats:
            values = np.zeros((n, T, Q))
            values[np.arange(n), self._tier[end]] = channels[channel]
            return values.reshape(n, T * Q)

        def over_partners(end: int, other: int, channel: int) -> Floats:
            sums = (listed[end] @ channels[channel]).reshape(n, T * Q)
            for rectangle in seen.unseen:
                own, others, values = rectangle[end], rectangle[1 - end], by_class(other, channel)
                sums[own] += values[others].sum(axis=0) - values[own] * others[own, None]
            return sums

        def summed(own: Floats, others: Floats) -> Floats:
            return own.T @ others if own.size * T * Q < _DENSE else csr_array(own.T) @ others

        #: For each end, each node's missing partners by class: their τ, and their mass.
        self._partners = [
            [over_partners(end, other, channel) for channel in (0, 1 + other)]
            for end, other in enumerate(reversed(range(seen.n_ends)))
        ]
        self.count, mass = (
            summed(by_class(0, channel), others).reshape(T, Q, T, Q).swapaxes(1, 2).clip(0)
            * (seen.n_ends / 2)
            for channel, others in enumerate(self._partners[0])
        )
        # An empty cell is like its tiers. At a lower level it would draw in every hub.
        total, n_pairs = (x.sum((2, 3), keepdims=True) + 1e-9 for x in (mass, self.count))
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
        n, Q = self._seen.n_nodes, per_pair.shape[-1]
        gradients = np.zeros((2, self._seen.n_ends, n, Q))
        for end, partners in enumerate(self._partners):
            for k, table in enumerate((per_pair, per_mass)):
                own_last = table.transpose((1, 0, 2, 3) if end else (0, 1, 3, 2))
                for members, rows in zip(self._members[end], own_last, strict=True):
                    gradients[k, end, members] = _product(partners[k][members], rows.reshape(-1, Q))
        return gradients[0].sum(axis=0), gradients[1]


def _product(left: Floats, right: Floats) -> Floats:
    is_small = left.size * right.shape[1] < _DENSE
    return left @ right if is_small else np.einsum("ic,qc->iq", left, right.T.copy())
