"""The errors of a law whose non-edges and edges were observed at two unknown rates."""

import numpy as np

from .._base.types import Floats
from .._data.observation import Observation
from .._kernels.bernoulli import FLOOR
from .._statistics.intervals import NO_TRIALS, Information, Rate
from .tally import Estimate


def thinned_information(
    seen: Observation, estimate: Estimate, missing: Floats, nu: Floats, cells: Floats, pull: Floats
) -> Information:
    """From the `cells`' own information, and how much each `pull`s on the missing edges."""
    edges, non_edges, _ = seen.totals
    slopes = np.array([estimate.sampling["rho0"], -estimate.sampling["rho1"]])  # of the tilt
    trials = np.array([non_edges + np.sum(missing * (1 - nu)), edges + np.sum(missing * nu)])
    corner = np.diag(trials * abs(slopes) * (1 - abs(slopes)))
    corner -= np.outer(slopes, slopes) * np.sum(missing * nu * (1 - nu))
    return Information(cells, -slopes[:, None, None] * pull, corner)


def with_doubt_of_rates(connectivity: Rate, information: Information, directed: bool) -> Rate:
    """With what the two rates add to the variance of each cell's log odds."""
    (p, trials), exact = connectivity, information._replace(border=0 * information.border)
    with np.errstate(invalid="ignore"):
        added = information.variances(directed) - exact.variances(directed)
    own = 1 / (np.maximum(trials, NO_TRIALS / 2) * np.maximum(p * (1 - p), FLOOR))
    return Rate.with_variance(p, own + np.nan_to_num(added, nan=np.inf).clip(0))
