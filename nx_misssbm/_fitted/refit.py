"""A quick fit from blocks that are known to be good, with no search."""

import numpy as np

from .._base.types import Ints
from .._inference.choose import Request, choose_models
from .._inference.loop import Schedule, begin, climb
from .._observations.observation import Observation
from .._sampling import DESIGNS
from .._search.moves import memberships, tidied
from .network import FittedNetwork

_DOUBT, _SCHEDULE = 0.2, Schedule(0.1, 6)


def refitted(network: FittedNetwork, seen: Observation, labels: Ints) -> FittedNetwork:
    """The same model, for another sample of the same nodes that is missing at random."""
    is_survey = DESIGNS[network.choices.design].node_centred
    part = seen.keeping(~seen.overrides_missing) if is_survey else seen
    (model,) = choose_models(part, Request("node" if is_survey else "dyad", network.choices.model))
    labels = tidied(model, labels)
    first = begin(model, memberships(model, labels, int(np.max(labels)) + 1), _DOUBT, 1)
    best = climb(model, first, _SCHEDULE)
    return FittedNetwork.of(network.nodes, seen, "collapsed", model, best.tally, best.estimate)
