"""The error of the estimates, as it bears on the missing pairs."""

import numpy as np

from .._base.types import Floats
from .._model import Model
from .._stats.intervals import per_cell


def draw_error(model: Model, pairs: Floats, rng: np.random.Generator) -> Floats:
    """How far a Bayesian bootstrap of the counts moves the log odds of each two blocks' pairs."""
    directed = model.observation.directed
    drawn = rng.gamma(per_cell(pairs, directed))
    if not directed:
        upper = np.triu(drawn)
        drawn = (upper + upper.transpose(0, 2, 1)) / 2
    return model.missing_log_odds(drawn) - model.missing_log_odds(pairs)
