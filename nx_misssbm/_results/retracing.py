"""Noticing blocks that only retrace what was observed."""

import numpy as np

from .._base.types import MISSING
from .._data.covariates import Covariates
from .._edge_models.statistics import Statistics
from .._inference.model import Model
from .._inference.moves import merge
from .._inference.vem import Solution, Stopping, initialize, run_vem
from .._kernels.bernoulli import fit_rates
from .._sampling.uniform import Dyad, Node

#: The share of the pattern's entropy that must rest on distinctions which the edges would undo.
_SHARE = 0.25
_DOUBT = 2e-3


def retracing(model: Model, solution: Solution) -> str | None:
    """A warning, if blocks that the edges alone would undo tell much of which pairs are missing."""
    seen, design, stats = model.observation, model.design, solution.stats
    if not seen.totals[MISSING] or design.at_random:
        return None

    def entropy(stats: Statistics) -> float:
        if design.node_centred:
            return -fit_rates(stats.sizes[:1], stats.sizes[1:])[2]
        return -fit_rates(stats.observed, stats.pairs[MISSING])[2]

    whole = entropy(model.statistics(stats.memberships.merged(stats.memberships.side), None))
    if whole - entropy(stats) <= _SHARE * whole:
        return None
    ignoring = Model(
        model.edge_model, (Node if design.node_centred else Dyad)(seen, Covariates()), model.weights
    )
    apart = initialize(ignoring, stats.memberships, 0.0)
    moved = run_vem(ignoring, initialize(ignoring, stats.memberships, _DOUBT), Stopping(0.1, 30))
    # Chance alone lets a few nodes gain a little by moving.
    gain = ignoring.icl(apart.stats, apart.estimate) - ignoring.icl(moved.stats, moved.estimate)
    moved = moved if gain > seen.n_nodes else apart
    merged = initialize(
        ignoring,
        merge(ignoring, moved, range(model.n_sides, stats.n_blocks + 1), np.random.default_rng(0)),
        0.0,
    )
    # What the distinctions between those blocks tell of the pattern, and what of the edges.
    of_pattern = entropy(merged.stats) - entropy(stats)
    of_edges = apart.estimate.loglik - merged.estimate.loglik
    if of_pattern <= max(_SHARE * whole, of_edges):
        return None
    what = "who was" if design.node_centred else "which pairs were"
    return (
        f"The blocks largely retrace {what} observed, and the edges do not bear them out: the "
        f"design {design.name!r} rewards that. For blocks that describe the network, fit "
        f"design={ignoring.design.name!r}."
    )
