"""Sampling a completed network as the real one was sampled, and completing it again."""

from dataclasses import replace

import numpy as np

from .._base.types import EDGE, MISSING, Ints
from .._data.context import mask_of
from .._data.observation import Observation, pair_keys
from .._data.reporters import with_reporters_drawn
from .._data.sample import Sample, looked_up
from .._results.refit import refitted
from .imputer import Drawn, completed_by


def redrawn(truth: Drawn, rng: np.random.Generator) -> Drawn:
    """The completion of another sample of `truth`."""
    sample, chain = truth.sample, truth.chain
    edges = np.hstack([sample.edges, truth.hidden.ties])
    seen = resampled(sample.seen, edges, rng)
    reporting = sample.reporting
    if truth.says is not None:
        says = looked_up(edges, truth.says, *seen.listed(EDGE), seen.n_nodes)
        reporting = reporting._replace(says=says)
    sample = Sample(seen, reporting)
    if reporting.is_lost:
        sample = with_reporters_drawn(sample.ties, rng)
    network = refitted(chain.network, sample.seen, truth.hidden.block)
    return completed_by(replace(chain, network=network, hidden=None), sample, rng)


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
