"""What communities are ranked by, in place of ICL.

ICL charges for every node that is in doubt, and the cheapest way out is one large block for all of
them. The bound does not. docs/model.md has the criterion, and how its constants were chosen.
"""

from math import log

import numpy as np
from scipy.special import gammaln

from .._base.types import Floats, Ints
from .._edge_models.communities import are_faint
from .._inference.loop import Solution
from .._inference.model import Model

#: The share of the labels' cost that is waived. Mean field overcharges nodes with few ties, which
#: move together, and a block of leftovers escapes most of that charge.
DISCOUNT = 0.05
#: Of the Dirichlet prior on the communities' proportions.
_CONCENTRATION = 12.0
#: What the penalty overrates the first split by: with this, 1 in 100 tiny random graphs splits.
_FIRST_SPLIT = 4.0


def penalised_bound(model: Model, solution: Solution) -> float:
    """On the scale of a deviance. Each way to number the blocks adds to the bound."""
    side, sizes = solution.tally.held.side, solution.tally.sizes.sum(axis=0)
    counted = ~are_faint(solution.estimate.table) if model.n_sides == 1 else slice(None)
    price = model.penalty(side) + unevenness(sizes[counted], side[counted])
    price -= _FIRST_SPLIT * (len(side) > model.n_sides)
    return float(price - 2 * (solution.elbo + gammaln(np.bincount(side) + 1).sum()))


def waived(solution: Solution) -> float:
    return -2 * DISCOUNT * (solution.tally.log_prior + solution.tally.entropy)


def unevenness(sizes: Floats | Ints, side: Ints) -> float:
    """What the prior charges for blocks of unequal size."""
    by_side: tuple[list[float], list[float]] = [], []  # too few to be worth NumPy's time
    for size, own in zip(sizes.tolist(), side.tolist(), strict=True):
        by_side[own].append(size + 0.5)
    gap = sum(len(x) * log(sum(x) / len(x)) - sum(map(log, x)) for x in by_side if x)
    return 2 * (_CONCENTRATION - 1) * gap


def label_weights(model: Model) -> Floats:
    """What each node's label costs in a start. By the bound, one without ties costs nothing."""
    if not model.law.is_assortative:
        return np.ones(model.observation.n_nodes)
    return (1 - DISCOUNT) * (model.observation.degrees.sum(axis=0) > 0)
