"""Noticing blocks that only retrace what was observed."""

import numpy as np

from .._data.covariates import Covariates
from .._data.observation import MISSING
from .._edge_models.tally import Tally
from .._inference.loop import Schedule, Solution, begin, climb
from .._inference.model import Model
from .._kernels.bernoulli import fit_rates
from .._sampling.uniform import Dyad, Node
from .moves import merge

#: The share of the pattern's entropy that must rest on distinctions which the edges would undo.
_SHARE = 0.25
_DOUBT = 2e-3


def retracing(model: Model, solution: Solution) -> str | None:
    """A warning, if blocks that the edges alone would undo tell much of which pairs are missing."""
    seen, design, tally = model.observation, model.design, solution.tally
    if not seen.totals[MISSING] or not design.terms(tally):
        return None

    def entropy(tally: Tally) -> float:
        if design.node_centred:
            return -fit_rates(tally.sizes[:1], tally.sizes[1:])[2]
        return -fit_rates(tally.observed, tally.pairs[MISSING])[2]

    whole = entropy(model.tally(tally.held.merged(tally.held.side), None, 1))
    if whole - entropy(tally) <= _SHARE * whole:
        return None
    ignoring = Model(
        model.law, (Node if design.node_centred else Dyad)(seen, Covariates()), model.weights
    )
    apart = begin(ignoring, tally.held, 0.0, 1)
    moved = climb(ignoring, begin(ignoring, tally.held, _DOUBT, 1), Schedule(0.1, 30))
    # Chance alone lets a few nodes gain a little by moving.
    gain = ignoring.icl(apart.tally, apart.estimate) - ignoring.icl(moved.tally, moved.estimate)
    moved = moved if gain > seen.n_nodes else apart
    merged = begin(ignoring, merge(ignoring, moved, None, np.random.default_rng(0)), 0.0, 1)
    # What the distinctions between those blocks tell of the pattern, and what of the edges.
    of_pattern = entropy(merged.tally) - entropy(tally)
    of_edges = apart.estimate.loglik - merged.estimate.loglik
    if of_pattern <= max(_SHARE * whole, of_edges):
        return None
    what = "who was" if design.node_centred else "which pairs were"
    return (
        f"The blocks largely retrace {what} observed, and the edges do not bear them out: the "
        f"design {design.name!r} rewards that. For blocks that describe the network, fit "
        f"design={ignoring.design.name!r}."
    )
