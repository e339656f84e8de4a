"""The one step of the paper's mean-field method that goes pair by pair."""

import numpy as np

from .arrays import Nodes, Vector
from .jit import kernel


@kernel
def update_under_degree_bound(
    source: Nodes,
    target: Nodes,
    log_odds: Vector,
    linear: Vector,
    quadratic: Vector,
    directed: bool,
    degree: Vector,
    nu: Vector,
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
