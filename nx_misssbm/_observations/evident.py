"""Recognising a survey's unobserved nodes, where only its missing pairs were marked."""

from dataclasses import replace
from math import lgamma, log

import numpy as np

from .._base.types import Bools
from .observation import MISSING, Observation

#: With stray missing pairs, a reading must be this unlikely to have come about by chance.
_CHANCE = 1e-6


def with_evident_nodes(listed: Observation, readings: list[str]) -> Observation:
    """Mark nodes as unobserved if that explains all the placeholders, or most beyond chance.

    The rest are then skipped answers. `readings` are the values of `reveals` to try.
    """
    n_missing = int(np.count_nonzero(listed.outcome == MISSING))
    if not n_missing:
        return listed
    surveys = [
        replace(listed, unobserved=_unobserved(listed, reveals), reveals=reveals)
        # An empty row of a rectangle is one node unobserved, not also all those of the columns.
        for reveals in (readings if listed.side is None else readings[::-1])
    ]
    possible = [
        survey
        for survey in surveys
        if survey.is_survey
        and survey.n_missing_by_default
        == np.sum(survey.overrides_missing & (survey.outcome == MISSING))
    ]
    best = max(possible, key=lambda survey: survey.n_missing_by_default, default=listed)
    explained, n, k = best.n_missing_by_default, best.n_nodes, best.n_unobserved
    by_chance = (
        lgamma(n + 1)
        - lgamma(k + 1)
        - lgamma(n - k + 1)
        + explained * log(n_missing / best.n_pairs)
    )
    # An exact match suffices, however small, but for the reading that is unusual for the graph.
    is_exact = explained == n_missing and best.reveals != (
        "induced" if listed.side is None else "both"
    )
    return best if is_exact or (2 * explained >= n_missing and by_chance < log(_CHANCE)) else listed


def _unobserved(listed: Observation, reveals: str) -> Bools:
    """The nodes that could be unobserved under one reading."""
    n, (source, target) = listed.n_nodes, listed.listed(MISSING)
    partners = (
        np.full(n, n - 1) if listed.side is None else np.bincount(listed.side)[1 - listed.side]
    )
    leaving, entering = (np.bincount(end, minlength=n) for end in (source, target))
    if reveals == "row":
        return leaving == partners
    if reveals == "induced":
        return leaving + entering == listed.n_ends * partners
    # The missing pairs among unobserved nodes are a clique: peel off the nodes that fall short.
    chosen = leaving + entering > 0
    while chosen.any():
        inside = chosen[source] & chosen[target]
        source, target = source[inside], target[inside]
        if listed.side is None:
            partners = np.full(n, chosen.sum() - 1)
        else:
            partners = np.bincount(listed.side, chosen)[1 - listed.side]
        share = np.bincount(np.append(source, target), minlength=n) / np.maximum(
            listed.n_ends * partners, 1
        )
        if (least := share[chosen].min()) == 1:
            break
        chosen &= share > least + 0.1 * (1 - least)
    return chosen
