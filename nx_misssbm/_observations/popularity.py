"""Whether the observed nodes are the popular ones, by the edges alone and with no model."""

import numpy as np

from .._base.types import Floats
from .observation import EDGE, Observation


def lead_of_respondents(seen: Observation) -> float:
    """By how many standard errors respondents name one another more often than they name the rest.

    It is NaN where the sample cannot tell.
    """
    means, variances = _named_by_respondents(seen)
    return float((means[0] - means[1]) / np.sqrt(variances.sum() + 1e-300))


def ratio_to_others(seen: Observation) -> tuple[float, float]:
    """The log of the density between respondents and others over that among respondents.

    Its variance comes with it. Both are NaN where the sample cannot tell.
    """
    means, variances = _named_by_respondents(seen)
    if not means.min() > 0:
        return np.nan, np.nan
    # A tie of two respondents counts for both, which doubles the part that is due to chance.
    among = np.count_nonzero(~seen.unobserved[np.array(seen.listed(EDGE))].any(axis=0))
    return float(np.log(means[1] / means[0])), float(np.sum(variances / means**2) + 0.5 / among)


def _named_by_respondents(seen: Observation) -> Floats:
    """The mean share of them that names a respondent and another node, and their variances."""
    asked = ~seen.unobserved
    if seen.reveals == "induced" or seen.side is not None or min(asked.sum(), (~asked).sum()) < 2:
        return np.full((2, 2), np.nan)
    source, target = seen.listed(EDGE)
    if not seen.directed:
        source, target = np.append(source, target), np.append(target, source)
    share = np.bincount(target[asked[source]], minlength=seen.n_nodes) / (asked.sum() - asked)
    groups = share[asked], share[~asked]
    return np.array([[x.mean() for x in groups], [x.var(ddof=1) / len(x) for x in groups]])
