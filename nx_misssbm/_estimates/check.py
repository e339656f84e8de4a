"""Sampling a completed network as the real one was sampled, and completing it again."""

from dataclasses import replace

import numpy as np

from .._base.types import Ints
from .._draws.chain import Chain
from .._draws.start import Completion
from .._fitted.refit import refitted
from .._observations.context import mask_of
from .._observations.observation import EDGE, MISSING, Observation, pair_keys


def redrawn(chain: Chain, truth: Completion, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """The edges that another sample of `truth` shows, and those that are then drawn for it."""
    seen = resampled(chain.network.observation, np.hstack([chain.edges, truth.ties]), rng)
    again = replace(chain, network=refitted(chain.network, seen, truth.block), hidden=None)
    return again.edges, again.draw(rng).ties


def resampled(seen: Observation, edges: Ints, rng: np.random.Generator) -> Observation:
    """What is seen of `edges` through the sample's own mask, once the nodes have changed places."""
    n, mask = seen.n_nodes, mask_of(seen)
    side = np.zeros(n) if seen.side is None else seen.side
    place = np.empty(n, np.int64)
    place[np.argsort(side, kind="stable")] = np.lexsort((rng.random(n), side))
    origin = place.argsort()
    shown = edges[:, mask.outcome_of(*origin[edges]) != MISSING]
    ends = np.hstack([shown, place[[mask.source, mask.target]]])
    outcome = np.append(np.full(shown.shape[1], EDGE, np.int8), mask.outcome)
    keys, first = np.unique(pair_keys(ends[0], ends[1], n, seen.directed), return_index=True)
    source, target = (end.astype(np.int32) for end in np.divmod(keys, n))
    unobserved = seen.unobserved[origin]
    return replace(
        mask, unobserved=unobserved, source=source, target=target, outcome=outcome[first]
    )
