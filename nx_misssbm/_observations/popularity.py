"""Whether the observed nodes are the popular ones, by the edges alone and with no model."""

import numpy as np

from .observation import EDGE, Observation


def lead_of_respondents(seen: Observation) -> float:
    """By how many standard errors respondents name one another more often than they name the rest.

    It is NaN where the sample cannot tell.
    """
    asked = ~seen.unobserved
    if seen.reveals == "induced" or seen.side is not None or min(asked.sum(), (~asked).sum()) < 2:
        return np.nan
    source, target = seen.listed(EDGE)
    if not seen.directed:
        source, target = np.append(source, target), np.append(target, source)
    share = np.bincount(target[asked[source]], minlength=seen.n_nodes) / (asked.sum() - asked)
    variance = sum(share[group].var(ddof=1) / group.sum() for group in (asked, ~asked))
    return float((share[asked].mean() - share[~asked].mean()) / np.sqrt(variance + 1e-300))
