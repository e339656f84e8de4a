"""Recognising a snowball by its trace: inner waves whose neighbours were all interviewed."""

import numpy as np
from scipy.sparse import coo_array
from scipy.special import bdtr

from .._base.types import Floats, Ints
from .observation import EDGE, Observation

#: The shares of those who were named that may have refused.
_REFUSALS = 0.0, 0.02, 0.05, 0.1
#: Of the respondents that chance would leave unexplained, the share that a snowball may.
_STRAY = 0.03


def is_snowball(seen: Observation) -> bool:
    """Whether each respondent is an inner one or was named by one, far beyond chance.

    By chance, a tie ends at a respondent as often as the respondents' ties do. That allows for
    samples that favour hubs or whole communities.
    """
    if not 0 < seen.n_unobserved < seen.n_nodes or seen.out_of_sight.any():
        return False
    n, asked, (source, target) = seen.n_nodes, ~seen.unobserved, seen.listed(EDGE)
    if seen.reveals != "row":
        source, target = np.append(source, target), np.append(target, source)
    source, target = source[asked[source]], target[asked[source]]
    if seen.directed and seen.reveals != "row":  # a returned tie is there twice
        source, target = np.divmod(np.unique(source.astype(np.int64) * n + target), n)
    degree, unreached = np.bincount(source, minlength=n), np.bincount(source, ~asked[target], n)
    missed = unreached.sum() / max(len(source), 1)
    named = coo_array((np.ones(len(source), np.int8), (target, source)), shape=(n, n))

    ties = np.arange(degree.max() + 1)
    fewer = (ties - 1).clip(0)
    for refusal in (rate for rate in _REFUSALS if rate < missed):
        most = _most_refusals(ties, refusal)
        inner = asked & (unreached <= most[degree])
        unexplained = np.sum(asked & ~inner & (named @ (1.0 * inner) == 0))
        # A node's chance of being inner, and that of one which has named a respondent.
        own, namer = (bdtr(np.minimum(most, k), k, missed)[degree] for k in (ties, fewer))
        by_chance = asked @ ((1 - own) * np.exp(named @ np.log(1 - namer + 1e-12)))
        if unexplained <= _STRAY * (by_chance - 1 - (refusal > 0)):
            return True
    return False


def _most_refusals(ties: Ints, rate: float) -> Floats:
    """For each number of ties, the 98% quantile of those that lead to a refusal."""
    # The quantile lies within a few counts of the normal law's.
    near = (
        np.floor(ties * rate + 2.05 * np.sqrt(ties * rate * (1 - rate))) + np.arange(-2, 3)[:, None]
    )
    return near[0] + np.sum((near < 0) | (bdtr(near.clip(0, ties), ties, rate) < 0.98), axis=0)
