"""A quick fit from blocks that are known to be good, with no search."""

from collections.abc import Hashable

from .._base.types import Ints
from .._data.observation import Observation
from .._inference.choose import Request, choose_models
from .._inference.moves import tidied
from .._inference.vem import Stopping, initialize, run_vem
from .._sampling import DESIGNS
from .._sampling.covariate import CovariateDesign
from .network import FittedNetwork

_DOUBT, _SCHEDULE = 0.2, Stopping(0.1, 6)


def refitted(
    network: FittedNetwork, seen: Observation, labels: Ints, keeps_design: bool = False
) -> FittedNetwork:
    """The same model for another sample, whose nodes are numbers. By default it is at random."""
    kind = DESIGNS[network.choices.design]
    is_survey = kind.node_centred
    design = "node" if is_survey else "dyad"
    if keeps_design and not issubclass(kind, CovariateDesign):
        design = kind.name
    part = seen.keeping(~seen.overrides_missing) if is_survey else seen
    (model,) = choose_models(part, Request(design, network.choices.model))
    labels = tidied(model, labels)
    first = initialize(model, model.memberships(labels), _DOUBT)
    best = run_vem(model, first, _SCHEDULE)
    nodes: list[Hashable] = list(range(seen.n_nodes))
    return FittedNetwork.of(nodes, seen, "collapsed", model, best.stats, best.estimate)
