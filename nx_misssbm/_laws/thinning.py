"""Non-edges and edges that were observed at two unknown rates, ρ0 and ρ1.

A pair whose chance of an edge is p is then missing with probability (1-ρ0)(1-p) + (1-ρ1)p, and
being missing moves its log odds by the tilt s = log (1-ρ1)/(1-ρ0).
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq
from scipy.sparse import csr_array

from .._base.types import Floats
from .._kernels.bernoulli import FLOOR, REACH
from .._kernels.memberships import Memberships, as_dense
from .._observations.observation import MISSING, Observation
from .._statistics.intervals import Information
from .tally import Estimate

#: The most tiers, and the most tiers times blocks.
_N_TIERS, _N_CLASSES = 8, 256


def tilt_of(estimate: Estimate) -> float:
    return float(np.log1p(-estimate.sampling["rho1"]) - np.log1p(-estimate.sampling["rho0"]))


def tilt_slopes(estimate: Estimate) -> Floats:
    """How the tilt moves with logit ρ0 and logit ρ1."""
    return np.array([estimate.sampling["rho0"], -estimate.sampling["rho1"]])


def thinned_information(
    seen: Observation, estimate: Estimate, missing: Floats, nu: Floats, cells: Floats, pull: Floats
) -> Information:
    """From the `cells`' own information, and how much each `pull`s on the missing edges."""
    (edges, non_edges, _), slopes = seen.totals, tilt_slopes(estimate)
    trials = np.array([non_edges + np.sum(missing * (1 - nu)), edges + np.sum(missing * nu)])
    corner = np.diag(trials * abs(slopes) * (1 - abs(slopes)))
    corner -= np.outer(slopes, slopes) * np.sum(missing * nu * (1 - nu))
    return Information(cells, -slopes[:, None, None] * pull, corner)


def hiding_rates(seen: Observation, bias: float) -> Floats:
    """1-ρ0 and 1-ρ1, if the missing pairs' log odds are `bias` above the observed ones'."""
    edges, non_edges, missing = seen.totals
    hidden = np.array([1, np.exp(bias)]) * missing / (np.exp(bias) * edges + non_edges)
    return (hidden / (1 + hidden)).clip(FLOOR, 1 - FLOOR)


def along_the_ridge(slope: Callable[[float], float], bias: float) -> float:
    """The nearest bias at which the likelihood's `slope` is zero."""
    if abs(first := slope(bias)) < 1e-9:
        return bias
    stride = np.copysign(0.02, first)
    while abs(bias) < REACH or bias * stride < 0:
        near, bias, stride = bias, float(np.clip(bias + stride, -REACH, REACH)), 3 * stride
        if slope(bias) * first < 0:
            return brentq(slope, near, bias, xtol=1e-6)
    return bias


class MissingByTier:
    """The missing pairs, summed by the tiers and the blocks of their nodes.

    Nodes of one tier have much the same `activity`, so a cell's mean rate stands for its pairs.
    """

    def __init__(self, seen: Observation, activity: Floats, held: Memberships) -> None:
        self._seen, (n, Q) = seen, (seen.n_nodes, held.n_blocks)
        T = int(np.clip(_N_CLASSES // Q, 1, _N_TIERS))
        scale = np.sqrt(activity.mean(axis=0))
        self.tier = ((scale - scale.min()) * T // (1.0001 * np.ptp(scale) + 1e-9)).astype(np.intp)
        sign = (seen.outcome == MISSING) - 1.0 * seen.overrides_missing
        listed = csr_array((sign, (seen.source, seen.target)), shape=(n, n))
        listed.eliminate_zeros()
        self._listed = [listed, listed.T] if seen.directed else [listed + listed.T]

        by_class = np.zeros((1 + held.n_ends, n, T, Q))
        for channel, values in enumerate(by_class):
            values[np.arange(n), self.tier] = as_dense(held.matrix(channel))
        tau, *masses = by_class.reshape(len(by_class), n, T * Q)
        #: For each end, each node's missing partners by class: their τ, and their mass.
        self._partners = [
            (self._over_partners(tau, end), self._over_partners(masses[-1 - end], end))
            for end in range(seen.n_ends)
        ]
        self.count, mass = (
            (csr_array(own.T) @ others).reshape(T, Q, T, Q).swapaxes(1, 2).clip(0) * seen.n_ends / 2
            for own, others in zip((tau, masses[0]), self._partners[0], strict=True)
        )
        self.level = (mass + 1e-9) / (self.count + 1e-9)

    def _over_partners(self, values: Floats, end: int) -> Floats:
        sums = self._listed[end] @ values
        for rectangle in self._seen.unseen:
            own, other = rectangle[end], rectangle[1 - end]
            sums[own] += values[other].sum(axis=0) - values[own] * other[own, None]
        return sums

    def by_node(self, per_pair: Floats, per_mass: Floats) -> tuple[Floats, Floats]:
        """The gradient of a sum over these pairs, in each node's τ and in its masses."""
        n, Q = len(self.tier), per_pair.shape[-1]
        gradients = np.zeros((2, self._seen.n_ends, n, Q))
        for end, partners in enumerate(self._partners):
            for gradient, others, table in zip(
                gradients, partners, (per_pair, per_mass), strict=True
            ):
                own_first = table.transpose((1, 3, 0, 2) if end else (0, 2, 1, 3))
                for t, rows in enumerate(own_first.reshape(len(table), Q, -1)):
                    members = self.tier == t
                    gradient[end, members] = np.einsum("ic,qc->iq", others[members], rows)
        return gradients[0].sum(axis=0), gradients[1]
