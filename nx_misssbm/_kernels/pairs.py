"""Kernels over explicit lists of pairs."""

import numpy as np

from .._base.types import Floats, Ints
from .jit import kernel


def pair_means(source: Ints, target: Ints, tau: Floats, table: Floats, tier: Ints) -> Floats:
    """For each pair (i, j), the mean ``tau[i] @ table[tier[i], tier[j]] @ tau[j]``."""
    source, target, tier = (np.require(a, np.int32, ["C", "W"]) for a in (source, target, tier))
    means = np.empty(len(source))
    _pair_means(source, target, np.require(tau, None, ["C", "W"]), table.copy(), tier, means)
    return means


@kernel
def _pair_means(
    source: Ints, target: Ints, tau: Floats, table: Floats, tier: Ints, means: Floats
) -> None:
    n_tiers, _, Q, _ = table.shape
    left, left_is_for = np.empty(Q), -1
    for pair in range(len(source)):
        i, j = source[pair], target[pair]
        own, other = (tier[i], tier[j]) if n_tiers > 1 else (0, 0)
        if left_is_for != i * n_tiers + other:  # pairs mostly come sorted by source
            left_is_for = i * n_tiers + other
            for l in range(Q):
                left[l] = 0.0
                for q in range(Q):
                    left[l] += tau[i, q] * table[own, other, q, l]
        mean = 0.0
        for l in range(Q):
            mean += left[l] * tau[j, l]
        means[pair] = mean


@kernel
def update_under_degree_bound(
    source: Ints,
    target: Ints,
    log_odds: Floats,
    linear: Floats,
    quadratic: Floats,
    directed: bool,
    degree: Floats,
    nu: Floats,
) -> None:
    """Update each ν in turn, and the expected `degree` with it, so that the bound cannot fall.

    Node i adds ``linear[i] * D + quadratic[i] * D**2`` to the bound.
    """
    for pair in range(len(nu)):
        i, j, before = source[pair], target[pair], nu[pair]
        x = log_odds[pair] + linear[i] + quadratic[i] * (1 + 2 * (degree[i] - before))
        if not directed:
            x += linear[j] + quadratic[j] * (1 + 2 * (degree[j] - before))
        nu[pair] = 1 / (1 + np.exp(-x))
        degree[i] += nu[pair] - before
        if not directed:
            degree[j] += nu[pair] - before
