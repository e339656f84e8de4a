"""The chances of ties, from those of the two reports that could make each."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
import scipy

from .._base.pairs import pair_keys
from .._base.types import EDGE, MISSING, Floats, Ints
from .._constants import SAMPLED_PAIRS, SHORTLIST, SHORTLIST_A_PAIR
from .._data.sample import IN, OUT, Sample
from .._statistics.intervals import Rate
from .ranking import Best

Rates: TypeAlias = Callable[[Ints, Ints], Floats]
Ranked: TypeAlias = tuple[Ints, Ints, Floats]


def reciprocity_of(sample: Sample, rates: Rates) -> float:
    """The odds ratio of a pair's two reports at which names are returned as often as they were."""
    source, target = sample.answerable[:, :: 1 + sample.answerable.shape[1] // SAMPLED_PAIRS]
    if not len(source):
        return 1.0
    p, q = rates(source, target).clip(1e-12), rates(target, source)

    def excess(log_ratio: float) -> float:
        return float(np.mean(_mutual(p, q, np.exp(log_ratio)) / p) - sample.share_returned)

    low, high = -5.0, 20.0
    if excess(low) * excess(high) >= 0:
        return float(np.exp(low if excess(low) >= 0 else high))
    return float(np.exp(scipy.optimize.brentq(excess, low, high)))


def _mutual(p: Floats, q: Floats, odds_ratio: float) -> Floats:
    """The chance of two events, from theirs and their odds ratio (Plackett, 1965)."""
    b = 1 + (p + q) * (odds_ratio - 1)
    root = np.sqrt(np.maximum(b * b - 4 * odds_ratio * (odds_ratio - 1) * p * q, 0))
    return np.minimum(2 * odds_ratio * p * q / (b + root + 1e-300), np.minimum(p, q))


def of_any_pair(sample: Sample, p: Floats, q: Floats, odds_ratio: float) -> Floats:
    """The chance of a tie, if its source names its target with chance `p`, and back with `q`."""
    mutual = _mutual(p, q, odds_ratio)
    if sample.reporting.says is None:
        return p + q - mutual
    replies = sample.replies
    says_out, says_in = (replies[:, np.arange(4) & way > 0].sum(axis=1) for way in (OUT, IN))
    returned = np.bincount(sample.said(*sample.answerable[::-1]), minlength=4)[1:] + 1e-9
    if_mutual = np.average([1, says_in[IN], 1], weights=returned)
    return (p - mutual) * says_out[0] + (q - mutual) * says_in[0] + mutual * if_mutual


def of_missing_pairs(
    sample: Sample,
    rates: Rates,
    odds_ratio: float,
    is_conditional: bool,
    source: Ints,
    target: Ints,
) -> Floats:
    """The chance of a tie, given what one end may have said.

    `rates` are those of reports. If `is_conditional`, a missing report's knows of the one back.
    """
    p, q = rates(source, target), rates(target, source)
    chances = of_any_pair(sample, p, q, odds_ratio)
    for silent, speaker, own, other, way in (source, target, p, q, OUT), (target, source, q, p, IN):
        outcome = sample.seen.outcome_of(speaker, silent)
        if not is_conditional:
            mutual = _mutual(own, other, odds_ratio)
            if_named, if_not = mutual / other.clip(1e-300), (own - mutual) / (1 - other).clip(1e-12)
            own = np.where(outcome == EDGE, if_named, if_not)
        if sample.reporting.says is not None:
            replies = sample.replies[:, np.arange(4) & way > 0].sum(axis=1)
            own = own * replies[sample.said(speaker, silent)]
        chances = np.where(outcome == MISSING, chances, own)
    return chances.clip(1e-300, 1)


def between_blocks(sample: Sample, connectivity: Rate, labels: Ints) -> Rate:
    """The connectivity of the ties, from that of the reports."""
    p, trials = np.asarray(connectivity.value), np.asarray(connectivity.trials)
    odds_ratio = reciprocity_of(sample, lambda source, target: p[labels[source], labels[target]])
    tied = of_any_pair(sample, p, p.T, odds_ratio)
    # As many ties are seen as there were reports, less those that were returned.
    n_reports = p * trials + (p * trials).T * (1 - np.eye(len(p)))
    n_ties = n_reports * (1 - np.nan_to_num(sample.share_returned) / 2)
    return Rate(tied, np.minimum(n_ties / tied.clip(1e-300), np.maximum(trials, trials.T)))


def best_ties(
    sample: Sample, best_reports: Callable[..., Ranked], rates: Rates, k: int, above: float
) -> Ranked:
    """The `k` likeliest missing ties whose chance is `above`. `rates` are those of ties.

    `best_reports` takes such a number and such a chance too.
    """
    ties = sample.ties
    if ties.totals[MISSING] <= SHORTLIST // 2:
        return Best(k, above).among(ties.missing_pairs(), rates)
    size = min(SHORTLIST // 40 + SHORTLIST_A_PAIR * k, sample.seen.totals[MISSING])
    ends = np.array(best_reports(size, above / 2)[:2])
    source, target = np.hstack([ends, ends[::-1]])
    keys = np.unique(pair_keys(source, target, ties.n_nodes, ties.directed))
    return Best(k, above).among([ties.only_missing(*np.divmod(keys, ties.n_nodes))], rates)
