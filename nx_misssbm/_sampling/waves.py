"""Recognising a snowball by its trace: inner waves whose neighbours were all interviewed."""

import numpy as np
from scipy.special import bdtr, bdtrik

from .._base.types import Bools, Floats, Ints
from .._data.observation import EDGE, Observation

#: The shares of those who were named that may have refused.
_REFUSALS = 0.0, 0.02, 0.05, 0.1
#: Of the respondents that chance would leave unexplained, the share that a snowball may.
_STRAY = 0.03


def is_snowball(seen: Observation) -> bool:
    """Whether each respondent is an inner one or was named by one, far beyond chance.

    By chance, a tie ends at a respondent as often as the respondents' ties do. That allows for
    samples that favour hubs or whole communities.
    """
    if not seen.is_survey or seen.out_of_sight.any():
        return False
    n, asked, (source, target) = seen.n_nodes, ~seen.unobserved, seen.listed(EDGE)
    if seen.reveals != "row":
        source, target = np.append(source, target), np.append(target, source)
    source, target = source[asked[source]], target[asked[source]]
    if seen.directed and seen.reveals != "row":  # a returned tie is there twice
        source, target = np.divmod(np.unique(source.astype(np.int64) * n + target), n)
    degree, unreached = np.bincount(source, minlength=n), np.bincount(source, ~asked[target], n)
    missed = unreached.sum() / max(len(source), 1)

    def over_namers(values: Floats | Bools) -> Floats:
        return np.bincount(target, values[source], n).astype(float)

    ties, kind = np.unique(degree, return_inverse=True)
    fewer = (ties - 1).clip(0)
    for refusal in (rate for rate in reversed(_REFUSALS) if rate < missed):
        most = _most_refusals(ties, refusal)
        inner = asked & (unreached <= most[kind])
        unexplained = np.sum(asked & ~inner & (over_namers(inner) == 0))
        if unexplained > _STRAY * (n - seen.n_unobserved):  # fewer refusals explain even less
            break
        # A node's chance of being inner, and that of one which has named a respondent.
        own, namer = (bdtr(np.minimum(most, k), k, missed)[kind] for k in (ties, fewer))
        by_chance = asked @ ((1 - own) * np.exp(over_namers(np.log(1 - namer + 1e-12))))
        if unexplained <= _STRAY * (by_chance - 1 - (refusal > 0)):
            return True
    return False


def _most_refusals(ties: Ints, rate: float) -> Floats:
    """For each number of ties, the 98% quantile of those that lead to a refusal."""
    if not rate:
        return np.zeros(len(ties))
    return np.where((1 - rate) ** ties < 0.98, np.ceil(bdtrik(0.98, ties.clip(1), rate)), 0)
