"""Whole networks: the chain completes what was modelled, and the sample's rule makes the ties."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._base.pairs import pair_keys
from .._base.types import EDGE, MISSING, Ints
from .._data.context import Context, without_edges
from .._data.observation import Observation
from .._data.population import Naming, with_unnamed
from .._data.reporters import with_reporters_drawn
from .._data.sample import Sample, looked_up
from .._fitted.fitting import refitted
from .._fitted.hidden import HiddenEdges
from .chain import Chain
from .start import Completion


class Drawn(NamedTuple):
    """A completion, and the sample and the chain as they were drawn for it."""

    sample: Sample
    chain: Chain
    hidden: Completion
    says: Ints | None

    @property
    def ties(self) -> Ints:
        return self.sample.whole(self.hidden.ties, self.says)


@dataclass(frozen=True, eq=False)
class Imputer:
    """Where lost reporters or the population are in doubt, each completion draws them afresh."""

    sample: Sample
    chain: Chain
    #: If the population is estimated.
    naming: Naming | None = None

    def draw(self, rng: np.random.Generator) -> Drawn:
        sample, chain = self.sample, self.chain
        if self.naming:
            n_nodes = self.naming.n_listed + int(self.naming.drawn(rng, 1)[0])
            sample = replace(sample, seen=with_unnamed(sample.seen, n_nodes))
        if sample.reporting.is_lost:
            sample = with_reporters_drawn(sample.ties, rng)
        if sample is not self.sample:
            chain = _refitted(chain, sample, rng)
        return completed_by(chain, sample, rng)


def chain_for(
    sample: Sample, hidden: HiddenEdges, context: Context, rng: np.random.Generator
) -> Chain:
    """`sample` is the one that was fitted, or that with more nodes or with its reports."""
    chain, fitted = Chain.of(hidden, context), hidden.network.observation
    if (sample.seen.n_nodes, sample.seen.directed) != (fitted.n_nodes, fitted.directed):
        return _refitted(chain, sample, rng)
    return chain


def completed_by(chain: Chain, sample: Sample, rng: np.random.Generator) -> Drawn:
    hidden = chain.draw(rng)
    return Drawn(sample, chain, hidden, sample.complete_says(hidden.ties, rng))


def _refitted(chain: Chain, sample: Sample, rng: np.random.Generator) -> Chain:
    network, n = chain.network, sample.seen.n_nodes
    labels = np.append(network.labels, rng.choice(network.labels, n))[:n]
    network = refitted(network, sample.seen, labels, keeps_design=not sample.reporting.is_lost)
    return replace(chain, network=network, context=chain.context.resized(n), hidden=None)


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
    return completed_by(replace(chain, network=network, hidden=None, shift=0.0), sample, rng)


def resampled(seen: Observation, edges: Ints, rng: np.random.Generator) -> Observation:
    """What is seen of `edges` through the sample's own mask, once the nodes have changed places."""
    n, mask = seen.n_nodes, without_edges(seen)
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
