"""From ties, and which of their ends reported them, to reports. Lost reporters are drawn."""

from dataclasses import replace

import numpy as np
from scipy.special import softmax

from .._base.pairs import pair_keys
from .._base.types import EDGE, NON_EDGE, Bools, Floats
from .observation import Observation
from .sample import IN, OUT, Reporting, Sample

#: The shares of returned names that are weighed.
_SHARES = np.linspace(0.005, 0.995, 100)


def reports_of(ties: Observation, reported: Bools) -> Sample:
    """`reported` says whether each listed pair is its source's word, and whether its target's.

    Any other pair is the word of its respondents, or of both ends if it has none.
    """
    ends = np.array([ties.source, ties.target])
    is_edge = ties.outcome == EDGE
    n = ties.n_nodes
    asked = ~ties.unobserved[ends]
    by_default = asked | ~asked.any(axis=0)
    speaks = np.where(is_edge & reported.any(axis=0), reported, by_default).ravel()

    pairs = np.hstack([ends, ends[::-1]])[:, speaks]
    outcome = np.tile(ties.outcome, 2)[speaks]
    ways = np.repeat([OUT, IN], len(is_edge))[speaks] * (outcome == EDGE)
    keys, report = np.unique(pair_keys(pairs[0], pairs[1], n, True), return_inverse=True)
    source, target = (end.astype(np.int32) for end in np.divmod(keys, n))
    says = np.bincount(report, ways, len(keys)).astype(int)
    outcomes = np.full(len(keys), NON_EDGE, np.int8)
    np.maximum.at(outcomes, report, outcome)
    outcomes[says > 0] = EDGE
    weight = None
    if ties.weight is not None:
        weight = np.bincount(report, np.tile(ties.weight, 2)[speaks], len(keys)).astype(float)

    reveals = "induced" if ties.reveals == "induced" else "row"
    seen = Observation(
        ties.unobserved, source, target, outcomes, True, reveals, ties.side, weight, ties.side_names
    )
    reporting = Reporting(says=says[outcomes == EDGE]) if ties.directed else Reporting("either")
    return Sample(seen.without_defaults(), reporting)


def with_reporters_drawn(ties: Observation, rng: np.random.Generator | None = None) -> Sample:
    """An undirected survey in which either end may have named a tie.

    One end names a share r of its ties, and r is the density between respondents and others over
    that among respondents. The share of names that are returned is 2 - 1/r. It is drawn from its
    posterior under a Beta(2, 2) prior, or without `rng` is the posterior's mean.
    """
    named = 1 / (2 - _SHARES)
    log_ratio, variance = ratio_to_others(replace(ties, reveals="both"))
    misfit = np.nan_to_num((np.log(named) - log_ratio) ** 2 / variance)
    posterior = softmax(np.log(_SHARES * (1 - _SHARES)) - misfit / 2)
    r = posterior @ named if rng is None else rng.choice(named, p=posterior)

    rng, ends = rng or np.random.default_rng(0), np.array([ties.source, ties.target])
    among = ~ties.unobserved[ends].any(axis=0)
    activity = _activity(ties, rng)[ends]
    by_source = rng.random(len(among)) * activity.sum(axis=0) < activity[0]
    is_returned = rng.random(len(among)) < 2 * r - 1
    reported = (is_returned | [by_source, ~by_source]) & among
    sample = reports_of(replace(ties, reveals="row"), reported)
    return replace(sample, reporting=sample.reporting._replace(is_lost=True))


def _activity(ties: Observation, rng: np.random.Generator) -> Floats:
    """How readily each respondent names others, drawn from a Gamma posterior.

    Their ties with non-respondents are all their own word, and those with respondents are not.
    """
    ends = np.array(ties.listed(EDGE))
    among = ~ties.unobserved[ends].any(axis=0)
    shared, own = (np.bincount(ends[:, x].ravel(), minlength=ties.n_nodes) for x in (among, ~among))
    expected = shared * np.sum(~among) / max(shared.sum(), 1)
    return rng.gamma(own + 1) / (expected + 1)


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
