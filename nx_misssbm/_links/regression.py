"""The logistic regression that combines a pair's features."""

import numpy as np

from .._base.types import Bools, Floats
from .._statistics.logit import Choices
from .features import BLOCKS, RESOURCE_ALLOCATION

#: Where the pairs say little, the slopes stay near these, and the others near zero.
_PRIOR = {BLOCKS: 0.7, RESOURCE_ALLOCATION: 0.3}
#: The precision of that prior, for a feature's standard deviation.
_PRECISION = 8.0


def regress(rows: Floats, is_edge: Bools, weight: Floats, start: Floats | None = None) -> Floats:
    """The slopes, and then the intercept."""
    of_class = np.bincount(is_edge, weight, 2) + 0.5
    balanced = weight / of_class[is_edge.astype(np.intp)] / 2
    centre = balanced @ rows
    spread = np.sqrt(balanced @ (rows - centre) ** 2 + 0.1)
    standard = np.column_stack([(rows - centre) / spread, np.ones(len(rows))])

    prior, precision = np.zeros(len(centre) + 1), np.append(np.full(len(centre), _PRECISION), 0.01)
    prior[list(_PRIOR)] = spread[list(_PRIOR)] * list(_PRIOR.values())
    prior[-1] = np.log(of_class[1] / of_class[0])
    first = prior if start is None else np.append(start[:-1] * spread, log_odds(centre, start))
    best = Choices.of_outcomes(standard, is_edge, weight).fit(first, 0.01, precision, prior).point
    return np.append(best[:-1] / spread, best[-1] - best[:-1] @ (centre / spread))


def log_odds(rows: Floats, coefficients: Floats) -> Floats:
    # Unlike a matrix product, this gives a pair the same last digit in any batch.
    return sum(map(np.multiply, rows.T, coefficients), coefficients[-1])
